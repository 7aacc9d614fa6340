//! Signals, a full disk and a second olympack.
