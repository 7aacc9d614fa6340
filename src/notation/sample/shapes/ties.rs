//! Shapes that make an array follow an earlier one, its partner.

use super::ShapeInput;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Tie {
    Like,
    Near,
    Above,
    Below,
    Among,
    Within,
    Along,
    Against,
}

pub const NAMES: [(&str, Tie); 8] = [
    ("like", Tie::Like),
    ("near", Tie::Near),
    ("above", Tie::Above),
    ("below", Tie::Below),
    ("among", Tie::Among),
    ("within", Tie::Within),
    ("along", Tie::Along),
    ("against", Tie::Against),
];

impl Tie {
    pub fn fill(self, values: &mut [i128], partner: &[i128], canvas: &mut ShapeInput) {
        let (count, known) = (values.len(), partner.len());
        match self {
            _ if known == 0 => {}
            Tie::Like | Tie::Near | Tie::Above | Tie::Below => self.follow(values, partner, canvas),
            Tie::Among => values.fill_with(|| partner[canvas.rng.below(known)]),
            Tie::Within => {
                let start = canvas.rng.below(known.saturating_sub(count) + 1);
                values.iter_mut().zip(partner[start..].iter().cycle()).for_each(|(value, &own)| *value = own);
            }
            Tie::Along | Tie::Against => {
                let mut places: Vec<usize> = (0..count).collect();
                places.sort_by_key(|&place| partner[place % known] * if self == Tie::Along { 1 } else { -1 });
                let mut sorted = values.to_vec();
                sorted.sort_unstable();
                places.into_iter().zip(sorted).for_each(|(place, value)| values[place] = value);
            }
        }
        values.iter_mut().for_each(|value| *value = canvas.inside(*value));
    }

    /// Past the partner's end it follows itself, so each line of a table follows the line before.
    fn follow(self, values: &mut [i128], partner: &[i128], canvas: &mut ShapeInput) {
        for place in 0..values.len() {
            let leader = canvas.inside(match place.checked_sub(partner.len()) {
                Some(earlier) => values[earlier],
                None => partner[place],
            });
            let steps_left = (values.len() - place).div_ceil(partner.len()) as i128;
            let mut step = |room: i128| {
                canvas.rng.between(0, canvas.amount.unwrap_or((2 * room / (steps_left + 1)).max(1)))
            };
            let value = match self {
                Tie::Above => leader + step(canvas.range.high - leader),
                Tie::Below => leader - step(leader - canvas.range.low),
                Tie::Near => leader + step(0) - step(0),
                _ => leader,
            };
            values[place] = canvas.inside(value);
        }
    }
}
