//! Splitting rows into fields, with quotes and comments.

use graph_labels::reading::{Message, unsigned};
use graph_labels::{Error, Setting};
use memchr::{memchr, memchr2, memchr3};

use super::field::Field;
use super::frame::{Decoration, Frame, decoration};
use super::lines;
use crate::{Delimiter, limits};

/// What a row was, and how far it reached.
#[derive(Clone, Copy, Debug)]
pub struct Split {
    /// Its bytes, with its line end.
    pub length: usize,
    /// The lines that it runs over.
    pub lines: u64,
    /// Whether it is a comment.
    pub is_comment: bool,
    /// What it is, if it only decorates a printed table.
    pub decoration: Option<Decoration>,
    /// Its fields as written, the empty ones at its end included.
    pub width: usize,
}

/// The rules by which a file's rows are split.
#[derive(Clone, Debug)]
pub struct Syntax {
    /// What separates fields.
    pub delimiter: Delimiter,
    /// A line that starts with one of these is a comment.
    pub comment_marks: Vec<u8>,
    /// Whether a mark that runs straight into text, as in `#rust`, starts a label instead.
    pub(crate) marked_labels: bool,
    /// Whether a quote can open a field.
    pub quotes: bool,
    /// Whether rules and row counts may lie between the rows.
    pub(crate) is_printed: bool,
    pub(crate) frame: Option<Frame>,
}

fn line_length(text: &[u8]) -> usize {
    memchr2(b'\n', b'\r', text).unwrap_or(text.len())
}

impl Syntax {
    /// Fields between spaces, which may be quoted.
    pub fn spaced(comment_marks: &[u8]) -> Self {
        Self {
            delimiter: Delimiter::Whitespace,
            comment_marks: comment_marks.to_vec(),
            marked_labels: false,
            quotes: true,
            is_printed: false,
            frame: None,
        }
    }

    /// The bytes that separate fields, if they are usual ones, which the fast paths know.
    pub fn separators(&self) -> Option<[u8; 2]> {
        match self.delimiter {
            _ if self.frame.is_some() => None,
            Delimiter::Whitespace => Some(*b" \t"),
            Delimiter::Byte(byte @ (b',' | b';' | b'|' | b'\t')) => Some([byte; 2]),
            Delimiter::Byte(_) => None,
        }
    }

    /// Whether `text` starts with a comment mark that runs straight into something else.
    #[inline]
    pub fn starts_marked_label(&self, text: &[u8]) -> bool {
        !text.starts_with(b"#N/A")
            && matches!(text, [mark, next, ..]
            if self.comment_marks.contains(mark) && (next.is_ascii_alphanumeric() || *next == b'_' || !next.is_ascii()))
    }

    #[inline]
    fn padding(&self, text: &[u8]) -> usize {
        let pads =
            |&&byte: &&u8| matches!(byte, b' ' | b'\t') && self.delimiter != Delimiter::Byte(byte);
        text.iter().take_while(pads).count()
    }

