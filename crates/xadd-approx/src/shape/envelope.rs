//! Compresses a concave function to the least of a few planes, and a convex one to the largest.
//!
//! Every plane rests on the corridor's floor, so their least is never under it. One is added wherever that
//! least is furthest above the ceiling, until it nowhere is. The function need only be concave to within the
//! corridor: if it is not, the lowest plane at some point is still above the ceiling.
use lp_oracle::dense::{Lanes, Region, Row};
use xadd_core::Store;
use xadd_core::raw::Raw;

use super::floor::{Floor, raised};
use super::gap::{all_cells, difference};
use super::large::LargePlane;
use super::minimum::{Facet, Minimum};
use super::partition::diagram;
use super::probes::{leaf_at, mean};
use crate::corridor::Corridor;
use crate::error::Result;
use crate::patch::Patch;
use crate::tolerance::{INWARDS, MARGIN};

/// A plane keeps the slopes of the function if it is then within this share of the corridor's width of the floor.
const OWN_SLOPES: f64 = 0.501;

/// The lowest plane is found to within this share of the width.
const PRECISION: f64 = 0.05;

pub(super) enum Outcome<T = Raw> {
    Found(T),
    /// No concave function is in the corridor, as shows at this point.
    Dented(Lanes),
    /// It would take more paths than the function has.
    TooMany,
    /// Rounding got in the way.
    Failed,
}

/// A point where a plane is above the ceiling.
struct Excess {
    /// By how much, as a share of the allowed error.
    size: f64,
    point: Lanes,
    /// The function and the allowed error there.
    value: Row,
    error: f64,
}

enum Note {
    Above(Box<Excess>),
    /// It is under the ceiling at the vertices of its cell.
    FitsAtVertices,
    /// It is under the ceiling on all of its cell, and is best raised by this much.
    Fits(f64),
}

/// A search for a concave function in the corridor around `sign` times a subdiagram.
pub(super) struct Envelope<'a> {
    pub store: &'a Store,
    pub root: &'a Raw,
    pub sign: f64,
    /// The corridor around the function after the change of sign.
    pub corridor: &'a Corridor,
    pub domain: &'a Region,
}

