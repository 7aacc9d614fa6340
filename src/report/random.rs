//! What `random` drew.

use std::io::Read;
use std::path::Path;

use super::json;
use super::output::Terminal;
use crate::diagnostic::{IoContext, Result};
use crate::engine::drawing::Drawn;

/// As text it is the input's own bytes, so that it can be piped.
pub fn print(terminal: &Terminal, Drawn { command, mut input }: Drawn) -> Result<()> {
    if !terminal.as_json {
        return terminal.write_out(input);
    }
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes).on("read", Path::new("the draw"))?;
    terminal.print_json(&json::Draw {
        origin: command.to_string(),
        input: String::from_utf8_lossy(&bytes).into_owned(),
    })
}
