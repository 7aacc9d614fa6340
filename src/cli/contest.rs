//! `contest` and `merge`, which write a folder of results.

use super::args;
use super::commands::{AllIsWell, Invocation};
use crate::contest::{HUNT, HUNT_INPUTS, HUNT_PAGE, RANKING, RESULTS, Results, ResultsFolder};
use crate::diagnostic::{Diagnostic, Error, Result, refuse};
use crate::engine::contest::{self, ContestRequest, ContestResult, Publishing, Ranked};
use crate::public::Disclosure;
use crate::report::contest::{ContestReport, Earlier, ResultPages, outdated_hunt};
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
        // First, so that the hunt's old places never stand beside the new ranking.
        if hunt.is_none()
            && out.folder.join(HUNT_PAGE).exists()
            && out.earlier_results() != Some(site.results_file()?)
        {
            self.mark_hunt_outdated(out)?;
        }
        site.write(&shown, |name, content| out.write(name, content))?;
        out.remove_others(html::CONTESTANTS, &site.pages())?;
        if let Some(hunt) = &site.hunt {
            out.remove_others(HUNT_INPUTS, &hunt.inputs.iter().map(|input| input.file.clone()).collect())?;
        }
        self.print(&ContestReport { results, site: &site, graded: *graded, folder: &out.folder }, true)?;
        fail_on_judge_errors(self.terminal, results)
    }

    fn mark_hunt_outdated(&self, out: &ResultsFolder) -> Result<()> {
        let message = format!("{HUNT_PAGE} is from an earlier run");
        let remark = if out.read_own(HUNT_PAGE)?.is_some() {
            let files = outdated_hunt(out.read_own(HUNT)?.as_deref())?;
            files.iter().try_for_each(|(name, content)| out.write(name, content))?;
            Diagnostic::note(format!("{message}, and now says so")).help("--hunt writes it anew")
        } else {
            Diagnostic::warning(format!("{message}, and is left alone since it was edited"))
                .help("remove it before you hand out the results")
        };
        self.terminal.report(&remark);
        Ok(())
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
