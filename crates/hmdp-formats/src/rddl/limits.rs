//! The limits that keep reading quick on any file. `docs/rddl.md` states those that refuse a model.

/// Brackets, branches and aggregations inside one another.
pub const NESTING: usize = 10_000;
/// Ground state fluents, and likewise action fluents.
pub const FLUENTS: usize = 20_000;
/// Labels in one range such as `{@1 .. @3}`.
pub const RANGE_OF_LABELS: u32 = 100_000;
/// Operations that grounding writes out. What a non-fluent switches off does not count.
pub const OPERATIONS: f64 = 1e8;
/// Distinct ground subexpressions that depend on the state or the action.
pub const TERMS: usize = 2_000_000;
/// Values of an action fluent that is not a parameter.
pub const ACTION_VALUES: f64 = 2_000.0;
/// Points that stand in for one continuous distribution.
pub const NOISE_POINTS: usize = 64;

/// Runs one level of a recursion whose depth the input decides.
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
