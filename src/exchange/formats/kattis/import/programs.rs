//! The problem's validators, with the tests of those, and the files that go with each submission.

use super::super::config::Problem;
use super::constants::KattisConstants;
use super::data::DataFolder;
use crate::diagnostic::{Diagnostic, Result};
use crate::exchange::import::manifest::ToolTable;
use crate::exchange::import::{
    Draft, DraftContent, LANGUAGES, by_preference, is_header, is_source, language_called,
};
use crate::package::Builtin;
use crate::protocol::{Protocol, Role};
use crate::score::Verdict;
use crate::store::{extension, file_name, stem};

/// The extension of a Checktestdata script.
const CTD: &str = "ctd";

/// The programs that take the tests' arguments.
#[derive(Clone, Copy)]
pub struct ProgramRoles {
    pub judge: Option<Role>,
    pub has_validator: bool,
    /// The output validator is the problem's own, and not the default one.
    pub has_own_judge: bool,
}

impl ProgramRoles {
    pub fn all(self) -> impl Iterator<Item = Role> {
        self.judge.into_iter().chain(self.has_validator.then_some(Role::Validator))
    }
}

/// The source in which a program of these files starts. None if it has several that must be linked.
pub fn entry_of<'a>(names: &[&'a str]) -> Option<&'a str> {
    let sources = by_preference(names.iter().copied().filter(|name| is_source(name)).collect());
    let main = sources.iter().find(|name| ["main.py", "__main__.py", "Main.java"].contains(&file_name(name)));
    main.or(sources.first().filter(|_| sources.len() == 1)).copied()
}

/// The files of each program under a folder: one file, or one folder.
pub fn programs_in<'a>(draft: &Draft<'a>, folder: &str) -> Vec<Vec<&'a str>> {
    let top = |name: &'a str| name[folder.len()..].split('/').next();
    let names: Vec<&str> = draft.tree.names(folder).collect();
    let programs = names.chunk_by(|first, second| top(first) == top(second));
    programs.filter(|files| !files.iter().all(|name| is_header(name))).map(<[_]>::to_vec).collect()
}

/// Lists those that cannot be run here.
pub fn entries<'a>(draft: &mut Draft<'a>, folders: &[&str]) -> Vec<&'a str> {
    let mut found = Vec::new();
    for folder in folders {
        let mut programs = programs_in(draft, folder);
        // In the newer versions this folder is the one program.
        if *folder == "output_validator/" && !programs.is_empty() {
            programs = vec![programs.concat()];
        }
        for files in programs {
            match entry_of(&files) {
                Some(name) => found.push(name),
                None if extension(files[0]) == CTD && folder.starts_with("input_") => found.push(files[0]),
                None if [CTD, "viva"].contains(&extension(files[0]).as_str()) => draft
                    .leave_out(files[0], "olympack does not run this language; declare the input in [input]"),
                None => {
                    draft.leave_out(files[0], "a program here starts in one source, in a built-in language")
                }
            }
        }
    }
    found
}

pub fn add_all(draft: &mut Draft, problem: &Problem, data: &DataFolder) -> Result<ProgramRoles> {
    let folders = ["output_validator/", "output_validators/"];
    let judges = entries(draft, &folders);
    let role = if problem.is("interactive") { Role::Interactor } else { Role::Checker };
    let has_files = folders.iter().any(|folder| draft.tree.names(folder).next().is_some());
    let tool = match judges.split_first() {
        Some((name, others)) => {
            for other in others {
                draft.mark_used(other);
                draft.losses.changes_points(
                    "several-checkers",
                    format!("{other} is left out: a package here has one output validator"),
                );
            }
            draft.tool(name, role.name(), Some(Protocol::Kattis))
        }
        None if has_files || ["custom", "interactive", "multi-pass"].iter().any(|kind| problem.is(kind)) => {
            let error = Diagnostic::error(
                "the problem needs an output validator of its own, and has none that can be run here",
            );
            return Err(error
                .help("put one source in C, C++, Python, Java or Rust in its output_validators/")
                .into());
        }
        None => default_validator(draft, problem, data),
    };
    let is_program = tool.path.is_some();
    *draft.manifest.tool(role) = Some(tool);
    for name in entries(draft, &["input_validators/", "input_format_validators/"]) {
        let tool = match extension(name).as_str() {
            CTD => checktestdata(draft, name, &KattisConstants::of(problem))?,
            _ => draft.tool(name, "validator", Some(Protocol::Kattis)),
        };
        draft.manifest.add_validator(tool);
    }
    add_self_tests(draft, data);
    add_included_files(draft);
    Ok(ProgramRoles {
        judge: is_program.then_some(role),
        has_validator: draft.manifest.validator.is_some(),
        has_own_judge: !judges.is_empty(),
    })
}

