//! The AVX2 backend.

use std::arch::x86_64::*;
use std::mem::transmute;

use sketch_core::Word;

use crate::kernel::batch::HalfEdge;
use crate::kernel::cell::{CARRY, Cell, Tally, reduce, subtract};
use crate::kernel::sift::Compress;
use crate::kernel::vector::{Backend, Vector, Wide};

backend!(Avx2, "avx2", "bmi1", "bmi2", "popcnt");

impl Avx2 {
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
    fn load(self, halves: &[HalfEdge]) -> [Self::Vector; 2] {
        // SAFETY: `self` proves AVX2, and the conversions are between integers of equal size.
        unsafe {
            let [a, b, c, d] = transmute::<[HalfEdge; 16], [__m256i; 4]>(HalfEdge::padded(halves));
            let ([first, first_deltas], [second, second_deltas]) =
                (self.unzip(a, b), self.unzip(c, d));
            [Wide([Ymm(first), Ymm(second)]), Wide([Ymm(first_deltas), Ymm(second_deltas)])]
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
    fn store_addresses(self, base: usize, offsets: Self::Vector, addresses: &mut [usize; 16]) {
        // SAFETY: `self` proves AVX2, and the conversions are between integers of equal size.
        unsafe {
            let quarters = transmute::<[Ymm; 2], [__m128i; 4]>(offsets.0);
            for (addresses, offsets) in addresses.as_chunks_mut::<4>().0.iter_mut().zip(quarters) {
                let sums = _mm256_add_epi64(
                    _mm256_set1_epi64x(base as i64),
                    _mm256_cvtepu32_epi64(offsets),
                );
                *addresses = transmute::<__m256i, [usize; 4]>(sums);
            }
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

/// For each choice of lanes, those lanes in order.
static CHOSEN: [Lanes; 256] = {
    let mut table = [Lanes([0; 8]); 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (choice, lane): (usize, usize) = (entry / 8, entry % 8);
        if choice >> lane & 1 == 1 {
            table[choice].0[(choice % (1 << lane)).count_ones() as usize] = lane as u32;
        }
        entry += 1;
    }
    table
};

#[derive(Clone, Copy)]
#[repr(C, align(32))]
struct Lanes([u32; 8]);

impl Compress<8> for Avx2 {
    #[inline(always)]
    fn lanes_with(self, words: [u32; 8], bit: u32) -> u32 {
        // SAFETY: `self` proves AVX2, and the conversion is between integers of equal size.
        unsafe {
            let words = transmute::<[u32; 8], __m256i>(words);
            let signs = _mm256_sllv_epi32(words, _mm256_set1_epi32(31 - bit as i32));
            _mm256_movemask_ps(_mm256_castsi256_ps(signs)) as u32
        }
    }

    #[inline(always)]
    fn compress(self, words: [u32; 8], lanes: u32) -> [u32; 8] {
        // SAFETY: `self` proves AVX2, and the conversions are between integers of equal size.
        unsafe {
            let chosen = transmute::<Lanes, __m256i>(CHOSEN[usize::from(lanes as u8)]);
            let words = transmute::<[u32; 8], __m256i>(words);
            transmute::<__m256i, [u32; 8]>(_mm256_permutevar8x32_epi32(words, chosen))
        }
    }
}
