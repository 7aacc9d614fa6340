//! `contest` and `merge`, which write a folder of results.

use super::args;
use super::commands::{AllIsWell, Invocation};
use crate::contest::{HUNT_INPUTS, HUNT_PAGE, RANKING, RESULTS, Results};
use crate::diagnostic::{Diagnostic, Error, Result, refuse};
use crate::engine::contest::{self, ContestRequest, ContestResult, Publishing, Ranked};
use crate::public::Disclosure;
use crate::report::contest::{ContestReport, Earlier, ResultPages};
use crate::report::{self, Terminal, html};

impl Invocation<'_> {
    pub(super) fn contest(&self, mut request: ContestRequest) -> Result<AllIsWell> {
        request.cores_of_share = self.common.jobs.map_or(1, usize::from);
        match contest::contest(self.folder(), self.operation, &request)? {
            ContestResult::Ranked(ranked) => self.publish(&ranked, request.publishing, request.show_inputs),
            ContestResult::Share { path, results, graded } => {
                let share = path.to_string_lossy().into_owned();
                let submissions = results.outcomes.len();
                self.print(&report::json::ShareWritten { share, submissions, graded }, true)?;
                fail_on_judge_errors(self.terminal, &results)
            }
            ContestResult::Submitted { folder, shares, array_job, merge_job } => {
                self.print(&report::json::Submitted { folder, shares, array_job, merge_job }, true)
            }
        }
    }

    pub(super) fn merge(&self, args: args::MergeArgs) -> Result<AllIsWell> {
        self.publish(&contest::merge(self.operation, &args.shares, &args.out)?, args.publishing, false)
    }

    fn publish(&self, ranked: &Ranked, args: Publishing, shows_inputs: bool) -> Result<AllIsWell> {
        let Ranked { results, out, graded, hunt } = ranked;
        let (ranking, earlier) = (results.ranking(), Earlier::read(out.earlier_results().as_deref()));
        if !args.replace {
            let is_unguarded = out.folder.join(RANKING).exists() && !out.folder.join(RESULTS).exists();
            let unknown =
                || (format!("whatever {RANKING} has"), "restore results.json, which says how it was made");
            if let Some((lack, cure)) = earlier.loss(&results.round).or_else(|| is_unguarded.then(unknown)) {
                let message = format!("the results in this folder would lose {lack}, so they are left alone");
                return refuse(message, format!("{cure}; if the loss is meant, add --replace"));
            }
            if let Some(warning) = earlier.warning_of_missing(&results.round) {
                self.terminal.report(&warning);
            }
        }
        let shown =
            Disclosure { messages: args.show_messages, inputs: shows_inputs, columns: args.show_column };
        let site = ResultPages::new(results, &ranking, &earlier, hunt.as_ref());
        site.write(&shown, |name, content| out.write(name, content))?;
        out.remove_others(html::CONTESTANTS, &site.pages())?;
        if let Some(hunt) = &site.hunt {
            out.remove_others(HUNT_INPUTS, &hunt.inputs.iter().map(|input| input.file.clone()).collect())?;
        }
        if hunt.is_none() && out.folder.join(HUNT_PAGE).exists() {
            self.terminal.report(&Diagnostic::note(format!(
                "{HUNT_PAGE} is from an earlier run; --hunt writes it anew"
            )));
        }
        self.print(&ContestReport { results, site: &site, graded: *graded, folder: &out.folder }, true)?;
        fail_on_judge_errors(self.terminal, results)
    }
}

/// The others' results stand, but the ranking is not final.
fn fail_on_judge_errors(terminal: &Terminal, results: &Results) -> Result<AllIsWell> {
    let help =
        "it has no result yet; correct that and run the command again, which grades only what is missing";
    for (file, words) in results.judge_errors() {
        terminal.report(&Diagnostic::error(format!("the judge failed on {file}: {words}")).help(help));
    }
    if results.judge_errors().next().is_none() { Ok(true) } else { Err(Error::Broken(Vec::new())) }
}
