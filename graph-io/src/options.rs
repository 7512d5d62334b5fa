//! What a caller can say about its input.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use graph_stream::Weight;

use crate::{Error, Format, Labels, OpWords, limits};

/// A column of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// By position, counted from 1.
    Number(usize),
    /// By its name in the header, in any letter case.
    Name(String),
}

impl FromStr for Column {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.parse() {
            Ok(0) => Err(Error::options("columns are counted from 1")),
            Ok(number) => Ok(Self::Number(number)),
            Err(_) => Ok(Self::Name(text.to_owned())),
        }
    }
}

/// What separates the fields of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delimiter {
    /// Any run of spaces and tabs.
    Whitespace,
    /// One ASCII character. Spaces around a field are dropped.
    Byte(u8),
}

impl FromStr for Delimiter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.as_bytes() {
            b" " | b"space" | b"whitespace" => Ok(Self::Whitespace),
            b"\t" | b"\\t" | b"tab" => Ok(Self::Byte(b'\t')),
            b"comma" => Ok(Self::Byte(b',')),
            b"semicolon" => Ok(Self::Byte(b';')),
            b"pipe" => Ok(Self::Byte(b'|')),
            &[byte] if !byte.is_ascii_alphanumeric() && !b"\"\r\n".contains(&byte) => {
                Ok(Self::Byte(byte))
            }
            _ => Err(Error::options("a delimiter is `space`, `tab` or one punctuation mark")),
        }
    }
}

impl fmt::Display for Delimiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Whitespace => f.write_str("space"),
            Self::Byte(b'\t') => f.write_str("tab"),
            Self::Byte(b',') => f.write_str("comma"),
            Self::Byte(b';') => f.write_str("semicolon"),
            Self::Byte(b'|') => f.write_str("pipe"),
            Self::Byte(byte) => write!(f, "{}", byte.escape_ascii()),
        }
    }
}

/// A text encoding, parsed from any name that web browsers know, such as `latin1` or `gbk`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        encoding_rs::Encoding::for_label_no_replacement(name.as_bytes())
            .map(Self)
            .ok_or_else(|| Error::options(format!("`{name}` is not a known encoding")))
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name())
    }
}

/// Whether the caller has a use for weights.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weights {
    /// Weights are skipped without a look.
    Ignored,
    /// The same. This is the default.
    #[default]
    Checked,
    /// Weights are read if the input has them.
    Wanted,
    /// Input without weights is refused.
    Required,
}

/// How to read. Whatever is not set is detected from the content.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) source: Option<Column>,
    pub(crate) target: Option<Column>,
    pub(crate) weight: Option<Column>,
    pub(crate) op: Option<Column>,
    pub(crate) time: Option<Column>,
    pub(crate) keeps_idle_updates: bool,
    pub(crate) op_words: Option<OpWords>,
    pub(crate) missing: Option<Vec<String>>,
    pub(crate) min_weight: Option<f64>,
    pub(crate) two_sided: bool,
    pub(crate) folds_labels: bool,
    pub(crate) ignores_quotes: bool,
    pub(crate) header: Option<bool>,
    pub(crate) delimiter: Option<Delimiter>,
    pub(crate) decimal_comma: Option<bool>,
    pub(crate) comment_marks: Option<String>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) exact_labels: bool,
    pub(crate) insertions_only: bool,
    pub(crate) weights: Weights,
    pub(crate) weight_range: Option<RangeInclusive<f64>>,
    pub(crate) labels: Option<Labels>,
    pub(crate) part: Option<Part>,
    /// Whether a part may give ids that other parts do not know.
    pub(crate) has_own_labels: bool,
    pub(crate) live: bool,
    pub(crate) memory: Option<usize>,
}

/// Every `of`-th chunk, from the `index`-th on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    pub(crate) index: u64,
    pub(crate) of: u64,
}

impl ReadOptions {
    /// Detects everything, and reads no weights.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads every file as `format`.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Takes one end of each edge from `column`.
    #[must_use]
    pub fn with_source(self, column: Column) -> Self {
        Self { source: Some(column), ..self }
    }

