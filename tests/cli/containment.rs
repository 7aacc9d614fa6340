//! What a confined program and a confined compiler cannot do.
