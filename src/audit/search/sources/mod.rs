//! Sources of inputs for a search, besides the recipes. Each makes one input, or one command, when it is asked.

pub mod grown;
pub mod packs;
pub mod ranges;
pub mod then;
pub mod tiny;
