//! `contest` and `merge`, which write a folder of results.

use super::args;
use super::commands::{AllIsWell, Invocation};
use crate::contest::{HUNT_INPUTS, HUNT_PAGE, RANKING, RESULTS, Results};
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::engine::contest::{self, ContestRequest, ContestResult, Part, Ranked};
use crate::engine::{Workspace, round};
use crate::public::Disclosure;
use crate::report::contest::{ContestReport, Earlier, Site};
use crate::report::{self, diagnostics, html};

impl Invocation<'_> {
    pub(super) fn contest(&self, args: args::Contest) -> Result<AllIsWell> {
        let mut workspaces = args
            .task
            .iter()
            .map(|folder| Workspace::find(Some(folder), self.operation))
            .collect::<Result<Vec<_>>>()?;
        if workspaces.is_empty() {
            workspaces = match self.round()? {
                Some(round) => round::workspaces(&round, self.operation)?,
                None => vec![self.workspace()?],
            };
        }
        let part = match (args.shard, args.slurm) {
            (Some(shard), _) => Part::Share(shard),
            (None, Some(shares)) => {
                Part::Slurm { shares: shares.into(), cores: self.common.jobs.map_or(1, usize::from) }
            }
            (None, None) => Part::Whole,
        };
        let request = ContestRequest {
            submissions: args.submissions,
            out: args.out,
            all_tests: args.all_tests,
            part,
            roster: args.roster,
            decisions: args.decisions,
            depth: args.depth,
            hunt: args.hunt.map(|time| time.0),
            seed: args.seed,
        };
        match contest::contest(&workspaces, self.operation, &request)? {
            ContestResult::Ranked(ranked) => self.publish(&ranked, args.publishing, args.show_inputs),
            ContestResult::Share { path, results, graded } => {
                let share = path.to_string_lossy().into_owned();
                self.print(
                    &report::json::ShareWritten { share, submissions: results.outcomes.len(), graded },
                    true,
                )?;
                fail_on_judge_errors(&results)
            }
            ContestResult::Submitted { folder, shares, array_job, merge_job } => {
                self.print(&report::json::Submitted { folder, shares, array_job, merge_job }, true)
            }
        }
    }

    pub(super) fn merge(&self, args: args::Merge) -> Result<AllIsWell> {
        self.publish(&contest::merge(self.operation, &args.shares, &args.out)?, args.publishing, false)
    }

    fn publish(&self, ranked: &Ranked, args: args::Publishing, shows_inputs: bool) -> Result<AllIsWell> {
        let Ranked { results, out, graded, hunt } = ranked;
        let (ranking, earlier) = (results.ranking(), Earlier::read(out.earlier_results().as_deref()));
        if !args.replace {
            let is_unguarded = out.folder.join(RANKING).exists() && !out.folder.join(RESULTS).exists();
            let unknown =
                || (format!("whatever {RANKING} has"), "restore results.json, which says how it was made");
            if let Some((lack, cure)) = earlier.loss(&results.round).or_else(|| is_unguarded.then(unknown)) {
                let error = Diagnostic::error(format!(
                    "the results in this folder would lose {lack}, so they are left alone"
                ));
                return Err(error.help(format!("{cure}; if the loss is meant, add --replace")).into());
            }
            earlier.warning_of_missing(&results.round).iter().for_each(diagnostics::print);
        }
        let shown =
            Disclosure { messages: args.show_messages, inputs: shows_inputs, columns: args.show_column };
        let site = Site::new(results, &ranking, &earlier, hunt.as_ref());
        site.write(&shown, |name, content| out.write(name, content))?;
        out.remove_others(html::CONTESTANTS, &site.pages())?;
        if let Some(hunt) = &site.hunt {
            out.remove_others(HUNT_INPUTS, &hunt.inputs.iter().map(|input| input.file.clone()).collect())?;
        }
        if hunt.is_none() && out.folder.join(HUNT_PAGE).exists() {
            diagnostics::print(&Diagnostic::note(format!(
                "{HUNT_PAGE} is from an earlier run; --hunt writes it anew"
            )));
        }
        self.print(&ContestReport { results, site: &site, graded: *graded, folder: &out.folder }, true)?;
        fail_on_judge_errors(results)
    }
}

/// The others' results stand, but the ranking is not final.
fn fail_on_judge_errors(results: &Results) -> Result<AllIsWell> {
    let help =
        "it has no result yet; correct that and run the command again, which grades only what is missing";
    for (file, words) in results.judge_errors() {
        diagnostics::print(&Diagnostic::error(format!("the judge failed on {file}: {words}")).help(help));
    }
    if results.judge_errors().next().is_none() { Ok(true) } else { Err(Error::Broken(Vec::new())) }
}
