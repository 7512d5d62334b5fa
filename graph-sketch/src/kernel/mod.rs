//! The arithmetic of incidence sketches, with a backend per instruction set.

#![allow(unsafe_code, reason = "intrinsics, and unchecked writes to buckets that a hash bounds")]

mod batch;
mod cell;
mod changes;
mod code;
mod find;
mod portable;
mod solve;
mod stride;
mod sweep;
#[cfg(test)]
mod tests;
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::fmt;
use std::str::FromStr;

pub(crate) use batch::{Batch, Owner, Workspace};
pub(crate) use cell::{Cell, counts_of};
pub(crate) use changes::{ChangeList, Changes, HalfEdge};
pub(crate) use code::{ALL_ROWS, Code, Entry, Key, ROW_BUCKETS, columns_for, share_below};
pub(crate) use find::FIND_SLACK;
pub(crate) use graph_stream::hint::prefetch;
use sketch_core::Sign;
use vector::InstructionSet;

use crate::Error;

/// Evaluates `$work` with `$backend` as the kernel's. Only what is inlined gets its instructions.
macro_rules! with_backend {
    ($kernel:expr, |$backend:ident| $work:expr) => {
        match $kernel.0 {
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512($backend) => $backend.run(
                #[inline(always)]
                || $work,
            ),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2($backend) => $backend.run(
                #[inline(always)]
                || $work,
            ),
            Choice::Portable => {
                let $backend = portable::Portable;
                $backend.run(|| $work)
            }
        }
    };
}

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

    /// Reads each of `cells` from `stride` bytes, which are 13 to 16. Sixteen must follow the last's start.
    #[inline]
    pub(crate) fn unpack(self, bytes: &[u8], stride: usize, cells: &mut [Cell]) {
        with_backend!(self, |backend| stride::unpack(backend, bytes, stride, cells));
    }

    /// The reverse of [`unpack`](Self::unpack). Says whether the bytes left out were all zero.
    #[inline]
    pub(crate) fn pack(self, cells: &[Cell], stride: usize, bytes: &mut [u8]) -> bool {
        self.vectorised(
            #[inline(always)]
            || stride::pack(cells, stride, bytes),
        )
    }

    /// Where the first entry equal to the low `width` bytes of `wanted` starts. `padded` is
    /// entries of one to four bytes, and then [`FIND_SLACK`] bytes of anything.
    #[inline(always)]
    pub(crate) fn find(self, padded: &[u8], width: usize, wanted: u32) -> Option<usize> {
        with_backend!(self, |backend| find::find(backend, padded, width, wanted))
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
