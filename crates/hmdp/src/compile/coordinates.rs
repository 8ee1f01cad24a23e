//! The fewest coordinates that the draws act on.
//!
//! What follows a draw often reads the state, the action and the draw only through a few sums, such as
//! stock + order − demand. With those sums as coordinates, a draw only shifts a point along a fixed direction, and
//! its expectation is taken in fewer dimensions than state and action have together.
use rustc_hash::{FxHashMap, FxHashSet};
use xadd_core::{BoolVar, LinExpr, Var};

use super::circuit::{Circuit, Question};
use super::discrete::is_whole_sum;
use super::item::{Item, Use};
use crate::{Distribution, SolveError};

/// A walk in two parts, with the draws between them.
pub(super) struct Split {
    /// The rules that no draw bears on.
    pub before: Vec<Item>,
    /// The value of each coordinate when every draw is zero.
    pub coordinates: Vec<LinExpr>,
    /// The variable that `after` reads for each coordinate.
    pub names: Vec<Var>,
    /// The mask of the coordinates that are whole, before and after each draw.
    pub whole: u64,
    /// Each draw, with the direction that it shifts the coordinates in.
    pub draws: Vec<(Vec<f64>, Distribution)>,
    pub after: Vec<Item>,
    /// The outputs of the whole walk, as `after` gives them.
    pub outputs: Vec<Option<LinExpr>>,
}

/// The variables of a walk that chance bears on.
#[derive(Default)]
struct Uncertain {
    draws: FxHashMap<Var, Distribution>,
    /// Those that a piecewise rule sets after a draw.
    reals: FxHashSet<Var>,
    booleans: FxHashSet<BoolVar>,
}

impl Uncertain {
    fn bears_on(&self, item: &Item) -> bool {
        item.reads.reals.iter().any(|var| self.draws.contains_key(var) || self.reals.contains(var))
            || item.reads.booleans.iter().any(|var| self.booleans.contains(var))
    }

    /// The terms of an expression that the coordinates must give.
    fn outer_terms(&self, expr: &LinExpr) -> LinExpr {
        LinExpr::new(expr.terms().filter(|(var, _)| !self.reals.contains(var)), 0.0)
    }

    fn with_draws_at(&self, expr: &LinExpr, value: impl Fn(&Distribution) -> f64) -> LinExpr {
        expr.substitute(|var| self.draws.get(&var).map_or(LinExpr::from(var), |draw| value(draw).into()))
    }
}

/// Splits a walk at its draws, or, if it has none, at its random booleans. New variables are numbered from `first_free`.
pub(super) fn split(
    circuit: &mut Circuit,
    mut walk: Vec<Item>,
    outputs: &[Option<LinExpr>],
    draws: &FxHashMap<Var, Distribution>,
    (whole, first_free): (&FxHashSet<Var>, usize),
) -> Result<Split, SolveError> {
    let mut uncertain = Uncertain { draws: draws.clone(), ..Uncertain::default() };
    let has_draws = walk.iter().any(|item| uncertain.bears_on(item));
    map_draws(circuit, &mut walk, outputs, &mut uncertain.draws)?;

    // What a reader of each variable reads in its place. Sums are written out, so that they can be compared.
    let mut meaning = FxHashMap::<Var, LinExpr>::default();
    let written_out = |expr: &LinExpr, meaning: &FxHashMap<Var, LinExpr>| {
        expr.terms().fold(LinExpr::from(expr.constant()), |sum, (var, slope)| {
            cancelling_sum(&sum, slope, meaning.get(&var).unwrap_or(&var.into()))
        })
    };
    let (mut before, mut after) = (Vec::new(), Vec::new());
    for original in walk {
        let gate = circuit.map_exprs(original.gate, |expr| written_out(expr, &meaning));
        let item = Item::new(circuit, original.usage, gate);
        let is_uncertain = uncertain.bears_on(&item) || item.is_random() && !has_draws;
        if let (Use::Real(var), Some(sum)) = (item.usage, circuit.as_value(gate)) {
            meaning.insert(var, sum.clone());
            before.extend((!is_uncertain).then_some(item));
            continue;
        }
        if !is_uncertain {
            before.push(item);
            continue;
        }
        // One leaf is taken out of all. Only the differences are left, which often need no coordinate of their own.
        let finite = circuit.leaves(gate).filter(|leaf| leaf.is_finite());
        let plainest = finite
            .map(|leaf| uncertain.outer_terms(leaf) + leaf.constant())
            .min_by_key(|leaf| leaf.terms().len());
        let common =
            plainest.filter(|_| matches!(item.usage, Use::Real(_) | Use::Reward)).unwrap_or_default();
        let rest = circuit.map_leaves(gate, |leaf| {
            if leaf.is_finite() { cancelling_sum(leaf, -1.0, &common) } else { leaf.clone() }
        });
        after.push(Item::new(circuit, item.usage, rest));
        match item.usage {
            Use::Real(var) => {
                uncertain.reals.insert(var);
                meaning.insert(var, common + var);
            }
            Use::Chance(var) => _ = uncertain.booleans.insert(var),
            Use::Reward => {
                let mean = circuit.value(uncertain.with_draws_at(&common, Distribution::mean));
                before.push(Item::new(circuit, Use::Reward, mean));
            }
            Use::Noise | Use::Weight => {}
        }
    }

    let mut basis = Basis { whole, first_free, sums: Vec::new(), echelon: Vec::new() };
    let mut in_coordinates = |expr: &LinExpr| {
        let outer = uncertain.outer_terms(expr);
        if outer.terms().len() == 0 {
            expr.clone()
        } else {
            cancelling_sum(expr, -1.0, &outer) + basis.express(&outer)
        }
    };
    let outputs =
        outputs.iter().map(|output| Some(in_coordinates(&written_out(output.as_ref()?, &meaning)))).collect();
    for item in &mut after {
        let gate = circuit.map_exprs(item.gate, &mut in_coordinates);
        let gate = circuit.rephrase(gate, |question| match question {
            Question::Boolean { var, .. } => {
                Question::Boolean { var, is_current: !uncertain.booleans.contains(&var) }
            }
            test => test,
        });
        *item = Item::new(circuit, item.usage, gate);
    }
    if basis.sums.len() > crate::Model::MAX_COORDINATES {
        return Err(lp_oracle::Error::TooManyVariables(basis.sums.len()).into());
    }

    let mut draws: Vec<_> = uncertain.draws.iter().collect();
    draws.sort_by_key(|(var, _)| **var);
    let direction = |var: Var| basis.sums.iter().map(|sum| sum.coefficient(var)).collect::<Vec<_>>();
    let draws = draws.into_iter().map(|(var, distribution)| (direction(*var), distribution.clone()));
    Ok(Split {
        before,
        coordinates: basis.sums.iter().map(|sum| uncertain.with_draws_at(sum, |_| 0.0)).collect(),
        names: (first_free..first_free + basis.sums.len()).map(Var::new).collect(),
        whole: basis
            .sums
            .iter()
            .zip(0..)
            .fold(0, |mask, (sum, axis)| mask | u64::from(is_whole_sum(sum, whole)) << axis),
        draws: draws.filter(|(direction, _)| direction.iter().any(|&step| step != 0.0)).collect(),
        after,
        outputs,
    })
}

