//! A workspace that is kept across operations.

use std::fs;

use super::*;
use crate::build::{Goal, Recording};
use crate::diagnostic::Error;
use crate::engine::building::{BuildRequest, build};
use crate::work::Cancel;

fn manifest(tests: &str) -> String {
    format!(
        "format = 1\ntask.id = \"t\"\nlimits = {{ time = \"1s\", memory = \"1MiB\" }}\nsubtask = [{{ points = 1, tests = [{tests}] }}]\n"
    )
}

#[test]
fn a_workspace_outlives_a_cancelled_operation_and_a_broken_edit() {
    let folder = tempfile::tempdir().unwrap();
    let save = |text: &str| fs::write(folder.path().join("package.toml"), text).unwrap();
    let engine = Engine::new(Settings { jobs: 2, policy: crate::sandbox::Policy::Off, clock: None });
    let operation = || engine.operation(Cancel::new().unwrap(), |_| {});
    let request =
        BuildRequest { goal: Goal::Answers, filter: Filter::default(), recording: Recording::Update };
    let count = |workspace: &Workspace| build(workspace, &operation(), &request).unwrap().tests.len();

    save(&manifest("{ text = '1', answer = 1 }"));
    let mut workspace = Workspace::find(Some(folder.path()), &operation()).unwrap();
    let cancel = Cancel::new().unwrap();
    cancel.cancel();
    assert!(matches!(
        build(&workspace, &engine.operation(cancel, |_| {}), &request),
        Err(Error::Interrupted)
    ));
    assert_eq!(count(&workspace), 1);

    save("format = ");
    assert!(workspace.reload(&operation()).is_err());
    assert_eq!(count(&workspace), 1);
    save(&manifest("{ text = '1', answer = 1 }, { text = '2', answer = 2 }"));
    workspace.reload(&operation()).unwrap();
    assert_eq!(count(&workspace), 2);
}
