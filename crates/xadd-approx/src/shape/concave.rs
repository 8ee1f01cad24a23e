//! A concave bound on a function that is concave where it matters.
//!
//! Clipping and overflow give most value functions a valley somewhere. If no good policy goes there, a bound may be
//! as loose there as it takes to be concave. Sums, expectations and maxima of it are then concave too.
use lp_oracle::Side;
use lp_oracle::dense::{Lanes, Region, Row, axes};
use xadd_core::raw::Raw;
use xadd_core::{Store, Xadd};

use super::chord::between;
use super::domain::box_along;
use super::envelope::{Envelope, Outcome};
use super::floor::{self, Floor, MOST_VARIABLES};
use super::gap::{finite_cells, gap_within};
use super::large::{LargePlane, plateau};
use super::partition::least_of;
use super::probes::{leaf_at, mean};
use super::raised;
use crate::corridor::Corridor;
use crate::division::UNIT_PATHS;
use crate::error::Result;
use crate::patch::Patch;
use crate::{Compressed, Focus};

/// A valley is looked for at these shares of the way from a point to the middle of the focus.
const PLACES: [f64; 5] = [1.0 / 32.0, 0.125, 0.375, 0.7, 1.0];

/// It counts if it takes this share of the allowed error.
const VALLEY_SHARE: f64 = 0.25;

/// There is no bound if more than this share of the focus lies beyond one.
const MOST_BEYOND: f64 = 0.4;

/// A bound that is on the wrong side somewhere is moved as a whole, by at most this share of the error.
const MOST_MOVED: f64 = 1.0 / 16.0;

/// A bound need not be smaller than the function, but has at most this many planes for each cell.
const MOST_PLANES: usize = 8;

/// See [`Compressor::concave_near`](crate::Compressor::concave_near).
pub(crate) fn concave_bound(
    function: &Xadd,
    epsilon: f64,
    side: Side,
    focus: &Focus,
) -> Result<Option<Compressed>> {
    let (store, support) = (function.store(), function.raw().support());
    let is_in_reach = support.count_ones() as usize <= MOST_VARIABLES && !store.region().is_costly();
    if side == Side::Both || !(epsilon > 0.0 && epsilon.is_finite()) || !is_in_reach {
        return Ok(None);
    }
    let corridor = &Corridor::new(store, support, epsilon, side, focus);
    let (mut subdiagrams, mut error) = (function.subdiagrams(), 0.0_f64);
    for subdiagram in &mut subdiagrams {
        let root = &subdiagram.raw();
        let domain = &box_along(store, root.support())?;
        let focus = corridor.points_in(domain, store.frame().dimension());
        let Some((bound, its_error)) = Subject { store, root, corridor, domain, focus }.bound()? else {
            return Ok(None);
        };
        (*subdiagram, error) = (bound.on(store), error.max(its_error));
    }
    let diagram = function.with_subdiagrams(&subdiagrams)?;
    Ok(Some(Compressed { diagram, error, ..Compressed::unchanged(function) }))
}

/// A subdiagram that tests no boolean.
struct Subject<'a> {
    store: &'a Store,
    root: &'a Raw,
    corridor: &'a Corridor,
    domain: &'a Region,
    focus: Vec<Lanes>,
}

