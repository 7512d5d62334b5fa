//! Weight classes that are the same on every platform.

use graph_stream::Weight;
use gsketch_traits::Error;

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
/// What doubling adds to the bits of a number.
const OCTAVE: u64 = 1 << FRACTION_BITS;
const SIGN: u64 = 1 << 63;

/// Cuts every octave at the same places, at most a factor 1 + ε apart.
///
/// The places come from multiplication and a class from the weight's bits, since logarithms differ
/// between platforms. Negative weights mirror positive ones. Zero and each subnormal number have a
/// class of their own.
#[derive(Clone, Debug)]
pub(super) struct Classes {
    epsilon: f64,
    /// Offsets into an octave's bits, from zero to a whole octave.
    steps: Vec<u64>,
}

impl Classes {
    pub(super) fn new(epsilon: f64) -> Result<Self, Error> {
        Error::require((1e-4..=1.0).contains(&epsilon), "epsilon", "from 0.0001 to 1")?;
        // The margin absorbs rounding, here and in the sum of a forest.
        let ratio = 1.0 + epsilon * (1.0 - 1e-6);
        let places = std::iter::successors(Some(1.0f64), |place| Some(place * ratio));
        let offsets = places.take_while(|&place| place < 2.0).map(|place| place.to_bits() % OCTAVE);
        Ok(Self { epsilon, steps: offsets.chain([OCTAVE]).collect() })
    }

    pub(super) fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// The bits of the weight in the same class that is furthest from zero.
    #[inline]
    pub(super) fn key(&self, weight: Weight) -> u64 {
        let bits = weight.value().to_bits();
        bits & SIGN | self.magnitudes(bits & !SIGN).1
    }

    pub(super) fn is_key(&self, key: u64) -> bool {
        Weight::new(f64::from_bits(key)).is_some_and(|weight| self.key(weight) == key)
    }

    /// The least and the greatest weight in the class of `key`.
    pub(super) fn bounds(&self, key: u64) -> (Weight, Weight) {
        let weight = |bits| Weight::new(f64::from_bits(key & SIGN | bits)).expect("a finite key");
        let (inner, outer) = self.magnitudes(key & !SIGN);
        (weight(inner).min(weight(outer)), weight(inner).max(weight(outer)))
    }

    /// The bits of the least and the greatest magnitude in a class. Powers of two are greatest.
    #[inline]
    fn magnitudes(&self, bits: u64) -> (u64, u64) {
        if bits <= OCTAVE {
            return (bits, bits);
        }
        let octave = (bits - 1) / OCTAVE * OCTAVE;
        let step = self.steps.partition_point(|&step| step < bits - octave);
        (octave + self.steps[step - 1] + 1, (octave + self.steps[step]).min(f64::MAX.to_bits()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_weight_lies_in_a_narrow_class() {
        for epsilon in [1e-4, 0.1, 1.0] {
            let classes = Classes::new(epsilon).unwrap();
            let odd = [0.0, 5e-324, f64::MIN_POSITIVE, 1.0, 1.0f64.next_up(), f64::MAX];
            let spread = (-3000..3000).map(|step| 1.26f64.powi(step));
            for value in spread.chain(odd).flat_map(|value| [value, -value]) {
                let weight = Weight::new(value).unwrap();
                let key = classes.key(weight);
                let (least, greatest) = classes.bounds(key);
                assert!(classes.is_key(key) && (least..=greatest).contains(&weight));
                assert_eq!([classes.key(least), classes.key(greatest)], [key; 2]);
                assert!(greatest.value() - least.value() <= epsilon * value.abs());
            }
        }
    }

    #[test]
    fn stored_sketches_depend_on_these_boundaries() {
        let classes = Classes::new(0.5).unwrap();
        let rounded = [0, 1, 5, 7, -5].map(|value| f64::from_bits(classes.key(value.into())));
        assert_eq!(rounded, [0.0, 1.0, 5.999998, 8.0, -5.999998]);
    }
}
