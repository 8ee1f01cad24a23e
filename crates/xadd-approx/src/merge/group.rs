//! Cells of the original that one plane serves for.
use lp_oracle::dense::{Fitter, Frame, Goal, Hull, Row, Sample, Start, tolerance};
use xadd_core::{Store, Xadd};

use crate::corridor::Corridor;
use crate::error::Result;
use crate::patch::{Patch, measure};

/// A function of one variable may be met by a line that rises this many times its range across the box.
const STEEPEST_LINE: f64 = 64.0;

/// What a plane must keep to.
pub(super) struct Rules<'a> {
    store: &'a Store,
    corridor: &'a Corridor,
    /// How far a slope may go beyond the slopes of the leaves that it replaces.
    ///
    /// As a rule it may not. Then a merged leaf reads no new variable, and what was monotone or
    /// parallel stays so, which keeps the tests that later operations make from coupling variables.
    /// A function of one variable has nothing to couple, so its steps may become lines.
    leeway: Option<(usize, f64)>,
}

impl<'a> Rules<'a> {
    pub fn new(function: &'a Xadd, corridor: &'a Corridor) -> Result<Self> {
        let (store, support) = (function.store(), function.raw().support());
        let mut leeway = None;
        if support.is_power_of_two()
            && corridor.epsilon > 0.0
            && let Some(values) = function.range()?
        {
            let axis = support.trailing_zeros() as usize;
            let width = store.ranges()[axis].end() - store.ranges()[axis].start();
            let slope = STEEPEST_LINE * (values.end() - values.start()) / width;
            leeway = slope.is_finite().then_some((axis, slope));
        }
        Ok(Self { store, corridor, leeway })
    }

    /// The largest error from both sides that is within `error` once the plane is moved to its side.
    fn limit(&self, error: f64) -> f64 {
        // The margin is for the rounding in that move.
        0.5 * self.corridor.width(error.min(0.5 * f64::MAX)) * (1.0 - tolerance::FIT_GAP)
    }
}

/// A plane that is within a limit on some cells, with what a refit starts from.
#[derive(Clone, Debug)]
pub(super) struct Cover {
    pub plane: Row,
    pub hull: Hull,
    /// The least of the cells' limits.
    pub limit: f64,
    /// A bound on its error from both sides.
    pub error: f64,
    witnesses: Vec<Sample>,
}

impl Cover {
    /// The same plane, for only some of its cells.
    pub fn restarted(&self) -> Self {
        Self { plane: self.plane.clone(), hull: self.hull.clone(), witnesses: Vec::new(), ..*self }
    }
}

/// A leaf of the result, and the cells of the original that it stands for.
#[derive(Clone, Debug)]
pub(super) struct Group {
    pub cover: Cover,
    pub patches: Vec<Patch>,
}

/// Fits planes to groups of cells. Each thread has its own, since it holds a linear program.
pub(super) struct Fitting<'a> {
    rules: &'a Rules<'a>,
    fitter: Fitter<'a>,
    /// The limit at the focus, or zero.
    limit: f64,
}

impl<'a> Fitting<'a> {
    pub fn new(rules: &'a Rules<'a>) -> Self {
        Self { rules, fitter: Fitter::new(rules.store.frame()), limit: rules.limit(rules.corridor.epsilon) }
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

    /// A copy for another thread.
    pub fn for_another_thread(&self) -> Self {
        Self { limit: self.limit, ..Self::new(self.rules) }
    }

    /// A copy that allows no error.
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
        let error =
            if self.limit == 0.0 { 0.0 } else { self.rules.corridor.error_in(patch.region().bounds()) };
        Cover {
            plane: patch.value().clone(),
            hull,
            limit: self.rules.limit(error),
            error: 0.0,
            witnesses: Vec::new(),
        }
    }

    /// A plane's largest error on some patches, if it is within `limit`.
    pub fn error_within(&self, plane: &Row, patches: &[Patch], limit: f64) -> Result<Option<f64>> {
        let mut error = 0.0_f64;
        for patch in patches {
            self.store().check_interrupt()?;
            let (least, most) = patch.error(self.frame(), plane)?;
            error = error.max(most).max(-least);
            if error > limit {
                return Ok(None);
            }
        }
        Ok(Some(error))
    }

    /// One cover for two lists of patches, each with a cover of its own, if there is one.
    pub fn join(&mut self, covers: [&Cover; 2], patches: [&[Patch]; 2]) -> Result<Option<Cover>> {
        let (hull, limit) = (|| covers[0].hull.union(&covers[1].hull), covers[0].limit.min(covers[1].limit));
        let keeping = |cover: &Cover, others| -> Result<_> {
            let error = self.error_within(&cover.plane, others, limit)?.filter(|_| cover.error <= limit);
            Ok(error.map(|error| Cover {
                hull: hull(),
                limit,
                error: error.max(cover.error),
                ..cover.clone()
            }))
        };
        if let Some(cover) = keeping(covers[0], patches[1])? {
            return Ok(Some(cover));
        }
        if covers.iter().any(|cover| cover.plane.is_infinite()) {
            return Ok(None);
        }
        if limit == 0.0 {
            return keeping(covers[1], patches[0]);
        }
        let witnesses = covers.map(|cover| cover.witnesses.as_slice());
        self.fit(patches, Start { plane: &covers[0].plane, hull: &hull(), witnesses }, limit)
    }

    /// One cover for patches that are all finite, or all infinite, if there is one.
    pub fn cover(&mut self, patches: &[Patch], hull: &Hull, limit: f64) -> Result<Option<Cover>> {
        let plane = patches[0].value();
        if plane.is_infinite() || limit == 0.0 || patches.len() == 1 {
            let cover = |error| Cover {
                plane: plane.clone(),
                hull: hull.clone(),
                limit,
                error,
                witnesses: Vec::new(),
            };
            return Ok(self.error_within(plane, &patches[1..], limit)?.map(cover));
        }
        self.fit([patches, &[]], Start { plane, hull, witnesses: [&[], &[]] }, limit)
    }

    fn fit(&mut self, patches: [&[Patch]; 2], start: Start<'_>, limit: f64) -> Result<Option<Cover>> {
        let store = self.store();
        let plane = self.fitter.fit(patches, start, Goal::Within(limit), || store.check_interrupt())?;
        Ok(plane.map(|plane| Cover {
            plane,
            hull: start.hull.clone(),
            limit,
            error: limit,
            witnesses: self.fitter.witnesses(),
        }))
    }

    /// The best plane for a group, on its side, and its measured error.
    pub fn settle(&mut self, Group { cover, patches }: &Group) -> Result<(Row, f64)> {
        let (store, goal) = (self.store(), Goal::Best(cover.limit));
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
        plane.constant += self.rules.corridor.side.placement(errors).0;
        let (least, most) = measure(store, patches, &plane)?;
        Ok((plane, most.max(-least) + 0.0))
    }
}
