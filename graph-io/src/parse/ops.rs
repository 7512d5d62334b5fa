//! The ways of saying whether a row inserts or deletes.

use super::numbers::{plain, unsigned};
use crate::Error;
use crate::error::excerpt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OpCode {
    /// A sign, a word or a signed count.
    Words,
    /// 1 inserts and 0 deletes.
    OneInserts,
    /// 0 inserts and 1 deletes.
    ZeroInserts,
    /// `e` and `a` insert; the other kinds of DIMACS line are not edges.
    Dimacs,
    /// A number of copies, one when the column is absent.
    Copies,
}

const INSERT_WORDS: &[&str] =
    &["+", "i", "a", "insert", "ins", "inserted", "insertion", "add", "added"];
const DELETE_WORDS: &[&str] =
    &["-", "−", "d", "r", "delete", "del", "deleted", "deletion", "remove", "removed", "rm"];

/// The copies that a sign or a word adds.
pub(crate) fn word_delta(field: &[u8]) -> Option<i32> {
    let among =
        |words: &[&str]| words.iter().any(|word| field.eq_ignore_ascii_case(word.as_bytes()));
    if among(INSERT_WORDS) { Some(1) } else { among(DELETE_WORDS).then_some(-1) }
}

fn signed_count(field: &[u8]) -> Option<i32> {
    let count =
        plain(field).filter(|count| count.fract() == 0.0 && count.abs() <= i32::MAX.into())?;
    Some(count as i32)
}

impl OpCode {
    /// The copies that a row adds; zero if it is not an edge.
    pub(crate) fn delta(self, field: &[u8]) -> Result<i32, Error> {
        let refuse = |expected: &str| {
            Error::malformed(format!("expected {expected}, found {}", excerpt(field)))
        };
        match (self, field) {
            (Self::OneInserts, b"1") | (Self::ZeroInserts, b"0") => Ok(1),
            (Self::OneInserts, b"0") | (Self::ZeroInserts, b"1") => Ok(-1),
            (Self::OneInserts, _) => Err(refuse("1 (insert) or 0 (delete)")),
            (Self::ZeroInserts, _) => Err(refuse("0 (insert) or 1 (delete)")),
            (Self::Dimacs, b"e" | b"a") => Ok(1),
            (Self::Dimacs, b"n" | b"v" | b"x") => Ok(0),
            (Self::Dimacs, _) => Err(refuse("a DIMACS line that starts with c, e, a or n")),
            (Self::Copies, _) => {
                signed_count(field).filter(|&copies| copies > 0).ok_or_else(|| {
                    refuse(
                        "a number of copies, as the header declares (if the column holds deletions \
                        or weights, name it with --op or --weight)",
                    )
                })
            }
            (Self::Words, _) if unsigned(field) == Some(0) => Err(Error::ambiguous(
                "an op of 0 deletes in .seq files and inserts in GraphZeppelin's; say which with \
                 --format seq or --format graphzeppelin-text",
            )),
            (Self::Words, _) => word_delta(field)
                .or_else(|| signed_count(field).filter(|&count| count != 0))
                .ok_or_else(|| refuse("an op such as +, -, I, D, insert, delete, add or remove")),
        }
    }

    /// The change that each one-byte op stands for, or zero. Deletions count only if `deletes`.
    pub(crate) fn letters(self, deletes: bool) -> [i8; 256] {
        let (insertions, deletions): (&[u8], &[u8]) = match self {
            Self::Words => (b"+Ii1", b"-Dd"),
            Self::OneInserts => (b"1", b"0"),
            Self::ZeroInserts => (b"0", b"1"),
            Self::Dimacs => (b"ea", b""),
            Self::Copies => (b"", b""),
        };
        let mut deltas = [0; 256];
        insertions.iter().for_each(|&letter| deltas[usize::from(letter)] = 1);
        deletions.iter().for_each(|&letter| deltas[usize::from(letter)] = -i8::from(deletes));
        deltas
    }

    pub(crate) fn may_delete(self) -> bool {
        !matches!(self, Self::Dimacs | Self::Copies)
    }
}
