//! Why a cluster gave no answer.

use graph_stream::StreamError;
use sketch_core::codec::DecodeError;

/// Why a cluster gave no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// What would stop a single process too.
    #[error(transparent)]
    Sketch(#[from] graph_sketch::Error),
    /// Another process is missing, has gone, has fallen silent or has failed, as described.
    #[error("{0}")]
    Peer(String),
    /// Another process was started with other settings.
    #[error("the processes differ in {setting}: {ours} here and {theirs} in process {process}")]
    Disagreement {
        /// What differs.
        setting: String,
        /// The other process.
        process: usize,
        /// The value here.
        ours: String,
        /// The value there.
        theirs: String,
    },
    /// An edge's count is negative. The bytes are the two [`Name`](graph_io::Name)s of its ends.
    #[error("an edge is deleted more often than it is inserted")]
    NegativeEdge(Vec<u8>),
    /// A checkpoint could not be written or resumed from, as described.
    #[error("{0}")]
    Checkpoint(String),
    /// This process could not set up its sockets or threads.
    #[error("cannot set up the cluster's links: {0}")]
    Io(#[from] std::io::Error),
}

impl Error {
    pub(crate) fn garbled(_: DecodeError) -> Self {
        Self::senseless()
    }

    /// As [`graph_sketch::Error::midway`].
    pub(crate) fn midway(self) -> Self {
        match self {
            Self::Sketch(error) => error.midway().into(),
            other => other,
        }
    }

    #[cold]
    pub(crate) fn senseless() -> Self {
        Self::Peer("another process sent a message that makes no sense here".to_owned())
    }
}

impl From<StreamError> for Error {
    fn from(error: StreamError) -> Self {
        Self::Sketch(error.into())
    }
}
