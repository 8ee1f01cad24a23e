//! Bounds a sum of shifted copies of a concave function by its tangent planes, without listing the sum's cells.
//!
//! The sum is concave, so it lies under every tangent. On the cell where one tangent is the least, it is furthest
//! from it at a vertex. So a tangent is added at the worst vertex until none is too far. For a bound from below,
//! each is then lowered by its own distance.
use lp_oracle::Side;
use lp_oracle::dense::{Lanes, Region, Row};
use rustc_hash::FxHashMap;
use xadd_core::raw::Raw;
use xadd_core::{Store, Xadd};

use super::domain::box_along;
use super::floor::{MOST_VARIABLES, raised};
use super::minimum::{Facet, Minimum};
use super::partition::least_of;
use super::shifts::Shifts;
use crate::Compressed;
use crate::corridor::Corridor;
use crate::error::Result;
use crate::tolerance::{FLAT, SAME_VERTEX};

/// The work grows with the square of the number of planes. This many take minutes.
const MOST_PLANES: usize = 1 << 16;

/// A flat top is lowered by at most this share of the error. A policy stays there, so its error counts at every step.
const FLAT_SHARE: f64 = 1.0 / 256.0;

/// How far a tangent is above the sum on its cell.
struct Excess {
    largest: f64,
    /// The same as a share of the error that is allowed there.
    share: f64,
    /// The tangent at the vertex where it is.
    tangent: Row,
}

pub(crate) fn sum_of_shifts(
    concave: &Xadd,
    shifts: &[(Lanes, f64)],
    corridor: &Corridor,
) -> Result<Option<Compressed>> {
    let (store, mut subdiagrams, mut error) = (concave.store(), concave.subdiagrams(), 0.0_f64);
    for subdiagram in &mut subdiagrams {
        let root = subdiagram.raw();
        let domain = &box_along(store, root.support())?;
        let mut search =
            Search { store, corridor, domain, sum: Shifts::new(&root, shifts), known: FxHashMap::default() };
        let Some((bound, its_error)) = search.bound()?.filter(|_| domain.is_solid_along(root.support()))
        else {
            return Ok(None);
        };
        (*subdiagram, error) = (bound.on(store), error.max(its_error));
    }
    Ok(Some(Compressed {
        diagram: concave.with_subdiagrams(&subdiagrams)?,
        error,
        ..Compressed::unchanged(concave)
    }))
}

struct Search<'a> {
    store: &'a Store,
    corridor: &'a Corridor,
    domain: &'a Region,
    sum: Shifts,
    /// The tangent at each vertex that has been met.
    known: FxHashMap<[i64; MOST_VARIABLES], Row>,
}

impl<'a> Search<'a> {
    fn bound(&mut self) -> Result<Option<(Raw, f64)>> {
        let Some(tangents) = self.tangents()? else { return Ok(None) };
        let excess = |facet: &Facet<Excess>| facet.note.as_ref().map_or(0.0, |excess| excess.largest);
        let width = tangents.facets.iter().map(excess).fold(0.0, f64::max);
        let share = if self.corridor.side == Side::Lower { 1.0 } else { 0.0 };
        let planes = tangents.facets.iter().map(|facet| raised(&facet.plane, -share * excess(facet)));
        Ok(Some((least_of(self.store, self.domain, planes.collect(), 1.0)?, width)))
    }

    /// Tangents whose least is within the allowed error of the sum.
    fn tangents(&mut self) -> Result<Option<Minimum<'a, Excess>>> {
        let mut minimum = Minimum::new(self.store.frame(), self.domain);
        let mut next = self.tangent_at(&self.domain.inner_point()?).clone();
        // A tangent that is the least nowhere is off by no more than rounding.
        while minimum.add(next, |_| false)? {
            self.store.check_interrupt()?;
            for facet in minimum.facets.iter_mut().filter(|facet| facet.note.is_none()) {
                facet.note = Some(self.excess(facet)?);
            }
            let excesses = minimum.facets.iter().filter_map(|facet| facet.note.as_ref());
            match excesses.max_by(|a, b| a.share.total_cmp(&b.share)).filter(|worst| worst.share > 1.0) {
                Some(_) if minimum.facets.len() >= MOST_PLANES => return Ok(None),
                Some(worst) => next = worst.tangent.clone(),
                None => break,
            }
        }
        Ok(Some(minimum))
    }

    fn excess(&mut self, Facet { plane, cell, .. }: &Facet<Excess>) -> Result<Excess> {
        let (mut largest, mut worst) = (0.0, plane.clone());
        for vertex in cell.vertices(self.store.frame())? {
            let tangent = self.tangent_at(&vertex);
            let distance = plane.at(&vertex) - tangent.at(&vertex);
            if distance > largest {
                (largest, worst) = (distance, tangent.clone());
            }
        }
        let (least, most) = cell.box_range(plane);
        let is_flat = most - least < FLAT * self.corridor.epsilon && self.corridor.side == Side::Lower;
        let allowed = self.corridor.error_in(cell.bounds()) * if is_flat { FLAT_SHARE } else { 1.0 };
        Ok(Excess { largest, share: largest / allowed, tangent: worst })
    }

    fn tangent_at(&mut self, point: &Lanes) -> &Row {
        let (low, high) = self.domain.bounds();
        let [at, low, high] = [point, low, high].map(|point| self.sum.coordinates(point));
        let name = std::array::from_fn(|axis| {
            ((at[axis] - low[axis]) / (SAME_VERTEX * (high[axis] - low[axis])) + 0.5) as i64
        });
        self.known.entry(name).or_insert_with(|| self.sum.plane_at(&at))
    }
}
