//! Tests that run the real binary, one module for each topic.

#[macro_use]
mod harness;

mod building;
mod checkers;
mod containment;
mod examples;
mod interaction;
mod interruption;
mod kinds;
mod languages;
mod manifest;
mod real_tasks;
mod scoring;
mod verdicts;
mod random;
