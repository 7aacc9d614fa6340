//! What both sets of tests use for the topic `rounds`.

use crate::support::harness::Task;

pub const ROUND: &str = "format = 1\n[contest]\nid = \"day\"\ntasks = [\"a\", \"b\"]\n\
    [defaults.limits]\ntime = \"3s\"\nmemory = \"64MiB\"\n[defaults.constants]\nN = 4\nM = \"2 * N\"\n\
    [defaults.generators]\ngen = \"shared/gen.sh\"\n";

pub fn package(id: &str, more: &str) -> String {
    format!(
        "format = 1\ntask.id = \"{id}\"\n{more}\n[[subtask]]\npoints = 10\ntests = [{{ run = \"gen {{M}}\", answer = 1 }}]\n"
    )
}

/// It needs no compiler.
pub fn round() -> Task {
    let round = Task::empty();
    round.write("contest.toml", ROUND).write("shared/gen.sh", "#!/bin/sh\necho $1\n");
    round
        .write("a/package.toml", package("a", ""))
        .write("b/package.toml", package("b", "constants.N = 5\nlimits.time = \"1s\""));
    round
}
