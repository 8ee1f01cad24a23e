//! The blocks of a file and their sections.
use rustc_hash::FxHashSet;
use winnow::Parser;
use winnow::combinator::{alt, eof, opt, peek, repeat_till};
use winnow::stream::{LocatingSlice, Location};

use super::expression::expression;
use super::token::{
    Input, Parsed, Problem, Progress, accept, blank, expect, keyword, list_until, literal, marked_object,
    name, object, require, span_from, stop, time, variable, word,
};
use super::tree::{
    Assignment, Block, BlockKind, Condition, Cpf, Declaration, Document, Expr, Literal, Name, Role, Sections,
    TypeBody,
};
use crate::diagnostic::quote;
use crate::rddl::limits;
use crate::rddl::remark::{Remark, Result, Span};

/// Adds the blocks of one file to the document.
pub fn parse_file<'a>(document: Document<'a>, file: u32, text: &'a str) -> Result<Document<'a>> {
    let mut input = Input {
        input: LocatingSlice::new(text),
        state: Progress { document, file, depth: 0, fluents: Default::default() },
    };
    let blocks: Parsed<(Vec<_>, _)> = repeat_till(0.., block, (blank, eof)).parse_next(&mut input);
    match blocks {
        Ok((blocks, _)) => {
            input.state.document.blocks.extend(blocks);
            Ok(input.state.document)
        }
        Err(error) => {
            let problem = error.into_inner().ok().and_then(|problems| problems.context().next().copied());
            Err(explain(&mut input, problem.unwrap_or(Problem::Expected("something else"))))
        }
    }
}

fn explain(input: &mut Input<'_>, problem: Problem) -> Remark {
    let start = blank(input).unwrap_or(input.current_token_start());
    let rest: &str = &input.input;
    let word_end = rest.find(|c: char| !c.is_alphanumeric() && !"-_?@.".contains(c)).unwrap_or(rest.len());
    let token = &rest[..rest.ceil_char_boundary(word_end.max(1))];
    let found = if token.is_empty() { "the end of the file".to_owned() } else { quote(token) };
    let span = Span { file: input.state.file, start: start as u32, end: (start + token.len()) as u32 };
    span.remark(match problem {
        Problem::Expected(what) => format!("syntax error: expected {what}, found {found}"),
        Problem::ExpectedSymbol(symbol) => format!("syntax error: expected `{symbol}`, found {found}"),
        Problem::Repeated => format!("{found} is given twice"),
        Problem::Struct => "structs are not supported; declare a fluent for each member".to_owned(),
        Problem::TooDeep => format!("the nesting is deeper than the limit of {}", limits::NESTING),
        Problem::Overflow => format!("the number {found} is too large"),
        Problem::Underflow => format!("the number {found} is too small to tell from zero"),
    })
}

/// The entry of `table` that the next word names.
fn one_of<T: Copy>(input: &mut Input<'_>, what: &'static str, table: &[(&str, T)]) -> Parsed<T> {
    let entry = word.verify_map(|word| table.iter().find(|entry| word.is(entry.0)));
    Ok(expect(what, entry).parse_next(input)?.1)
}

fn block<'a>(input: &mut Input<'a>) -> Parsed<Block<'a>> {
    use BlockKind::{Domain, Instance, NonFluents, Policy};
    let kinds = [("domain", Domain), ("non-fluents", NonFluents), ("instance", Instance), ("policy", Policy)];
    let kind = one_of(input, "`domain`, `non-fluents` or `instance`", &kinds)?;
    let (name, mut sections) = (name(input)?, Sections::default());
    require(input, "{")?;
    let mut lists = FxHashSet::default();
    while !accept(input, "}")? {
        if let Some((title, ..)) = peek(opt((word, blank, '{'))).parse_next(input)?
            && !lists.insert(title.text.to_ascii_lowercase().replace("cdfs", "cpfs"))
        {
            sections.repeated.push(title);
        }
        section(input, kind, &mut sections)?;
    }
    accept(input, ";")?;
    Ok(Block { kind, name, sections })
}