    /// Takes the other end of each edge from `column`.
    #[must_use]
    pub fn with_target(self, column: Column) -> Self {
        Self { target: Some(column), ..self }
    }

    /// Takes weights from `column`, if they are [read](Self::with_weights).
    #[must_use]
    pub fn with_weight(self, column: Column) -> Self {
        Self { weight: Some(column), ..self }
    }

    /// Takes from `column` whether to insert or delete: a word, a sign or a signed count.
    #[must_use]
    pub fn with_op(self, column: Column) -> Self {
        Self { op: Some(column), ..self }
    }

    /// Takes each row's time from `column`, and passes it on in place of the weight, as a
    /// [`Window`](graph_stream::Window) expects. A time is a number of seconds or in ISO 8601, and
    /// then in UTC unless it has an offset.
    #[must_use]
    pub fn with_time(self, column: Column) -> Self {
        Self { time: Some(column), keeps_idle_updates: true, ..self }
    }

    /// Gives a row that adds no edge as one update of no copies, and not as self-loops, so that
    /// updates are in the order and number of the rows.
    #[must_use]
    pub fn with_idle_updates(self, keeps_idle_updates: bool) -> Self {
        Self { keeps_idle_updates: keeps_idle_updates || self.time.is_some(), ..self }
    }

    /// Gives the words of the op column their meaning. The column is then found by them.
    #[must_use]
    pub fn with_op_words(self, words: OpWords) -> Self {
        Self { op_words: Some(words), ..self }
    }

    /// Takes `markers` and the empty field, and nothing else, to mean that an end is missing. Such a
    /// row gives a self-loop at its other end, which adds that vertex and no edge.
    #[must_use]
    pub fn with_missing(self, markers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { missing: Some(markers.into_iter().map(Into::into).collect()), ..self }
    }

    /// Keeps the edges that weigh at least `least`. Any other row gives a self-loop at each of its
    /// ends. The input must have weights, whether or not they are [passed on](Self::with_weights).
    #[must_use]
    pub fn with_min_weight(self, least: f64) -> Self {
        Self { min_weight: Some(least), ..self }
    }

    /// Keeps the ids of the two ends apart. The label `7` becomes `L7` or `R7`, and any that is not
    /// a small integer becomes `L:ann` or `R:ann`.
    #[must_use]
    pub fn with_two_sides(self, two_sided: bool) -> Self {
        Self { two_sided, ..self }
    }

    /// Puts UUIDs and other hexadecimal ids in lower case, and makes every kind of space a plain one.
    #[must_use]
    pub fn with_folded_labels(self, folds_labels: bool) -> Self {
        Self { folds_labels, ..self }
    }

    /// Says whether a quote can open a field. Otherwise it is a character like any other.
    #[must_use]
    pub fn with_quotes(self, quotes: bool) -> Self {
        Self { ignores_quotes: !quotes, ..self }
    }

    /// Says whether the first row is a header, of names or of counts, rather than an edge.
    #[must_use]
    pub fn with_header(self, header: bool) -> Self {
        Self { header: Some(header), ..self }
    }

    /// Splits rows at `delimiter`.
    #[must_use]
    pub fn with_delimiter(self, delimiter: Delimiter) -> Self {
        Self { delimiter: Some(delimiter), ..self }
    }

    /// Says whether weights are written `1.234,5` (true) or `1,234.5` (false).
    #[must_use]
    pub fn with_decimal_comma(self, comma: bool) -> Self {
        Self { decimal_comma: Some(comma), ..self }
    }

    /// Takes the rows of a table that start with one of the ASCII `marks`, and no others, for
    /// comments.
    #[must_use]
    pub fn with_comment_marks(self, marks: &str) -> Self {
        Self { comment_marks: Some(marks.to_owned()), ..self }
    }

    /// Decodes text that has no byte-order mark as `encoding`.
    #[must_use]
    pub fn with_encoding(self, encoding: Encoding) -> Self {
        Self { encoding: Some(encoding), ..self }
    }

