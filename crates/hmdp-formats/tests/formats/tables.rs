//! States from tables and from pairs.
use std::io::Read;

use hmdp::{Action, Levels, Model, State};
use hmdp_formats::Error;
use hmdp_formats::states::{self, Field, TableReader, TableWriter};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{assert_refused, utf16};

/// A model that stands still, with these continuous variables and, if there are several, the boolean `on`.
fn model(reals: &[(&str, Option<Levels>)]) -> Model {
    let (mut m, mut stay) = (Model::builder(), Action::new("stay"));
    for (name, levels) in reals {
        let var = m.real(*name, 0.0..=1.0);
        if let Some(levels) = levels {
            m.levels(var, levels.clone());
        }
        stay = stay.set(var, var);
    }
    if reals.len() > 1 {
        let on = m.boolean("on");
        stay = stay.chance(on, on);
    }
    m.action(stay).build().unwrap()
}

fn plain() -> Model {
    model(&[("x", None), ("f(a,b)", None)])
}

fn read(model: &Model, table: impl AsRef<[u8]>) -> Result<Vec<State>, Error> {
    let (mut reader, mut states) = (TableReader::new("states.csv", table.as_ref(), model)?, Vec::new());
    while let Some(row) = reader.next_row()? {
        states.push(row.state().clone());
    }
    Ok(states)
}

fn copy(model: &Model, table: &[u8]) -> String {
    let (mut reader, mut output) = (TableReader::new("states.csv", table, model).unwrap(), Vec::new());
    let mut writer = TableWriter::new(&mut output);
    writer.row(reader.header()).unwrap();
    while let Some(row) = reader.next_row().unwrap() {
        writer.row(row.fields()).unwrap();
    }
    writer.finish().unwrap();
    String::from_utf8(output).unwrap()
}

