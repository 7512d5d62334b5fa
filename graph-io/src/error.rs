//! Errors and warnings, and the places they point to.

use std::{fmt, io};

use graph_stream::StreamError;

use crate::remedy::Message;
use crate::{Remedy, terminal_safe};

/// What went wrong, for callers that act on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system refused to open, read or write.
    Io,
    /// The input breaks the rules of its format, or is cut short.
    Malformed,
    /// The input can be read in several ways; the [remedies](Error::remedies) settle it.
    Ambiguous,
    /// The input is past one of the [`limits`](crate::limits).
    Limit,
    /// Reading needs more memory than the budget allows or the system gives.
    OverBudget,
    /// The options make no sense, or do not fit the input.
    Options,
    /// The input is a saved sketch, not a graph.
    SavedSketch,
    /// A file changed while it was read, or between passes.
    Changed,
    /// A second pass was asked of a pipe.
    NotReplayable,
    /// Two sets of labels give one id to different vertices.
    IncompatibleLabels,
}

/// A place within a file. Lines and records count from 1, bytes from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Position {
    /// A line of text.
    Line(u64),
    /// An update in a binary stream, or a row of a [`Table`](crate::Table).
    Record(u64),
    /// An offset in the file as stored.
    Byte(u64),
}

/// A file, and perhaps a place within it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    file: String,
    position: Option<Position>,
}

impl Location {
    pub(crate) fn new(file: &str, position: Option<Position>) -> Self {
        Self { file: file.to_owned(), position }
    }

    /// The file's name as it was given.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The place within the file.
    pub fn position(&self) -> Option<Position> {
        self.position
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&terminal_safe(&self.file))?;
        match self.position {
            Some(Position::Line(line)) => write!(f, ", line {line}"),
            Some(Position::Record(record)) => write!(f, ", record {record}"),
            Some(Position::Byte(byte)) => write!(f, ", byte {byte}"),
            None => Ok(()),
        }
    }
}

/// Why input was refused or output failed. It is safe to print on a terminal.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    file: Option<String>,
    position: Option<Position>,
    cause: Message,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<Message>) -> Self {
        Self(Box::new(Details { kind, file: None, position: None, cause: cause.into() }))
    }

    pub(crate) fn malformed(cause: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Malformed, cause)
    }

    pub(crate) fn ambiguous(cause: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Ambiguous, cause)
    }

    pub(crate) fn limit(cause: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Limit, cause)
    }

    pub(crate) fn options(cause: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Options, cause)
    }

    pub(crate) fn changed() -> Self {
        let cause = "the file changed while it was being read; work on a copy that stays as it is";
        Self::new(ErrorKind::Changed, cause)
    }

    pub(crate) fn at(mut self, position: Position) -> Self {
        self.0.position = Some(position);
        self
    }

    pub(crate) fn at_line(self, line: u64) -> Self {
        self.at(Position::Line(line))
    }

    pub(crate) fn or_at_line(self, line: u64) -> Self {
        if self.0.position.is_some() { self } else { self.at_line(line) }
    }

    /// Turns a position within a chunk into one within the file.
    pub(crate) fn after(mut self, earlier: u64) -> Self {
        if let Some(Position::Line(number) | Position::Record(number)) = &mut self.0.position {
            *number += earlier;
        }
        self
    }

    /// Names the column, or the columns of which one is at fault.
    pub(crate) fn in_columns<'a>(mut self, names: impl IntoIterator<Item = &'a str>) -> Self {
        let names =
            Vec::from_iter(names.into_iter().map(|name| name.trim_start_matches("column ")));
        if !names.is_empty() {
            self.0.cause.cause += &format!(" (column {})", names.join(" or "));
        }
        self
    }

    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.0.file.get_or_insert_with(|| file.to_owned());
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The settings that would avoid it, which its message leaves for the caller to spell.
    pub fn remedies(&self) -> &[Remedy] {
        &self.0.cause.remedies
    }

    /// Where it went wrong, if a file is to blame.
    pub fn location(&self) -> Option<Location> {
        self.0.file.as_ref().map(|file| Location::new(file, self.0.position))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = self.location() {
            write!(f, "{location}: ")?;
        }
        f.write_str(&terminal_safe(&self.0.cause.cause))
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        // Decoders pass their own errors up through `Read`.
        let kind = if error.kind() == io::ErrorKind::InvalidData {
            ErrorKind::Malformed
        } else {
            ErrorKind::Io
        };
        error.downcast().unwrap_or_else(|error| Self::new(kind, error.to_string()))
    }
}

impl From<Error> for StreamError {
    fn from(error: Error) -> Self {
        Self::new(error)
    }
}

impl From<Error> for gsketch_traits::Error {
    fn from(error: Error) -> Self {
        Self::Stream(error.into())
    }
}

/// Something about the input that did not stop the reading but that its owner should know.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    location: Location,
    message: Message,
}

impl Warning {
    pub(crate) fn new(file: &str, position: Option<Position>, message: impl Into<Message>) -> Self {
        Self { location: Location::new(file, position), message: message.into() }
    }

    /// The settings that would settle it, which its message leaves for the caller to spell.
    pub fn remedies(&self) -> &[Remedy] {
        &self.message.remedies
    }

    /// Where it was first seen.
    pub fn location(&self) -> &Location {
        &self.location
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.location, terminal_safe(&self.message.cause))
    }
}

/// The start of a piece of input, in quotes, for a message.
pub(crate) fn excerpt(bytes: &[u8]) -> String {
    const SHOWN: usize = 60;
    let more = if bytes.len() > SHOWN { "…" } else { "" };
    format!("`{}{more}`", String::from_utf8_lossy(&bytes[..bytes.len().min(SHOWN)]))
}
