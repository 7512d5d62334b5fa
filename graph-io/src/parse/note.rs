//! Things a parser notices that deserve a warning, once per file.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Note {
    NotUtf8,
    LineBreak,
    DisguisedInteger,
    RepeatedHeader,
    OtherHeader,
    MarkedRowSkipped,
    MarkedRowRead,
}

impl Note {
    pub(crate) fn message(self) -> &'static str {
        match self {
            Self::NotUtf8 => {
                "a label is not UTF-8, so such bytes are read as Windows-1252; name another \
                 encoding with --encoding"
            }
            Self::LineBreak => "a quoted label holds a line break; check that no quote is astray",
            Self::DisguisedInteger => {
                "labels are compared as text, so 1200.0 and 1,200 are other vertices than 1200"
            }
            Self::RepeatedHeader => "the header is repeated, and is skipped",
            Self::OtherHeader => {
                "a row like the header, in another case or order, is read as an edge; give files \
                 one by one rather than joined"
            }
            Self::MarkedRowSkipped => {
                "a row that starts with # or % is skipped as a comment; if labels start so, pass \
                 --comment ''"
            }
            Self::MarkedRowRead => {
                "a row that starts with # or % is read as an edge; if it is a comment, pass \
                 --comment '#%'"
            }
        }
    }
}
