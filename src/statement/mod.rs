//! Statements: Markdown whose numbers, constraints and samples come from the package.
//!
//! `markdown` reads a source into the tree of `node`, with its placeholders filled in by `sections`. Each of `html`,
//! `latex` and `typst` writes that tree, and `pdf` has Typst set it.

mod booklet;
mod compose;
mod direction;
mod drawing;
mod findings;
mod formula;
mod html;
pub mod latex;
mod limits;
mod literals;
mod markdown;
mod node;
mod pdf;
mod picture;
mod placeholders;
mod ready_made;
mod restrictions;
mod samples;
mod sections;
mod typst;
mod typst_failure;
mod typst_program;
mod words;

pub use booklet::{Booklet, COVER, Chapter};
pub use compose::{Composer, SourceKind, Statement};
pub use drawing::Drawing;
pub use findings::findings;
pub use formula::Formula;
pub use html::SIGNATURE;
pub use pdf::TEMPLATE;
pub use picture::{media_type, picture_bytes};
pub use ready_made::{first_record, stale_pdfs, vouch_for_pdfs};
pub use samples::{Sample, samples};
pub use typst_program::Typst;
