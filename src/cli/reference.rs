//! `completions`, `man` and `schema`: all made from the definitions that the tool itself runs on.

use std::io;

use clap::CommandFactory;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::args::{Cli, EXAMPLES, EXIT_STATUS};
use crate::package::{ANSWERS, INPUTS, MANIFEST, raw};
use crate::program::NO_PRECOMPILED_HEADER;
use crate::report::json::SCHEMAS;
use crate::store::CACHE;

const FILES: [(&str, &str); 6] = [
    (
        crate::package::ROUND_MANIFEST,
        "A round's tasks and their defaults. `olympack schema round` describes each key.",
    ),
    (MANIFEST, "The task, its tests and its programs. `olympack schema` describes each key."),
    (INPUTS, "The built inputs."),
    (ANSWERS, "Their answers."),
    ("tests-data/SHA256SUMS", "The hashes of both. Commit this file."),
    (CACHE, "The package's cache. Deleting it loses only time."),
];
const VARIABLES: [(&str, &str); 4] = [
    ("NO_COLOR", "Turns colours off."),
    (NO_PRECOMPILED_HEADER, "Keeps olympack from making or using a precompiled bits/stdc++.h."),
    ("XDG_CACHE_HOME", "Where that header is kept; ~/.cache by default."),
    ("TMPDIR", "Where each run gets its own folder."),
];

pub fn completions(shell: clap_complete::Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "olympack", &mut script);
    script
}

/// One page, with a part for each command.
pub fn manual_page() -> io::Result<String> {
    let whole = Man::new(Cli::command()).source(concat!("olympack ", env!("CARGO_PKG_VERSION")));
    let mut page = rendered(&whole, Man::render_title)? + &rendered(&whole, Man::render_name_section)?;
    page += &heading("SH", "SYNOPSIS");
    page += &verbatim(&format!("{}\n\n{EXAMPLES}", usage(Cli::command())));
    page += &heading("SH", "OPTIONS");
    page += &options(Cli::command())?;
    page += &heading("SH", "COMMANDS");
    for command in Cli::command().get_subcommands() {
        let command =
            command.clone().bin_name(format!("olympack {}", command.get_name())).disable_help_flag(true);
        page += &heading("SS", &usage(command.clone()));
        page += &Roff::new().text([roman(format!("{}.", command.get_about().unwrap_or_default()))]).to_roff();
        page += &options(command.clone())?;
        page += &verbatim(&command.get_after_help().unwrap_or_default().to_string());
    }
    page += &heading("SH", "EXIT STATUS");
    page += &Roff::new().text([roman(EXIT_STATUS)]).to_roff();
    for (title, entries) in [("FILES", &FILES[..]), ("ENVIRONMENT", &VARIABLES[..])] {
        page += &heading("SH", title);
        for (name, meaning) in entries {
            page += &Roff::new().control("TP", []).text([bold(*name)]).text([roman(*meaning)]).to_roff();
        }
    }
    Ok(page)
}

fn rendered(page: &Man, part: fn(&Man, &mut dyn io::Write) -> io::Result<()>) -> io::Result<String> {
    let mut bytes = Vec::new();
    part(page, &mut bytes).map(|()| String::from_utf8_lossy(&bytes).into_owned())
}

fn options(command: clap::Command) -> io::Result<String> {
    let section = rendered(&Man::new(command), Man::render_options_section)?;
    Ok(section.split_inclusive('\n').filter(|line| !line.starts_with(".SH")).collect())
}

fn usage(mut command: clap::Command) -> String {
    command.render_usage().to_string().replace("Usage: ", "")
}

fn heading(level: &str, title: &str) -> String {
    Roff::new().control(level, []).text([roman(title)]).to_roff()
}

fn verbatim(text: &str) -> String {
    Roff::new().control("PP", []).control("nf", []).text([roman(text)]).control("fi", []).to_roff()
}

/// Of one of the JSON outputs, or with none of `package.toml`.
pub fn schema(output: Option<&str>) -> String {
    let schema = match SCHEMAS.iter().find(|(name, _)| Some(*name) == output) {
        Some((_, make)) => make(),
        None => crate::report::json::schema_of_settings::<raw::File>(),
    };
    format!("{:#}\n", schema.as_value())
}
