//! `hunt` and `mutate`.
