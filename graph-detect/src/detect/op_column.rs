//! Finding the column that says whether a row inserts or deletes, and what its words mean.

use graph_labels::reading::{Message, Phrase, excerpt, unsigned};
use graph_labels::{Error, Setting};
use rustc_hash::FxHashMap;

use super::grid::Grid;
use super::rows::{self, Row};
use crate::lex::numbers::is_number;
use crate::lex::ops::{
    IdleOp, OpCode, OpWords, could_delete, pair_delta, signed_count, without_negation, word_delta,
};
use crate::lex::text::decode;
use crate::{Format, Options};

const FALSE: &str = "0,false,f,n,no,0.0,";
const TRUE: &str = "1,true,t,y,yes,1.0";

/// A flattened event: created, read in a snapshot, or deleted.
const DEBEZIUM: &str = "c,r/d";

/// In `__$operation`: inserted or the image after, and deleted or the image before.
const SQL_SERVER: &str = "2,4/1,3";

/// What the columns say about deletions.
#[derive(Default)]
pub(super) struct Ops {
    pub(super) read: Option<(usize, OpCode)>,
    pub(super) idle: Option<IdleOp>,
    pub(super) doubt: Option<Message>,
}

/// How many of a sample's deletions follow an insertion of their edge, and how many do not.
#[derive(Clone, Copy, Default)]
struct History {
    matched: usize,
    unmatched: usize,
}

impl History {
    fn of<'a>(changes: impl Iterator<Item = ([&'a [u8]; 2], i32)>) -> Self {
        let (mut copies, mut history) = (FxHashMap::<_, i64>::default(), Self::default());
        for ([u, v], delta) in changes {
            let count = copies.entry((u.min(v), u.max(v))).or_default();
            *count += i64::from(delta);
            *(if *count < 0 { &mut history.unmatched } else { &mut history.matched }) +=
                usize::from(delta < 0);
        }
        history
    }

    fn in_column(grid: &Grid<'_>, ends: [usize; 2], (column, code): &(usize, OpCode)) -> Self {
        let delta = |row: &Row<'_>| code.delta(row.cell(*column)).ok().flatten().unwrap_or(0);
        Self::of(grid.rows.iter().map(|row| (ends.map(|end| row.cell(end)), delta(row))))
    }

    /// Whether it is too much of a coincidence for anything but a log of changes.
    fn is_log(self) -> bool {
        self.matched > 0 && self.unmatched == 0
    }
}

pub(super) fn is_deletion(cell: &[u8]) -> bool {
    word_delta(cell) == Some(-1)
}

fn mostly<'a>(cells: impl Iterator<Item = &'a [u8]> + Clone, test: impl Fn(&[u8]) -> bool) -> bool {
    2 * cells.clone().filter(|cell| test(cell)).count() > cells.count()
}

fn is_long_word(cell: &[u8]) -> bool {
    cell.len() > 1 && word_delta(cell).is_some()
}

fn is_sign(cell: &[u8]) -> bool {
    matches!(cell, b"+" | b"-")
}

fn is_unit(cell: &[u8]) -> bool {
    matches!(cell, b"1" | b"+1" | b"-1")
}

fn deleted_flag() -> OpWords {
    OpWords::known(&format!("{FALSE}/{TRUE}"))
}

/// Whether a column of this simplified name often tells insertions from deletions.
pub(super) fn suggests_ops(name: &str) -> bool {
    let names = [
        "action", "type", "kind", "event", "change", "update", "status", "state", "cmd", "command",
        "delta",
    ];
    names.iter().any(|known| name.ends_with(known) || name.strip_suffix("type") == Some(known))
}

pub(super) fn names_ops(name: &str) -> bool {
    matches!(name, "op" | "operation" | "opcode")
}

