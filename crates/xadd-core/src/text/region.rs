//! The regions of a diagram as lists of conditions, and the joining of neighbours into one.
use std::collections::BTreeMap;

use linexpr::{Inequality, Var};
use lp_oracle::dense::tolerance;
use lp_oracle::{Cell, Split};
use rustc_hash::FxHashMap;

use crate::{BoolVar, Error};

/// A variable whose values can be listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Discrete {
    Labelled(Var),
    /// Its value 0 is true, so that true comes first.
    Boolean(BoolVar),
}

/// The points where some discrete variables have one of the listed values, and some inequalities hold.
#[derive(Clone, Debug, Default)]
pub(super) struct Conditions {
    pub values: BTreeMap<Discrete, Vec<usize>>,
    pub tests: Vec<Inequality>,
}

/// Whether a test touches a cell that it helps to cut out. One that does not follows from the others.
pub(super) fn touches(test: &Inequality, cell: &Cell) -> Result<bool, Error> {
    let (least, most) = (-cell.maximum(&-test.expr())?, cell.maximum(test.expr())?);
    Ok(least <= tolerance::PROBE * (most.abs() + test.expr().constant().abs()))
}

/// The same for tests that differ only by a factor, or by rounding.
fn key(test: &Inequality) -> String {
    let size = test.expr().terms().map(|(_, coefficient)| coefficient.abs()).fold(0.0, f64::max);
    format!("{:.13}", Inequality::new(test.expr() / size, test.strictness()))
}

impl Conditions {
    /// The part of `whole` where the inequalities hold.
    pub fn cell(&self, whole: &Cell) -> Result<Cell, Error> {
        let cut = |cell: Cell, test| Ok(cell.intersect(test)?.unwrap_or(cell));
        self.tests.iter().try_fold(whole.clone(), cut)
    }

    fn keys(&self) -> Vec<String> {
        let mut keys: Vec<String> = self.tests.iter().map(key).collect();
        keys.sort();
        keys
    }

    /// The union of two regions that lie on the two sides of `border`, if it is convex.
    fn across(&self, border: &Inequality, other: &Self, whole: &Cell) -> Result<Option<Self>, Error> {
        let (mut tests, mut known) = (Vec::new(), vec![key(border), key(&!border.clone())]);
        for (own, far) in [(self, other), (other, self)] {
            let far = far.cell(whole)?;
            for test in &own.tests {
                if known.contains(&key(test)) {
                    continue;
                } else if !matches!(far.split(test)?, Split::Holds) {
                    return Ok(None);
                }
                known.push(key(test));
                tests.push(test.clone());
            }
        }
        Ok(Some(Self { values: self.values.clone(), tests }))
    }
}

/// The same points in fewer regions. `count` gives the number of values that a variable has in the box `whole`.
pub(super) fn join(
    mut regions: Vec<Conditions>,
    whole: &Cell,
    count: impl Fn(Discrete) -> usize,
) -> Result<Vec<Conditions>, Error> {
    loop {
        let before = regions.len();
        regions = join_neighbours(regions, whole)?;
        if regions.len() < before {
            continue;
        }
        let mut variables: Vec<Discrete> =
            regions.iter().flat_map(|region| region.values.keys().copied()).collect();
        variables.sort();
        variables.dedup();
        for variable in variables.into_iter().rev() {
            regions = join_values(regions, variable, count(variable));
        }
        if regions.len() == before {
            return Ok(regions);
        }
    }
}

/// Joins pairs of regions that have a border in common. Each takes part in at most one join.
fn join_neighbours(regions: Vec<Conditions>, whole: &Cell) -> Result<Vec<Conditions>, Error> {
    let mut joined: Vec<Conditions> = Vec::new();
    let (mut by_border, mut is_free) = (FxHashMap::<_, Vec<usize>>::default(), Vec::new());
    'regions: for region in regions {
        for border in &region.tests {
            let facing = by_border.get(&(region.values.clone(), key(&!border.clone())));
            for &at in facing.into_iter().flatten() {
                if is_free[at]
                    && let Some(union) = region.across(border, &joined[at], whole)?
                {
                    (joined[at], is_free[at]) = (union, false);
                    continue 'regions;
                }
            }
        }
        for border in region.keys() {
            by_border.entry((region.values.clone(), border)).or_default().push(joined.len());
        }
        joined.push(region);
        is_free.push(true);
    }
    Ok(joined)
}

/// Joins the regions that differ only in their values of `variable`, which has `count` in all.
fn join_values(regions: Vec<Conditions>, variable: Discrete, count: usize) -> Vec<Conditions> {
    let (mut joined, mut places) = (Vec::<(Conditions, Vec<usize>)>::new(), FxHashMap::default());
    for mut region in regions {
        let values = region.values.remove(&variable).unwrap_or_default();
        let place = *places.entry((region.values.clone(), region.keys())).or_insert(joined.len());
        match joined.get_mut(place) {
            Some((_, known)) => known.extend(values),
            None => joined.push((region, values)),
        }
    }
    let restore = |(mut region, mut values): (Conditions, Vec<usize>)| {
        if (1..count).contains(&values.len()) {
            values.sort_unstable();
            region.values.insert(variable, values);
        }
        region
    };
    joined.into_iter().map(restore).collect()
}
