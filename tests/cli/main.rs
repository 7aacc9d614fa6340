//! Tests that run the real binary, one module for each topic.

#[macro_use]
mod harness;

mod examples;
