//! Interactive tasks, several runs and several copies.
