//! Writes a CMS task.

use serde_saphyr::FlowSeq;

use super::config::{self, Config, Parameter, Parameters};
use crate::diagnostic::{Result, some_of};
use crate::exchange::export::{Exporter, Feature, Host, Source, judge_program, plain_stem, solutions};
use crate::exchange::yaml::{Amount, Text, Word};
use crate::judge::BuiltTest;
use crate::package::{Comparison, PackagePath};
use crate::protocol::Protocol;
use crate::score::Points;
use crate::store::{extension, file_name};

const HOST: Host = Host {
    name: "CMS",
    holds: &[Feature::NamedFiles, Feature::OutputOnly, Feature::SeveralCopies],
    protocol: Protocol::Cms,
    compares_like: |how| how == Comparison::Oi,
};

pub fn write(exporter: &mut Exporter) -> Result<()> {
    let package = exporter.package;
    HOST.note_losses(package, &mut exporter.losses);
    exporter.losses.add_if(package.validates(), "validation: CMS runs none, and the tests have passed ours");
    for test in &exporter.suite.tests {
        exporter.bundle.add(format!("input/input{}.txt", test.id.index()), exporter.input(test));
        exporter.bundle.add(format!("output/output{}.txt", test.id.index()), exporter.answer(test));
    }
    exporter.losses.add_if(
        package
            .interactor
            .as_ref()
            .is_some_and(|interactor| interactor.copies > 1 && interactor.referee.protocol != HOST.protocol),
        "CMS adds up the times of the copies",
    );
    exporter.add_yaml(config::FILE, &config(exporter))?;
    if let Some(Source { text, extension }) = judge_program(exporter, &HOST)? {
        let name = if package.interactor.is_some() { "check/manager" } else { "check/checker" };
        if text.starts_with("#!") {
            exporter.bundle.text(name, text);
        } else {
            exporter.losses.add(format!(
                "CMS loads {name} as a static executable: compile {name}.{extension} on the judge, with `cmsMake` or `g++ -O2 -static -std=c++20`"
            ));
            exporter.bundle.text(format!("{name}.{extension}"), text);
        }
    }
    add_solutions(exporter)?;
    super::statements::add_statements(exporter);
    exporter.add_public_tests("att/");
    exporter.add_public_files("att/")
}

/// Groups name their tests by a pattern, so shared tests need no copies. The samples are a first group worth nothing.
fn config(exporter: &Exporter) -> Config {
    let (package, limits, samples) = (exporter.package, exporter.largest_limits(), exporter.samples());
    let group = |points: Points, tests: &[&BuiltTest]| {
        let names: Vec<String> = tests.iter().map(|test| format!("{:03}", test.id.index())).collect();
        Parameter::Group(FlowSeq((Amount(points), Text(format!("^({})$", names.join("|"))))))
    };
    let mut groups = Vec::from_iter((!samples.is_empty()).then(|| group(Points::default(), &samples)));
    groups.extend(package.groups.keys().map(|id| group(package.group_points(id), &exporter.held_by(id))));
    let interactor = package.interactor.as_ref();
    Config {
        name: Some(Text(exporter.id.clone())),
        title: Some(Text(package.title.clone())),
        time_limit: Some(Amount(
            Points::whole(limits.time.as_millis() as i64).share_of(&Points::whole(1000)),
        )),
        memory_limit: Some(Amount::whole(limits.memory.div_ceil(1 << 20))),
        infile: Some(Text(package.input_file.clone().unwrap_or_default())),
        outfile: Some(Text(package.output_file.clone().unwrap_or_default())),
        output_only: Some(Word::of(package.is_output_only)),
        primary_language: Some(Word::of(super::statements::primary_language(exporter))),
        token_mode: Some(Word::of("disabled")),
        score_mode: Some(Word::of("max_subtask")),
        score_precision: Some(Amount::whole(2)),
        n_input: Some(Amount::whole(exporter.suite.tests.len() as u64)),
        public_testcases: Some(Text(some_of(samples.iter().map(|test| test.id.index()), usize::MAX))),
        score_type: Some(Word::of("GroupMin")),
        score_type_parameters: Some(Parameters::Groups(groups)),
        num_processes: interactor.map(|interactor| Amount::whole(interactor.copies.into())),
        user_io: interactor
            .map(|interactor| Word::of(if interactor.has_pipe_args { "fifo_io" } else { "std_io" })),
        ..Config::default()
    }
}

fn add_solutions(exporter: &mut Exporter) -> Result<()> {
    let package = exporter.package;
    let is_source = |file: &&PackagePath| !extension(file).starts_with('h');
    let mut carried = Vec::new();
    for (language, grader) in &package.graders {
        let id = &exporter.id;
        let suits = ["cpp", "c"].contains(&language.as_str())
            || (language == "python" && grader.main.is_some() && grader.module == *id);
        if !suits || grader.files.iter().filter(is_source).count() != 1 {
            exporter.losses.add(format!(
                "the grader for {language} is left out: CMS takes one C++ or C source with headers, or a Python `main` that imports `{id}`"
            ));
            continue;
        }
        carried.push(language.as_str());
        let stem = if package.interactor.is_some() { "stub" } else { "grader" };
        for file in &grader.files {
            let name = if is_source(&file) {
                format!("{stem}.{}", extension(file).replace("cc", "cpp"))
            } else {
                file_name(file).to_owned()
            };
            exporter.add_file(format!("sol/{name}"), file)?;
        }
    }
    for (place, (solution, Source { text, extension })) in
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
