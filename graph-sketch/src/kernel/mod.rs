//! The arithmetic of incidence sketches, with a backend per instruction set.
//!
//! What each step may assume, and who sees to it:
//!
//! - A backend or one of its vectors exists only if the CPU has its instructions: `detect` makes the first.
//! - Every word of a cell is a residue. Arithmetic keeps that, and reading bytes checks it.
//! - [`Changes`] have no self-loop and no zero. Splitting a block and reading bytes drop or refuse them.
//! - Cells come as whole rows, and a bucket is below [`ALL_ROWS`] rows whatever the hash. So there is a
//!   tally for every write of a sweep, which checks no bounds.
//! - Tallies are zero between batches, and take at most 2,048 updates before they are settled, so
//!   their carries fit 15 bits and the moment's sums fit 64.
//! - Packed cells and lists have spare bytes after them. The functions that read past the end assert it.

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

pub(crate) use batch::{Batch, Owner, Workspace};
pub(crate) use cell::Cell;
pub(crate) use changes::{ChangeList, Changes, HalfEdge};
pub(crate) use code::{ALL_ROWS, Code, Entry, Key, ROW_BUCKETS, columns_for, share_below};
pub(crate) use find::FIND_SLACK;
pub(crate) use graph_stream::hint::prefetch;
use sketch_core::Sign;
pub(crate) use sketch_core::field::p32::{counts_of, residue};
use vector::InstructionSet;

use crate::Kernel;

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

/// The routines of a [`Kernel`]. Having them proves that this CPU can run them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Routines(Choice);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Choice {
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    Portable,
}

impl Routines {
    pub(crate) fn of(kernel: Kernel) -> Self {
        let choice = match kernel.name() {
            #[cfg(target_arch = "x86_64")]
            "avx512" => x86::Avx512::detect().map(Choice::Avx512),
            #[cfg(target_arch = "x86_64")]
            "avx2" => x86::Avx2::detect().map(Choice::Avx2),
            _ => None,
        };
        Self(choice.unwrap_or(Choice::Portable))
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
