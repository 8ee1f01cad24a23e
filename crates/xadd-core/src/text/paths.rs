//! Goes through the paths of a diagram one at a time. `Xadd::cases` would hold the cell of every path at once.
use std::ops::RangeInclusive;

use linexpr::{Inequality, LinExpr, Var};
use lp_oracle::{Cell, Split};

use super::region::{Conditions, Discrete, touches};
use super::{PrintError, WholeVariables};
use crate::{BoolVar, Node, Xadd};

/// One test on a path.
enum Turn {
    Boolean(BoolVar, bool),
    Linear(Inequality),
}

/// A part of the box that is still to be gone through.
struct Branch {
    diagram: Xadd,
    /// Whether `diagram` is a part of the mask, which is gone through before the function.
    is_mask: bool,
    cell: Cell,
    /// The length of the path before `turn`.
    depth: usize,
    turn: Option<Turn>,
}

/// The labels' positions that lie in a range.
pub(super) fn positions(range: &RangeInclusive<f64>, labels: &[String]) -> Vec<usize> {
    (0..labels.len()).filter(|&at| range.contains(&(at as f64))).collect()
}

/// Calls `visit` with the conditions and the leaf of each path that some point takes where `mask` is not 0.
pub(super) fn for_each(
    function: &Xadd,
    mask: Option<&Xadd>,
    whole: &WholeVariables,
    mut visit: impl FnMut(Conditions, LinExpr) -> Result<(), PrintError>,
) -> Result<(), PrintError> {
    let (store, mut path) = (function.store(), Vec::new());
    let diagram = mask.unwrap_or(function).clone();
    let mut open =
        vec![Branch { diagram, is_mask: mask.is_some(), cell: store.cell(), depth: 0, turn: None }];
    while let Some(Branch { diagram, is_mask, cell, depth, turn }) = open.pop() {
        store.check_interrupt()?;
        path.truncate(depth);
        path.extend(turn);
        let branch = |diagram, cell, turn| Branch { diagram, is_mask, cell, depth: path.len(), turn };
        match diagram.node() {
            Node::Boolean { var, yes, no } => {
                for (child, value) in [(no, false), (yes, true)] {
                    if !path
                        .iter()
                        .any(|turn| matches!(turn, Turn::Boolean(v, b) if *v == var && *b != value))
                    {
                        open.push(branch(child, cell.clone(), Some(Turn::Boolean(var, value))));
                    }
                }
            }
            Node::Test { test, yes, no } => match cell.split(&test)? {
                Split::Holds => open.push(branch(yes, cell, None)),
                Split::Fails => open.push(branch(no, cell, None)),
                Split::Both(inside, outside) => {
                    open.push(branch(no, outside, Some(Turn::Linear(!test.clone()))));
                    open.push(branch(yes, inside, Some(Turn::Linear(test))));
                }
            },
            Node::Leaf(value) if is_mask => {
                if value.as_constant() != Some(0.0) {
                    open.push(Branch { is_mask: false, ..branch(function.clone(), cell, None) });
                }
            }
            Node::Leaf(value) => {
                if let Some((conditions, value)) = describe(&path, &cell, store.ranges(), whole, &value)? {
                    visit(conditions, value)?;
                }
            }
        }
    }
    Ok(())
}

/// The conditions of a path, and its leaf, with labels in the place of thresholds. `None` if no label fits.
fn describe(
    path: &[Turn],
    cell: &Cell,
    ranges: &[RangeInclusive<f64>],
    whole: &WholeVariables,
    leaf: &LinExpr,
) -> Result<Option<(Conditions, LinExpr)>, PrintError> {
    let mut conditions = Conditions::default();
    let mut images: Vec<LinExpr> = (0..ranges.len()).map(|at| Var::new(at).into()).collect();
    for (at, bounds) in cell.bounds().iter().enumerate() {
        let Some(labels) = whole.labels(Var::new(at)) else { continue };
        let values = positions(bounds, labels);
        match values[..] {
            [] => return Ok(None),
            [only] => images[at] = (only as f64).into(),
            _ => {}
        }
        if values != positions(&ranges[at], labels) {
            conditions.values.insert(Discrete::Labelled(Var::new(at)), values);
        }
    }
    let image = |var: Var| images[var.index()].clone();
    for turn in path {
        match turn {
            Turn::Boolean(var, value) => {
                conditions.values.insert(Discrete::Boolean(*var), vec![usize::from(!value)]);
            }
            Turn::Linear(test) => {
                let shown = test.substitute(image);
                let is_said = match shown.expr().terms().collect::<Vec<_>>()[..] {
                    [] => true,
                    [(var, _)] => whole.labels(var).is_some(),
                    _ => false,
                };
                if !is_said && touches(test, cell)? {
                    conditions.tests.push(shown);
                }
            }
        }
    }
    Ok(Some((conditions, leaf.substitute(image))))
}
