//! Checkers, validators and comparisons in each protocol.
