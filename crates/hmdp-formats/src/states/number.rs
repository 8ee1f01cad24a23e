//! Numbers as spreadsheets write them, in any locale.
use std::borrow::Cow;

/// The marks that may be trusted to be decimal in a number like `1,500`, which could also be 1500.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct DecimalMarks {
    pub point: bool,
    pub comma: bool,
}

impl DecimalMarks {
    pub const POINT: Self = Self { point: true, comma: false };

    /// Notes the decimal mark that this number proves its table to use, if it proves one.
    pub fn observe(&mut self, text: &str) {
        if let Ok((_, Some(mark))) = standard_form(text, Self::default()) {
            *(if mark == '.' { &mut self.point } else { &mut self.comma }) = true;
        }
    }
}

#[derive(Debug, PartialEq)]
pub(super) enum NumberFault {
    Malformed,
    NotFinite,
    /// This mark may be decimal, or may separate thousands.
    Ambiguous(char),
}

pub(super) fn parse(text: &str, trusted: DecimalMarks) -> Result<f64, NumberFault> {
    let value = match text.parse() {
        Ok(value) if trusted.point => value,
        _ => standard_form(text, trusted)?.0,
    };
    if f64::is_finite(value) { Ok(value + 0.0) } else { Err(NumberFault::NotFinite) }
}

/// The value, and the decimal mark that the text has or implies.
fn standard_form(text: &str, trusted: DecimalMarks) -> Result<(f64, Option<char>), NumberFault> {
    let (sign, unsigned) = text.split_at(usize::from(text.starts_with(['+', '-'])));
    let decimal = match unsigned.rfind(['.', ',']).map(|at| (at, char::from(unsigned.as_bytes()[at]))) {
        None => None,
        // A mark that comes twice separates thousands.
        Some((at, mark)) if unsigned[..at].contains(mark) => Some(if mark == '.' { ',' } else { '.' }),
        Some((_, mark)) => {
            if is_grouped(unsigned, mark) && !(if mark == '.' { trusted.point } else { trusted.comma }) {
                return Err(NumberFault::Ambiguous(mark));
            }
            Some(mark)
        }
    };
    let (whole, fraction) = decimal.and_then(|mark| unsigned.split_once(mark)).unwrap_or((unsigned, ""));
    let whole = match ['.', ',', ' ', '\''].into_iter().find(|&separator| is_grouped(whole, separator)) {
        Some(separator) => Cow::from(whole.replace(separator, "")),
        None if whole.contains(['.', ',']) => return Err(NumberFault::Malformed),
        None => whole.into(),
    };
    let point = if fraction.is_empty() { "" } else { "." };
    let value = format!("{sign}{whole}{point}{fraction}").parse().map_err(|_| NumberFault::Malformed)?;
    Ok((value, decimal))
}

/// Whether the text is a whole number with `separator` between its thousands.
fn is_grouped(text: &str, separator: char) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once(separator).is_some_and(|(first, rest)| {
        (1..=3).contains(&first.len())
            && is_digits(first)
            && !first.starts_with('0')
            && rest.split(separator).all(|group| group.len() == 3 && is_digits(group))
    })
}