impl Grid<'_> {
    fn name(&self, column: usize) -> &str {
        self.names.simple().get(column).map_or("", String::as_str)
    }

    fn all_are(&self, column: usize, words: &OpWords) -> bool {
        rows::column(self.rows, column).all(|cell| words.delta(cell).is_some())
    }

    fn is_deleted_flag(&self, column: usize) -> bool {
        let name = self.name(column);
        let is_named = ["deleted", "removed", "isdelete", "tombstone", "deleteflag", "deletedflag"];
        is_named.iter().any(|end| name.ends_with(end))
            && !["un", "not"].iter().any(|not| name.contains(&format!("{not}deleted")))
            && self.all_are(column, &deleted_flag())
    }

    /// Whether its name and its values agree that `column` holds ops.
    fn is_named_op(&self, column: usize) -> bool {
        let mut cells = rows::column(self.rows, column);
        match self.name(column) {
            name if names_ops(name) => true,
            "diff" | "mzdiff" => cells.all(is_unit) || self.name(column) == "mzdiff",
            name if suggests_ops(name) => {
                // A `D` alone may well mean "directed".
                let is_plain =
                    |cell: &[u8]| is_long_word(cell) || matches!(cell, b"+" | b"-" | b"I" | b"i");
                cells.clone().any(is_plain)
                    && self.speaks_ops(column, |cell| word_delta(cell).is_some())
            }
            _ => false,
        }
    }

    /// Whether most cells are ops. With other words, and no deletion, they are states like `created`.
    fn speaks_ops(&self, column: usize, is_op: impl Fn(&[u8]) -> bool) -> bool {
        let cells = rows::column(self.rows, column);
        let is_creation = |cell: &[u8]| cell.len() > 1 && cell[0].eq_ignore_ascii_case(&b'c');
        let has_other_op =
            cells.clone().any(|cell| is_op(cell) && !is_creation(cell) && cell != b"-");
        mostly(cells.clone(), &is_op)
            && (has_other_op || cells.clone().all(|cell| is_op(cell) && cell != b"-"))
    }

    /// What the words mean in a column that is known to hold ops.
    pub(super) fn op_code(&self, column: usize, options: &Options) -> OpCode {
        let (cells, known) = (rows::column(self.rows, column), OpWords::known);
        let has = |word: &str| cells.clone().any(|cell| cell.eq_ignore_ascii_case(word.as_bytes()));
        let is_usual = |cell: &[u8]| OpCode::Words.delta(cell).is_ok() || unsigned(cell).is_some();
        let words = match cells.clone().find(|cell| !is_usual(cell) && !cell.is_empty()) {
            _ if options.op_words.is_some() => options.op_words.clone(),
            _ if self.names.written().get(column).is_some_and(|name| name == "__$operation") => {
                Some(known(SQL_SERVER))
            }
            _ if self.is_deleted_flag(column) => Some(deleted_flag()),
            _ if (has("c") || has("r")) && self.all_are(column, &known("c,r/d/u,t,m")) => {
                Some(known(DEBEZIUM))
            }
            None => None,
            Some(_) if self.all_are(column, &known("true,yes,t,y/false,no,f,n")) => {
                Some(known(&format!("{TRUE}/{FALSE}")))
            }
            Some(word) => {
                let positive =
                    without_negation(word).filter(|rest| cells.clone().any(|cell| cell == *rest));
                let words = OpWords::with_negations(&decode(positive.unwrap_or(word)));
                let has_opposite = cells.clone().any(|cell| words.delta(cell) == Some(-1));
                // A long file cannot start with nothing but deletions.
                (self.all_are(column, &words) && (has_opposite || !self.is_whole)).then_some(words)
            }
        };
        words.map_or(OpCode::Words, OpCode::Listed)
    }

    /// Whether each row is like `+1 2` or `-1 2`.
    pub(super) fn has_glued_signs(&self) -> bool {
        let is_glued = |cell: &[u8]| matches!(cell, [b'+' | b'-', _, ..]);
        self.width == 2 && !self.rows.is_empty() && rows::column(self.rows, 0).all(is_glued)
    }
}

