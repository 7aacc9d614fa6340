//! Tests that run the real binary and real programs, one module for each topic.

#[macro_use]
#[path = "../support/mod.rs"]
mod support;

mod audit;
mod binary;
mod browser;
mod building;
mod checkers;
mod conditions;
mod containment;
mod contest;
mod debugging;
mod editing;
mod examples;
mod exporting;
mod faults;
mod hard_inputs;
mod hunting;
mod importing;
mod interaction;
mod interruption;
mod keys;
mod kinds;
mod kit;
mod languages;
mod machine;
mod manifest;
mod pages;
mod pictures;
mod promises;
mod random;
mod readers;
mod reference;
mod reviewing;
mod rounds;
mod same_points;
mod scoring;
mod secrets;
mod shown;
mod statements;
mod strengthening;
mod undecided;
mod verdicts;
mod watching;
