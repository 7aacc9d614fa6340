//! The values of `[constants]`, for the task and as each subtask changes them.

use super::raw;
use super::source::Source;
use crate::diagnostic::{Result, suggest};
use crate::notation::{self, Constants, Number, Scalar};

pub fn of_task(source: &Source, file: &raw::File) -> Result<Constants> {
    evaluate(source, &file.constants, &raw::Constants::new())
}

/// A misspelt constant would leave a subtask with the task's limits, so a new one must be used somewhere.
pub fn of_subtask(source: &Source, file: &raw::File, subtask: &raw::Subtask) -> Result<Constants> {
    for (name, value) in subtask.constants.iter().filter(|(name, _)| !file.constants.contains_key(*name)) {
        let code = source.lines().filter(|line| !line.trim_start().starts_with('#'));
        let mentions = code.flat_map(crate::text::words).filter(|word| word == name);
        if mentions.count() <= file.subtask.iter().filter(|other| other.constants.contains_key(name)).count()
        {
            let help = suggest(name, file.constants.keys().map(String::as_str));
            return source.refuse(&value.span, format!("nothing uses the constant `{name}`"), help);
        }
    }
    evaluate(source, &file.constants, &subtask.constants)
}

/// A constant may be an expression over those before it, and then follows a subtask's changes to them.
fn evaluate(source: &Source, task: &raw::Constants, changes: &raw::Constants) -> Result<Constants> {
    let mut values = Constants::new();
    let added = changes.iter().filter(|(name, _)| !task.contains_key(*name));
    for (name, value) in
        task.iter().map(|(name, value)| (name, changes.get(name).unwrap_or(value))).chain(added)
    {
        if !notation::is_name(name) || name == "seed" {
            let message = format!("`{name}` cannot name a constant");
            return source.refuse(&value.span, message, "use letters, digits and `_`, as in MAX_N");
        }
        // TOML keeps no difference between `2.0` and `2e0`.
        let written = source.written(&value.span);
        let is_decimal = matches!(value.value, Scalar::Float(_)) && Number::has_point(written);
        let text = value.with(if is_decimal {
            written.trim_start_matches('+').to_owned()
        } else {
            value.to_string()
        });
        let number =
            notation::value_of_constant(&text, &values).map_err(|mistake| source.mistake(&text, mistake))?;
        values.insert(name.clone(), number);
    }
    Ok(values)
}
