//! Rebuilds a diagram of the reals, node by node.

use lp_oracle::dense::{Digest, Row};
use rustc_hash::FxHashMap;
use xadd_core::raw::{Raw, with_stack};

use crate::error::Result;

/// A leaf that was computed from finite numbers, and so must be finite itself.
pub(crate) fn finite_leaf(value: Row) -> Result<Raw> {
    if value.size().is_finite() { Ok(Raw::leaf(value)) } else { Err(xadd_core::Error::Overflow.into()) }
}

/// `f` with each leaf replaced, and each test made anew over its new children.
pub(crate) fn rewrite(f: &Raw, leaf: impl Fn(&Raw) -> Raw, test: impl Fn(&Raw, [Raw; 2]) -> Raw) -> Raw {
    fn visit(
        f: &Raw,
        rules: (&impl Fn(&Raw) -> Raw, &impl Fn(&Raw, [Raw; 2]) -> Raw),
        done: &mut FxHashMap<Digest, Raw>,
    ) -> Raw {
        let Some((_, children)) = f.fork() else { return rules.0(f) };
        if let Some(known) = done.get(&f.digest()) {
            return known.clone();
        }
        let new = rules.1(f, children.map(|child| with_stack(|| visit(&child, rules, done))));
        done.insert(f.digest(), new.clone());
        new
    }
    visit(f, (&leaf, &test), &mut FxHashMap::default())
}