    /// Takes labels as they are written: does not normalise Unicode, read `7.0` as `7`, put an id's
    /// data set before it, or remove the apostrophe that keeps a spreadsheet from running a formula.
    #[must_use]
    pub fn with_exact_labels(self, exact: bool) -> Self {
        Self { exact_labels: exact, ..self }
    }

    /// Refuses a deletion, naming its file and line.
    #[must_use]
    pub fn with_insertions_only(self, only: bool) -> Self {
        Self { insertions_only: only, ..self }
    }

    /// Says whether weights are read.
    #[must_use]
    pub fn with_weights(self, weights: Weights) -> Self {
        Self { weights, ..self }
    }

    /// Refuses a weight that is read and is neither zero nor in `range`, naming its file and line.
    #[must_use]
    pub fn with_weight_range(self, range: RangeInclusive<f64>) -> Self {
        Self { weight_range: Some(range), ..self }
    }

    /// Starts from `labels`: a [vertex list](Labels::from_vertex_list), or those of earlier input.
    #[must_use]
    pub fn with_labels(self, labels: Labels) -> Self {
        Self { labels: Some(labels), ..self }
    }

    /// Yields only share `index`, counted from 0, of `of` shares of the blocks. Of a plain file
    /// only that share is read. Labels must be integers below 2^32 or in a vertex list, and the
    /// readers of all shares need the same options. No share can check a declared count alone; see
    /// [`GraphReader::check_parts`](crate::GraphReader::check_parts).
    ///
    /// # Panics
    /// Unless `index < of`.
    #[must_use]
    pub fn with_part(self, index: usize, of: usize) -> Self {
        assert!(index < of, "part {index} of {of} does not exist");
        Self { part: (of > 1).then_some(Part { index: index as u64, of: of as u64 }), ..self }
    }

    /// On a pipe, hands over the lines that have arrived instead of waiting to fill a block.
    /// The format is then detected from the first lines alone.
    #[must_use]
    pub fn with_live(self, live: bool) -> Self {
        Self { live, ..self }
    }

    /// Keeps the table of labels within `bytes` and the buffers within a fraction of it.
    #[must_use]
    pub fn with_memory(self, bytes: usize) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    pub(crate) fn passes_on_weights(&self) -> bool {
        matches!(self.weights, Weights::Wanted | Weights::Required)
    }

    pub(crate) fn reads_weights(&self) -> bool {
        self.passes_on_weights() || self.min_weight.is_some()
    }

    /// The range that `weight` should be in, if it is not.
    #[inline]
    pub(crate) fn range_missed_by(&self, weight: Weight) -> Option<&RangeInclusive<f64>> {
        let weight = weight.value();
        let is_used =
            || self.passes_on_weights() && self.min_weight.is_none_or(|least| weight >= least);
        self.weight_range
            .as_ref()
            .filter(|range| weight != 0.0 && !range.contains(&weight) && is_used())
    }

    /// The most bytes that the `budget`'s share, one in `parts`, allows, within `least..=most`.
    fn share(&self, parts: usize, least: usize, most: usize) -> usize {
        self.memory.map_or(most, |budget| (budget / parts).clamp(least, most))
    }

    /// Bytes of text in a chunk: about a block's worth of short lines.
    pub(crate) fn chunk_bytes(&self) -> usize {
        self.share(64, 1 << 10, 384 << 10)
    }

    pub(crate) fn line_bytes(&self) -> usize {
        self.share(8, 128 << 10, limits::LINE_BYTES)
    }

    /// A decompressor's window is set by whoever compressed, and 8 MiB is their default.
    pub(crate) fn window_bytes(&self) -> usize {
        self.share(2, 9 << 20, limits::WINDOW_BYTES)
    }

    /// How many blocks are handed over at once, so that a caller's copies take a small share of the budget.
    pub(crate) fn most_blocks(&self) -> usize {
        self.share(16 * self.chunk_bytes(), 2, usize::MAX)
    }

    /// How many chunks may be parsed at once.
    pub(crate) fn workers(&self) -> usize {
        self.share(16 * self.chunk_bytes(), 1, rayon::current_num_threads())
    }
}
