//! Results as terminal tables, JSON, CSV and HTML. It takes plain data, and opens no file.

pub mod audit;
pub mod contest;
pub mod diagnostics;
mod doctor;
mod excerpt;
pub mod exchange;
mod findings;
pub mod grade;
pub mod html;
mod hunt;
mod infer;
pub mod json;
mod mutate;
mod new;
mod output;
pub mod progress;
pub mod project;
pub mod random;
mod review;
pub mod run;
mod statement;
mod strengthen;
mod table;
pub mod tests;
pub mod watch;
mod wording;

pub use output::{PackageResult, Report, Terminal};
