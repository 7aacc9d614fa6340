//! Where a new test goes in a package of another format, so that its author can stay with their own tools.

use crate::ids::SubtaskId;

/// What an import keeps of how the original names its tests.
#[derive(Clone, Default)]
pub struct TestNaming {
    /// What it calls each subtask. If this is empty, it numbers them as we do.
    pub groups: Vec<String>,
    /// How many tests it has, if it numbers them all in one row.
    pub count: usize,
}

pub struct NewTestName<'a> {
    pub task: &'a str,
    pub group: String,
    /// Letters and digits that come from its content.
    pub hash: &'a str,
    /// From 1, after the original's tests.
    pub number: usize,
}

pub struct NewTestPlace {
    pub input: String,
    pub answer: String,
    /// The line that lists it in its group, if the format has such a list.
    pub entry: Option<String>,
}

pub struct NewTestRule {
    pub place: fn(&NewTestName) -> NewTestPlace,
    /// What the author does with the files.
    pub advice: &'static str,
}

impl TestNaming {
    pub fn group(&self, subtask: SubtaskId) -> String {
        self.groups.get(subtask.number() - 1).cloned().unwrap_or_else(|| subtask.number().to_string())
    }
}

impl NewTestRule {
    /// For a package of ours.
    pub const OWN: NewTestRule = NewTestRule {
        place: |test| {
            let [input, answer] =
                ["in", "out"].map(|extension| format!("tests-data/manual/review-{}.{extension}", test.hash));
            NewTestPlace { entry: Some(format!("{{ file = \"{input}\" }},")), input, answer }
        },
        advice: "Copy the files into the package, and add each line below to the `tests` of its subtask.",
    };
}
