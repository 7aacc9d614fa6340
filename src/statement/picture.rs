//! A statement's picture: where it is, that it is whole, and how large the author wants it.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use regex::regex;
use zune_jpeg::JpegDecoder;

use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::store::{extension, normalized};

const LARGEST: u64 = 20 << 20;
const MEDIA_TYPES: [(&str, &str); 4] =
    [("png", "image/png"), ("jpg", "image/jpeg"), ("jpeg", "image/jpeg"), ("svg", "image/svg+xml")];
/// Each in typographic points. A bare number is in pixels, as in HTML.
const UNITS: [(&str, f64); 7] = [
    ("", 0.75),
    ("px", 0.75),
    ("pt", 1.0),
    ("em", 11.0),
    ("mm", 72.0 / 25.4),
    ("cm", 72.0 / 2.54),
    ("in", 72.0),
];

/// A message and its cure.
type Refusal = (String, String);

#[derive(Clone)]
pub struct Picture {
    /// In the package.
    pub name: String,
    pub path: PathBuf,
    pub description: String,
    pub size: PictureSize,
    /// Its width and height; none for SVG.
    pub pixels: Option<[f64; 2]>,
}

/// The most that it may take. It keeps its proportions.
#[derive(Clone, Copy, Default)]
pub struct PictureSize {
    pub width: Option<Length>,
    pub height: Option<Length>,
}

#[derive(Clone, Copy)]
pub enum Length {
    Points(f64),
    /// Of the line's width.
    Percent(f64),
}

impl Length {
    fn parse(text: &str) -> Result<Length, Refusal> {
        let unit = text.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.');
        let number =
            text[..text.len() - unit.len()].parse::<f64>().ok().filter(|number| (0.01..1e5).contains(number));
        match (number, UNITS.iter().find(|(name, _)| *name == unit.trim())) {
            (Some(number), Some((_, points))) => Ok(Length::Points(number * points)),
            (Some(number), None) if unit == "%" => Ok(Length::Percent(number.min(100.0))),
            _ => Err((
                format!("`{text}` is not a picture's size"),
                "write it like `5cm`, `200px` or `50%`".to_owned(),
            )),
        }
    }
}

/// As CSS and Typst write it.
impl std::fmt::Display for Length {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Length::Points(points) => write!(out, "{points:.2}pt"),
            Length::Percent(percent) => write!(out, "{percent}%"),
        }
    }
}

impl PictureSize {
    pub fn of(width: Option<&str>, height: Option<&str>) -> Result<PictureSize, Refusal> {
        let length = |text: Option<&str>| text.filter(|text| *text != "auto").map(Length::parse).transpose();
        let size = PictureSize { width: length(width)?, height: length(height)? };
        if let Some(Length::Percent(_)) = size.height {
            return Err((
                "a picture's height cannot be a share".to_owned(),
                "give its width, or a height like `5cm`".to_owned(),
            ));
        }
        Ok(size)
    }

    /// From a text such as `width=3cm height="2cm"`.
    pub fn of_attributes(text: &str) -> Result<PictureSize, Refusal> {
        let attribute = regex!(r#"(width|height) *= *"?([^ ",]*)"?,?"#);
        let rest = attribute.replace_all(text, "");
        if !rest.trim().is_empty() {
            return Err((
                format!("a picture cannot have `{}`", rest.trim()),
                "give only `width` and `height`".to_owned(),
            ));
        }
        let value =
            |name: &str| attribute.captures_iter(text).find(|own| &own[1] == name).and_then(|own| own.get(2));
        PictureSize::of(value("width").map(|own| own.as_str()), value("height").map(|own| own.as_str()))
    }
}

pub fn media_type(name: &str) -> Option<&'static str> {
    MEDIA_TYPES.iter().find(|(known, _)| *known == extension(name)).map(|(_, kind)| *kind)
}

impl Picture {
    /// `address` starts at `folder`, which is within the package at `root`.
    pub fn open(root: &Path, folder: &str, address: &str) -> Result<Picture, Refusal> {
        let refusal = |message: String, help: &str| (message, help.to_owned());
        let outside =
            || refusal(format!("the picture {address} is outside the package"), "copy it into the package");
        let name = normalized(&format!("{folder}{}", address.replace("%20", " ")));
        let name =
            name.filter(|_| !address.starts_with('/') && !address.contains("://")).ok_or_else(outside)?;
        let path = root.join(&name).canonicalize().map_err(|_| {
            refusal(format!("the picture {name} does not exist"), "its path starts at this file's folder")
        })?;
        if !path.starts_with(root) {
            return Err(outside());
        }
        let is_small = path.metadata().is_ok_and(|file| file.is_file() && file.len() <= LARGEST);
        let Some(kind) = media_type(&name).filter(|_| is_small) else {
            return Err(refusal(
                format!("{name} cannot be a picture"),
                "use a PNG, JPEG or SVG file of at most 20 MiB",
            ));
        };
        let pixels = pixels(&path, kind)
            .map_err(|reason| refusal(format!("the picture {name} is damaged: {reason}"), "save it again"))?;
        Ok(Picture { name, path, description: String::new(), size: PictureSize::default(), pixels })
    }
}

/// Reads the whole file, so that one which is cut short is refused. Browsers and Typst go by its contents, and so do we.
fn pixels(path: &Path, media_type: &str) -> Result<Option<[f64; 2]>, String> {
    let bytes = std::fs::read(path).map_err(|error| error.to_string())?;
    if media_type == "image/svg+xml" {
        return crate::public::svg_without_notes(&crate::text::decode(&bytes))
            .map(|_| None)
            .map_err(|error| error.to_string());
    }
    if bytes.starts_with(b"\xff\xd8") {
        let mut decoder = JpegDecoder::new(Cursor::new(&bytes));
        decoder.decode_headers().map_err(|error| error.to_string())?;
        if memchr::memmem::rfind(&bytes, b"\xff\xd9") < memchr::memmem::rfind(&bytes, b"\xff\xda") {
            return Err("it is cut short".to_owned());
        }
        return Ok(decoder.dimensions().map(|(width, height)| [width as f64, height as f64]));
    }
    let mut reader = png::Decoder::new(Cursor::new(&bytes)).read_info().map_err(|error| error.to_string())?;
    reader.finish().map_err(|error| error.to_string())?;
    Ok(Some([reader.info().width, reader.info().height].map(f64::from)))
}

/// As contestants get it.
pub fn picture_bytes(path: &Path) -> Result<Vec<u8>> {
    let bytes = std::fs::read(path).on("read", path)?;
    if extension(&path.to_string_lossy()) != "svg" {
        return Ok(bytes);
    }
    let shown = crate::public::svg_without_notes(&crate::text::decode(&bytes)).map_err(|error| {
        Diagnostic::error(format!("{} is not an SVG picture: {error}", path.display()))
            .help("save it again as plain SVG")
    })?;
    Ok(shown.into_bytes())
}
