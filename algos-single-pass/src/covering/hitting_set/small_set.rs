//! A set that fits in a key.

use std::fmt;

use graph_stream::Vertex;
use gsketch_traits::Error;

use crate::covering::members::distinct;

pub(super) type SetKey = [u64; SmallSet::MAX_SIZE / 2];

/// A set of one to six vertices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SmallSet(
    /// Ascending, and padded with the last member.
    [Vertex; Self::MAX_SIZE],
);

impl SmallSet {
    /// The most members.
    pub const MAX_SIZE: usize = 6;

    /// The set of `members`, in any order and perhaps with repeats.
    ///
    /// # Errors
    /// [`Error::Unsupported`] when there are none, or more than [`MAX_SIZE`](Self::MAX_SIZE).
    pub fn new(members: &[Vertex]) -> Result<Self, Error> {
        Self::at_most(Self::MAX_SIZE, members)
    }

    /// As [`new`](Self::new), with a lower `limit` on the members.
    ///
    /// # Errors
    /// [`Error::Unsupported`] when there are none, or too many.
    pub fn at_most(limit: usize, members: &[Vertex]) -> Result<Self, Error> {
        let limit = limit.min(Self::MAX_SIZE);
        let members = distinct(members.iter().copied());
        match members.len() {
            0 => Err(Error::Unsupported("a set is empty, so nothing can hit it".into())),
            len if len > limit => Err(Error::Unsupported(format!(
                "a set has {len} members, and the limit is {limit}"
            ))),
            len => Ok(Self(std::array::from_fn(|place| members[place.min(len - 1)]))),
        }
    }

    /// The members in ascending order.
    pub fn members(&self) -> &[Vertex] {
        &self.0[..1 + self.0.windows(2).take_while(|pair| pair[0] < pair[1]).count()]
    }

    /// The set as a key for a sampler or a recovery table.
    #[inline]
    pub fn key(self) -> [u64; 3] {
        std::array::from_fn(|word| {
            u64::from(self.0[2 * word]) << 32 | u64::from(self.0[2 * word + 1])
        })
    }

    /// The set that has this [`key`](Self::key), if any.
    pub fn from_key(key: [u64; 3]) -> Option<Self> {
        let halves = key.map(|word| [(word >> 32) as Vertex, word as Vertex]);
        Self::new(halves.as_flattened()).ok().filter(|set| set.key() == key)
    }
}

impl fmt::Debug for SmallSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.members()).finish()
    }
}
