//! What one operation shares among its recursive calls and its threads.
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use lp_oracle::dense::{Digest, Frame, Region};
use rustc_hash::FxHashMap;

use super::lattice::Lattice;
use super::{Tree, with_stack};
use crate::Error;

/// With fewer paths than this, work is not worth offering to another thread.
const FORK_PATHS: u32 = 12;

/// With fewer paths than this, work is cheaper to repeat than to look up.
const MEMO_PATHS: u32 = 24;

const SHARDS: usize = 8;

/// A shard is emptied at this size, so that the memo holds on to a bounded number of dead nodes.
const SHARD_ENTRIES: usize = 1 << 16;

pub(crate) struct Context<'a> {
    pub frame: &'a Frame,
    interrupt: &'a AtomicBool,
    pub is_parallel: bool,
    /// Results need be right only at these points.
    pub lattice: Lattice<'a>,
    memo: [Mutex<FxHashMap<Digest, Option<Tree>>>; SHARDS],
}

impl<'a> Context<'a> {
    pub fn new(frame: &'a Frame, interrupt: &'a AtomicBool) -> Self {
        let is_parallel = rayon::current_thread_index().is_some() && rayon::current_num_threads() > 1;
        Self { frame, interrupt, is_parallel, lattice: Lattice { frame, whole: 0 }, memo: Default::default() }
    }

    /// The context for work that need be right only where the axes in a mask are whole.
    pub fn at_whole_points(mut self, whole: u64) -> Self {
        self.lattice.whole = whole;
        self
    }

    #[inline]
    pub fn check_interrupt(&self) -> Result<(), Error> {
        if self.interrupt.load(Ordering::Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Runs two halves of some work over `paths` paths, side by side if that is worth it.
    #[inline]
    pub fn join<T: Send>(
        &self,
        paths: u32,
        first: impl FnOnce() -> Result<T, Error> + Send,
        second: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<(T, T), Error> {
        self.check_interrupt()?;
        with_stack(|| {
            if self.is_parallel && paths >= FORK_PATHS {
                let (first, second) = rayon::join(first, second);
                Ok((first?, second?))
            } else {
                Ok((first()?, second()?))
            }
        })
    }

    /// The key for work that reads `support`, if another part of the box may ask for the same work.
    #[inline(always)]
    pub fn key(
        paths: u32,
        support: impl FnOnce() -> u64,
        region: &Region,
        work: impl FnOnce() -> Digest,
    ) -> Option<Digest> {
        let support = (paths >= MEMO_PATHS).then(support)?;
        region.hides_from(support).then(|| region.digest(support, work()))
    }

    /// The result of `work`, which is done only once for a key.
    #[inline]
    pub fn memoized(
        &self,
        key: Option<Digest>,
        work: impl FnOnce() -> Result<Tree, Error>,
    ) -> Result<Tree, Error> {
        if let Some(Some(known)) = key.and_then(|key| self.look_up(key)) {
            return Ok(known);
        }
        let result = work()?;
        if let Some(key) = key {
            self.remember(key, Some(result.clone()));
        }
        Ok(result)
    }

    /// Whether `check` passes. Only a pass is remembered, since the first failure ends the work.
    #[inline]
    pub fn memoized_check(
        &self,
        key: Option<Digest>,
        check: impl FnOnce() -> Result<bool, Error>,
    ) -> Result<bool, Error> {
        if key.is_some_and(|key| self.look_up(key).is_some()) {
            return Ok(true);
        }
        self.check_interrupt()?;
        let passes = check()?;
        if let Some(key) = key.filter(|_| passes) {
            self.remember(key, None);
        }
        Ok(passes)
    }

    pub fn look_up(&self, key: Digest) -> Option<Option<Tree>> {
        self.memo[key.bucket(SHARDS)].lock().unwrap_or_else(PoisonError::into_inner).get(&key).cloned()
    }

    pub fn remember(&self, key: Digest, result: Option<Tree>) {
        let mut shard = self.memo[key.bucket(SHARDS)].lock().unwrap_or_else(PoisonError::into_inner);
        if shard.len() >= SHARD_ENTRIES {
            shard.clear();
        }
        shard.insert(key, result);
    }
}
