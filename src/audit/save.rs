//! Adds new tests to `package.toml`.

use std::fs;
use std::sync::Arc;

use toml_edit::{Array, InlineTable, Item, TableLike, Value};

use super::search::{Candidate, Counterexample};

use crate::diagnostic::{Diagnostic, Result, one_line, refuse};
use crate::ids::SubtaskId;
use crate::package::{MANIFEST, Package, PackageEditor, TESTS_DATA, TestCommand, join_words};
use crate::store::{Hash, PendingFile};
use crate::work::Workers;

const LONGEST_INLINE: usize = 120;
const LONGEST_COMMENT: usize = 200;
/// A larger find is shrunk only through its command.
const LARGEST_CUT: usize = 1 << 20;

#[derive(Clone)]
pub enum TestSpec {
    /// As it is to stand in the manifest, where braces are filled in.
    Command(String),
    /// A command and its `then`, in the same form.
    Followed(String, String),
    /// The words of `every`.
    Every(String),
    Input(Arc<Vec<u8>>),
}

#[derive(Clone)]
pub struct NewTest {
    pub subtask: SubtaskId,
    /// Among the subtask's. A search runs under the conditions of the first.
    pub group: usize,
    pub spec: TestSpec,
    /// Its comment.
    pub why: Option<String>,
}

/// Words as they stand in a command of the manifest.
pub fn as_written(words: &[String]) -> String {
    join_words(words, "-_=+.,:/()*").replace('{', "{{").replace('}', "}}")
}

impl TestSpec {
    pub fn of_candidate(candidate: &Candidate) -> TestSpec {
        match &candidate.command {
            Some(command) => TestSpec::of_command(command),
            None => TestSpec::Input(candidate.input.clone()),
        }
    }

    pub fn of_command(command: &TestCommand) -> TestSpec {
        match &command.then {
            Some(then) => TestSpec::Followed(as_written(&command.words), as_written(then)),
            None => TestSpec::Command(as_written(&command.words)),
        }
    }

    pub fn of_every(words: &[String]) -> TestSpec {
        TestSpec::Every(join_words(words, "-_=+.()[]<"))
    }

    pub fn text(&self) -> String {
        self.entry().to_string().trim().to_owned()
    }

    /// As an entry of `tests`.
    pub fn entry(&self) -> Value {
        let input = match self {
            TestSpec::Command(command) => return command.into(),
            TestSpec::Followed(run, then) => {
                return InlineTable::from_iter([("run", run), ("then", then)]).into();
            }
            TestSpec::Every(words) => return InlineTable::from_iter([("every", words)]).into(),
            TestSpec::Input(input) => input,
        };
        let inline = str::from_utf8(input).ok().filter(|text| text.len() <= LONGEST_INLINE);
        // JSON's escapes are TOML's too, and keep the test on one line.
        let text = inline.and_then(|text| serde_json::to_string(text).ok()?.parse::<Value>().ok());
        let file = || format!("{TESTS_DATA}/manual/hunt-{}.in", Hash::of(input).short());
        InlineTable::from_iter([text.map_or_else(|| ("file", file().into()), |text| ("text", text))]).into()
    }
}

impl NewTest {
    /// A short input is written out, and a long one by its command. None if the subtask lists that command.
    pub fn of_example(package: &Package, example: &Counterexample) -> Option<NewTest> {
        // The command may make the input from before shrinking, which fits fewer subtasks.
        let reaches_others =
            package.subtasks.keys().any(|other| other != example.subtask && example.reaches(package, other));
        let needs_input = example.is_shrunk && reaches_others && example.input.len() <= LARGEST_CUT;
        match example.command.as_ref().filter(|_| example.input.len() > LONGEST_INLINE && !needs_input) {
            Some(command) => NewTest::of_command(package, example.subtask, command, None),
            None => Some(NewTest {
                subtask: example.subtask,
                group: 0,
                spec: TestSpec::Input(example.input.clone()),
                why: None,
            }),
        }
    }

    pub fn of_command(
        package: &Package,
        subtask: SubtaskId,
        command: &TestCommand,
        why: Option<String>,
    ) -> Option<NewTest> {
        let is_it =
            |test| package.subtask_of(test) == Some(subtask) && package.tests[test].run() == Some(command);
        let is_new = !package.tests.keys().any(is_it);
        is_new.then(|| NewTest { subtask, group: 0, spec: TestSpec::of_command(command), why })
    }
}

/// What came of saving.
#[derive(Default)]
pub struct SaveResult {
    pub added: Vec<String>,
    /// Why nothing was added, and where the tests are kept.
    pub faults: Vec<Diagnostic>,
}

/// To be called before a search, so that it is not made in vain.
pub fn check_can_save(package: &Package) -> Result<()> {
    match package.subtasks.iter().find(|subtask| package.source.is_inherited(&subtask.span)) {
        Some(subtask) => package.source.refuse(
            &subtask.span,
            "tests cannot be saved in subtasks that come from the round's defaults",
            format!("copy the subtasks into the task's {MANIFEST}, or leave out --save"),
        ),
        None => Ok(()),
    }
}

