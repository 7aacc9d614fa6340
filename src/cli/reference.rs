//! `completions`, `man` and `schema`: all made from the definitions that the tool itself runs on.

use std::path::Path;

use clap::CommandFactory;
use clap_mangen::Man;

use super::AllIsWell;
use super::args::Cli;
use crate::diagnostic::{IoContext, Result};
use crate::package::raw;
use crate::report::write_out;

pub fn completions(shell: clap_complete::Shell) -> Result<AllIsWell> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "olympack", &mut script);
    write_out(&mut script.as_slice()).map(|()| true)
}

/// One page, with a section for each command.
pub fn manual_page() -> Result<AllIsWell> {
    let render = || {
        let (whole, mut page) = (Man::new(Cli::command()), Vec::new());
        for part in [
            Man::render_title,
            Man::render_name_section,
            Man::render_synopsis_section,
            Man::render_options_section,
        ] {
            part(&whole, &mut page)?;
        }
        let examples = |command: &clap::Command| {
            format!(
                ".PP\n.nf\n{}\n.fi\n",
                command.get_after_help().unwrap_or_default().to_string().replace('-', "\\-")
            )
        };
        page.extend(format!(".SH USE\n{}", examples(&Cli::command())).bytes());
        for command in Cli::command().get_subcommands() {
            let mut options = Vec::new();
            Man::new(command.clone().disable_help_flag(true)).render_options_section(&mut options)?;
            let options: String = String::from_utf8_lossy(&options)
                .lines()
                .filter(|line| !line.starts_with(".SH"))
                .map(|line| format!("{line}\n"))
                .collect();
            let about = command.get_about().unwrap_or_default();
            page.extend(
                format!(".SH \"olympack {}\"\n{about}.\n{options}{}", command.get_name(), examples(command))
                    .bytes(),
            );
        }
        Ok::<_, std::io::Error>(page)
    };
    write_out(&mut render().on("write", Path::new("the manual page"))?.as_slice()).map(|()| true)
}

pub fn schema() -> Result<AllIsWell> {
    // Editors' TOML support knows draft 7 best.
    let schema =
        schemars::generate::SchemaSettings::draft07().into_generator().into_root_schema_for::<raw::File>();
    write_out(&mut format!("{:#}\n", schema.as_value()).as_bytes()).map(|()| true)
}
