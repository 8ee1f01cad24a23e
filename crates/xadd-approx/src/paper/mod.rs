//! The published algorithms.

mod pair_leaf_app;
mod xadd_comp;

pub use pair_leaf_app::{Leaf, Merge, pair_leaf_app, pair_leaf_lp};
pub(crate) use xadd_comp::capped_xadd_comp;
pub use xadd_comp::xadd_comp;
