//! The lists of variables and bounds at the top of a file.
use std::ops::RangeInclusive;

use hmdp::{Model, Part};

use super::cursor::{Parsed, Span, Word, identifier_length};
use super::reader::{Reader, Symbol};
use super::tree;
use crate::diagnostic::quote;
use crate::remedy::Remedy;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Reals,
    Minimums,
    Maximums,
    Booleans,
    Noise,
    Untyped,
    IntermediateReals,
    IntermediateMinimums,
    IntermediateMaximums,
    IntermediateBooleans,
    Parameters,
}

const KEYWORDS: [(&str, Section); 9] = [
    ("cvariables", Section::Reals),
    ("min-values", Section::Minimums),
    ("max-values", Section::Maximums),
    ("bvariables", Section::Booleans),
    ("nvariables", Section::Noise),
    ("ivariables", Section::Untyped),
    ("icvariables", Section::IntermediateReals),
    ("ibvariables", Section::IntermediateBooleans),
    ("avariables", Section::Parameters),
];

pub(super) fn is_section(word: &Word<'_>) -> bool {
    KEYWORDS.iter().any(|(keyword, _)| word.is(keyword))
}

/// How many state variables there are of each type.
pub(super) struct StateSize {
    pub reals: usize,
    pub booleans: usize,
}

#[derive(Default)]
struct Lists<'a>(Vec<(Section, Vec<Word<'a>>, Span)>);

impl<'a> Lists<'a> {
    fn find(&self, section: Section) -> Option<(&[Word<'a>], &Span)> {
        self.0.iter().find(|list| list.0 == section).map(|(_, words, span)| (&words[..], span))
    }

    fn words(&self, section: Section) -> &[Word<'a>] {
        self.find(section).map_or(&[], |list| list.0)
    }
}

impl<'a> Reader<'a> {
    pub(super) fn declarations(&mut self) -> Parsed<StateSize> {
        let lists = self.lists()?;
        if let Some(name) = lists.words(Section::Untyped).first() {
            let message = "`ivariables` gives no type; use `icvariables` or `ibvariables`";
            return Err(self.cursor.error(name.span(), message));
        }
        self.declare_reals(&lists)?;
        for name in lists.words(Section::Booleans) {
            let var = self.builder.boolean(name.text);
            self.declare(name, Symbol::BooleanState(var))?;
            self.symbols
                .insert(format!("{}'", name.text), Symbol::BooleanTarget(self.builder.next_boolean(var)));
        }
        for name in lists.words(Section::IntermediateReals) {
            let var = self.builder.intermediate(name.text);
            self.declare(name, Symbol::RealTarget(var))?;
        }
        for name in lists.words(Section::IntermediateBooleans) {
            let var = self.builder.intermediate_boolean(name.text);
            self.declare(name, Symbol::BooleanTarget(var))?;
        }
        for name in lists.words(Section::Parameters) {
            let var = self.builder.parameter(name.text);
            self.declare(name, Symbol::Parameter(var))?;
        }
        for name in lists.words(Section::Noise) {
            let var = self.builder.noise(name.text);
            self.declare(name, Symbol::Noise(var))?;
        }
        // An intermediate variable's transition fixes its value, so its bounds are only checked for syntax.
        for &bound in lists
            .words(Section::IntermediateMinimums)
            .iter()
            .chain(lists.words(Section::IntermediateMaximums))
        {
            self.bound(bound)?;
        }
        Ok(StateSize {
            reals: lists.words(Section::Reals).len(),
            booleans: lists.words(Section::Booleans).len(),
        })
    }

    fn lists(&mut self) -> Parsed<Lists<'a>> {
        let (mut lists, mut bounded) = (Lists::default(), Section::Reals);
        while let Some(word) = self.cursor.peek_word()
            && let Some(&(_, section)) = KEYWORDS.iter().find(|(keyword, _)| word.is(keyword))
        {
            let section = match (section, bounded) {
                (Section::Minimums, Section::IntermediateReals) => Section::IntermediateMinimums,
                (Section::Maximums, Section::IntermediateReals) => Section::IntermediateMaximums,
                _ => section,
            };
            if matches!(section, Section::Reals | Section::IntermediateReals) {
                bounded = section;
            }
            if lists.find(section).is_some() {
                return Err(self.cursor.error(word.span(), format!("{} is given twice", quote(word.text))));
            }
            self.cursor.take(word.text.len());
            let (words, span) = self.cursor.list()?;
            lists.0.push((section, words, span));
        }
        if lists.0.is_empty() {
            Err(self.cursor.expected("`cvariables`"))
        } else if !self.cursor.peek_word().is_some_and(|word| word.is("action")) {
            Err(self.cursor.expected("`action`, or a list of variables such as `bvariables`"))
        } else {
            Ok(lists)
        }
    }

