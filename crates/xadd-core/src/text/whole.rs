//! Variables that take only whole values, and tests on them in the words that suit those.
use std::collections::BTreeMap;
use std::fmt::Display;

use linexpr::{Inequality, LinExpr, Strictness, Var};
use lp_oracle::dense::tolerance;

use crate::{Entry, Error, Xadd};

/// A test is on whole numbers if its smallest coefficient is at most this many of their common unit.
const LARGEST_MULTIPLE: u32 = 12;

/// The variables of a space that are integers, or that stand for labels as 0, 1, and so on.
///
/// Unstable: not covered by the compatibility promise.
#[derive(Clone, Debug, Default)]
pub struct WholeVariables(BTreeMap<Var, Option<Vec<String>>>);

/// The whole number that `number` is, but for rounding.
fn as_whole(number: f64) -> Option<f64> {
    let nearest = number.round();
    ((number - nearest).abs() <= tolerance::ON_PLANE * nearest.abs().max(1.0)).then_some(nearest)
}

impl WholeVariables {
    /// Marks an integer.
    pub fn add_integer(&mut self, var: Var) {
        self.0.insert(var, None);
    }

    /// Marks a variable whose value `i` is the `i`th label.
    pub fn add_labelled(&mut self, var: Var, labels: impl IntoIterator<Item = impl Into<String>>) {
        self.0.insert(var, Some(labels.into_iter().map(Into::into).collect()));
    }

    /// Whether a variable is of either kind.
    pub fn contains(&self, var: Var) -> bool {
        self.0.contains_key(&var)
    }

    /// The labels of a variable, if it has any.
    pub fn labels(&self, var: Var) -> Option<&[String]> {
        self.0.get(&var)?.as_deref()
    }

    /// A function with the same value at every whole point, whose thresholds lie halfway between whole numbers.
    /// What `function` did between two of them is gone.
    pub fn snap(&self, function: &Xadd) -> Result<Xadd, Error> {
        if self.0.is_empty() {
            return Ok(function.clone());
        }
        let mut table = function.to_table()?;
        for entry in &mut table {
            if let Entry::Test { test, .. } = entry
                && let Some((sum, least)) = self.threshold(test)
            {
                *test = sum.above(least - 0.5);
            }
        }
        function.store().from_table(&table)?.simplified()
    }

    /// A test as text: `x >= 2` in place of `x > 1.5`, or `market = @high`. `None` unless it reads only whole
    /// variables, with coefficients in whole proportions.
    pub fn describe<N: Display>(&self, test: &Inequality, name: impl Fn(Var) -> N) -> Option<String> {
        let (sum, least) = self.threshold(test)?;
        if let [(var, sign)] = sum.terms().collect::<Vec<_>>()[..]
            && let Some(labels) = self.labels(var)
        {
            let values: Vec<usize> = (0..labels.len()).filter(|&at| sign * at as f64 >= least).collect();
            return Some(format!("{} {}", name(var), one_of(labels, &values)));
        }
        Some(sum.at_least(least).display_with(name).to_string())
    }

    /// The test as `sum >= least`, with whole coefficients.
    pub(super) fn threshold(&self, test: &Inequality) -> Option<(LinExpr, f64)> {
        let terms = test.expr().terms();
        if !terms.clone().all(|(var, _)| self.contains(var)) {
            return None;
        }
        let smallest = terms.clone().map(|(_, coefficient)| coefficient.abs()).reduce(f64::min)?;
        (1..=LARGEST_MULTIPLE).find_map(|multiple| {
            let unit = smallest / f64::from(multiple);
            let scaled = terms.clone().map(|(var, coefficient)| Some((var, as_whole(coefficient / unit)?)));
            let sum = LinExpr::new(scaled.collect::<Option<Vec<_>>>()?, 0.0);
            let bound = -test.expr().constant() / unit;
            let least = match (as_whole(bound), test.strictness()) {
                (Some(whole), Strictness::Strict) => whole + 1.0,
                (Some(whole), Strictness::NonStrict) => whole,
                (None, _) => bound.ceil(),
            };
            Some((sum, least))
        })
    }
}

/// What follows a variable's name to say that it has one of `values`, which are in order.
pub(super) fn one_of(labels: &[String], values: &[usize]) -> String {
    if let [only] = values {
        return format!("= {}", labels[*only]);
    }
    let runs = values.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, _, _, .., last] => format!("{}..{}", labels[*first], labels[*last]),
        short => short.iter().map(|&at| labels[at].as_str()).collect::<Vec<_>>().join(", "),
    });
    format!("in {{{}}}", runs.collect::<Vec<_>>().join(", "))
}
