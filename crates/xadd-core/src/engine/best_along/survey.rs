//! Finds the subdiagrams that are unimodal along an axis.
//!
//! Here that means finite and continuous on the cell, with volume in every path, and on each line along the axis
//! first improving and then no longer. For a maximum, concave functions are such. It is checked on the facet
//! where the two sides of each test meet.
use std::sync::{Arc, Mutex, PoisonError};

use linexpr::Strictness::NonStrict;
use lp_oracle::Split;
use lp_oracle::dense::{Digest, Region, Row, Signs};
use rustc_hash::FxHashMap;

use super::interval::lower_first;
use crate::Error;
use crate::engine::branch::{Divider, Undecided};
use crate::engine::{Best, Context, Tree, with_stack};

/// What is known of a subdiagram on one cell.
pub(super) struct Survey {
    /// Its first node that the cell does not decide.
    pub tree: Tree,
    /// The surveys under that node, if it is a test.
    pub sides: Option<[Arc<Survey>; 2]>,
    pub is_unimodal: bool,
    /// Whether its leaves improve along the axis, if all do or none does.
    pub improves: Option<bool>,
    pub digest: Digest,
}

struct Surveyor<'a> {
    context: &'a Context<'a>,
    axis: usize,
    best: Best,
    known: Mutex<FxHashMap<Digest, Arc<Survey>>>,
}

impl Survey {
    pub fn new(
        context: &Context<'_>,
        tree: &Tree,
        axis: usize,
        best: Best,
        region: &Region,
    ) -> Result<Arc<Self>, Error> {
        Surveyor { context, axis, best, known: Mutex::default() }.survey(tree, region)
    }

    #[inline]
    pub fn sides(&self) -> Option<[&Self; 2]> {
        self.sides.as_ref().map(|[yes, no]| [&**yes, &**no])
    }
}

impl Drop for Survey {
    fn drop(&mut self) {
        if self.tree.may_be_deep() {
            with_stack(|| self.sides = None);
        }
    }
}

impl Surveyor<'_> {
    fn survey(&self, tree: &Tree, region: &Region) -> Result<Arc<Survey>, Error> {
        let Undecided { tree, fork } = self.context.skip_decided(tree, region)?;
        let Some((test, children)) = fork else {
            let is_unimodal = !tree.row.is_infinite() && tree.label().is_none();
            let improves = Some(self.best.prefers(tree.row.slopes.get(self.axis), 0.0));
            return Ok(Arc::new(Survey {
                tree: tree.clone(),
                sides: None,
                is_unimodal,
                improves,
                digest: tree.digest,
            }));
        };
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let key = Context::key(tree.paths, || tree.support, region, || tree.digest);
        if let Some(survey) = key.and_then(|key| known().get(&key).cloned()) {
            return Ok(survey);
        }
        let survey = self.survey_test(tree, test, children, region)?;
        if let Some(key) = key {
            known().insert(key, Arc::clone(&survey));
        }
        Ok(survey)
    }

    fn survey_test(
        &self,
        tree: &Tree,
        test: Divider<'_>,
        [yes, no]: [&Tree; 2],
        region: &Region,
    ) -> Result<Arc<Survey>, Error> {
        let (inside, outside) =
            match region.cut(self.context.frame, test.plane, test.strictness, test.faces)? {
                Split::Holds => return with_stack(|| self.survey(yes, region)),
                Split::Fails => return with_stack(|| self.survey(no, region)),
                Split::Both(inside, outside) => (region.part(inside), region.part(outside)),
            };
        let (yes, no) =
            self.context.join(tree.paths, || self.survey(yes, &inside), || self.survey(no, &outside))?;
        let has_volume = !inside.is_thin() && !outside.is_thin();
        let is_unimodal = yes.is_unimodal && no.is_unimodal && has_volume && {
            let (closed, outward) = if test.strictness == NonStrict {
                (&inside, test.plane.times(-1.0))
            } else {
                (&outside, test.plane.clone())
            };
            match self.facet(closed, &outward)? {
                Some(facet) => {
                    let is_crossed = test.plane.slopes.get(self.axis) != 0.0;
                    self.fit(lower_first(test.plane, self.axis, [&yes, &no]), is_crossed, &facet)?
                }
                None => false,
            }
        };
        Ok(Arc::new(Survey {
            tree: tree.clone(),
            is_unimodal,
            improves: yes.improves.filter(|_| yes.improves == no.improves),
            digest: tree.digest.words(is_unimodal.into(), 0).and(yes.digest).and(no.digest),
            sides: Some([yes, no]),
        }))
    }

    /// The facet of a cell that lies on `outward = 0`.
    fn facet(&self, cell: &Region, outward: &Row) -> Result<Option<Region>, Error> {
        Ok(match cell.cut(self.context.frame, outward, NonStrict, [true, false])? {
            Split::Both(facet, _) => Some(cell.part(facet)).filter(Region::is_thin),
            _ => None,
        })
    }

    /// Whether two subdiagrams meet on a part of a facet with no jump. If the axis crosses the facet, the upper
    /// one must also improve only where the lower one does.
    fn fit(&self, mut pair: [&Survey; 2], is_crossed: bool, facet: &Region) -> Result<bool, Error> {
        let (context, frame) = (self.context, self.context.frame);
        for which in 0..2 {
            while let Some([yes, no]) = pair[which].sides() {
                let plane = &pair[which].tree.row;
                pair[which] = match facet.signs(frame, plane, frame.slack(plane))? {
                    Signs { positive: true, negative: false } => yes,
                    Signs { positive: false, negative: true } => no,
                    Signs { positive: true, negative: true } => {
                        return self.fit_apart(pair, which, [yes, no], is_crossed, facet);
                    }
                    Signs { positive: false, negative: false } => return Ok(false),
                };
            }
        }
        let [lower, upper] = pair;
        let is_valley = is_crossed && lower.improves == Some(false) && upper.improves == Some(true);
        Ok(!is_valley && context.leaves_agree(&lower.tree, &upper.tree, facet)?)
    }

    /// The same, where the first test of one of the pair divides the facet.
    fn fit_apart(
        &self,
        pair: [&Survey; 2],
        which: usize,
        sides: [&Survey; 2],
        is_crossed: bool,
        facet: &Region,
    ) -> Result<bool, Error> {
        let [a, b] = pair;
        let work = || Digest::new(9 + u64::from(is_crossed)).and(a.digest).and(b.digest);
        let key = Context::key(
            a.tree.paths.saturating_add(b.tree.paths),
            || a.tree.support | b.tree.support,
            facet,
            work,
        );
        self.context.memoized_check(key, || {
            let fit = |side: usize, part: &Region| {
                let pair = if which == 0 { [sides[side], b] } else { [a, sides[side]] };
                with_stack(|| self.fit(pair, is_crossed, part))
            };
            match facet.cut(self.context.frame, &pair[which].tree.row, NonStrict, [false; 2])? {
                Split::Holds => fit(0, facet),
                Split::Fails => fit(1, facet),
                Split::Both(yes, no) => Ok(fit(0, &facet.part(yes))? && fit(1, &facet.part(no))?),
            }
        })
    }
}