/// Where a draw is read only through a function of it alone, such as |w|, makes that function the draw.
fn map_draws(
    circuit: &Circuit,
    walk: &mut Vec<Item>,
    outputs: &[Option<LinExpr>],
    draws: &mut FxHashMap<Var, Distribution>,
) -> Result<(), SolveError> {
    let mut at = 0;
    while let Some(item) = walk.get(at) {
        let readers = |draw: Var| {
            let in_outputs =
                outputs.iter().flatten().filter(|output| output.coefficient(draw) != 0.0).count();
            in_outputs + walk.iter().filter(|item| item.reads.reals.contains(&draw)).count()
        };
        if let (Use::Real(var), &[draw], []) = (item.usage, &item.reads.reals[..], &item.reads.booleans[..])
            && let Some(distribution) = draws.get(&draw).filter(|_| readers(draw) == 1)
        {
            let mut breaks: Vec<_> =
                circuit.tests(item.gate).map(|test| -test.constant() / test.coefficient(draw)).collect();
            breaks.sort_by(f64::total_cmp);
            breaks.dedup();
            let line = |w: f64| {
                let leaf = circuit.leaf_at(item.gate, draw, w);
                (leaf.coefficient(draw), leaf.constant())
            };
            draws.insert(var, distribution.mapped(&breaks, line)?);
            walk.remove(at);
        } else {
            at += 1;
        }
    }
    Ok(())
}

/// `a + factor·b`, without the terms of which only rounding is left.
fn cancelling_sum(a: &LinExpr, factor: f64, b: &LinExpr) -> LinExpr {
    let sum = a + factor * b;
    let is_left = |sum: f64, term: f64| sum.abs() >= lp_oracle::dense::tolerance::CANCELLATION * term.abs();
    let constant = if is_left(sum.constant(), a.constant()) { sum.constant() } else { 0.0 };
    LinExpr::new(sum.terms().filter(|&(var, slope)| is_left(slope, a.coefficient(var))), constant)
}

/// Independent sums, kept by Gaussian elimination.
struct Basis<'a> {
    whole: &'a FxHashSet<Var>,
    first_free: usize,
    sums: Vec<LinExpr>,
    /// For each sum: a pivot, what is left of the sum without the earlier pivots, and the same in coordinates.
    echelon: Vec<(Var, LinExpr, LinExpr)>,
}

impl Basis<'_> {
    /// A sum in terms of the coordinates. It becomes one itself if the others do not give it.
    fn express(&mut self, sum: &LinExpr) -> LinExpr {
        let (mut rest, mut expressed) = (sum.clone(), LinExpr::default());
        for (pivot, reduced, in_coordinates) in &self.echelon {
            let factor = rest.coefficient(*pivot) / reduced.coefficient(*pivot);
            (rest, expressed) =
                (cancelling_sum(&rest, -factor, reduced), cancelling_sum(&expressed, factor, in_coordinates));
        }
        let Some((pivot, _)) = rest.terms().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) else {
            return expressed;
        };
        // A multiple of a whole sum is counted in whole units.
        let smallest = sum.terms().map(|term| term.1.abs()).fold(f64::INFINITY, f64::min);
        let unit = if is_whole_sum(&(sum / smallest), self.whole) { smallest } else { 1.0 };
        let coordinate = unit * Var::new(self.first_free + self.sums.len());
        self.sums.push(sum / unit);
        self.echelon.push((pivot, rest, &coordinate - expressed));
        coordinate
    }
}
