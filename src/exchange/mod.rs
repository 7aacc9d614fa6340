//! To and from other judges' formats.
//!
//! `export` and `import` hold what all formats share, and `formats` has a folder for each.

mod export;
mod format;
mod formats;
mod import;
mod latex;
mod losses;
mod pictures;
mod spoken;
mod yaml;

pub use export::{
    BuiltStatement, ExportTarget, Exported, Exporter, Services, Statuses, TESTER, WITHOUT_ARGUMENTS, export,
    export_round, tester_files,
};
pub use format::Format;
pub use formats::FORMATS;
pub use import::{
    ImportContext, ImportResult, ImportStep, Imported, ImportedRound, NewTestName, NewTestPlace, NewTestRule,
    TestNaming, TrialOutput, import,
};
pub use losses::Losses;
