//! The tester that contestants get in an interactive task.

use serde_json::json;

use super::sources::{inlined, read_text};
use crate::diagnostic::Result;
use crate::package::Package;
use crate::store::extension;

pub const TESTER: &str = "tester.py";
const SCRIPT: &str = include_str!("tester.py");
/// Where the script gets the task's settings.
const SLOT: &str = "json.loads(\"{}\")";

/// The name and the text of each of its files; none unless the author has made an interactor public.
pub fn tester_files(package: &Package) -> Result<Vec<(String, String)>> {
    let Some((interactor, path)) =
        package.interactor.as_ref().and_then(|own| Some((own, own.public.as_ref()?)))
    else {
        return Ok(Vec::new());
    };
    let (name, text) = match (extension(path).as_str(), package.require(path)?) {
        ("py", full) => ("interactor.py", read_text(&full)?),
        ("c", full) => ("interactor.c", inlined(&full, &[], &mut Vec::new())?),
        (_, full) => ("interactor.cpp", inlined(&full, &[], &mut Vec::new())?),
    };
    let own = &interactor.referee.tool.args;
    let of_subtasks = package.subtasks.iter().map(|subtask| [&own[..], &subtask.interactor_args].concat());
    let arguments: Vec<_> = [own.clone()].into_iter().chain(of_subtasks).collect();
    let settings = json!({
        "interactor": name,
        "protocol": interactor.referee.protocol.rules().name,
        "arguments": arguments,
        "copies": interactor.copies,
        "runs": package.runs,
        "pipe_args": interactor.has_pipe_args,
        "swap_pipes": interactor.swaps_pipes,
    });
    let script = SCRIPT.replacen(SLOT, &format!("json.loads({})", json!(settings.to_string())), 1);
    Ok(vec![(TESTER.to_owned(), script), (name.to_owned(), text)])
}
