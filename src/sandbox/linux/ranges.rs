//! Allows a list of calls in few instructions. The kernel compiles a filter at every start, and
//! seccompiler spends five instructions on each call, where two do for a whole range of them.

use std::collections::BTreeSet;

use libc::{BPF_ABS, BPF_JEQ, BPF_JGE, BPF_JGT, BPF_JMP, BPF_LD, BPF_RET, BPF_W, SECCOMP_RET_ALLOW};
use seccompiler::{BpfProgram, sock_filter};

const NUMBER_OFFSET: u32 = 0;
const ARCH_OFFSET: u32 = 4;
const AUDIT_ARCH: u32 = if cfg!(target_arch = "x86_64") { 0xc000_003e } else { 0xc000_00b7 };

/// A filter that allows `calls`, and leaves every other call, and every other processor's, to `rest`.
pub fn allow_first(calls: BTreeSet<u32>, rest: BpfProgram) -> BpfProgram {
    let mut ranges: Vec<(u32, u32)> = Vec::new();
    for call in calls {
        match ranges.last_mut() {
            Some((_, last)) if *last + 1 == call => *last = call,
            _ => ranges.push((call, call)),
        }
    }
    assert!(ranges.len() < 127, "a jump spans at most 255 instructions");
    let step =
        |code: u32, k, jt: usize, jf: usize| sock_filter { code: code as u16, k, jt: jt as u8, jf: jf as u8 };
    let mut filter = vec![
        step(BPF_LD | BPF_W | BPF_ABS, ARCH_OFFSET, 0, 0),
        step(BPF_JMP | BPF_JEQ, AUDIT_ARCH, 0, 2 * ranges.len() + 2),
        step(BPF_LD | BPF_W | BPF_ABS, NUMBER_OFFSET, 0, 0),
    ];
    for (index, &(first, last)) in ranges.iter().enumerate() {
        let later = 2 * (ranges.len() - 1 - index);
        filter.push(step(BPF_JMP | BPF_JGE, first, 0, later + 2));
        filter.push(step(BPF_JMP | BPF_JGT, last, usize::from(later == 0), later));
    }
    filter.push(step(BPF_RET, SECCOMP_RET_ALLOW, 0, 0));
    filter.extend(rest);
    filter
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allows(filter: &BpfProgram, arch: u32, number: u32) -> bool {
        let (mut next, mut value) = (0, 0);
        loop {
            let step = &filter[next];
            next += 1;
            let holds = match u32::from(step.code) {
                BPF_RET => return step.k == SECCOMP_RET_ALLOW,
                code if code == BPF_JMP | BPF_JEQ => value == step.k,
                code if code == BPF_JMP | BPF_JGE => value >= step.k,
                code if code == BPF_JMP | BPF_JGT => value > step.k,
                _ => {
                    value = if step.k == ARCH_OFFSET { arch } else { number };
                    continue;
                }
            };
            next += usize::from(if holds { step.jt } else { step.jf });
        }
    }

    #[test]
    fn exactly_the_listed_calls_of_this_processor_pass() {
        let calls = BTreeSet::from([1, 2, 3, 5, 8, 9, 334]);
        let refuse = sock_filter { code: BPF_RET as u16, k: 0, jt: 0, jf: 0 };
        let filter = allow_first(calls.clone(), vec![refuse]);
        for number in (0..600).chain([0x4000_0001, u32::MAX]) {
            assert_eq!(allows(&filter, AUDIT_ARCH, number), calls.contains(&number), "{number}");
            assert!(!allows(&filter, 0x4000_0003, number));
        }
    }
}
