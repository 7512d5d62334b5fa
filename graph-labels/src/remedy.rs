//! The settings that would settle an error or a warning, apart from any way of spelling them.

use std::fmt::Display;

use crate::phrase::{Phrase, number};

/// One of the things that the `ReadOptions` of `graph-io` can say. Each names the method that does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// `with_format`.
    Format,
    /// `with_source`.
    Source,
    /// `with_target`.
    Target,
    /// `with_weight`.
    Weight,
    /// `Weights::Ignored`.
    Unweighted,
    /// `with_op`.
    Op,
    /// `with_op_words`.
    OpWords,
    /// `with_header`, true.
    Header,
    /// The same, false.
    NoHeader,
    /// `with_delimiter`.
    Delimiter,
    /// `with_quotes`, false.
    NoQuotes,
    /// `with_decimal_comma`.
    DecimalMark,
    /// `with_comment_marks`.
    Comment,
    /// `with_encoding`.
    Encoding,
    /// `with_missing`.
    Missing,
    /// `with_folded_labels`, true.
    FoldLabels,
    /// `with_exact_labels`, true.
    ExactLabels,
    /// `with_labels`, from a vertex list.
    VertexList,
    /// `with_memory`.
    Memory,
}

impl Setting {
    /// Its name, as lower-case words between hyphens.
    pub fn name(self) -> String {
        let words = format!("{self:?}");
        let spell = |(at, c): (usize, char)| {
            (at > 0 && c.is_uppercase()).then_some('-').into_iter().chain(c.to_lowercase())
        };
        words.char_indices().flat_map(spell).collect()
    }

    /// Whether it is simply on or off.
    fn is_switch(self) -> bool {
        use Setting::*;
        matches!(self, Unweighted | Header | NoHeader | NoQuotes | FoldLabels | ExactLabels)
    }
}

/// What a [`Remedy`] gives a setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Argument<'a> {
    /// Nothing, as the setting is a switch.
    Switch,
    /// The column at this position, counted from 0.
    Column(usize),
    /// This text, which may be empty, and is no position even if it is a number.
    Text(&'a str),
    /// A word in capitals, such as `COLUMN`, for a value that only the caller can know.
    Placeholder(&'a str),
}

/// Settings that settle a matter one way, with the case in which that way is right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remedy {
    condition: Phrase,
    /// Each with its value as text, and with its argument unless that is the text.
    settings: Vec<(Setting, String, Option<Argument<'static>>)>,
}

impl Remedy {
    /// When it applies, as the start of a sentence: "if it is an edge". Columns count from 1.
    pub fn condition(&self) -> &str {
        self.condition.as_str()
    }

    /// The [condition](Self::condition), with columns counted from `first_column`.
    pub fn condition_counting_from(&self, first_column: usize) -> String {
        self.condition.spell(first_column)
    }

    /// Each setting, with its value unless it is a switch. Columns count from 1. A value that only the
    /// caller can know is a word in capitals, such as `COLUMN`.
    pub fn settings(&self) -> impl Iterator<Item = (Setting, Option<&str>)> {
        self.settings.iter().map(|(it, value, _)| (*it, (!it.is_switch()).then_some(&**value)))
    }

    /// The [settings](Self::settings), each with a value whose type says what it is.
    pub fn arguments(&self) -> impl Iterator<Item = (Setting, Argument<'_>)> {
        self.settings.iter().map(|(it, text, typed)| (*it, typed.unwrap_or(Argument::Text(text))))
    }
}

/// The cause of an error or a warning, with its remedies. Columns are given counted from 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    pub(crate) cause: Phrase,
    pub(crate) remedies: Vec<Remedy>,
}

impl Message {
    /// A cause with no remedy yet.
    pub fn new(cause: impl Into<Phrase>) -> Self {
        Self { cause: cause.into(), remedies: Vec::new() }
    }

    /// Adds the cause of `more` to the end of this one, and its remedies after these.
    pub fn then(mut self, more: impl Into<Self>) -> Self {
        let more = more.into();
        self.remedies.extend(more.remedies);
        Self { cause: self.cause.then(more.cause), ..self }
    }

    /// Adds the remedy of giving `setting` a `value`, which is empty for a switch.
    pub fn or(self, condition: impl Into<Phrase>, setting: Setting, value: impl Display) -> Self {
        self.or_if(condition).and(setting, value)
    }

    /// Adds the remedy of giving `setting` a value that only the caller knows, for which `word` stands.
    pub fn or_any(self, condition: &str, setting: Setting, word: &'static str) -> Self {
        self.or_if(condition).and_any(setting, word)
    }

    /// Adds the remedy of giving `setting` a column.
    pub fn or_column(self, condition: impl Into<Phrase>, setting: Setting, column: usize) -> Self {
        self.or_if(condition).and_column(setting, column)
    }

    /// Adds the remedy of taking the ends from these columns.
    pub fn or_ends(self, condition: impl Into<Phrase>, [source, target]: [usize; 2]) -> Self {
        self.or_column(condition, Setting::Source, source).and_column(Setting::Target, target)
    }

    /// Adds the remedy of naming the ends.
    pub fn or_other_ends(self, condition: &str) -> Self {
        self.or_any(condition, Setting::Source, "COLUMN").and_any(Setting::Target, "COLUMN")
    }

    /// Adds a setting and its value to the last remedy.
    pub fn and(self, setting: Setting, value: impl Display) -> Self {
        self.with(setting, value.to_string(), setting.is_switch().then_some(Argument::Switch))
    }

    fn and_any(self, setting: Setting, word: &'static str) -> Self {
        self.with(setting, word.to_owned(), Some(Argument::Placeholder(word)))
    }

    /// Adds a setting and its column to the last remedy.
    pub fn and_column(self, setting: Setting, column: usize) -> Self {
        self.with(setting, number(column, 1), Some(Argument::Column(column)))
    }

    fn or_if(mut self, condition: impl Into<Phrase>) -> Self {
        self.remedies.push(Remedy { condition: condition.into(), settings: Vec::new() });
        self
    }

    fn with(mut self, setting: Setting, text: String, typed: Option<Argument<'static>>) -> Self {
        if let Some(last) = self.remedies.last_mut() {
            last.settings.push((setting, text, typed));
        }
        self
    }
}

impl<T: Into<Phrase>> From<T> for Message {
    fn from(cause: T) -> Self {
        Self::new(cause)
    }
}
