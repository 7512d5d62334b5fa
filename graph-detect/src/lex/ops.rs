//! The ways of saying whether a row inserts or deletes.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use graph_labels::reading::{Message, excerpt, unsigned};
use graph_labels::{Error, Setting};

use super::numbers::plain;

/// The words of an op column, in any letter case. It parses from `INSERT/DELETE` or
/// `INSERT/DELETE/NEITHER`, each a list between commas: `won,tied/lost`. A row with a word of the
/// third kind adds its vertices and no edge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OpWords(Arc<[(String, i32)]>);

impl FromStr for OpWords {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lists = Vec::from_iter(text.split('/'));
        let words = lists.iter().zip([1, -1, 0]).flat_map(|(list, delta)| {
            list.split(',')
                .filter(|_| !list.is_empty())
                .map(move |word| (word.trim().into(), delta))
        });
        let words = Self(words.collect());
        let is_consistent =
            words.0.iter().all(|(word, it)| words.delta(word.as_bytes()) == Some(*it));
        match (2..=3).contains(&lists.len()) && !words.0.is_empty() && is_consistent {
            true => Ok(words),
            false => Err(Error::options("op words are like `up/down`, with each word once")),
        }
    }
}

impl fmt::Display for OpWords {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |delta| {
            Vec::from_iter(self.0.iter().filter(|it| it.1 == delta).map(|it| &*it.0)).join(",")
        };
        write!(f, "{}/{}", list(1), list(-1))?;
        if list(0).is_empty() { Ok(()) } else { write!(f, "/{}", list(0)) }
    }
}

impl OpWords {
    pub(crate) fn known(text: &str) -> Self {
        text.parse().expect("these words are distinct")
    }

    /// `word` inserts, and deletes with `un`, `dis` or `de` before it.
    pub(crate) fn with_negations(word: &str) -> Self {
        let negations = NEGATIONS.iter().map(|prefix| (format!("{prefix}{word}"), -1));
        Self(negations.chain([(word.to_owned(), 1)]).collect())
    }

    #[inline]
    pub(crate) fn delta(&self, field: &[u8]) -> Option<i32> {
        let known = self.0.iter().find(|(word, _)| field.eq_ignore_ascii_case(word.as_bytes()));
        known.map(|&(_, delta)| delta)
    }
}

/// How a column says whether a row inserts or deletes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OpCode {
    /// A sign, a usual word or a signed count.
    Words,
    /// These words and no others.
    Listed(OpWords),
    /// A sign that runs straight into the first end, as in the output of `diff`.
    Glued,
    /// 1 inserts and 0 deletes.
    OneInserts,
    /// 0 inserts and 1 deletes.
    ZeroInserts,
    /// `e` and `a` insert; the other kinds of DIMACS line are not edges.
    Dimacs,
    /// A number of copies, one when the column is absent.
    Copies,
}

/// Words that mean nothing else. Flink writes an update as `-U` and `+U`, or at length, and Delta
/// Lake as two images.
const INSERT_WORDS: &[&str] = &[
    "+",
    "i",
    "a",
    "insert",
    "add",
    "create",
    "+i",
    "+u",
    "ins",
    "inserted",
    "insertion",
    "added",
    "created",
    "update_after",
    "update_postimage",
    "add_edge",
    "insert_edge",
];
const DELETE_WORDS: &[&str] = &[
    "-",
    "d",
    "r",
    "delete",
    "remove",
    "-d",
    "-u",
    "−",
    "del",
    "deleted",
    "deletion",
    "removed",
    "rm",
    "update_before",
    "update_preimage",
    "remove_edge",
    "delete_edge",
    "del_edge",
];

/// Pairs that may be ops, or may describe an edge.
const PLAIN_PAIRS: &[(&str, &str)] = &[
    ("up", "down"),
    ("on", "off"),
    ("open", "close"),
    ("opened", "closed"),
    ("join", "leave"),
    ("joined", "left"),
    ("start", "stop"),
    ("begin", "end"),
    ("enter", "exit"),
    ("grant", "revoke"),
    ("enable", "disable"),
    ("enabled", "disabled"),
    ("active", "inactive"),
    ("attach", "detach"),
    ("link", "cut"),
    ("merge", "split"),
    ("online", "offline"),
    ("login", "logout"),
];

/// What turns a word into its opposite.
pub(crate) const NEGATIONS: [&str; 3] = ["un", "dis", "de"];

/// Words whose negations are usual ops.
const NEGATED: &[&str] =
    &["follow", "link", "connect", "friend", "subscribe", "like", "match", "merge"];

fn is(field: &[u8], word: &str) -> bool {
    field.eq_ignore_ascii_case(word.as_bytes())
}

/// The copies that a sign or an unmistakable word adds.
pub fn word_delta(field: &[u8]) -> Option<i32> {
    let among = |words: &[&str]| words.iter().any(|word| is(field, word));
    if among(INSERT_WORDS) { Some(1) } else { among(DELETE_WORDS).then_some(-1) }
}

/// `field` without a prefix that negates it.
pub(crate) fn without_negation(field: &[u8]) -> Option<&[u8]> {
    NEGATIONS.iter().find_map(|prefix| {
        field.split_at_checked(prefix.len()).filter(|(start, _)| is(start, prefix)).map(|it| it.1)
    })
}

