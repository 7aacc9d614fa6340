//! Ordinary programs in each language, and languages that a package sets.
