//! Draws a PDF picture as a PNG file, which a web page can show.

use std::ffi::OsString;
use std::fs;
use std::io::Cursor;
use std::path::Path;

use super::typst_program::Typst;
use crate::diagnostic::{IoContext, Result, one_line, refuse};
use crate::sandbox::Streams;

const PIXELS_IN_INCH: f64 = 288.0;
/// Its first page, shrunk to fit ours.
const PAGE: &str = r#"#set page(width: auto, height: auto, margin: 0pt)
#context {
  let (width, height) = measure(image("in.pdf"))
  image("in.pdf", width: width * calc.min(1, 17cm / width, 24cm / height))
}
"#;

pub struct Drawing {
    pub png: Vec<u8>,
    pub centimetres_wide: f64,
}

impl Typst<'_> {
    /// It works in a folder of its own, within `scratch`.
    pub fn draw(&self, pdf: &Path, scratch: &Path) -> Result<Drawing> {
        let work = tempfile::tempdir_in(scratch).on("write in", scratch)?;
        let [copy, page, drawn] = ["in.pdf", "page.typ", "out.png"].map(|name| work.path().join(name));
        fs::copy(pdf, copy).on("read", pdf)?;
        fs::write(&page, PAGE).on("write", &page)?;
        let arguments = format!(
            "compile --diagnostic-format short --ignore-system-fonts --ppi {PIXELS_IN_INCH} page.typ out.png"
        );
        let mut request = self.request(arguments.split(' ').map(OsString::from).collect(), work.path())?;
        request.writes_in = Some(work.path().into());
        let outcome = self.sandbox.run_sharing(request, Streams::default())?;
        // A warning may be of a part that is not drawn.
        if !outcome.succeeded() || !outcome.words().is_empty() {
            let words = if outcome.words().is_empty() { outcome.end.describe() } else { outcome.words() };
            return refuse(
                format!("Typst fails on it ({})", one_line(words.as_bytes(), 200)),
                "save it as PNG",
            );
        }
        let png = fs::read(&drawn).on("read", &drawn)?;
        let Ok(pixels) = png::Decoder::new(Cursor::new(&png)).read_header_info().map(|info| info.width)
        else {
            return refuse("Typst has made no PNG file of it", "save it as PNG");
        };
        Ok(Drawing { png, centimetres_wide: f64::from(pixels) / PIXELS_IN_INCH * 2.54 })
    }
}
