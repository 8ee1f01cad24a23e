//! Builds a balanced diagram for the least of some planes, cutting as few of their cells as it can.
use std::rc::Rc;

use linexpr::Strictness;
use lp_oracle::Split;
use lp_oracle::dense::{Digest, Region, Row};
use rustc_hash::FxHashSet;
use xadd_core::Store;
use xadd_core::raw::Raw;

use super::minimum::{Facet, Minimum, parts};
use crate::error::Result;
use crate::run::with_stack;
use crate::tolerance::MARGIN;

/// The sides of this many cells are weighed as the test at a node.
const MIDDLE_CELLS: usize = 2;

/// A diagram for n cells is taken to have this power of n paths.
const GROWTH: f64 = 1.1;

/// A leaf, and the part of its cell that reaches a node.
#[derive(Clone)]
struct Part {
    leaf: Raw,
    cell: Rc<Region>,
}

/// A diagram for `sign` times the least of one or more planes, on a domain.
pub(super) fn least_of(store: &Store, domain: &Region, planes: Vec<Row>, sign: f64) -> Result<Raw> {
    let (mut minimum, mut seen) = (Minimum::<()>::new(store.frame(), domain), FxHashSet::default());
    for plane in planes.into_iter().filter(|plane| seen.insert(Digest::default().row(plane))) {
        store.check_interrupt()?;
        minimum.add(plane, |()| true)?;
    }
    diagram(store, minimum, sign)
}

/// The same, from their cells.
pub(super) fn diagram<T>(store: &Store, minimum: Minimum<'_, T>, sign: f64) -> Result<Raw> {
    let part = |facet: Facet<T>| Part { leaf: Raw::leaf(facet.plane.times(sign)), cell: Rc::new(facet.cell) };
    from_parts(store, minimum.facets.into_iter().map(part).collect(), sign)
}

fn from_parts(store: &Store, list: Vec<Part>, sign: f64) -> Result<Raw> {
    store.check_interrupt()?;
    if let [only] = list.as_slice() {
        return Ok(only.leaf.clone());
    }
    let (plane, sides) = match best_test(store, &list)? {
        Some(test) => {
            let sides = divided(store, list, &test)?;
            (test.plane, sides)
        }
        None => between_the_first_two(list, sign),
    };
    let side = |list| with_stack(|| from_parts(store, list, sign));
    let [yes, no] = sides;
    if plane.support() == 0 {
        return side(if plane.constant >= 0.0 { yes } else { no });
    }
    Ok(Raw::test(&plane, Strictness::NonStrict, [side(yes)?, side(no)?]))
}

fn divided(store: &Store, list: Vec<Part>, test: &Test) -> Result<[Vec<Part>; 2]> {
    let (mut yes, mut no) = (Vec::new(), Vec::new());
    for part in list {
        match parts(store.frame(), &part.cell, &test.plane, test.slack)? {
            Split::Holds => yes.push(part),
            Split::Fails => no.push(part),
            Split::Both(inside, outside) => {
                yes.push(Part { cell: Rc::new(inside), leaf: part.leaf.clone() });
                no.push(Part { cell: Rc::new(outside), leaf: part.leaf });
            }
        }
    }
    Ok([yes, no])
}

/// The test for cells that are too thin to be told apart. Each side does without the plane that is the larger there.
fn between_the_first_two(list: Vec<Part>, sign: f64) -> (Row, [Vec<Part>; 2]) {
    let plane = list[0].leaf.row().minus(list[1].leaf.row()).times(sign);
    let mut sides = [list.clone(), list];
    sides.iter_mut().enumerate().for_each(|(at, side)| _ = side.remove(at));
    (plane, sides)
}

struct Test {
    plane: Row,
    /// The rounding in its values.
    slack: f64,
}

/// The cells that are nearest to the middle of them all.
fn middle_cells(store: &Store, list: &[Part]) -> Vec<usize> {
    let mut distances = vec![0.0; list.len()];
    for axis in 0..store.frame().dimension() {
        let centre = |part: &Part| part.cell.bounds().0.get(axis).midpoint(part.cell.bounds().1.get(axis));
        let mean = list.iter().map(centre).sum::<f64>() / list.len() as f64;
        let spread: f64 = list.iter().map(|part| (centre(part) - mean).powi(2)).sum();
        for (distance, part) in distances.iter_mut().zip(list).filter(|_| spread > 0.0) {
            *distance += (centre(part) - mean).powi(2) / spread;
        }
    }
    let mut places: Vec<_> = (0..list.len()).collect();
    places.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
    places.truncate(MIDDLE_CELLS);
    places
}

/// The tests between the middle cells and their neighbours.
fn candidates(store: &Store, list: &[Part]) -> Result<Vec<Test>> {
    let (frame, middle, mut tests) = (store.frame(), middle_cells(store, list), Vec::new());
    for (rank, &at) in middle.iter().enumerate() {
        let Part { leaf, cell } = &list[at];
        for other in (0..list.len()).filter(|other| !middle[..=rank].contains(other)).map(|at| &list[at]) {
            let (plane, slack) =
                (other.leaf.row().minus(leaf.row()), frame.slack(leaf.row()) + frame.slack(other.leaf.row()));
            let (least, most) = cell.box_range(&plane);
            if list.len() == 2 || least <= slack && most >= -slack && touches(cell, &plane)? {
                tests.push(Test { plane, slack });
            }
        }
    }
    Ok(tests)
}

/// Whether a plane that has one sign on a cell gets to zero there.
fn touches(cell: &Region, plane: &Row) -> Result<bool> {
    let (least, most) = cell.range(plane)?;
    Ok(least.abs().min(most.abs()) <= MARGIN * (most - least))
}

/// The test whose two sides promise the fewest paths. Each side lacks some of the cells.
fn best_test(store: &Store, list: &[Part]) -> Result<Option<Test>> {
    let paths = |cells: usize| (cells as f64).powf(GROWTH);
    let mut best = (f64::INFINITY, None);
    'tests: for test in candidates(store, list)? {
        let (mut yes, mut no, mut cut) = (0, 0, 0);
        for part in list {
            let signs = part.cell.signs(store.frame(), &test.plane, test.slack)?;
            match (signs.positive, signs.negative) {
                (true, true) => {
                    cut += 1;
                    if 2.0 * paths((list.len() + cut) / 2) >= best.0 {
                        continue 'tests;
                    }
                }
                (true, false) => yes += 1,
                (false, _) => no += 1,
            }
        }
        let size = paths(yes + cut) + paths(no + cut);
        if yes > 0 && no > 0 && size < best.0 {
            best = (size, Some(test));
        }
    }
    Ok(best.1)
}
