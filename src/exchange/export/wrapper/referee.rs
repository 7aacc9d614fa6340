//! The one program that judges a solution on another judge: the interactor, the checker or a comparison.

use super::variants::Variants;
use super::{Inner, SIGN, inner, wrap};
use crate::diagnostic::{Result, some_of};
use crate::exchange::export::{ArgumentChannel, ExportedSource, Exporter, Feature, Host};
use crate::package::{Checker, Comparison, Referee};
use crate::protocol::{Protocol, Role};
use crate::score::Points;

pub struct Wrapped<'a> {
    /// None where the judge's own comparison will do.
    pub source: Option<ExportedSource>,
    pub variants: Variants<'a>,
    /// How many processes of the solution the judge must start, if it is to run the program as an interactor.
    pub processes: Option<u32>,
}

fn comparison(how: Comparison) -> String {
    let (ignores_case, tolerance) = match how {
        Comparison::Tokens { ignores_case, tolerance } => (ignores_case, tolerance),
        Comparison::Oi | Comparison::Exact => (false, None),
    };
    let (absolute, relative) =
        tolerance.map_or((-1.0, -1.0), |tolerance| (tolerance.absolute, tolerance.relative));
    let (is_exact, counts_lines) = (how == Comparison::Exact, how == Comparison::Oi);
    format!(
        "const bool IS_EXACT = {is_exact}, COUNTS_LINES = {counts_lines}, IGNORES_CASE = {ignores_case};\n\
         const char ABSOLUTE[] = \"{absolute:e}\", RELATIVE[] = \"{relative:e}\";\n{}",
        include_str!("compare.cpp")
    )
}

/// Whether an answer has a number so large that a judge's doubles cannot keep to the tolerance.
fn outgrows_doubles(exporter: &Exporter, how: Comparison) -> Result<bool> {
    const PRECISION: f64 = 1e-15;
    let Comparison::Tokens { tolerance: Some(tolerance), .. } = how else { return Ok(false) };
    for answer in
        exporter.suite.tests.iter().filter_map(|test| test.answer).filter(|_| tolerance.relative < PRECISION)
    {
        let text = crate::exchange::export::read_text(&exporter.store.path(answer))?;
        let mut numbers = text.split_whitespace().filter_map(|word| word.parse::<f64>().ok());
        if numbers.any(|number| number.abs() * PRECISION > tolerance.absolute.max(f64::MIN_POSITIVE)) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn note_losses(exporter: &mut Exporter, host: &Host, name: &str, text: &str, needs_python: bool) {
    let losses = &mut exporter.losses;
    let python = format!("{name} is Python, so its wrapper starts python3");
    match host.protocol {
        Protocol::Kattis => losses.add_if(needs_python, python),
        _ => losses.changes_points_if(
            "python-referee",
            needs_python,
            format!("{python}; {} fails where its sandbox allows no such process", host.name),
        ),
    }
    losses.changes_points_if(
        "wrapped-twice",
        text.contains("RUNS_IN_TURN = true") || text.contains("adapter_has_run"),
        format!("{name} comes from an earlier export, and cannot be wrapped again; export the package that it came from"),
    );
}

pub fn judge_program<'a>(exporter: &mut Exporter<'a>, host: &Host) -> Result<Wrapped<'a>> {
    let package = exporter.package;
    let interactor = package.interactor.as_ref();
    let role = if interactor.is_some() { Role::Interactor } else { Role::Checker };
    let referee = interactor.map(|interactor| &interactor.referee).or(package.checker_program());
    exporter.losses.changes_points_if(
        "checker-after-interactor",
        interactor.is_some() && package.checker_program().is_some(),
        "the checker that follows the interactor is left out: the interactor's own verdict stands",
    );
    let runs = if host.holds(Feature::SeveralRuns) { package.runs } else { 1 };
    let is_manager = host.protocol != Protocol::Kattis && (interactor.is_some() || runs > 1);
    let processes = is_manager.then(|| runs * interactor.map_or(1, |interactor| interactor.copies));
    let plain = |exporter: &Exporter<'a>, source| {
        Ok(Wrapped { source, variants: Variants::new(exporter, role, false, is_manager), processes })
    };
    let text = match (referee, &package.checker) {
        (None, Checker::Builtin(how)) if !(host.compares_like)(*how) || outgrows_doubles(exporter, *how)? => {
            comparison(*how)
        }
        (None, _) => return plain(exporter, None),
        (Some(referee), _) => match (inner(exporter, &referee.tool)?, &referee.tool.path.value) {
            (Inner::Wrappable { text, .. }, _)
                if text.contains(SIGN)
                    && referee.protocol == host.protocol
                    && host.protocol != Protocol::Kattis =>
            {
                return plain(exporter, Some(ExportedSource { text, extension: "cpp".to_owned() }));
            }
            (Inner::Wrappable { text, needs_python }, name) => {
                note_losses(exporter, host, name, &text, needs_python);
                text
            }
            (Inner::Other(source), name) => {
                exporter.losses.changes_points("unwrapped-referee", format!("{name} is carried as it is, and must be adapted by hand: only C++, C and Python can be wrapped"));
                return plain(exporter, Some(source));
            }
            (Inner::Missing, name) => {
                exporter.losses.changes_points(
                    "missing-referee",
                    format!("without {name}, outputs are only compared with the answers"),
                );
                return plain(exporter, None);
            }
        },
    };
    let in_points = referee.is_some_and(|referee| {
        referee.scores_in_points
            || (referee.gives_points() && referee.full_score.is_none() && text.contains("score.txt"))
    });
    let counts_points = in_points || (host.protocol == Protocol::Kattis && referee.is_some());
    let mut variants = Variants::new(exporter, role, counts_points, is_manager);
    let is_clear = match host.channel {
        ArgumentChannel::Flags => variants.learn_inputs(exporter, true)?,
        ArgumentChannel::FlagsOrInputs if interactor.is_none() => {
            variants.learn_inputs(exporter, false).and(variants.learn_inputs(exporter, true))?
        }
        ArgumentChannel::Inputs if !is_manager => variants.learn_inputs(exporter, false)?,
        ArgumentChannel::Inputs | ArgumentChannel::Files | ArgumentChannel::FlagsOrInputs => {
            variants.pack_tests(exporter);
            true
        }
    };
    exporter.losses.changes_points_if(
        "shared-test-arguments",
        !is_clear,
        "a test that two subtasks hold with different arguments or points gets those of the first",
    );
    let settings = settings(exporter, host, referee, &variants, (&text, in_points, runs));
    let body = [include_str!("ruling.hpp"), include_str!("referee.hpp")].join("\n");
    Ok(Wrapped { source: Some(wrap(&text, &settings, &body)), variants, processes })
}

