//! The numbers by which the parts of a declaration refer to each other.

pub type AxisId = usize;

pub type VarId = usize;

pub type AtomId = usize;

pub type StateId = usize;

/// The axis of scalars. It has one element.
pub const ROOT: AxisId = 0;
