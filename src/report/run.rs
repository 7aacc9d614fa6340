//! One run: the program's own output, and then its verdict on standard error.

use std::io::Read;
use std::path::Path;

use super::json;
use super::output::{print_json, write_error, write_out};
use super::wording::{colored, mebibytes, safe, seconds};
use crate::diagnostic::{IoContext, Result};
use crate::engine::grading::RunResult;
use crate::judge::{Evidence, Run};
use crate::score::Verdict;

const LONGEST_OUTPUT_IN_JSON: u64 = 16 << 20;

/// The output is streamed, since it may be large.
pub fn print(result: RunResult, as_json: bool) -> Result<()> {
    let RunResult { run, evidence: Evidence { output, stderr }, was_judged } = result;
    if as_json {
        let mut start = Vec::new();
        if let Some(file) = output {
            file.take(LONGEST_OUTPUT_IN_JSON).read_to_end(&mut start).on("read", Path::new("the output"))?;
        }
        let Run { verdict, time_ms, memory_kib, message, .. } = run;
        let output = String::from_utf8_lossy(&start).into_owned();
        return print_json(&json::SingleRun {
            verdict,
            judged: was_judged,
            time_ms,
            memory_kib,
            message,
            output,
            stderr,
        });
    }
    if let Some(mut file) = output {
        write_out(&mut file)?;
    }
    let is_unjudged = run.verdict == Verdict::Ok && !was_judged;
    let remark =
        if is_unjudged { "it ran to its end; there is no answer to compare with" } else { &run.message };
    let verdict = colored(run.verdict, run.verdict).for_stderr();
    let summary =
        format!("{verdict}  {}  {}  {}", seconds(run.time_ms), mebibytes(run.memory_kib), safe(remark));
    write_error(
        &stderr.lines().chain([summary.trim_end()]).map(|line| format!("{line}\n")).collect::<String>(),
    );
    Ok(())
}
