//! Points, scores and verdicts, and the one rule for what full marks are.

mod points;
mod shown;
mod verdict;

pub use points::{Points, exactly};
use serde::{Deserialize, Serialize};
pub use shown::Shown;
pub use verdict::Verdict;

/// What a checker or an interactor gives for one test.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Score {
    /// From 0 to 1.
    Share(#[serde(with = "exactly")] Points),
    /// Out of what the test's group is worth. The output is accepted, even with none.
    Points(#[serde(with = "exactly")] Points),
}

impl Score {
    pub fn full() -> Score {
        Score::Share(Points::whole(1))
    }

    pub fn zero() -> Score {
        Score::Share(Points::default())
    }

    /// The number as it was given.
    pub fn value(&self) -> &Points {
        let (Score::Share(value) | Score::Points(value)) = self;
        value
    }

    pub fn is_rejection(&self) -> bool {
        *self == Score::zero()
    }

    /// From 0 to 1. Where there is no `worth`, as for a sample, any points are full marks.
    pub fn share(&self, worth: Option<&Points>) -> Points {
        match (self, worth) {
            (Score::Share(share), _) => share.clone(),
            (Score::Points(points), Some(worth)) if !worth.is_zero() => {
                points.share_of(worth).min(Points::whole(1))
            }
            (Score::Points(_), _) => Points::whole(1),
        }
    }

    pub fn verdict(&self, worth: Option<&Points>) -> Verdict {
        match self.share(worth) {
            _ if self.is_rejection() => Verdict::Wa,
            share if share.is_one() => Verdict::Ok,
            _ => Verdict::Partial,
        }
    }

    /// A share and points cannot be compared.
    pub fn is_below(&self, other: &Score) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other) && self.value() < other.value()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_are_full_marks_only_when_they_reach_the_worth() {
        let (thirty, worth) = (Score::Points(Points::whole(30)), |points| Some(Points::whole(points)));
        assert_eq!(thirty.verdict(worth(100).as_ref()), Verdict::Partial);
        assert_eq!(
            [worth(30), worth(10), worth(0), None].map(|worth| thirty.verdict(worth.as_ref())),
            [Verdict::Ok; 4]
        );
        let none = Score::Points(Points::default());
        assert_eq!(
            [worth(0), None, worth(5)].map(|worth| none.verdict(worth.as_ref())),
            [Verdict::Ok, Verdict::Ok, Verdict::Partial]
        );
        assert_eq!(Score::Share(Points::parse("0.999").unwrap()).verdict(None), Verdict::Partial);
    }
}
