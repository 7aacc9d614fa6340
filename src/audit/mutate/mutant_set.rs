//! Compiles the reference's mutants: together where they can be switched, and else one by one.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::plant::{self, Planted};
use super::sites::{MutationSite, Probe};
use super::switch::{self, Switched};
use crate::audit::search::{Role, Subject};
use crate::diagnostic::{Diagnostic, Result};
use crate::judge::{ForkServers, ServedProgram};
use crate::package::Solution;
use crate::program::{Author, CompileRequest, Prepared, Program, Purpose, Session, overlay};
use crate::store::{Hash, file_name};

/// A compiler names its errors a few at a time.
const MOST_ROUNDS: usize = 6;
/// The runtime has so many places for probes, which are numbered as their mutants are.
const MOST_SWITCHED: usize = 4096;
/// Has the number of the mutant that an ordinary run is to be.
const VARIABLE: &str = "OLYMPACK_MUTANT";

pub struct MutantSet<'a> {
    session: &'a Session,
    path: &'a str,
    is_rust: bool,
    /// It has more mutants.
    is_for_search: bool,
    pub source: String,
    pub planted: Planted,
}

/// A mutant schema: one program that behaves as the reference or, when it is told so, as one of its mutants. It counts
/// its branches, and can be a fork server.
pub struct MutantSchema {
    pub program: Program,
    /// None in a task whose solutions cannot be served.
    pub served: Option<ServedProgram>,
    /// By their numbers.
    pub mutants: BTreeMap<usize, SwitchedMutant>,
}

#[derive(Clone, Copy)]
pub struct SwitchedMutant {
    pub probe: Option<Probe>,
    /// Only large values or sizes can show it.
    pub needs_size: bool,
}

impl MutantSchema {
    pub fn subject(&self, number: usize, role: Role) -> Subject {
        let mut mutant = self.program.clone();
        mutant.bare_environment.push((VARIABLE.into(), number.to_string().into()));
        mutant.identity = Hash::key("mutant", &(mutant.identity, number));
        Subject { program: mutant, served: self.served.clone(), switch: Some(number), is_planted: true, role }
    }
}

impl<'a> MutantSet<'a> {
    pub fn of(
        session: &'a Session,
        (listed, reference): (&'a Solution, &Program),
        is_for_search: bool,
    ) -> Result<Option<MutantSet<'a>>> {
        let (grammar, source) =
            (reference.grammar(), crate::text::read(&session.package.require(&listed.path)?));
        let (Some(grammar), Ok(source)) = (grammar, source) else { return Ok(None) };
        let Some(planted) = plant::plant(&source, &grammar, is_for_search) else { return Ok(None) };
        let (path, is_rust) = (listed.path.as_str(), grammar.needs_casts);
        Ok(Some(MutantSet { session, path, is_rust, is_for_search, source, planted }))
    }

    pub fn unsuited() -> Diagnostic {
        Diagnostic::error("`mutate` needs a reference that is one file of Rust, C++ or C")
            .help("make such a solution the reference")
    }

    pub fn alone(&self, number: usize) -> Result<Option<Program>> {
        let prepared = self.compile(self.planted.mutations[number].apply(&self.source), Purpose::Judging)?;
        Ok(prepared.and_then(|prepared| prepared.ready().cloned()))
    }

    /// Mutants that the compiler objects to are left out. None if it will not compile even so.
    pub fn schema(&self) -> Result<Option<MutantSchema>> {
        let mutations = &self.planted.mutations;
        let can_switch = |&number: &usize| mutations[number].site.is_some() && !mutations[number].is_harmless;
        let mut numbers: Vec<usize> = (0..mutations.len().min(MOST_SWITCHED)).filter(can_switch).collect();
        for round in 1..=MOST_ROUNDS {
            let switched = switch::switched(&self.source, &self.planted, &numbers, self.is_rust);
            let Some(prepared) = self.compile(switched.text.clone(), Purpose::Serving)? else { break };
            if let Some(program) = prepared.ready() {
                let mutant = |number: usize| {
                    let probe = mutations[number].site.as_ref().and_then(MutationSite::probe);
                    (number, SwitchedMutant { probe, needs_size: mutations[number].needs_size() })
                };
                let served = ForkServers::suit(self.session)
                    .then(|| ServedProgram { program: program.clone(), is_authors: true });
                return Ok(Some(MutantSchema {
                    program: program.clone(),
                    served,
                    mutants: numbers.into_iter().map(mutant).collect(),
                }));
            }
            let errors = lines_of_errors(prepared.compile_error().unwrap_or(""), file_name(self.path));
            let blamed = blamed(&switched, &errors);
            match (blamed.is_empty() || round + 1 == MOST_ROUNDS, self.is_for_search && !numbers.is_empty()) {
                (false, _) => numbers.retain(|number| !blamed.contains(number)),
                (true, true) => numbers.clear(),
                (true, false) => break,
            }
        }
        Ok(None)
    }

    /// None if it cannot be built for that purpose.
    fn compile(&self, text: String, purpose: Purpose) -> Result<Option<Prepared<Program>>> {
        let work = self.session.store.temporary_folder()?;
        overlay(&self.session.package.root, work.path(), &[(self.path.into(), text)])?;
        let source = work.path().join(self.path);
        let recipe = CompileRequest {
            purpose,
            ..CompileRequest::solution("a mutant", &source, Author::Package).temporary()
        };
        if purpose == Purpose::Judging {
            self.session.compile(&recipe).map(Some)
        } else {
            self.session.compile_for_search(recipe)
        }
    }
}

/// For each error, the lines of `file` that it names: as `file:12:3`, or in rustc's margin.
fn lines_of_errors(output: &str, file: &str) -> Vec<Vec<usize>> {
    let (mut errors, mut is_in_rustc_error) = (Vec::<Vec<usize>>::new(), false);
    for line in output.lines() {
        let after_name = line.split_once(file).and_then(|(_, rest)| rest.split(':').nth(1));
        let named = after_name.and_then(|number| number.parse().ok());
        if line.starts_with("error") || line.starts_with("warning") {
            is_in_rustc_error = line.starts_with("error");
            errors.push(Vec::new());
        } else if is_in_rustc_error && let Some(lines) = errors.last_mut() {
            lines.extend(named.or(line.split_once('|').and_then(|(margin, _)| margin.trim().parse().ok())));
        } else if line.contains("error:") || line.contains("required from here") {
            errors.push(Vec::from_iter(named));
        }
    }
    errors
}

/// For each error, the mutants whose own code it names, or else those whose switch it lies in.
fn blamed(switched: &Switched, errors: &[Vec<usize>]) -> BTreeSet<usize> {
    let of_error = |lines: &Vec<usize>| {
        let within = |which: usize| -> Vec<usize> {
            let is_named = |span: &Range<usize>| lines.iter().any(|line| span.contains(line));
            let hit = switched.places.iter().filter(|(_, spans)| is_named(&spans[which]));
            hit.map(|(number, _)| *number).collect()
        };
        Some(within(0)).filter(|own| !own.is_empty()).unwrap_or_else(|| within(1))
    };
    errors.iter().flat_map(of_error).collect()
}
