//! Cells of the original that one plane serves for.
use lp_oracle::Side;
use lp_oracle::dense::{Fitter, Frame, Goal, Hull, Row, Sample, Start, tolerance};
use xadd_core::{Store, Xadd};

use crate::error::Result;
use crate::patch::{Patch, measure};

/// A function of one variable may be met by a line that rises this many times its range across the box.
const STEEPEST_LINE: f64 = 64.0;

/// What a plane must keep to.
pub(super) struct Rules<'a> {
    store: &'a Store,
    side: Side,
    /// The largest error from both sides, before the plane is moved to its side.
    limit: f64,
    /// How far a slope may go beyond the slopes of the leaves that it replaces.
    ///
    /// As a rule it may not. Then a merged leaf reads no new variable, and what was monotone or
    /// parallel stays so, which keeps the tests that later operations make from coupling variables.
    /// A function of one variable has nothing to couple, so its steps may become lines.
    leeway: Option<(usize, f64)>,
}

impl<'a> Rules<'a> {
    pub fn new(function: &'a Xadd, epsilon: f64, side: Side) -> Result<Self> {
        let (store, support) = (function.store(), function.raw().support());
        let mut leeway = None;
        if support.is_power_of_two()
            && epsilon > 0.0
            && let Some(values) = function.range()?
        {
            let axis = support.trailing_zeros() as usize;
            let width = store.ranges()[axis].end() - store.ranges()[axis].start();
            let slope = STEEPEST_LINE * (values.end() - values.start()) / width;
            leeway = slope.is_finite().then_some((axis, slope));
        }
        // The margin is for the rounding in moving a plane to its side.
        let limit = side.two_sided(epsilon.min(f64::MAX)) * (1.0 - tolerance::FIT_GAP);
        Ok(Self { store, side, limit, leeway })
    }
}

/// A plane that is within the limit on some cells, with what a refit starts from.
#[derive(Clone, Debug)]
pub(super) struct Cover {
    pub plane: Row,
    pub hull: Hull,
    witnesses: Vec<Sample>,
}

impl Cover {
    /// The same plane, for only some of its cells.
    pub fn restarted(&self) -> Self {
        Self { plane: self.plane.clone(), hull: self.hull.clone(), witnesses: Vec::new() }
    }
}

/// A leaf of the result, and the cells of the original that it stands for.
#[derive(Clone, Debug)]
pub(super) struct Group {
    pub cover: Cover,
    pub patches: Vec<Patch>,
}

/// One thread's means of fitting.
pub(super) struct Fitting<'a> {
    rules: &'a Rules<'a>,
    fitter: Fitter<'a>,
    /// The rules' limit, or zero.
    limit: f64,
}

impl<'a> Fitting<'a> {
    pub fn new(rules: &'a Rules<'a>) -> Self {
        Self { rules, fitter: Fitter::new(rules.store.frame()), limit: rules.limit }
    }

    pub fn store(&self) -> &'a Store {
        self.rules.store
    }

    pub fn frame(&self) -> &'a Frame {
        self.rules.store.frame()
    }

    pub fn limit(&self) -> f64 {
        self.limit
    }

    /// The same means, for another thread.
    pub fn twin(&self) -> Self {
        Self { limit: self.limit, ..Self::new(self.rules) }
    }

    /// Means that allow no error.
    pub fn lossless(&self) -> Self {
        Self { limit: 0.0, ..Self::new(self.rules) }
    }

    /// A patch's own value, which covers it with no error.
    pub fn exact(&self, patch: &Patch) -> Cover {
        let mut hull = Hull::new(patch.region().bounds(), patch.value());
        if let Some((axis, leeway)) = self.rules.leeway {
            let slope = patch.value().slopes.get(axis);
            hull.least_slopes.set(axis, slope.min(-leeway));
            hull.most_slopes.set(axis, slope.max(leeway));
        }
        Cover { plane: patch.value().clone(), hull, witnesses: Vec::new() }
    }

    pub fn serves(&self, plane: &Row, patches: &[Patch]) -> Result<bool> {
        for patch in patches {
            self.store().check_interrupt()?;
            let (least, most) = patch.error(self.frame(), plane)?;
            if most.max(-least) > self.limit {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// One cover for two lists of patches, each with a cover of its own, if there is one.
    pub fn join(&mut self, covers: [&Cover; 2], patches: [&[Patch]; 2]) -> Result<Option<Cover>> {
        let hull = || covers[0].hull.union(&covers[1].hull);
        let keeping = |cover: &Cover| Cover {
            plane: cover.plane.clone(),
            hull: hull(),
            witnesses: cover.witnesses.clone(),
        };
        if self.serves(&covers[0].plane, patches[1])? {
            return Ok(Some(keeping(covers[0])));
        }
        if covers.iter().any(|cover| cover.plane.is_infinite()) {
            return Ok(None);
        }
        if self.limit == 0.0 {
            return Ok(self.serves(&covers[1].plane, patches[0])?.then(|| keeping(covers[1])));
        }
        self.fit(patches, &covers[0].plane, &hull(), covers.map(|cover| cover.witnesses.as_slice()))
    }

    /// One cover for patches that are all finite, or all infinite, if there is one.
    pub fn cover(&mut self, patches: &[Patch], hull: &Hull) -> Result<Option<Cover>> {
        let plane = patches[0].value();
        if plane.is_infinite() || self.limit == 0.0 || patches.len() == 1 {
            let cover = || Cover { plane: plane.clone(), hull: hull.clone(), witnesses: Vec::new() };
            return Ok(self.serves(plane, &patches[1..])?.then(cover));
        }
        self.fit([patches, &[]], plane, hull, [&[], &[]])
    }

    fn fit(
        &mut self,
        patches: [&[Patch]; 2],
        plane: &Row,
        hull: &Hull,
        witnesses: [&[Sample]; 2],
    ) -> Result<Option<Cover>> {
        let (start, store) = (Start { plane, hull, witnesses }, self.store());
        let plane = self.fitter.fit(patches, start, Goal::Within(self.limit), || store.check_interrupt())?;
        Ok(plane.map(|plane| Cover { plane, hull: hull.clone(), witnesses: self.fitter.witnesses() }))
    }

    /// The best plane for a group, on its side, and its measured error.
    pub fn settle(&mut self, Group { cover, patches }: &Group) -> Result<(Row, f64)> {
        let (store, goal) = (self.store(), Goal::Best(self.limit));
        let (mut plane, mut errors) = (cover.plane.clone(), measure(store, patches, &cover.plane)?);
        if errors == (0.0, 0.0) {
            return Ok((plane, 0.0));
        }
        let start = Start { plane: &cover.plane, hull: &cover.hull, witnesses: [&cover.witnesses, &[]] };
        if let Some(best) = self.fitter.fit([patches, &[]], start, goal, || store.check_interrupt())? {
            let best_errors = measure(store, patches, &best)?;
            if best_errors.1 - best_errors.0 < errors.1 - errors.0 {
                (plane, errors) = (best, best_errors);
            }
        }
        plane.constant += self.rules.side.placement(errors).0;
        let (least, most) = measure(store, patches, &plane)?;
        Ok((plane, most.max(-least) + 0.0))
    }
}