    fn declare_reals(&mut self, lists: &Lists<'a>) -> Parsed<()> {
        let names = lists.words(Section::Reals);
        if let Some(name) = names.get(Model::MAX_COORDINATES) {
            let (count, limit) = (names.len(), Model::MAX_COORDINATES);
            let message = format!("there are {count} continuous state variables; the limit is {limit}");
            return Err(self.cursor.error(name.span(), message));
        }
        // A fault in the names would also throw the counts out, and is the better thing to report.
        names.iter().try_for_each(|name| self.check_real_name(name))?;
        for (section, what) in [(Section::Minimums, "min-values"), (Section::Maximums, "max-values")] {
            match (lists.find(section), names.first()) {
                (Some((bounds, span)), _) => {
                    bounds.iter().try_for_each(|&bound| self.bound(bound).map(drop))?;
                    self.check_count(what, bounds, span, names.len())?;
                }
                (None, Some(name)) => {
                    return Err(self.cursor.error(name.span(), format!("`{what}` is missing")));
                }
                (None, None) => {}
            }
        }
        let bounds = lists.words(Section::Minimums).iter().zip(lists.words(Section::Maximums));
        for (name, (&min, &max)) in names.iter().zip(bounds) {
            let range = self.range(name, min, max)?;
            let var = self.builder.real(name.text, range);
            self.declare(name, Symbol::RealState(var))?;
            self.symbols.insert(format!("{}'", name.text), Symbol::RealTarget(self.builder.next(var)));
            self.places.parts.push((None, Part::Range(name.text.to_owned()), min.span()));
        }
        Ok(())
    }

    /// Too few values is an error; a surplus is ignored with a warning.
    pub(super) fn check_count(
        &mut self,
        what: &str,
        values: &[Word<'_>],
        list: &Span,
        wanted: usize,
    ) -> Parsed<()> {
        let counts = format!("`{what}` has {}, and needs {wanted}", values.len());
        if values.len() < wanted {
            return Err(self.cursor.error(list.clone(), format!("too few values: {counts}")));
        } else if let Some(surplus) = values.get(wanted) {
            self.cursor
                .warn(surplus.span().start..list.end - 1, format!("surplus values are ignored: {counts}"));
        }
        Ok(())
    }

    /// The range that the options give for `name`, or else the file's.
    pub(super) fn range(&self, name: &Word<'_>, min: Word<'_>, max: Word<'_>) -> Parsed<RangeInclusive<f64>> {
        let (low, high) = (self.bound(min)?, self.bound(max)?);
        match (self.options.bound(name.text)?, low, high) {
            (Some(range), ..) => Ok(range),
            (None, Some(low), Some(high)) => Ok(low..=high),
            (None, ..) => Err(self.no_range(name, if low.is_none() { min.span() } else { max.span() })),
        }
    }

    pub(super) fn no_range(&self, name: &Word<'_>, span: Span) -> crate::Diagnostic {
        let message = format!("{} needs a finite range, and the file gives none", quote(name.text));
        self.cursor.error(span, message).with_remedy(Remedy::Bound(name.text.to_string()))
    }

    /// `None` where the file gives no bound. Old files say that with `x`.
    fn bound(&self, word: Word<'_>) -> Parsed<Option<f64>> {
        let absent = word.is("NA") || word.is("x") || tree::infinity(word.text).is_some();
        if absent { Ok(None) } else { self.cursor.number(word).map(Some) }
    }

    pub(super) fn declare(&mut self, name: &Word<'_>, symbol: Symbol) -> Parsed<()> {
        if !matches!(symbol, Symbol::BooleanState(_) | Symbol::BooleanTarget(_)) {
            self.check_real_name(name)?;
        } else if identifier_length(name.text) == 0 || name.text.contains(['\'', ',', '=']) {
            return Err(self.cursor.syntax(name.span(), "a name", name.text));
        }
        let message = if self.symbols.insert(name.text.to_owned(), symbol).is_some() {
            format!("{} is declared twice", quote(name.text))
        } else if self.symbols.len() > Model::MAX_VARIABLES {
            format!("there are more variables than the limit of {}", Model::MAX_VARIABLES)
        } else {
            return Ok(());
        };
        Err(self.cursor.error(name.span(), message))
    }

    fn check_real_name(&self, name: &Word<'_>) -> Parsed<()> {
        if identifier_length(name.text) < name.text.len() {
            Err(self.cursor.syntax(name.span(), "a name of letters, digits and `_`", name.text))
        } else if tree::infinity(name.text).is_some() {
            Err(self.cursor.error(
                name.span(),
                format!("{} is a kind of leaf, so it cannot be a name", quote(name.text)),
            ))
        } else {
            Ok(())
        }
    }
}
