//! The validators that another judge gets: the one written from the declaration, and the author's own.

use super::{Inner, cpp_strings, inner, wrap};
use crate::diagnostic::Result;
use crate::exchange::export::{ExportedSource, Exporter, Host};
use crate::ids::Scope;
use crate::package::DeclaredValidator;
use crate::protocol::{Protocol, ValidatorInput};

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
    format!("static int scope_of(int argc, char **argv) {{\n    {body}\n}}\n")
}

/// Each with a name. The declared one comes first.
pub fn validators(exporter: &mut Exporter, host: &Host) -> Result<Vec<(String, ExportedSource)>> {
    let mut all = Vec::from_iter(declared(exporter, host).map(|source| ("declared".to_owned(), source)));
    for (index, validator) in exporter.package.validators.iter().enumerate() {
        let name = if index == 0 { "own".to_owned() } else { format!("own{}", index + 1) };
        all.extend(own(exporter, host, validator)?.map(|source| (name, source)));
    }
    Ok(all)
}

fn declared(exporter: &mut Exporter, host: &Host) -> Option<ExportedSource> {
    let declaration = exporter.package.declaration.as_ref()?;
    let (code, has_seen) = (declaration.notation.to_cpp(), declaration.all_seen().next().is_some());
    exporter.losses.add_if(
        has_seen,
        "the mark `seen`: the validator that is written from [input] demands those limits too",
    );
    exporter.losses.add_if(code.is_none(), "no validator is written from [input]: a pattern is too large");
    let valid = host.protocol.rules().valid_code;
    let acceptance = if valid == 0 { "std::puts(\"OK\");".to_owned() } else { format!("return {valid};") };
    let text = format!(
        "{}#include <cstdlib>\n#include <string>\n{}\nint main(int argc, char **argv) {{\n    declared::rejection = {};\n    \
         declared::validate(scope_of(argc, argv));\n    {acceptance}\n}}\n",
        code?,
        scope_finder(exporter, host),
        valid + 1
    );
    Some(ExportedSource { text, extension: "cpp".to_owned() })
}

fn own(
    exporter: &mut Exporter,
    host: &Host,
    validator: &DeclaredValidator,
) -> Result<Option<ExportedSource>> {
    let (package, name) = (exporter.package, &validator.tool.path.value);
    // The judge tells it only the subtask, so all tests of one must agree.
    let of_tests = |scope: Scope| {
        let own = package.tests.iter_enumerated().filter(move |(id, _)| package.scope_of(*id) == scope);
        own.map(|(_, test)| test.overrides.validator_args.as_deref())
    };
    let agree = package
        .scopes()
        .all(|scope| of_tests(scope).zip(of_tests(scope).skip(1)).all(|(one, next)| one == next));
    let text = match inner(exporter, &validator.tool)? {
        _ if !agree => Err("single tests give it their own arguments".to_owned()),
        Inner::Wrappable { text, needs_python } if !(needs_python && host.protocol == Protocol::Sinol) => {
            Ok(text)
        }
        _ => Err(format!("{} cannot run its language", host.name)),
    };
    let left_out = |reason| exporter.losses.add(format!("the validator {name} is left out: {reason}"));
    let Ok(text) = text.map_err(left_out) else { return Ok(None) };
    let cases = package.scopes().filter_map(|scope| {
        let file = match validator.input() {
            ValidatorInput::AnyFile => "/dev/stdin".to_owned(),
            _ => package.name_for_validator(scope),
        };
        let words = package.validator_words(validator, scope, &file, of_tests(scope).next().flatten())?;
        Some(format!("    if (scope == {}) return words = {}, true;\n", scope.number(), cpp_strings(&words)))
    });
    let settings = format!(
        "const int OUTER = {}, VALID_CODE = {};\n{}static bool arguments(int scope, std::vector<std::string> &words) {{\n{}    return false;\n}}\n",
        host.protocol.rules().name.to_uppercase(),
        validator.valid_code(),
        scope_finder(exporter, host),
        cases.collect::<String>()
    );
    Ok(Some(wrap(&text, &settings, include_str!("validator.hpp"))))
}
