//! The expectation of a function of two variables, as a plane on each of some rectangles.
//!
//! Along either side of a strip the function has one variable, so its expectation has a closed form there.
//! Between the sides it is near the straight line from one to the other, by the strip's [`Deviation`]. A strip is
//! cut lengthwise where that is too large. Elsewhere it is cut into rectangles, until one plane is near both sides.

mod axes;
mod cells;
mod deviation;
mod fit;

use axes::{Axes, Strip, round_point};
use deviation::{Band, Deviation};
use fit::Sides;
use xadd_core::Xadd;
use xadd_core::raw::{Raw, with_stack};

use super::smoothed::{Enclosure, Sample};
use crate::accuracy::Accuracy;
use crate::distribution::Density;
use crate::error::Result;
use crate::links::Threshold;
use crate::motion::Motion;
use crate::rewrite::finite_leaf;
use crate::tolerance::{MOST_RECTANGLES, NEAREST_CUT, SHARE_ACROSS};

/// There is none unless the finite `f` reads two variables, of which the draw moves one. It is
/// out of reach once there are too many rectangles.
pub(super) fn expectation(
    f: &Raw,
    motion: &Motion,
    density: &Density,
    accuracy: &Accuracy,
    is_too_many: &dyn Fn(usize) -> bool,
) -> Result<Option<(Xadd, f64)>> {
    let Some(axes) = Axes::of(f, motion) else { return Ok(None) };
    let (range, strip) = axes.whole();
    let (bands, spread) = (deviation::bands(density), density.quantile(0.85) - density.quantile(0.15));
    let mut tiling = Tiling { f, axes, density, bands, spread, accuracy, is_too_many, count: 0, error: 0.0 };
    let result = tiling.strip(range, strip)?;
    Ok(Some((result.on(&motion.on), tiling.error)))
}

struct Tiling<'a> {
    f: &'a Raw,
    axes: Axes<'a>,
    density: &'a Density,
    bands: Vec<Band>,
    /// The width of the likely draws. The expectation changes little over less than this.
    spread: f64,
    accuracy: &'a Accuracy,
    is_too_many: &'a dyn Fn(usize) -> bool,
    /// The rectangles so far, and their largest error.
    count: usize,
    error: f64,
}

/// What is known of the function in a strip.
struct Survey<'a> {
    strip: Strip,
    sides: Sides<'a>,
    deviation: Deviation,
}

