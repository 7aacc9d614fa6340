//! The part of a package that decides what comes of a run, as one value for the keys of results.

use serde::Serialize;

use super::model::{Checker, Grader, Interactor, Package, Referee, Tool};
use crate::score::Points;

impl Package {
    /// Every field is named, so a new one does not compile until it is put in the key or said to be elsewhere.
    pub fn judging_rules(&self) -> impl Serialize {
        let Package {
            input_file,
            output_file,
            is_output_only,
            runs,
            tool_limits,
            memory_measure,
            checker,
            interactor,
            scorer,
            graders,
            // In the case, or in the judge's options.
            limits: _,
            subtasks: _,
            groups: _,
            tests: _,
            clock: _,
            // In each program's identity.
            languages: _,
            grants: _,
            compile_limits: _,
            // Applied to the runs afterwards.
            scoring: _,
            // No run looks at these.
            root: _,
            source: _,
            id: _,
            title: _,
            texts: _,
            constants: _,
            declaration: _,
            invalid_inputs: _,
            attachments: _,
            other_sources: _,
            generators: _,
            validators: _,
            checker_tests: _,
            named_languages: _,
            solutions: _,
            waivers: _,
        } = self;
        let checker = match checker {
            Checker::Builtin(how) => Ok(how),
            Checker::Program(referee) => Err(of_referee(referee)),
        };
        let forking: Vec<&String> =
            graders.iter().filter(|(_, grader)| forks(grader)).map(|(name, _)| name).collect();
        let tool_limits = self.judging_tools().next().map(|_| tool_limits);
        let referees = (checker, interactor.as_ref().map(of_interactor), scorer.as_ref().map(of_tool));
        (input_file, output_file, is_output_only, runs, memory_measure, referees, tool_limits, forking)
    }
}

/// The rest is compiled into the solution.
fn forks(Grader { forks, files: _, main: _, module: _, root: _, public: _, template: _ }: &Grader) -> bool {
    *forks
}

fn of_interactor(interactor: &Interactor) -> impl Serialize {
    let Interactor {
        referee,
        copies,
        has_pipe_args,
        swaps_pipes,
        writes_answers,
        public: _,
        has_public_args: _,
    } = interactor;
    (of_referee(referee), copies, has_pipe_args, swaps_pipes, writes_answers)
}

fn of_referee(Referee { tool, protocol, full_score, scores_in_points }: &Referee) -> impl Serialize {
    (of_tool(tool), protocol, full_score.as_ref().map(Points::exact), scores_in_points)
}

/// Its files are in its program's identity.
fn of_tool(Tool { args, path: _, binary: _, needs: _ }: &Tool) -> impl Serialize {
    args
}
