//! Expressions, with pyRDDLGym's precedence: `~` and a sign bind tightest, every infix operator groups to
//! the left, and the body of an aggregation or an `else` runs as far to the right as it can.
use winnow::Parser;
use winnow::combinator::{alt, opt, peek, preceded};
use winnow::token::literal;

use super::token::{
    Input, Parsed, Problem, accept, blank, constant_word, expect, is_keyword, keyword, list_until,
    marked_object, name, number, object, require, span_from, stop, time, variable, word,
};
use super::tree::{Binding, Expr, Form, Infix, Literal, Name};
use crate::rddl::limits::{self, deeper};

/// Each operator with its precedence. One that starts with another comes before it.
const OPERATORS: [(&str, Infix, u8); 18] = [
    ("<=>", Infix::Equivalent, 1),
    ("=>", Infix::Implies, 2),
    ("||", Infix::Or, 3),
    ("|", Infix::Or, 3),
    ("^", Infix::And, 4),
    ("&&", Infix::And, 4),
    ("&", Infix::And, 4),
    ("==", Infix::Equal, 5),
    ("~=", Infix::Unequal, 5),
    ("!=", Infix::Unequal, 5),
    ("<=", Infix::AtMost, 5),
    ("<", Infix::Less, 5),
    (">=", Infix::AtLeast, 5),
    (">", Infix::Greater, 5),
    ("+", Infix::Plus, 6),
    ("-", Infix::Minus, 6),
    ("*", Infix::Times, 7),
    ("/", Infix::Over, 7),
];

pub fn expression(input: &mut Input<'_>) -> Parsed<Expr> {
    tighter_than(input, 0)
}

fn tighter_than(input: &mut Input<'_>, floor: u8) -> Parsed<Expr> {
    let start = blank(input)?;
    let mut left = operand(input)?;
    loop {
        let ahead = peek(preceded(blank, winnow::token::rest)).parse_next(input)?;
        match OPERATORS.into_iter().find(|operator| ahead.starts_with(operator.0)) {
            Some((symbol, operator, precedence)) if precedence > floor => {
                (blank, literal(symbol)).parse_next(input)?;
                let right = tighter_than(input, precedence)?;
                left = add(input, start, Form::Infix(operator, left, right));
            }
            _ => return Ok(left),
        }
    }
}

fn add<'a>(input: &mut Input<'a>, start: usize, form: Form<'a>) -> Expr {
    let span = span_from(input, start);
    let expressions = &mut input.state.document.expressions;
    expressions.push((form, span));
    Expr(expressions.len() - 1)
}

fn operand(input: &mut Input<'_>) -> Parsed<Expr> {
    if input.state.depth == limits::NESTING {
        return stop(input, Problem::TooDeep);
    }
    input.state.depth += 1;
    let operand = deeper(|| nested_operand(input));
    input.state.depth -= 1;
    operand
}

fn nested_operand(input: &mut Input<'_>) -> Parsed<Expr> {
    let start = blank(input)?;
    for (open, close) in [("(", ")"), ("[", "]")] {
        if accept(input, open)? {
            let inner = expression(input)?;
            return require(input, close).map(|()| inner);
        }
    }
    let form = if accept(input, "+")? {
        return operand(input);
    } else if accept(input, "-")? {
        Form::Negated(operand(input)?)
    } else if accept(input, "~")? {
        Form::Not(operand(input)?)
    } else if let Some(form) =
        opt(alt((number.map(Form::Literal), variable.map(Form::Variable)))).parse_next(input)?
    {
        form
    } else if let Some(name) = opt(marked_object).parse_next(input)? {
        if name.text.starts_with('$') && accept(input, "[")? {
            vector(input, name)?
        } else {
            Form::Literal(Literal::Object(name))
        }
    } else {
        let first = word.verify(|word| !matches!(word.text, "then" | "else"));
        let first = expect("an expression", first).parse_next(input)?;
        after_word(input, first)?
    };
    Ok(add(input, start, form))
}

