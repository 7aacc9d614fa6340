//! Judges' settings in YAML or JSON, where a number may be written as a string and a list as its one element.

use indexmap::IndexMap;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;
use serde_saphyr::{DoubleQuoted, FlowSeq};

use crate::diagnostic::{Diagnostic, Result, some_of};
use crate::notation::Scalar;
use crate::score::Points;

/// Declares a table in which every key may be missing. A value of another type counts as missing.
macro_rules! settings {
    ($(#[$doc:meta])* pub struct $name:ident { $($(#[$attribute:meta])* $field:ident: $type:ty,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
        #[serde(default)]
        pub struct $name {
            $(
                $(#[$attribute])*
                #[serde(deserialize_with = "crate::exchange::yaml::if_it_fits", skip_serializing_if = "Option::is_none")]
                pub $field: Option<$type>,
            )*
        }
    };
}
pub(super) use settings;

#[derive(Deserialize)]
#[serde(untagged)]
enum ParsedOrIgnored<T> {
    Yes(T),
    No(IgnoredAny),
}

impl<T> ParsedOrIgnored<T> {
    fn value(self) -> Option<T> {
        if let ParsedOrIgnored::Yes(value) = self { Some(value) } else { None }
    }
}

pub fn if_it_fits<'de, T: Deserialize<'de>, D: Deserializer<'de>>(input: D) -> Result<Option<T>, D::Error> {
    ParsedOrIgnored::deserialize(input).map(ParsedOrIgnored::value)
}

pub fn parse<T: DeserializeOwned>(name: &str, text: &str) -> Result<Option<T>> {
    let options = serde_saphyr::options! {
        strict_booleans: true,
        leading_zero_numbers_as_strings: true,
        non_finite_float_policy: serde_saphyr::NonFiniteFloatPolicy::AsString,
        with_snippet: false,
        duplicate_keys: serde_saphyr::DuplicateKeyPolicy::LastWins,
    };
    let (parsed, kind) = if name.ends_with(".json") {
        (serde_json::from_str(text).map_err(|error| error.to_string()), "JSON")
    } else {
        (serde_saphyr::from_str_with_options(text, options).map_err(|error| error.to_string()), "YAML")
    };
    let node: Node = parsed.map_err(|error| {
        Diagnostic::error(format!("{name} is not valid {kind}: {error}"))
            .help("correct it in the original package")
    })?;
    Ok(serde_json::from_value::<Option<T>>(node.into_json()).ok().flatten())
}

/// A file as PyYAML reads it for the judges: a key that is repeated has its last value.
#[derive(Deserialize)]
#[serde(untagged)]
enum Node {
    Table(IndexMap<Option<Word>, Node>),
    List(Vec<Node>),
    Scalar(Value),
}

impl Node {
    /// A key that is null becomes the empty one.
    fn into_json(self) -> Value {
        match self {
            Node::Table(table) => {
                let entries = table.into_iter();
                entries
                    .map(|(key, node)| (key.map(|key| key.0).unwrap_or_default(), node.into_json()))
                    .collect()
            }
            Node::List(items) => items.into_iter().map(Node::into_json).collect(),
            Node::Scalar(value) => value,
        }
    }
}

/// Any value, to learn which keys a file has.
#[derive(Deserialize)]
#[serde(untagged)]
pub enum Any {
    Nothing(()),
    Scalar(YamlText),
    Table(IndexMap<Word, Any>),
    List(Vec<Any>),
    Other(IgnoredAny),
}

impl Any {
    /// The paths, such as `limits.code`, of the keys that `understood` lacks.
    pub fn keys_missing_in(&self, understood: &Value) -> Vec<String> {
        let (Any::Table(table), Some(understood)) = (self, understood.as_object()) else { return Vec::new() };
        let missing = |(Word(key), value): (&Word, &Any)| match (value, understood.get(key)) {
            (Any::Nothing(()), _) => Vec::new(),
            (_, None) => vec![key.clone()],
            (_, Some(inner)) => {
                value.keys_missing_in(inner).iter().map(|path| format!("{key}.{path}")).collect()
            }
        };
        table.iter().flat_map(missing).collect()
    }

    pub fn get(&self, key: &str) -> Option<&Any> {
        if let Any::Table(table) = self { table.get(&Word::of(key)) } else { None }
    }

    /// For people.
    pub fn describe(&self) -> String {
        match self {
            Any::Scalar(text) => text.0.clone(),
            Any::List(items) => some_of(items.iter().map(Any::describe), usize::MAX),
            Any::Table(table) => {
                let pairs = table.iter().map(|(key, value)| format!("{}: {}", key.0, value.describe()));
                pairs.collect::<Vec<_>>().join("; ")
            }
            Any::Nothing(()) | Any::Other(_) => String::new(),
        }
    }
}

pub fn to_text(settings: &impl Serialize) -> Result<String> {
    Ok(serde_saphyr::to_string(settings)
        .map_err(|error| Diagnostic::error(format!("cannot write YAML: {error}")))?)
}

#[derive(Deserialize)]
#[serde(untagged)]
enum AnyScalar {
    Flag(bool),
    Other(Scalar),
}

/// Any scalar, as text. It is always written in quotes, since judges read YAML 1.1, where `no` is a flag.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(from = "AnyScalar")]
pub struct YamlText(pub String);

impl From<AnyScalar> for YamlText {
    fn from(scalar: AnyScalar) -> YamlText {
        YamlText(match scalar {
            AnyScalar::Flag(flag) => flag.to_string(),
            // A program in which it stands must still see a fraction.
            AnyScalar::Other(Scalar::Float(value)) if value.fract() == 0.0 => format!("{value:.1}"),
            AnyScalar::Other(other) => other.to_string(),
        })
    }
}

impl YamlText {
    pub fn of(text: impl ToString) -> YamlText {
        YamlText(text.to_string())
    }
}

impl Serialize for YamlText {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        DoubleQuoted(&self.0).serialize(out)
    }
}

