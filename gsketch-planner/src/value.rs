//! The value of a parameter on its way from a front end to its typed field.

use std::fmt::{self, Display};
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use bytesize::ByteSize;
use gsketch_traits::Kernel;

/// What a front end gives for a parameter. Every [`Kind`] but a column may also be spelt as text.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// On or off.
    Switch(bool),
    /// A whole number.
    Integer(i128),
    /// Any number.
    Number(f64),
    /// Text. For a column it is the name, even if it is made of digits.
    Text(String),
    /// A column by its place, counted from 0.
    Position(usize),
    /// A file.
    Path(PathBuf),
    /// Several values.
    List(Vec<Value>),
}

/// The values that a parameter takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// On or off.
    Switch,
    /// A whole number.
    Integer,
    /// Any number.
    Number,
    /// One number or several.
    Numbers,
    /// Bytes, or text such as `64MB`.
    Size,
    /// Seconds, or text such as `1d12h`.
    Length,
    /// A name or a mark.
    Text,
    /// Words, as a list or between commas.
    Words,
    /// A column's name or position.
    Column,
    /// A file.
    Path,
    /// Pairs of labels.
    Pairs,
}

impl Value {
    fn into_items(self) -> Vec<Self> {
        match self {
            Self::List(items) => items,
            Self::Text(text) => text.split(',').map(|item| Self::Text(item.into())).collect(),
            one => vec![one],
        }
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Switch(is_on) => is_on.fmt(f),
            Self::Integer(integer) => integer.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
            Self::Position(place) => place.fmt(f),
            Self::Path(path) => path.display().fmt(f),
            Self::List(items) => Vec::from_iter(items.iter().map(Self::to_string)).join(",").fmt(f),
        }
    }
}

/// The type of a parameter's field.
pub(crate) trait Typed: Sized {
    const KIND: Kind;

    /// The error says what was expected.
    fn from_value(value: Value) -> Result<Self, String>;
}

/// Makes each type that parses a [`Typed`] of this kind. Numbers are spelt without loss.
macro_rules! parsed {
    ($($kind:ident: $($type:ty),+;)+) => {$($(
        impl $crate::value::Typed for $type {
            const KIND: $crate::value::Kind = $crate::value::Kind::$kind;

            fn from_value(value: $crate::value::Value) -> Result<Self, String> {
                $crate::value::parse(&value)
            }
        }
    )+)+};
}

#[cfg(feature = "files")]
pub(crate) use parsed;

parsed! {
    Switch: bool;
    Integer: u64, usize, NonZeroU64, NonZeroUsize;
    Number: f64;
    Size: ByteSize;
    Text: String, Kernel;
}

pub(crate) fn parse<T: FromStr<Err: Display>>(value: &Value) -> Result<T, String> {
    value.to_string().parse().map_err(|error: T::Err| error.to_string())
}

impl Typed for PathBuf {
    const KIND: Kind = Kind::Path;

    fn from_value(value: Value) -> Result<Self, String> {
        match value {
            Value::Path(path) => Ok(path),
            Value::Text(text) => Ok(text.into()),
            _ => Err("expected a path".into()),
        }
    }
}

impl Typed for Vec<f64> {
    const KIND: Kind = Kind::Numbers;

    fn from_value(value: Value) -> Result<Self, String> {
        let finite = |item| parse(item).ok().filter(|number: &f64| number.is_finite());
        let numbers = value.into_items().iter().map(finite).collect::<Option<_>>();
        numbers.ok_or_else(|| "expected a number".into())
    }
}

impl Typed for Vec<String> {
    const KIND: Kind = Kind::Words;

    fn from_value(value: Value) -> Result<Self, String> {
        Ok(value.into_items().iter().map(Value::to_string).collect())
    }
}

impl Typed for Vec<[String; 2]> {
    const KIND: Kind = Kind::Pairs;

    fn from_value(value: Value) -> Result<Self, String> {
        let pair = |item: &Value| match item {
            Value::List(ends) => Some(ends.as_array::<2>()?.each_ref().map(Value::to_string)),
            _ => None,
        };
        let pairs = value.into_items().iter().map(pair).collect::<Option<_>>();
        pairs.ok_or_else(|| "expected pairs of labels".into())
    }
}

impl Typed for Duration {
    const KIND: Kind = Kind::Length;

    fn from_value(value: Value) -> Result<Self, String> {
        let seconds: Option<f64> = parse(&value).ok();
        #[cfg(feature = "files")]
        let seconds = seconds.or_else(|| {
            let in_seconds = jiff::SpanTotal::from(jiff::Unit::Second).days_are_24_hours();
            parse::<jiff::Span>(&value).ok()?.total(in_seconds).ok()
        });
        let micros = seconds.map(|seconds| (seconds * 1e6).round());
        let micros = micros.filter(|micros| (1.0..u64::MAX as f64).contains(micros));
        micros.map(|micros| Self::from_micros(micros as u64)).ok_or_else(|| {
            "expected a length above zero, in s, m, h, d or w; months and years have none".into()
        })
    }
}
