//! What `doctor` found.

use console::style;

use super::output::PlainReport;
use super::table::Table;
use super::wording::safe;
use crate::engine::doctor::{Diagnosis, Facility};

fn section(title: &str, facilities: &[Facility]) -> String {
    let mut table = Table::new([title, "", ""]);
    for Facility { name, works, detail } in facilities {
        let state = if *works { style("ok").green() } else { style("missing").red() };
        table.row([format!("  {:12}", safe(name)), state.to_string(), safe(detail)]);
    }
    table.text()
}

impl PlainReport for Diagnosis {
    fn describe(&self) -> String {
        let conclusion = if self.can_confine {
            "Programs can be confined here.\n"
        } else {
            "Programs cannot be fully confined here. The package's own programs still run; any other needs --partial-sandbox.\n"
        };
        [
            section("compilers", &self.compilers),
            section("clocks", &self.clocks),
            section("protections", &self.protections),
            conclusion.to_owned(),
        ]
        .join("\n")
    }
}
