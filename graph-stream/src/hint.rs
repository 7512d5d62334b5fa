//! Hints that make large arrays cheaper. They change nothing but time and resident memory.

#![allow(
    unsafe_code,
    reason = "a prefetch instruction and advice to the system, none of which writes"
)]

use std::collections::TryReserveError;

const HUGE_PAGE: usize = 2 << 20;

/// An allocation of this size gets a mapping of its own, where it costs only what is written and
/// leaves no hole behind.
const MAPPED_BYTES: usize = 32 << 20;

/// Starts fetching the memory at `place`, which need not be valid, into the cache.
#[inline(always)]
pub fn prefetch<T>(place: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE, and a prefetch faults on no address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(place.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = place;
}

/// Asks for huge pages under the capacity of `array`, if it is large. That saves most page faults
/// and address translations.
fn prefer_huge_pages<T>(array: &Vec<T>) {
    #[cfg(target_os = "linux")]
    if let bytes = array.capacity() * size_of::<T>()
        && bytes > MAPPED_BYTES - HUGE_PAGE
    {
        // Advice for a part would split the allocator's mapping, which then could not grow in place.
        let lead = array.as_ptr().addr() % rustix::param::page_size();
        let start = array.as_ptr().cast_mut().wrapping_byte_sub(lead).cast();
        // SAFETY: the pages are mapped, and this advice changes neither their contents nor their
        // protection. A system that refuses it is only slower.
        let _ =
            unsafe { rustix::mm::madvise(start, lead + bytes, rustix::mm::Advice::LinuxHugepage) };
    }
    #[cfg(not(target_os = "linux"))]
    let _ = array;
}

/// Asks the system's allocator to give back the pages that it holds for no allocation.
pub fn release_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // SAFETY: this is glibc's signature, and the call takes the heap's own locks.
        unsafe extern "C" {
            safe fn malloc_trim(kept: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

/// So many zeros, in huge pages if they are many. No page is touched yet.
///
/// # Errors
/// When there is no memory for them.
pub fn try_huge_zeros(length: usize) -> Result<Vec<u64>, TryReserveError> {
    let capacity = if 8 * length > HUGE_PAGE { length.max(MAPPED_BYTES / 8) } else { length };
    // Zeroed memory cannot be asked for fallibly.
    Vec::<u64>::new().try_reserve_exact(capacity)?;
    let mut zeros = vec![0; capacity];
    prefer_huge_pages(&zeros);
    zeros.truncate(length);
    Ok(zeros)
}

/// As [`Vec::try_reserve`], for an array that may grow large enough for huge pages.
///
/// # Errors
/// When there is no memory for `more` items.
#[inline]
pub fn try_reserve_huge<T>(array: &mut Vec<T>, more: usize) -> Result<(), TryReserveError> {
    /// Leaves room for the allocator's header.
    const HEADER: usize = 64;
    if array.capacity() - array.len() < more {
        let mut bytes = (array.len() + more).max(2 * array.len()) * size_of::<T>();
        if bytes > HUGE_PAGE {
            // Only a mapping of whole huge pages is aligned to them, and keeps them when it moves.
            bytes = (bytes.max(MAPPED_BYTES) + HEADER).next_multiple_of(HUGE_PAGE) - HEADER;
        }
        array.try_reserve_exact(bytes / size_of::<T>() - array.len())?;
        prefer_huge_pages(array);
    }
    Ok(())
}

/// As [`Vec::retain`], for a test that no branch could foresee and that waits for memory. `fetch`
/// gets each item a while before `keep` does, which is also told its place.
#[inline]
pub fn retain_fetched<T: Copy>(
    items: &mut Vec<T>,
    fetch: impl Fn(T),
    keep: impl Fn(usize, T) -> bool,
) {
    const STEP: usize = 32;
    let (all, mut kept) = (&mut items[..], 0);
    all.iter().take(STEP).for_each(|&item| fetch(item));
    for start in (0..all.len()).step_by(STEP) {
        all[all.len().min(start + STEP)..all.len().min(start + 2 * STEP)]
            .iter()
            .for_each(|&later| fetch(later));
        // All tests come before any move: a load after a write to a computed place waits to learn where.
        let step = all[start..all.len().min(start + STEP)].iter().enumerate();
        let mut chosen =
            step.rfold(0u32, |later, (nth, &item)| 2 * later + u32::from(keep(start + nth, item)));
        while chosen != 0 {
            all[kept] = all[start + chosen.trailing_zeros() as usize];
            (kept, chosen) = (kept + 1, chosen & (chosen - 1));
        }
    }
    items.truncate(kept);
}
