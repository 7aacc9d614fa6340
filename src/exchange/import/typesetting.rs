//! What an import asks of Typst: to draw a statement's PDF pictures, and to try its pages.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::Path;

use super::trials::ImportContext;
use crate::diagnostic::{Error, Result};
use crate::package::{Document, Package};
use crate::statement::{Composer, Drawing, Sample, Statement, Typst};
use crate::store::{Store, folder_of, stem};
use crate::work::Event;

/// For one statement.
const MOST_DRAWINGS: usize = 50;

pub struct Typesetting<'a> {
    means: ImportContext<'a>,
    scratch: &'a Path,
    /// Or why there is none that will do.
    typst: OnceCell<Result<Typst<'a>, String>>,
}

/// The pictures that have been drawn for one statement.
pub struct Drawings<'a, 'b> {
    typesetting: &'a Typesetting<'b>,
    folder: &'a Path,
    /// By their new names.
    drawn: BTreeMap<String, Drawing>,
    /// One that is no fault of a picture, and ends the import.
    error: Option<Error>,
}

/// The first message, unless the error is the machine's or an interruption.
fn fault_of(error: Error) -> Result<String> {
    match (&error, error.diagnostics().first()) {
        (Error::Wrong(_) | Error::Broken(_), Some(fault)) => Ok(fault.message.clone()),
        _ => Err(error),
    }
}

/// Why `statement` would refuse the source or `then` would fail on it, if either would.
fn fault_in(
    package: &Package,
    document: &Document,
    then: impl FnOnce(&Statement) -> Result<()>,
) -> Result<Option<String>> {
    // Nothing is built yet, and what the samples hold cannot be a fault of the source.
    let samples = [Sample::default()];
    let composed = Composer { package, samples: &samples }.compose(document, false);
    composed
        .and_then(|whole| whole.require_whole().and_then(|()| then(&whole)))
        .err()
        .map(fault_of)
        .transpose()
}

/// Why `statement` would make no page of it, if it would make none.
pub fn first_fault(package: &Package, document: &Document) -> Option<String> {
    fault_in(package, document, |_| Ok(())).unwrap_or_else(|_| Some("it cannot be read".to_owned()))
}

impl<'a> Typesetting<'a> {
    pub fn new(means: ImportContext<'a>, scratch: &'a Path) -> Typesetting<'a> {
        Typesetting { means, scratch, typst: OnceCell::new() }
    }

    fn typst(&self) -> Result<&Result<Typst<'a>, String>> {
        if let Some(known) = self.typst.get() {
            return Ok(known);
        }
        let found = match Typst::find(self.means.sandbox) {
            Ok(typst) => typst.describe()?.map(|_| typst),
            Err(missing) => Err(missing),
        };
        Ok(self.typst.get_or_init(|| found.map_err(|fault| fault.message)))
    }

    /// Why `statement` would refuse it, if it would. Its PDF is tried only if Typst is there.
    pub fn fault(&self, package: &Package, document: &Document) -> Result<Option<String>> {
        let Ok(typst) = self.typst()? else { return fault_in(package, document, |_| Ok(())) };
        let workers = self.means.workers.overheard(|event| !matches!(event, Event::Did(_)));
        let store = Store::open(&self.scratch.join("typesetting"), &workers)?;
        fault_in(package, document, |statement| typst.pdf(statement, &store, &workers).map(drop))
    }
}

impl<'a, 'b> Drawings<'a, 'b> {
    /// `folder` is the statement's.
    pub fn new(typesetting: &'a Typesetting<'b>, folder: &'a Path) -> Self {
        Drawings { typesetting, folder, drawn: BTreeMap::new(), error: None }
    }

    /// As `latex::Source` asks for it.
    pub fn draw(&mut self, picture: &str) -> Result<(String, f64), String> {
        let name = format!("{}{}-drawn.png", folder_of(picture), stem(picture));
        if !self.drawn.contains_key(&name) {
            let drawing = self.drawing(picture).unwrap_or_else(|error| {
                self.error = Some(error);
                Err(String::new())
            })?;
            self.drawn.insert(name.clone(), drawing);
        }
        let width = self.drawn[&name].centimetres_wide;
        Ok((name, width))
    }

    fn drawing(&self, picture: &str) -> Result<Result<Drawing, String>> {
        match self.typesetting.typst()? {
            _ if self.drawn.len() == MOST_DRAWINGS => Ok(Err(format!("there are over {MOST_DRAWINGS}"))),
            Err(reason) => Ok(Err(reason.clone())),
            Ok(typst) => match typst.draw(&self.folder.join(picture), self.typesetting.scratch) {
                Ok(drawing) => Ok(Ok(drawing)),
                Err(error) => fault_of(error).map(Err),
            },
        }
    }

    pub fn finish(self) -> Result<BTreeMap<String, Drawing>> {
        self.error.map_or(Ok(self.drawn), Err)
    }
}
