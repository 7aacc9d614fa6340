//! Wraps a checker, an interactor or a validator so that it speaks another judge's protocol.
//!
//! The wrappers are `adapter.hpp` and `adapter.py`.

use super::exporter::Exporter;
use super::features::{Feature, Host};
use super::sources::{Source, single_file};
use crate::diagnostic::Result;
use crate::notation::cpp_string;
use crate::package::{Checker, Comparison, Referee, Tool};
use crate::protocol::{Protocol, Role, ValidatorInput};
use crate::score::Points;

/// What a wrapper must know of the program in it.
struct Wrapped<'a> {
    role: Role,
    protocol: Protocol,
    full_score: Option<&'a Points>,
    /// A list for each scope, or one for all.
    arguments: &'a [Vec<String>],
}

impl Source {
    fn is_c(&self) -> bool {
        ["cpp", "c"].contains(&self.extension.as_str())
    }
}

fn tool_source(exporter: &mut Exporter, tool: &Tool) -> Result<Option<Source>> {
    exporter
        .losses
        .add_if(!tool.needs.is_empty(), format!("the files that {} needs are left out", tool.path.value));
    single_file(exporter, &tool.path)
}

/// C++ for `scope_of(argc, argv)`: which subtask a validator is asked about, from the judge's arguments.
fn scope_finder(exporter: &Exporter, host: &Host) -> String {
    let groups = &exporter.package.groups;
    let scopes: String = groups.iter().map(|group| format!(", {}", group.subtask.number())).collect();
    let body = if host.protocol.rules().validator_input == ValidatorInput::NamedAfterGroup {
        format!(
            "static const int scopes[] = {{0{scopes}}};\n    std::string name = argc > 1 ? argv[1] : \"\";\n    \
             name = name.substr(name.rfind('/') + 1);\n    int group = name.size() > {0} ? atoi(name.c_str() + {0}) : 0;\n    \
             return name.find(\"ocen\", {0}) != std::string::npos || group < 0 || group > {1} ? 0 : scopes[group];",
            exporter.id.len(),
            groups.len()
        )
    } else {
        "return argc > 1 ? atoi(argv[1]) : 0;".to_owned()
    };
    format!(
        "#include <cstdlib>\n#include <string>\n#include <vector>\n__attribute__((unused)) static int scope_of(int argc, char **argv) {{\n    {body}\n}}\n"
    )
}

fn wrap_cpp(exporter: &Exporter, host: &Host, source: &str, wrapped: &Wrapped) -> Source {
    let list = |words: &Vec<String>| {
        let words: Vec<String> =
            words.iter().map(|word| format!("std::string({})", cpp_string(word))).collect();
        format!("std::vector<std::string>{{{}}}", words.join(", "))
    };
    let settings = format!(
        "namespace adapter {{\nenum {{ TESTLIB, SINOL, KATTIS, CMS, CHECKER, INTERACTOR, VALIDATOR }};\n\
         const int ROLE = {}, INNER = {}, OUTER = {};\nconst double FULL_SCORE = {};\nconst bool WRITES_SCORE = {};\n\
         static std::vector<std::string> arguments(int scope) {{ return std::vector<std::vector<std::string>>{{{}}}.at(static_cast<size_t>(scope)); }}\n}}\n",
        wrapped.role.name().to_uppercase(),
        wrapped.protocol.rules().name.to_uppercase(),
        host.protocol.rules().name.to_uppercase(),
        wrapped.full_score.map_or(0.0, Points::as_float),
        exporter.package.referees().next().is_some(),
        wrapped.arguments.iter().map(list).collect::<Vec<_>>().join(", "),
    );
    let start = "__attribute__((used)) static bool adapter_has_run = adapter::run();\n";
    let text = format!(
        "{}{settings}{}\n{source}\n{start}",
        scope_finder(exporter, host),
        include_str!("adapter.hpp")
    );
    Source { text, extension: "cpp".to_owned() }
}

fn wrap_python(host: &Host, source: Source, referee: &Referee) -> Source {
    let full = referee.full_score.as_ref().map_or("0".to_owned(), Points::exact);
    let arguments =
        (&source.text, referee.protocol.rules().name, host.protocol.rules().name, full, &referee.tool.args);
    // Python reads JSON's strings and lists as its own.
    let call = format!("sys.exit(guarded(*{}))", serde_json::to_string(&arguments).unwrap_or_default());
    Source { text: format!("#!/usr/bin/env python3\n{}\n\n{call}\n", include_str!("adapter.py")), ..source }
}

