//! Reads the words of a `random` command.
//!
//! `s=TEXT` gives a word's pattern and a character's class, so their shapes are written `s:SHAPE`.

use super::edges::TREE_SHAPES;
use super::formula::RangeFormula;
use super::settings::{JointSetting, JointShape, PLACES, Place, RandomSettings, SPLITS, Setting, Shaping};
use super::shapes::states::{self, StateShape};
use super::shapes::{self, DIRECTIONS, Direction, Pattern, Shape, ShapeStep, figures, graphs, labels, pairs};
use crate::diagnostic::{Diagnostic, nearest, suggest};
use crate::ids::Scope;
use crate::notation::expr::{Expr, Total};
use crate::notation::index::{ROOT, StateId, VarId};
use crate::notation::interval::Interval;
use crate::notation::model::{Notation, SamplerVersion, StateKind, ValueKind};
use crate::notation::number::Constants;
use crate::notation::state::Pick;
use crate::notation::{Number, evaluate, is_name, pattern};

const USAGE: &str = "write it like `random n=1000 m=max a=0..5 a=sorted s=[ab] tree=path --seed {seed}`";
const KEYS: [&str; 7] = ["tree", "graph", "labels", "listing", "arrows", "split", "mix"];
const LARGEST_AMOUNT: i128 = 1 << 64;

type CommandResult<T> = Result<T, Diagnostic>;

/// `name(first,second):direction`, of which only the name must be there.
struct ShapeCall<'a> {
    name: &'a str,
    arguments: Vec<&'a str>,
    direction: Option<&'a str>,
}

impl<'a> ShapeCall<'a> {
    fn of(text: &'a str) -> ShapeCall<'a> {
        let (call, direction) = text.split_once(':').map_or((text, None), |(call, rest)| (call, Some(rest)));
        match call.strip_suffix(')').and_then(|open| open.split_once('(')) {
            Some((name, inside)) => ShapeCall { name, arguments: inside.split(',').collect(), direction },
            None => ShapeCall { name: call, arguments: Vec::new(), direction },
        }
    }
}

fn refuse<T>(word: &str, why: &str, help: &str) -> CommandResult<T> {
    Err(Diagnostic::error(format!("`{word}` {why}")).help(help))
}

fn named<T>(what: &str, name: &str, known: impl IntoIterator<Item = (&'static str, T)>) -> CommandResult<T> {
    let mut known: Vec<(&str, T)> = known.into_iter().collect();
    match known.iter().position(|(own, _)| *own == name) {
        Some(index) => Ok(known.swap_remove(index).1),
        None => Err(Diagnostic::error(format!("unknown {what} `{name}`"))
            .help(suggest(name, known.iter().map(|(name, _)| *name)))),
    }
}

fn amount(arguments: &[&str], word: &str) -> CommandResult<Option<i128>> {
    let whole = |text: &str| evaluate(text, &Constants::new()).ok().filter(|number| number.scale == 0);
    match arguments.iter().map(|text| whole(text)).collect::<Vec<_>>()[..] {
        [] => Ok(None),
        [Some(Number { digits: digits @ 0..=LARGEST_AMOUNT, .. })] => Ok(Some(digits)),
        _ => {
            Err(Diagnostic::error(format!("the brackets of `{word}` take one whole number, from 0 to 2^64"))
                .help("write it like `a=few(3)` or `b=near(a,10)`"))
        }
    }
}

impl RandomSettings {
    pub fn parse(notation: &Notation, words: &[String]) -> CommandResult<RandomSettings> {
        RandomSettings { version: notation.sampler, ..RandomSettings::default() }.with_words(notation, words)
    }

    pub(super) fn with_words(self, notation: &Notation, words: &[String]) -> CommandResult<RandomSettings> {
        let mut reader = CommandReader { notation, settings: self };
        let mut words = words.iter().map(String::as_str);
        while let Some(word) = words.next() {
            match word {
                "--seed" => reader.seed(words.next().unwrap_or(""))?,
                "--sampler" => reader.version(words.next().unwrap_or(""))?,
                _ => reader.word(word)?,
            }
        }
        reader.alternate_among_all_kinds();
        Ok(reader.settings)
    }
}

struct CommandReader<'a> {
    notation: &'a Notation,
    settings: RandomSettings,
}

impl CommandReader<'_> {
    /// The version may be named after `mix=alternating`, so this is done last.
    fn alternate_among_all_kinds(&mut self) {
        let is_new = self.settings.version >= SamplerVersion::Third || self.notation.steps.is_some();
        for (var, setting) in self.settings.each.iter_mut().filter(|_| is_new) {
            if let Setting::Shaping(Shaping::Step(step), _) = setting
                && (self.notation.vars[*var].kind, step.shape)
                    == (ValueKind::Choice, Shape::Pattern(Pattern::Alternating))
            {
                (step.shape, step.amount) = (Shape::Pattern(Pattern::Phases), Some(1));
            }
        }
    }

