//! JavaScript, with Node.

use std::path::PathBuf;

use super::{Family, FamilyRules};
use crate::program::language::Language;
use crate::program::toolchain::Toolchain;
use crate::sandbox::{End, Outcome};

const CHECK: &str = "{compiler} --check {source}";
/// V8 collects garbage only as it nears the size that it is told. Its stack is given in kB.
const RUN: &str = "{compiler} --max-old-space-size={memory} --stack-size={stack}000 {flags} {source}";
/// The runtime itself, and its young generation.
const ALLOWANCE: u64 = 96 << 20;

pub struct NodeRules;

impl FamilyRules for NodeRules {
    fn built_in(&self) -> Vec<Language> {
        let node = Language::new("node", Family::Node, "js", "node").commands("", CHECK, RUN);
        vec![Language { memory_allowance: ALLOWANCE, ..node }]
    }

    fn trivial_source(&self) -> &'static str {
        ";\n"
    }

    fn is_script(&self) -> bool {
        true
    }

    /// Debian keeps a part of Node there.
    fn runtime_files(&self, toolchain: &Toolchain) -> Vec<PathBuf> {
        toolchain.reads.iter().cloned().chain(["/usr/share".into()]).collect()
    }

    fn ran_out_of_memory(&self, outcome: &Outcome) -> bool {
        matches!(outcome.end, End::Signaled(_)) && outcome.words().contains("JavaScript heap out of memory")
    }

    fn has_thrown(&self, outcome: &Outcome) -> bool {
        super::scan::exited_saying(outcome, 1, "\nNode.js v")
    }
}
