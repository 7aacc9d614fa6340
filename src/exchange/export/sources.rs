//! The author's programs as single files that another judge can compile and call.

use std::path::{Path, PathBuf};

use super::Exporter;
use crate::diagnostic::{IoContext, Result};
use crate::exchange::quoted;
use crate::notation::cpp_string;
use crate::package::{Checker, Comparison, PackagePath, Points, Protocol, Referee, Tool};
use crate::store::{file_name, parent};

/// A program's text, and the extension that it goes under.
pub struct Source {
    pub text: String,
    pub extension: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Checker,
    Interactor,
    Validator,
}

fn name_of(protocol: Protocol) -> String {
    format!("{protocol:?}").to_uppercase()
}

impl Exporter<'_> {
    /// With its local headers written into it. None, with a loss noted, if it is not one file.
    pub(super) fn source(&mut self, path: &PackagePath) -> Result<Option<Source>> {
        let full = self.package.require(path)?;
        let Some(language) = self.builder.compilers.language_of(&full).filter(|_| full.is_file()) else {
            self.losses.add(format!("{} is left out: it is not a single source file", path.value));
            return Ok(None);
        };
        let kept: Vec<PathBuf> = self
            .package
            .graders
            .values()
            .flat_map(|grader| &grader.files)
            .filter_map(|file| self.package.root.join(&**file).canonicalize().ok())
            .collect();
        let is_c = ["c", "cpp"].contains(&language.name.as_str());
        let text = if is_c { with_headers(&full, &kept, &mut Vec::new())? } else { read_text(&full)? };
        let modules = self.builder.compilers.modules_of(&full, language);
        self.losses.add_if(
            !is_c && !modules.is_empty(),
            format!("{} uses other files ({}), which are left out", path.value, modules.join(", ")),
        );
        Ok(Some(Source { text, extension: language.extensions[0].clone() }))
    }

    fn tool_source(&mut self, tool: &Tool) -> Result<Option<Source>> {
        self.losses
            .add_if(!tool.needs.is_empty(), format!("the files that {} needs are left out", tool.path.value));
        self.source(&tool.path)
    }

    /// C++ for `scope_of(argc, argv)`: which subtask a validator is asked about, from the judge's arguments.
    fn scope_finder(&self, outer: Protocol) -> String {
        let scopes: String =
            self.package.groups.iter().map(|group| format!(", {}", group.subtask + 1)).collect();
        let body = match outer {
            Protocol::Sinol => format!(
                "static const int scopes[] = {{0{scopes}}};\n    std::string name = argc > 1 ? argv[1] : \"\";\n    \
                 name = name.substr(name.rfind('/') + 1);\n    int group = name.size() > {0} ? atoi(name.c_str() + {0}) : 0;\n    \
                 return name.find(\"ocen\", {0}) != std::string::npos || group < 0 || group > {1} ? 0 : scopes[group];",
                self.id.len(),
                self.package.groups.len()
            ),
            _ => "return argc > 1 ? atoi(argv[1]) : 0;".to_owned(),
        };
        format!(
            "#include <cstdlib>\n#include <string>\n#include <vector>\n__attribute__((unused)) static int scope_of(int argc, char **argv) {{\n    {body}\n}}\n"
        )
    }

    /// `arguments` has a list for each scope, or one for all.
    fn adapted(
        &self,
        source: &str,
        role: Role,
        [inner, outer]: [Protocol; 2],
        full_score: Option<&Points>,
        arguments: &[Vec<String>],
    ) -> Source {
        let list = |words: &Vec<String>| {
            let words: Vec<String> =
                words.iter().map(|word| format!("std::string({})", cpp_string(word))).collect();
            format!("std::vector<std::string>{{{}}}", words.join(", "))
        };
        let settings = format!(
            "namespace adapter {{\nenum {{ TESTLIB, SINOL, KATTIS, CMS, CHECKER, INTERACTOR, VALIDATOR }};\n\
             const int ROLE = {}, INNER = {}, OUTER = {};\nconst double FULL_SCORE = {};\nconst bool WRITES_SCORE = {};\n\
             static std::vector<std::string> arguments(int scope) {{ return std::vector<std::vector<std::string>>{{{}}}.at(static_cast<size_t>(scope)); }}\n}}\n",
            ["CHECKER", "INTERACTOR", "VALIDATOR"][role as usize],
            name_of(inner),
            name_of(outer),
            full_score.map_or(0.0, Points::as_float),
            self.package.referees().next().is_some(),
            arguments.iter().map(list).collect::<Vec<_>>().join(", "),
        );
        let start = "__attribute__((used)) static bool adapter_has_run = adapter::run();\n";
        Source {
            text: format!(
                "{}{settings}{}\n{source}\n{start}",
                self.scope_finder(outer),
                include_str!("adapter.hpp")
            ),
            extension: "cpp".to_owned(),
        }
    }

    /// A checker or an interactor in the protocol `outer`.
    fn referee(&mut self, referee: &Referee, role: Role, outer: Protocol) -> Result<Option<Source>> {
        let Some(source) = self.tool_source(&referee.tool)? else { return Ok(None) };
        let (inner, name) = (referee.protocol, &referee.tool.path.value);
        let has_own_args = self.package.subtasks.iter().any(|subtask| {
            !(if role == Role::Checker { &subtask.checker_args } else { &subtask.interactor_args }).is_empty()
        });
        self.losses.add_if(
            has_own_args && outer != Protocol::Kattis,
            format!("the arguments that subtasks give {name}: this judge has none, so the points may differ"),
        );
        let is_absolute =
            inner == Protocol::Kattis && referee.full_score.is_none() && source.text.contains("score.txt");
        self.losses.add_if(
            is_absolute && outer != Protocol::Kattis,
            format!("{name} writes points to score.txt, which are read as a share; set `full_score`"),
        );
        Ok(Some(match source.extension.as_str() {
            _ if inner == outer && outer != Protocol::Kattis && referee.tool.args.is_empty() => source,
            "cpp" | "c" => self.adapted(
                &source.text,
                role,
                [inner, outer],
                referee.full_score.as_ref(),
                std::slice::from_ref(&referee.tool.args),
            ),
            "py" if role == Role::Checker => {
                let [inner, outer] = [inner, outer].map(|protocol| quoted(&name_of(protocol).to_lowercase()));
                let (full, arguments) = (
                    referee.full_score.as_ref().map_or("0".to_owned(), Points::exact),
                    serde_json::json!(referee.tool.args),
                );
                let call = format!(
                    "sys.exit(guarded({}, {inner}, {outer}, \"{full}\", {arguments}))",
                    quoted(&source.text)
                );
                Source {
                    text: format!("#!/usr/bin/env python3\n{}\n\n{call}\n", include_str!("adapter.py")),
                    ..source
                }
            }
            _ => {
                self.losses.add(format!("{name} is carried as it is, but must be adapted by hand: only C++, C and Python checkers, and C++ and C interactors, can be wrapped"));
                source
            }
        }))
    }

    /// None where the judge's own comparison, which `is_native` knows, will do.
    fn checker(&mut self, outer: Protocol, is_native: impl Fn(Comparison) -> bool) -> Result<Option<Source>> {
        let how = match &self.package.checker {
            Checker::Program(referee) => return self.referee(referee, Role::Checker, outer),
            Checker::Builtin(how) if is_native(*how) => return Ok(None),
            Checker::Builtin(how) => *how,
        };
        let (ignores_case, tolerance) = if let Comparison::Tokens { ignores_case, tolerance } = how {
            (ignores_case, tolerance)
        } else {
            (false, None)
        };
        let (absolute, relative) =
            tolerance.map_or((-1.0, -1.0), |tolerance| (tolerance.absolute, tolerance.relative));
        let flags = format!(
            "const bool IS_EXACT = {}, COUNTS_LINES = {}, IGNORES_CASE = {ignores_case};",
            how == Comparison::Exact,
            how == Comparison::Oi
        );
        let text = format!(
            "{flags}\nconst double ABSOLUTE = {absolute:e}, RELATIVE = {relative:e};\n{}",
            include_str!("compare.cpp")
        );
        Ok(Some(self.adapted(&text, Role::Checker, [Protocol::Testlib, outer], None, &[Vec::new()])))
    }

    /// The interactor, or else the checker.
    pub(super) fn judge_program(
        &mut self,
        outer: Protocol,
        is_native: impl Fn(Comparison) -> bool,
    ) -> Result<Option<Source>> {
        let Some(interactor) = &self.package.interactor else { return self.checker(outer, is_native) };
        self.losses.add_if(
            self.package.checker_program().is_some(),
            "the checker that follows the interactor is left out, so the points may differ",
        );
        self.referee(&interactor.referee, Role::Interactor, outer)
    }

    /// The one written from the declaration, and the author's own.
    pub(super) fn validators(&mut self, outer: Protocol) -> Result<[Option<Source>; 2]> {
        let package = self.package;
        let (rejection, acceptance) =
            if outer == Protocol::Kattis { (43, "return 42;") } else { (1, "std::puts(\"OK\");") };
        let main = format!(
            "\nint main(int argc, char **argv) {{\n    declared::rejection = {rejection};\n    declared::validate(scope_of(argc, argv));\n    {acceptance}\n}}\n"
        );
        let declared = package.declaration.as_ref().and_then(|declaration| declaration.notation.to_cpp());
        self.losses.add_if(
            package.declaration.is_some() && declared.is_none(),
            "no validator is written from [input]: a pattern is too large",
        );
        let declared = declared.map(|code| Source {
            text: code + &self.scope_finder(outer) + &main,
            extension: "cpp".to_owned(),
        });
        let Some(validator) = &package.validator else { return Ok([declared, None]) };
        let words = |scope| {
            package.validator_words(
                scope,
                &if validator.protocol == Some(Protocol::Cms) {
                    "/dev/stdin".to_owned()
                } else {
                    package.name_for_validator(scope)
                },
            )
        };
        let arguments: Vec<Vec<String>> = (0..=package.subtasks.len()).filter_map(words).collect();
        let own = match self.tool_source(&validator.tool)? {
            Some(source) if validator.protocol == Some(outer) && outer == Protocol::Sinol => Some(source),
            Some(source) if ["cpp", "c"].contains(&source.extension.as_str()) => Some(self.adapted(
                &source.text,
                Role::Validator,
                [validator.protocol.unwrap_or(Protocol::Testlib), outer],
                None,
                &arguments,
            )),
            _ => None,
        };
        self.losses.add_if(
            own.is_none(),
            format!(
                "the validator {} is left out: only C++ and C ones can be wrapped",
                validator.tool.path.value
            ),
        );
        Ok([declared, own])
    }
}

