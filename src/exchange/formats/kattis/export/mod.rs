//! Writes a Kattis problem, in one of three dialects.

mod data;
mod statements;
mod submissions;

use serde_json::{Value, json};

use super::config;
use crate::diagnostic::Result;
use crate::exchange::export::{
    ArgumentChannel, ExportedSource, Exporter, Feature, Host, judge_program, validators,
};
use crate::exchange::yaml::{Amount, YamlText};
use crate::package::{Checker, Comparison, Package};
use crate::protocol::Protocol;
use crate::store::Hash;

#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    Legacy,
    Newest,
    /// The legacy layout, with keys of both versions. It scores so differently that no package suits Kattis too.
    Domjudge,
}

/// Its default validator has no line structure, and accepts what ours would only by chance.
fn default_flags(how: Comparison) -> Option<Vec<String>> {
    let Comparison::Tokens { ignores_case, tolerance } = how else { return None };
    let mut flags = Vec::from_iter((!ignores_case).then(|| "case_sensitive".to_owned()));
    for own in tolerance.iter() {
        flags.extend(["float_absolute_tolerance".to_owned(), format!("{:e}", own.absolute)]);
        flags.extend(["float_relative_tolerance".to_owned(), format!("{:e}", own.relative)]);
    }
    Some(flags)
}

impl Dialect {
    fn host(self) -> Host {
        let (name, holds, channel, score_file): (_, &[Feature], _, _) = match self {
            Dialect::Legacy => {
                ("legacy Kattis", &[Feature::Forks], ArgumentChannel::Flags, "POINTS_IF_ACCEPTED")
            }
            Dialect::Newest => (
                "Kattis",
                &[Feature::Forks, Feature::SeveralRuns],
                ArgumentChannel::Flags,
                "SHARE_IF_ACCEPTED",
            ),
            // It takes a group's least over only those runs that wrote a score.
            Dialect::Domjudge => {
                ("DOMjudge", &[Feature::SeveralRuns], ArgumentChannel::FlagsOrInputs, "POINTS_ALWAYS")
            }
        };
        Host {
            name,
            holds,
            channel,
            protocol: Protocol::Kattis,
            score_file: Some(score_file),
            compares_like: |how| default_flags(how).is_some(),
        }
    }
}

pub fn write_for_kattis(exporter: &mut Exporter) -> Result<()> {
    let is_newest = exporter.version == Some(config::NEWEST_VERSION);
    write(exporter, if is_newest { Dialect::Newest } else { Dialect::Legacy })
}

pub fn write_for_domjudge(exporter: &mut Exporter) -> Result<()> {
    write(exporter, Dialect::Domjudge)
}

fn note_losses(exporter: &mut Exporter, dialect: Dialect) {
    let (package, losses) = (exporter.package, &mut exporter.losses);
    dialect.host().note_losses(package, losses);
    let newer = format!("`--format-version {}`", config::NEWEST_VERSION);
    match dialect {
        Dialect::Legacy => {
            losses.may_change_points(format!("the time limit: this version has none, and Kattis takes twice the slowest accepted run; {newer} states it"));
            losses.add_if(package.runs > 1, format!("{newer} holds several runs"));
            losses.add_if(
                package.referees().next().is_some(),
                "DOMjudge would misread this package's interactor or points; give it `export domjudge`",
            );
        }
        Dialect::Newest => {
            for group in package.groups.keys().filter(|&group| package.group_points(group).as_integer().is_none()) {
                losses.changes_points("whole-points", format!("group {}: this version takes whole points only, so they are rounded", group.number()));
            }
        }
        Dialect::Domjudge => losses.may_change_points_if(
            package.groups.len() > 1 || package.referees().next().is_some(),
            "DOMjudge 9.0 and older count no points and read no groups: a solution that any test rejects earns nothing, and any other all",
        ),
    }
}

