//! The arithmetic of the functions that give a solver's peak bytes.

/// The bytes of `len` items.
pub(crate) const fn array<T>(len: usize) -> usize {
    len * size_of::<T>()
}

/// The bytes of up to `len` items that are pushed one by one, which doubles the room when it is full.
pub(crate) const fn grown<T>(len: usize) -> usize {
    2 * array::<T>(len)
}

/// As [`Ord::max`], which a `const fn` cannot call.
pub(crate) const fn max(a: usize, b: usize) -> usize {
    if a > b { a } else { b }
}

/// As [`Ord::min`].
pub(crate) const fn min(a: usize, b: usize) -> usize {
    if a < b { a } else { b }
}
