//! The settings that say how to read and write files.

use std::num::NonZeroU64;
use std::path::PathBuf;

use graph_io::{Column, Delimiter, Encoding, Format, Labels, OpWords, ReadOptions, Weights};

use crate::error::{Error, Result};
use crate::message::{named, say};
use crate::parameter::parameters;
use crate::value::{Kind, Typed, Value, parsed};

const CHECKPOINT_UPDATES: u64 = 100_000_000;

parameters! {
    /// How files and tables are read, and where results go. What is not given is detected.
    Files() {
        /// Write the full result as CSV, or by extension as .tsv, .jsonl, .parquet or .arrow; text may end
        /// in .gz, .zst, .bz2 or .xz
        output: PathBuf = "FILE";
        /// Save a one-pass sketch here as it grows, and resume from it if it exists
        checkpoint: PathBuf = "FILE";
        /// Updates between checkpoints (default: 100000000)
        checkpoint_every: NonZeroU64 = "N", needs "checkpoint";
        /// The files' format: csv, tsv, edge-list, update-list, jsonl, parquet, arrow, adjacency-list,
        /// adjacency-matrix, two-rows, json-array, sif, graphml, gml, pajek, matrix-market, metis, dimacs,
        /// pace, konect, seq, graphzeppelin-text or binary
        format: Format = "NAME";
        /// The column of one end, by name or by position: from 1 for the command, and from 0 in Python
        source: Column = "COLUMN";
        /// The column of the other end
        target: Column = "COLUMN";
        /// The column of weights
        weight: Column = "COLUMN";
        /// Skip the weights, even faulty ones
        unweighted, excludes "weight";
        /// The column of times: numbers of seconds, or ISO 8601
        time: Column = "COLUMN", needs "window";
        /// The column that says whether to insert or delete: +/-, I/D, insert/delete, add/remove,
        /// create/delete, +I/-D, c/d, signed counts, a deleted flag, or a pair such as up/down
        op: Column = "COLUMN";
        /// The op column's words, as INSERT/DELETE or INSERT/DELETE/NEITHER, such as won,tied/lost
        op_words: OpWords = "WORDS";
        /// What stands for a missing end, between commas; '' for only an empty field (default: NA, NULL,
        /// \N, nan, None, #N/A and the like)
        missing: Vec<String> = "WORDS";
        /// Keep the two columns' ids apart, as with users and films
        two_sided, excludes "vertex_list";
        /// The first row is a header, of names or of counts
        header;
        /// The first row is an edge
        no_header, excludes "header";
        /// What separates fields: space, tab or a punctuation mark
        delimiter: Delimiter = "MARK";
        /// Read quotes as part of the text
        no_quotes;
        /// The decimal mark of weights: `.`, `,`, point or comma
        decimal_mark: String = "MARK";
        /// The characters that start a comment line; '' for none
        comment: String = "MARKS";
        /// The encoding of text with no byte-order mark
        encoding: Encoding = "NAME";
        /// Every label, one a line or in a table of nodes, so that all sketches number them alike
        vertex_list: PathBuf = "FILE";
        /// Take labels for one that differ only in the case of a UUID or hex, or in the kind of space
        fold_labels, excludes "exact_labels";
        /// Read and write labels exactly, even those that a spreadsheet would run as formulas
        exact_labels;
    }
}

parsed! {
    Text: Format, OpWords, Delimiter, Encoding;
}

impl Typed for Column {
    const KIND: Kind = Kind::Column;

    fn from_value(value: Value) -> Result<Self, String> {
        match value {
            Value::Text(name) => Ok(Self::Name(name)),
            Value::Position(place) => Ok(Self::Number(place.saturating_add(1))),
            _ => Err("expected a column's name or its position".into()),
        }
    }
}

impl Files {
    pub(crate) fn checkpoint_step(&self) -> u64 {
        self.checkpoint_every.map_or(CHECKPOINT_UPDATES, NonZeroU64::get)
    }

    /// `options` with these added.
    pub(crate) fn apply(&self, options: ReadOptions) -> Result<ReadOptions> {
        let mut options = options
            .with_exact_labels(self.exact_labels)
            .with_two_sides(self.two_sided)
            .with_folded_labels(self.fold_labels)
            .with_quotes(!self.no_quotes);
        options = self.op_words.iter().cloned().fold(options, ReadOptions::with_op_words);
        options = self.missing.iter().fold(options, ReadOptions::with_missing);
        options = self.format.into_iter().fold(options, ReadOptions::with_format);
        options = self.source.iter().cloned().fold(options, ReadOptions::with_source);
        options = self.target.iter().cloned().fold(options, ReadOptions::with_target);
        options = self.weight.iter().cloned().fold(options, ReadOptions::with_weight);
        options = self.time.iter().cloned().fold(options, ReadOptions::with_time);
        options = self.op.iter().cloned().fold(options, ReadOptions::with_op);
        options = self.delimiter.into_iter().fold(options, ReadOptions::with_delimiter);
        options = self.encoding.into_iter().fold(options, ReadOptions::with_encoding);
        options =
            self.comment.as_deref().into_iter().fold(options, ReadOptions::with_comment_marks);
        if self.unweighted {
            options = options.with_weights(Weights::Ignored);
        }
        if self.header || self.no_header {
            options = options.with_header(self.header);
        }
        options = match self.decimal_mark.as_deref() {
            None => options,
            Some("." | "point") => options.with_decimal_comma(false),
            Some("," | "comma") => options.with_decimal_comma(true),
            Some(_) => return Err(Error::usage(say![named("decimal_mark"), " is point or comma"])),
        };
        if let Some(path) = &self.vertex_list {
            let labels = Labels::from_vertex_list(path, &options)?;
            options = options.with_labels(labels);
        }
        Ok(options)
    }
}
