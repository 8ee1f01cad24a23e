//! Words, numbers and punctuation. Each parser skips the blanks and comments before its token.
use rustc_hash::FxHashSet;
use winnow::ascii::{digit0, digit1, multispace1, till_line_ending};
use winnow::combinator::{alt, cut_err, fail, not, opt, peek, preceded, repeat, separated};
use winnow::error::{ContextError, ErrMode};
use winnow::stream::{LocatingSlice, Location, Stateful};
use winnow::token::{one_of, take_while};
use winnow::{ModalParser, Parser};

use super::tree::{Document, Literal, Name, Time};
use crate::rddl::remark::Span;

#[derive(Debug)]
pub struct Progress<'a> {
    pub document: Document<'a>,
    pub file: u32,
    pub depth: usize,
    /// The names of the fluents declared so far.
    pub fluents: FxHashSet<&'a str>,
}

pub type Input<'a> = Stateful<LocatingSlice<&'a str>, Progress<'a>>;
pub type Problems = ContextError<Problem>;
pub type Parsed<T> = Result<T, ErrMode<Problems>>;

/// Why parsing stopped where it did.
#[derive(Clone, Copy, Debug)]
pub enum Problem {
    Expected(&'static str),
    ExpectedSymbol(&'static str),
    Repeated,
    Struct,
    TooDeep,
    Overflow,
    Underflow,
}

pub fn stop<T>(input: &mut Input<'_>, problem: Problem) -> Parsed<T> {
    cut_err(fail).context(problem).parse_next(input)
}

/// Makes a parser's failure final.
pub fn expect<'a, T>(
    what: &'static str,
    parser: impl ModalParser<Input<'a>, T, Problems>,
) -> impl ModalParser<Input<'a>, T, Problems> {
    let mut parser = opt(parser);
    move |input: &mut Input<'a>| {
        parser.parse_next(input)?.map_or_else(|| stop(input, Problem::Expected(what)), Ok)
    }
}

/// Skips to the next token, and returns its offset.
pub fn blank(input: &mut Input<'_>) -> Parsed<usize> {
    repeat::<_, _, (), Problems, _>(0.., alt((multispace1, preceded("//", till_line_ending))))
        .parse_next(input)
        .map_err(ErrMode::Cut)?;
    Ok(input.current_token_start())
}

pub fn span_from(input: &Input<'_>, start: usize) -> Span {
    Span { file: input.state.file, start: start as u32, end: input.previous_token_end() as u32 }
}

/// Takes the symbol if it comes next.
pub fn accept(input: &mut Input<'_>, symbol: &'static str) -> Parsed<bool> {
    Ok(opt((blank, symbol)).parse_next(input)?.is_some())
}

pub fn require(input: &mut Input<'_>, symbol: &'static str) -> Parsed<()> {
    if accept(input, symbol)? { Ok(()) } else { stop(input, Problem::ExpectedSymbol(symbol)) }
}

/// Items with commas between them, up to and including `close`.
pub fn list_until<'a, T>(
    input: &mut Input<'a>,
    close: &'static str,
    item: fn(&mut Input<'a>) -> Parsed<T>,
) -> Parsed<Vec<T>> {
    let items = separated(0.., preceded(not((blank, close)), item), (blank, ',')).parse_next(input)?;
    accept(input, ",")?;
    require(input, close)?;
    Ok(items)
}

/// Letters and digits, with hyphens and underscores between them but not after.
fn word_characters(input: &mut Input<'_>) -> Parsed<()> {
    let piece = (take_while(0.., ['-', '_']), take_while(1.., char::is_alphanumeric));
    repeat(1.., piece.void()).parse_next(input)
}

fn named<'a, T>(input: &mut Input<'a>, first: impl ModalParser<Input<'a>, T, Problems>) -> Parsed<Name<'a>> {
    let start = blank(input)?;
    let text = (first, word_characters).take().parse_next(input)?;
    Ok(Name { text, span: span_from(input, start) })
}

pub fn word<'a>(input: &mut Input<'a>) -> Parsed<Name<'a>> {
    named(input, peek(one_of(char::is_alphabetic)))
}

pub fn variable<'a>(input: &mut Input<'a>) -> Parsed<Name<'a>> {
    named(input, '?')
}

pub fn marked_object<'a>(input: &mut Input<'a>) -> Parsed<Name<'a>> {
    named(input, one_of(['@', '$']))
}

pub fn name<'a>(input: &mut Input<'a>) -> Parsed<Name<'a>> {
    expect("a name", word).parse_next(input)
}

pub fn object<'a>(input: &mut Input<'a>) -> Parsed<Name<'a>> {
    expect("the name of an object", alt((marked_object, word))).parse_next(input)
}

pub fn keyword<'a>(text: &'static str) -> impl ModalParser<Input<'a>, Name<'a>, Problems> {
    word.verify(move |found: &Name<'a>| found.is(text))
}

pub fn time(input: &mut Input<'_>) -> Parsed<Time> {
    Ok(if accept(input, "'")? { Time::Next } else { Time::Now })
}

/// A number without a sign.
pub fn number<'a>(input: &mut Input<'a>) -> Parsed<Literal<'a>> {
    let mantissa = alt(((digit1, opt(('.', digit0))).void(), ('.', digit1).void()));
    let exponent = opt((one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1));
    blank(input)?;
    let ahead: Parsed<&str> = peek((mantissa, exponent).take()).parse_next(input);
    let text = ahead?;
    let Some(value) = text.parse().ok().filter(|value: &f64| value.is_finite()) else {
        return stop(input, Problem::Overflow);
    };
    let digits = text.split(['e', 'E']).next().unwrap_or(text);
    if value == 0.0 && digits.contains(|digit| matches!(digit, '1'..='9')) {
        return stop(input, Problem::Underflow);
    }
    let whole = text.bytes().all(|byte| byte.is_ascii_digit());
    text.value(if whole { Literal::Integer(value) } else { Literal::Real(value) }).parse_next(input)
}

/// The value of a word that is a constant of the language. In another case it may be a declared name.
pub fn constant_word(word: Name<'_>) -> Option<Literal<'static>> {
    word.as_constant().filter(|_| !word.text.contains(char::is_uppercase))
}

/// Whether a word is this keyword. In another case it is not, if a fluent has been declared by that name.
pub fn is_keyword(input: &Input<'_>, word: Name<'_>, keyword: &str) -> bool {
    word.text == keyword || word.is(keyword) && !input.state.fluents.contains(word.text)
}

/// A value in a declaration or an instance.
pub fn literal<'a>(input: &mut Input<'a>) -> Parsed<(Literal<'a>, Span)> {
    let start = blank(input)?;
    let sign = if accept(input, "-")? { Some(-1.0) } else { accept(input, "+")?.then_some(1.0) };
    let value = match sign {
        Some(sign) => match expect("a number", number).parse_next(input)? {
            Literal::Integer(value) => Literal::Integer(sign * value),
            Literal::Real(value) => Literal::Real(sign * value),
            other => other,
        },
        None => {
            let named =
                alt((marked_object, word)).map(|name| constant_word(name).unwrap_or(Literal::Object(name)));
            expect("a value", alt((number, named))).parse_next(input)?
        }
    };
    Ok((value, span_from(input, start)))
}
