//! One run: the program's own output, and then on standard error what was wrong and its verdict.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::diagnostics::{self, Stream, shortened};
use super::excerpt::block;
use super::json;
use super::output::Terminal;
use super::wording::{colored, mebibytes, near_path, safe, seconds};
use crate::diagnostic::{IoContext, Result};
use crate::engine::running::RunResult;
use crate::judge::{Evidence, Excerpt, Run, Written};
use crate::score::Verdict;

const LONGEST_OUTPUT_IN_JSON: u64 = 16 << 20;
/// A sanitizer's report goes on with a map of memory.
const END_OF_REPORT: &str = "Shadow bytes around the buggy address";

fn titled(title: &str, path: &Option<PathBuf>, excerpt: &Option<Excerpt>) -> String {
    let title = path.as_ref().map_or(title.to_owned(), |path| format!("{title}, in {}", near_path(path)));
    excerpt.iter().map(|excerpt| block(&title, excerpt)).collect()
}

pub fn print_as_json(terminal: &Terminal, result: RunResult) -> Result<()> {
    let RunResult { run, evidence: Evidence { output, stderr }, was_judged, crash, .. } = result;
    let mut start = Vec::new();
    if let Some(file) = output {
        file.take(LONGEST_OUTPUT_IN_JSON).read_to_end(&mut start).on("read", Path::new("the output"))?;
    }
    let Run { verdict, time_ms, memory_kib, message, .. } = run;
    let output = String::from_utf8_lossy(&start).into_owned();
    let crash_line = crash.and_then(|crash| crash.place).map(|place| place.line);
    terminal.print_json(&json::SingleRun {
        verdict,
        judged: was_judged,
        time_ms,
        memory_kib,
        message,
        output,
        stderr,
        crash_line,
    })
}

/// A file or a pipe gets the whole output, and a terminal only what fits.
pub fn print(terminal: &Terminal, result: RunResult) -> Result<()> {
    let RunResult {
        run,
        evidence,
        written: Written { answer, output, .. },
        was_judged,
        answer_file,
        output_file,
        crash,
    } = result;
    let shows_difference = matches!(run.verdict, Verdict::Wa | Verdict::Partial) && answer.is_some();
    let mut text = String::new();
    if !terminal.out_is_screen {
        evidence.output.into_iter().try_for_each(|file| terminal.write_out(file))?;
    } else if let Some(whole) = output.as_ref().filter(|excerpt| excerpt.is_whole() && !shows_difference) {
        terminal
            .write_out(whole.lines.iter().map(|line| format!("{line}\n")).collect::<String>().as_bytes())?;
    } else if !shows_difference {
        text += &titled("its output", &output_file, &output);
    }
    let stderr = evidence.stderr.split(END_OF_REPORT).next().unwrap_or_default();
    let stderr = if terminal.error_is_screen { shortened(stderr) } else { stderr.to_owned() };
    text.extend(stderr.lines().map(|line| format!("{line}\n")));
    if shows_difference {
        text += &(titled("the answer", &answer_file, &answer) + &titled("its output", &output_file, &output));
    }
    text.extend(crash.map(|crash| diagnostics::render(&crash, Stream::Error)));
    let is_unjudged = run.verdict == Verdict::Ok && !was_judged;
    let remark =
        if is_unjudged { "it ran to its end; there is no answer to compare with" } else { &run.message };
    let verdict = colored(run.verdict, run.verdict).for_stderr();
    let summary =
        format!("{verdict}  {}  {}  {}", seconds(run.time_ms), mebibytes(run.memory_kib), safe(remark));
    let text = format!("{text}{}\n", summary.trim_end());
    terminal.write_error(&if console::colors_enabled_stderr() {
        text
    } else {
        console::strip_ansi_codes(&text).into_owned()
    });
    Ok(())
}