fn section<'a>(input: &mut Input<'a>, kind: BlockKind, sections: &mut Sections<'a>) -> Parsed<()> {
    use BlockKind::{Domain, Instance, NonFluents, Policy};
    let expected = match kind {
        Domain | Policy => "a section such as `pvariables`, `cpfs` or `reward`, or `}`",
        NonFluents => "`domain`, `objects`, `non-fluents` or `}`",
        Instance => "a section such as `init-state` or `horizon`, or `}`",
    };
    let title = peek(expect(expected, word)).parse_next(input)?.text.to_ascii_lowercase();
    let mut conditions = |input: &mut Input<'a>, condition: Condition| {
        let all = entries(input, statement)?;
        sections.conditions.extend(all.into_iter().map(|expr| (condition, expr)));
        Ok(())
    };
    match (kind, title.as_str()) {
        (Domain, "action-preconditions") => conditions(input, Condition::Precondition)?,
        (Domain, "state-invariants") => conditions(input, Condition::Invariant)?,
        (Domain, "state-action-constraints") => conditions(input, Condition::Constraint)?,
        (Domain, "termination") => conditions(input, Condition::Termination)?,
        (Domain, "requirements") => {
            word(input)?;
            accept(input, "=")?;
            require(input, "{")?;
            list_until(input, "}", name)?;
            accept(input, ";")?;
        }
        (Domain | Policy, "types") => sections.types.extend(entries(input, type_definition)?),
        (Domain | Policy, "pvariables") => sections.fluents.extend(entries(input, declaration)?),
        (Domain | Policy, "cpfs" | "cdfs") => sections.cpfs.extend(entries(input, cpf)?),
        (Domain, "reward") => setting(input, &mut sections.reward, expression)?,
        (NonFluents | Instance | Policy, "domain") => setting(input, &mut sections.domain, name)?,
        (Domain | NonFluents | Instance, "objects") => sections.objects.extend(entries(input, objects)?),
        (Instance, "non-fluents") if peek(opt((word, blank, '='))).parse_next(input)?.is_some() => {
            setting(input, &mut sections.non_fluents_name, name)?
        }
        (NonFluents | Instance, "non-fluents") => sections.non_fluents.extend(entries(input, assignment)?),
        (Instance, "init-state") => sections.initial_state.extend(entries(input, assignment)?),
        (Instance, "max-nondef-actions") => setting(input, &mut sections.action_limit, quantity)?,
        (Instance, "horizon") => setting(input, &mut sections.horizon, horizon)?,
        (Instance, "discount") => setting(input, &mut sections.discount, quantity)?,
        _ => return stop(input, Problem::Expected(expected)),
    }
    Ok(())
}

/// `title { entries };`
fn entries<'a, T>(input: &mut Input<'a>, entry: fn(&mut Input<'a>) -> Parsed<T>) -> Parsed<Vec<T>> {
    word(input)?;
    require(input, "{")?;
    let (all, _) = repeat_till(0.., entry, (blank, '}')).parse_next(input)?;
    accept(input, ";").map(|_| all)
}

/// `title = value;`
fn setting<'a, T>(
    input: &mut Input<'a>,
    slot: &mut Option<T>,
    value: fn(&mut Input<'a>) -> Parsed<T>,
) -> Parsed<()> {
    if slot.is_some() {
        return stop(input, Problem::Repeated);
    }
    let title = word(input)?;
    require(input, "=")?;
    *slot = Some(value(input)?);
    // pyRDDLGym's `terminate-when` takes no semicolon.
    if title.is("horizon") { accept(input, ";").map(drop) } else { require(input, ";") }
}

fn statement(input: &mut Input<'_>) -> Parsed<Expr> {
    let body = expression(input)?;
    require(input, ";").map(|()| body)
}

