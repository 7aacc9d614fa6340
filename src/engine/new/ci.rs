//! The jobs that check a package or a round on every push.

use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Service {
    Github,
    Gitlab,
}

impl Service {
    /// Its path from the top of the repository, and its text.
    pub(super) fn job(self) -> (&'static str, &'static str) {
        match self {
            Service::Github => (".github/workflows/olympack.yml", include_str!("github.yml")),
            Service::Gitlab => (".gitlab-ci.yml", include_str!("gitlab.yml")),
        }
    }
}
