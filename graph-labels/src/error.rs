//! Errors and warnings, and the places they point to.

use std::{fmt, io};

use graph_stream::StreamError;

use crate::remedy::{Message, Remedy};
use crate::terminal::terminal_safe;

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
    /// The input is past a limit, such as one of the [`limits`](crate::limits) on labels.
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
    /// An update in a binary stream, or a row of a table of typed columns.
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
    /// A place in `file`.
    pub fn new(file: &str, position: Option<Position>) -> Self {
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
    os_error: Option<i32>,
}

impl Error {
    /// An error that has no place yet.
    #[cold]
    pub fn new(kind: ErrorKind, cause: impl Into<Message>) -> Self {
        Self(Box::new(Details {
            kind,
            file: None,
            position: None,
            cause: cause.into(),
            os_error: None,
        }))
    }

    /// An error that gives `context` and then `error`, whose [number](Self::os_error) it keeps.
    pub fn of_io(kind: ErrorKind, context: &str, error: &io::Error) -> Self {
        let mut own = Self::new(kind, format!("{context}{error}"));
        own.0.os_error = error.raw_os_error();
        own
    }

    /// An error of the kind [`Malformed`](ErrorKind::Malformed).
    pub fn malformed(cause: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Malformed, cause)
    }

    /// An error of the kind [`Ambiguous`](ErrorKind::Ambiguous).
    pub fn ambiguous(cause: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Ambiguous, cause)
    }

    /// An error of the kind [`Limit`](ErrorKind::Limit).
    pub fn limit(cause: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Limit, cause)
    }

    /// An error of the kind [`Options`](ErrorKind::Options).
    pub fn options(cause: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Options, cause)
    }

    /// Places it at `position`.
    pub fn at(mut self, position: Position) -> Self {
        self.0.position = Some(position);
        self
    }

    /// Places it at `line`.
    pub fn at_line(self, line: u64) -> Self {
        self.at(Position::Line(line))
    }

    /// Places it at `line`, unless it has a position.
    pub fn or_at_line(self, line: u64) -> Self {
        if self.0.position.is_some() { self } else { self.at_line(line) }
    }

    /// Turns a position within a chunk into one within the file.
    pub fn after(mut self, earlier: u64) -> Self {
        if let Some(Position::Line(number) | Position::Record(number)) = &mut self.0.position {
            *number += earlier;
        }
        self
    }

    /// Adds `more` to the end of its cause.
    pub fn then(mut self, more: impl Into<Message>) -> Self {
        self.0.cause = self.0.cause.then(more);
        self
    }

    /// Places it in `file`, unless it has one.
    pub fn in_file(mut self, file: &str) -> Self {
        self.0.file.get_or_insert_with(|| file.to_owned());
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Its message without the [location](Self::location), safe to print on a terminal. Columns that
    /// have no name are counted from `first_column`, which is 1 when it is displayed.
    pub fn reason(&self, first_column: usize) -> String {
        terminal_safe(self.0.cause.cause.spell(first_column))
    }

    /// The operating system's number for it, if it has one.
    pub fn os_error(&self) -> Option<i32> {
        self.0.os_error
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
        f.write_str(&self.reason(1))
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
        error.downcast().unwrap_or_else(|error| Self::of_io(kind, "", &error))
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
    /// A warning about `file`.
    pub fn new(file: &str, position: Option<Position>, message: impl Into<Message>) -> Self {
        Self { location: Location::new(file, position), message: message.into() }
    }

    /// Its message without the location, as for an [error](Error::reason).
    pub fn reason(&self, first_column: usize) -> String {
        terminal_safe(self.message.cause.spell(first_column))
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
        write!(f, "{}: {}", self.location, self.reason(1))
    }
}

/// The start of a piece of input, in quotes, for a message.
pub fn excerpt(bytes: &[u8]) -> String {
    const SHOWN: usize = 60;
    let more = if bytes.len() > SHOWN { "…" } else { "" };
    format!("`{}{more}`", String::from_utf8_lossy(&bytes[..bytes.len().min(SHOWN)]))
}
