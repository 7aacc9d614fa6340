//! The user's debugger for compiled programs.

use std::ffi::OsString;
use std::path::Path;

use super::toolchain::find_on_path;
use crate::diagnostic::Diagnostic;
use crate::store::parent;

const CHOICE: &str = "OLYMPACK_DEBUGGER";

/// The program waits at the start of `main`.
pub fn native(words: &[OsString], source: &Path, input: &Path) -> Result<Vec<OsString>, Diagnostic> {
    let help = format!("install gdb or lldb, or set {CHOICE} to a command that takes the options of either");
    let chosen =
        std::env::var(CHOICE).ok().and_then(|command| shell_words::split(&command).ok()).unwrap_or_default();
    let names = chosen.first().map_or(vec!["gdb", "lldb"], |name| vec![name]);
    let Some(found) = names.iter().find_map(|name| find_on_path(name, Path::new("."))) else {
        return Err(Diagnostic::error(format!("there is no `{}` here", names.join("` or `"))).help(help));
    };
    let input = shell_words::quote(&input.to_string_lossy()).into_owned();
    let options = if found.to_string_lossy().contains("lldb") {
        let redirect = format!("settings set target.input-path {input}");
        ["-o", &redirect, "-o", "breakpoint set --name main", "-o", "run", "--"].map(OsString::from).to_vec()
    } else {
        let (folder, redirect) = (parent(source).to_string_lossy(), format!("set args < {input}"));
        ["-q", "-d", &folder, "-ex", &redirect, "-ex", "start"].map(OsString::from).to_vec()
    };
    let own = chosen.iter().skip(1).map(OsString::from);
    Ok([found.into()].into_iter().chain(own).chain(options).chain(words.iter().take(1).cloned()).collect())
}
