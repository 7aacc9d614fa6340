//! Shapes of the course that a state takes.

use crate::notation::state::Pick;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum StateShape {
    Flow(Flow),
    /// Which member a line takes.
    Pick(Pick),
    /// What is added is what was last removed.
    Again,
}

/// When a state grows, and when it shrinks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Flow {
    Grow,
    Drain,
    GrowDrain,
    GrowAsk,
    Waves,
    Plateau,
    Hover,
    Phases,
}

pub const NAMES: [(&str, StateShape); 13] = [
    ("grow", StateShape::Flow(Flow::Grow)),
    ("drain", StateShape::Flow(Flow::Drain)),
    ("grow-drain", StateShape::Flow(Flow::GrowDrain)),
    ("grow-ask", StateShape::Flow(Flow::GrowAsk)),
    ("waves", StateShape::Flow(Flow::Waves)),
    ("plateau", StateShape::Flow(Flow::Plateau)),
    ("hover", StateShape::Flow(Flow::Hover)),
    ("phases", StateShape::Flow(Flow::Phases)),
    ("newest", StateShape::Pick(Pick::Newest)),
    ("oldest", StateShape::Pick(Pick::Oldest)),
    ("least", StateShape::Pick(Pick::Least)),
    ("greatest", StateShape::Pick(Pick::Greatest)),
    ("again", StateShape::Again),
];

/// What a kind of line does to a state's size.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trend {
    Up,
    Level,
    Down,
}

impl Flow {
    /// What is wanted of line `line` of `lines`, where a line with the trend `drawn` would come.
    pub fn wish(
        self,
        drawn: Trend,
        (line, lines): (usize, usize),
        size: i128,
        amount: Option<i128>,
    ) -> Trend {
        // How far into one of so many equal rounds the line is, in percent.
        let percent = |rounds: i128| (line as i128 * rounds.max(1) * 100 / lines as i128) % 100;
        // The fall is a little longer than the rise, so that it reaches the bottom.
        let wave = |rounds: i128| if percent(rounds) < 48 { Trend::Up } else { Trend::Down };
        match self {
            Flow::Phases => [Trend::Up, Trend::Up, Trend::Level, Trend::Down, Trend::Level]
                [percent(amount.unwrap_or(1)) as usize / 20],
            Flow::GrowAsk if percent(1) < 50 => Trend::Up,
            Flow::GrowAsk => Trend::Level,
            _ if drawn == Trend::Level => drawn,
            Flow::Grow => Trend::Up,
            Flow::Drain => Trend::Down,
            Flow::GrowDrain => wave(1),
            Flow::Waves => wave(amount.unwrap_or(4)),
            Flow::Plateau if percent(1) < 50 => Trend::Up,
            Flow::Hover if size <= 0 => Trend::Up,
            Flow::Hover if size >= amount.unwrap_or(3) => Trend::Down,
            Flow::Plateau | Flow::Hover => drawn,
        }
    }
}
