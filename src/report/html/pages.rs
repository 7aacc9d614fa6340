//! The templates. They escape every value, so users' text stays text.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use minijinja::{Environment, HtmlEscape, Value};

use crate::diagnostic::{Diagnostic, Result};
pub use crate::statement::SIGNATURE;
use crate::store::Hash;

macro_rules! templates {
    ($($name:literal),+) => { [$(($name, include_str!(concat!("templates/", $name)))),+] };
}

const TEMPLATES: [(&str, &str); 18] = templates![
    "page.html",
    "ranking.html",
    "contestant.html",
    "hunt.html",
    "parts.html",
    "audit.css",
    "auditing.html",
    "audit.html",
    "run.html",
    "test.html",
    "finds.html",
    "review.html",
    "live.html",
    "status.html",
    "messages.html",
    "stopped.html",
    "checked.html",
    "statements.html"
];
const SCRIPT: &str = include_str!("templates/audit.js");

pub struct Pages(Environment<'static>);

/// Our messages put code between backticks.
fn with_code(text: &str) -> Value {
    let parts: Vec<&str> = text.split('`').collect();
    let part = |(index, part): (usize, &&str)| match (index % 2 == 1, index + 1 < parts.len()) {
        (true, true) => format!("<code>{}</code>", HtmlEscape(part)),
        (true, false) => format!("`{}", HtmlEscape(part)),
        (false, _) => HtmlEscape(part).to_string(),
    };
    Value::from_safe_string(parts.iter().enumerate().map(part).collect::<String>())
}

/// A page may run our one script, and load nothing from elsewhere.
fn policy() -> String {
    let script = BASE64_STANDARD.encode(Hash::of(SCRIPT.as_bytes()).bytes());
    format!(
        "default-src 'none'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'; script-src 'sha256-{script}'"
    )
}

impl Pages {
    pub fn new() -> Result<Pages> {
        let mut environment = Environment::new();
        environment.add_filter("points", |points: f64| points.to_string());
        environment.add_filter("code", with_code);
        environment.add_filter("svg", |picture: &str| {
            format!("data:image/svg+xml;base64,{}", BASE64_STANDARD.encode(picture))
        });
        environment.add_global("script", Value::from_safe_string(SCRIPT.to_owned()));
        environment.add_global("policy", policy());
        TEMPLATES
            .into_iter()
            .try_for_each(|(name, text)| environment.add_template(name, text))
            .map_err(failed)?;
        Ok(Pages(environment))
    }

    pub(super) fn render(&self, template: &str, values: Value) -> Result<String> {
        Ok(format!("{SIGNATURE}\n{}\n", self.render_part(template, values)?))
    }

    pub(super) fn render_part(&self, template: &str, values: Value) -> Result<String> {
        let template = self.0.get_template(template).map_err(failed)?;
        Ok(template.render(values).map_err(failed)?)
    }
}

fn failed(error: minijinja::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot make a page: {error:#}"))
}
