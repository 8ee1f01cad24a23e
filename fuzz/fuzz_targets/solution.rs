//! Any bytes give a refusal, or a solution that answers and that can be saved and loaded again.
#![no_main]

use hmdp::State;
use hmdp_formats::solution;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(loaded) = solution::read("fuzz.json", bytes) else { return };
    let model = loaded.model();
    let corner = model.reals().iter().map(|real| *real.range().end()).collect();
    let state = State::new(corner, vec![false; model.booleans().len()]);
    if let Ok(stage) = loaded.final_stage() {
        assert!(!stage.error_bound().is_nan());
        assert!(!stage.value(&state).is_ok_and(f64::is_nan));
        // An edited file's stages need not agree, so the policy may fail, but it must not panic.
        let _ = stage.policy().and_then(|policy| policy.decide(&state));
    }
    let mut json = Vec::new();
    solution::write(&loaded, &mut json).unwrap();
    solution::read("again.json", json.as_slice()).unwrap();
});