pub fn read_text(path: &Path) -> Result<String> {
    Ok(crate::text::read(path).on("read", path)?.replace("\r\n", "\n"))
}

/// Each header is written in once, where it is first included. Those in `kept` stay includes.
fn with_headers(path: &Path, kept: &[PathBuf], seen: &mut Vec<PathBuf>) -> Result<String> {
    let (is_main, mut text) = (seen.is_empty(), String::new());
    for line in read_text(path)?.lines() {
        let directive = line.trim_start().strip_prefix('#').map(str::trim_start);
        let named = directive
            .and_then(|rest| rest.strip_prefix("include")?.trim_start().strip_prefix('"')?.split_once('"'))
            .map(|(name, _)| name);
        match named.and_then(|name| parent(path).join(name).canonicalize().ok()) {
            Some(header) if kept.contains(&header) => {
                text += &format!("#include \"{}\"\n", file_name(&header.to_string_lossy()))
            }
            Some(header) if seen.contains(&header) => {}
            Some(header) => {
                seen.push(header.clone());
                text += &with_headers(&header, kept, seen)?;
            }
            None if !is_main
                && directive.is_some_and(|rest| rest.split_whitespace().eq(["pragma", "once"])) => {}
            None => text += &format!("{line}\n"),
        }
    }
    Ok(text)
}
