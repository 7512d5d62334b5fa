//! The prime field of order 2^61 − 1.

use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

/// An integer modulo the Mersenne prime 2^61 − 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Fp(u64);

impl Fp {
    /// The order of the field.
    pub const MODULUS: u64 = (1 << 61) - 1;
    /// The additive identity.
    pub const ZERO: Self = Self(0);
    /// The multiplicative identity.
    pub const ONE: Self = Self(1);

    /// The residue of `value`.
    #[inline]
    pub const fn new(value: u64) -> Self {
        // 2^61 ≡ 1, so the top three bits fold onto the bottom: at most MODULUS + 7.
        Self::reduce_once((value & Self::MODULUS) + (value >> 61))
    }

    /// The residue of a signed `value`.
    #[inline]
    pub fn from_signed(value: i64) -> Self {
        let magnitude = Self::new(value.unsigned_abs());
        if value < 0 { -magnitude } else { magnitude }
    }

    /// The representative in `0..MODULUS`.
    #[inline]
    pub const fn value(self) -> u64 {
        self.0
    }

    /// The representative nearest to zero.
    #[inline]
    pub const fn signed_value(self) -> i64 {
        if self.0 > Self::MODULUS / 2 {
            self.0 as i64 - Self::MODULUS as i64
        } else {
            self.0 as i64
        }
    }

    /// `self` raised to `exponent`.
    pub fn pow(self, exponent: u64) -> Self {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(Self::ONE, |power, bit| {
            if exponent >> bit & 1 == 1 { power * power * self } else { power * power }
        })
    }

    /// The multiplicative inverse, which zero lacks.
    pub fn inverse(self) -> Option<Self> {
        match self.signed_value() {
            0 => None,
            // Nearly every count that a sketch divides by is one of these.
            1 | -1 => Some(self),
            _ => Some(self.pow(Self::MODULUS - 2)),
        }
    }

    /// Reduces a value below twice the modulus.
    #[inline]
    const fn reduce_once(value: u64) -> Self {
        Self(if value >= Self::MODULUS { value - Self::MODULUS } else { value })
    }
}

impl Add for Fp {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::reduce_once(self.0 + other.0)
    }
}

impl Neg for Fp {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self::reduce_once(Self::MODULUS - self.0)
    }
}

impl Sub for Fp {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::reduce_once(self.0 + Self::MODULUS - other.0)
    }
}

impl Mul for Fp {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        // The product is below MODULUS · 2^61, so its two halves sum to under twice the modulus.
        let product = u128::from(self.0) * u128::from(other.0);
        Self::reduce_once((product as u64 & Self::MODULUS) + (product >> 61) as u64)
    }
}

impl AddAssign for Fp {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Fp {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
