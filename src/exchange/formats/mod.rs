//! One folder for each format.

mod cms;
mod constants;
mod kattis;
mod own;
mod polygon;
mod public;
mod reader;
mod sinol;
mod tps;

use super::format::Format;

/// An import takes the first whose signs it finds.
pub const FORMATS: &[Format] = &[
    polygon::FORMAT,
    kattis::FORMAT,
    kattis::DOMJUDGE,
    cms::FORMAT,
    tps::FORMAT,
    sinol::FORMAT,
    own::FORMAT,
    public::FORMAT,
    constants::FORMAT,
    reader::FORMAT,
];