fn write(exporter: &mut Exporter, dialect: Dialect) -> Result<()> {
    let host = dialect.host();
    note_losses(exporter, dialect);
    let wrapped = judge_program(exporter, &host)?;
    let flags = match &exporter.package.checker {
        Checker::Builtin(how) if wrapped.source.is_none() => default_flags(*how),
        _ => None,
    };
    let problem = problem(exporter, dialect, wrapped.source.is_some(), flags.as_deref());
    exporter.add_yaml(config::FILE, &problem)?;
    if dialect != Dialect::Newest {
        exporter.bundle.text(".timelimit", format!("{}\n", exporter.largest_limits().time.as_secs_f64()));
    }
    data::add_tests(exporter, dialect, &wrapped, flags.as_deref())?;
    if let Some(ExportedSource { text, extension }) = wrapped.source {
        let folder = if dialect == Dialect::Newest { "output_validator" } else { "output_validators/judge" };
        exporter.bundle.text(format!("{folder}/judge.{extension}"), text);
    }
    let validators = validators(exporter, &host)?;
    exporter.losses.add_if(
        validators.is_empty() && dialect != Dialect::Domjudge,
        "there is no input validator, which Kattis asks for",
    );
    for (name, ExportedSource { text, extension }) in validators {
        exporter.bundle.text(format!("input_validators/{name}/{name}.{extension}"), text);
    }
    submissions::add_all(exporter, dialect)?;
    exporter.add_public_files("attachments/")?;
    statements::add_all(exporter, dialect)
}

/// Kattis knows a problem by it, so it is the same in every release.
fn uuid(package: &Package) -> String {
    let hash = Hash::lasting("uuid", &(&package.id, &package.title)).to_string();
    format!("{}-{}-4{}-8{}-{}", &hash[..8], &hash[8..12], &hash[13..16], &hash[17..20], &hash[20..32])
}

/// The dialects differ in their keys and in the types of those, so each is written out.
fn problem(exporter: &Exporter, dialect: Dialect, has_program: bool, flags: Option<&[String]>) -> Value {
    let (package, limits) = (exporter.package, exporter.largest_limits());
    let (is_interactive, has_passes) =
        (package.interactor.is_some(), package.runs > 1 && dialect != Dialect::Legacy);
    let kinds = [("scoring", true), ("interactive", is_interactive), ("multi-pass", has_passes)];
    let kinds: Vec<&str> = kinds.into_iter().filter(|(_, is_so)| *is_so).map(|(kind, _)| kind).collect();
    let validation = match dialect {
        _ if !has_program => "default",
        Dialect::Legacy if is_interactive => "custom interactive score",
        Dialect::Legacy if package.checker_program().is_some() => "custom score",
        _ if is_interactive => "custom interactive",
        _ if has_passes => "custom multi-pass",
        _ => "custom",
    };
    let mut problem = match dialect {
        Dialect::Legacy => {
            json!({"type": "scoring", "validation": validation, "grading": {"show_test_data_groups": true}})
        }
        Dialect::Newest => json!({"problem_format_version": config::NEWEST_VERSION, "type": kinds}),
        Dialect::Domjudge => json!({"type": kinds.join(" "), "validation": validation}),
    };
    let titles = exporter
        .statements
        .iter()
        .map(|own| (own.language.clone().unwrap_or("en".to_owned()), json!(YamlText::of(&own.title))));
    let is_by_language = dialect == Dialect::Newest && !exporter.statements.is_empty();
    problem["name"] = if is_by_language { titles.collect() } else { json!(package.title) };
    problem["uuid"] = json!(uuid(package));
    if let Some(flags) = flags.filter(|_| dialect != Dialect::Newest) {
        problem["validator_flags"] = json!(flags.join(" "));
    }
    problem["limits"] = json!({"memory": limits.memory.div_ceil(1 << 20), "output": limits.output.div_ceil(1 << 20), "code": 1024});
    let own = &mut problem["limits"];
    match dialect {
        Dialect::Legacy => own["time_multiplier"] = json!(2),
        _ => own["time_limit"] = json!(Amount::seconds(limits.time)),
    }
    if dialect == Dialect::Newest && limits.time.subsec_millis() > 0 {
        own["time_resolution"] = own["time_limit"].clone();
    }
    if has_passes {
        own["validation_passes"] = json!(package.runs);
    }
    problem
}
