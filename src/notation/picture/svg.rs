//! The few shapes that pictures are made of.

use minijinja::HtmlEscape;

pub const INK: &str = "#1c2330";
pub const SOFT: &str = "#5d6778";
pub const EDGE: &str = "#aab3c2";
pub const TINT: &str = "#eef2f8";
pub const ACCENT: &str = "#2f6fc7";
pub const WARM: &str = "#b4500f";

/// The width of a letter, and the height of a line.
pub const LETTER: f64 = 7.3;
pub const LINE: f64 = 16.0;
const LETTERS_IN_A_LINE: usize = 64;
const MARGIN: f64 = 8.0;

pub type Point = [f64; 2];

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// It grows to the right and downward with what is drawn.
#[derive(Default)]
pub struct Canvas {
    body: String,
    width: f64,
    pub height: f64,
}

pub fn width_of(text: &str) -> f64 {
    LETTER * text.chars().count() as f64
}

/// From the tint at 0 to the accent at 1.
pub fn shade(share: f64) -> String {
    let [red, green, blue] = [(238.0, 47.0), (242.0, 111.0), (248.0, 199.0)]
        .map(|(light, dark): (f64, f64)| (light + (dark - light) * share) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

impl Canvas {
    pub fn titled(title: &str, facts: &[String]) -> Canvas {
        let (mut canvas, mut lines) = (Canvas::default(), Vec::<String>::new());
        for fact in facts {
            match lines.last_mut().filter(|line| line.len() + fact.len() < LETTERS_IN_A_LINE) {
                Some(line) => *line += &format!("; {fact}"),
                None => lines.push(fact.clone()),
            }
        }
        canvas.text([0.0, LINE / 2.0], Anchor::Start, INK, title);
        for line in lines {
            canvas.text([0.0, canvas.height + LINE / 2.0], Anchor::Start, SOFT, &line);
        }
        canvas.height += MARGIN / 2.0;
        canvas
    }

    fn add(&mut self, [right, bottom]: Point, element: String) {
        (self.width, self.height) = (self.width.max(right), self.height.max(bottom));
        self.body += &element;
    }

    /// `y` is the middle of the letters.
    pub fn text(&mut self, [x, y]: Point, anchor: Anchor, color: &str, text: &str) {
        let (name, share) = match anchor {
            Anchor::Start => ("start", 1.0),
            Anchor::Middle => ("middle", 0.5),
            Anchor::End => ("end", 0.0),
        };
        let (baseline, escaped) = (y + 4.0, HtmlEscape(text));
        self.add(
            [x + share * width_of(text), y + LINE / 2.0],
            format!(
                r#"<text x="{x:.1}" y="{baseline:.1}" text-anchor="{name}" fill="{color}">{escaped}</text>"#
            ),
        );
    }

    pub fn line(&mut self, [x1, y1]: Point, [x2, y2]: Point, color: &str) {
        let element = format!(r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="{color}"/>"#);
        self.add([x1.max(x2), y1.max(y2)], element);
    }

    pub fn circle(&mut self, [x, y]: Point, radius: f64, fill: &str, stroke: &str) {
        self.add(
            [x + radius, y + radius],
            format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{fill}" stroke="{stroke}"/>"#),
        );
    }

    /// Each is a corner and a size. They are one element, which keeps a large picture's file small.
    pub fn boxes(&mut self, boxes: impl IntoIterator<Item = [Point; 2]>, fill: &str) {
        let (mut path, mut corner) = (String::new(), [0.0f64; 2]);
        for [[x, y], [width, height]] in boxes {
            let [x, y, width, height] = [x, y, width, height].map(|length| (length * 10.0).round() / 10.0);
            path += &format!("M{x} {y}h{width}v{height}h-{width}z");
            corner = [corner[0].max(x + width), corner[1].max(y + height)];
        }
        if !path.is_empty() {
            self.add(corner, format!(r#"<path d="{path}" fill="{fill}" shape-rendering="crispEdges"/>"#));
        }
    }
}

/// One above the other, on white, so that it reads on a dark page too.
pub fn stacked(parts: &[Canvas]) -> String {
    let (mut body, mut height) = (String::new(), MARGIN);
    for part in parts {
        body += &format!("<g transform=\"translate({MARGIN} {height:.0})\">{}</g>\n", part.body);
        height += part.height + MARGIN;
    }
    let width = parts.iter().map(|part| part.width).fold(0.0, f64::max) + 2.0 * MARGIN;
    format!(
        "{SIGNATURE} width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"12\" stroke-width=\"1.3\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n"
    )
}

/// Starts every picture, so that we know one of ours from a user's file.
pub const SIGNATURE: &str = "<!-- drawn by olympack -->\n<svg xmlns=\"http://www.w3.org/2000/svg\"";
