//! Lines, which end in LF, CR LF, CR CR LF or a bare CR.

use graph_labels::reading::unsigned;
use memchr::{memchr_iter, memchr2, memchr2_iter};

/// The length of the line end at the start of `text`; zero if there is none.
#[inline]
pub fn end_length(text: &[u8]) -> usize {
    match text {
        [b'\n', ..] => 1,
        [b'\r', b'\n', ..] => 2,
        [b'\r', b'\r', b'\n', ..] => 3,
        [b'\r', ..] => 1,
        _ => 0,
    }
}

/// Whether a line surely starts after the CR or LF at `at`, whatever follows `text`.
fn closes_line(text: &[u8], at: usize) -> bool {
    text[at] == b'\n' || text.get(at + 1).is_some_and(|next| !matches!(next, b'\r' | b'\n'))
}

/// The first sure start of a line at or after `from`, which is at least 1.
pub fn next_start(text: &[u8], from: usize) -> Option<usize> {
    let ends = memchr2_iter(b'\n', b'\r', text.get(from - 1..)?);
    ends.map(|at| at + from - 1).find(|&at| closes_line(text, at)).map(|at| at + 1)
}

/// The last sure start of a line.
pub fn last_start(text: &[u8]) -> usize {
    memchr2_iter(b'\n', b'\r', text).rfind(|&at| closes_line(text, at)).map_or(0, |at| at + 1)
}

/// The number of line ends in `text`.
pub fn count_ends(text: &[u8]) -> u64 {
    let bare_returns = memchr_iter(b'\r', text).filter(|&at| end_length(&text[at..]) == 1);
    (memchr_iter(b'\n', text).count() + bare_returns.count()) as u64
}

/// A line of text.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    /// Without the line end.
    pub text: &'a [u8],
    /// Counted from 1.
    pub number: u64,
    /// The offset of the line after it.
    pub(crate) next: usize,
}

impl<'a> Line<'a> {
    /// Its pieces between white space.
    #[inline]
    pub fn words(&self) -> impl Iterator<Item = &'a [u8]> + Clone + use<'a> {
        words(self.text)
    }

    /// Whether it has only white space.
    #[inline]
    pub fn is_blank(&self) -> bool {
        self.words().next().is_none()
    }

    /// Whether `mark` is the first thing on it.
    #[inline]
    pub fn starts_with(&self, mark: u8) -> bool {
        self.text.trim_ascii_start().first() == Some(&mark)
    }

    /// Whether some format would take it for a comment.
    pub fn is_remark(&self) -> bool {
        self.starts_with(b'#') || self.starts_with(b'%') || self.words().next() == Some(b"c")
    }
}

/// The pieces of `text` between white space.
#[inline]
pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// The words as numbers, if they are a handful of unsigned integers.
pub fn counts<'a>(words: impl Iterator<Item = &'a [u8]>) -> Option<Vec<u64>> {
    words.take(8).map(unsigned).collect::<Option<Vec<_>>>().filter(|counts| counts.len() < 8)
}

/// The lines of some text.
#[derive(Clone, Debug)]
pub struct Lines<'a> {
    text: &'a [u8],
    at: usize,
    number: u64,
}

impl<'a> Lines<'a> {
    /// Starts at the first line of `text`.
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, at: 0, number: 0 }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    #[inline]
    fn next(&mut self) -> Option<Line<'a>> {
        let rest = Some(&self.text[self.at..]).filter(|rest| !rest.is_empty())?;
        let (text, end) = rest.split_at(memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()));
        self.at += text.len() + end_length(end);
        self.number += 1;
        Some(Line { text, number: self.number, next: self.at })
    }
}
