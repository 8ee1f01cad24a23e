//! Parsers for the values of options. clap puts the option and the text before each message.

use std::ops::RangeInclusive;
use std::time::Duration;

use hmdp::Horizon;
use hmdp_formats::quantities::{self, finite};

type Parsed<T> = Result<T, &'static str>;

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

/// One `--gap`, which is checked by itself and read with the others.
pub fn gap(text: &str) -> Parsed<String> {
    quantities::gap([text]).map(|_| text.to_owned())
}

/// `NAME=LO..HI`, as yet unchecked against a model.
#[derive(Clone, Debug, PartialEq)]
pub struct Bound {
    pub name: String,
    /// The two ends as they were written.
    pub ends: [String; 2],
    /// The range, unless the ends are labels.
    pub numbers: Option<RangeInclusive<f64>>,
}

fn is_label(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || "@_".contains(first))
        && text.parse::<f64>().is_err()
}

pub fn bound(text: &str) -> Parsed<Bound> {
    const EXPECTED: &str = "expected NAME=LO..HI with two finite numbers or two labels, such as x=-10..2.5";
    let (name, range) = text.split_once('=').ok_or(EXPECTED)?;
    // `0...5` could end at 5 or at .5.
    let (low, high) = range.split_once("..").filter(|_| !range.contains("...")).ok_or(EXPECTED)?;
    let ends = [low, high].map(|end| end.trim().to_owned());
    let numbers = match finite(low).zip(finite(high)) {
        Some((low, high)) if low > high => return Err("the minimum is above the maximum"),
        Some((low, high)) => Some(low..=high),
        None if ends.iter().all(|end| is_label(end)) => None,
        None => return Err(EXPECTED),
    };
    Ok(Bound { name: name.trim().to_owned(), ends, numbers })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_keep_signs_points_and_rddl_names() {
        let numbers = |text| bound(text).map(|bound| (bound.name, bound.numbers.unwrap()));
        assert_eq!(numbers("rlevel(t1,t2)=-1.5..-.5"), Ok(("rlevel(t1,t2)".to_owned(), -1.5..=-0.5)));
        assert_eq!(numbers("x = 1e3 .. 1e3"), Ok(("x".to_owned(), 1000.0..=1000.0)));
        let labels = bound("market=@low..high").unwrap();
        assert_eq!((labels.ends, labels.numbers), (["@low", "high"].map(str::to_owned), None));
        for unclear in ["x", "x=1", "x=2..1", "x=0...5", "x=0..inf", "x=nan..1", "x=0..1e999", "x=0,5..1"] {
            assert!(bound(unclear).is_err(), "{unclear}");
        }
    }
}
