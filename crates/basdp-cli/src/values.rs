//! Parsers for the values of options. clap puts the option and the text before each message.

use std::ops::RangeInclusive;
use std::time::Duration;

use hmdp::Horizon;

type Parsed<T> = Result<T, &'static str>;

fn finite(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

pub fn non_negative(text: &str) -> Parsed<f64> {
    finite(text).filter(|number| *number >= 0.0).ok_or("expected a finite number, 0 or more, such as 0.05")
}

pub fn count(text: &str) -> Parsed<usize> {
    text.trim().parse().ok().filter(|count| *count > 0).ok_or("expected a whole number, 1 or more")
}

pub fn stage(text: &str) -> Parsed<usize> {
    text.trim().parse().map_err(|_| "expected a whole number of steps to go; leave it out for the horizon")
}

pub fn horizon(text: &str) -> Parsed<Horizon> {
    if ["inf", "infinity"].iter().any(|word| text.trim().eq_ignore_ascii_case(word)) {
        return Ok(Horizon::Infinite);
    }
    text.trim().parse().map(Horizon::Steps).map_err(|_| "expected a whole number of steps, or `inf`")
}

pub fn seconds(text: &str) -> Parsed<Duration> {
    let seconds = finite(text).filter(|seconds| *seconds > 0.0);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number above 0, such as 2.5")
}

/// Bytes. A small number with no unit is refused: whoever writes 500 does not mean bytes.
pub fn size(text: &str) -> Parsed<u64> {
    const EXPECTED: &str = "expected a size with its unit, such as 500MB, 2G or 1.5GiB";
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let number = finite(number).ok_or(EXPECTED)?;
    let bytes = match unit.strip_suffix('b').unwrap_or(unit) {
        "" if unit == "b" || number >= 1e6 => number,
        prefix => {
            let (letter, base) =
                prefix.strip_suffix('i').map_or((prefix, 1000f64), |letter| (letter, 1024.0));
            let power = ["k", "m", "g", "t"].iter().position(|known| *known == letter).ok_or(EXPECTED)?;
            number * base.powi(power as i32 + 1)
        }
    };
    if bytes >= 1.0 { Ok(bytes as u64) } else { Err("expected a size above 0") }
}

pub fn bound(text: &str) -> Parsed<(String, RangeInclusive<f64>)> {
    const EXPECTED: &str = "expected NAME=LO..HI with two finite numbers, such as x=-10..2.5";
    let (name, range) = text.split_once('=').ok_or(EXPECTED)?;
    // `0...5` could end at 5 or at .5.
    let (low, high) = range.split_once("..").filter(|_| !range.contains("...")).ok_or(EXPECTED)?;
    let (low, high) = finite(low).zip(finite(high)).ok_or(EXPECTED)?;
    if low > high {
        return Err("the minimum is above the maximum");
    }
    Ok((name.trim().to_owned(), low..=high))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_decimal_unless_marked_binary() {
        assert_eq!(size("500MB"), Ok(500_000_000));
        assert_eq!(size("2g"), Ok(2_000_000_000));
        assert_eq!(size("1.5 GiB"), Ok(3 << 29));
        assert_eq!(size("64Ki"), Ok(65_536));
        assert_eq!(size("2e9"), Ok(2_000_000_000));
        for unclear in ["500", "", "MB", "-1G", "0G", "3 parsecs", "1ib", "infG", "5µ"] {
            assert!(size(unclear).is_err(), "{unclear}");
        }
    }

    #[test]
    fn bounds_keep_signs_points_and_rddl_names() {
        assert_eq!(bound("rlevel(t1,t2)=-1.5..-.5"), Ok(("rlevel(t1,t2)".to_owned(), -1.5..=-0.5)));
        assert_eq!(bound("x = 1e3 .. 1e3"), Ok(("x".to_owned(), 1000.0..=1000.0)));
        for unclear in ["x", "x=1", "x=2..1", "x=0...5", "x=0..inf", "x=nan..1", "x=0..1e999", "x=0,5..1"] {
            assert!(bound(unclear).is_err(), "{unclear}");
        }
    }
}
