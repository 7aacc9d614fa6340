//! Small inputs that are built line by line, for a validator that refuses most draws.
//!
//! Where a line needs something of the lines before it, as a deletion does, a drawn file is hardly ever valid. One more
//! line after a valid file often is.

use crate::audit::line_kinds::{Effect, LineEffects};
use crate::audit::search::Candidates;
use crate::diagnostic::Result;
use crate::ids::SubtaskId;
use crate::notation::{EditableInput, LineKind, SeededRng};

const STARTS: usize = 12;
const LINES_TRIED: usize = 30;

/// A valid input whose answer rests on its lines of one kind.
pub struct GrownInput {
    pub input: Vec<u8>,
    pub kind: LineKind,
}

pub fn grow(
    candidates: &Candidates,
    effects: &LineEffects,
    subtask: SubtaskId,
    rng: &mut SeededRng,
) -> Result<Option<GrownInput>> {
    let LineEffects { notation, validator, kinds, .. } = effects;
    let mut start = None;
    for drawn in (0..STARTS).filter_map(|_| candidates.drawn(subtask, 1, rng)) {
        if validator.accepts(&drawn, subtask.into())? {
            start = Some(drawn);
            break;
        }
    }
    let Some(mut input) = start else { return Ok(None) };
    for _ in 0..LINES_TRIED {
        let editable = EditableInput::read(notation, &input).zip(rng.pick(kinds));
        let longer = editable.and_then(|(editable, kind)| editable.with_line(kind, subtask.into(), rng));
        if let Some(longer) = longer
            && validator.accepts(&longer, subtask.into())?
        {
            input = longer;
        }
    }
    let Some(kind) = rng.pick(kinds) else { return Ok(None) };
    Ok((effects.effect(kind, &input)? == Effect::Changes).then(|| GrownInput { input, kind: kind.clone() }))
}