/// Each goes last in its group, unless it is there already. A failure must not lose what the search found.
pub fn save(package: &Package, tests: &[NewTest], workers: &Workers) -> SaveResult {
    if tests.is_empty() {
        return SaveResult::default();
    }
    let error = match add_all(package, tests, workers) {
        Ok(added) => return SaveResult { added, faults: Vec::new() },
        Err(error) => error,
    };
    let listed =
        |test: &NewTest| format!("# {}\n{},\n", package.describe_subtask(test.subtask), test.spec.text());
    let list: String = tests.iter().map(listed).collect();
    let name = format!("{TESTS_DATA}/unsaved-{}.txt", Hash::of(list.as_bytes()).short());
    let help = match write_new(package, &name, list.as_bytes()) {
        Ok(()) => format!("they are kept in {name}, from which you can paste them"),
        Err(_) => "copy them from here".to_owned(),
    };
    let unsaved =
        Diagnostic::error(format!("these tests were not added to {MANIFEST}")).output(list).help(help);
    SaveResult { added: Vec::new(), faults: [error.diagnostics(), &[unsaved]].concat() }
}

fn add_all(package: &Package, tests: &[NewTest], workers: &Workers) -> Result<Vec<String>> {
    tests.iter().try_for_each(|test| write_file(package, &test.spec))?;
    let (mut editor, mut added) = (PackageEditor::open(package, workers)?, Vec::new());
    for test in tests {
        let holder = editor.holder_of_tests(test.subtask, test.group)?;
        if !lists(holder, &test.spec) {
            add(holder, test)?;
            added.push(test.spec.text());
        }
    }
    editor.save().map(|()| added)
}

fn lists(holder: &dyn TableLike, spec: &TestSpec) -> bool {
    // A command may stand by itself, or as `run`.
    let sources = |entry: &Item| {
        let value = |key| entry.get(key).or((key == "run").then_some(entry))?.as_str().map(str::to_owned);
        ["run", "then", "every", "text", "file"].map(value)
    };
    let wanted = sources(&Item::Value(spec.entry()));
    holder
        .get("tests")
        .is_some_and(|tests| (0..).map_while(|index| tests.get(index)).any(|entry| sources(entry) == wanted))
}

fn write_new(package: &Package, name: &str, content: &[u8]) -> Result<()> {
    let path = package.root.join(name);
    if fs::read(&path).is_ok_and(|present| present == content) {
        return Ok(());
    }
    PendingFile::beside(&path)?.with(content)?.create()
}

fn write_file(package: &Package, spec: &TestSpec) -> Result<()> {
    let entry = spec.entry();
    let name = entry.as_inline_table().and_then(|table| table.get("file")?.as_str());
    match (spec, name) {
        (TestSpec::Input(input), Some(name)) => write_new(package, name, input),
        _ => Ok(()),
    }
}

fn add(holder: &mut dyn TableLike, test: &NewTest) -> Result<()> {
    let comment = test.why.as_ref().map(|why| format!("# {}", one_line(why.as_bytes(), LONGEST_COMMENT)));
    match holder.entry("tests").or_insert(toml_edit::value(Array::new())) {
        Item::ArrayOfTables(tables) => {
            let mut table = match test.spec.entry() {
                Value::InlineTable(table) => table.into_table(),
                command => InlineTable::from_iter([("run", command)]).into_table(),
            };
            comment.into_iter().for_each(|comment| table.decor_mut().set_prefix(format!("\n{comment}\n")));
            tables.push(table);
        }
        Item::Value(Value::Array(list)) => append(list, test.spec.entry(), comment),
        _ => return refuse("`tests` is not a list", "put the tests in brackets"),
    }
    Ok(())
}

/// A comment after the last test stays with that test, and the new one's goes on the line before it.
fn append(list: &mut Array, mut value: Value, comment: Option<String>) {
    let text = |raw: Option<&toml_edit::RawString>| raw.and_then(|raw| raw.as_str()).unwrap_or("").to_owned();
    let mut after = text(Some(list.trailing()));
    let mut indent = None;
    if let Some(last) = list.iter_mut().last() {
        after.insert_str(0, &text(last.decor().suffix()));
        last.decor_mut().set_suffix("");
        indent = text(last.decor().prefix()).rsplit_once('\n').map(|(_, indent)| indent.to_owned());
    }
    if comment.is_some() && !after.contains('\n') {
        after = "\n".to_owned();
    }
    match after.rsplit_once('\n') {
        Some((comments, closing)) => {
            let indent = indent.unwrap_or_else(|| "  ".to_owned());
            let own = comment.map_or(String::new(), |comment| format!("{comment}\n{indent}"));
            value.decor_mut().set_prefix(format!("{comments}\n{indent}{own}"));
            list.set_trailing(format!("\n{closing}"));
            list.set_trailing_comma(true);
        }
        None => value.decor_mut().set_prefix(match indent {
            Some(indent) => format!("\n{indent}"),
            None => " ".repeat(usize::from(!list.is_empty())),
        }),
    }
    list.push_formatted(value);
}