impl Subject<'_> {
    /// The bound, and its largest error.
    fn bound(&self) -> Result<Option<(Raw, f64)>> {
        let Self { store, root, corridor, domain, focus } = self;
        if root.paths() == 1 {
            return Ok((!root.row().is_infinite()).then(|| ((*root).clone(), 0.0)));
        }
        let middle = mean(store.frame().dimension(), focus);
        let beyond = focus
            .iter()
            .filter(|point| self.is_beyond_a_valley(point, &leaf_at(store, root, point), &middle));
        if root.paths() > UNIT_PATHS
            || !domain.is_solid_along(root.support())
            || focus.is_empty() && corridor.side == Side::Upper
            || beyond.count() as f64 > MOST_BEYOND * focus.len() as f64
        {
            return Ok(None);
        }
        let (patches, true) = finite_cells(store, root, domain)? else { return Ok(None) };
        if corridor.side == Side::Upper {
            // Each plane is raised until it is clear of the function.
            let floor = Floor::new(store.frame(), &patches, 1.0, corridor)?;
            let lift =
                |plane: &Row| Some(floor.clearance(plane)).filter(|lift| *lift > store.frame().slack(plane));
            let lifted = patches
                .iter()
                .map(Patch::value)
                .map(|plane| floor::raised(plane, lift(plane).unwrap_or(0.0)));
            return self.of_planes(lifted.collect());
        }
        // From below, the cells beyond a valley count for nothing, so the slope that leads down to it goes on.
        if focus.is_empty() {
            let Some(top) = plateau(store.frame(), &patches, corridor.epsilon)? else { return Ok(None) };
            let near = self.before_the_valleys(patches, &mean(store.frame().dimension(), &top.points))?;
            return self.fitted(&near, &[top], corridor);
        }
        let near = self.before_the_valleys(patches, &middle)?;
        match self.of_planes(near.iter().map(|patch| patch.value().clone()).collect())? {
            None => self.fitted(&near, &[], &corridor.with_epsilon(VALLEY_SHARE * corridor.epsilon)),
            found => Ok(found),
        }
    }

    /// The least of some planes, if that is a bound.
    fn of_planes(&self, mut planes: Vec<Row>) -> Result<Option<(Raw, f64)>> {
        let floor: Vec<_> =
            self.focus.iter().map(|point| self.value(point) - self.corridor.epsilon).collect();
        planes.retain(|plane| self.focus.iter().zip(&floor).all(|(point, floor)| plane.at(point) >= *floor));
        if !self.is_close(|point| planes.iter().map(|plane| plane.at(point)).fold(f64::INFINITY, f64::min)) {
            return Ok(None);
        }
        self.measured(least_of(self.store, self.domain, planes, 1.0)?)
    }

    /// A bound from below that is in a corridor on some of the cells.
    fn fitted(
        &self,
        patches: &[Patch],
        exact: &[LargePlane],
        corridor: &Corridor,
    ) -> Result<Option<(Raw, f64)>> {
        if patches.is_empty() {
            return Ok(None);
        }
        let envelope =
            Envelope { store: self.store, root: self.root, sign: 1.0, corridor, domain: self.domain };
        match envelope.diagram(patches, exact, MOST_PLANES * patches.len())? {
            Outcome::Found(bound) if self.is_close(|point| leaf_at(self.store, &bound, point).at(point)) => {
                self.measured(bound)
            }
            _ => Ok(None),
        }
    }

    fn value(&self, point: &Lanes) -> f64 {
        leaf_at(self.store, self.root, point).at(point)
    }

    /// Whether a function is within the error at the focus, on average.
    fn is_close(&self, function: impl Fn(&Lanes) -> f64) -> bool {
        let errors = self.focus.iter().map(|point| (function(point) - self.value(point)).abs());
        errors.sum::<f64>() <= self.corridor.epsilon * self.focus.len() as f64
    }

    /// A function, moved to the side that is wanted if it is nearly there, and its largest error then.
    fn measured(&self, bound: Raw) -> Result<Option<(Raw, f64)>> {
        let anywhere = Corridor::uniform(f64::MAX, Side::Both);
        let gap = gap_within(self.store, [self.root, &bound], self.domain, &anywhere)?;
        let placed = gap.map(|gap| self.corridor.side.placement(gap));
        let placed = placed.filter(|(rise, _)| rise.abs() <= MOST_MOVED * self.corridor.epsilon);
        Ok(placed.map(|(rise, error)| (if rise == 0.0 { bound } else { raised(&bound, rise) }, error)))
    }

    fn before_the_valleys(&self, patches: Vec<Patch>, middle: &Lanes) -> Result<Vec<Patch>> {
        let mut near = Vec::with_capacity(patches.len());
        for patch in patches {
            if !self.is_beyond_a_valley(&patch.region().inner_point()?, patch.value(), middle) {
                near.push(patch);
            }
        }
        Ok(near)
    }

    /// Whether the function rises above its plane at a point, on the way to `middle`: straight, or along one axis.
    fn is_beyond_a_valley(&self, point: &Lanes, plane: &Row, middle: &Lanes) -> bool {
        let along = |axis| {
            let mut end = point.clone();
            end.set(axis, middle.get(axis));
            end
        };
        let rises_at = |place: Lanes| {
            let depth = (self.value(&place) - plane.at(&place)) / VALLEY_SHARE;
            depth > self.corridor.epsilon && depth > self.corridor.error_in((&place, &place))
        };
        let rises = |end: Lanes| {
            PLACES
                .iter()
                .any(|&share| rises_at(between(self.store.frame().dimension(), [point, &end], share)))
        };
        axes(self.root.support()).map(along).chain([middle.clone()]).any(rises)
    }
}
