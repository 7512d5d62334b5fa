//! What a count of sampled edges says about all of them.

/// The range of the means that a sum of coin flips has a chance over e^−`nats` of bringing to
/// `count`, on either side, by Chernoff's bound.
pub(crate) fn means_for(count: f64, nats: f64) -> (f64, f64) {
    let surprise =
        |mean: f64| mean - count + if count > 0.0 { count * ln(count / mean) } else { 0.0 };
    let edge = |mut beyond: f64| {
        let mut within = count;
        for _ in 0..48 {
            let middle = within.midpoint(beyond);
            *(if surprise(middle) > nats { &mut beyond } else { &mut within }) = middle;
        }
        beyond
    };
    (edge(0.0), edge(2.0 * count + 4.0 * nats))
}

/// The natural logarithm of a positive number, with the same bits on every platform.
pub(crate) fn ln(value: f64) -> f64 {
    let value = value.clamp(f64::MIN_POSITIVE, f64::MAX);
    let exponent = (value.to_bits() >> 52) as i32 - 1023;
    let mantissa = f64::from_bits(value.to_bits() & ((1 << 52) - 1) | 1023 << 52);
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let series =
        (0..16).rfold(0.0, |later, nth| later * ratio * ratio + 1.0 / f64::from(2 * nth + 1));
    f64::from(exponent) * std::f64::consts::LN_2 + 2.0 * ratio * series
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bounds_are_chernoffs() {
        assert!([1e-9, 0.3, 1.0, 7.0, 1e30].iter().all(|&x| (ln(x) - x.ln()).abs() < 1e-12));
        assert!((means_for(0.0, 10.0).1 - 10.0).abs() < 1e-6);
        let (least, most) = means_for(1e6, 8.0);
        assert!((least - 996_005.0).abs() < 2.0 && (most - 1_004_005.0).abs() < 2.0);
    }
}
