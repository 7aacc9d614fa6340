//! Self-contained pages.

mod audit;
mod contest;
mod pages;
mod round;

pub use audit::audit_page;
pub use contest::{CONTESTANTS, contestant_page, hunt_page, page_of, ranking_page};
pub use pages::{Pages, SIGNATURE};
pub use round::round_page;
