use sketch_core::Fp;
use sketch_core::field::{p32, p64};

const P: u128 = Fp::MODULUS as u128;

#[test]
fn arithmetic_agrees_with_wide_integers() {
    fn property(a: u64, b: u64) -> bool {
        let (x, y, a, b) = (Fp::new(a), Fp::new(b), u128::from(a) % P, u128::from(b) % P);
        let found = [x + y, x - y, x * y, -x].map(|value| u128::from(value.value()));
        found == [(a + b) % P, (a + P - b) % P, a * b % P, (P - a) % P]
    }
    testkit::check(5000, 100, property as fn(_, _) -> bool);
    let extremes = [0, 1, Fp::MODULUS - 1, Fp::MODULUS, Fp::MODULUS + 1, u64::MAX];
    assert!(extremes.iter().all(|&a| extremes.iter().all(|&b| property(a, b))));
}

#[test]
fn all_but_zero_have_inverses() {
    fn property(a: u64) -> bool {
        let a = Fp::new(a);
        a.inverse().map_or(a == Fp::ZERO, |inverse| a * inverse == Fp::ONE)
    }
    testkit::check(500, 100, property as fn(_) -> bool);
    assert!(property(Fp::MODULUS - 1));
}

#[test]
fn signed_values_come_back() {
    fn property(value: i64) -> bool {
        Fp::from_signed(value / 16).signed_value() == value / 16
    }
    testkit::check(500, 100, property as fn(_) -> bool);
}

#[test]
fn p64_agrees_with_wide_integers() {
    use p64::{GAP, PRIME, add, divide, scale};
    fn agrees(word: u64, other: u64, count: i64) -> bool {
        let reduce = |wide: i128| wide.rem_euclid(PRIME.into()) as u64;
        let (product, other) = (scale(word, count), other % PRIME);
        product == reduce(i128::from(word) * i128::from(count))
            && add(product, other) == reduce(i128::from(product) + i128::from(other))
            && (count == 0 || divide(product, count) == word % PRIME)
    }
    testkit::check(20_000, 100, agrees as fn(u64, u64, i64) -> bool);
    for word in [0, 1, GAP, PRIME - 1, PRIME, u64::MAX] {
        for count in (-70..70).chain([i64::MIN, i64::MAX, 1 << 40]) {
            assert!(agrees(word, PRIME - 1, count), "{count} times {word}");
        }
    }
}

#[test]
fn p32_agrees_with_wide_integers() {
    fn agrees(a: u32, b: u32) -> bool {
        let wide = |value: i128| value.rem_euclid((1 << 32) - 5) as u32;
        let (x, y, count) = (p32::reduce(a), p32::reduce(b), a as i32);
        x == wide(a.into())
            && p32::subtract(x, y) == wide(i128::from(a) - i128::from(b))
            && p32::multiply(a, b) == wide(i128::from(a) * i128::from(b))
            && p32::inverse(x).map_or(x == 0, |inverse| p32::multiply(x, inverse) == 1)
            && p32::residue(count) == wide(count.into())
            && p32::counts_of(wide(count.into())).any(|found| found == count)
    }
    testkit::check(5000, 100, agrees as fn(_, _) -> bool);
    let extremes = [0, 1, (1 << 31) - 1, 1 << 31, p32::PRIME - 1, p32::PRIME, u32::MAX];
    assert!(extremes.iter().all(|&a| extremes.iter().all(|&b| agrees(a, b))));
}
