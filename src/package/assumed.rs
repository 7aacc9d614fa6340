//! The marks that an import puts on values which the original does not state. Deleting one vouches for its value.

use super::Package;

pub const ASSUMED_LIMIT: &str = "assumed: the original states none";
pub const ASSUMED_POINTS: &str = "its points are assumed: the original does not state them";

impl Package {
    /// The key of each, and the value in words.
    pub fn assumed_values(&self) -> Vec<(&str, String)> {
        let (mut assumed, mut subtasks) = (Vec::new(), 0);
        for line in self.source.lines() {
            subtasks += usize::from(line.trim_start().starts_with("[[subtask]]"));
            let Some((value, comment)) = line.split_once('#') else { continue };
            match (comment.trim(), value.split_once('=')) {
                (ASSUMED_LIMIT, Some((key, _))) => assumed.push((key.trim(), value.trim().to_owned())),
                (ASSUMED_POINTS, _) => assumed.push(("points", format!("points of subtask {subtasks}"))),
                _ => {}
            }
        }
        assumed
    }
}