fn after_word<'a>(input: &mut Input<'a>, word: Name<'a>) -> Parsed<Form<'a>> {
    let is_any = |names: &[&str]| names.iter().any(|name| word.is(name));
    if let Some(constant) = constant_word(word) {
        Ok(Form::Literal(constant))
    } else if is_keyword(input, word, "if") {
        let condition = expression(input)?;
        expect("`then`", keyword("then")).parse_next(input)?;
        let yes = expression(input)?;
        expect("`else`", keyword("else")).parse_next(input)?;
        Ok(Form::If(condition, yes, expression(input)?))
    } else if accept(input, "_")? {
        require(input, "{")?;
        Ok(Form::Aggregation(word, list_until(input, "}", binding)?, expression(input)?))
    } else if accept(input, "[")? {
        if is_any(&["inverse", "pinverse", "cholesky"]) {
            matrix(input, word)
        } else if is_any(&["MultivariateNormal", "MultivariateStudent", "Dirichlet", "Multinomial"]) {
            vector(input, word)
        } else {
            Ok(Form::Function(word, list_until(input, "]", expression)?))
        }
    } else {
        applied(input, word)
    }
}

/// A word with or without arguments. `switch` and `Discrete` are told from fluents by what follows them.
fn applied<'a>(input: &mut Input<'a>, name: Name<'a>) -> Parsed<Form<'a>> {
    let time = time(input)?;
    if !accept(input, "(")? {
        return Ok(Form::Named { name, time, arguments: Vec::new() });
    }
    let first_label = peek((alt((marked_object, word)), blank, ':'));
    if let Some((type_name, ..)) = opt((word, blank, ',', first_label)).parse_next(input)? {
        return Ok(Form::Discrete { name, type_name, cases: list_until(input, ")", weighted_label)? });
    }
    let arguments = list_until(input, ")", expression)?;
    match arguments[..] {
        [subject] if name.is("switch") && accept(input, "{")? => {
            Ok(Form::Switch(subject, list_until(input, "}", case)?))
        }
        _ => Ok(Form::Named { name, time, arguments }),
    }
}

fn binding<'a>(input: &mut Input<'a>) -> Parsed<Binding<'a>> {
    let variable = expect("a variable such as `?x`", variable).parse_next(input)?;
    require(input, ":")?;
    Ok(Binding { variable, type_name: name(input)? })
}

fn case(input: &mut Input<'_>) -> Parsed<(Option<Expr>, Expr)> {
    let first = alt((keyword("case"), keyword("default"), keyword("otherwise")));
    let first = expect("`case` or `default`", first).parse_next(input)?;
    let label = if first.is("case") { Some(expression(input)?) } else { None };
    require(input, ":")?;
    Ok((label, expression(input)?))
}

fn weighted_label<'a>(input: &mut Input<'a>) -> Parsed<(Name<'a>, Option<Expr>)> {
    let label = object(input)?;
    require(input, ":")?;
    let ahead = peek(opt(word)).parse_next(input)?;
    if ahead.is_some_and(|ahead| is_keyword(input, ahead, "otherwise")) {
        return word(input).map(|_| (label, None));
    }
    Ok((label, Some(expression(input)?)))
}

fn matrix<'a>(input: &mut Input<'a>, name: Name<'a>) -> Parsed<Form<'a>> {
    let mut axis = |axis: &'static str, end: &'static str| {
        expect("`row=?r, col=?c`", keyword(axis)).parse_next(input)?;
        require(input, "=")?;
        let variable = expect("a variable such as `?x`", variable).parse_next(input)?;
        require(input, end).map(|()| variable)
    };
    let (row, column) = (axis("row", ",")?, axis("col", "]")?);
    require(input, "[")?;
    let body = expression(input)?;
    require(input, "]").map(|()| Form::Matrix { name, row, column, body })
}

fn vector<'a>(input: &mut Input<'a>, name: Name<'a>) -> Parsed<Form<'a>> {
    fn index(input: &mut Input<'_>) -> Parsed<()> {
        let index = alt((variable.void(), marked_object.void(), (blank, '_').void()));
        expect("a variable, an object or `_`", index).parse_next(input)
    }
    fn argument(input: &mut Input<'_>) -> Parsed<()> {
        (super::token::name, time).parse_next(input)?;
        if accept(input, "(")? { list_until(input, ")", index).map(drop) } else { Ok(()) }
    }
    list_until(input, "]", index)?;
    if accept(input, "(")? {
        list_until(input, ")", argument)?;
    }
    Ok(Form::Vector(name))
}
