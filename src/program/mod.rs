//! From a source file to something that runs.

mod cargo;
mod compile;
mod compiled;
mod compiler;
mod copy;
mod debugger;
mod error;
mod executable;
mod family;
mod includes;
mod job;
mod language;
mod layout;
mod outputs;
mod overlay;
mod precompiled;
mod product;
mod readable;
mod recipe;
mod runnable;
mod search;
mod toolchain;
mod trivial;

pub use compiler::Compiler;
pub use error::Prepared;
pub use family::Grammar;
pub use includes::files_used_by;
pub use language::{Language, Languages};
pub use outputs::OUTPUT_EXTENSIONS;
pub use overlay::overlay;
pub use precompiled::NO_PRECOMPILED_HEADER;
pub use readable::libraries as system_libraries;
pub use recipe::{Author, Purpose, Recipe};
pub use runnable::{Program, STACK_MARGIN};
pub use toolchain::{Toolchains, find_on_path};
pub use trivial::{Trivial, trivial_failure};
