//! The tester that contestants get in an interactive task.

use serde_json::json;

use super::headers::{Inliner, read_text};
use crate::diagnostic::Result;
use crate::package::Package;
use crate::store::extension;

pub const TESTER: &str = "tester.py";
pub const WITHOUT_ARGUMENTS: &str = "the tester gets none of the interactor's arguments; if they hold no secret, set `public_args = true` in [interactor]";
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
        ("c", full) => ("interactor.c", Inliner::for_contestants(package).text(&full)?),
        (_, full) => ("interactor.cpp", Inliner::for_contestants(package).text(&full)?),
    };
    let arguments = crate::public::interactor_arguments(package);
    let of_samples = package.tests.iter().filter(|test| test.group.is_none()).filter_map(|sample| {
        let own = sample.overrides.interactor_args.as_ref()?;
        Some((sample.name.clone(), json!([&arguments[0][..], own].concat())))
    });
    let of_samples: serde_json::Map<_, _> = of_samples.collect();
    let settings = json!({
        "interactor": name,
        "protocol": interactor.referee.protocol.rules().name,
        "arguments": arguments,
    "samples": of_samples,
        "copies": interactor.copies,
        "runs": package.runs,
        "pipe_args": interactor.has_pipe_args,
        "swap_pipes": interactor.swaps_pipes,
    });
    let script = SCRIPT.replacen(SLOT, &format!("json.loads({})", json!(settings.to_string())), 1);
    Ok(vec![(TESTER.to_owned(), script), (name.to_owned(), text)])
}
