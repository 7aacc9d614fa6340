//! Finds generators that give other bytes on a second run.

use std::time::Duration;

use crate::build::{InputGenerator, Purpose, StepError};
use crate::diagnostic::{Diagnostic, IoContext, Result, Subject, some_of};
use crate::ids::Scope;
use crate::judge::{BuiltTest, Suite};
use crate::package::Test;
use crate::program::Session;
use crate::store::{Hash, Store};

/// Runs each generator's command a second time, once.
pub fn unsteady_generators(session: &Session, suite: &Suite) -> Result<Vec<Diagnostic>> {
    let (Session { package, store, workers, .. }, generator) = (session, &InputGenerator::new(session));
    let mut warnings = Vec::new();
    for (name, declared) in &package.generators {
        let is_own = |test: &&BuiltTest| {
            let test = &package.tests[test.id];
            test.run().is_some() && test.generators().any(|own| own == name)
        };
        let own: Vec<&BuiltTest> = suite.tests.iter().filter(is_own).collect();
        if own.is_empty() {
            continue;
        }
        let steady = workers.map("generating again", &own, |built| {
            is_steady(store, generator, &package.tests[built.id], package.scope_of(built.id), built.input)
        })?;
        let unsteady = own.iter().zip(steady).filter(|(_, is_steady)| !is_steady);
        let names = some_of(unsteady.map(|(test, _)| &package.tests[test.id].name), 6);
        if !names.is_empty() {
            let message =
                format!("the generator `{name}` gives different bytes on a second run, for {names}");
            let help = "seed it from `{seed}` alone, not from the clock or the system; otherwise a fresh clone builds other tests";
            let warning = package.source.warning(&declared.tool.path.span, message, help);
            warnings.push(warning.about(Subject::File, [&*declared.tool.path]));
        }
    }
    Ok(warnings)
}

fn is_steady(
    store: &Store,
    generator: &InputGenerator,
    test: &Test,
    scope: Scope,
    input: Hash,
) -> Result<bool> {
    let Some(command) = test.run() else { return Ok(true) };
    let programs = command.stages().map(|words| generator.program_for(words)).collect::<Result<Vec<_>>>()?;
    let calls =
        programs.iter().zip(command.stages()).map(|(own, words)| Some(generator.call(own.as_ref()?, words)));
    let key = Hash::key("steady", &(Vec::from_iter(calls), input));
    store.steps().get_or_compute(key, || {
        // A generator that is seeded by the clock differs only in another second.
        let made = store.path(input).metadata().and_then(|file| file.modified());
        let age = made.ok().and_then(|made| made.elapsed().ok()).unwrap_or(Duration::MAX);
        std::thread::sleep(Duration::from_secs(1).saturating_sub(age));
        match generator.afresh(Purpose::of_test(test, scope), command) {
            Ok(file) => Ok(Hash::of_file(file.path()).on("read", file.path())? == input),
            Err(StepError::Program(_)) => Ok(false),
            Err(StepError::Fatal(error)) => Err(error),
        }
    })
}
