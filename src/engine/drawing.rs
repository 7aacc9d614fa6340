//! `random`: one draw from the declared input.

use std::fs::File;

use crate::build::{InputFile, InputGenerator, InputValidator, Purpose};
use crate::diagnostic::{Diagnostic, Error, IoContext, Level, Result, refuse, suggest};
use crate::ids::Scope;
use crate::notation::{Mistake, Validity};
use crate::package::{CommandTemplate, Names, RANDOM, TestCommand, join_words};
use crate::program::Session;

#[derive(clap::Args)]
pub struct RandomRequest {
    /// Sizes, shapes and constraints, as in a test's command
    #[arg(value_name = "WORD")]
    pub words: Vec<String>,
    /// Draw within this subtask's limits, by number or name [default: the task's]
    #[arg(long, value_name = "N")]
    pub subtask: Option<String>,
    /// The version of the sampler [default: the package's]
    #[arg(long, value_name = "N")]
    pub sampler: Option<String>,
    /// The seed of the draw [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<String>,
    /// Give the draw to this generator's command, and print what that prints
    #[arg(long, value_name = "COMMAND")]
    pub then: Option<String>,
}

pub struct Drawn {
    /// As it was run, with its braces filled in.
    pub command: TestCommand,
    pub input: File,
}

/// It gives the bytes that the same command gives as a test of that subtask.
pub fn random(session: &Session, request: &RandomRequest) -> Result<Drawn> {
    let package = &session.package;
    let subtask = request.subtask.as_deref().map(|wanted| package.find_subtask(wanted)).transpose()?;
    let scope = subtask.map_or(Scope::Task, Scope::from);
    let numbers = subtask.map_or(&package.constants, |subtask| &package.subtasks[subtask].constants).clone();
    let names = Names { numbers, ..Names::default() };
    let filled = |text: &str| {
        let fault =
            |Mistake { message, help, .. }| Diagnostic::error(format!("in `{text}`: {message}")).help(help);
        CommandTemplate::parse(text, &names).map(|template| template.words(0)).map_err(fault)
    };
    let options = [("--sampler", &request.sampler), ("--seed", &request.seed)];
    let options =
        options.into_iter().filter_map(|(name, value)| Some([name.to_owned(), value.clone()?])).flatten();
    let words: Vec<String> =
        [RANDOM.to_owned()].into_iter().chain(request.words.clone()).chain(options).collect();
    let then = request.then.as_deref().map(filled).transpose()?;
    if let Some(then) = then.as_ref().filter(|then| !package.generators.contains_key(&then[0])) {
        let help = suggest(&then[0], package.generators.keys().map(String::as_str));
        return refuse(format!("unknown generator `{}`", then[0]), help);
    }
    let command = TestCommand { words: filled(&join_words(&words, "-_=+.,:/{}"))?, then };
    let purpose = Purpose { name: "this draw", span: None, scope };
    let file = InputGenerator::new(session).warning_of_every_draw().afresh(purpose, &command)?;
    let input = InputFile { name: "this draw", path: file.path(), hash: None, answer: None };
    // The draw is shown in any case, since the author may be asking why it is refused.
    let faults = match InputValidator::new(session).and_then(|validator| validator.validate(input, scope)) {
        Ok(Validity::Valid(_)) => Vec::new(),
        Ok(Validity::Invalid(fault)) => vec![Diagnostic { place: None, ..fault }],
        Err(Error::Interrupted) => return Err(Error::Interrupted),
        Err(error) => error.diagnostics().to_vec(),
    };
    faults
        .into_iter()
        .for_each(|fault| session.workers.report(Diagnostic { level: Level::Warning, ..fault }));
    Ok(Drawn { command, input: file.reopen().on("read", file.path())? })
}
