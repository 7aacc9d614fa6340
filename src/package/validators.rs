//! The author's validators: their tables in `package.toml`, and how each is called.

use super::arguments::of_tool;
use super::at::At;
use super::model::{DeclaredValidator, Package};
use super::programs::tool;
use super::raw;
use super::source::Source;
use super::subtasks::subtask_id;
use crate::diagnostic::Result;
use crate::ids::{Scope, SubtaskId};
use crate::notation::Scalar;
use crate::protocol::{Role, ValidatorCall, ValidatorInput};

/// In an extra validator's `args`.
pub const INPUT_NAME: &str = "{input}";

pub fn validators(source: &Source, file: &raw::File) -> Result<Vec<DeclaredValidator>> {
    let binary = Role::Validator.name();
    let mut validators = Vec::new();
    if let Some(raw) = &file.validator {
        let tool = tool(source, binary, &raw.path, &raw.needs, of_tool(source, file, &raw.args)?)?;
        validators.push(DeclaredValidator { tool, protocol: raw.protocol, is_extra: false, scopes: None });
    }
    let scope = |named: &At<Scalar>| match named.to_string().as_str() {
        "samples" => Ok(Scope::Task),
        _ => subtask_id(source, file, named).map(Scope::Subtask),
    };
    for raw in &file.extra_validator {
        validators.push(DeclaredValidator {
            tool: tool(source, binary, &raw.path, &raw.needs, of_tool(source, file, &raw.args)?)?,
            protocol: raw.protocol,
            is_extra: true,
            scopes: raw.subtasks.as_ref().map(|named| named.iter().map(scope).collect()).transpose()?,
        });
    }
    Ok(validators)
}

impl DeclaredValidator {
    pub fn valid_code(&self) -> i32 {
        self.protocol.map_or(0, |protocol| protocol.rules().valid_code)
    }

    pub fn input(&self) -> ValidatorInput {
        match self.protocol {
            _ if self.is_extra && self.tool.args.iter().any(|word| word == INPUT_NAME) => {
                ValidatorInput::AnyFile
            }
            Some(protocol) => protocol.rules().validator_input,
            None => ValidatorInput::Unnamed,
        }
    }

    pub fn is_for(&self, scope: Scope) -> bool {
        self.scopes.as_ref().is_none_or(|scopes| scopes.contains(&scope))
    }

    /// It checks the task's limits only when it is asked about them, and not with a subtask's.
    pub fn needs_run_for_task(&self) -> bool {
        self.protocol.is_none() && !self.is_extra
    }
}

impl Package {
    /// Whether anything checks the inputs.
    pub fn validates(&self) -> bool {
        self.declaration.is_some() || !self.validators.is_empty()
    }

    /// A name for an input, from which a validator can tell the scope.
    pub fn name_for_validator(&self, scope: Scope) -> String {
        match scope {
            Scope::Task => format!("{}0.in", self.id),
            Scope::Subtask(subtask) => {
                format!("{}{}a.in", self.id, self.subtasks[subtask].first_group().number())
            }
        }
    }

    /// A validator's arguments; none if it is not for this scope. `of_test` stands in for the subtask's.
    pub fn validator_words(
        &self,
        validator: &DeclaredValidator,
        scope: Scope,
        file_name: &str,
        of_test: Option<&[String]>,
    ) -> Option<Vec<String>> {
        if !validator.is_for(scope) {
            return None;
        }
        let filled = |word: &String| {
            if validator.is_extra && word == INPUT_NAME { file_name } else { word }.to_owned()
        };
        let own: Vec<String> = validator.tool.args.iter().map(filled).collect();
        let of_subtask = scope.subtask().map_or(&[][..], |subtask| &self.subtasks[subtask].validator_args);
        let given = [&own, of_test.unwrap_or(of_subtask)].concat();
        Some(match validator.protocol {
            None if validator.is_extra => own,
            None => [vec![scope.number().to_string()], given].concat(),
            Some(protocol) => {
                let subtask_number = scope.subtask().map(SubtaskId::number);
                (protocol.rules().validator_arguments)(&ValidatorCall { subtask_number, file_name, given })
            }
        })
    }
}
