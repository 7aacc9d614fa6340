//! The templates. They escape every value, so users' text stays text.

use minijinja::Environment;
use serde::Serialize;

use crate::diagnostic::{Diagnostic, Result};
pub use crate::statement::SIGNATURE;

const TEMPLATES: [(&str, &str); 7] = [
    ("hunt.html", include_str!("hunt.html")),
    ("round.html", include_str!("round.html")),
    ("audit-parts.html", include_str!("audit-parts.html")),
    ("ranking.html", include_str!("ranking.html")),
    ("contestant.html", include_str!("contestant.html")),
    ("page.html", include_str!("page.html")),
    ("audit.html", include_str!("audit.html")),
];

pub struct Pages(Environment<'static>);

impl Pages {
    pub fn new() -> Result<Pages> {
        let mut environment = Environment::new();
        environment.add_filter("points", |points: f64| points.to_string());
        TEMPLATES
            .into_iter()
            .try_for_each(|(name, text)| environment.add_template(name, text))
            .map_err(failed)?;
        Ok(Pages(environment))
    }

    pub(super) fn render(&self, template: &str, values: &impl Serialize) -> Result<String> {
        let page = self
            .0
            .get_template(template)
            .and_then(|template| template.render(minijinja::value::Serde(values)))
            .map_err(failed)?;
        Ok(format!("{SIGNATURE}\n{page}\n"))
    }
}

fn failed(error: minijinja::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot make a page: {error:#}"))
}
