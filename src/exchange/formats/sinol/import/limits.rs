//! Limits as SIO2 takes them: a test's beats its group's, which beats the task's, and a language's beats all.

use std::collections::BTreeSet;

use super::super::config::{Config, LimitSettings};
use crate::exchange::import::manifest::{Bounds, LimitsTable};
use crate::exchange::import::{Draft, language_called};
use crate::exchange::yaml::{Amount, Map};

/// The judge's own defaults.
const TIME_MS: f64 = 10_000.0;
const MEMORY_KIB: f64 = 66_000.0;
const KIB: f64 = 1024.0;

/// `of_statement` is the memory in the statement's `\RAM`.
pub fn of_task(draft: &mut Draft, config: &Config, of_statement: Option<u32>) {
    let of_statement =
        of_statement.map(|megabytes| (f64::from(megabytes) + f64::from(megabytes.div_ceil(32))) * 1000.0);
    let memory = Amount::value(&config.limits.memory_limit).or(of_statement);
    draft.limits(
        (Amount::value(&config.limits.time_limit), TIME_MS),
        (memory.map(|kib| kib * KIB), MEMORY_KIB * KIB),
    );
    draft.manifest.limits.language = of_languages(config, overall).language;
    for (extension, own) in Map::entries(&config.rest.override_limits) {
        draft.losses.add_if(
            !named_tests(own).is_empty(),
            format!("`override_limits` for single tests in .{extension}: SIO2 ignores them too"),
        );
        draft.losses.add_if(
            language_called(extension).is_none(),
            format!("`override_limits` for .{extension}: that language is not built in"),
        );
    }
}

fn bounds(time: Option<&Amount>, memory: Option<&Amount>) -> Bounds {
    Bounds::new(time.map(|time| time.0.as_float()), memory.map(|kib| kib.0.as_float() * KIB))
}

fn overall(settings: &LimitSettings) -> Bounds {
    bounds(settings.time_limit.as_ref(), settings.memory_limit.as_ref())
}

fn of_languages(config: &Config, bounds: impl Fn(&LimitSettings) -> Bounds) -> LimitsTable {
    let overrides = Map::entries(&config.rest.override_limits)
        .filter_map(|(extension, own)| Some((language_called(extension)?.name.clone(), bounds(own))));
    LimitsTable {
        language: overrides.filter(|(_, bounds)| *bounds != Bounds::default()).collect(),
        ..LimitsTable::default()
    }
}

pub fn of_group(config: &Config, group: u32) -> Option<LimitsTable> {
    // Under an override, an overall limit hides those of the groups.
    let languages = of_languages(config, |own| {
        let time = Map::get(&own.time_limits, group).filter(|_| own.time_limit.is_none());
        bounds(time, Map::get(&own.memory_limits, group).filter(|_| own.memory_limit.is_none()))
    });
    let table =
        LimitsTable { bounds: by_names(config, &[&group.to_string()]).unwrap_or_default(), ..languages };
    (table != LimitsTable::default()).then_some(table)
}

/// From the first of these tests or groups that has each limit.
pub fn by_names(config: &Config, names: &[&str]) -> Option<Bounds> {
    let first = |table| names.iter().find_map(|name| Map::get(table, name));
    Some(bounds(first(&config.limits.time_limits), first(&config.limits.memory_limits)))
        .filter(|own| *own != Bounds::default())
}

/// The single tests that have limits.
pub fn named_tests(limits: &LimitSettings) -> BTreeSet<&str> {
    let names = Map::entries(&limits.time_limits).chain(Map::entries(&limits.memory_limits));
    names.map(|(name, _)| name).filter(|name| name.parse::<u32>().is_err()).collect()
}
