//! Turns the planted bugs that survive the tests into findings, one for each input.

use std::cmp::Reverse;

use super::collector::{ConfirmedFailure, FindingCollector, by_input, keep};
use super::cross_check::InputVerifier;
use super::finding::FindingCause;
use super::solutions::GradedSolution;
use crate::audit::mutate::Mutant;
use crate::audit::search::{Counterexample, InputTester};
use crate::diagnostic::{Result, counted};
use crate::store::{Hash, extension, folder_of};

/// Each is compiled by itself, which takes a second or more.
const MOST_VERIFIED: usize = 12;

/// Returns a note if some were left unverified.
pub fn verify_all(
    collector: &mut FindingCollector,
    tester: &InputTester,
    verifier: &InputVerifier,
    reference: &GradedSolution,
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
    let (mut verified, mut unverified) = (0, 0);
    for (mutant, hole, subtasks) in holes {
        // Where a subtask's limits are unknown, the bug may well be harmless under them.
        if subtasks
            .iter()
            .all(|&subtask| collector.has_twin(subtask) || collector.has_finding(&hole.input, subtask))
        {
            continue;
        } else if verified == MOST_VERIFIED {
            unverified += 1;
            continue;
        }
        verified += 1;
        let candidate = hole.candidate();
        let Some(cross_check) = verifier.verify(&candidate, "")? else { continue };
        collector.report_witnesses(tester, &cross_check, hole, &subtasks)?;
        if !cross_check.is_unanimous() {
            continue;
        }
        // Beside the solution, it finds the same headers.
        let (folder, extension) = (folder_of(reference.name()), extension(reference.name()));
        let name = format!("{folder}planted_{}.{extension}", Hash::of(mutant.source.as_bytes()).short());
        let source = keep(&session.package, name, mutant.source.as_bytes())?;
        let compiled = session.compile_given(&source, &session.package.root.join(&source))?;
        let Some(example) =
            compiled.ready().map(|program| verifier.failure(&cross_check, program)).transpose()?.flatten()
        else {
            continue;
        };
        let cause = FindingCause::PlantedBug {
            kind: mutant.kind,
            lines: mutant.lines.clone(),
            others: exposed_by(hole) - 1,
        };
        let example = Counterexample { is_shrunk: hole.is_shrunk, ..example };
        collector.add(
            tester,
            &cross_check,
            ConfirmedFailure {
                cause,
                program: reference.name(),
                source: &source,
                subtasks,
                example,
                caveats: Vec::new(),
            },
        )?;
    }
    Ok((unverified > 0).then(|| {
        format!(
            "{} for planted bugs went unconfirmed; add these tests, and review again",
            counted(unverified, "further input")
        )
    }))
}