impl Envelope<'_> {
    /// The result on the domain, where the subdiagram is finite and has the cells `patches`. It is exact at the
    /// points of those `large` planes that the function is nowhere above, and has at most `most` other planes.
    pub fn diagram(&self, patches: &[Patch], large: &[LargePlane], most: usize) -> Result<Outcome> {
        let (frame, mut exact) = (self.store.frame(), Vec::new());
        let mut floor = Floor::new(frame, patches, self.sign, self.corridor)?;
        for LargePlane { plane, points } in large {
            if floor.clearance(plane) <= frame.slack(plane) {
                floor.peg(plane, points);
                exact.push(plane.clone());
            }
        }
        let planes = self.planes(&floor, exact, most)?;
        Ok(match planes {
            Outcome::Found(minimum) => Outcome::Found(diagram(self.store, minimum, self.sign)?),
            Outcome::Dented(point) => Outcome::Dented(point),
            Outcome::TooMany => Outcome::TooMany,
            Outcome::Failed => Outcome::Failed,
        })
    }

    /// At most `most` more planes, whose least with the `first` is in the corridor.
    fn planes(&self, floor: &Floor, mut first: Vec<Row>, most: usize) -> Result<Outcome<Minimum<'_, Note>>> {
        let frame = self.store.frame();
        let mut minimum = Minimum::new(frame, self.domain);
        if first.is_empty() {
            let point = mean(frame.dimension(), &self.domain.vertices(frame)?);
            let (value, error) = (
                leaf_at(self.store, self.root, &point).times(self.sign),
                self.corridor.error_in((&point, &point)),
            );
            let centre = Excess { size: f64::INFINITY, point, value, error };
            let Some(plane) = self.plane_under(floor, &centre, self.domain)? else {
                return Ok(Outcome::Dented(centre.point));
            };
            first.push(plane);
        }
        // A plane that fits on a cell fits on any part of it.
        let lasts = |note: &Note| matches!(note, Note::Fits(_));
        for plane in first {
            minimum.add(plane, lasts)?;
        }
        for _ in 0..most {
            let Some((excess, cell)) = self.worst(&mut minimum.facets)? else {
                return self.settled(minimum).map(Outcome::Found);
            };
            let Some(plane) = self.plane_under(floor, excess, cell)? else {
                return Ok(Outcome::Dented(excess.point.clone()));
            };
            if !minimum.add(plane, lasts)? {
                return Ok(Outcome::Failed);
            }
        }
        Ok(Outcome::TooMany)
    }

    /// A point where the least of the planes is above the ceiling, and its cell. The vertices of the cells are
    /// looked at first. That is quick, and is where a concave function is furthest from a plane.
    fn worst<'f>(&self, facets: &'f mut [Facet<Note>]) -> Result<Option<(&'f Excess, &'f Region)>> {
        self.store.check_interrupt()?;
        let size =
            |facet: &Facet<Note>| if let Some(Note::Above(excess)) = &facet.note { excess.size } else { 0.0 };
        for facet in facets.iter_mut().filter(|facet| facet.note.is_none()) {
            facet.note = Some(self.look_at_vertices(facet)?);
        }
        if facets.iter().all(|facet| size(facet) == 0.0) {
            for facet in facets.iter_mut().filter(|facet| matches!(facet.note, Some(Note::FitsAtVertices))) {
                facet.note = Some(self.look_at_cell(facet)?);
            }
        }
        Ok(facets.iter().max_by(|a, b| size(a).total_cmp(&size(b))).and_then(|facet| match &facet.note {
            Some(Note::Above(excess)) => Some((&**excess, &facet.cell)),
            _ => None,
        }))
    }

    fn look_at_vertices(&self, Facet { plane, cell, .. }: &Facet<Note>) -> Result<Note> {
        let (frame, inside) = (self.store.frame(), cell.inner_point()?);
        let (mut note, mut largest) = (Note::FitsAtVertices, 0.0);
        for point in cell.vertices(frame)? {
            let near = (0..frame.dimension())
                .map(|axis| point.get(axis) + INWARDS * (inside.get(axis) - point.get(axis)));
            let value = leaf_at(self.store, self.root, &near.collect()).times(self.sign);
            let error = self.corridor.error_in((&point, &point));
            let size = plane.at(&point) - value.at(&point) - self.corridor.above(error);
            // Small ones are left to the look at the whole cell, which knows rounding when it sees it.
            if value.size().is_finite()
                && size / error > largest + INWARDS
                && size > frame.slack_at(plane, &point)
            {
                largest = size / error;
                note = Note::Above(Box::new(Excess { size: largest, point, value, error }));
            }
        }
        Ok(note)
    }

    fn look_at_cell(&self, Facet { plane, cell, .. }: &Facet<Note>) -> Result<Note> {
        let (frame, corridor, mut worst) = (self.store.frame(), self.corridor, None::<Excess>);
        let (mut room, mut all) = (f64::INFINITY, (f64::INFINITY, f64::NEG_INFINITY));
        all_cells(self.store, self.root, cell, &mut |value, part| {
            let value = value.times(self.sign);
            let (least, most) = difference(self.store, [plane, &value], part)?;
            all = (all.0.min(-most), all.1.max(-least));
            if corridor.above(corridor.epsilon) - most < room {
                let error = corridor.error_in(part.bounds());
                room = room.min(corridor.above(error) - most);
                let size = (most - corridor.above(error)) / error;
                if size > worst.as_ref().map_or(0.0, |worst| worst.size) {
                    worst = Some(Excess {
                        size,
                        point: part.maximizer(frame, &plane.minus(&value))?,
                        value,
                        error,
                    });
                }
            }
            Ok(true)
        })?;
        let rise = corridor.side.placement(all).0.min(room).max(0.0);
        Ok(worst.map_or(Note::Fits(rise), |worst| Note::Above(Box::new(worst))))
    }

    /// A plane that rests on the floor and is under the ceiling at a point of a cell, if there is one.
    fn plane_under(
        &self,
        floor: &Floor,
        Excess { point, value, error, .. }: &Excess,
        cell: &Region,
    ) -> Result<Option<Row>> {
        if value.is_infinite() {
            return Ok(None);
        }
        let (below, width) = (self.corridor.below(*error), self.corridor.width(*error));
        let rise = floor.clearance(value);
        // Other slopes would bend the result where the function is straight, and the next stage would follow that.
        let room = self.corridor.above(*error) - rise;
        if room >= (1.0 - OWN_SLOPES) * self.corridor.width(self.corridor.epsilon).min(width) {
            return Ok(Some(raised(value, rise)));
        }
        // The floor may hold it up where the corridor is narrowest, and at a peg it has almost no width.
        let precision = PRECISION
            * if floor.has_pegs() { MARGIN } else { 1.0 }
            * self.corridor.width(self.corridor.epsilon);
        let lowest = floor.lowest_plane((point, value.at(point) - below), &cell.inner_point()?, precision);
        let (height, own) = (lowest.at(point) - value.at(point), raised(value, rise));
        let fits =
            height.min(rise) <= self.corridor.above(*error) + self.store.frame().slack_at(value, point);
        Ok(fits.then_some(if height < rise - precision || rise > self.corridor.above(*error) {
            lowest
        } else {
            own
        }))
    }

    /// The same planes, each as near to the function as the ceiling lets it be.
    fn settled<'m>(&'m self, minimum: Minimum<'m, Note>) -> Result<Minimum<'m, Note>> {
        let rise = |facet: &Facet<Note>| if let Some(Note::Fits(rise)) = facet.note { rise } else { 0.0 };
        if minimum.facets.iter().all(|facet| rise(facet) == 0.0) {
            return Ok(minimum);
        }
        let mut settled = Minimum::new(self.store.frame(), self.domain);
        for facet in &minimum.facets {
            self.store.check_interrupt()?;
            settled.add(raised(&facet.plane, rise(facet)), |_| true)?;
        }
        Ok(settled)
    }
}
