//! Real olympiad tasks, declared in the notation.
