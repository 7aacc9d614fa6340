//! The verdicts of misbehaving programs, and the clocks.