/// The column that holds ops by its name or its words alone.
pub(super) fn evident(
    grid: &Grid<'_>,
    options: &Options,
) -> Result<Option<(usize, OpCode)>, Error> {
    let (rows, columns) = (grid.rows, 0..grid.profiles.len());
    let cells = |column| rows::column(rows, column);
    let found = |column: usize| Ok(Some((column, grid.op_code(column, options))));
    let is_pair = |column| grid.names.pair().is_some_and(|(ends, _)| ends.contains(&column));
    let by_name = columns
        .clone()
        .find(|&it| grid.is_named_op(it))
        .or(columns.clone().find(|&it| grid.is_deleted_flag(it)));
    if let Some(words) = &options.op_words {
        let holds_them =
            |&it: &usize| !is_pair(it) && mostly(cells(it), |cell| words.delta(cell).is_some());
        let unfound = || {
            Error::options(Message::new("no column holds the op words").or_any(
                "if one does",
                Setting::Op,
                "COLUMN",
            ))
        };
        let holding = by_name.filter(holds_them).or_else(|| columns.clone().find(holds_them));
        return if rows.is_empty() {
            Ok(None)
        } else {
            found(holding.or(by_name).ok_or_else(unfound)?)
        };
    }
    if by_name.is_some() || rows.is_empty() {
        return by_name.map_or(Ok(None), found);
    }
    let either = |cause: &str| {
        let message = Message::new(cause)
            .or("if they are ops", Setting::Format, Format::UpdateList)
            .or("if they belong to labels", Setting::Format, Format::EdgeList);
        Err(Error::ambiguous(message).at_line(rows[0].line()))
    };
    if grid.has_glued_signs()
        && cells(0).any(|cell| cell[0] == b'+')
        && !cells(1).any(|cell| cell.starts_with(b"+"))
    {
        let changes = rows.iter().map(|row| {
            ([&row.cell(0)[1..], row.cell(1)], if row.cell(0)[0] == b'+' { 1 } else { -1 })
        });
        return if History::of(changes).is_log() {
            Ok(Some((0, OpCode::Glued)))
        } else {
            either("the rows start with signs")
        };
    }
    if grid.width < 3 {
        return Ok(None);
    }
    if !is_pair(0) && mostly(cells(0), is_sign) && grid.name(0) != "sign" {
        return found(0);
    }
    if let Some(column) =
        columns.clone().find(|&it| !is_pair(it) && grid.speaks_ops(it, is_long_word))
    {
        return found(column);
    }
    if grid.has_names() {
        return Ok(None);
    }
    if cells(0).all(is_unit) && cells(0).any(|cell| cell.len() == 2) {
        return found(0);
    }
    let is_letter = |cell: &[u8]| matches!(cell, b"I" | b"i" | b"D" | b"d");
    let are_integers = |column| mostly(cells(column), |cell| unsigned(cell).is_some());
    let are_ops =
        |column| 10 * cells(column).filter(|cell| is_letter(cell)).count() > 9 * rows.len();
    if are_integers(1)
        && are_integers(2)
        && (mostly(cells(0), |cell| word_delta(cell).is_some())
            || grid.all_are(0, &OpWords::known(DEBEZIUM)))
    {
        return found(0);
    }
    if are_ops(0) && cells(2).all(is_number) && !cells(1).any(is_number) {
        return either("the rows start with I or D");
    }
    let inserts = |column| cells(column).any(|cell| cell.eq_ignore_ascii_case(b"i"));
    let letters = columns
        .into_iter()
        .find(|&column| are_ops(column) && (column == 0 || column > 1 && inserts(column)));
    letters.map_or(Ok(None), found)
}

/// Checks an [`evident`] column against the edges that it would delete.
pub(super) fn confirm(grid: &Grid<'_>, ends: [usize; 2], op: (usize, OpCode)) -> Ops {
    let (history, column) = (History::in_column(grid, ends, &op), op.0);
    let deletes_absent = history.unmatched >= history.matched.max(1);
    let mut cells = rows::column(grid.rows, column);
    let (read, doubt) = if grid.is_deleted_flag(column) && deletes_absent {
        // A table that flags its deleted rows has each row once.
        let cause =
            "rows are flagged as deleted that were not inserted before, so such rows add no edge";
        let doubt = Message::new(cause).or_column(
            "if they delete edges of another file",
            Setting::Op,
            column,
        );
        ((column, OpCode::Listed(OpWords::known(&format!("{FALSE}//{TRUE}")))), Some(doubt))
    } else if !grid.has_names()
        && deletes_absent
        && cells.clone().all(|cell| matches!(cell, b"1" | b"-1"))
    {
        let cause = "the 1 and -1 in column {} are read as ops, but delete edges that are absent";
        let doubt = Message::new(Phrase::of_columns(cause, &[0]));
        (op, Some(doubt.or("if they are vertices", Setting::Format, Format::EdgeList)))
    } else if cells.clone().any(|cell| cell == b"r")
        && cells.all(|cell| matches!(cell, b"r" | b"d"))
        && !history.is_log()
        && grid.is_whole
    {
        let doubt = Message::new("the op `r` inserts, as in Debezium's snapshots");
        (op, Some(doubt.or("if it removes", Setting::OpWords, "a,i/r,d")))
    } else {
        (op, None)
    };
    Ops { read: Some(read), idle: None, doubt }
}

/// Whether `word` could be an action, unlike `directed` or `known`, whose negations describe an edge.
fn is_verb(word: &[u8]) -> bool {
    let is_word = word.len() > 2 && word.iter().all(u8::is_ascii_alphabetic);
    let word = word.to_ascii_lowercase();
    let is_adjective =
        [&b"ed"[..], b"known", b"al", b"able", b"ic"].iter().any(|end| word.ends_with(end));
    is_word && !is_adjective
}

