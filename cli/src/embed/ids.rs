//! The type that ids came in, so that they can go back in it.

use graph_io::{GraphReader, IdType};

/// What the inputs so far have in common.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Ids {
    #[default]
    None,
    Of(IdType),
    /// Several types, or text that has none.
    Mixed,
}

impl Ids {
    const STORED: [Self; 14] = {
        use IdType::*;
        [
            Self::None,
            Self::Mixed,
            Self::Of(Text),
            Self::Of(Uuid),
            Self::Of(Bytes),
            Self::Of(Number),
            Self::Of(Signed(8)),
            Self::Of(Signed(16)),
            Self::Of(Signed(32)),
            Self::Of(Signed(64)),
            Self::Of(Unsigned(8)),
            Self::Of(Unsigned(16)),
            Self::Of(Unsigned(32)),
            Self::Of(Unsigned(64)),
        ]
    };

    pub(crate) fn of_reader(reader: &GraphReader) -> Self {
        match crate::table::common_id_type(reader) {
            _ if reader.summary().updates() == 0 => Self::None,
            common => common.map_or(Self::Mixed, Self::Of),
        }
    }

    pub(crate) fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, it) | (it, Self::None) => it,
            _ if self == other => self,
            // Text that spells a number stays text.
            (Self::Of(IdType::Text), _) | (_, Self::Of(IdType::Text)) => Self::Of(IdType::Text),
            _ => Self::Mixed,
        }
    }

    pub(crate) fn common(self) -> Option<IdType> {
        if let Self::Of(common) = self { Some(common) } else { None }
    }

    pub(super) fn to_byte(self) -> u8 {
        Self::STORED.iter().position(|&it| it == self).unwrap_or(1) as u8
    }

    pub(super) fn from_byte(byte: u8) -> Self {
        Self::STORED.get(usize::from(byte)).copied().unwrap_or(Self::Mixed)
    }
}
