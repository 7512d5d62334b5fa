//! The constants of the byte form, and the faults that it can have.

use std::io;

/// The bytes that open every saved sketch.
pub const MAGIC: [u8; 8] = *b"\x89GSKETCH";

/// The version of the format that this release writes, and the newest that it reads.
pub const FORMAT_VERSION: u32 = 2;

/// Stands in place of the kind when notes come first.
pub(super) const ANNOTATED: &str = "annotated";

/// The most content that one frame holds.
pub(super) const FRAME_BYTES: usize = 1 << 16;

/// Why bytes could not be read as a sketch.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// The bytes do not open with [`MAGIC`].
    #[error("not a saved sketch")]
    NotASketch,
    /// A later release wrote the bytes.
    #[error("saved in format version {0}, and this release reads up to version {FORMAT_VERSION}")]
    NewerVersion(u32),
    /// The bytes hold another kind of sketch.
    #[error("holds a sketch of kind {found:?}, not {expected:?}")]
    WrongKind {
        /// The kind asked for.
        expected: &'static str,
        /// The kind saved.
        found: String,
    },
    /// The bytes end early.
    #[error("the saved sketch is truncated")]
    Truncated,
    /// A checksum or a value is wrong.
    #[error("the saved sketch is damaged: {0}")]
    Damaged(&'static str),
    /// Reading failed.
    #[error(transparent)]
    Io(io::Error),
}

impl DecodeError {
    /// Checks a decoded value.
    ///
    /// # Errors
    /// [`Damaged`](Self::Damaged) with `fault`, unless `holds`.
    pub fn unless(holds: bool, fault: &'static str) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::Damaged(fault)) }
    }
}

impl From<io::Error> for DecodeError {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::UnexpectedEof { Self::Truncated } else { Self::Io(error) }
    }
}
