//! The package's numbers, for a statement or a program to use in place of its own copies.

use super::latex;
use crate::exchange::quoted;
use crate::notation::{Constants, Number, cpp_string};
use crate::package::{Limits, Package};

pub const EXTENSIONS: [&str; 3] = ["tex", "typ", "h"];

/// None for an extension that names no known language.
pub fn constants(package: &Package, extension: &str) -> Option<String> {
    let of = |limits: Limits, points: String, constants: &Constants| {
        let seconds = Number { digits: limits.time.as_millis() as i128, scale: 3 };
        let own = [
            ("time_ms", limits.time.as_millis().to_string()),
            ("time_s", seconds.to_string()),
            ("memory_mib", (limits.memory >> 20).to_string()),
            ("points", points),
        ];
        let own = own
            .into_iter()
            .filter(|(name, _)| !constants.contains_key(*name))
            .map(|(name, value)| (name.to_owned(), value));
        own.chain(constants.iter().map(|(name, value)| (name.clone(), value.to_string()))).collect::<Vec<_>>()
    };
    let task = of(package.limits.base, package.max_points().to_string(), &package.constants);
    let subtasks = package.subtasks.iter().enumerate().map(|(index, subtask)| {
        of(
            package.groups[subtask.groups.start].limits.base,
            package.subtask_points(index).to_string(),
            &subtask.constants,
        )
    });
    let list = |values: &[(String, String)], line: &dyn Fn(&str, &str) -> String| {
        values.iter().map(|(name, value)| line(name, value)).collect::<String>()
    };
    let note = "Written by `olympack export constants`; change package.toml, not this file.";
    Some(match extension {
        "tex" => {
            let define = |scope: &str, name: &str, value: &str| {
                format!(
                    "\\expandafter\\def\\csname olympack:{scope}:\\detokenize{{{name}}}\\endcsname{{{value}}}\n"
                )
            };
            let look_up = "\\ifcsname olympack:#1:\\detokenize{#2}\\endcsname\\csname olympack:#1:\\detokenize{#2}\\endcsname\\else\\errmessage{package.toml has no \\detokenize{#2}}\\fi";
            let macros = format!(
                "% {note}\n\\def\\SubtaskValue#1#2{{{look_up}}}\n\\def\\TaskValue#1{{\\SubtaskValue{{0}}{{#1}}}}\n{}",
                define("0", "title", &latex::escaped(&package.title))
            );
            macros
                + &[task]
                    .into_iter()
                    .chain(subtasks)
                    .enumerate()
                    .map(|(scope, values)| {
                        list(&values, &|name, value| define(&scope.to_string(), name, value))
                    })
                    .collect::<String>()
        }
        "typ" => {
            let subtasks: String = subtasks
                .map(|values| {
                    format!(
                        "  ({}),\n",
                        list(&values, &|name, value| format!("{name}: {value}, ")).trim_end()
                    )
                })
                .collect();
            format!(
                "// {note}\n#let title = {}\n{}#let subtasks = (\n{subtasks})\n",
                quoted(&package.title),
                list(&task, &|name, value| format!("#let {name} = {value}\n"))
            )
        }
        "h" | "hpp" => {
            let declare = |name: &str, value: &str| {
                format!(
                    "constexpr {} {name} = {value};\n",
                    if value.contains('.') {
                        "double"
                    } else if value.parse::<i64>().is_ok() {
                        "long long"
                    } else {
                        "unsigned long long"
                    }
                )
            };
            let subtasks: String = subtasks
                .enumerate()
                .map(|(index, values)| {
                    format!("namespace subtask{} {{\n{}}}\n", index + 1, list(&values, &declare))
                })
                .collect();
            format!(
                "// {note}\n#pragma once\nnamespace task {{\nconstexpr const char *title = {};\n{}{subtasks}}}\n",
                cpp_string(&package.title),
                list(&task, &declare)
            )
        }
        _ => return None,
    })
}
