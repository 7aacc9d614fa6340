//! Graders, named files and output-only tasks.
