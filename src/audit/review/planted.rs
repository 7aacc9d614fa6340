//! Turns the planted bugs that survive the tests into findings, one for each input.

use std::cmp::Reverse;

use super::docket::{Case, Docket, by_input, keep, short_hash};
use super::entrants::Entrant;
use super::finding::Charge;
use super::hearing::Court;
use crate::audit::mutate::Mutant;
use crate::audit::search::{Counterexample, InputTester};
use crate::diagnostic::{Result, counted};
use crate::store::{extension, folder_of};

/// Each is compiled by itself, which takes a second or more.
const MOST_HEARD: usize = 12;

/// Returns a note if some were left unheard.
pub fn hear_all(
    docket: &mut Docket,
    tester: &InputTester,
    court: &Court,
    reference: &Entrant,
    mutants: &[Mutant],
) -> Result<Option<String>> {
    let (session, mut holes) = (tester.session, Vec::new());
    for mutant in mutants {
        holes.extend(by_input(mutant.holes()).into_iter().map(|(hole, subtasks)| (mutant, hole, subtasks)));
    }
    let exposed_by = |hole: &Counterexample| {
        mutants.iter().filter(|mutant| mutant.holes().iter().any(|own| own.input == hole.input)).count()
    };
    // A bug that all the tests miss is the worst.
    holes.sort_by_key(|(mutant, hole, subtasks)| {
        (Reverse(mutant.survival().map(|own| own.survives.len())), Reverse(subtasks.len()), hole.input.len())
    });
    let (mut heard, mut unheard) = (0, 0);
    for (mutant, hole, subtasks) in holes {
        // Where a subtask's limits are unknown, the bug may well be harmless under them.
        if subtasks
            .iter()
            .all(|&subtask| docket.has_twin(subtask) || docket.has_finding(&hole.input, subtask))
        {
            continue;
        } else if heard == MOST_HEARD {
            unheard += 1;
            continue;
        }
        heard += 1;
        let candidate = hole.candidate();
        let Some(hearing) = court.hear(&candidate, "")? else { continue };
        docket.charge_witnesses(tester, &hearing, hole, &subtasks)?;
        if !hearing.is_unanimous() {
            continue;
        }
        // Beside the solution, it finds the same headers.
        let (folder, extension) = (folder_of(reference.name()), extension(reference.name()));
        let name = format!("{folder}planted_{}.{extension}", short_hash(mutant.source.as_bytes()));
        let source = keep(&session.package, name, mutant.source.as_bytes())?;
        let compiled = session.compile_given(&source, &session.package.root.join(&source))?;
        let Some(example) =
            compiled.ready().map(|program| court.failure(&hearing, program)).transpose()?.flatten()
        else {
            continue;
        };
        let charge = Charge::PlantedBug {
            kind: mutant.kind,
            lines: mutant.lines.clone(),
            others: exposed_by(hole) - 1,
        };
        let example = Counterexample { is_shrunk: hole.is_shrunk, ..example };
        docket.add(
            tester,
            &hearing,
            Case {
                charge,
                program: reference.name(),
                source: &source,
                subtasks,
                example,
                caveats: Vec::new(),
            },
        )?;
    }
    Ok((unheard > 0).then(|| {
        format!(
            "{} for planted bugs went unconfirmed; add these tests, and review again",
            counted(unheard, "further input")
        )
    }))
}
