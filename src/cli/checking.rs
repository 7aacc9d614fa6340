//! `check`, and the other commands that test the tests.

use super::session::Session;
use super::{AllIsWell, args};
use crate::audit;
use crate::build::{Selection, solutions_named};
use crate::diagnostic::{Level, Result};
use crate::report::audit::Checked;

pub fn check(session: &Session, args: &args::Check) -> Result<AllIsWell> {
    session.in_package(|builder| {
        let package = builder.package;
        let settings = audit::Settings {
            selection: Selection::new(package, &args.filter.subtask, &args.filter.test, true)?,
            solutions: solutions_named(package, &args.listed.solution)?,
            judging: session.judging(package)?,
            all_tests: args.all_tests,
            is_fresh: args.fresh,
        };
        let audit = audit::check(builder, &settings)?;
        let has_passed = audit.count(Level::Error) == 0 && !(args.strict && audit.count(Level::Warning) > 0);
        session.print(&Checked { package, audit: &audit, has_passed })?;
        Ok(has_passed)
    })
}
