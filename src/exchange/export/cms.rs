//! CMS's italy_yaml format.

use super::sources::Source;
use super::{Exporter, Item, plain_stem};
use crate::diagnostic::Result;
use crate::exchange::quoted;
use crate::judge::BuiltTest;
use crate::package::{Comparison, Protocol};
use crate::store::{extension, file_name};

impl Exporter<'_> {
    /// Groups name their tests by a pattern, so shared tests need no copies. The samples are a first group worth nothing.
    pub(super) fn cms(&mut self) -> Result<()> {
        let (package, limits, samples) = (self.package, self.largest_limits(), self.samples());
        self.note_common_losses("CMS", &["named files", "output-only tasks", "several copies"]);
        self.losses.add_if(
            package.declaration.is_some() || package.validator.is_some(),
            "validation: CMS runs none, and the tests have passed ours",
        );
        for test in &self.suite.tests {
            self.bundle.add(format!("input/input{}.txt", test.index), self.input(test));
            self.bundle.add(format!("output/output{}.txt", test.index), self.answer(test));
        }
        let entry = |points: f64, tests: &[&BuiltTest]| {
            format!(
                "  - [{points}, \"^({})$\"]\n",
                tests.iter().map(|test| format!("{:03}", test.index)).collect::<Vec<_>>().join("|")
            )
        };
        let groups = (0..package.groups.len())
            .map(|group| entry(package.group_points(group).as_float(), &self.held_by(group)));
        let groups: String =
            (!samples.is_empty()).then(|| entry(0.0, &samples)).into_iter().chain(groups).collect();
        let [input, output] =
            [&package.input_file, &package.output_file].map(|name| quoted(name.as_deref().unwrap_or("")));
        let mut config = format!(
            "name: {}\ntitle: {}\ntime_limit: {}\nmemory_limit: {}\ninfile: {input}\noutfile: {output}\noutput_only: {}\nprimary_language: en\n\
             token_mode: disabled\nscore_mode: max_subtask\nscore_precision: 2\nn_input: {}\npublic_testcases: \"{}\"\nscore_type: GroupMin\nscore_type_parameters:\n{groups}",
            quoted(&self.id),
            quoted(&package.title),
            limits.time.as_secs_f64(),
            limits.memory.div_ceil(1 << 20),
            package.is_output_only,
            self.suite.tests.len(),
            samples.iter().map(|test| test.index.to_string()).collect::<Vec<_>>().join(", "),
        );
        if let Some(interactor) = &package.interactor {
            config += &format!(
                "num_processes: {}\nuser_io: {}\n",
                interactor.copies,
                if interactor.has_pipe_args { "fifo_io" } else { "std_io" }
            );
            self.losses.add_if(
                interactor.copies > 1 && interactor.referee.protocol != Protocol::Cms,
                "CMS adds up the times of the copies",
            );
        }
        self.bundle.text("task.yaml", config);
        if let Some(Source { text, extension }) =
            self.judge_program(Protocol::Cms, |how| how == Comparison::Oi)?
        {
            let name = if package.interactor.is_some() { "check/manager" } else { "check/checker" };
            self.losses.add_if(!text.starts_with("#!"), format!("CMS loads {name} as a static executable: compile {name}.{extension} on the judge, with `cmsMake` or `g++ -O2 -static -std=c++20`"));
            self.bundle.text(
                if text.starts_with("#!") { name.to_owned() } else { format!("{name}.{extension}") },
                text,
            );
        }
        self.cms_solutions()?;
        match self.statement()? {
            Some((path, extension)) => {
                self.losses.add_if(
                    extension != "pdf",
                    format!(
                        "CMS needs statement/statement.pdf; make it from statement/statement.{extension}"
                    ),
                );
                self.bundle.add(format!("statement/statement.{extension}"), Item::Copy(path));
            }
            None => self.losses.add("CMS needs statement/statement.pdf, and the package names no statement"),
        }
        self.public("att/")
    }

    fn cms_solutions(&mut self) -> Result<()> {
        let package = self.package;
        let mut carried = Vec::new();
        for (language, grader) in &package.graders {
            let is_source = |file: &&crate::package::PackagePath| !extension(file).starts_with('h');
            let suits = ["cpp", "c"].contains(&language.as_str())
                || (language == "python" && grader.main.is_some() && grader.module == self.id);
            if !suits || grader.files.iter().filter(is_source).count() != 1 {
                self.losses.add(format!("the grader for {language} is left out: CMS takes one C++ or C source with headers, or a Python `main` that imports `{}`", self.id));
                continue;
            }
            carried.push(language.as_str());
            for file in &grader.files {
                let stem = if package.interactor.is_some() { "stub" } else { "grader" };
                let name = if is_source(&file) {
                    format!("{stem}.{}", extension(file).replace("cc", "cpp"))
                } else {
                    file_name(file).to_owned()
                };
                self.bundle.add(format!("sol/{name}"), Item::Copy(package.require(file)?));
            }
        }
        for (place, (solution, Source { text, extension })) in
            self.solutions(&|language| carried.contains(&language))?.into_iter().enumerate()
        {
            let stem = if place == 0 && solution.is_correct(&package.max_points()) {
                "solution".to_owned()
            } else {
                format!("sol{place}_{}", plain_stem(&solution.path))
            };
            self.bundle.text(format!("sol/{stem}.{extension}"), text);
        }
        self.losses.add_if(
            package.solutions.len() > 1,
            "the solutions' declared results: CMS has no place for them",
        );
        Ok(())
    }
}
