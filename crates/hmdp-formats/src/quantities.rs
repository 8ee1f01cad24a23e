//! Quantities as people write them in options. An error says what was expected.
//!
//! Unstable: not covered by the compatibility promise.

use hmdp::Accuracy;

/// A number that is neither infinite nor NaN.
pub fn finite(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

/// Bytes. A small number with no unit is refused: whoever writes 500 does not mean bytes.
pub fn size(text: &str) -> Result<u64, &'static str> {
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

/// A gap that is met when any of these is. Each is an amount such as `2.5`, or a share such as `0.1%`.
pub fn gap(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Accuracy, &'static str> {
    const EXPECTED: &str = "expected an amount or a percentage above 0, such as 2.5 or 1%";
    let positive = |text: &str| finite(text).filter(|number| *number > 0.0).ok_or(EXPECTED);
    let (mut amount, mut share) = (0f64, 0f64);
    for text in texts {
        match text.as_ref().trim().strip_suffix('%') {
            Some(percent) => share = share.max(positive(percent)? / 100.0),
            None => amount = amount.max(positive(text.as_ref())?),
        }
    }
    if amount > 0.0 || share > 0.0 { Ok(Accuracy::Gap { amount, share }) } else { Err(EXPECTED) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_several_gaps_the_widest_amount_and_the_widest_share_count() {
        assert_eq!(gap(["2.5"]), Ok(Accuracy::Gap { amount: 2.5, share: 0.0 }));
        assert_eq!(gap(["1", " 50 % ", "3", "1%"]), Ok(Accuracy::Gap { amount: 3.0, share: 0.5 }));
        for unclear in ["0", "0%", "-1", "-1%", "nan", "inf%", "%", "", "1%%", "1,5", "5e-324%"] {
            assert!(gap([unclear]).is_err(), "{unclear}");
        }
    }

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
}