impl Tiling<'_> {
    fn strip(&mut self, range: [f64; 2], strip: Strip) -> Result<Raw> {
        self.axes.store.check_interrupt()?;
        let reached = [range[0] + self.density.low, range[1] + self.density.high];
        let cells = cells::cells(self.f, &self.axes, reached, strip);
        let links = [0, 1].map(|side| cells::side(&cells, side));
        let sides = Sides::new(&links, self.density);
        let survey = Survey { strip, sides, deviation: Deviation::new(&cells, &links, strip) };
        drop((cells, links));
        self.part(&survey, range)
    }

    /// A part of a strip, which may be too wide in places.
    fn part(&mut self, survey: &Survey<'_>, [from, to]: [f64; 2]) -> Result<Raw> {
        // Shorter parts would each survey much the same cells, or save little.
        let shortest = self.spread.max(NEAREST_CUT * (to - from));
        let Some([first, _]) = self.too_wide(survey, [from, to], shortest, 0) else {
            return self.row(survey, [from, to]);
        };
        let [_, last] = self.too_wide(survey, [from, to], shortest, 1).unwrap_or([from, to]);
        let middle = round_point([first, last], 0.5);
        let has_gap = || {
            last - first > 4.0 * shortest && self.is_narrow(survey, [middle - shortest, middle + shortest])
        };
        let cut =
            [first, last].into_iter().find(|u| from < *u && *u < to).or_else(|| has_gap().then_some(middle));
        if let Some(u) = cut {
            let parts = with_stack(|| -> Result<_> {
                Ok([self.part(survey, [from, u])?, self.part(survey, [u, to])?])
            })?;
            return Ok(self.axes.join_along(u, parts));
        }
        let ([start, end], resolution) = (survey.strip, self.axes.resolution[1]);
        let is_inside =
            |cut: &Threshold| start.order(*cut, resolution).is_lt() && cut.order(end, resolution).is_lt();
        let middle = Threshold::at_least(start.at.midpoint(end.at));
        let Some(cut) =
            survey.deviation.best_cut([from, to], &self.bands).into_iter().chain([middle]).find(is_inside)
        else {
            // The geometry cannot tell the strip from a line, so it does not know where in it the function changes.
            let line = [Threshold::at_least(start.at), Threshold::above(start.at)];
            return if survey.strip == line {
                Err(self.accuracy.out_of_reach())
            } else {
                self.strip([from, to], line)
            };
        };
        let mut half = |strip| with_stack(|| self.strip([from, to], strip));
        let halves = [half([start, cut])?, half([cut, end])?];
        Ok(self.axes.join_across(cut, halves))
    }

    fn is_allowed(&self, error: f64, range: [f64; 2], strip: Strip) -> bool {
        let Accuracy { epsilon, focus, .. } = self.accuracy;
        error <= *epsilon || error <= epsilon * self.axes.least_factor(focus, range, strip)
    }

    fn is_narrow(&self, survey: &Survey<'_>, range: [f64; 2]) -> bool {
        let [below, above] = survey.deviation.mean(range, &self.bands);
        self.is_allowed(self.accuracy.side.placement((-below, above)).1 / SHARE_ACROSS, range, survey.strip)
    }

    /// The first short range in which the strip is too wide, from the start (0) or from the end (1).
    fn too_wide(
        &self,
        survey: &Survey<'_>,
        [from, to]: [f64; 2],
        shortest: f64,
        end: usize,
    ) -> Option<[f64; 2]> {
        if self.is_narrow(survey, [from, to]) {
            return None;
        }
        if to - from <= 2.0 * shortest {
            return Some([from, to]);
        }
        let middle = round_point([from, to], 0.5);
        let halves = [[from, middle], [middle, to]];
        [end, 1 - end].into_iter().find_map(|half| self.too_wide(survey, halves[half], shortest, end))
    }

    /// A part of a strip that is narrow enough throughout.
    fn row(&mut self, survey: &Survey<'_>, range: [f64; 2]) -> Result<Raw> {
        let ends = range.map(|u| survey.sides.sample(u));
        self.rectangles(survey, &ends, survey.sides.enclosures(&ends))
    }

    fn rectangles(
        &mut self,
        survey: &Survey<'_>,
        ends: &[[Sample; 2]; 2],
        whole: [Enclosure; 2],
    ) -> Result<Raw> {
        let range = ends.map(|end| end[0].x);
        let cut = round_point(range, fit::sharpest(ends, &whole));
        let middle = survey.sides.sample(cut);
        let halves =
            [[ends[0], middle], [middle, ends[1]]].map(|ends| (ends, survey.sides.enclosures(&ends)));
        let deviation = survey.deviation.mean(range, &self.bands);
        let (plane, error) = fit::plane(&halves, deviation, survey.strip, self.accuracy.side);
        if self.is_allowed(error, range, survey.strip) {
            (self.count, self.error) = (self.count + 1, self.error.max(error));
            if self.count > MOST_RECTANGLES || (self.is_too_many)(self.count) {
                return Err(self.accuracy.out_of_reach());
            }
            return finite_leaf(self.axes.row(plane));
        }
        if range
            .iter()
            .any(|end| Threshold::at_least(*end).coincides(Threshold::at_least(cut), self.axes.resolution[0]))
        {
            return Err(self.accuracy.out_of_reach());
        }
        let [before, after] = &halves;
        let parts =
            [self.rectangles(survey, &before.0, before.1)?, self.rectangles(survey, &after.0, after.1)?];
        Ok(self.axes.join_along(cut, parts))
    }
}
