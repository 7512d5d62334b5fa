//! The AVX2 backend.

use std::arch::x86_64::*;
use std::mem::transmute;

use sketch_core::field::p32::{CARRY, reduce, subtract};
use sketch_core::{Vector, Word};

use crate::kernel::cell::{Cell, Tally};
use crate::kernel::vector::{Backend, Wide};

backend!(Avx2, "avx2", "bmi1", "bmi2", "popcnt");

impl Avx2 {
    #[inline(always)]
    fn compare_bytes(self, bytes: &[u8; 64], wanted: u8) -> u64 {
        // SAFETY: `self` proves AVX2, and the conversion is between integers of equal size.
        unsafe {
            let ([low, high], wanted) =
                (transmute::<[u8; 64], [__m256i; 2]>(*bytes), _mm256_set1_epi8(wanted as i8));
            let low = _mm256_movemask_epi8(_mm256_cmpeq_epi8(low, wanted)) as u32;
            let high = _mm256_movemask_epi8(_mm256_cmpeq_epi8(high, wanted)) as u32;
            u64::from(high) << 32 | u64::from(low)
        }
    }

    /// The even and the odd words of two vectors.
    #[inline(always)]
    fn unzip(self, a: __m256i, b: __m256i) -> [__m256i; 2] {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let (a, b) = (_mm256_castsi256_ps(a), _mm256_castsi256_ps(b));
            let even = _mm256_castps_si256(_mm256_shuffle_ps::<0x88>(a, b));
            let odd = _mm256_castps_si256(_mm256_shuffle_ps::<0xdd>(a, b));
            [_mm256_permute4x64_epi64::<0xd8>(even), _mm256_permute4x64_epi64::<0xd8>(odd)]
        }
    }
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(in crate::kernel) struct Ymm(__m256i);

impl Word for Ymm {
    intrinsics! {
        splat(_; value) => _mm256_set1_epi32(value as i32);
        plus(a, b) => _mm256_add_epi32(a, b);
        times(a, b) => _mm256_mullo_epi32(a, b);
        xor(a, b) => _mm256_xor_si256(a, b);
        shift_right(a; bits) => _mm256_srlv_epi32(a, _mm256_set1_epi32(bits as i32));
    }
}

impl Vector for Ymm {
    intrinsics! {
        minus(a, b) => _mm256_sub_epi32(a, b);
        least(a, b) => _mm256_min_epu32(a, b);
        greatest(a, b) => _mm256_max_epu32(a, b);
        float_bits(a) => _mm256_castps_si256(_mm256_cvtepi32_ps(a));
        if_at_least(a, bound, yes, no) => _mm256_blendv_epi8(no, yes, _mm256_cmpeq_epi32(_mm256_max_epu32(a, bound), a));
    }

    #[inline(always)]
    fn lanes_at_least(self, bound: Self) -> u32 {
        let mask = self.if_at_least(bound, self.splat(u32::MAX), self.splat(0));
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_movemask_ps(_mm256_castsi256_ps(mask.0)) as u32 }
    }
}

impl Backend<16> for Avx2 {
    type Vector = Wide<Ymm, 2>;
    type Products = __m256i;

    #[inline(always)]
    fn load(self, words: &[u32]) -> Self::Vector {
        let lanes = self.vector(std::array::from_fn(|lane| lane as u32));
        let (length, all) = (lanes.splat(words.len().min(16) as u32), lanes.splat(u32::MAX));
        let Wide([Ymm(low), Ymm(high)]) = lanes.if_at_least(length, lanes.splat(0), all);
        // SAFETY: `self` proves AVX2, and a masked load reads only the words that are present.
        unsafe {
            let low = _mm256_maskload_epi32(words.as_ptr().cast(), low);
            let high = _mm256_maskload_epi32(words.as_ptr().wrapping_add(8).cast(), high);
            Wide([Ymm(low), Ymm(high)])
        }
    }

    #[inline(always)]
    fn vector(self, lanes: [u32; 16]) -> Self::Vector {
        // SAFETY: both types are plain integers, and `self` proves what the vectors stand for.
        Wide(unsafe { transmute::<[u32; 16], [Ymm; 2]>(lanes) })
    }

