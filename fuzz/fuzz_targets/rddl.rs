//! Any bytes, as one file with a domain and an instance, give a model or a refusal.
#![no_main]

use hmdp_formats::{ReadOptions, Source, parse_model};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ReadOptions::default();
    // The length picks the options, so that a seed can be a plain model.
    options.noise_points = (bytes.len() % 2 == 1).then_some(3);
    options.count_real_actions = bytes.len() % 4 >= 2;
    match Source::from_reader("fuzz.rddl", bytes).and_then(|source| parse_model(&[source], &options)) {
        Ok(loaded) => assert!(!loaded.model.actions().is_empty()),
        Err(error) => assert!(error.is_input_fault(), "{error}"),
    }
});
