//! The package's numbers, for a statement or a program to use in place of its own copies.

use crate::diagnostic::Result;
use crate::exchange::export::Exporter;
use crate::exchange::format::{Export, ExportLayout, Format};
use crate::ids::SubtaskId;
use crate::notation::{Constants, Number, cpp_string};
use crate::package::{Limits, Subtask};
use crate::score::Points;
use crate::statement::latex;

pub const FORMAT: Format = Format {
    name: "constants",
    export: Some(Export {
        about: "The constants, limits and points, for a statement or a program; PATH ends in .tex, .typ or .h",
        write,
        describe_round: None,
        shape: ExportLayout::SingleFiles,
        versions: &[],
    }),
    import: None,
};

const NOTE: &str = "Written by `olympack export constants`; change package.toml, not this file.";

/// Names with their values.
type Values = Vec<(String, String)>;

fn write(exporter: &mut Exporter) -> Result<()> {
    let package = exporter.package;
    crate::exchange::export::note_assumed_values(package, &mut exporter.losses);
    let task = values(package.limits.base, package.max_points(), &package.constants);
    let of_subtask = |(id, subtask): (SubtaskId, &Subtask)| {
        let limits = package.groups[subtask.first_group()].limits.base;
        values(limits, package.subtask_points(id), &subtask.constants)
    };
    let subtasks: Vec<Values> = package.subtasks.iter_enumerated().map(of_subtask).collect();
    exporter.bundle.text("constants.tex", tex(&package.title, &task, &subtasks));
    exporter.bundle.text("constants.typ", typst(&package.title, &task, &subtasks));
    exporter.bundle.text("constants.h", header(&package.title, &task, &subtasks));
    Ok(())
}

fn values(limits: Limits, points: Points, constants: &Constants) -> Values {
    let seconds = Number { digits: limits.time.as_millis() as i128, scale: 3 };
    let own = [
        ("time_ms", limits.time.as_millis().to_string()),
        ("time_s", seconds.to_string()),
        ("memory_mib", (limits.memory >> 20).to_string()),
        ("points", points.to_string()),
    ];
    let own = own
        .into_iter()
        .filter(|(name, _)| !constants.contains_key(*name))
        .map(|(name, value)| (name.to_owned(), value));
    own.chain(constants.iter().map(|(name, value)| (name.clone(), value.to_string()))).collect()
}

fn tex(title: &str, task: &Values, subtasks: &[Values]) -> String {
    let define = |scope: usize, name: &str, value: &str| {
        format!("\\expandafter\\def\\csname olympack:{scope}:\\detokenize{{{name}}}\\endcsname{{{value}}}\n")
    };
    let look_up = "\\ifcsname olympack:#1:\\detokenize{#2}\\endcsname\\csname olympack:#1:\\detokenize{#2}\\endcsname\\else\\errmessage{package.toml has no \\detokenize{#2}}\\fi";
    let mut text = format!(
        "% {NOTE}\n\\def\\SubtaskValue#1#2{{{look_up}}}\n\\def\\TaskValue#1{{\\SubtaskValue{{0}}{{#1}}}}\n"
    );
    text += &define(0, "title", &latex::escaped(title));
    for (scope, values) in [task].into_iter().chain(subtasks).enumerate() {
        text.extend(values.iter().map(|(name, value)| define(scope, name, value)));
    }
    text
}

fn typst(title: &str, task: &Values, subtasks: &[Values]) -> String {
    // Typst's escapes are Rust's.
    let mut text = format!("// {NOTE}\n#let title = {title:?}\n");
    text.extend(task.iter().map(|(name, value)| format!("#let {name} = {value}\n")));
    text += "#let subtasks = (\n";
    for values in subtasks {
        let fields: Vec<String> = values.iter().map(|(name, value)| format!("{name}: {value},")).collect();
        text += &format!("  ({}),\n", fields.join(" "));
    }
    text + ")\n"
}

fn header(title: &str, task: &Values, subtasks: &[Values]) -> String {
    let declare = |(name, value): &(String, String)| {
        let kind = match value.parse::<i64>() {
            Ok(_) => "long long",
            Err(_) if value.contains('.') => "double",
            Err(_) => "unsigned long long",
        };
        format!("constexpr {kind} {name} = {value};\n")
    };
    let mut text = format!(
        "// {NOTE}\n#pragma once\nnamespace task {{\nconstexpr const char *title = {};\n",
        cpp_string(title)
    );
    text.extend(task.iter().map(declare));
    for (number, values) in (1..).zip(subtasks) {
        text +=
            &format!("namespace subtask{number} {{\n{}}}\n", values.iter().map(declare).collect::<String>());
    }
    text + "}\n"
}
