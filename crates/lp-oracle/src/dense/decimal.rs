//! People write decimals, and floating point holds them only nearly.
use super::tolerance;

/// The double nearest to `x` rounded to `places` decimal places.
pub fn round_to(x: f64, places: i32) -> f64 {
    // Powers of ten up to this are exact, so the one division or product below rounds correctly.
    const EXACT_POWERS: i32 = 22;
    let power = 10f64.powi(places.abs());
    match places {
        _ if places.abs() > EXACT_POWERS => x,
        0.. if (x * power).abs() < 2f64.powi(f64::MANTISSA_DIGITS as i32) => (x * power).round() / power,
        0.. => x,
        _ => (x / power).round() * power,
    }
}

/// The short decimal that a sum of terms of this total size comes to but for rounding, or else the sum itself.
pub fn as_on_paper(sum: f64, size_of_terms: f64) -> f64 {
    let rounding = tolerance::DECIMAL_ROUNDING * size_of_terms;
    if !rounding.is_normal() {
        return sum;
    }
    let decimal = round_to(sum, -(rounding.log10().ceil() as i32) - tolerance::DECIMAL_SPARE_DIGITS);
    if (decimal - sum).abs() <= rounding { decimal + 0.0 } else { sum }
}

/// A constant plus the shifts that moving to a far origin brings.
///
/// The result is small, but keeps the rounding of the large numbers, which later tolerances no longer see.
pub fn shifted(constant: f64, shifts: impl Iterator<Item = f64>) -> f64 {
    // The shifts are summed first: they are large, and often cancel.
    let (shift, size) = shifts.fold((0.0, 0.0), |(sum, size), shift| (sum + shift, size + shift.abs()));
    if shift == 0.0 { constant } else { as_on_paper(shift + constant, size) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_is_regained_and_a_third_is_left_alone() {
        assert_ne!(10000.3 - 10000.0, 0.3);
        assert_eq!(shifted(10000.3, [-10000.0].into_iter()), 0.3);
        assert_eq!(shifted(1e-13, [1e4, -1e4].into_iter()), 1e-13);
        assert_eq!(as_on_paper(1.0 / 3.0, 1.0), 1.0 / 3.0);
    }
}
