//! `export`, and the way back in.
