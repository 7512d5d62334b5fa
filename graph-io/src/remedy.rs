//! The settings that would settle an error or a warning, apart from any way of spelling them.

use std::fmt::Display;

/// One of the things that [`ReadOptions`](crate::ReadOptions) can say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// [`with_format`](crate::ReadOptions::with_format).
    Format,
    /// [`with_source`](crate::ReadOptions::with_source).
    Source,
    /// [`with_target`](crate::ReadOptions::with_target).
    Target,
    /// [`with_weight`](crate::ReadOptions::with_weight).
    Weight,
    /// [`Weights::Ignored`](crate::Weights::Ignored).
    Unweighted,
    /// [`with_op`](crate::ReadOptions::with_op).
    Op,
    /// [`with_op_words`](crate::ReadOptions::with_op_words).
    OpWords,
    /// [`with_header`](crate::ReadOptions::with_header), true.
    Header,
    /// The same, false.
    NoHeader,
    /// [`with_delimiter`](crate::ReadOptions::with_delimiter).
    Delimiter,
    /// [`with_quotes`](crate::ReadOptions::with_quotes), false.
    NoQuotes,
    /// [`with_decimal_comma`](crate::ReadOptions::with_decimal_comma).
    DecimalMark,
    /// [`with_comment_marks`](crate::ReadOptions::with_comment_marks).
    Comment,
    /// [`with_encoding`](crate::ReadOptions::with_encoding).
    Encoding,
    /// [`with_missing`](crate::ReadOptions::with_missing).
    Missing,
    /// [`with_folded_labels`](crate::ReadOptions::with_folded_labels), true.
    FoldLabels,
    /// [`with_exact_labels`](crate::ReadOptions::with_exact_labels), true.
    ExactLabels,
    /// [`with_labels`](crate::ReadOptions::with_labels), from a vertex list.
    VertexList,
    /// [`with_memory`](crate::ReadOptions::with_memory).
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

/// Settings that settle a matter one way, with the case in which that way is right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remedy {
    condition: String,
    settings: Vec<(Setting, String)>,
}

impl Remedy {
    /// When it applies, as the start of a sentence: "if it is an edge".
    pub fn condition(&self) -> &str {
        &self.condition
    }

    /// Each setting, with its value unless it is a switch. A value that only the caller can know is
    /// a word in capitals, such as `COLUMN`.
    pub fn settings(&self) -> impl Iterator<Item = (Setting, Option<&str>)> {
        self.settings.iter().map(|(it, value)| (*it, (!it.is_switch()).then_some(&**value)))
    }
}

/// A cause with its remedies.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Message {
    pub(crate) cause: String,
    pub(crate) remedies: Vec<Remedy>,
}

impl Message {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), remedies: Vec::new() }
    }

    /// Adds the remedy of one setting. A switch's `value` is empty.
    pub(crate) fn or(mut self, condition: &str, setting: Setting, value: impl Display) -> Self {
        self.remedies.push(Remedy { condition: condition.to_owned(), settings: Vec::new() });
        self.and(setting, value)
    }

    /// Adds a setting to the last remedy.
    pub(crate) fn and(mut self, setting: Setting, value: impl Display) -> Self {
        if let Some(last) = self.remedies.last_mut() {
            last.settings.push((setting, value.to_string()));
        }
        self
    }

    /// Adds the remedy of taking the ends from these columns, which count from 0.
    pub(crate) fn or_ends(self, condition: &str, [source, target]: [usize; 2]) -> Self {
        self.or(condition, Setting::Source, source + 1).and(Setting::Target, target + 1)
    }

    /// Adds the remedy of naming the ends.
    pub(crate) fn or_other_ends(self, condition: &str) -> Self {
        self.or(condition, Setting::Source, "COLUMN").and(Setting::Target, "COLUMN")
    }
}

impl From<String> for Message {
    fn from(cause: String) -> Self {
        Self::new(cause)
    }
}

impl From<&str> for Message {
    fn from(cause: &str) -> Self {
        Self::new(cause)
    }
}