    /// Splits the row at the start of `text`. Empty fields at its end are dropped, so a blank row
    /// has none; nor has a comment.
    pub fn split<'a>(&self, text: &'a [u8], fields: &mut Vec<Field<'a>>) -> Result<Split, Error> {
        fields.clear();
        // Files that are joined keep their byte-order marks.
        let mut at = if text.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
        at += self.padding(&text[at..]);
        let is_comment = text.get(at).is_some_and(|first| self.comment_marks.contains(first))
            && !(self.marked_labels && self.starts_marked_label(&text[at..]))
            && !text[at..].starts_with(b"#N/A");
        let line = || &text[at..][..line_length(&text[at..])];
        let decoration = (self.is_printed && !is_comment).then(|| decoration(line())).flatten();
        let (mut lines, mut ends_in_delimiter) = (1, false);
        if is_comment || decoration.is_some() {
            at += line().len();
        } else if let Some(frame) = self.frame {
            frame.split(line(), self.delimiter, fields)?;
            at += line().len();
        }
        while !matches!(text.get(at), None | Some(b'\r' | b'\n')) {
            if fields.len() == limits::FIELDS {
                return Err(Error::limit(format!(
                    "the row has more than {} fields",
                    limits::FIELDS
                )));
            }
            let rest = &text[at..];
            if self.delimiter == Delimiter::Whitespace && starts_trailer(rest, fields) {
                let trailer = &rest[..line_length(rest)];
                fields.extend(trailer.starts_with(b"{").then_some(Field::bare(trailer)));
                at += trailer.len();
                break;
            }
            let (field, length) = self.field(rest)?;
            if field.quoted {
                lines += lines::count_ends(field.bytes);
            }
            fields.push(field);
            at += length;
            at += self.padding(&text[at..]);
            ends_in_delimiter = !matches!(text.get(at), Some(b'\n'))
                && text.get(at).is_some_and(|&byte| self.delimiter == Delimiter::Byte(byte));
            if ends_in_delimiter {
                at += 1 + self.padding(&text[at + 1..]);
            }
        }
        let width = fields.len() + usize::from(ends_in_delimiter);
        while fields.last().is_some_and(|field| field.bytes.is_empty()) {
            fields.pop();
        }
        Ok(Split {
            length: at + lines::end_length(&text[at..]),
            lines,
            is_comment,
            decoration,
            width,
        })
    }

    /// The field at the start of `text`, and its length as written.
    #[inline]
    fn field<'a>(&self, text: &'a [u8]) -> Result<(Field<'a>, usize), Error> {
        if text[0] == b'"' && self.quotes {
            let close = closing_quote(text).ok_or_else(unclosed_quote)?;
            let inner = &text[1..close];
            if self.ends_field(&text[close + 1..]) {
                return Ok((Field { bytes: inner, quoted: true }, close + 1));
            }
            // Text such as `"Weird Al" Yankovic` is not quoted; it only has quotes in it.
            if line_length(inner) < inner.len() {
                return Err(unclosed_quote());
            }
        }
        let end = match self.delimiter {
            Delimiter::Whitespace => text.iter().position(|byte| b" \t\r\n".contains(byte)),
            Delimiter::Byte(delimiter) => memchr3(delimiter, b'\n', b'\r', text),
        };
        let written = &text[..end.unwrap_or(text.len())];
        Ok((Field::bare(written.trim_ascii_end()), written.len()))
    }

    fn ends_field(&self, rest: &[u8]) -> bool {
        let padding = self.padding(rest);
        match (rest.get(padding), self.delimiter) {
            (None | Some(b'\r' | b'\n'), _) => true,
            (Some(_), Delimiter::Whitespace) => padding > 0,
            (Some(&next), Delimiter::Byte(delimiter)) => next == delimiter,
        }
    }

    /// The length of the rows at the start of `lines` that no open quote continues beyond it.
    pub fn whole_rows(&self, lines: &[u8]) -> usize {
        let (mut whole, mut fields) = (0, Vec::new());
        while let Some(quote) = memchr(b'"', &lines[whole..]) {
            whole += lines::last_start(&lines[whole..=whole + quote]);
            match self.split(&lines[whole..], &mut fields) {
                Ok(split) => whole += split.length,
                // The quote may yet close. If the row is at fault, it comes first in the next
                // chunk, where the parser reports it.
                Err(_) if whole > 0 || ends_in_open_quote(lines) => return whole,
                Err(_) => break,
            }
        }
        lines.len()
    }
}

fn ends_in_open_quote(text: &[u8]) -> bool {
    memchr::memchr_iter(b'"', text).count() % 2 == 1
}

/// Whether a comment or a NetworkX attribute dictionary takes the rest of a spaced row.
#[inline]
fn starts_trailer(rest: &[u8], before: &[Field<'_>]) -> bool {
    let [.., source, target] = before else { return false };
    match rest {
        [b'#'] | [b'#', b' ' | b'\t' | b'\r' | b'\n', ..] | [b'{', b'}' | b'\'', ..] => true,
        [b'#', ..] => {
            before.len() > 2 || unsigned(source.bytes).and(unsigned(target.bytes)).is_some()
        }
        _ => false,
    }
}

/// Where the quote that opens `text` closes. Two quotes in a row stand for one.
fn closing_quote(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr(b'"', &text[at..])?;
        if text.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

fn unclosed_quote() -> Error {
    let cause = Message::new("a quote opens a field and is not closed where the field ends");
    Error::malformed(cause.or("if quotes are part of the text", Setting::NoQuotes, ""))
}