/// Whether `column` has nothing but the words of plain pairs, such as `up` and `down`.
pub(super) fn has_plain_pairs(grid: &Grid<'_>, column: usize) -> bool {
    let words = &grid.profiles[column].distinct;
    let is_negation = |word: &[u8]| {
        without_negation(word).is_some_and(|rest| words.contains(rest) && is_verb(rest))
    };
    words.len() == 2 && words.iter().any(|word| is_negation(word))
        || (1..=4).contains(&words.len()) && words.iter().all(|word| pair_delta(word).is_some())
}

/// Looks among the `free` columns for ops that only the edges which they delete can show.
pub(super) fn by_history(
    grid: &Grid<'_>,
    ends: [usize; 2],
    free: &[usize],
    options: &Options,
) -> Result<Ops, Error> {
    let (mut doubt, mut idle) = (None, None::<(bool, usize)>);
    for &column in free {
        let (cells, name) = (rows::column(grid.rows, column), grid.name(column));
        let (are_pairs, are_units) = (has_plain_pairs(grid, column), cells.clone().all(is_unit));
        let are_signs = !grid.has_names()
            && mostly(cells.clone(), is_sign)
            && cells.clone().any(|cell| cell == b"+");
        let are_counts = (suggests_ops(name) || name == "diff")
            && cells.clone().all(|cell| signed_count(cell).is_some_and(|it| it != 0));
        let op = (column, grid.op_code(column, options));
        let history =
            (are_pairs || are_signs || are_counts).then(|| History::in_column(grid, ends, &op));
        if history.is_some_and(History::is_log) {
            return Ok(Ops { read: Some(op), ..Ops::default() });
        }
        if are_signs {
            let cause = "the + and - in column {} may be ops or the signs of edges";
            let message = Message::new(Phrase::of_columns(cause, &[column]))
                .or_column("if they are ops", Setting::Op, column)
                .or("if they are signs", Setting::Format, Format::EdgeList);
            return Err(Error::ambiguous(message).at_line(grid.rows[0].line()));
        }
        // A letter or a dash alone is as likely to mean "directed" or "none".
        let deletes = history.is_some_and(|it| it.matched + it.unmatched > 0)
            || (are_units || suggests_ops(name))
                && cells.clone().any(|cell| cell.len() > 1 && could_delete(cell));
        doubt = doubt.or_else(|| match deletes {
            true => Some(all_inserted().or_column(
                Phrase::of_columns("if column {} marks deletions", &[column]),
                Setting::Op,
                column,
            )),
            false => unknown_pair(grid, ends, column),
        });
        let profile = &grid.profiles[column];
        let is_likely =
            are_pairs || suggests_ops(name) && profile.distinct.iter().all(|it| it.len() > 1);
        let is_possible =
            are_units || are_counts || profile.is_constant() && is_verb(profile.values[0]);
        idle = idle.max((is_likely || is_possible).then_some((is_likely, column)));
    }
    let idle = idle.filter(|_| doubt.is_none() && !grid.is_whole).map(|(_, column)| {
        let first = grid.profiles[column].values.first().map_or("".into(), |first| decode(first));
        let words = if is_verb(first.as_bytes()) {
            OpWords::with_negations(&first)
        } else {
            OpWords::known("1/")
        };
        IdleOp { column, words }
    });
    Ok(Ops { read: None, idle, doubt })
}

fn all_inserted() -> Message {
    Message::new("every row is read as an insertion")
}

/// Doubts a column of two values, if its name or the edges at which they come suggest ops.
fn unknown_pair(grid: &Grid<'_>, ends: [usize; 2], column: usize) -> Option<Message> {
    let (profile, name) = (&grid.profiles[column], grid.name(column));
    let first = *profile.values.first().filter(|_| profile.distinct.len() == 2)?;
    let second = profile.distinct.iter().find(|&&other| other != first)?;
    let words: OpWords = format!("{}/{}", decode(first), decode(second)).parse().ok()?;
    let history = History::in_column(grid, ends, &(column, OpCode::Listed(words.clone())));
    let is_numbered_type =
        matches!(name, "type" | "kind") && grid.all_are(column, &OpWords::known("0/1"));
    let is_named = matches!(name, "action" | "event" | "change") || is_numbered_type;
    let is_shown =
        history.is_log() && (suggests_ops(name) || history.matched > 1 && is_verb(second));
    let condition = Phrase::from(format!("if {} in ", excerpt(second)))
        .then(Phrase::of_columns("column {} deletes", &[column]));
    (is_named || is_shown).then(|| {
        all_inserted().or_column(condition, Setting::Op, column).and(Setting::OpWords, words)
    })
}