    fn state(&mut self, state: StateId, value: &str, word: &str) -> CommandResult<()> {
        let call = ShapeCall::of(value);
        let shape = named(
            "shape of a state",
            if call.direction.is_some() { value } else { call.name },
            states::NAMES,
        )?;
        let declared = &self.notation.states[state];
        let removes_by_value = !declared.kind.is_sequence() && declared.kind != StateKind::Counter;
        let is_ordered = !declared.parts.first().is_some_and(|part| part.is_word());
        match shape {
            StateShape::Again if declared.kind == StateKind::Counter => {
                return refuse(word, "is for a state with members", "remove it");
            }
            StateShape::Pick(_) if !removes_by_value => {
                return refuse(word, "is for a set, a multiset or a graph", "remove it");
            }
            StateShape::Pick(Pick::Least | Pick::Greatest) if !is_ordered => {
                return refuse(word, "is for numbers and characters", "use `newest` or `oldest`");
            }
            _ => self.settings.states.push((state, shape, amount(&call.arguments, word)?)),
        }
        Ok(())
    }

    fn place(&mut self, var: VarId, place: Place, word: &str) -> CommandResult<()> {
        let (notation, mut scopes) = (self.notation, (0..self.notation.scopes.len()).map(Scope::from_number));
        let is_single = notation.analysis(Scope::Task).vars[var].is_parameter;
        if !is_single && matches!(place, Place::Start | Place::End) {
            return refuse(word, "is one vertex, and this is an array", "use `far`, `hubs` or `leaves`");
        }
        let is_in_named_graph = is_single && self.settings.named_edges().is_some();
        if !is_in_named_graph && !scopes.any(|scope| notation.can_be_placed(notation.analysis(scope), var)) {
            return refuse(
                word,
                "is a place in a declared graph",
                "give it to a single value, or to an array that follows the edges; with no declared graph, name its edges first, like `u,v=path`",
            );
        }
        self.settings.each.push((var, Setting::Shaping(Shaping::Place(place), word.to_owned())));
        Ok(())
    }

    fn find(&self, name: &str) -> Option<VarId> {
        self.notation.vars.iter().position(|var| var.name == name && !name.is_empty())
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.notation.vars.iter().map(|var| var.name.as_str()).filter(|name| !name.is_empty())
    }

    fn variable(&self, name: &str) -> CommandResult<VarId> {
        self.find(name).ok_or_else(|| {
            Diagnostic::error(format!("the input has no variable `{name}`"))
                .help(suggest(name, self.names().chain(KEYS)))
        })
    }

    fn seed(&mut self, value: &str) -> CommandResult<()> {
        let unsuited = |_| Diagnostic::error(format!("`{value}` is not a seed")).help(USAGE);
        self.settings.seed = value.parse().map_err(unsuited)?;
        Ok(())
    }

    fn version(&mut self, value: &str) -> CommandResult<()> {
        let unknown = Diagnostic::error(format!("`{value}` is no version of the sampler"))
            .help(format!("the latest that this olympack has is {}", SamplerVersion::LATEST as u8));
        self.settings.version = value.parse().ok().and_then(SamplerVersion::numbered).ok_or(unknown)?;
        Ok(())
    }

