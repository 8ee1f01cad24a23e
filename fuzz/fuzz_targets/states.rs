//! Any bytes give a refusal, or states that come back the same from the table that we write.
#![no_main]

use std::sync::LazyLock;

use hmdp::{Action, Levels, Model, State};
use hmdp_formats::Error;
use hmdp_formats::states::{TableReader, TableWriter};

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    let mut m = Model::builder();
    let (x, mode, on) = (m.real("x", 0.0..=1.0), m.real("f(a,b)", 0.0..=1.0), m.boolean("on"));
    m.levels(mode, Levels::Labels(vec!["@low".into(), "@high".into()]));
    m.action(Action::new("stay").set(x, x).set(mode, mode).chance(on, on)).build().unwrap()
});

fn copy(table: &[u8]) -> Result<(Vec<State>, Vec<u8>), Error> {
    let mut reader = TableReader::new("fuzz.csv", table, &MODEL)?;
    let (mut states, mut output) = (Vec::new(), Vec::new());
    let mut writer = TableWriter::new(&mut output);
    writer.row(reader.header()).unwrap();
    while let Some(row) = reader.next_row()? {
        row.state().check(&MODEL).unwrap();
        assert_eq!(row.diagnostic("a fault").line(), Some(row.line()));
        states.push(row.state().clone());
        writer.row(row.fields()).unwrap();
    }
    writer.finish().unwrap();
    Ok((states, output))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Column names can imitate a header of their own, and make the copy ambiguous. It may then be refused.
    if let Ok((states, output)) = copy(bytes)
        && let Ok((again, _)) = copy(&output)
    {
        assert_eq!(states, again);
    }
});
