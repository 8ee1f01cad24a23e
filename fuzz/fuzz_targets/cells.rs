//! Runs of nearly degenerate cuts, against rational arithmetic.
#![no_main]

#[path = "../../crates/lp-oracle/tests/rounding/exact.rs"]
mod exact;
#[path = "../../crates/lp-oracle/tests/rounding/runs.rs"]
mod runs;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    match data {
        [0..64, choices @ ..] => runs::cuts_through_a_corner(runs::Choices(choices)),
        [_, choices @ ..] => _ = runs::nearly_degenerate_cuts(runs::Choices(choices)),
        [] => {}
    }
});
