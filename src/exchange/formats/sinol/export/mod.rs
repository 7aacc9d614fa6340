//! Writes a sinol package.

mod programs;
mod solutions;
mod tests;

use super::config::{self, Config, LimitSettings, Settings, TaskSettings};
use crate::diagnostic::Result;
use crate::exchange::export::{
    ArgumentChannel, BundleItem, Exporter, Feature, Host, blank_pdf, judge_program, read_text, whole_points,
};
use crate::exchange::yaml::{Amount, List, Map, Word, YamlText};
use crate::package::{Comparison, Limits, MemoryMeasure, Package, Rounding};
use crate::protocol::Protocol;

const STOCK_MEMORY: u64 = 256 << 20;

const HOST: Host = Host {
    name: "sinol",
    holds: &[
        Feature::SeveralCopies,
        Feature::SeveralRuns,
        Feature::GroupLimits,
        Feature::LanguageLimits,
        Feature::InstructionClock,
        Feature::AddressSpace,
        Feature::FallingScore,
        Feature::Rounding,
        Feature::CompilerSettings,
    ],
    protocol: Protocol::Sinol,
    channel: ArgumentChannel::Inputs,
    score_file: None,
    compares_like: |how| how == Comparison::Oi,
};

pub fn write(exporter: &mut Exporter) -> Result<()> {
    // A test's group follows the id in its name.
    exporter.id = exporter.id.trim_end_matches(|last: char| last.is_ascii_digit()).to_owned();
    // SIO2 would take the model for a tool of a task with a shorter id.
    if ["chk", "soc", "ingen", "inwer"].iter().any(|role| exporter.id.ends_with(role)) {
        exporter.id.push('x');
    }
    let (package, id) = (exporter.package, exporter.id.clone());
    exporter.losses.add_if(
        id != package.id,
        format!("the task's id is `{id}` there, since SIO2 reads more than that from a file's name"),
    );
    for folder in ["in", "out", "prog", "doc"] {
        exporter.bundle.add(folder, BundleItem::Folder);
    }
    let wrapped = judge_program(exporter, &HOST)?;
    note_losses(exporter, wrapped.processes.is_some());
    let layout = tests::add_all(exporter, &wrapped);
    let mut rest = Settings {
        override_limits: overrides(exporter),
        scores: Map::of(
            package.groups.keys().map(|group| (group.number(), Amount(whole_points(package, Some(group))))),
        ),
        subtask_dependencies: layout.dependencies(),
        num_processes: wrapped.processes.map(|count| Amount::whole(count.into())),
        sinol_static_tests: Some(List(vec![format!("{id}*.in")])),
        ..Settings::default()
    };
    let graders = programs::add_all(exporter, wrapped, &mut rest)?;
    rest.sinol_expected_scores = solutions::add_all(exporter, &graders, &layout)?;
    add_statements(exporter)?;
    exporter.add_public_files("attachments/")?;
    exporter.bundle.text("makefile.in", programs::makefile(&id, &rest));
    let mut limits = limits(package, None);
    let has_test_limits = layout.add_test_limits(package, &mut limits);
    let task = TaskSettings {
        title: Some(YamlText(package.title.clone())),
        sinol_task_id: Some(Word(id)),
        sinol_contest_type: Some(Word::of(if package.scoring.time.is_some() { "oi" } else { "default" })),
        no_outgen: Some(Word::of(true)),
        sinol_undocumented_test_limits: has_test_limits.then(|| Word::of(true)),
        ..TaskSettings::default()
    };
    exporter.add_yaml(config::FILE, &Config { task, limits, rest })
}

fn note_losses(exporter: &mut Exporter, is_interactive: bool) {
    let (package, most_memory) = (exporter.package, exporter.largest_limits().memory);
    let losses = &mut exporter.losses;
    HOST.note_losses(package, losses);
    losses.changes_points_if(
        "crash-after-verdict",
        is_interactive,
        "on SIO2 the interactor's verdict stands even if the solution then crashes or runs on; here that earns nothing",
    );
    losses.changes_points_if(
        "rounding",
        package.referees().next().is_some() && package.scoring.round != Some(Rounding::Up),
        "SIO2 rounds partial points up; set `[scoring] round = \"up\"` to get its points here",
    );
    for group in package.groups.keys() {
        let points = package.group_points(group);
        let loss = format!(
            "group {} is worth {points}, and SIO2 takes whole points only: it is rounded",
            group.number()
        );
        losses.changes_points_if("whole-points", points.as_integer().is_none(), loss);
    }
    losses.add_if(
        package.memory_measure == MemoryMeasure::Resident,
        "SIO2 counts the address space and instructions; `memory_measure` and `clock` in [limits] do the same here",
    );
    losses.changes_points_if(
        "shared-folder",
        package.runs > 1,
        "the runs are copies of the solution there, which only SIO2's sandbox keeps from sharing a file",
    );
    losses.add_if(most_memory > STOCK_MEMORY, "a stock SIO2 refuses more than 256 MiB of memory");
}

fn limits(package: &Package, language: Option<&str>) -> LimitSettings {
    let of_unit = |unit: fn(Limits) -> u64| {
        let overall = unit(package.limits_of(None, language));
        let each: Vec<u64> =
            package.groups.iter().map(|group| unit(group.limits.for_language(language))).collect();
        if each.iter().all(|&value| value == overall) {
            return (Some(Amount::whole(overall)), None);
        }
        let by_group = Map::of([overall].into_iter().chain(each).map(Amount::whole).enumerate());
        // Under an override, SIO2 ignores the groups' limits if there is an overall one.
        (language.is_none().then(|| Amount::whole(overall)), by_group)
    };
    let (time_limit, time_limits) = of_unit(|limits| limits.time.as_millis() as u64);
    let (memory_limit, memory_limits) = of_unit(|limits| limits.memory >> 10);
    LimitSettings { time_limit, time_limits, memory_limit, memory_limits }
}

fn overrides(exporter: &Exporter) -> Option<Map<LimitSettings>> {
    let package = exporter.package;
    let has_own = |name: &str| {
        package.groups.iter().any(|group| group.limits.languages.iter().any(|(own, _)| own == name))
    };
    let languages = exporter.languages.all().iter().filter(|language| has_own(&language.name));
    Map::of(languages.map(|language| (&language.extensions[0], limits(package, Some(&language.name)))))
}

/// SIO2 shows `IDzad.pdf`, or `IDzad-LANGUAGE.pdf` to those who read that language, and compiles whole LaTeX documents.
fn add_statements(exporter: &mut Exporter) -> Result<()> {
    let Exporter { id, statements, bundle, losses, .. } = exporter;
    for (index, statement) in statements.iter().enumerate() {
        let Some((item, extension)) = statement.best() else { continue };
        let name =
            format!("{id}zad{}.{extension}", if index == 0 { String::new() } else { statement.suffix() });
        let is_shown = match &item {
            BundleItem::Copy(path) if extension == "tex" => read_text(path)?.contains("\\documentclass"),
            _ => extension == "pdf",
        };
        losses.add_if(
            !is_shown,
            format!("SIO2 shows only a PDF or a whole LaTeX document; doc/source/{name} must be converted"),
        );
        bundle.add(format!("doc/{}{name}", if is_shown { "" } else { "source/" }), item);
    }
    let primary = format!("doc/{id}zad.pdf");
    if !bundle.has(&primary) && !bundle.has(&format!("doc/{id}zad.tex")) {
        losses.add(format!("sinol-make wants a statement, so {primary} is a blank page"));
        bundle.text(primary, blank_pdf());
    }
    Ok(())
}
