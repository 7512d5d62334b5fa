//! The type that ids came in, so that they can go back in it.

use graph_labels::IdType;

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

    pub(crate) fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, it) | (it, Self::None) => it,
            _ if self == other => self,
            // Text that spells a number stays text.
            (Self::Of(IdType::Text), _) | (_, Self::Of(IdType::Text)) => Self::Of(IdType::Text),
            _ => Self::Mixed,
        }
    }

    /// The common type if `labels` allow it, and else the plainest type that holds them.
    #[cfg(feature = "files")]
    pub(crate) fn fitting(self, labels: &graph_labels::Labels) -> IdType {
        let fits = |least: i128, most: i128| {
            labels.integer_range().is_some_and(|it| least <= *it.start() && *it.end() <= most)
        };
        match self {
            // A column of decimals may hold more than 64 bits.
            Self::Of(common) if common != IdType::Signed(64) => common,
            _ if fits(i64::MIN.into(), i64::MAX.into()) => IdType::Signed(64),
            _ if fits(0, u64::MAX.into()) => IdType::Unsigned(64),
            _ => IdType::Text,
        }
    }

    pub(crate) fn to_byte(self) -> u8 {
        Self::STORED.iter().position(|&it| it == self).unwrap_or(1) as u8
    }

    pub(crate) fn from_byte(byte: u8) -> Self {
        Self::STORED.get(usize::from(byte)).copied().unwrap_or(Self::Mixed)
    }
}
