//! Stack and threads.
use rayon::prelude::*;
pub(crate) use xadd_core::raw::with_stack;

use crate::error::Result;

/// Work on fewer paths than this is done before another thread wakes.
const PARALLEL_PATHS: usize = 128;

/// Whether two halves of some work, with these numbers of paths, are better done side by side.
pub(crate) fn is_worth_a_thread(paths: [usize; 2]) -> bool {
    paths[0].min(paths[1]) >= PARALLEL_PATHS
        && rayon::current_thread_index().is_some()
        && rayon::current_num_threads() > 1
}

/// Does `work` on each item, which together have `paths` paths, with tools that `equip` makes for
/// each thread. What the tools did before must not change a result.
pub(crate) fn map_all<I: Sync, S, T: Send>(
    items: &[I],
    paths: usize,
    equip: impl Fn() -> S + Sync + Send,
    work: impl Fn(&mut S, &I) -> Result<T> + Sync + Send,
) -> Result<Vec<T>> {
    if items.len() > 1 && paths >= PARALLEL_PATHS && rayon::current_thread_index().is_some() {
        return items.par_iter().map_init(equip, work).collect();
    }
    let mut tools = equip();
    items.iter().map(|item| work(&mut tools, item)).collect()
}
