//! Compresses a function of a few variables, by cutting its domain until it is concave or convex on each part.
//!
//! Lines through a part show where it is neither. The cut goes along the crease that mends most of that, so
//! a real jump or a sharp valley stays in its place.
use linexpr::Strictness;
use lp_oracle::Split;
use lp_oracle::dense::{Lanes, Region, Row, axes};
use xadd_core::Store;
use xadd_core::raw::Raw;

use super::chord::{Chord, Dent, Gauge, between};
use super::domain::{Domain, box_along};
use super::envelope::{Envelope, Outcome};
use super::floor::MOST_VARIABLES;
use super::gap::{finite_cells, pruned};
use super::large::{LargePlane, large_planes};
use super::probes::{mean, share};
use crate::corridor::Corridor;
use crate::division::Unit;
use crate::error::Result;
use crate::patch::Patch;
use crate::run::with_stack;
use crate::tolerance::INWARDS;

/// A part is looked at along this many lines for each variable.
const CHORDS: usize = 6;

/// A part is cut if its dents take more than this share of the corridor. Its planes need the rest.
const DENT_SHARE: f64 = 0.5;

/// The creases at this many of the deepest dents are weighed as the cut.
const CREASES: usize = 3;

/// It gives up on a function that takes more cuts than this. One that is bent like a saddle takes hundreds, and
/// merging its cells then gives a diagram that is cheaper to use.
const MOST_CUTS: usize = 8;

/// So it does on one that takes more than one cut for this many paths,
const PATHS_PER_CUT: usize = 12;

/// or that jumps at more than this share of its edges.
const MOST_JUMPS: f64 = 0.25;

/// For each number of variables, about the fewest paths that a diagram takes for each plane,
const PATHS_PER_PLANE: [usize; MOST_VARIABLES + 1] = [1, 1, 2, 8, 24];

/// unless there are only this many.
const FEW_PLANES: usize = 16;

/// A convex part of the domain.
#[derive(Clone)]
struct Part {
    region: Region,
    /// It is where all of these are positive.
    sides: Vec<Row>,
}

impl Part {
    fn holds(&self, point: &Lanes) -> bool {
        self.sides.iter().all(|side| side.at(point) >= 0.0)
    }

    fn side(&self, region: Region, side: Row) -> Self {
        Self { region, sides: self.sides.iter().cloned().chain([side]).collect() }
    }

    /// The ends of the line through two of its points, just inside it.
    fn ends(&self, dimension: usize, points: [&Lanes; 2]) -> Option<[Lanes; 2]> {
        let (mut from, mut to) = (f64::NEG_INFINITY, f64::INFINITY);
        for [a, b] in self.sides.iter().map(|side| points.map(|point| side.at(point))) {
            if b > a {
                from = from.max(a / (a - b));
            } else if b < a {
                to = to.min(a / (a - b));
            }
        }
        let margin = INWARDS * (to - from);
        (margin > 0.0 && margin.is_finite())
            .then(|| [from + margin, to - margin].map(|place| between(dimension, points, place)))
    }
}

struct Search<'a> {
    store: &'a Store,
    root: &'a Raw,
    /// The corridors around the function, and around its negation.
    corridors: [&'a Corridor; 2],
    focus: Vec<Lanes>,
    large: Vec<LargePlane>,
    cuts_left: usize,
}

/// A function in the corridor around a unit that is concave or convex on each of a few parts, if one is found.
pub(super) fn compress(store: &Store, unit: &Unit, corridor: &Corridor) -> Result<Option<Raw>> {
    let (root, support) = (&unit.root, unit.root.support());
    if support.count_ones() as usize > MOST_VARIABLES || store.region().is_costly() || unit.region.is_some() {
        return Ok(None);
    }
    let whole = box_along(store, support)?;
    let (low, high) = whole.bounds();
    let focus = corridor.points_in(&whole, store.frame().dimension());
    let large = large_planes(store, root, (low, high), &focus);

    let domain = Domain::of(store, root, &whole)?;
    if !domain.region.is_solid_along(support) {
        return Ok(None);
    }
    let faces = |axis| {
        [
            Row { constant: -low.get(axis), ..Row::axis(axis) },
            Row { constant: high.get(axis), ..Row::axis(axis).times(-1.0) },
        ]
    };
    let part = Part {
        region: domain.region.clone(),
        sides: axes(support).flat_map(faces).chain(domain.sides()).collect(),
    };
    let cuts_left = MOST_CUTS.min(root.paths() / PATHS_PER_CUT);
    let mut search =
        Search { store, root, corridors: [corridor, &corridor.mirrored()], focus, large, cuts_left };
    Ok(search.diagram(&part)?.map(|inside| domain.around(inside)))
}