/// A program in Python that holds the script, so that the cache and the exports see it. Its lines keep their numbers.
fn checktestdata(draft: &mut Draft, name: &str, constants: &KattisConstants) -> Result<ToolTable> {
    let script = constants.fill(&draft.read(name)?.unwrap_or_default());
    let literal = match script.contains("'''") {
        true => serde_json::Value::from(script).to_string(),
        false => format!("r'''{script}\n'''"),
    };
    let program = format!("SCRIPT = {literal}\n\nimport ctd\n\nctd.main(SCRIPT)\n");
    draft.place("validator/ctd/ctd.py", DraftContent::Text(include_str!("ctd.py").to_owned()));
    let path = draft.place(&format!("validator/ctd/{}-ctd.py", stem(name)), DraftContent::Text(program));
    Ok(ToolTable { path: Some(path), protocol: Some(Protocol::Kattis), ..ToolTable::default() })
}

/// A built-in comparison where one does the same for every test, and otherwise a checker that takes Kattis's flags.
fn default_validator(draft: &mut Draft, problem: &Problem, data: &DataFolder) -> ToolTable {
    let tests = data.judged_tests();
    let of_tests = tests.first().map_or(&[][..], |test| &test.judge_args);
    let flags = [&problem.validator_flags.clone().unwrap_or_default().0, of_tests].concat();
    built_in(&flags).filter(|_| tests.iter().all(|test| test.judge_args == of_tests)).unwrap_or_else(|| {
        let path =
            draft.place("checker/compare.cpp", DraftContent::Text(include_str!("compare.cpp").to_owned()));
        ToolTable { path: Some(path), protocol: Some(Protocol::Kattis), ..ToolTable::default() }
    })
}

fn built_in(flags: &[String]) -> Option<ToolTable> {
    let has = |flag: &str| flags.iter().any(|own| own == flag);
    let tolerance = |flag: &str| {
        flags.windows(2).rfind(|pair| pair[0] == flag || pair[0] == "float_tolerance")?[1].parse::<f64>().ok()
    };
    let (absolute, relative) = (tolerance("float_absolute_tolerance"), tolerance("float_relative_tolerance"));
    let has_tolerance = absolute.is_some() || relative.is_some();
    let builtin = match (has("case_sensitive"), has("space_change_sensitive"), has_tolerance) {
        (true, true, false) => Builtin::Exact,
        (_, true, _) => return None,
        (_, false, true) => Builtin::Floats,
        (true, false, false) => Builtin::Tokens,
        (false, false, false) => Builtin::CaseInsensitive,
    };
    let ignore_case = has_tolerance.then(|| !has("case_sensitive"));
    Some(ToolTable { builtin: Some(builtin), ignore_case, absolute, relative, ..ToolTable::default() })
}

/// Inputs and outputs with the verdicts that the validators must give. Here they take no arguments.
fn add_self_tests(draft: &mut Draft, data: &DataFolder) {
    let tests = |name: &str| data.child(name).into_iter().flat_map(DataFolder::all_tests);
    let copy = |draft: &mut Draft, stem: &str, extension: &str| {
        let name = format!("{stem}.{extension}");
        draft.copy(&name, &name.replacen("data", "tests-data", 1))
    };
    for test in tests("invalid_input").filter(|test| test.validator_args.is_empty()) {
        if draft.manifest.validator.is_some() {
            let path = copy(draft, &test.stem, "in");
            draft.manifest.input.get_or_insert_default().invalid.push(path);
        }
    }
    for (folder, verdict) in [("invalid_output", Verdict::Wa), ("valid_output", Verdict::Ok)] {
        for test in tests(folder).filter(|test| test.judge_args.is_empty()) {
            if draft.manifest.checker.is_some() && draft.tree.has(&format!("{}.out", test.stem)) {
                let files = ["in", "out", "ans"].map(|kind| copy(draft, &test.stem, kind));
                draft.manifest.add_checker_test(files, verdict);
            }
        }
    }
}

fn add_included_files(draft: &mut Draft) {
    let tree = draft.tree;
    let mut folders: Vec<&str> = tree.names("include/").filter_map(|name| name.split('/').nth(1)).collect();
    folders.dedup();
    for language in LANGUAGES.all() {
        let own = folders
            .iter()
            .find(|folder| language_called(folder).is_some_and(|own| own.name == language.name));
        let Some(folder) = own.or(folders.iter().find(|folder| **folder == "default")) else { continue };
        let root = format!("include/{folder}/");
        let names = tree.under(&root);
        let is_main = |name: &&str| {
            !language.is_linked()
                && is_source(name)
                && stem(name).trim_matches('_').eq_ignore_ascii_case("main")
        };
        draft.grader(language, &names, names.iter().copied().find(is_main), Some(&root));
    }
    draft.allow_all_languages();
}