fn referee_source(
    exporter: &mut Exporter,
    host: &Host,
    referee: &Referee,
    role: Role,
) -> Result<Option<Source>> {
    let Some(source) = tool_source(exporter, &referee.tool)? else { return Ok(None) };
    let name = &referee.tool.path.value;
    let mut subtasks = exporter.package.subtasks.iter();
    let has_own_args = subtasks.any(|subtask| {
        !if role == Role::Checker { &subtask.checker_args } else { &subtask.interactor_args }.is_empty()
    });
    exporter.losses.add_if(
        has_own_args && !host.holds(Feature::SubtaskArguments),
        format!("the arguments that subtasks give {name}: this judge has none, so the points may differ"),
    );
    exporter.losses.add_if(
        referee.gives_points() && source.text.contains("score.txt") && !host.protocol.rules().gives_points,
        format!("{name} writes points to score.txt, which are read as a share; set `full_score`"),
    );
    // A judge that takes points passes the group's worth as an argument, which only the wrapper expects.
    let is_native = referee.protocol == host.protocol
        && !host.protocol.rules().gives_points
        && referee.tool.args.is_empty();
    Ok(Some(if is_native {
        source
    } else if source.is_c() {
        let arguments = std::slice::from_ref(&referee.tool.args);
        let wrapped =
            Wrapped { role, protocol: referee.protocol, full_score: referee.full_score.as_ref(), arguments };
        wrap_cpp(exporter, host, &source.text, &wrapped)
    } else if source.extension == "py" && role == Role::Checker {
        wrap_python(host, source, referee)
    } else {
        exporter.losses.add(format!(
            "{name} is carried as it is, but must be adapted by hand: only C++, C and Python checkers, and C++ and C interactors, can be wrapped"
        ));
        source
    }))
}

fn comparison_source(exporter: &Exporter, host: &Host, how: Comparison) -> Source {
    let (ignores_case, tolerance) = match how {
        Comparison::Tokens { ignores_case, tolerance } => (ignores_case, tolerance),
        Comparison::Oi | Comparison::Exact => (false, None),
    };
    let (absolute, relative) =
        tolerance.map_or((-1.0, -1.0), |tolerance| (tolerance.absolute, tolerance.relative));
    let (is_exact, counts_lines) = (how == Comparison::Exact, how == Comparison::Oi);
    let text = format!(
        "const bool IS_EXACT = {is_exact}, COUNTS_LINES = {counts_lines}, IGNORES_CASE = {ignores_case};\n\
         const double ABSOLUTE = {absolute:e}, RELATIVE = {relative:e};\n{}",
        include_str!("compare.cpp")
    );
    wrap_cpp(
        exporter,
        host,
        &text,
        &Wrapped {
            role: Role::Checker,
            protocol: Protocol::Testlib,
            full_score: None,
            arguments: &[Vec::new()],
        },
    )
}

/// The interactor, or else the checker. None where the judge's own comparison will do.
pub fn judge_program(exporter: &mut Exporter, host: &Host) -> Result<Option<Source>> {
    let package = exporter.package;
    match (&package.interactor, &package.checker) {
        (Some(interactor), _) => {
            exporter.losses.add_if(
                package.checker_program().is_some(),
                "the checker that follows the interactor is left out, so the points may differ",
            );
            referee_source(exporter, host, &interactor.referee, Role::Interactor)
        }
        (None, Checker::Program(referee)) => referee_source(exporter, host, referee, Role::Checker),
        (None, Checker::Builtin(how)) => {
            Ok((!(host.compares_like)(*how)).then(|| comparison_source(exporter, host, *how)))
        }
    }
}

/// The one written from the declaration, and the author's own.
pub fn validators(exporter: &mut Exporter, host: &Host) -> Result<[Option<Source>; 2]> {
    Ok([declared_validator(exporter, host), own_validator(exporter, host)?])
}

fn declared_validator(exporter: &mut Exporter, host: &Host) -> Option<Source> {
    let code = exporter.package.declaration.as_ref()?.notation.to_cpp();
    exporter.losses.add_if(code.is_none(), "no validator is written from [input]: a pattern is too large");
    let valid = host.protocol.rules().valid_code;
    let acceptance = if valid == 0 { "std::puts(\"OK\");".to_owned() } else { format!("return {valid};") };
    let main = format!(
        "\nint main(int argc, char **argv) {{\n    declared::rejection = {};\n    declared::validate(scope_of(argc, argv));\n    {acceptance}\n}}\n",
        valid + 1
    );
    Some(Source { text: code? + &scope_finder(exporter, host) + &main, extension: "cpp".to_owned() })
}

fn own_validator(exporter: &mut Exporter, host: &Host) -> Result<Option<Source>> {
    let package = exporter.package;
    let Some(validator) = &package.validator else { return Ok(None) };
    let protocol = validator.protocol.unwrap_or(Protocol::Testlib);
    let input = protocol.rules().validator_input;
    let file_name = |scope| {
        if input == ValidatorInput::AnyFile {
            "/dev/stdin".to_owned()
        } else {
            package.name_for_validator(scope)
        }
    };
    let arguments: Vec<Vec<String>> =
        package.scopes().filter_map(|scope| package.validator_words(scope, &file_name(scope))).collect();
    let own = match tool_source(exporter, &validator.tool)? {
        Some(source) if protocol == host.protocol && input == ValidatorInput::NamedAfterGroup => Some(source),
        Some(source) if source.is_c() => Some(wrap_cpp(
            exporter,
            host,
            &source.text,
            &Wrapped { role: Role::Validator, protocol, full_score: None, arguments: &arguments },
        )),
        _ => None,
    };
    let name = &validator.tool.path.value;
    exporter.losses.add_if(
        own.is_none(),
        format!("the validator {name} is left out: only C++ and C ones can be wrapped"),
    );
    Ok(own)
}
