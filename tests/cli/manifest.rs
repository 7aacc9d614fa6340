//! Mistakes in package.toml, and files as people save them.

mod lists;
