//! The lines that a text file is judged by.

use std::path::Path;

use crate::lex::lines::{Line, Lines};
use crate::{Format, Options};

/// A comment above an update list that, followed by a first and a last id, declares vertices.
pub const VERTICES_DIRECTIVE: &str = "# gsketch vertices";

/// Whether a file starts as an update list of `graph-io` does, so that its labels mean what they say.
pub fn is_update_list(head: &[u8]) -> bool {
    [&b"# op source target\n"[..], b"# op source target weight\n", b"# gsketch "]
        .iter()
        .any(|start| head.starts_with(start))
}

/// The first whole lines of a file.
#[derive(Clone, Copy, Debug)]
pub struct Sample<'a> {
    pub(super) text: &'a [u8],
    pub(super) is_whole: bool,
    pub(super) name: &'a str,
    pub(super) options: &'a Options,
    /// Whether more lines could not be waited for.
    pub is_live: bool,
    /// Whether the reader will see only a part of the file.
    pub is_shared: bool,
}

impl<'a> Sample<'a> {
    /// The `text` that starts the file `name`, and that `is_whole` if the file has no more.
    pub fn new(name: &'a str, text: &'a [u8], is_whole: bool, options: &'a Options) -> Self {
        Self { text, is_whole, name, options, is_live: false, is_shared: false }
    }

    pub(super) fn lines(&self) -> Lines<'a> {
        Lines::new(self.text)
    }

    pub(super) fn first_line(&self) -> Option<Line<'a>> {
        self.lines().find(|line| !line.is_blank())
    }

    /// Whether the name has one of `extensions`, before that of any compression.
    pub(super) fn has_extension(&self, extensions: &[&str]) -> bool {
        let name = self.name.to_ascii_lowercase();
        let plain = [".gz", ".zst", ".bz2", ".xz"].iter().find_map(|end| name.strip_suffix(end));
        let extension = Path::new(plain.unwrap_or(&name)).extension();
        extension.is_some_and(|extension| extensions.iter().any(|known| extension == *known))
    }

    pub(super) fn wants_weights(&self) -> bool {
        self.options.reads_weights()
    }

    /// Whether the caller has said nothing that only a table of edges would bear out.
    pub(super) fn leaves_columns_open(&self) -> bool {
        let options = self.options;
        options.source.is_none()
            && options.target.is_none()
            && options.op.is_none()
            && options.time.is_none()
            && options.op_words.is_none()
    }

    /// Whether this is an update list as we write one, whose labels may look like anything.
    pub(super) fn is_as_written(&self) -> bool {
        let first_row = self.lines().find(|line| !line.text.starts_with(b"# "));
        self.options.format.is_none()
            && self.options.delimiter.is_none()
            && is_update_list(self.text)
            && first_row.is_some_and(|row| matches!(row.text, [b'+' | b'-', b' ', ..]))
    }

    /// Whether the caller has named `format`, or none and `looks_so` says it is.
    pub(super) fn is(&self, format: Format, looks_so: impl FnOnce() -> bool) -> bool {
        self.options.format.map_or_else(looks_so, |named| named == format)
    }
}
