//! The steps of a build that come before all others: they decide which files and tests the package has.

use super::generate::Generator;
use super::patterns::match_patterns;
use super::shared::copy_shared;
use crate::diagnostic::Result;
use crate::package::{Origin, Package};
use crate::program::{Compiler, Languages};
use crate::sandbox::Sandbox;
use crate::store::Store;
use crate::work::Workers;

/// Copies the round's shared files, and runs the generators that write files, since only they can tell which tests
/// there are.
pub fn prepare(
    package: &mut Package,
    languages: &Languages,
    sandbox: &Sandbox,
    workers: &Workers,
) -> Result<()> {
    if let Some(round) = package.round()? {
        copy_shared(&round, package)?;
    }
    if package.tests.iter().any(|test| matches!(test.origin, Origin::Written { .. })) {
        let store = Store::open(&package.root, workers)?;
        let compiler = Compiler::new(package, languages, &store, sandbox, workers);
        let generator = Generator::new(package, &store, sandbox, workers, &compiler);
        let matches = store.building(|| match_patterns(package, &generator))?;
        package.expand_patterns(|test| matches.get(&test.describe_origin()).cloned().unwrap_or_default());
    }
    Ok(())
}
