//! The portable byte form of sketches.
//!
//! A file is [`MAGIC`], a little-endian `u32` version, and checksummed frames. The frames'
//! contents, joined, are the sketch's kind and then whatever [`Persist::encode`] wrote: by
//! convention the seed, the parameters and the cells. An application may put notes of its own,
//! such as labels, before the kind; [`Persist::read_from`] passes over them.

mod decoder;
mod encoder;
mod format;

use std::io::{self, Read, Write};

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use format::{DecodeError, FORMAT_VERSION, MAGIC};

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
