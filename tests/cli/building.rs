//! Building: what is redone, and what happens to the files in tests-data.