    fn word(&mut self, word: &str) -> CommandResult<()> {
        let (name, rest) = word.split_at(word.find(['=', ':']).unwrap_or(0));
        let (has_colon, value) = (rest.starts_with(':'), rest.get(1..).unwrap_or(""));
        let is_numeric = |var: VarId| self.notation.vars[var].kind.is_number();
        let state = self.notation.states.iter().position(|state| state.name == name);
        match (self.find(name), name) {
            (Some(var), _) if is_numeric(var) && value.starts_with('=') => self.constraint(word, word)?,
            (Some(var), _) if has_colon || is_numeric(var) => self.value(var, value, word)?,
            (Some(var), _) => {
                let setting =
                    plain_setting(self.notation, var, value).ok_or_else(|| self.unsuited(var, value))?;
                self.settings.each.push((var, setting));
            }
            _ if state.is_some() && !value.starts_with('=') => {
                state.map_or(Ok(()), |state| self.state(state, value, word))?
            }
            _ if state.is_some() => self.constraint(word, word)?,
            (_, "--seed") => self.seed(value)?,
            (_, "--sampler") => self.version(value)?,
            (_, "tree") => self.settings.tree = Some(named("shape", value, TREE_SHAPES)?),
            (_, "labels") => {
                self.require_graph(word)?;
                self.settings.labels = Some(named("numbering", value, labels::LABELS)?);
            }
            (_, "listing") => {
                self.require_graph(word)?;
                self.settings.listing = Some(named("order", value, labels::LISTINGS)?);
            }
            (_, "arrows") => {
                self.require_graph(word)?;
                self.settings.arrows = Some(named("direction", value, labels::ARROWS)?);
            }
            (_, "split") => {
                let is_sum = |expr: &Expr| matches!(expr, Expr::Total { function: Total::Sum, .. });
                if !self.notation.totals.iter().any(|total| is_sum(&total.expr)) {
                    return refuse(word, "shares a bounded sum, and no constraint has one", "remove it");
                }
                self.settings.split = Some(named("split", value, SPLITS)?);
            }
            (_, "mix") if value == "undo" => {
                let notation = self.settings.constrained.get_or_insert_with(|| self.notation.clone());
                let help = "it is for lines with no declared state, of which the first two kinds share their variables";
                notation
                    .guess_state()
                    .map_or_else(|| refuse(word, "finds no line that could undo another", help), Ok)?
            }
            (_, "mix") => self.mix(value, word)?,
            (_, "graph") => {
                self.require_graph(word)?;
                self.joint(None, value, word)?;
            }
            _ if is_name(name) => drop(self.variable(name)?),
            _ => match name.split_once(',').filter(|(first, second)| is_name(first) && is_name(second)) {
                Some((first, second)) => {
                    self.joint(Some([self.variable(first)?, self.variable(second)?]), value, word)?
                }
                None if word.contains(['=', '<', '>', '(']) => self.constraint(word, word)?,
                None => return Err(Diagnostic::error(format!("unexpected `{word}`")).help(USAGE)),
            },
        }
        Ok(())
    }

    fn unsuited(&self, var: VarId, value: &str) -> Diagnostic {
        Diagnostic::error(format!("`{value}` does not suit {}", self.notation.vars[var].name)).help(USAGE)
    }

    fn value(&mut self, var: VarId, value: &str, word: &str) -> CommandResult<()> {
        let (kind, call) = (self.notation.vars[var].kind, ShapeCall::of(value));
        let (low, high) = value.split_once("..").unwrap_or((value, value));
        let plain =
            plain_setting(self.notation, var, value).filter(|plain| !matches!(plain, Setting::Like(_)));
        let shape = shapes::of_values().find(|(name, _)| *name == call.name).map(|(_, shape)| shape);
        let list: Option<Vec<RangeFormula>> = value.split(',').map(RangeFormula::parse).collect();
        let is_constant = [low, high].iter().all(|end| evaluate(end, &Constants::new()).is_ok());
        let is_variable = self.find(value).is_some() && !word[..word.len() - value.len()].ends_with(':');
        if let Some(&(_, place)) =
            PLACES.iter().find(|(name, _)| *name == value && !is_variable && kind == ValueKind::Number(0))
        {
            return self.place(var, place, word);
        }
        let setting = match (plain, shape, list, RangeFormula::parse(low).zip(RangeFormula::parse(high))) {
            (Some(plain), ..) => plain,
            _ if is_constant => {
                let help = "a range runs upward, and a number has no more decimals than its variable";
                return Err(self.unsuited(var, value).help(help));
            }
            _ if is_variable => return self.tie(var, value, word),
            (_, Some(shape), ..) => self.step(var, shape, &call, word)?,
            (.., Some((low, high))) if kind != ValueKind::Char => Setting::Between([low, high]),
            (_, _, Some(list), _) if kind.is_number() => {
                Setting::Shaping(Shaping::List(list), word.to_owned())
            }
            _ => return self.tie(var, value, word),
        };
        self.settings.each.push((var, setting));
        Ok(())
    }

