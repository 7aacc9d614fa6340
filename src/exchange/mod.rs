//! To and from other judges' formats.
//!
//! `export` and `import` hold what all formats share, and `formats` has a folder for each.

mod export;
mod format;
mod formats;
mod import;
mod losses;
mod yaml;

pub use export::{BuiltStatement, Exported, Exporter, export};
pub use format::Format;
pub use formats::FORMATS;
pub use import::{Imported, import};
pub use losses::Losses;