fn quantity(input: &mut Input<'_>) -> Parsed<(f64, Span)> {
    let number = literal.verify_map(|(value, span)| match value {
        Literal::Integer(number) | Literal::Real(number) => Some((number, span)),
        Literal::Object(name) if let Some(Literal::Integer(number)) = name.as_constant() => {
            Some((number, span))
        }
        _ => None,
    });
    expect("a number", number).parse_next(input)
}

fn horizon(input: &mut Input<'_>) -> Parsed<(f64, Span)> {
    let conditional = (keyword("terminate-when"), expression).map(|(word, _)| (f64::NAN, word.span));
    alt((conditional, quantity)).parse_next(input)
}

fn type_definition<'a>(input: &mut Input<'a>) -> Parsed<(Name<'a>, TypeBody<'a>)> {
    let defined = name(input)?;
    require(input, ":")?;
    let body = if accept(input, "{")? {
        match opt((marked_object, blank, "..")).parse_next(input)? {
            Some((first, ..)) => {
                let last = object(input)?;
                require(input, "}").map(|()| TypeBody::Range(first, last))?
            }
            None => TypeBody::Labels(list_until(input, "}", object)?),
        }
    } else if peek(opt((blank, alt(('<', '['))))).parse_next(input)?.is_some() {
        return stop(input, Problem::Struct);
    } else {
        TypeBody::Kind(expect("`object` or a list of labels", word).parse_next(input)?)
    };
    require(input, ";").map(|()| (defined, body))
}

fn objects<'a>(input: &mut Input<'a>) -> Parsed<(Name<'a>, Vec<Name<'a>>)> {
    let type_name = name(input)?;
    require(input, ":")?;
    require(input, "{")?;
    let objects = list_until(input, "}", object)?;
    require(input, ";").map(|()| (type_name, objects))
}

fn arguments<'a>(
    input: &mut Input<'a>,
    item: fn(&mut Input<'a>) -> Parsed<Name<'a>>,
) -> Parsed<Vec<Name<'a>>> {
    if accept(input, "(")? { list_until(input, ")", item) } else { Ok(Vec::new()) }
}

fn declaration<'a>(input: &mut Input<'a>) -> Parsed<Declaration<'a>> {
    let roles = [
        ("non-fluent", Role::Constant),
        ("param-fluent", Role::Constant),
        ("state-fluent", Role::State),
        ("action-fluent", Role::Action),
        ("interm-fluent", Role::Intermediate),
        ("derived-fluent", Role::Intermediate),
        ("observ-fluent", Role::Observation),
    ];
    let (declared, parameters) = (name(input)?, arguments(input, name)?);
    input.state.fluents.insert(declared.text);
    require(input, ":")?;
    require(input, "{")?;
    let role = one_of(input, "a kind of fluent, such as `state-fluent`", &roles)?;
    require(input, ",")?;
    let (range, mut default) = (name(input)?, None);
    while accept(input, ",")? {
        let is_default = one_of(input, "`default` or `level`", &[("default", true), ("level", false)])?;
        require(input, "=")?;
        let value = literal(input)?;
        // Levels are not needed: the order of evaluation follows from what each fluent reads.
        default = default.or(is_default.then_some(value));
    }
    require(input, "}")?;
    require(input, ";").map(|()| Declaration { name: declared, parameters, role, range, default })
}

fn cpf<'a>(input: &mut Input<'a>) -> Parsed<Cpf<'a>> {
    let (name, time) = (name(input)?, time(input)?);
    let parameters = arguments(input, |input| expect("a variable such as `?x`", variable).parse_next(input))?;
    require(input, "=")?;
    Ok(Cpf { name, time, parameters, body: statement(input)? })
}

fn assignment<'a>(input: &mut Input<'a>) -> Parsed<Assignment<'a>> {
    let start = blank(input)?;
    let negated = accept(input, "~")?;
    let (name, arguments) = (name(input)?, arguments(input, object)?);
    let value = if !negated && accept(input, "=")? { literal(input)?.0 } else { Literal::Boolean(!negated) };
    let span = span_from(input, start);
    require(input, ";").map(|()| Assignment { name, arguments, value, span })
}
