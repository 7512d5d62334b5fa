//! The AVX-512 backend.

use std::arch::x86_64::*;
use std::mem::transmute;

use sketch_core::field::p32::{CARRY, reduce, subtract};
use sketch_core::{Vector, Word};

use super::Avx2;
use crate::kernel::cell::{Cell, Tally};
use crate::kernel::vector::{Backend, Wide};

backend!(Avx512, "avx2", "avx512f", "avx512vl", "avx512bw", "avx512dq", "bmi1", "bmi2", "popcnt");

impl Avx512 {
    #[inline(always)]
    fn compare_bytes(self, bytes: &[u8; 64], wanted: u8) -> u64 {
        // SAFETY: `self` proves AVX-512 BW, and the conversion is between integers of equal size.
        unsafe {
            let bytes = transmute::<[u8; 64], __m512i>(*bytes);
            _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(wanted as i8))
        }
    }

    /// The features above include all of AVX2's.
    #[inline(always)]
    fn narrower(self) -> Avx2 {
        Avx2(())
    }

    /// The words of two vectors, chosen by the index that `pick` gives each of 32 places.
    #[inline(always)]
    fn shuffle(self, a: __m512i, b: __m512i, pick: impl Fn(usize) -> usize) -> [__m512i; 2] {
        let mut indices = [0; 32];
        for (place, index) in indices.iter_mut().enumerate() {
            *index = pick(place) as u32;
        }
        // SAFETY: `self` proves AVX-512 F, and the conversion is between integers of equal size.
        unsafe {
            let [first, second] = transmute::<[u32; 32], [__m512i; 2]>(indices);
            [_mm512_permutex2var_epi32(a, first, b), _mm512_permutex2var_epi32(a, second, b)]
        }
    }

    /// The words of two vectors in turn.
    #[inline(always)]
    fn zip(self, a: __m512i, b: __m512i) -> [__m512i; 2] {
        self.shuffle(a, b, |place| place / 2 + place % 2 * 16)
    }

    /// The even and the odd words of two vectors.
    #[inline(always)]
    fn unzip(self, a: __m512i, b: __m512i) -> [__m512i; 2] {
        self.shuffle(a, b, |place| place % 16 * 2 + place / 16)
    }
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(in crate::kernel) struct Zmm(__m512i);

impl Word for Zmm {
    intrinsics! {
        splat(_; value) => _mm512_set1_epi32(value as i32);
        plus(a, b) => _mm512_add_epi32(a, b);
        times(a, b) => _mm512_mullo_epi32(a, b);
        xor(a, b) => _mm512_xor_si512(a, b);
        shift_right(a; bits) => _mm512_srlv_epi32(a, _mm512_set1_epi32(bits as i32));
    }
}

impl Vector for Zmm {
    intrinsics! {
        minus(a, b) => _mm512_sub_epi32(a, b);
        least(a, b) => _mm512_min_epu32(a, b);
        greatest(a, b) => _mm512_max_epu32(a, b);
        float_bits(a) => _mm512_castps_si512(_mm512_cvtepi32_ps(a));
        if_at_least(a, bound, yes, no) => _mm512_mask_blend_epi32(_mm512_cmpge_epu32_mask(a, bound), no, yes);
    }

    #[inline(always)]
    fn lanes_at_least(self, bound: Self) -> u32 {
        // SAFETY: `self` proves AVX-512 F.
        unsafe { _mm512_cmpge_epu32_mask(self.0, bound.0).into() }
    }
}

impl Backend<32> for Avx512 {
    type Vector = Wide<Zmm, 2>;
    type Products = __m512i;

    #[inline(always)]
    fn load(self, words: &[u32]) -> Self::Vector {
        let present = (1u64 << words.len().min(32)) - 1;
        // SAFETY: `self` proves AVX-512 F, and a masked load reads only the words that are present.
        unsafe {
            let low = _mm512_maskz_loadu_epi32(present as u16, words.as_ptr().cast());
            let later = words.as_ptr().wrapping_add(16).cast();
            Wide([Zmm(low), Zmm(_mm512_maskz_loadu_epi32((present >> 16) as u16, later))])
        }
    }

    #[inline(always)]
    fn vector(self, lanes: [u32; 32]) -> Self::Vector {
        // SAFETY: both types are plain integers, and `self` proves what the vectors stand for.
        Wide(unsafe { transmute::<[u32; 32], [Zmm; 2]>(lanes) })
    }

    #[inline(always)]
    fn store(self, vector: Self::Vector) -> [u32; 32] {
        // SAFETY: both types are plain integers.
        unsafe { transmute::<[Zmm; 2], [u32; 32]>(vector.0) }
    }

    #[inline(always)]
    fn store_cells(self, [a, b, c, d]: [Self::Vector; 4], cells: &mut [Cell; 32]) {
        for (nth, cells) in cells.as_chunks_mut::<16>().0.iter_mut().enumerate() {
            // Zipping words two apart, and then the results, is a transposition.
            let (ac, bd) = (self.zip(a.0[nth].0, c.0[nth].0), self.zip(b.0[nth].0, d.0[nth].0));
            let rows = [self.zip(ac[0], bd[0]), self.zip(ac[1], bd[1])];
            // SAFETY: both types are plain integers.
            *cells = unsafe { transmute::<[[__m512i; 2]; 2], [Cell; 16]>(rows) };
        }
    }

    #[inline(always)]
    fn widen(self, subtrahend: &Cell) -> Tally {
        self.narrower().widen(subtrahend)
    }

    #[inline(always)]
    fn add(self, tally: &mut Tally, other: Tally) {
        self.narrower().add(tally, other);
    }

    #[inline(always)]
    fn no_products(self) -> __m512i {
        // SAFETY: `self` proves AVX-512 F.
        unsafe { _mm512_setzero_si512() }
    }

    #[inline(always)]
    fn add_products(self, mut sums: __m512i, a: Self::Vector, b: Self::Vector) -> __m512i {
        for (Zmm(a), Zmm(b)) in a.0.into_iter().zip(b.0) {
            // SAFETY: `self` proves AVX-512 F.
            sums = unsafe {
                let odd = _mm512_mul_epu32(_mm512_srli_epi64::<32>(a), _mm512_srli_epi64::<32>(b));
                _mm512_add_epi64(sums, _mm512_add_epi64(_mm512_mul_epu32(a, b), odd))
            };
        }
        sums
    }

    #[inline(always)]
    fn total(self, sums: __m512i) -> u64 {
        // SAFETY: both types are plain integers.
        unsafe { transmute::<__m512i, [u64; 8]>(sums) }.iter().sum()
    }

    #[inline(always)]
    fn settle(self, cells: &mut [Cell], tallies: &mut [Tally]) {
        for (cells, tallies) in cells.as_chunks_mut().0.iter_mut().zip(tallies.as_chunks_mut().0) {
            // SAFETY: `self` proves AVX-512 F and BW, and the conversions are between integers of equal size.
            *cells = unsafe {
                let [a, b] = transmute::<[Tally; 4], [__m512i; 2]>(std::mem::take(tallies));
                let [low, carries] = self.unzip(a, b);
                // Carries fit 15 bits, so the cheap 16-bit product is the whole product.
                let carried = Zmm(_mm512_madd_epi16(carries, _mm512_set1_epi32(CARRY as i32)));
                let old = transmute::<[Cell; 4], Zmm>(*cells);
                transmute::<Zmm, [Cell; 4]>(subtract(subtract(old, reduce(Zmm(low))), carried))
            };
        }
    }
}
