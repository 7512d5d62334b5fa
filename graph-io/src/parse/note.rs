//! Things a parser notices that deserve a warning.

use graph_detect::lex::spelling::MARKERS;
use graph_detect::lex::text::Guess;
use graph_labels::reading::{Message, Phrase};

use crate::Setting;

/// Told once for each file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Note {
    Label(Guess),
    QuotedRows,
    DisguisedInteger,
    Rounded,
    /// Among whole numbers. It matters only where others were rewritten.
    Fraction,
    MarkerAsLabel(&'static str),
    UnreadDeletion(usize),
    RepeatedHeader,
    OtherHeader,
    MarkedRowSkipped,
    MarkedRowRead,
    Abridged,
    FarFuture,
}

impl Note {
    pub(super) fn marker_as_label(field: &[u8]) -> Self {
        Self::MarkerAsLabel(MARKERS.iter().find(|it| it.as_bytes() == field).unwrap_or(&""))
    }

    pub(crate) fn message(self) -> Message {
        let new = Message::new;
        match self {
            Self::Label(Guess::NotUtf8) => new(
                "a label is not UTF-8, so such bytes are read as Windows-1252",
            )
            .or_any("for another encoding", Setting::Encoding, "NAME"),
            Self::Label(Guess::LineBreak) => new("a quoted label holds a line break").or(
                "if the quote is astray",
                Setting::NoQuotes,
                "",
            ),
            Self::QuotedRows => new("a quoted field runs over lines that look like rows").or(
                "if the quote is astray",
                Setting::NoQuotes,
                "",
            ),
            Self::DisguisedInteger => {
                new("labels are compared as text, so 1200.0 and 1,200 are other vertices than 1200")
            }
            Self::Rounded => {
                new("an id is written as a rounded number, so different ids may have become one; \
                 export the ids as integers or as text")
            }
            Self::Fraction => new("this id has a fraction, though ids such as 7.0 are read as 7")
                .or("to keep them as written", Setting::ExactLabels, ""),
            Self::MarkerAsLabel(marker) => Message::new(format!("`{marker}` is read as a label"))
                .or("if it means that there is none", Setting::Missing, marker),
            Self::UnreadDeletion(column) => {
                new("this row is read as an insertion, like all others").or_column(
                    Phrase::of_columns("if column {} marks deletions", &[column]),
                    Setting::Op,
                    column,
                )
            }
            Self::RepeatedHeader => new("the header is repeated, and is skipped"),
            Self::OtherHeader => new(
                "a row like the header, in another case or order, is read as an edge; give files \
                 one by one rather than joined",
            ),
            Self::MarkedRowSkipped => new("a row that starts with # or % is skipped as a comment")
                .or("if labels start so", Setting::Comment, ""),
            Self::MarkedRowRead => new("a row that starts with # or % is read as an edge").or(
                "if it is a comment",
                Setting::Comment,
                "#%",
            ),
            Self::Abridged => new("the program that printed this table left out some of its rows"),
            Self::FarFuture => new(
                "a time is read as seconds, and so is after the year 5000; if times are in a finer \
                 unit, give the window as a plain number of that unit",
            ),
        }
    }
}

/// Counted over the whole stream, and told at its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tally {
    MissingEnd,
    MissingWeight,
}

impl Tally {
    pub(crate) fn message(self, rows: u64, doubts_markers: bool) -> Message {
        let rows = if rows == 1 { "1 row has".to_owned() } else { format!("{rows} rows have") };
        match self {
            Self::MissingEnd => {
                let cause = Message::new(format!(
                    "{rows} a missing end; such a row adds its other end alone"
                ));
                match doubts_markers {
                    true => cause.or("if NA, NULL and the like are labels", Setting::Missing, ""),
                    false => cause,
                }
            }
            Self::MissingWeight => {
                Message::new(format!("{rows} no weight; such a row adds its ends and no edge"))
            }
        }
    }
}
