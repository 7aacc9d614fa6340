//! Writes a CMS task.

use indexmap::IndexMap;
use serde_saphyr::FlowSeq;

use super::config::{self, Config, Parameter, Parameters};
use crate::diagnostic::{Result, some_of};
use crate::exchange::export::{
    ArgumentChannel, BundleItem, ExportedSource, Exporter, Feature, Host, Wrapped, holders, judge_program,
    plain_stem, python_grader, solutions, with_headers,
};
use crate::exchange::yaml::{Amount, Word, YamlText};
use crate::ids::GroupId;
use crate::package::Comparison;
use crate::protocol::Protocol;
use crate::store::{extension, file_name};

pub const DECIMALS: u64 = 2;

const HOST: Host = Host {
    name: "CMS",
    holds: &[
        Feature::NamedFiles,
        Feature::OutputOnly,
        Feature::SeveralCopies,
        Feature::SeveralRuns,
        Feature::PipeArguments,
    ],
    protocol: Protocol::Cms,
    channel: ArgumentChannel::Files,
    score_file: None,
    compares_like: |how| how == Comparison::Oi,
};

/// Each group, or none for the samples, with the numbers that its tests have in CMS.
type Groups = IndexMap<Option<GroupId>, Vec<usize>>;

pub fn write(exporter: &mut Exporter) -> Result<()> {
    let package = exporter.package;
    HOST.note_losses(package, &mut exporter.losses);
    exporter.losses.add_if(package.validates(), "validation: CMS runs none, and the tests have passed ours");
    let wrapped = judge_program(exporter, &HOST)?;
    let groups = add_tests(exporter, &wrapped);
    let is_native = package.runs == 1
        && package.interactor.as_ref().is_some_and(|own| own.referee.protocol == HOST.protocol);
    exporter.losses.changes_points_if(
        "summed-times",
        wrapped.processes.is_some_and(|count| count > 1) && !is_native,
        "CMS adds up the times of a solution's processes, and here only the longest counts",
    );
    exporter.add_yaml(config::FILE, &config(exporter, &groups, wrapped.processes))?;
    let (program, grader) =
        if wrapped.processes.is_some() { ("check/manager", "stub") } else { ("check/checker", "grader") };
    if let Some(source) = wrapped.source {
        add_program(exporter, program, source)?;
    }
    add_solutions(exporter, grader)?;
    super::statements::add_statements(exporter)?;
    exporter.add_public_tests("att/");
    exporter.add_public_files("att/")
}

/// Groups name their tests by a pattern, so a shared test is repeated only where its arguments differ.
fn add_tests(exporter: &mut Exporter, wrapped: &Wrapped) -> Groups {
    let mut groups: Groups = exporter.samples_and_groups().map(|group| (group, Vec::new())).collect();
    let mut numbers = IndexMap::new();
    for test in &exporter.suite.tests {
        for group in holders(exporter.package, test) {
            let (number, earlier) = numbers.insert_full((test.id, wrapped.variants.of_test(test, group)), ());
            if earlier.is_none() {
                let [input, answer] = wrapped.variants.files(exporter, test, group);
                exporter.bundle.add(format!("input/input{number}.txt"), input);
                exporter.bundle.add(format!("output/output{number}.txt"), answer);
            }
            groups[&group].push(number);
        }
    }
    groups.retain(|_, tests| !tests.is_empty());
    groups
}

/// Without the executable, CMS would silently compare outputs.
fn add_program(exporter: &mut Exporter, name: &str, source: ExportedSource) -> Result<()> {
    let ExportedSource { text, extension } = source;
    let compiled = if extension == "cpp" {
        exporter.services.compile_static(&text)?
    } else {
        Err(format!("it is a .{extension} file"))
    };
    match compiled {
        Ok(path) => exporter.bundle.add(name, BundleItem::Executable(path)),
        Err(reason) => exporter.losses.changes_points("uncompiled-referee", format!(
            "{name} was not compiled ({reason}); until you make it from {name}.{extension}, as a static executable, CMS only compares outputs"
        )),
    }
    exporter.bundle.text(format!("{name}.{extension}"), text);
    Ok(())
}

