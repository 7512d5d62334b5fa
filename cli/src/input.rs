//! The options that say how to read files.

use std::path::PathBuf;

use clap::Args;
use graph_io::{Column, Delimiter, Encoding, Format, Labels, ReadOptions, Weights};

use crate::stop::Outcome;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Input (detected unless given)")]
pub(crate) struct InputOptions {
    /// The files' format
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

    /// Skip the weights, even faulty ones
    #[arg(long, conflicts_with = "weight")]
    unweighted: bool,

    /// The column that says whether to insert or delete
    #[arg(long, value_name = "COLUMN")]
    op: Option<Column>,

    /// The first row is a header, of names or of counts
    #[arg(long)]
    header: bool,

    /// The first row is an edge
    #[arg(long, conflicts_with = "header")]
    no_header: bool,

    /// What separates fields: space, tab or a punctuation mark
    #[arg(long, value_name = "MARK")]
    delimiter: Option<Delimiter>,

    /// The decimal mark of weights
    #[arg(long, value_name = "MARK", value_parser = [".", ",", "point", "comma"])]
    decimal_mark: Option<String>,

    /// The characters that start a comment line; '' for none
    #[arg(long, value_name = "MARKS")]
    comment: Option<String>,

    /// The encoding of text with no byte-order mark
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,

    /// Every label, one a line, so that sketches of files with text labels merge
    #[arg(long, value_name = "FILE")]
    pub(crate) vertex_list: Option<PathBuf>,

    /// Read and write labels exactly, even those that a spreadsheet would run as formulas
    #[arg(long)]
    pub(crate) exact_labels: bool,
}

impl InputOptions {
    /// `options` with these added.
    pub(crate) fn apply(&self, options: ReadOptions) -> Outcome<ReadOptions> {
        let mut options = options.with_exact_labels(self.exact_labels);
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