/// The copies that a word of a plain pair, such as `up` or `unfollow`, would add.
pub(crate) fn pair_delta(field: &[u8]) -> Option<i32> {
    let is_negated = |field: &[u8]| NEGATED.iter().any(|word| is(field, word));
    if is_negated(field) || PLAIN_PAIRS.iter().any(|pair| is(field, pair.0)) {
        return Some(1);
    }
    let is_opposite = PLAIN_PAIRS.iter().any(|pair| is(field, pair.1));
    (is_opposite || without_negation(field).is_some_and(is_negated)).then_some(-1)
}

/// Whether `field` would delete, if its column held ops.
pub fn could_delete(field: &[u8]) -> bool {
    field.strip_prefix(b"-").and_then(unsigned).is_some()
        || word_delta(field).or_else(|| pair_delta(field)) == Some(-1)
}

/// A column that is not read as ops, since it shows no deletion at first, but that may later.
#[derive(Clone, Debug)]
pub struct IdleOp {
    /// Its position, counted from 0.
    pub column: usize,
    /// Its usual word, and that word's negations.
    pub(crate) words: OpWords,
}

impl IdleOp {
    /// Whether `field` would delete, if the column were read.
    #[inline]
    pub fn could_delete(&self, field: &[u8]) -> bool {
        self.words.delta(field).map_or_else(|| could_delete(field), |delta| delta < 0)
    }
}

pub(crate) fn signed_count(field: &[u8]) -> Option<i32> {
    let count =
        plain(field).filter(|count| count.fract() == 0.0 && count.abs() <= i32::MAX.into())?;
    Some(count as i32)
}

fn unknown_op(expected: &str, field: &[u8]) -> Error {
    let is_update = ["u", "update", "updated", "modify"].iter().any(|word| is(field, word));
    let cause = match is_update {
        true => {
            format!("the op {} changes a row, and does not say which edge that was", excerpt(field))
        }
        false => format!("expected {expected}, found {}", excerpt(field)),
    };
    let condition = "to say which words insert, which delete and which do neither";
    Error::malformed(Message::new(cause).or_any(
        condition,
        Setting::OpWords,
        "INSERT/DELETE/NEITHER",
    ))
}

impl OpCode {
    /// The copies that a row adds, which are zero if it adds only its vertices; `None` if it is
    /// not about an edge at all.
    pub fn delta(&self, field: &[u8]) -> Result<Option<i32>, Error> {
        let refuse =
            |expected: &str| Message::new(format!("expected {expected}, found {}", excerpt(field)));
        Ok(Some(match (self, field) {
            (Self::OneInserts, b"1") | (Self::ZeroInserts, b"0") | (Self::Glued, [b'+', ..]) => 1,
            (Self::OneInserts, b"0") | (Self::ZeroInserts, b"1") | (Self::Glued, [b'-', ..]) => -1,
            (Self::OneInserts, _) => Err(Error::malformed(refuse("1 (insert) or 0 (delete)")))?,
            (Self::ZeroInserts, _) => Err(Error::malformed(refuse("0 (insert) or 1 (delete)")))?,
            (Self::Glued, _) => Err(Error::malformed(refuse("+ or - before the first end")))?,
            (Self::Dimacs, b"e" | b"a") => 1,
            (Self::Dimacs, b"n" | b"v" | b"x") => return Ok(None),
            (Self::Dimacs, _) => {
                Err(Error::malformed(refuse("a DIMACS line that starts with c, e, a or n")))?
            }
            (Self::Copies, _) => signed_count(field).filter(|&it| it > 0).ok_or_else(|| {
                let message = refuse("a number of copies, as the header declares")
                    .or_column("if the column holds deletions", Setting::Op, 2)
                    .or_column("if it holds weights", Setting::Weight, 2);
                Error::malformed(message)
            })?,
            (Self::Listed(words), _) => {
                words.delta(field).ok_or_else(|| unknown_op(&format!("one of {words}"), field))?
            }
            (Self::Words, _) if unsigned(field) == Some(0) => Err(Error::ambiguous(
                Message::new("an op of 0 deletes in some files and inserts in others")
                    .or("if 1 inserts", Setting::OpWords, "1/0")
                    .or("if 1 deletes", Setting::OpWords, "0/1"),
            ))?,
            (Self::Words, _) => word_delta(field)
                .or_else(|| signed_count(field).filter(|&count| count != 0))
                .or_else(|| pair_delta(field))
                .ok_or_else(|| unknown_op("an op such as +, -, I, D, insert or delete", field))?,
        }))
    }

    /// The change that each one-byte op stands for, or zero. Deletions count only if `deletes`.
    pub fn letters(&self, deletes: bool) -> [i8; 256] {
        let mut deltas = [0; 256];
        let letters: &[u8] = match self {
            Self::Words => b"+Ii1-Dd",
            Self::Listed(_) => b"+-01cdrtfID",
            Self::OneInserts | Self::ZeroInserts => b"01",
            Self::Dimacs => b"ea",
            Self::Copies | Self::Glued => b"",
        };
        for &letter in letters {
            let delta = match self {
                Self::Listed(words) => words.delta(&[letter]),
                _ => self.delta(&[letter]).ok().flatten(),
            };
            deltas[usize::from(letter)] = delta.filter(|&it| it > 0 || deletes).unwrap_or(0) as i8;
        }
        deltas
    }

    pub(crate) fn may_delete(&self) -> bool {
        match self {
            Self::Listed(words) => words.0.iter().any(|&(_, delta)| delta < 0),
            _ => !matches!(self, Self::Dimacs | Self::Copies),
        }
    }
}
