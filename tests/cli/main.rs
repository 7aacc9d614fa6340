//! Tests that run the real binary, one module for each topic.

#[macro_use]
mod harness;

mod audit;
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
mod hunting;
mod importing;
mod interaction;
mod interruption;
mod jury;
mod keys;
mod kinds;
mod kit;
mod languages;
mod machine;
mod manifest;
mod pictures;
mod promises;
mod random;
mod rankings;
mod real_tasks;
mod reference;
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
