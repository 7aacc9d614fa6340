//! What both sets of tests use for the topic `manifest`.

pub mod lists;
