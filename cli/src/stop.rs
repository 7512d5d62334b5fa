//! Why a command ends early, and with what exit status.

use std::fmt::Display;
use std::io;

use bytesize::ByteSize;
use graph_io::ErrorKind;
use graph_sketch::Error;
use graph_stream::StreamError;

pub(crate) type Outcome<T = ()> = Result<T, Stop>;

#[derive(Debug)]
pub(crate) enum Stop {
    /// Nothing is left to do: the sketch was saved instead of queried, or the reader of the output
    /// has gone.
    Finished,
    Failed(Status, String),
}

/// The kinds of failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The input is at fault.
    BadInput,
    /// The operating system refused to open, read or write.
    Io,
    /// The options make no sense, or do not fit the input.
    BadUsage,
    /// The sketch could not be decoded.
    Undecodable,
    /// The work does not fit the memory budget.
    OverBudget,
    /// A signal or the caller ended it.
    Interrupted,
}

impl Status {
    /// The program's exit status.
    pub(crate) fn code(self) -> u8 {
        match self {
            Self::BadInput | Self::Io => 1,
            Self::BadUsage => 2,
            Self::Undecodable | Self::OverBudget => 3,
            Self::Interrupted => 130,
        }
    }
}

impl Stop {
    pub(crate) fn input(message: impl Display) -> Self {
        Self::Failed(Status::BadInput, message.to_string())
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self::Failed(Status::BadUsage, message.to_string())
    }

    /// Names the file that a failure concerns.
    pub(crate) fn in_file(self, name: impl Display) -> Self {
        match self {
            Self::Failed(status, message) => Self::Failed(status, format!("{name}: {message}")),
            Self::Finished => Self::Finished,
        }
    }

    fn of_reading(error: &graph_io::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::OverBudget => Status::OverBudget,
            ErrorKind::Io => Status::Io,
            ErrorKind::NotReplayable => Status::BadUsage,
            ErrorKind::Options if error.location().is_none() => Status::BadUsage,
            _ => Status::BadInput,
        };
        Self::Failed(status, crate::input::with_flags(error, error.remedies()))
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            Self::Finished
        } else {
            Self::Failed(Status::Io, error.to_string())
        }
    }
}

impl From<graph_io::Error> for Stop {
    fn from(error: graph_io::Error) -> Self {
        Self::of_reading(&error)
    }
}

impl From<StreamError> for Stop {
    fn from(error: StreamError) -> Self {
        error.downcast_ref().map_or_else(|| Self::input(&error), Self::of_reading)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        match error {
            Error::Stream(error) => error.into(),
            Error::Parameter { name: "the number of vertices", expected }
                if expected.starts_with("given") =>
            {
                Self::usage(format!("{error}: pass --vertices"))
            }
            Error::Parameter { name: "the greatest degree", expected }
                if expected.starts_with("given") =>
            {
                Self::usage(format!("{error}: pass --max-degree"))
            }
            Error::Parameter { .. } => Self::usage(error),
            Error::Undecodable => Self::Failed(
                Status::Undecodable,
                "the sketch could not be decoded; try another --seed".into(),
            ),
            Error::OverBudget { needed, budget } => Self::Failed(
                Status::OverBudget,
                format!(
                    "over the memory budget of {}: this needs at least {needed} bytes (--memory {}KB)",
                    ByteSize(budget as u64).display().si(),
                    // Buffers grow with the budget.
                    (needed.saturating_add(needed / 6)).div_ceil(1000),
                ),
            ),
            Error::Outgrown { held, budget } => Self::Failed(
                Status::OverBudget,
                format!(
                    "over the memory budget of {}: this needs at least {held} bytes before its end, and perhaps far more",
                    ByteSize(budget as u64).display().si(),
                ),
            ),
            other => Self::input(other),
        }
    }
}
