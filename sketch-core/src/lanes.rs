//! Lanes of 32 bits, so that hashes and fields are written once for scalars and for SIMD.

/// One or more lanes of 32 bits, with wrapping arithmetic lane by lane.
pub trait Word: Copy {
    /// `value` in every lane. It takes `self` because having a vector can be the proof that the
    /// CPU supports it.
    fn splat(self, value: u32) -> Self;

    /// The sum.
    fn plus(self, other: Self) -> Self;

    /// The low half of the product.
    fn times(self, other: Self) -> Self;

    /// The exclusive or.
    fn xor(self, other: Self) -> Self;

    /// A logical shift by fewer than 32 bits.
    fn shift_right(self, bits: u32) -> Self;
}

impl Word for u32 {
    #[inline(always)]
    fn splat(self, value: u32) -> u32 {
        value
    }

    #[inline(always)]
    fn plus(self, other: u32) -> u32 {
        self.wrapping_add(other)
    }

    #[inline(always)]
    fn times(self, other: u32) -> u32 {
        self.wrapping_mul(other)
    }

    #[inline(always)]
    fn xor(self, other: u32) -> u32 {
        self ^ other
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> u32 {
        self >> bits
    }
}

/// A [`Word`] whose lanes can be compared, without sign. A plain `u32` is a vector of one lane.
pub trait Vector: Word {
    /// The difference.
    fn minus(self, other: Self) -> Self;

    /// The minimum.
    fn least(self, other: Self) -> Self;

    /// The maximum.
    fn greatest(self, other: Self) -> Self;

    /// `yes` in the lanes where `self` is at least `bound`, and `no` in the others.
    fn if_at_least(self, bound: Self, yes: Self, no: Self) -> Self;

    /// A bit for each lane that is at least `bound`.
    fn lanes_at_least(self, bound: Self) -> u32;

    /// The bits of the `f32` nearest to each lane, read as an `i32`.
    fn float_bits(self) -> Self;
}

impl Vector for u32 {
    #[inline(always)]
    fn minus(self, other: u32) -> u32 {
        self.wrapping_sub(other)
    }

    #[inline(always)]
    fn least(self, other: u32) -> u32 {
        self.min(other)
    }

    #[inline(always)]
    fn greatest(self, other: u32) -> u32 {
        self.max(other)
    }

    #[inline(always)]
    fn if_at_least(self, bound: u32, yes: u32, no: u32) -> u32 {
        std::hint::select_unpredictable(self >= bound, yes, no)
    }

    #[inline(always)]
    fn lanes_at_least(self, bound: u32) -> u32 {
        u32::from(self >= bound)
    }

    #[inline(always)]
    fn float_bits(self) -> u32 {
        (self as i32 as f32).to_bits()
    }
}
