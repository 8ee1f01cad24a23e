//! A substitution and the maxima over its parameters at once, for a function of one variable and one state.
use std::sync::atomic::{AtomicBool, Ordering};

use lp_oracle::dense::axes;

use super::cases::Substitution;
use super::map::PiecewiseMap;
use super::windows::Maximum;
use crate::engine::segments::{Ruler, Segments};
use crate::engine::{Best, Tree};
use crate::{Error, Store, Xadd};

/// The most combinations of whole parameters that are tried one by one at a real state. With more, dividing the
/// states into stairs may be cheaper.
const MOST_LISTED: f64 = 4096.0;

impl Xadd {
    /// The maximum over the axes in the mask `parameters` of [`Self::substituted`], in time that is about linear in
    /// the size of this function. `whole` is as for [`Self::best_along_whole`].
    ///
    /// There is no result unless this function reads one axis, and the substitution is not random and reads one axis
    /// besides the parameters. If that is whole, each state must reach a run of whole values.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn most_after(
        &self,
        by: &Substitution,
        store: &Store,
        parameters: u64,
        whole: u64,
    ) -> Result<Option<Self>, Error> {
        let (source, support) = (self.store(), self.tree().support);
        let reads = by.maps().fold(0, |mask, map| mask | map.support_after(support));
        let (state, whole) = (reads & !parameters, whole & (reads | parameters));
        let (is_whole, listed) = (whole == reads | parameters, whole & parameters & reads);
        if !support.is_power_of_two() || !state.is_power_of_two() || parameters == 0 {
            return Ok(None);
        }
        let ruler =
            |store: &Store, mask: u64| Ruler::new(store.frame(), mask.trailing_zeros() as usize, is_whole);
        let (Some(next), Some(state), Some(inner)) =
            (ruler(source, support), ruler(store, state), store.around_whole_points(whole)?)
        else {
            return Ok(None);
        };
        let boxes = match is_whole {
            true => vec![inner],
            false if inner.whole_points(listed) <= MOST_LISTED => inner.slices(listed)?,
            false => return Ok(None),
        };

        let context = store.context().at_whole_points(if is_whole { whole } else { 0 });
        let most = |map: &PiecewiseMap, functions: &[Tree]| {
            let lists = functions.iter().map(|function| Segments::read(function, next, source.region()));
            let (Some(lists), mut most) = (lists.collect::<Option<Vec<_>>>(), None::<Segments>) else {
                return Ok(None);
            };
            for store in &boxes {
                let maximum = Maximum { context: &context, store, parameters, state };
                let Some(new) = maximum.after(map, &lists, next)? else { return Ok(None) };
                most = Some(match most {
                    Some(old) => old.best(Best::Max, &new)?,
                    None => new,
                });
            }
            Ok::<_, Error>(most.map(|most| most.diagram()))
        };
        let has_failed = AtomicBool::new(false);
        let result = by.for_each_case(self, store, |map, functions| {
            let most = if has_failed.load(Ordering::Relaxed) { None } else { most(map, functions)? };
            has_failed.fetch_or(most.is_none(), Ordering::Relaxed);
            Ok(most.unwrap_or_else(|| Tree::constant(0.0)))
        })?;
        Ok((!has_failed.into_inner()).then_some(result))
    }
}

impl Store {
    /// A box for each way to give whole values to the axes of a mask.
    fn slices(&self, mask: u64) -> Result<Vec<Self>, Error> {
        axes(mask).try_fold(vec![self.clone()], |boxes, axis| {
            let (first, count) = (*self.whole_range(axis).start(), self.whole_points(1 << axis) as u32);
            let slice = |store: &Self, place: u32| {
                let (mut ranges, value) = (store.ranges().to_vec(), first + f64::from(place));
                ranges[axis] = value..=value;
                store.within(&ranges)
            };
            boxes.iter().flat_map(|store| (0..count).map(move |place| slice(store, place))).collect()
        })
    }
}
