//! Sorts system calls by number in a binary search.
//!
//! At every start the kernel compiles a filter, and runs it on each of some 500 call numbers to learn which
//! always pass. With seccompiler's list, tried call by call, that is a fifth of the cost of a short run.

use std::collections::BTreeMap;

use libc::{BPF_ABS, BPF_JEQ, BPF_JGE, BPF_JMP, BPF_LD, BPF_RET, BPF_W};
use seccompiler::{BpfProgram, sock_filter};

use super::arch::AUDIT_ARCH;

const NUMBER_OFFSET: u32 = 0;
const ARCH_OFFSET: u32 = 4;

/// In the order in which their instructions follow the search.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Route {
    Allow,
    /// Succeeds, and does nothing.
    Pretend,
    Unlisted,
    /// To the launcher.
    Trace,
    /// On to the filter that looks at arguments.
    Examine,
}

/// Ends the calls that have no route with the action `unlisted`, and leaves those of another processor to `examining`.
pub fn filter(routes: &BTreeMap<u32, Route>, unlisted: u32, examining: BpfProgram) -> BpfProgram {
    let past_last = routes.last_key_value().map_or(0, |(last, _)| last + 1);
    let mut ranges: Vec<(u32, Route)> =
        (0..=past_last).map(|call| (call, routes.get(&call).copied().unwrap_or(Route::Unlisted))).collect();
    ranges.dedup_by_key(|(_, route)| *route);
    let search_end = 3 + ranges.len() - 1;
    let mut filter = vec![
        step(BPF_LD | BPF_W | BPF_ABS, ARCH_OFFSET, 0, 0),
        step(BPF_JMP | BPF_JEQ, AUDIT_ARCH, 0, search_end + Route::Examine as usize - 2),
        step(BPF_LD | BPF_W | BPF_ABS, NUMBER_OFFSET, 0, 0),
    ];
    search(&ranges, search_end, &mut filter);
    filter.extend(
        [libc::SECCOMP_RET_ALLOW, libc::SECCOMP_RET_ERRNO, unlisted, libc::SECCOMP_RET_TRACE]
            .map(|end| step(BPF_RET, end, 0, 0)),
    );
    filter.extend(examining);
    filter
}

/// Adds one comparison for each border between two of `ranges`, which are given by their first calls.
fn search(ranges: &[(u32, Route)], search_end: usize, filter: &mut BpfProgram) {
    let (below, above) = ranges.split_at(ranges.len() / 2);
    let next = filter.len() + 1;
    let jump = |half: &[(u32, Route)], comparisons_before| match half {
        [(_, route)] => search_end + *route as usize - next,
        _ => comparisons_before,
    };
    filter.push(step(BPF_JMP | BPF_JGE, above[0].0, jump(above, below.len() - 1), jump(below, 0)));
    for half in [below, above].into_iter().filter(|half| half.len() > 1) {
        search(half, search_end, filter);
    }
}

fn step(code: u32, k: u32, if_true: usize, if_false: usize) -> sock_filter {
    let [jt, jf] = [if_true, if_false].map(|jump| u8::try_from(jump).expect("the lists of calls are short"));
    sock_filter { code: code as u16, k, jt, jf }
}

#[cfg(test)]
pub mod tests {
    use proptest::prelude::*;

    use super::*;

    /// What the kernel would do with a call, and after how many instructions.
    pub fn run(filter: &BpfProgram, arch: u32, number: u32, arguments: [u64; 6]) -> (u32, usize) {
        let halves = arguments.into_iter().flat_map(|argument| [argument as u32, (argument >> 32) as u32]);
        let words: Vec<u32> = [number, arch, 0, 0].into_iter().chain(halves).collect();
        let (mut next, mut value) = (0, 0);
        for count in 1.. {
            let step = &filter[next];
            let branch = |holds| usize::from(if holds { step.jt } else { step.jf });
            next += 1;
            match u32::from(step.code) {
                BPF_RET => return (step.k, count),
                code if code == BPF_LD | BPF_W | BPF_ABS => value = words[step.k as usize / 4],
                code if code == libc::BPF_ALU | libc::BPF_AND => value &= step.k,
                code if code == BPF_JMP | libc::BPF_JA => next += step.k as usize,
                code if code == BPF_JMP | BPF_JEQ => next += branch(value == step.k),
                code if code == BPF_JMP | BPF_JGE => next += branch(value >= step.k),
                code if code == BPF_JMP | libc::BPF_JGT => next += branch(value > step.k),
                code => panic!("unknown instruction {code:#x}"),
            }
        }
        unreachable!()
    }

    proptest! {
        #![proptest_config(crate::notation::tests::seeded(200))]
        #[test]
        fn each_call_takes_its_route(listed in prop::collection::btree_map(0..200u32, any::<bool>(), 1..100)) {
            const EXAMINED: u32 = 7;
            let route = |allowed| if allowed { Route::Allow } else { Route::Examine };
            let routes = listed.iter().map(|(&call, &allowed)| (call, route(allowed))).collect();
            let filter = filter(&routes, libc::SECCOMP_RET_TRACE, vec![step(BPF_RET, EXAMINED, 0, 0)]);
            for number in (0..210).chain([0x4000_0001, u32::MAX]) {
                let expected = match listed.get(&number) {
                    Some(true) => libc::SECCOMP_RET_ALLOW,
                    Some(false) => EXAMINED,
                    None => libc::SECCOMP_RET_TRACE,
                };
                let (action, steps) = run(&filter, AUDIT_ARCH, number, [0; 6]);
                prop_assert_eq!(action, expected);
                prop_assert!(steps <= 12);
                prop_assert_eq!(run(&filter, 0x4000_0003, number, [0; 6]).0, EXAMINED);
            }
        }
    }
}
