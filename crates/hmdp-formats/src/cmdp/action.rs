//! From `action` to `endaction`.
use hmdp::{Action, Part, Rule, Strictness, Var};
use rustc_hash::FxHashSet;

use super::cursor::{Parsed, Span, Word};
use super::reader::{Reader, Symbol};
use super::tree::Leaves;
use crate::diagnostic::quote;

impl<'a> Reader<'a> {
    /// What follows the word `action`.
    pub(super) fn action(&mut self) -> Parsed<Action> {
        let name = self.cursor.word("the action's name")?;
        self.places.actions.push(name.span());
        let mut action = Action::new(name.text);
        if self.cursor.eat('(') && !self.cursor.eat(')') {
            action = self.parameter(action)?;
            while self.cursor.eat('^') {
                action = self.parameter(action)?;
            }
            self.cursor.expect(')', "or `^` after a parameter's range")?;
        }
        while !self.cursor.eat_keyword("reward") {
            action = self.definition(action)?;
        }
        action = action.reward(self.tree(Leaves::Numbers)?);
        while self.cursor.eat('+') {
            action = action.reward(self.tree(Leaves::Numbers)?);
        }
        if !self.cursor.eat_keyword("endaction") {
            return Err(self.cursor.expected("`endaction`, or `+` and another term of the reward"));
        }
        self.take_unlisted_parameters(action)
    }

    /// `low <= name <= high`
    fn parameter(&mut self, mut action: Action) -> Parsed<Action> {
        let start = self.cursor.here();
        let (min, lower) = (self.range_end()?, self.less_sign()?);
        let name = self.cursor.identifier().ok_or_else(|| self.cursor.expected("a parameter's name"))?;
        let (upper, max) = (self.less_sign()?, self.range_end()?);
        let (var, range) = (self.parameter_named(&name)?, self.range(&name, min, max)?);
        self.mark(Part::Range(name.text.to_owned()), self.cursor.since(start));

        // A range is closed, so an open end becomes a precondition.
        if self.options.bound(name.text)?.is_none() {
            let (name, low, high) = (name.text, *range.start(), *range.end());
            if lower == Strictness::Strict {
                action = action.require(format!("{name} > {low}"), Rule::when(var.above(low)));
            }
            if upper == Strictness::Strict {
                action = action.require(format!("{name} < {high}"), Rule::when(var.below(high)));
            }
        }
        Ok(action.parameter(var, range))
    }

    fn range_end(&mut self) -> Parsed<Word<'a>> {
        let rest = self.cursor.rest();
        match rest.find(|c: char| c.is_whitespace() || "<>=^()%".contains(c)).unwrap_or(rest.len()) {
            0 => Err(self.cursor.expected("a number, as in `-10 <= a <= 10`")),
            length => Ok(self.cursor.take(length)),
        }
    }

    fn less_sign(&mut self) -> Parsed<Strictness> {
        if !self.cursor.eat('<') {
            return Err(self.cursor.expected("`<=`, as in `-10 <= a <= 10`"));
        }
        Ok(if self.cursor.eat('=') { Strictness::NonStrict } else { Strictness::Strict })
    }

    fn parameter_named(&mut self, name: &Word<'_>) -> Parsed<Var> {
        match self.look_up(name)? {
            Symbol::Parameter(var) => Ok(var),
            _ => Err(self
                .cursor
                .error(name.span(), format!("{} is not among the `avariables`", quote(name.text)))),
        }
    }

    /// A parameter that the action reads, but does not list, takes its range from the options.
    fn take_unlisted_parameters(&mut self, mut action: Action) -> Parsed<Action> {
        let mut listed: FxHashSet<_> = action.parameters().iter().map(|parameter| parameter.0).collect();
        for (var, name) in std::mem::take(&mut self.parameters_read) {
            if listed.insert(var) {
                let range =
                    self.options.bound(name.text)?.ok_or_else(|| self.no_range(&name, name.span()))?;
                action = action.parameter(var, range);
            }
        }
        Ok(action)
    }

    /// A variable and its tree. The word `noise` only heads the noise trees, which their names tell apart.
    fn definition(&mut self, action: Action) -> Parsed<Action> {
        const EXPECTED: &str = "a variable and its tree, `noise` or `reward`";
        let name = self.cursor.word(EXPECTED)?;
        let has_tree = self.cursor.peek() == Some('(');
        if name.is("noise") && !has_tree {
            return Ok(action);
        } else if !has_tree && !self.symbols.contains_key(name.text) {
            return Err(self.cursor.syntax(name.span(), EXPECTED, name.text));
        }
        let message = match self.look_up(&name)? {
            Symbol::RealTarget(var) => return Ok(action.set(var, self.transition(&name)?)),
            Symbol::BooleanTarget(var) => return Ok(action.chance(var, self.transition(&name)?)),
            Symbol::Noise(var) => {
                self.mark(Part::Noise(name.text.to_owned()), name.span());
                return Ok(action.noise(var, self.tree(Leaves::Legality)?));
            }
            Symbol::RealState(_) | Symbol::BooleanState(_) => {
                format!("a transition gives the next value; write {}", quote(&format!("{}'", name.text)))
            }
            Symbol::Parameter(_) => format!("{} is a parameter, so it has no transition", quote(name.text)),
        };
        Err(self.cursor.error(name.span(), message))
    }

    fn transition(&mut self, name: &Word<'_>) -> Parsed<Rule> {
        self.mark(Part::Transition(name.text.to_owned()), name.span());
        self.tree(Leaves::Numbers)
    }

    fn mark(&mut self, part: Part, span: Span) {
        self.places.parts.push((Some(self.places.actions.len() - 1), part, span));
    }
}
