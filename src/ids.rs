//! The ids of tests, groups and subtasks, so that one is never taken for another.

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        pub struct $name(usize);

        impl From<usize> for $name {
            fn from(index: usize) -> $name {
                $name(index)
            }
        }

        impl From<$name> for usize {
            fn from(id: $name) -> usize {
                id.0
            }
        }
    };
}

id!(
    /// Samples first, then by group.
    TestId
);
id!(
    /// Across all subtasks.
    GroupId
);
id!(SubtaskId);

impl TestId {
    /// From 0.
    pub fn index(self) -> usize {
        self.0
    }
}

impl GroupId {
    /// As users count, from 1.
    pub fn number(self) -> usize {
        self.0 + 1
    }
}

impl SubtaskId {
    /// As users count, from 1.
    pub fn number(self) -> usize {
        self.0 + 1
    }
}

/// Whose constraints an input is held to. A subtask's are on top of the task's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Scope {
    Task,
    Subtask(SubtaskId),
}

impl Scope {
    /// As validators are told it: 0 for the task, and otherwise the subtask's number.
    pub fn number(self) -> usize {
        self.subtask().map_or(0, SubtaskId::number)
    }

    pub fn from_number(number: usize) -> Scope {
        number.checked_sub(1).map_or(Scope::Task, |index| Scope::Subtask(index.into()))
    }

    pub fn subtask(self) -> Option<SubtaskId> {
        match self {
            Scope::Task => None,
            Scope::Subtask(subtask) => Some(subtask),
        }
    }
}

impl From<SubtaskId> for Scope {
    fn from(subtask: SubtaskId) -> Scope {
        Scope::Subtask(subtask)
    }
}
