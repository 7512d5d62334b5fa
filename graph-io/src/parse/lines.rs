//! Lines, which end in LF, CR LF, CR CR LF or a bare CR.

use graph_labels::reading::unsigned;
use memchr::{memchr_iter, memchr2, memchr2_iter};

/// The length of the line end at the start of `text`; zero if there is none.
#[inline]
pub(crate) fn end_length(text: &[u8]) -> usize {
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
pub(crate) fn next_start(text: &[u8], from: usize) -> Option<usize> {
    let ends = memchr2_iter(b'\n', b'\r', text.get(from - 1..)?);
    ends.map(|at| at + from - 1).find(|&at| closes_line(text, at)).map(|at| at + 1)
}

/// The last sure start of a line.
pub(crate) fn last_start(text: &[u8]) -> usize {
    memchr2_iter(b'\n', b'\r', text).rfind(|&at| closes_line(text, at)).map_or(0, |at| at + 1)
}

pub(crate) fn count_ends(text: &[u8]) -> u64 {
    let bare_returns = memchr_iter(b'\r', text).filter(|&at| end_length(&text[at..]) == 1);
    (memchr_iter(b'\n', text).count() + bare_returns.count()) as u64
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Line<'a> {
    /// Without the line end.
    pub(crate) text: &'a [u8],
    /// Counted from 1.
    pub(crate) number: u64,
    /// The offset of the line after it.
    pub(crate) next: usize,
}

impl<'a> Line<'a> {
    pub(crate) fn words(&self) -> impl Iterator<Item = &'a [u8]> + Clone + use<'a> {
        words(self.text)
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.words().next().is_none()
    }

    pub(crate) fn starts_with(&self, mark: u8) -> bool {
        self.text.trim_ascii_start().first() == Some(&mark)
    }

    /// Whether some format would take it for a comment.
    pub(crate) fn is_remark(&self) -> bool {
        self.starts_with(b'#') || self.starts_with(b'%') || self.words().next() == Some(b"c")
    }
}

pub(crate) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// The words as numbers, if they are a handful of unsigned integers.
pub(crate) fn counts<'a>(words: impl Iterator<Item = &'a [u8]>) -> Option<Vec<u64>> {
    words.take(8).map(unsigned).collect::<Option<Vec<_>>>().filter(|counts| counts.len() < 8)
}

#[derive(Clone, Debug)]
pub(crate) struct Lines<'a> {
    text: &'a [u8],
    at: usize,
    number: u64,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(text: &'a [u8]) -> Self {
        Self { text, at: 0, number: 0 }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        let rest = Some(&self.text[self.at..]).filter(|rest| !rest.is_empty())?;
        let (text, end) = rest.split_at(memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()));
        self.at += text.len() + end_length(end);
        self.number += 1;
        Some(Line { text, number: self.number, next: self.at })
    }
}