#[test]
fn a_table_gives_the_same_states_however_it_was_saved() {
    let clean = "x,\"f(a,b)\",on\n1.125,-2000.5,true\n3,4,false\n";
    let texts = [
        clean,
        "\u{feff}x,f(a,b),on\r\n1.125,-2.0005E+03,TRUE\r\n3,4,FALSE",
        "sep=;\rON;X;F(a, b)\ryes;1,125;−2.000,5\r;;\r\rno;3;4\r",
        "x;f(a,b);on\n1.125;-2000.5;1\n3;4;0\n",
        "Stock of x, by day\n\nnote\tx\tf(a,b)\ton\n\"two\nlines\"\t1,125\t-2\u{a0}000,5\tWAHR\n\t3\t4\tFALSCH\n",
        " x , f(a,b) , on ,\n +1.125 ,\"-2,000.5\", \"True\" ,\n3.0, 4, n,,\n",
    ];
    let files =
        texts.map(Vec::from).into_iter().chain([utf16(&format!("\u{feff}{clean}"), u16::to_be_bytes)]);
    let expected = [State::new(vec![1.125, -2000.5], vec![true]), State::new(vec![3.0, 4.0], vec![false])];
    for file in files {
        assert_eq!(read(&plain(), &file).unwrap(), expected, "{}", String::from_utf8_lossy(&file));
    }
    assert_eq!(read(&model(&[("x", None)]), "x\n1,5\n").unwrap(), [State::new(vec![1.5], vec![])]);
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused_at_its_row() {
    let cases = [
        ("Title\nx,on\n1,true", (2, 1), "does not name `f(a,b)`"),
        ("x,f(a,b),on,X\n", (1, 13), "two columns give `x`"),
        ("x,f(a,b),on\r1,2,true\r\r1,nan,true", (4, 3), "row 4: `f(a,b)` is `nan`"),
        ("x,f(a,b),on\r\n1,2,true\r\n1e999,2,true", (3, 1), "finite"),
        ("x,f(a,b),on\n1,2", (2, 4), "`on` is empty"),
        ("x,f(a,b),on\n1,2,2", (2, 5), "`true` or `false`"),
        ("x,f(a,b),on\n1,5,1,1", (2, 7), "4 cells under 3 columns"),
        ("x,f(a,b),on\n\"1,500\",2,true", (2, 1), "ambiguous"),
        ("x;f(a,b);on\n1.500;2;true", (2, 1), "ambiguous"),
        ("x\tf(a,b)\ton\n1.500\t2\ttrue\n2,5\t2\ttrue", (2, 1), "ambiguous"),
        ("x;f(a,b);on\n1,500;2.5;true", (2, 1), "ambiguous"),
        ("x;f(a,b);on\n1.2.3;2;true", (2, 1), "must be a number"),
        ("x,f(a,b),on,note\n1,2,true,\"open\n3,4,true,\n", (2, 10), "quote"),
        ("x,f(a,b),on,note\n1,2,true,\"open\n3,4,true,\"again\n", (2, 10), "quote"),
        ("x,f(a,b),on,note\n1,2,true,\"two\nlines\"\nz,4,true,\n", (4, 1), "row 4"),
    ];
    for (table, place, cause) in cases {
        assert_refused(read(&plain(), table), place, cause);
    }
    assert!(read(&plain(), "\n\n").unwrap_err().to_string().contains("empty"));
}

#[test]
fn an_endless_row_is_refused() {
    let endless = "x\n1\n\"".as_bytes().chain(std::io::repeat(b'\n'));
    let mut reader = TableReader::new("pipe", endless, &model(&[("x", None)])).unwrap();
    assert_eq!(reader.next_row().unwrap().unwrap().line(), 2);
    assert_refused(reader.next_row(), (3, 1), "limit");
}

#[test]
fn rows_are_counted_through_a_long_table() {
    let table = format!("x\r\n{}oops\r\n", "1000000.25\r\n".repeat(100_000));
    assert_refused(read(&model(&[("x", None)]), table), (100_002, 1), "`oops`");
}

#[test]
fn labels_and_integers_take_only_their_own_values() {
    let labels = Levels::Labels(vec!["@low".into(), "@high".into()]);
    let model = model(&[("level", Some(labels)), ("count", Some(Levels::Integer))]);
    let written = copy(&model, b"level,count,on\nHIGH,3,1\n");
    assert_eq!(written, "level,count,on\n'@high,3,true\n");
    assert_eq!(read(&model, written).unwrap(), [State::new(vec![1.0, 3.0], vec![true])]);
    assert_refused(read(&model, "level,count,on\n0,3,1"), (2, 1), "one of `@low`, `@high`");
    assert_refused(read(&model, "level,count,on\nlow,3.5,1"), (2, 5), "whole number");
}

#[test]
fn text_is_passed_through_but_never_as_a_formula() {
    let table = b"x;=note\n-1.50;=1+1\n-2.5;-3\n1;-1+cmd\n1; @SUM(A1)\n1;caf\xe9, \"x\"\n1;-inf\n1\n";
    let expected =
        "x,'=note\n-1.50,'=1+1\n-2.5,-3\n1,'-1+cmd\n1,'@SUM(A1)\n1,\"café, \"\"x\"\"\"\n1,-inf\n1,\n";
    assert_eq!(copy(&model(&[("x", None)]), table), expected);
}

#[test]
fn pairs_give_a_state_or_name_what_is_wrong() {
    let state = states::from_pairs(&plain(), [("ON", "yes"), ("f(a, b)", "−2"), ("x", "1.125")]).unwrap();
    assert_eq!(state, State::new(vec![1.125, -2.0], vec![true]));
    let refusal =
        |pairs: &[(&str, &str)]| states::from_pairs(&plain(), pairs.to_vec()).unwrap_err().to_string();
    assert!(refusal(&[("x", "1")]).contains("`f(a,b)`, `on`"));
    assert!(refusal(&[("x", "1"), ("X", "2")]).contains("twice"));
    assert!(refusal(&[("y", "1")]).contains("not a state variable"));
    assert!(refusal(&[("x", "inf")]).contains("finite"));

    let inventory = hmdp_formats::examples::model("inventory2").unwrap();
    assert_eq!(
        states::from_pairs(&inventory, [("x2", "7")]).unwrap(),
        State::new(vec![1000.0, 7.0], vec![false])
    );
}

#[test]
fn case_tells_variables_apart_where_it_must() {
    let model = model(&[("v", None), ("V", None)]);
    assert_eq!(read(&model, "V,v,On\n1,2,1").unwrap(), [State::new(vec![2.0, 1.0], vec![true])]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn what_is_written_reads_back_exactly(x in prop::num::f64::ANY, y in -9999..9999, note in "[a-c,;\"\n\r =é]{0,8}") {
        prop_assume!(x.is_finite());
        let (model, state, mut table) = (plain(), State::new(vec![x, f64::from(y) / 1000.0], vec![true]), Vec::new());
        let mut writer = TableWriter::new(&mut table);
        writer.row(states::to_pairs(&model, &state).map(|pair| Field::Text(pair.0)).chain([Field::Text("note")]))?;
        writer.row(states::to_pairs(&model, &state).map(|pair| pair.1).chain([Field::Text(&note)]))?;
        writer.finish()?;
        prop_assert_eq!(read(&model, table)?, [state]);
    }
}
