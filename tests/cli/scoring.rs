//! Groups, shared tests, points, and the commands that show them.