    /// `b=a+1` and `a=1..n` are constraints.
    fn tie(&mut self, var: VarId, value: &str, word: &str) -> CommandResult<()> {
        let (declared, name) = (&self.notation.vars[var], ShapeCall::of(value).name);
        let looks_like_shape = name.chars().all(|letter| letter.is_alphabetic() || letter == '-');
        let text = format!("{} {} {value}", declared.name, if value.contains("..") { "in" } else { "==" });
        match declared.kind.is_number().then(|| self.constraint(&text, word)) {
            Some(Ok(())) => Ok(()),
            Some(Err(fault)) if !looks_like_shape => Err(fault),
            _ if TREE_SHAPES.iter().any(|(own, _)| *own == name) => {
                Err(self.unsuited(var, value).help(format!("write `tree={name}`")))
            }
            _ => {
                let shapes = shapes::of_values().map(|(name, _)| name as &str);
                let help = match nearest(name, shapes.chain(["min", "max"]).chain(self.names())) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!("{USAGE}; shapes.md lists the shapes"),
                };
                Err(self.unsuited(var, value).help(help))
            }
        }
    }

    fn constraint(&mut self, text: &str, word: &str) -> CommandResult<()> {
        let notation = self.settings.constrained.get_or_insert_with(|| self.notation.clone());
        notation.constrain(Scope::Task, text, &Constants::new()).map_err(|mistake| {
            let hint = "a constant goes in braces, and `min` and `max` stand only with numbers";
            let help = format!("{}; {hint}", mistake.help);
            Diagnostic::error(format!("in `{word}`, {}", mistake.message)).help(help)
        })
    }

    fn step(&self, var: VarId, shape: Shape, call: &ShapeCall, word: &str) -> CommandResult<Setting> {
        let vars = &self.notation.vars;
        let is_word = vars[var].kind.is_word();
        let (partner, rest) = match (shape, call.arguments.split_first()) {
            (Shape::Tie(_), Some((name, rest))) => (Some(self.variable(name)?), rest),
            (Shape::Tie(_), None) => return refuse(word, "names no partner", "write it like `b=near(a)`"),
            _ => (None, &call.arguments[..]),
        };
        if partner.is_some_and(|partner| partner >= var || vars[partner].kind.is_word() != is_word) {
            let help = "give the shape to the later of the two";
            return refuse(word, "needs an earlier variable of the same kind", help);
        }
        let is_single = !is_word && (vars[var].axis == ROOT || self.notation.axes[vars[var].axis].is_cases);
        if is_single && matches!(shape, Shape::Order(_) | Shape::Pattern(_) | Shape::Grid(_)) {
            return refuse(word, "orders an array, and this is one value", "cases share a sum by `split=`");
        }
        if matches!(shape, Shape::Numbers(_)) && !matches!(vars[var].kind, ValueKind::Number(0)) {
            return refuse(word, "is a shape of whole numbers", "shapes.md lists those for words and grids");
        }
        let direction = call.direction.map(|name| named("direction", name, DIRECTIONS)).transpose()?;
        if direction == Some(Direction::Down) && !self.notation.is_table(var) {
            let help = "for a falling order, write `reversed`";
            return refuse(word, "goes down the columns of a table, and this is none", help);
        }
        let step = ShapeStep { shape, amount: amount(rest, word)?, partner, direction };
        Ok(Setting::Shaping(Shaping::Step(step), word.to_owned()))
    }

    fn mix(&mut self, value: &str, word: &str) -> CommandResult<()> {
        let vars = &self.notation.vars;
        let choices: Vec<VarId> =
            (0..vars.len()).filter(|&var| vars[var].kind == ValueKind::Choice).collect();
        if choices.is_empty() {
            let help = "declare them with `one of`";
            return refuse(word, "is for lines of several kinds, and the input has none", help);
        }
        for var in choices {
            let (call, kinds) = (ShapeCall::of(value), self.notation.alternatives_of(var));
            let setting = match value.split(':').map(str::parse).collect::<Result<Vec<u32>, _>>() {
                Ok(weights) if weights.len() == kinds && weights.iter().any(|&weight| weight > 0) => {
                    Setting::Shaping(Shaping::Weights(weights), word.to_owned())
                }
                Ok(_) => {
                    let help = "give them in the declared order, like `mix=9:1`, and not all 0";
                    return refuse(word, &format!("must weigh each of the {kinds} kinds of line"), help);
                }
                Err(_) => self.step(var, named("shape", call.name, shapes::of_values())?, &call, word)?,
            };
            self.settings.each.push((var, setting));
        }
        Ok(())
    }

    fn require_graph(&self, word: &str) -> CommandResult<()> {
        let mut scopes = (0..self.notation.scopes.len()).map(Scope::from_number);
        let lacks_graphs = |scope| self.notation.analysis(scope).graphs.is_empty();
        if self.settings.joint.is_empty() && scopes.all(lacks_graphs) {
            let help = "name their ends first, like `u,v=path`";
            return refuse(word, "is for edges, and no constraint declares any", help);
        }
        Ok(())
    }

    fn joint(&mut self, vars: Option<[VarId; 2]>, value: &str, word: &str) -> CommandResult<()> {
        if let Some([first, second]) = vars.map(|vars| vars.map(|var| &self.notation.vars[var]))
            && (first.name == second.name
                || first.axis != second.axis
                || first.kind != second.kind
                || !first.kind.is_number())
        {
            let help = "name two of one line, or two arrays of one length";
            return refuse(word, "needs two numbers that pair up", help);
        }
        let call = ShapeCall::of(value);
        let of_pairs = pairs::NAMES.into_iter().map(|(name, shape)| (name, JointShape::Pairs(shape)));
        let of_graphs = graphs::names().map(|(name, shape)| (name, JointShape::Graph(shape)));
        let name = if call.direction.is_some() { value } else { call.name };
        let of_figures = figures::NAMES.into_iter().map(|(name, shape)| (name, JointShape::Figure(shape)));
        // A star and a comb are trees, unless the two are declared to be points.
        let mut scopes = (0..self.notation.scopes.len()).map(Scope::from_number);
        let is_figure = vars.is_some_and(|[var, _]| {
            scopes.any(|scope| self.notation.analysis(scope).figure_of(var).is_some())
        });
        let shape = named(
            "shape",
            name,
            of_pairs.chain(of_graphs.filter(|_| !is_figure)).chain(of_figures.filter(|_| vars.is_some())),
        )?;
        let amount = amount(&call.arguments, word)?;
        self.settings.joint.push(JointSetting { vars, shape, amount, word: word.to_owned() });
        Ok(())
    }
}

/// A number, a range, `min`, `max`, or a pattern.
fn plain_setting(notation: &Notation, var: VarId, value: &str) -> Option<Setting> {
    let kind = notation.vars[var].kind;
    let scale = if let ValueKind::Number(scale) = kind { scale } else { 0 };
    let number = |text: &str| {
        let Number { digits, scale: own } = evaluate(text, &Constants::new()).ok()?;
        digits.checked_mul(10i128.pow(scale.checked_sub(own)?))
    };
    let (low, high) = value.split_once("..").unwrap_or((value, value));
    let like = |pattern: String| pattern::parse(&pattern).map(|_| Setting::Like(pattern));
    match (value, kind, number(low).zip(number(high))) {
        ("max", ..) => Some(Setting::Most),
        ("min", ..) => Some(Setting::Least),
        (_, ValueKind::Char, _) if value.len() > 2 && value.starts_with('[') => like(value.to_owned()),
        (_, ValueKind::Char, _) => like(format!("[{}]", regex::escape(value))),
        (.., Some((low, high))) => (low <= high).then(|| Setting::Within(Interval::new(low, high))),
        _ if !kind.is_word() => None,
        _ if value.ends_with(']') => like(format!("{value}+")),
        _ => like(value.to_owned()),
    }
}