/// A word of the format's own, or a table's key. It is written bare, and as a number if it is one.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Deserialize)]
#[serde(from = "YamlText")]
pub struct Word(pub String);

impl Word {
    pub fn of(word: impl ToString) -> Word {
        Word(word.to_string())
    }

    pub fn is(word: &Option<Word>, wanted: &str) -> bool {
        word.as_ref().is_some_and(|word| word.0.eq_ignore_ascii_case(wanted))
    }
}

impl From<YamlText> for Word {
    fn from(text: YamlText) -> Word {
        Word(text.0)
    }
}

impl Serialize for Word {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match (self.0.parse(), self.0.parse()) {
            (Ok(number), _) => out.serialize_u64(number),
            (_, Ok(flag)) => out.serialize_bool(flag),
            _ => out.serialize_str(&self.0),
        }
    }
}

/// A finite number, read exactly.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(try_from = "YamlText")]
pub struct Amount(pub Points);

impl Amount {
    pub fn whole(count: u64) -> Amount {
        Amount(Points::whole(count as i64))
    }

    pub fn seconds(time: std::time::Duration) -> Amount {
        Amount(Points::whole(time.as_millis() as i64).share_of(&Points::whole(1000)))
    }

    pub fn value(amount: &Option<Amount>) -> Option<f64> {
        amount.as_ref().map(|amount| amount.0.as_float())
    }
}

impl TryFrom<YamlText> for Amount {
    type Error = &'static str;

    fn try_from(text: YamlText) -> Result<Amount, Self::Error> {
        Points::parse(&text.0).map(Amount).ok_or("not a number")
    }
}

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self.0.as_integer() {
            Some(whole) => out.serialize_i64(whole),
            None => out.serialize_f64(self.0.as_float()),
        }
    }
}

#[derive(Deserialize)]
#[serde(untagged)]
enum AnyWords {
    Line(YamlText),
    List(Vec<YamlText>),
}

/// A list's items, or a string's words. It is written as a list.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[serde(from = "AnyWords")]
pub struct List(pub Vec<String>);

impl From<AnyWords> for List {
    fn from(words: AnyWords) -> List {
        List(match words {
            AnyWords::Line(line) => line.0.split_whitespace().map(str::to_owned).collect(),
            AnyWords::List(items) => items.into_iter().map(|item| item.0).collect(),
        })
    }
}

impl Serialize for List {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        FlowSeq(self.0.iter().map(Word::of).collect::<Vec<_>>()).serialize(out)
    }
}

/// An entry whose value has another type is left out.
#[derive(Clone, Serialize)]
pub struct Map<T>(pub IndexMap<Word, T>);

impl<T> Map<T> {
    /// None if there is no entry, so that the key is left out.
    pub fn of(entries: impl IntoIterator<Item = (impl ToString, T)>) -> Option<Map<T>> {
        let entries: IndexMap<Word, T> =
            entries.into_iter().map(|(key, value)| (Word::of(key), value)).collect();
        (!entries.is_empty()).then_some(Map(entries))
    }

    pub fn entries(map: &Option<Map<T>>) -> impl Iterator<Item = (&str, &T)> {
        map.iter().flat_map(|map| &map.0).map(|(key, value)| (key.0.as_str(), value))
    }

    pub fn get(map: &Option<Map<T>>, key: impl ToString) -> Option<&T> {
        map.as_ref()?.0.get(&Word::of(key))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Map<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Map<T>, D::Error> {
        let entries = IndexMap::<Word, ParsedOrIgnored<T>>::deserialize(input)?;
        Ok(Map(entries.into_iter().filter_map(|(key, value)| Some((key, value.value()?))).collect()))
    }
}
