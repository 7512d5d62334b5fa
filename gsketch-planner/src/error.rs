//! Why a problem got no answer.

use std::fmt::{self, Display};
use std::io;

use bytesize::ByteSize;
use graph_labels::Position;
use graph_stream::StreamError;
use gsketch_traits::Error as Fault;

use crate::message::{InRust, Message, Part, Wording, named, say};
use crate::value::Value;

pub(crate) type Result<T = (), E = Error> = std::result::Result<T, E>;

/// The kinds of failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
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

/// Why a problem got no answer. It is safe to print on a terminal.
///
/// ```
/// use gsketch_planner::{Change, ErrorKind, components};
///
/// let error = components([Change::Insert(("a", "b")), Change::Delete(("a", "c"))]).unwrap_err();
/// assert_eq!((error.kind(), error.edge()), (ErrorKind::BadInput, Some(["a", "c"])));
/// ```
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    message: Message,
    edge: Option<[String; 2]>,
    advised_memory: Option<u64>,
    os_error: Option<i32>,
    is_broken_pipe: bool,
}

impl Error {
    /// A failure of this `kind`, for a front end's own checks.
    pub fn new(kind: ErrorKind, cause: impl Display) -> Self {
        Self::of(kind, cause.to_string())
    }

    pub(crate) fn of(kind: ErrorKind, message: impl Into<Message>) -> Self {
        let (message, edge, advised_memory, os_error) = (message.into(), None, None, None);
        Self(
            Details { kind, message, edge, advised_memory, os_error, is_broken_pipe: false }.into(),
        )
    }

    pub(crate) fn input(message: impl Into<Message>) -> Self {
        Self::of(ErrorKind::BadInput, message)
    }

    pub(crate) fn usage(message: impl Into<Message>) -> Self {
        Self::of(ErrorKind::BadUsage, message)
    }

    /// What is wrong with the edge between these `ends`.
    pub(crate) fn of_edge(ends: [String; 2], say: impl FnOnce(&str, &str) -> String) -> Self {
        let mut error = Self::input(say(&ends[0], &ends[1]));
        error.0.edge = Some(ends);
        error
    }

    /// Names the file that it concerns.
    #[must_use]
    pub fn in_file(self, name: impl Display) -> Self {
        self.at(name, None)
    }

    pub(crate) fn at(mut self, input: impl Display, position: Option<Position>) -> Self {
        self.0.message.0.insert(0, Part::Place(input.to_string(), position));
        self
    }

    pub(crate) fn followed_by(mut self, more: Message) -> Self {
        self.0.message.0.extend(more.0);
        self
    }

    /// Its kind.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The input that is at fault, and the place in it if that is known.
    pub fn location(&self) -> Option<(&str, Option<Position>)> {
        match self.0.message.0.first()? {
            Part::Place(input, position) => Some((input, *position)),
            _ => None,
        }
    }

    /// The labels of the edge that is at fault.
    pub fn edge(&self) -> Option<[&str; 2]> {
        self.0.edge.as_ref().map(|[u, v]| [&**u, &**v])
    }

    /// A budget in bytes that would do, if the input was read far enough to know one.
    pub fn advised_memory(&self) -> Option<u64> {
        self.0.advised_memory
    }

    /// The operating system's code for it.
    pub fn os_error(&self) -> Option<i32> {
        self.0.os_error
    }

    /// Whether the reader of the output has gone.
    pub fn is_broken_pipe(&self) -> bool {
        self.0.is_broken_pipe
    }

    /// Its message in a front end's terms.
    pub fn worded(&self, wording: &dyn Wording) -> String {
        self.0.message.worded(wording)
    }

    fn of_reader(error: &graph_labels::Error) -> Self {
        use graph_labels::ErrorKind as Reading;
        let location = error.location();
        let kind = match error.kind() {
            Reading::OverBudget => ErrorKind::OverBudget,
            Reading::Io => ErrorKind::Io,
            Reading::NotReplayable => ErrorKind::BadUsage,
            Reading::Options if location.is_none() => ErrorKind::BadUsage,
            _ => ErrorKind::BadInput,
        };
        let cause = |first| error.reason(first);
        let mut own =
            Self::of(kind, Message::of_reader(location.as_ref(), cause, error.remedies()));
        own.0.os_error = error.os_error();
        own
    }

    fn over_budget(budget: usize, needs: Message) -> Self {
        let budget = ByteSize(budget as u64).display().si();
        let cause = format!("over the memory budget of {budget}: this needs at least ");
        Self::of(ErrorKind::OverBudget, cause).followed_by(needs)
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&InRust))
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        let mut own = Self::new(ErrorKind::Io, &error);
        own.0.is_broken_pipe = error.kind() == io::ErrorKind::BrokenPipe;
        own.0.os_error = graph_labels::Error::from(error).os_error();
        own
    }
}

impl From<graph_labels::Error> for Error {
    fn from(error: graph_labels::Error) -> Self {
        Self::of_reader(&error)
    }
}

impl From<StreamError> for Error {
    fn from(error: StreamError) -> Self {
        match (error.downcast_ref(), error.downcast_ref::<Self>()) {
            (Some(reading), _) => Self::of_reader(reading),
            (_, Some(own)) => Self::of(own.kind(), own.0.message.clone()),
            _ => Self::input(error.to_string()),
        }
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Stream(error) => error.into(),
            Fault::Parameter { name, expected } => {
                let error = Self::usage(fault.to_string());
                let parameter = match name {
                    _ if !expected.starts_with("given") => return error,
                    "the greatest degree" => "max_degree",
                    _ => "vertices",
                };
                error.followed_by(say![": pass ", named(parameter)])
            }
            Fault::Undecodable => Self::of(
                ErrorKind::Undecodable,
                say!["the sketch could not be decoded; try another ", named("seed")],
            ),
            Fault::OverBudget { needed, budget } => {
                // A reader's buffers grow with the budget, by up to a sixth of it.
                let kilobytes = needed.saturating_add(needed / 6).div_ceil(1000) as u64;
                let advice = Value::Text(format!("{kilobytes}KB"));
                let advice = Part::Parameter("memory".into(), Some(advice));
                let mut error =
                    Self::over_budget(budget, say![format!("{needed} bytes ("), advice, ")"]);
                error.0.advised_memory = Some(kilobytes.saturating_mul(1000));
                error
            }
            Fault::Outgrown { held, budget } => Self::over_budget(
                budget,
                format!("{held} bytes before its end, and perhaps far more").into(),
            ),
            other => Self::input(other.to_string()),
        }
    }
}

#[cfg(feature = "cluster")]
impl From<graph_cluster::Error> for Error {
    fn from(error: graph_cluster::Error) -> Self {
        match error {
            graph_cluster::Error::Sketch(fault) => fault.into(),
            other => Self::input(other.to_string()),
        }
    }
}
