//! Any text gives a refusal, or a diagram that can be written and read again.
#![no_main]

use xadd_core::text::{Printer, read_xaddpy};
use xadd_core::{Space, Store};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut space = Space::new();
    space.real("x", -10.0..=10.0);
    space.real("y", 0.0..=1000.0);
    space.boolean("a");
    space.boolean("b");
    let store = Store::new(space).unwrap();
    if let Ok(diagram) = read_xaddpy(&store, text) {
        read_xaddpy(&store, &Printer::new(&diagram).xaddpy().unwrap()).unwrap();
    }
});