    #[inline(always)]
    fn store(self, vector: Self::Vector) -> [u32; 16] {
        // SAFETY: both types are plain integers.
        unsafe { transmute::<[Ymm; 2], [u32; 16]>(vector.0) }
    }

    #[inline(always)]
    fn store_cells(self, [a, b, c, d]: [Self::Vector; 4], cells: &mut [Cell; 16]) {
        for (nth, cells) in cells.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            let (a, b, c, d) = (a.0[nth].0, b.0[nth].0, c.0[nth].0, d.0[nth].0);
            // SAFETY: `self` proves AVX2, and the conversions are between integers of equal size.
            *cells = unsafe {
                let (ab, cd) = (_mm256_unpacklo_epi32(a, b), _mm256_unpacklo_epi32(c, d));
                let (lanes04, lanes15) =
                    (_mm256_unpacklo_epi64(ab, cd), _mm256_unpackhi_epi64(ab, cd));
                let (ab, cd) = (_mm256_unpackhi_epi32(a, b), _mm256_unpackhi_epi32(c, d));
                let (lanes26, lanes37) =
                    (_mm256_unpacklo_epi64(ab, cd), _mm256_unpackhi_epi64(ab, cd));
                transmute::<[__m256i; 4], [Cell; 8]>([
                    _mm256_permute2x128_si256::<0x20>(lanes04, lanes15),
                    _mm256_permute2x128_si256::<0x20>(lanes26, lanes37),
                    _mm256_permute2x128_si256::<0x31>(lanes04, lanes15),
                    _mm256_permute2x128_si256::<0x31>(lanes26, lanes37),
                ])
            };
        }
    }

    #[inline(always)]
    fn widen(self, subtrahend: &Cell) -> Tally {
        // SAFETY: `self` proves AVX2, and the conversions are between integers of equal size.
        unsafe {
            transmute::<__m256i, Tally>(_mm256_cvtepu32_epi64(transmute::<Cell, __m128i>(
                *subtrahend,
            )))
        }
    }

    #[inline(always)]
    fn add(self, tally: &mut Tally, other: Tally) {
        // SAFETY: `self` proves AVX2, and the conversions are between integers of equal size.
        *tally = unsafe {
            let [a, b] = transmute::<[Tally; 2], [__m256i; 2]>([*tally, other]);
            transmute::<__m256i, Tally>(_mm256_add_epi64(a, b))
        };
    }

    #[inline(always)]
    fn no_products(self) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_setzero_si256() }
    }

    #[inline(always)]
    fn add_products(self, mut sums: __m256i, a: Self::Vector, b: Self::Vector) -> __m256i {
        for (Ymm(a), Ymm(b)) in a.0.into_iter().zip(b.0) {
            // SAFETY: `self` proves AVX2.
            sums = unsafe {
                let odd = _mm256_mul_epu32(_mm256_srli_epi64::<32>(a), _mm256_srli_epi64::<32>(b));
                _mm256_add_epi64(sums, _mm256_add_epi64(_mm256_mul_epu32(a, b), odd))
            };
        }
        sums
    }

    #[inline(always)]
    fn total(self, sums: __m256i) -> u64 {
        // SAFETY: both types are plain integers.
        unsafe { transmute::<__m256i, [u64; 4]>(sums) }.iter().sum()
    }

    #[inline(always)]
    fn settle(self, cells: &mut [Cell], tallies: &mut [Tally]) {
        for (cells, tallies) in cells.as_chunks_mut().0.iter_mut().zip(tallies.as_chunks_mut().0) {
            // SAFETY: `self` proves AVX2, and the conversions are between integers of equal size.
            *cells = unsafe {
                let [a, b] = transmute::<[Tally; 2], [__m256i; 2]>(std::mem::take(tallies));
                let [low, carries] = self.unzip(a, b);
                // Carries fit 15 bits, so the cheap 16-bit product is the whole product.
                let carried = Ymm(_mm256_madd_epi16(carries, _mm256_set1_epi32(CARRY as i32)));
                let old = transmute::<[Cell; 2], Ymm>(*cells);
                transmute::<Ymm, [Cell; 2]>(subtract(subtract(old, reduce(Ymm(low))), carried))
            };
        }
    }
}
