//! What a caller can say about its input.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use graph_detect::{Column, Delimiter, Options, Weights};
use graph_stream::Weight;

use crate::{Error, Format, Labels, OpWords, limits};

/// A compression, recognised by its first bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compression {
    /// gzip, of one member or several.
    Gzip,
    /// Zstandard.
    Zstd,
    /// bzip2.
    Bzip2,
    /// xz.
    Xz,
}

impl Compression {
    /// The compression that the extension of `path` stands for.
    pub fn of_path(path: impl AsRef<std::path::Path>) -> Option<Self> {
        match path.as_ref().extension()?.to_ascii_lowercase().to_str()? {
            "gz" | "gzip" => Some(Self::Gzip),
            "zst" | "zstd" => Some(Self::Zstd),
            "bz2" => Some(Self::Bzip2),
            "xz" => Some(Self::Xz),
            _ => None,
        }
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
        })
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

/// How to read. Whatever is not set is detected from the content.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// What the bytes mean, which is all that detection needs.
    pub(crate) content: Options,
    pub(crate) keeps_idle_updates: bool,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) insertions_only: bool,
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
        self.with(|it| it.format = Some(format))
    }

    /// Takes one end of each edge from `column`.
    #[must_use]
    pub fn with_source(self, column: Column) -> Self {
        self.with(|it| it.source = Some(column))
    }

    /// Takes the other end of each edge from `column`.
    #[must_use]
    pub fn with_target(self, column: Column) -> Self {
        self.with(|it| it.target = Some(column))
    }

    /// Takes weights from `column`, if they are [read](Self::with_weights).
    #[must_use]
    pub fn with_weight(self, column: Column) -> Self {
        self.with(|it| it.weight = Some(column))
    }

    /// Takes from `column` whether to insert or delete: a word, a sign or a signed count.
    #[must_use]
    pub fn with_op(self, column: Column) -> Self {
        self.with(|it| it.op = Some(column))
    }

    /// Takes each row's time from `column`, and passes it on in place of the weight, as a
    /// [`Window`](graph_stream::Window) expects. A time is a number of seconds or in ISO 8601, and
    /// then in UTC unless it has an offset.
    #[must_use]
    pub fn with_time(self, column: Column) -> Self {
        Self { keeps_idle_updates: true, ..self.with(|it| it.time = Some(column)) }
    }

    /// Gives a row that adds no edge as one update of no copies, and not as self-loops, so that
    /// updates are in the order and number of the rows.
    #[must_use]
    pub fn with_idle_updates(self, keeps_idle_updates: bool) -> Self {
        Self { keeps_idle_updates: keeps_idle_updates || self.content.time.is_some(), ..self }
    }

    /// Gives the words of the op column their meaning. The column is then found by them.
    #[must_use]
    pub fn with_op_words(self, words: OpWords) -> Self {
        self.with(|it| it.op_words = Some(words))
    }

    /// Takes `markers` and the empty field, and nothing else, to mean that an end is missing. Such a
    /// row gives a self-loop at its other end, which adds that vertex and no edge.
    #[must_use]
    pub fn with_missing(self, markers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.with(|it| it.missing = Some(markers.into_iter().map(Into::into).collect()))
    }

    /// Keeps the edges that weigh at least `least`. Any other row gives a self-loop at each of its
    /// ends. The input must have weights, whether or not they are [passed on](Self::with_weights).
    #[must_use]
    pub fn with_min_weight(self, least: f64) -> Self {
        self.with(|it| it.min_weight = Some(least))
    }

    /// Keeps the ids of the two ends apart. The label `7` becomes `L7` or `R7`, and any that is not
    /// a small integer becomes `L:ann` or `R:ann`.
    #[must_use]
    pub fn with_two_sides(self, two_sided: bool) -> Self {
        self.with(|it| it.two_sided = two_sided)
    }

    /// Puts UUIDs and other hexadecimal ids in lower case, and makes every kind of space a plain one.
    #[must_use]
    pub fn with_folded_labels(self, folds_labels: bool) -> Self {
        self.with(|it| it.folds_labels = folds_labels)
    }

    /// Says whether a quote can open a field. Otherwise it is a character like any other.
    #[must_use]
    pub fn with_quotes(self, quotes: bool) -> Self {
        self.with(|it| it.ignores_quotes = !quotes)
    }

    /// Says whether the first row is a header, of names or of counts, rather than an edge.
    #[must_use]
    pub fn with_header(self, header: bool) -> Self {
        self.with(|it| it.header = Some(header))
    }

    /// Splits rows at `delimiter`.
    #[must_use]
    pub fn with_delimiter(self, delimiter: Delimiter) -> Self {
        self.with(|it| it.delimiter = Some(delimiter))
    }

    /// Says whether weights are written `1.234,5` (true) or `1,234.5` (false).
    #[must_use]
    pub fn with_decimal_comma(self, comma: bool) -> Self {
        self.with(|it| it.decimal_comma = Some(comma))
    }

    /// Takes the rows of a table that start with one of the ASCII `marks`, and no others, for
    /// comments.
    #[must_use]
    pub fn with_comment_marks(self, marks: &str) -> Self {
        self.with(|it| it.comment_marks = Some(marks.to_owned()))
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
        self.with(|it| it.exact_labels = exact)
    }

    /// Refuses a deletion, naming its file and line.
    #[must_use]
    pub fn with_insertions_only(self, only: bool) -> Self {
        Self { insertions_only: only, ..self }
    }

    /// Says whether weights are read.
    #[must_use]
    pub fn with_weights(self, weights: Weights) -> Self {
        self.with(|it| it.weights = weights)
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

    fn with(mut self, change: impl FnOnce(&mut Options)) -> Self {
        change(&mut self.content);
        self
    }

    /// The range that `weight` should be in, if it is not.
    #[inline]
    pub(crate) fn range_missed_by(&self, weight: Weight) -> Option<&RangeInclusive<f64>> {
        let weight = weight.value();
        let is_used = || {
            self.content.passes_on_weights()
                && self.content.min_weight.is_none_or(|least| weight >= least)
        };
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
