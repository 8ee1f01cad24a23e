//! Recursion that does not overflow the stack.

/// Runs `work` with room on the stack. Diagrams can be deeper than a thread's stack allows for.
#[inline]
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(192 << 10, 8 << 20, work)
}
