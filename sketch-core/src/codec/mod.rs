//! The portable byte form of sketches.
//!
//! A file is [`MAGIC`], a little-endian `u32` version, and checksummed frames. The frames'
//! contents, joined, are the sketch's kind and then whatever [`Persist::encode`] wrote: by
//! convention the seed, the parameters and the cells. An application may put notes of its own,
//! such as labels, before the kind; [`Persist::read_from`] passes over them.

mod decoder;
mod encoder;

use std::io::{self, Read, Write};

pub use decoder::Decoder;
pub use encoder::Encoder;

/// The bytes that open every saved sketch.
pub const MAGIC: [u8; 8] = *b"\x89GSKETCH";

/// The version of the format that this release writes, and the newest that it reads.
pub const FORMAT_VERSION: u32 = 2;

/// Stands in place of the kind when notes come first.
const ANNOTATED: &str = "annotated";

/// The most content that one frame holds.
const FRAME_BYTES: usize = 1 << 16;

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

/// A sketch that can be saved, and opened again on any platform.
pub trait Persist: Sized {
    /// The name that the byte form gives this type.
    const KIND: &'static str;

    /// Writes seed, parameters and contents.
    fn encode(&self, out: &mut Encoder<'_>);

    /// Reads what [`encode`](Self::encode) wrote. Whatever the bytes, it must not panic, nor
    /// allocate out of proportion to the bytes read.
    ///
    /// # Errors
    /// When the bytes end early or hold an impossible value.
    fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError>;

    /// Writes the whole byte form.
    ///
    /// # Errors
    /// When `writer` fails.
    fn write_to(&self, mut writer: impl Write) -> io::Result<()> {
        let mut out = Encoder::new(&mut writer, Self::KIND);
        self.encode(&mut out);
        out.finish()
    }

    /// Reads a whole byte form.
    ///
    /// # Errors
    /// When the bytes are damaged, truncated, newer or of another kind, or `reader` fails.
    fn read_from(mut reader: impl Read) -> Result<Self, DecodeError> {
        let mut input = Decoder::new(&mut reader)?;
        if input.kind() != Self::KIND {
            return Err(DecodeError::WrongKind {
                expected: Self::KIND,
                found: input.kind().into(),
            });
        }
        let sketch = Self::decode(&mut input)?;
        input.finish()?;
        Ok(sketch)
    }

    /// The whole byte form.
    fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.write_to(&mut bytes).expect("a Vec takes every write");
        bytes
    }

    /// The sketch that `bytes` hold.
    ///
    /// # Errors
    /// As [`read_from`](Self::read_from).
    fn from_bytes(bytes: &[u8]) -> Result<Self, DecodeError> {
        Self::read_from(bytes)
    }
}