/// The samples are a first group worth nothing.
fn config(exporter: &Exporter, groups: &Groups, processes: Option<u32>) -> Config {
    let (package, limits) = (exporter.package, exporter.largest_limits());
    let parameter = |(group, tests): (&Option<GroupId>, &Vec<usize>)| {
        let names: Vec<String> = tests.iter().map(|number| format!("{number:03}")).collect();
        let points = package.points_of(*group);
        Parameter::Group(FlowSeq((Amount(points), YamlText(format!("^({})$", names.join("|"))))))
    };
    let has_pipe_args = package.interactor.as_ref().is_some_and(|interactor| interactor.has_pipe_args);
    Config {
        name: Some(YamlText(exporter.id.clone())),
        title: Some(YamlText(package.title.clone())),
        time_limit: Some(Amount::seconds(limits.time)),
        memory_limit: Some(Amount::whole(limits.memory.div_ceil(1 << 20))),
        infile: Some(YamlText(package.input_file.clone().unwrap_or_default())),
        outfile: Some(YamlText(package.output_file.clone().unwrap_or_default())),
        output_only: Some(Word::of(package.is_output_only)),
        primary_language: Some(Word::of(super::statements::primary_language(exporter))),
        token_mode: Some(Word::of("disabled")),
        score_mode: Some(Word::of("max_subtask")),
        score_precision: Some(Amount::whole(DECIMALS)),
        n_input: Some(Amount::whole(groups.values().flatten().max().map_or(0, |last| last + 1) as u64)),
        public_testcases: Some(YamlText(some_of(groups.get(&None).into_iter().flatten(), usize::MAX))),
        score_type: Some(Word::of("GroupMin")),
        score_type_parameters: Some(Parameters::Groups(groups.iter().map(parameter).collect())),
        num_processes: processes.map(|count| Amount::whole(count.into())),
        user_io: processes.map(|_| Word::of(if has_pipe_args { "fifo_io" } else { "std_io" })),
        ..Config::default()
    }
}

/// Returns the languages whose grader is carried. CMS takes one source for each, and only `.h` headers.
fn add_graders<'a>(exporter: &mut Exporter<'a>, stem: &str) -> Result<Vec<&'a str>> {
    let (package, mut carried) = (exporter.package, Vec::new());
    for (language, grader) in &package.graders {
        match language.as_str() {
            "cpp" | "c" => {
                let (headers, sources): (Vec<_>, Vec<_>) =
                    grader.files.iter().partition(|file| extension(file).starts_with('h'));
                for header in headers {
                    if extension(header) == "h" {
                        exporter.add_file(format!("sol/{}", file_name(header)), header)?;
                    } else {
                        exporter.losses.changes_points("grader-headers", format!(
                            "CMS loads only .h headers, so a submission that includes {} does not compile; rename it",
                            file_name(header)
                        ));
                    }
                }
                let texts = sources.into_iter().map(|source| with_headers(exporter, source));
                let text = texts.collect::<Result<String>>()?;
                exporter.bundle.text(format!("sol/{stem}.{language}"), text);
            }
            "python" if grader.files.len() == 1 && grader.main.is_some() => {
                let text = python_grader(exporter, grader, &exporter.id)?;
                exporter.bundle.text(format!("sol/{stem}.py"), text);
            }
            _ => {
                exporter.losses.add(format!(
                    "CMS gets no grader for {language}, so it takes no solution in that language"
                ));
                continue;
            }
        }
        carried.push(language.as_str());
    }
    Ok(carried)
}

fn add_solutions(exporter: &mut Exporter, grader_stem: &str) -> Result<()> {
    let package = exporter.package;
    // The loader lists this folder even where it needs nothing from it.
    exporter.bundle.add("sol", BundleItem::Folder);
    exporter.kept_headers = |name| extension(name) == "h";
    let carried = add_graders(exporter, grader_stem)?;
    for (place, (solution, ExportedSource { text, extension })) in
        solutions(exporter, |language| carried.contains(&language))?.into_iter().enumerate()
    {
        let is_model = place == 0 && solution.is_correct(&package.max_points());
        let stem = if is_model {
            "solution".to_owned()
        } else {
            format!("sol{place}_{}", plain_stem(&solution.path))
        };
        exporter.bundle.text(format!("sol/{stem}.{extension}"), text);
    }
    exporter
        .losses
        .add_if(package.solutions.len() > 1, "the solutions' declared results: CMS has no place for them");
    Ok(())
}
