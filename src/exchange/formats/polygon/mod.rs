//! Polygon, from Codeforces. Its packages are only read.

mod import;

use crate::exchange::format::{Format, Import};

pub const FORMAT: Format = Format {
    name: "Polygon",
    export: None,
    import: Some(Import { signs: &["problem.xml"], read: import::read }),
};
