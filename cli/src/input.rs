//! The options that say how to read files.

use std::path::PathBuf;

use clap::Args;
use graph_io::{
    Column, Delimiter, Encoding, Format, Labels, OpWords, ReadOptions, Remedy, Warning, Weights,
};

use crate::stop::{Outcome, Stop};

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Input (detected unless given)")]
pub(crate) struct InputOptions {
    /// The files' format: csv, tsv, edge-list, update-list, jsonl, parquet, arrow, adjacency-list,
    /// adjacency-matrix, two-rows, json-array, sif, graphml, gml, pajek, matrix-market, metis, dimacs,
    /// pace, konect, seq, graphzeppelin-text or binary
    #[arg(long, value_name = "NAME")]
    format: Option<Format>,

    /// The column of one end, by name or by number from 1
    #[arg(long, value_name = "COLUMN")]
    source: Option<Column>,

    /// The column of the other end
    #[arg(long, value_name = "COLUMN")]
    target: Option<Column>,

    /// The column of weights
    #[arg(long, value_name = "COLUMN")]
    weight: Option<Column>,

    /// Keep the edges that weigh or score at least T, and every row's vertices
    #[arg(long, value_name = "T", value_delimiter = ',', allow_negative_numbers = true, value_parser = finite)]
    pub(crate) min_weight: Vec<f64>,

    /// Skip the weights, even faulty ones
    #[arg(long, conflicts_with = "weight")]
    unweighted: bool,

    /// The column that says whether to insert or delete: +/-, I/D, insert/delete, add/remove,
    /// create/delete, +I/-D, c/d, signed counts, a deleted flag, or a pair such as up/down
    #[arg(long, value_name = "COLUMN")]
    op: Option<Column>,

    /// The op column's words, as INSERT/DELETE or INSERT/DELETE/NEITHER, such as won,tied/lost
    #[arg(long, value_name = "WORDS", allow_hyphen_values = true)]
    op_words: Option<OpWords>,

    /// What stands for a missing end, between commas; '' for only an empty field [default: NA, NULL,
    /// \N, nan, None, #N/A and the like]
    #[arg(long, value_name = "WORDS", allow_hyphen_values = true)]
    missing: Option<String>,

    /// Keep the two columns' ids apart, as with users and films
    #[arg(long, conflicts_with = "vertex_list")]
    pub(crate) two_sided: bool,

    /// The first row is a header, of names or of counts
    #[arg(long)]
    header: bool,

    /// The first row is an edge
    #[arg(long, conflicts_with = "header")]
    no_header: bool,

    /// What separates fields: space, tab or a punctuation mark
    #[arg(long, value_name = "MARK")]
    delimiter: Option<Delimiter>,

    /// Read quotes as part of the text
    #[arg(long)]
    no_quotes: bool,

    /// The decimal mark of weights
    #[arg(long, value_name = "MARK", value_parser = [".", ",", "point", "comma"])]
    decimal_mark: Option<String>,

    /// The characters that start a comment line; '' for none
    #[arg(long, value_name = "MARKS")]
    comment: Option<String>,

    /// The encoding of text with no byte-order mark
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,

    /// Every label, one a line or in a table of nodes, so that all sketches number them alike
    #[arg(long, value_name = "FILE")]
    pub(crate) vertex_list: Option<PathBuf>,

    /// Take labels for one that differ only in the case of a UUID or hex, or in the kind of space
    #[arg(long, conflicts_with = "exact_labels")]
    fold_labels: bool,

    /// Read and write labels exactly, even those that a spreadsheet would run as formulas
    #[arg(long)]
    pub(crate) exact_labels: bool,
}

impl InputOptions {
    /// `options` with these added.
    pub(crate) fn apply(&self, options: ReadOptions) -> Outcome<ReadOptions> {
        let mut options = options
            .with_exact_labels(self.exact_labels)
            .with_two_sides(self.two_sided)
            .with_folded_labels(self.fold_labels)
            .with_quotes(!self.no_quotes);
        match self.min_weight[..] {
            [] => {}
            [least] => options = options.with_min_weight(least),
            _ => {
                return Err(Stop::usage(
                    "only plain `components` takes several values of --min-weight",
                ));
            }
        }
        options = self.op_words.iter().cloned().fold(options, ReadOptions::with_op_words);
        options = self
            .missing
            .iter()
            .map(|words| words.split(','))
            .fold(options, ReadOptions::with_missing);
        options = self.format.into_iter().fold(options, ReadOptions::with_format);
        options = self.source.iter().cloned().fold(options, ReadOptions::with_source);
        options = self.target.iter().cloned().fold(options, ReadOptions::with_target);
        options = self.weight.iter().cloned().fold(options, ReadOptions::with_weight);
        options = self.op.iter().cloned().fold(options, ReadOptions::with_op);
        options = self.delimiter.into_iter().fold(options, ReadOptions::with_delimiter);
        options = self.encoding.into_iter().fold(options, ReadOptions::with_encoding);
        if self.unweighted {
            options = options.with_weights(Weights::Ignored);
        }
        if self.header || self.no_header {
            options = options.with_header(self.header);
        }
        if let Some(mark) = self.decimal_mark.as_deref() {
            options = options.with_decimal_comma(matches!(mark, "," | "comma"));
        }
        options =
            self.comment.as_deref().into_iter().fold(options, ReadOptions::with_comment_marks);
        if let Some(path) = &self.vertex_list {
            let labels = Labels::from_vertex_list(path, &options)?;
            options = options.with_labels(labels);
        }
        Ok(options)
    }
}

fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or("expected a number")
}

/// `message` with the flags of each of its `remedies`.
pub(crate) fn with_flags(message: impl ToString, remedies: &[Remedy]) -> String {
    let mut text = message.to_string();
    for remedy in remedies {
        text += &format!("; {}, pass", remedy.condition());
        for (setting, value) in remedy.settings() {
            let is_word = |value: &str| {
                !value.is_empty() && value.chars().all(|c| c.is_alphanumeric() || "-,/".contains(c))
            };
            text += &match value {
                None => format!(" --{}", setting.name()),
                Some(value) if is_word(value) => format!(" --{} {value}", setting.name()),
                Some(value) => format!(" --{} '{value}'", setting.name()),
            };
        }
    }
    text
}

/// A reader's warnings as they are shown.
pub(crate) fn explained(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(|warning| with_flags(warning, warning.remedies())).collect()
}
