//! The steps of a build that come before all others: they decide which files and tests the package has.

use std::sync::Arc;

use super::generate::InputGenerator;
use super::patterns::match_patterns;
use super::shared::copy_shared;
use crate::diagnostic::Result;
use crate::package::Origin;
use crate::program::Session;

/// Copies the round's shared files, and runs the generators that write files, since only they can tell which tests
/// there are.
pub fn prepare(session: &mut Session) -> Result<()> {
    if let Some(round) = session.package.round()? {
        copy_shared(&round, &session.package)?;
    }
    if session.package.tests.iter().any(|test| matches!(test.origin, Origin::Written { .. })) {
        let generator = InputGenerator::new(session);
        let matches = session.store.building(|| match_patterns(&session.package, &generator))?;
        let package =
            Arc::get_mut(&mut session.package).expect("a new session shares its package with nothing");
        package.expand_patterns(|test| matches.get(&test.describe_origin()).cloned().unwrap_or_default());
    }
    Ok(())
}
