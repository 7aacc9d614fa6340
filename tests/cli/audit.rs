//! The weak spots that `check` reports, and its page.
