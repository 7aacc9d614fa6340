//! Bounds how much of something the workers hold at once.

use std::sync::{Condvar, Mutex, PoisonError};

use super::lock;

pub struct Budget {
    most: u64,
    spent: Mutex<u64>,
    freed: Condvar,
}

impl Budget {
    pub const fn new(most: u64) -> Budget {
        Budget { most, spent: Mutex::new(0), freed: Condvar::new() }
    }

    /// Waits for room and runs `job`. One that wants more than the whole budget runs alone.
    pub fn spend<T>(&self, amount: u64, job: impl FnOnce() -> T) -> T {
        let amount = amount.min(self.most);
        let waited = self.freed.wait_while(lock(&self.spent), |spent| *spent + amount > self.most);
        *waited.unwrap_or_else(PoisonError::into_inner) += amount;
        let _share = Share { budget: self, amount };
        job()
    }
}

struct Share<'a> {
    budget: &'a Budget,
    amount: u64,
}

impl Drop for Share<'_> {
    fn drop(&mut self) {
        *lock(&self.budget.spent) -= self.amount;
        self.budget.freed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jobs_together_stay_within_it_and_an_oversized_one_still_runs() {
        let (budget, running) = (&Budget::new(10), &Mutex::new(Vec::new()));
        let job = |amount: u64| {
            lock(running).push(amount);
            std::thread::sleep(std::time::Duration::from_millis(5));
            let mut now = lock(running);
            assert!(now.len() == 1 || now.iter().sum::<u64>() <= 10);
            now.retain(|other| *other != amount);
        };
        std::thread::scope(|scope| {
            for amount in [4, 5, 6, 50, 3, 7, 1] {
                scope.spawn(move || budget.spend(amount, || job(amount)));
            }
        });
    }
}
