//! `doctor`: what this machine has.

use std::path::PathBuf;

use console::style;
use serde_json::json;

use super::AllIsWell;
use super::session::Session;
use crate::diagnostic::Result;
use crate::judge::Timekeeper;
use crate::package::{Clock, Package, Size};
use crate::program::{self, Toolchain};
use crate::report::{Plain, Table, safe};
use crate::sandbox::{self, Feature};

fn section(title: &str, rows: impl IntoIterator<Item = (String, bool, String)>) -> String {
    let mut table = Table::new([title, "", ""]);
    for (name, works, detail) in rows {
        let state = if works { style("ok").green() } else { style("missing").red() };
        table.row([format!("  {:12}", safe(&name)), state.to_string(), safe(&detail)]);
    }
    table.text()
}

/// All is well when programs can be confined; a missing compiler matters only to those who need it.
pub fn doctor(session: &Session) -> Result<AllIsWell> {
    let package = session.root().map_or_else(
        |error| session.common.package.as_ref().map_or(Ok(None), |_| Err(error)),
        |root| Package::open(root).map(Some),
    )?;
    let languages = package.as_ref().map_or_else(|| Ok(program::built_in_languages()), program::languages)?;
    let folder = package.map_or(PathBuf::from("."), |package| package.root);
    let located = session
        .workers
        .map_quietly(&languages, |language| Toolchain::locate(language, &folder, &session.sandbox, None))?;
    let compilers: Vec<(String, bool, String)> = languages
        .iter()
        .zip(located)
        .map(|(language, found)| {
            (
                language.name.clone(),
                found.is_ok(),
                found.map_or_else(
                    |missing| missing.message,
                    |found| format!("{}, at {}", found.version, found.path.display()),
                ),
            )
        })
        .collect();
    let clocks = [("cpu", Clock::Cpu), ("instructions", Clock::Instructions)].map(|(name, clock)| {
        let keeper = Timekeeper::for_clock(clock);
        (
            name.to_owned(),
            keeper.is_ok(),
            keeper.map_or("needs hardware counters or valgrind", |keeper| keeper.describe()).to_owned(),
        )
    });
    let mut protections = sandbox::protections();
    let can_confine = protections.iter().all(|feature| feature.works);
    let ceiling = sandbox::stack_ceiling();
    let detail = ceiling.map_or("as large as the memory limit".to_owned(), |bytes| {
        format!("kept to {} by `ulimit -Hs`", Size(bytes))
    });
    protections.push(Feature { name: "stack", works: ceiling.is_none(), detail });
    let protections: Vec<_> = protections
        .into_iter()
        .map(|feature| (feature.name.to_owned(), feature.works, feature.detail))
        .collect();

    let as_json = |rows: &[(String, bool, String)]| {
        rows.iter()
            .map(|(name, works, detail)| json!({ "name": name, "works": works, "detail": detail }))
            .collect::<Vec<_>>()
    };
    let fields = json!({ "can_confine": can_confine, "compilers": as_json(&compilers), "clocks": as_json(&clocks), "protections": as_json(&protections) });
    let conclusion = if can_confine {
        "Programs can be confined here.\n"
    } else {
        "Programs cannot be confined here, so grading needs --no-sandbox.\n"
    };
    let text = [
        section("compilers", compilers),
        section("clocks", clocks),
        section("protections", protections),
        conclusion.to_owned(),
    ];
    session.print(&Plain(text.join("\n"), fields)).map(|()| can_confine)
}
