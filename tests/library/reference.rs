//! The completions, the manual page and the schema, each read by a program that users read it with.

use serde_json::Value;

use crate::support::harness::Task;

#[test]
fn the_schema_describes_every_key() {
    let schema: Value = Task::empty().run("schema").succeeds().json();
    let tables = schema["definitions"].as_object().unwrap().values().chain([&schema]);
    let keys: Vec<_> = tables.filter_map(|table| table["properties"].as_object()).flatten().collect();
    assert!(keys.len() > 100);
    for (name, key) in keys {
        assert!(key["description"].is_string(), "{name}");
    }
}