fn settings(
    exporter: &Exporter,
    host: &Host,
    referee: Option<&Referee>,
    variants: &Variants,
    (text, in_points, runs): (&str, bool, u32),
) -> String {
    let (package, interactor) = (exporter.package, exporter.package.interactor.as_ref());
    let inner = referee.map_or(Protocol::Testlib, |referee| referee.protocol);
    let runs_in_turn = variants.is_manager && runs > 1;
    let copies = interactor.filter(|_| variants.is_manager).map_or(1, |interactor| interactor.copies);
    let keeps_named_pipes = interactor.is_some_and(|interactor| interactor.has_pipe_args)
        && [inner, host.protocol] == [Protocol::Cms; 2];
    let opens_input_txt =
        interactor.is_some() && inner.rules().test_file.is_some_and(|name| text.contains(name));
    // The falling score is computed in doubles here too.
    let exactly_rounded = package.groups.keys().filter(|_| package.scoring.time.is_none());
    let exactly_rounded: std::collections::BTreeSet<i64> =
        exactly_rounded.filter_map(|group| package.group_points(group).as_integer()).collect();
    let flags = [
        ("IN_POINTS", in_points),
        ("IS_MANAGER", variants.is_manager),
        ("PACKS_TESTS", variants.packs_tests),
        ("RUNS_IN_TURN", runs_in_turn),
        ("SWAPS_PIPES", interactor.is_some_and(|interactor| interactor.swaps_pipes)),
        ("KEEPS_NAMED_PIPES", keeps_named_pipes),
        ("OPENS_INPUT_TXT", opens_input_txt),
    ];
    format!(
        "enum {{ CHECKER, INTERACTOR }};\nenum {{ NONE, POINTS_IF_ACCEPTED, SHARE_IF_ACCEPTED, POINTS_ALWAYS }};\n\
         const int ROLE = {}, INNER = {}, OUTER = {}, SCORE_FILE = {};\nconst int RUNS = {runs}, PROCESSES = {};\n\
         const size_t MOST_OUTPUT = {};\nconst double FULL_SCORE = {};\nconst bool {};\n\
         static std::vector<long long> exactly_rounded_points() {{ return {{{}}}; }}\n{}",
        if interactor.is_some() { "INTERACTOR" } else { "CHECKER" },
        inner.rules().name.to_uppercase(),
        host.protocol.rules().name.to_uppercase(),
        host.score_file.filter(|_| referee.is_some()).unwrap_or("NONE"),
        if runs_in_turn { runs } else { copies },
        exporter.largest_limits().output,
        referee.and_then(|referee| referee.full_score.as_ref()).map_or(0.0, Points::as_float),
        some_of(flags.map(|(name, value)| format!("{name} = {value}")), usize::MAX),
        some_of(exactly_rounded, usize::MAX),
        variants.to_cpp(referee),
    )
}