impl<'a> Search<'a> {
    fn diagram(&mut self, part: &Part) -> Result<Option<Raw>> {
        self.store.check_interrupt()?;
        let corners = part.region.vertices(self.store.frame())?;
        let near: Vec<&Lanes> = self.focus.iter().filter(|point| part.holds(point)).collect();
        let Some(mut chords) = self.chords(part, &corners, &near) else { return Ok(None) };
        let counts = chords.iter().map(|chord| chord.edges_and_jumps(self.corridors[0]));
        let (edges, jumps) = counts.fold((0, 0), |all, next| (all.0 + next.0, all.1 + next.1));
        if jumps > 2 * chords.len() && jumps as f64 > MOST_JUMPS * edges as f64 {
            return Ok(None);
        }
        let mut gauge = self.likelier_shape(&chords);
        if chords.iter().all(|chord| chord.deepest(gauge).is_none()) {
            match self.envelope(part, gauge)? {
                Outcome::Found(diagram) => return Ok(Some(diagram)),
                Outcome::TooMany => return pruned(self.store, self.root, &part.region).map(Some),
                Outcome::Failed => return Ok(None),
                Outcome::Dented(point) => {
                    // The lines missed a dent, so now any dent will do.
                    let point = between(
                        self.store.frame().dimension(),
                        [&point, &part.region.inner_point()?],
                        INWARDS,
                    );
                    chords.extend(self.chords(part, &corners, &[&point]).into_iter().flatten());
                    gauge.share = 0.0;
                }
            }
        }
        let Some((plane, strictness, [yes, no])) =
            self.cut(part, &chords, gauge)?.filter(|_| self.cuts_left > 0)
        else {
            return Ok(None);
        };
        self.cuts_left -= 1;
        let Some(yes) = with_stack(|| self.diagram(&part.side(yes, plane.clone())))? else { return Ok(None) };
        let Some(no) = with_stack(|| self.diagram(&part.side(no, plane.times(-1.0))))? else {
            return Ok(None);
        };
        Ok(Some(Raw::test(&plane, strictness, [yes, no])))
    }

    /// Lines through a part, half of them through the points `near`. There are none if the function is
    /// infinite on one.
    fn chords(&self, part: &Part, corners: &[Lanes], near: &[&Lanes]) -> Option<Vec<Chord>> {
        let dimension = self.store.frame().dimension();
        let (count, middle) = (CHORDS * self.root.support().count_ones() as usize, mean(dimension, corners));
        // A point between two corners, and a little towards the middle.
        let point = |number: usize| {
            let corner = |series| &corners[(share(number, series) * corners.len() as f64) as usize];
            let rim = between(dimension, [corner(0), corner(1)], share(number, 2));
            between(dimension, [&rim, &middle], share(number, 3).powi(2))
        };
        let ends = (0..count).filter_map(|number| {
            let first = near.get(number * near.len() / count).filter(|_| number % 2 == 0);
            part.ends(
                dimension,
                [&first.map_or_else(|| point(count + number), |&near| near.clone()), &point(number)],
            )
        });
        ends.map(|ends| Chord::new(dimension, self.root, ends, self.corridors[0])).collect()
    }

    /// Concave or convex: whichever the lines are nearer to.
    fn likelier_shape(&self, chords: &[Chord]) -> Gauge<'a> {
        let gauges = |share| {
            [(1.0, 0), (-1.0, 1)].map(|(sign, at)| Gauge { sign, corridor: self.corridors[at], share })
        };
        let size = |gauge| {
            chords.iter().filter_map(|chord| chord.deepest(gauge)).map(|dent| dent.depth.sqrt()).sum::<f64>()
        };
        let concave = size(gauges(0.0)[0]);
        gauges(DENT_SHARE)[usize::from(concave > 0.0 && size(gauges(0.0)[1]) < concave)]
    }

    fn envelope(&self, part: &Part, Gauge { sign, corridor, .. }: Gauge<'_>) -> Result<Outcome> {
        let (patches, is_finite): (Vec<Patch>, _) = finite_cells(self.store, self.root, &part.region)?;
        if !is_finite {
            return Ok(Outcome::Failed);
        }
        let inside = |large: &LargePlane| LargePlane {
            plane: large.plane.times(sign),
            points: large.points.iter().filter(|point| part.holds(point)).cloned().collect(),
        };
        let large: Vec<_> = self.large.iter().map(inside).filter(|large| !large.points.is_empty()).collect();
        let envelope = Envelope { store: self.store, root: self.root, sign, corridor, domain: &part.region };
        let most = FEW_PLANES + patches.len() / PATHS_PER_PLANE[self.root.support().count_ones() as usize];
        match envelope.diagram(&patches, &large, most)? {
            Outcome::Dented(_) | Outcome::Failed if !large.is_empty() => {
                envelope.diagram(&patches, &[], most)
            }
            outcome => Ok(outcome),
        }
    }

    /// The test that leaves the least dents on the lines, and the two sides that it cuts a part into.
    fn cut(
        &self,
        part: &Part,
        chords: &[Chord],
        gauge: Gauge<'_>,
    ) -> Result<Option<(Row, Strictness, [Region; 2])>> {
        let mut dents: Vec<(&Chord, Dent)> =
            chords.iter().filter_map(|chord| Some((chord, chord.deepest(gauge)?))).collect();
        dents.sort_by(|a, b| b.1.depth.total_cmp(&a.1.depth));
        let mut tests = Vec::new();
        for (point, node) in dents.iter().take(CREASES).map(|(chord, dent)| chord.crease(*dent)) {
            tests.extend(node.fork().map(|(strictness, _)| (node.row().clone(), strictness)));
            let across =
                |axis| (Row { constant: -point.get(axis), ..Row::axis(axis) }, Strictness::NonStrict);
            tests.extend(
                axes(node.row().support()).filter(|_| !node.row().support().is_power_of_two()).map(across),
            );
        }
        // The cuts that a dent takes go with the root of its depth.
        let left = |plane: &Row| -> f64 {
            dents
                .iter()
                .map(|(chord, dent)| chord.depth_beside(plane, gauge).unwrap_or(dent.depth).sqrt())
                .sum()
        };
        let mut ranked: Vec<_> = tests.into_iter().map(|test| (left(&test.0), test)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, (plane, strictness)) in ranked {
            if let Split::Both(yes, no) = part.region.split(self.store.frame(), &plane, strictness)?
                && !yes.is_thin()
                && !no.is_thin()
            {
                return Ok(Some((plane, strictness, [yes, no])));
            }
        }
        Ok(None)
    }
}
