//! `contest` and `merge`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde_json::json;

use super::session::Session;
use super::{AllIsWell, args};
use crate::contest::{self, Contest, Results, ResultsFolder, Round, Shard, Task, share_name, slurm};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result, counted};
use crate::package::Package;
use crate::report::contest::{self as report, Summary};
use crate::report::{Plain, safe};

fn roots(session: &Session, args: &args::Contest) -> Result<Vec<PathBuf>> {
    if args.task.is_empty() {
        Ok(vec![session.root()?])
    } else {
        args.task.iter().map(|folder| Package::find(Some(folder))).collect()
    }
}

pub fn contest(session: &Session, args: &args::Contest) -> Result<AllIsWell> {
    args.submissions.metadata().on("open", &args.submissions)?;
    let roots = roots(session, args)?;
    session.in_packages(&roots, |builders| {
        let mut ids = HashSet::new();
        if let Some(twice) = builders.iter().find(|builder| !ids.insert(builder.package.id.to_lowercase())) {
            return Err(Diagnostic::error(format!("two tasks have the id `{}`", twice.package.id))
                .help("name each package once, and give each an id of its own")
                .into());
        }
        let tasks = builders
            .iter()
            .map(|builder| Task::prepare(builder, session.judging(builder.package)?))
            .collect::<Result<Vec<_>>>()?;
        let shard = args.shard.unwrap_or(Shard::WHOLE);
        let out = ResultsFolder::open(&args.out, shard, &session.workers)?;
        report::FILES.into_iter().try_for_each(|name| out.check(name))?;
        let collected = contest::collect(&args.submissions, &tasks, &out.scratch, &args.out)?;
        if let Some(shares) = args.slurm {
            return submit(session, args, &roots, &out, shares.into());
        }
        let works = shard.select(collected.works.iter().map(|(id, work)| (*id, work)));
        let (outcomes, graded) =
            Contest { tasks: &tasks, out: &out, all_tests: args.all_tests }.grade(&works, &out.scratch)?;
        let round = Round {
            tasks: tasks.iter().map(|task| task.facts.clone()).collect(),
            contestants: collected.contestants,
            not_graded: collected.not_graded,
        };
        let results = Results { format: 1, shard, round, outcomes };
        if args.shard.is_none() {
            return publish(session, &out, &results, Some(graded));
        }
        let path = args.out.join(share_name(shard));
        out.write(&share_name(shard), &serde_json::to_vec(&results).on("write", &path)?)?;
        let text = format!(
            "wrote {}, with {}; `olympack merge` joins the shares\n",
            safe(&path.to_string_lossy()),
            counted(works.len(), "submission")
        );
        session.print(&Plain(
            text,
            json!({ "share": path.to_string_lossy(), "submissions": works.len(), "graded": graded }),
        ))?;
        judges_errors(session, &results)
    })
}

pub fn merge(session: &Session, args: &args::Merge) -> Result<AllIsWell> {
    let results = contest::merge(&args.shares)?;
    publish(session, &ResultsFolder::open(&args.out, Shard::WHOLE, &session.workers)?, &results, None)
}

fn publish(
    session: &Session,
    out: &ResultsFolder,
    results: &Results,
    graded: Option<usize>,
) -> Result<AllIsWell> {
    if let processors @ [_, ..] = &results.mixed_processors()[..] {
        let message = format!("submissions were timed on different processors: {}", processors.join("; "));
        session.workers.report(
            Diagnostic::warning(message)
                .help("their times are not comparable; use one kind of machine, or `--clock instructions`"),
        );
    }
    let ranking = results.ranking();
    let moves = report::write(out, results, &ranking)?;
    session.print(&Summary { results, ranking: &ranking, moves, graded, out })?;
    judges_errors(session, results)
}

/// The others' results stand, but the ranking is not final.
fn judges_errors(session: &Session, results: &Results) -> Result<AllIsWell> {
    let entries = results.round.contestants.iter().flat_map(|contestant| contestant.entries.iter().flatten());
    let failed =
        entries.filter_map(|entry| Some((entry, results.outcomes.get(&entry.work)?.judge_error.as_ref()?)));
    let help =
        "it has no result yet; correct that and run the command again, which grades only what is missing";
    let count = failed
        .inspect(|(entry, words)| {
            session
                .workers
                .report(Diagnostic::error(format!("the judge failed on {}: {words}", entry.file)).help(help))
        })
        .count();
    if count == 0 { Ok(true) } else { Err(Error::Broken(Vec::new())) }
}

fn submit(
    session: &Session,
    args: &args::Contest,
    roots: &[PathBuf],
    out: &ResultsFolder,
    shares: usize,
) -> Result<AllIsWell> {
    let full =
        |path: &Path| path.canonicalize().on("open", path).map(|path| path.to_string_lossy().into_owned());
    let mut arguments = vec![full(&args.submissions)?, "--out".to_owned(), full(&args.out)?];
    arguments
        .extend(roots.iter().flat_map(|root| ["--task".to_owned(), root.to_string_lossy().into_owned()]));
    arguments.extend(
        [("--all-tests", args.all_tests), ("--no-sandbox", session.common.no_sandbox)]
            .into_iter()
            .filter(|(_, is_given)| *is_given)
            .map(|(flag, _)| flag.to_owned()),
    );
    arguments.extend(
        session
            .common
            .clock
            .and_then(|clock| Some(format!("--clock={}", clock.to_possible_value()?.get_name()))),
    );
    // A share of an earlier round must not stand in for one that fails now.
    out.remove_others("share-", &HashSet::new())?;
    let [array, merge] = slurm::submit_round(
        &arguments,
        Path::new(&arguments[2]),
        shares,
        session.common.jobs.map_or(1, usize::from),
    )?;
    let text = format!(
        "submitted {} as job {array}; job {merge} then writes the ranking in {}\n",
        counted(shares, "share"),
        safe(&arguments[2])
    );
    session.print(&Plain(text, json!({ "array_job": array, "merge_job": merge }))).map(|()| true)
}
