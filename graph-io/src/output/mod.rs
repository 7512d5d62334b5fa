//! Writing files whole or not at all, with labels that stay text.

mod atomic;
mod compressed;
mod stream;
mod table;
mod unnamed;
mod vertex_rows;

use std::io::{self, Write};

pub use atomic::AtomicFile;
pub use stream::{BinaryWriter, UpdateWriter};
pub use table::{TableFormat, TableWriter};

/// Writes `prefix` and `text` in double quotes, doubling those within.
fn write_quoted(out: &mut impl Write, prefix: &str, text: &str) -> io::Result<()> {
    out.write_all(b"\"")?;
    out.write_all(prefix.as_bytes())?;
    let mut rest = text.as_bytes();
    while let Some(quote) = memchr::memchr(b'"', rest) {
        out.write_all(&rest[..=quote])?;
        out.write_all(b"\"")?;
        rest = &rest[quote + 1..];
    }
    out.write_all(rest)?;
    out.write_all(b"\"")
}

/// Writes the shortest digits that read back as `number`, with an exponent if it is extreme.
fn write_number(out: &mut impl Write, number: f64) -> io::Result<()> {
    if number == 0.0 || (1e-7..1e21).contains(&number.abs()) {
        write!(out, "{number}")
    } else {
        write!(out, "{number:e}")
    }
}
