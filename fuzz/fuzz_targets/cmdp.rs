//! Any bytes give a model, or a refusal that has a place.
#![no_main]

use hmdp_formats::{Error, ReadOptions, Source, cmdp};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::from_reader("fuzz.cmdp", bytes);
    match source.and_then(|source| cmdp::parse(&source, &ReadOptions::default())) {
        Ok(loaded) => assert!(!loaded.model.actions().is_empty()),
        Err(Error::Invalid(diagnostic)) => assert!(diagnostic.line().is_some(), "{diagnostic}"),
        Err(error) => panic!("{error}"),
    }
});
