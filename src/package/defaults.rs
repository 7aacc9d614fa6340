//! Fills in what a task leaves to its round.

use toml::de::{DeTable, DeValue};

/// Each describes one program, so a task that names its own takes none of the round's keys for it.
const PROGRAMS: [&str; 4] = ["validator", "checker", "interactor", "scorer"];
const NAMING_KEYS: [&str; 2] = ["path", "builtin"];

/// Tables are joined key by key, with the round's keys first. A task's list stands in place of the round's.
pub fn join<'t>(own: &mut DeTable<'t>, mut defaults: DeTable<'t>) {
    for name in PROGRAMS {
        let table = own.get(name).and_then(|value| value.get_ref().as_table());
        if table.is_some_and(|table| NAMING_KEYS.iter().any(|key| table.contains_key(*key))) {
            defaults.remove(name);
        }
    }
    join_tables(own, defaults);
}

fn join_tables<'t>(own: &mut DeTable<'t>, mut joined: DeTable<'t>) {
    for (key, mut value) in std::mem::take(own) {
        let default = joined.get(key.get_ref().as_ref()).map(|default| default.get_ref().clone());
        if let (DeValue::Table(table), Some(DeValue::Table(default))) = (value.get_mut(), default) {
            join_tables(table, default);
        }
        joined.insert(key, value);
    }
    *own = joined;
}
