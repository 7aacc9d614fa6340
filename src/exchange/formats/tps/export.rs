//! Writes a TPS task. Every test is a manual one.

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::config;
use crate::diagnostic::Result;
use crate::exchange::export::{
    ArgumentChannel, BundleItem, ExportedSource, Exporter, Feature, Host, Wrapped, free_name, judge_program,
    plain_stem, solutions, validators, whole_points, with_headers,
};
use crate::exchange::yaml::Amount;
use crate::ids::GroupId;
use crate::package::{Expect, Package, Solution};
use crate::protocol::Protocol;
use crate::score::{Points, Verdict};
use crate::store::{extension, stem};

const HOST: Host = Host {
    name: "TPS",
    holds: &[Feature::OutputOnly, Feature::SeveralCopies, Feature::SeveralRuns, Feature::PipeArguments],
    protocol: Protocol::Cms,
    channel: ArgumentChannel::Inputs,
    score_file: None,
    // Its `diff -b` is none of ours.
    compares_like: |_| false,
};

const MAKEFILE: &str = "all: $(patsubst %.cpp,%.exe,$(wildcard *.cpp))\n\n%.exe: %.cpp\n\tg++ -std=c++20 -O2 -static -w $< -o $@\n\n\
    clean:\n\trm -f *.exe\n\ncompile_outputs_list:\n";

/// TPS gives a solution its pipes as arguments, and then its number.
const STUB: &str = "#include <fcntl.h>\n#include <unistd.h>\n\n\
    __attribute__((constructor(101))) static void use_pipes(int argc, char **argv) {\n    if (argc < 3) return;\n    \
    dup2(open(argv[1], O_RDONLY), 0);\n    dup2(open(argv[2], O_WRONLY), 1);\n    if (argc > 3) argv[1] = argv[3];\n}\n";

fn add_json(exporter: &mut Exporter, name: &str, value: &impl Serialize) {
    exporter.bundle.text(name, serde_json::to_string_pretty(value).unwrap_or_default() + "\n");
}

fn name_of(group: Option<GroupId>) -> String {
    group.map_or(config::SAMPLES.to_owned(), |group| format!("group{}", group.number()))
}

pub fn write(exporter: &mut Exporter) -> Result<()> {
    let (package, limits) = (exporter.package, exporter.largest_limits());
    HOST.note_losses(package, &mut exporter.losses);
    exporter.losses.add("scripts/ is TPS's own: copy it here from your TPS");
    exporter.losses.changes_points_if(
        "given-answers",
        package.tests.iter().any(|test| test.group.is_some() && test.answer.is_some()),
        "given answers: `tps gen` has the model solution write them all",
    );
    let wrapped = judge_program(exporter, &HOST)?;
    add_tests(exporter, &wrapped)?;
    let is_managed = wrapped.processes.is_some();
    exporter.losses.changes_points_if(
        "summed-times",
        wrapped.processes > Some(1),
        "TPS and CMS add up the times of a solution's processes",
    );
    if let Some(ExportedSource { text, extension }) = wrapped.source {
        let (folder, name) = if is_managed { ("grader", "manager") } else { ("checker", "checker") };
        exporter.bundle.text(format!("{folder}/{name}.{extension}"), text);
        exporter.bundle.text(format!("{folder}/Makefile"), MAKEFILE);
    }
    let name = add_grader(exporter, is_managed)?;
    let (mebibytes, has_grader) = (limits.memory.div_ceil(1 << 20), name.is_some());
    exporter.losses.add_if(
        !mebibytes.is_power_of_two()
            || limits.time.as_millis() < 500
            || package.max_points() != Points::whole(100),
        "`tps verify` wants 100 points, at least 0.5 s, and a memory limit that is a power of two",
    );
    let kind = if is_managed {
        "Communication"
    } else if package.is_output_only {
        "OutputOnly"
    } else {
        "Batch"
    };
    let name = name.unwrap_or(exporter.id.clone());
    let mut problem = json!({
        "name": name, "code": name, "title": package.title, "type": kind,
        "time_limit": limits.time.as_secs_f64(), "memory_limit": mebibytes,
        "has_grader": has_grader, "has_checker": !is_managed, "java_enabled": !has_grader, "python_enabled": !has_grader,
    });
    if let Some(count) = wrapped.processes {
        problem["num_processes"] = json!(count);
    }
    add_json(exporter, config::PROBLEM_FILE, &problem);
    add_solutions(exporter, has_grader)?;
    add_texts(exporter)
}

