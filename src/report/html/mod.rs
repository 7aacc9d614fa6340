//! Self-contained pages.

mod audit;
mod check;
mod contest;
mod live;
mod pages;
mod panel;
mod review;

pub use check::{check_page, stopped_page};
pub use contest::{CONTESTANTS, contestant_page, hunt_page, page_of, ranking_page};
pub use live::LiveState;
pub use pages::{Pages, SIGNATURE};
pub use panel::{finds_page, run_part, test_part};
pub use review::review_page;
