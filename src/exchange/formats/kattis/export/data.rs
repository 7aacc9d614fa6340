//! The folders under `data/`: one for the samples, and one for each group.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::super::config;
use super::Dialect;
use crate::diagnostic::Result;
use crate::exchange::export::{BundleItem, Exporter, Wrapped, whole_points};
use crate::exchange::yaml::Amount;
use crate::ids::{GroupId, TestId};
use crate::package::Package;
use crate::score::Points;

/// Kattis prints in the statement every test that lies directly in `data/sample`, and TeX fails on a large one.
const LARGEST_PRINTED_SAMPLE: u64 = 4 << 10;

/// Kattis takes groups in the order of their names.
pub fn folder_of(package: &Package, group: GroupId) -> String {
    format!("secret/group{:01$}", group.number(), package.groups.len().to_string().len())
}

fn legacy_rules(on_reject: &str, grader_flags: &str, points: &Points) -> Value {
    json!({"on_reject": on_reject, "grader_flags": grader_flags, "range": format!("0 {}", points.as_float())})
}

/// With no group, those of the samples.
fn settings_of(package: &Package, dialect: Dialect, group: Option<GroupId>, judge_args: &[String]) -> Value {
    let scope = group.map_or(0, |group| package.groups[group].subtask.number()).to_string();
    let points = package.points_of(group);
    let mut settings = match (dialect, group) {
        (Dialect::Newest, None) => json!({}),
        (Dialect::Newest, Some(_)) => {
            let aggregation =
                if package.referees().next().is_some() && !points.is_zero() { "min" } else { "pass-fail" };
            json!({"max_score": Amount(whole_points(package, group)), "score_aggregation": aggregation})
        }
        (_, Some(_)) => legacy_rules("break", "min", &points),
        (Dialect::Legacy, None) => legacy_rules("continue", "first_error", &points),
        (Dialect::Domjudge, None) => legacy_rules("continue", "min", &points),
    };
    if dialect == Dialect::Newest {
        settings["input_validator_args"] = json!([scope]);
    } else {
        settings["accept_score"] = json!(Amount(points));
        settings["input_validator_flags"] = json!(scope);
    }
    match dialect {
        _ if judge_args.is_empty() => {}
        Dialect::Newest => settings["output_validator_args"] = json!(judge_args),
        _ => settings["output_validator_flags"] = json!(judge_args.join(" ")),
    }
    settings
}

/// A shared test is a link to its first copy, but DOMjudge follows none. `flags` are for the default validator.
pub fn add_tests(
    exporter: &mut Exporter,
    dialect: Dialect,
    wrapped: &Wrapped,
    flags: Option<&[String]>,
) -> Result<()> {
    let (package, most) = (exporter.package, exporter.package.max_points());
    let file = if dialect == Dialect::Newest { config::GROUP_FILE } else { config::LEGACY_GROUP_FILE };
    let of_secret = match dialect {
        Dialect::Legacy => legacy_rules("continue", "first_error accept_if_any_accepted", &most),
        Dialect::Domjudge => legacy_rules("continue", "sum", &most),
        Dialect::Newest => {
            let points = package.groups.keys().map(|group| whole_points(package, Some(group)).0);
            json!({"max_score": Amount(Points(points.sum()))})
        }
    };
    exporter.add_yaml(format!("data/secret/{file}"), &of_secret)?;
    if dialect != Dialect::Newest {
        exporter.add_yaml(format!("data/{file}"), &legacy_rules("continue", "ignore_sample", &most))?;
    }
    let test_width = package.tests.len().to_string().len();
    let mut first_copies: HashMap<TestId, String> = HashMap::new();
    for group in exporter.samples_and_groups() {
        let folder = group.map_or("sample".to_owned(), |group| folder_of(package, group));
        let tests = exporter.held_by(group);
        let judge_args = match flags {
            Some(flags) if dialect == Dialect::Newest => flags.to_vec(),
            _ => Vec::from_iter(package.referees().next().map(|_| wrapped.variants.flag(exporter, group))),
        };
        if !tests.is_empty() {
            let settings = settings_of(package, dialect, group, &judge_args);
            exporter.add_yaml(format!("data/{folder}/{file}"), &settings)?;
        }
        for test in tests {
            let name = format!("{:0test_width$}-{}", test.id.index(), exporter.short_name(test));
            let size = exporter.store.size_of(test.input).max(exporter.answer_size(test));
            let is_hidden = group.is_none() && dialect == Dialect::Legacy && size > LARGEST_PRINTED_SAMPLE;
            exporter.losses.add_if(
                is_hidden,
                "large samples are not printed in the statement: they are in data/sample/large",
            );
            let folder = if is_hidden { "sample/large" } else { &folder };
            let first = first_copies.entry(test.id).or_insert_with(|| folder.to_owned());
            let is_copy = first == folder || dialect == Dialect::Domjudge;
            let files = wrapped.variants.files(exporter, test, group);
            for (extension, copy) in ["in", "ans"].into_iter().zip(files) {
                let link = BundleItem::Link(format!("../../{first}/{name}.{extension}"));
                let item = if is_copy { copy } else { link };
                exporter.bundle.add(format!("data/{folder}/{name}.{extension}"), item);
            }
        }
    }
    Ok(())
}