fn add_tests(exporter: &mut Exporter, wrapped: &Wrapped) -> Result<()> {
    let package = exporter.package;
    let validators =
        if wrapped.variants.changes_inputs() { Vec::new() } else { validators(exporter, &HOST)? };
    exporter.losses.add_if(
        wrapped.variants.changes_inputs() && package.validates(),
        "there is no validator: an input there holds the interactor's arguments and answer too",
    );
    let (mut data, mut subtasks) = (String::new(), Map::new());
    let has_samples = !package.is_output_only || !exporter.held_by(None).is_empty();
    for group in exporter.samples_and_groups().filter(|group| has_samples || group.is_some()) {
        data += &format!("@subtask {}\n", name_of(group));
        for test in exporter.held_by(group) {
            let suffix = match wrapped.variants.of_test(test, group) {
                variant @ 1.. if wrapped.variants.changes_inputs() => format!("-{variant}"),
                _ => String::new(),
            };
            let name = format!("{}{suffix}.in", exporter.short_name(test));
            let [input, _] = wrapped.variants.files(exporter, test, group);
            data += &format!("manual {name}\n");
            if !exporter.bundle.has(&format!("gen/manual/{name}")) {
                exporter.bundle.add(format!("gen/manual/{name}"), input);
            }
        }
        let scope = group.map_or(0, |group| package.groups[group].subtask.number());
        exporter.losses.changes_points_if(
            "whole-points",
            package.points_of(group).as_integer().is_none(),
            "TPS takes whole points only, so those of a group are rounded",
        );
        let commands: Vec<String> =
            validators.iter().map(|(name, _)| format!("{name}.cpp {scope}")).collect();
        let index = group.map_or(0, GroupId::number);
        subtasks.insert(
            name_of(group),
            json!({"index": index, "score": Amount(whole_points(package, group)), "validators": commands}),
        );
    }
    for (name, source) in validators {
        exporter.bundle.text(format!("validator/{name}.cpp"), source.text);
    }
    exporter.bundle.text(config::DATA_FILE, data);
    exporter.bundle.text("gen/Makefile", MAKEFILE);
    exporter.bundle.text("validator/Makefile", MAKEFILE);
    add_json(exporter, config::SUBTASKS_FILE, &json!({"global_validators": [], "subtasks": subtasks}));
    Ok(())
}

/// Returns the task's name if it has a grader: TPS gives solutions one header, which is named after the task.
fn add_grader(exporter: &mut Exporter, is_managed: bool) -> Result<Option<String>> {
    let package = exporter.package;
    let needs_stub =
        is_managed && !package.interactor.as_ref().is_some_and(|interactor| interactor.has_pipe_args);
    let files = package.graders.get("cpp").map_or(&[][..], |grader| &grader.files);
    if files.is_empty() && !needs_stub {
        return Ok(None);
    }
    exporter.losses.add("TPS gets a grader only for C++, so it takes no solution in another language");
    let (headers, sources): (Vec<_>, Vec<_>) =
        files.iter().partition(|file| extension(file).starts_with('h'));
    exporter.losses.changes_points_if(
        "grader-headers",
        headers.len() > 1 || headers.iter().any(|header| extension(header) != "h"),
        "TPS gives solutions a single .h header; one that includes another does not compile",
    );
    let name = headers.first().map_or(exporter.id.clone(), |header| stem(header).to_owned());
    let header = headers.first().map(|header| package.require(header)).transpose()?;
    exporter.bundle.add(
        format!("grader/cpp/{name}.h"),
        header.map_or(BundleItem::Text(String::new()), BundleItem::Copy),
    );
    let text =
        sources.into_iter().map(|source| with_headers(exporter, source)).collect::<Result<String>>()?;
    exporter.bundle.text("grader/cpp/grader.cpp", if needs_stub { STUB } else { "" }.to_owned() + &text);
    Ok(Some(name))
}

fn verdicts(package: &Package, solution: &Solution) -> Value {
    let failure = match solution.fails_with.as_deref() {
        Some([Verdict::Wa]) => "incorrect",
        Some([Verdict::Tle]) => "time_limit",
        Some([Verdict::Mle]) => "memory_limit",
        Some([Verdict::Re]) => "runtime_error",
        Some([Verdict::Partial]) => "partially_correct",
        _ => "failed",
    };
    let passed = package
        .groups
        .iter_enumerated()
        .filter(|(_, group)| solution.expected[group.subtask] == Expect::Pass);
    json!({"verdict": failure, "except": passed.map(|(id, _)| (name_of(Some(id)), json!("correct"))).collect::<Value>()})
}

fn add_solutions(exporter: &mut Exporter, has_grader: bool) -> Result<()> {
    let (package, mut stated, mut has_model) = (exporter.package, Map::new(), false);
    for (solution, ExportedSource { text, extension }) in
        solutions(exporter, |language| !has_grader || language == "cpp")?
    {
        if extension != "cpp" && (has_grader || !["py", "java"].contains(&extension.as_str())) {
            exporter
                .losses
                .add(format!("{} is left out: TPS cannot compile it for this task", solution.path.value));
            continue;
        }
        let name = free_name(&plain_stem(&solution.path), &extension, |name| !stated.contains_key(name));
        let is_correct = solution.is_correct(&package.max_points());
        let entry = match is_correct {
            true => json!({"verdict": if has_model { "correct" } else { "model_solution" }}),
            false => verdicts(package, solution),
        };
        has_model |= is_correct;
        exporter.bundle.text(format!("solution/{name}"), text);
        stated.insert(name, entry);
    }
    exporter.losses.changes_points_if(
        "no-answers",
        !has_model,
        "TPS has no answers until it gets a model solution in a language that it compiles",
    );
    add_json(exporter, config::SOLUTIONS_FILE, &stated);
    Ok(())
}

fn add_texts(exporter: &mut Exporter) -> Result<()> {
    for (index, statement) in exporter.statements.iter().enumerate() {
        let suffix = if index == 0 { String::new() } else { statement.suffix() };
        if let Some((item, extension)) = statement.best() {
            exporter.bundle.add(format!("statement/index{suffix}.{extension}"), item);
        }
    }
    exporter.add_public_tests("public/examples/");
    exporter.add_public_files("public/")?;
    let list: String =
        exporter.bundle.files_under("public/").map(|name| format!("public {name}\n")).collect();
    exporter.bundle.text("public/files", list);
    Ok(())
}
