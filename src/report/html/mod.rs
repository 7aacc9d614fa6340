//! Self-contained pages.

mod audit;
mod contest;
mod pages;

pub use audit::audit_page;
pub use contest::{CONTESTANTS, contestant_page, page_of, ranking_page};
pub use pages::{Pages, SIGNATURE};
