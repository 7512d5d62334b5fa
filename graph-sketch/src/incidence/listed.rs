//! Exact net counts of some of a vertex's edges, as bytes.
//!
//! No bytes are no edges. Otherwise a tag says how the *singles* that follow are kept: as a bitmap,
//! or as a list with an entry for each copy. With [`COUNTED`], a table of the other counts and its
//! length come last. No neighbour is in both parts, and none is the owner.

use sketch_core::Sign;

use crate::kernel::HalfEdge;

/// The tag of a bitmap. That of a list is the bytes of an entry, from one to four.
pub(super) const BITMAP: u8 = 5;

/// Set in the tag when there is a table.
pub(super) const COUNTED: u8 = 8;

/// The bytes of a neighbour and its count in the table.
pub(super) const COUNT_BYTES: usize = 8;

/// A borrowed multiset of neighbours.
#[derive(Clone, Copy)]
pub(super) struct Listed<'a> {
    pub(super) owner: u32,
    pub(super) singles: Singles<'a>,
    /// Sorted by neighbour, and never zero.
    counted: &'a [[u8; COUNT_BYTES]],
}

#[derive(Clone, Copy)]
pub(super) enum Singles<'a> {
    /// In no order, the low `width` bytes of neighbour ^ owner. Near ids agree in the others.
    List { width: usize, entries: &'a [u8] },
    /// A bit for each id from `first`, which is a multiple of eight.
    Bitmap { first: u32, bits: &'a [u8] },
}

/// The bytes of an entry that can hold these bits.
#[inline]
pub(super) fn width_of(bits: u32) -> usize {
    (bits | 1).ilog2() as usize / 8 + 1
}

/// The entry that starts `entries`.
#[inline]
pub(super) fn first_entry(entries: &[u8], width: usize) -> u32 {
    match entries.first_chunk() {
        Some(&word) => u32::from_le_bytes(word) & u32::MAX >> (32 - 8 * width),
        None => entries[..width].iter().rfold(0, |high, &byte| high << 8 | u32::from(byte)),
    }
}

impl<'a> Listed<'a> {
    pub(super) fn empty(owner: u32) -> Self {
        Self { owner, singles: Singles::List { width: 1, entries: &[] }, counted: &[] }
    }

    /// Reads bytes that this crate wrote.
    #[inline]
    pub(super) fn of(owner: u32, bytes: &'a [u8]) -> Self {
        Self::parse(owner, bytes).expect("a list is checked before it is stored")
    }

    /// Reads any bytes. If their lengths fit, the result can be iterated.
    #[inline]
    pub(super) fn parse(owner: u32, bytes: &'a [u8]) -> Option<Self> {
        let Some((&tag, mut singles)) = bytes.split_first() else {
            return Some(Self::empty(owner));
        };
        let mut counted = &[][..];
        if tag & COUNTED != 0 {
            let (rest, &length) = singles.split_last_chunk()?;
            let length = COUNT_BYTES.checked_mul(u32::from_le_bytes(length) as usize)?;
            (singles, counted) = rest.split_at(rest.len().checked_sub(length)?);
        }
        let singles = match tag & !COUNTED {
            width @ 1..=4 => Singles::List { width: width.into(), entries: singles },
            BITMAP => {
                let (&first, bits) = singles.split_first_chunk()?;
                let first = u32::from_le_bytes(first);
                let fits = u64::from(first) + 8 * bits.len() as u64 <= 1 << 32;
                fits.then_some(Singles::Bitmap { first, bits })?
            }
            _ => return None,
        };
        Some(Self { owner, singles, counted: counted.as_chunks().0 })
    }

    #[inline]
    pub(super) fn singles(self) -> impl Iterator<Item = u32> + 'a {
        let ((width, mut entries), (first, bits)) = match self.singles {
            Singles::List { width, entries } => ((width, entries), (0, &[][..])),
            Singles::Bitmap { first, bits } => ((1, &[][..]), (first, bits)),
        };
        let listed = std::iter::from_fn(move || {
            let later = entries.get(width..)?;
            Some(first_entry(std::mem::replace(&mut entries, later), width) ^ self.owner)
        });
        let mapped = bits.chunks(8).enumerate().flat_map(move |(nth, bytes)| {
            let mut word = bytes.iter().rfold(0, |high, &byte| high << 8 | u64::from(byte));
            std::iter::from_fn(move || {
                let bit = (word != 0).then(|| word.trailing_zeros())?;
                word &= word - 1;
                Some(first + 64 * nth as u32 + bit)
            })
        });
        listed.chain(mapped)
    }

    #[inline]
    pub(super) fn counted(self) -> impl ExactSizeIterator<Item = HalfEdge> + 'a {
        self.counted.iter().map(|&bytes| {
            let pair = u64::from_le_bytes(bytes);
            HalfEdge { neighbour: pair as u32, delta: (pair >> 32) as i32 }
        })
    }

    /// Entries that sum to the net counts. Only a neighbour with a positive count can recur.
    #[inline]
    pub(super) fn iter(self) -> impl Iterator<Item = HalfEdge> + 'a {
        self.singles().map(|neighbour| HalfEdge { neighbour, delta: 1 }).chain(self.counted())
    }

    /// The changes that add these edges to a vertex, or subtract them.
    pub(super) fn signed(self, sign: Sign) -> impl Iterator<Item = HalfEdge> + 'a {
        let factor = sign.apply(1);
        self.iter().map(move |half| HalfEdge { delta: half.delta.wrapping_mul(factor), ..half })
    }

    pub(super) fn copies(self, neighbour: u32) -> i32 {
        let singles = match self.singles {
            Singles::List { .. } => self.singles().filter(|&other| other == neighbour).count(),
            Singles::Bitmap { first, bits } => {
                let place = neighbour.wrapping_sub(first) as usize;
                bits.get(place / 8).map_or(0, |byte| usize::from(byte >> (place % 8) & 1))
            }
        };
        self.counted()
            .find(|half| half.neighbour == neighbour)
            .map_or(singles as i32, |half| half.delta)
    }

    pub(super) fn first_negative(self) -> Option<u32> {
        self.counted().find(|half| half.delta < 0).map(|half| half.neighbour)
    }
}
