//! The arithmetic of incidence sketches, with a backend per instruction set.

#![allow(unsafe_code, reason = "intrinsics, and unchecked writes to buckets that a hash bounds")]

mod batch;
mod cell;
mod code;
mod portable;
mod sift;
mod sweep;
#[cfg(test)]
mod tests;
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::fmt;
use std::str::FromStr;

pub(crate) use batch::{Batch, HalfEdge, MAX_BATCH, Owner, Workspace};
pub(crate) use cell::{Cell, counts_of};
pub(crate) use code::{ALL_ROWS, Code, columns_for, share_below};
pub(crate) use graph_stream::hint::prefetch;
pub(crate) use sift::{Planes, SIFT_SLACK};
use sketch_core::Sign;
use vector::InstructionSet;

use crate::Error;

/// An instruction set that this CPU can update sketches with. All give the same bits.
///
/// The default is the fastest. Parse `"avx512"`, `"avx2"` or `"portable"` to force another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(Choice);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Choice {
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    Portable,
}

impl Kernel {
    /// The kernels that this CPU supports, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let choices = [
            #[cfg(target_arch = "x86_64")]
            x86::Avx512::detect().map(Choice::Avx512),
            #[cfg(target_arch = "x86_64")]
            x86::Avx2::detect().map(Choice::Avx2),
            Some(Choice::Portable),
        ];
        choices.into_iter().flatten().map(Self)
    }

    /// Applies a batch, and returns the rows, no fewer than there are, that would hold it all.
    pub(crate) fn apply(self, batch: Batch<'_>, space: &mut Workspace) -> usize {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(backend) => batch::apply(backend, batch, space),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(backend) => batch::apply(backend, batch, space),
            Choice::Portable => batch::apply(portable::Portable, batch, space),
        }
    }

    /// Adds or subtracts `source` onto the start of `target`, which must be no shorter.
    pub(crate) fn combine(self, target: &mut [Cell], source: &[Cell], sign: Sign) {
        self.vectorised(
            #[inline(always)]
            || batch::combine(target, source, sign),
        );
    }

    /// A way to separate words by a bit, if this kernel has one that beats counting them.
    pub(crate) fn sifter(self) -> Option<Sifter> {
        (self.0 != Choice::Portable).then_some(Sifter(self.0))
    }

    /// Runs plain loops compiled for this kernel's vectors. Only what is inlined into `work` is.
    #[inline(always)]
    pub(crate) fn vectorised<T>(self, work: impl FnOnce() -> T) -> T {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(backend) => backend.run(work),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(backend) => backend.run(work),
            Choice::Portable => portable::Portable.run(work),
        }
    }
}

/// A kernel that can pack chosen lanes together.
#[derive(Clone, Copy)]
pub(crate) struct Sifter(Choice);

impl Sifter {
    /// Of the first `count` items, keeps those whose first word has `bit` set at the start of
    /// `items`, and puts the others in `sifted`, both in order. Returns the number sifted.
    ///
    /// # Panics
    /// Unless every plane has [`SIFT_SLACK`] more words, which are overwritten.
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub(crate) fn sift<const PLANES: usize>(
        self,
        items: &mut Planes<'_, PLANES>,
        sifted: &mut Planes<'_, PLANES>,
        count: usize,
        bit: u32,
    ) -> usize {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(backend) => backend.run(
                #[inline(always)]
                || sift::sift(backend, items, sifted, count, bit),
            ),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(backend) => backend.run(
                #[inline(always)]
                || sift::sift(backend, items, sifted, count, bit),
            ),
            Choice::Portable => unreachable!("the portable kernel makes no sifter"),
        }
    }
}

impl Default for Kernel {
    fn default() -> Self {
        Self::available().next().unwrap_or(Self(Choice::Portable))
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self.0 {
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(_) => "avx2",
            Choice::Portable => "portable",
        })
    }
}

impl FromStr for Kernel {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::available().find(|kernel| kernel.to_string() == name).ok_or(Error::Parameter {
            name: "the kernel",
            expected: "avx512, avx2 or portable, and one that this CPU supports",
        })
    }
}
