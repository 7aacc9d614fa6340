//! Statements: Markdown whose numbers, constraints and samples come from the package.
//!
//! `markdown` reads a source into the tree of `node`, with its placeholders filled in by `sections`. Each of `html`,
//! `latex` and `typst` writes that tree, and `pdf` has Typst set it.

mod booklet;
mod compose;
mod findings;
mod formula;
mod html;
pub mod latex;
mod literals;
mod markdown;
mod node;
mod pdf;
mod placeholders;
mod ready_made;
mod samples;
mod sections;
mod typst;
mod words;

pub use booklet::{Booklet, COVER, Chapter};
pub use compose::{Composer, SourceKind, Statement};
pub use findings::findings;
pub use html::{SIGNATURE, picture_bytes};
pub use pdf::{TEMPLATE, Typst};
pub use ready_made::stale_pdfs;
pub use samples::{Sample, samples};
