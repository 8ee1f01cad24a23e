use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::{BoolVar, Space, Store, Var};

const X: Var = Var::new(0);
const Y: Var = Var::new(1);
const B: BoolVar = BoolVar::new(0);

fn store(x: &str, y: &str, b: &str) -> Store {
    let mut space = Space::new();
    space.real(x, -4.0..=4.0);
    space.real(y, -4.0..=4.0);
    space.boolean(b);
    Store::new(space).unwrap()
}

fn read(text: &str) -> Result<Xadd, ReadError> {
    read_xaddpy(&store("x", "y", "b"), text)
}

#[test]
fn xaddpys_own_spelling_is_read() {
    let text = "( [-1 + (1/2)*x - 2.5e-1*y <= 0]\r\n\t( [b]\r\n\t\t( [-oo] ) \r\n\t\t( [(x - y)*3] )\r\n\t) \r\n\t( [x == 3] ( [b] ) ( [True] ) )\r\n)";
    let function = read(&format!("\u{feff}{text}")).unwrap();
    let at = |x, y, b| function.evaluate(&[x, y], &[b]).unwrap();
    assert_eq!([at(2.0, 0.0, true), at(2.0, 0.0, false)], [f64::NEG_INFINITY, 6.0]);
    assert_eq!([at(3.0, 0.0, false), at(3.0, 0.0, true), at(3.5, 0.0, false)], [0.0, 1.0, 1.0]);
}

#[test]
fn bad_text_is_refused_with_its_place_and_cause() {
    for (text, line, column, cause) in [
        ("", 1, 1, "syntax error: expected '(', found the end"),
        ("( [x <= 0]\n ( [1] )\n)", 3, 1, "expected '('"),
        ("( [x <= 0]\r ( [z] ) ( [1] ) )", 2, 5, "`z` is not one of the variables"),
        ("( [x*y] )", 1, 5, "not linear"),
        ("( [x**2] )", 1, 5, "not linear"),
        ("( [sin(x)] )", 1, 4, "not linear"),
        ("( [1/x] )", 1, 5, "not linear"),
        ("( [x/0] )", 1, 5, "no finite result"),
        ("( [x + oo] )", 1, 4, "no finite result"),
        ("( [1e999] )", 1, 4, "overflows"),
        ("( [1.2.3] )", 1, 4, "not a number"),
        ("( [2*b] )", 1, 6, "must stand alone"),
        ("( [x < 1] )", 1, 4, "two branches"),
        ("( [x] ( [1] ) ( [2] ) )", 1, 4, "comparison or a boolean"),
        ("( [b] ( [1] ) ( [2] ) ( [3] ) )", 1, 23, "expected ')'"),
        ("( [1] ) ( [2] )", 1, 9, "expected the end"),
    ] {
        let error = read(text).unwrap_err();
        assert_eq!((error.line(), error.column()), (line, column), "{text}: {error}");
        assert!(error.cause().contains(cause), "{text}: {error}");
    }
}

#[test]
fn depth_is_limited_and_overflows_no_stack() {
    let chain = |depth: usize| {
        let tests: String = (0..depth).map(|at| format!("( [x < {at}/10000] ( [{at}] ) ")).collect();
        format!("{tests} ( [-1] ) {}", ")".repeat(depth))
    };
    let deep = read(&chain(10_000)).unwrap();
    assert_eq!(deep.evaluate(&[0.99985, 0.0], &[false]), Ok(9999.0));
    assert_eq!(read(&Printer::new(&deep).xaddpy().unwrap()).unwrap().node_count(), 20_001);
    assert!(read(&chain(10_001)).unwrap_err().cause().contains("deep"));
    assert!(read(&format!("( [{}", "(".repeat(1_000_000))).unwrap_err().cause().contains("nested"));
    assert!(read(&format!("( [{}1] )", "-".repeat(1_000_000))).is_ok());
}

#[test]
fn a_diagram_with_too_many_paths_is_refused_where_paths_are_spelt_out() {
    let store = store("x", "y", "b");
    let mut pair = [store.leaf(0.0).unwrap(), store.leaf(1.0).unwrap()];
    for level in 0..40 {
        let test = X.above(f64::from(level) / 10.0);
        pair = [0, 1].map(|side| store.decision(&test, &pair[side], &pair[1 - side]).unwrap());
    }
    let printer = Printer::new(&pair[0]);
    assert_eq!(printer.xaddpy(), Err(PrintError::TooManyPaths(MAX_PATHS)));
    assert_eq!(printer.dot().unwrap().matches("label=").count(), 81);
}

#[test]
fn awkward_names_get_distinct_symbols() {
    let renames =
        |x, y, b| xaddpy_renames(store(x, y, b).space()).into_iter().map(|pair| pair.1).collect::<Vec<_>>();
    assert_eq!(renames("rlevel(t1)", "flow(a, b)", "e"), ["rlevel___t1", "flow___a__b", "e_"]);
    assert_eq!(renames("pos-x", "pos_x", "pos.x"), ["pos_x_2", "pos_x_3"]);
    assert_eq!(renames("2nd", "", "x"), ["_2nd", "_"]);
    assert_eq!(renames("Piecewise", "piecewise", "b"), ["Piecewise_"]);
}

#[test]
fn names_and_labels_stay_text() {
    let store = store("a\"]; b [\\N &lt;", "y", "not");
    let inner = store.if_test(X.above(1.0), &store.leaf(0.0).unwrap(), &store.leaf(1.0).unwrap()).unwrap();
    let policy = store.if_boolean(B, &inner, &store.leaf(f64::NEG_INFINITY).unwrap()).unwrap();
    let printer = Printer::new(&policy).labels(["go(up)\n[", "stay"]);

    let dot = printer.dot().unwrap();
    assert!(dot.contains(r#"label="a\"]; b [\\N &amp;lt; > 1""#), "{dot}");
    assert!(dot.contains("n0 [label=\"not\"") && dot.contains("label=\"illegal\""), "{dot}");
    assert_eq!((dot.matches("style=solid").count(), dot.matches("style=dotted").count()), (2, 2));

    let cases = printer.cases().unwrap();
    assert_eq!(cases.lines().last(), Some("not \"not\" : illegal"));
    assert_eq!(cases.lines().count(), 3);

    let text = printer.xaddpy().unwrap();
    assert!(text.ends_with("# 0: go{up}\\n{\n# 1: stay\n"), "{text}");
    assert!(read_xaddpy(&store, &text).unwrap().equals(&policy).unwrap());
    assert!(matches!(Printer::new(&policy).labels(["one"]).dot(), Err(PrintError::Unlabelled(_))));
}

#[test]
fn cases_leave_out_what_other_tests_imply() {
    let function = read("( [x > 1] ( [x >= 2] ( [y/3] ) ( [x > 0] ( [5] ) ( [6] ) ) ) ( [0] ) )").unwrap();
    assert_eq!(
        Printer::new(&function).digits(2).cases().unwrap(),
        "x >= 2 : 0.33*y\nx > 1 and x < 2 : 5\nx <= 1 : 0\n"
    );
    assert_eq!(Printer::new(&read("([2])").unwrap()).cases().unwrap(), "true : 2\n");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_written_reads_back_with_the_same_values_on_thresholds_too(
        steps in prop::collection::vec(([-2..3, -2..3, -3..4], any::<bool>(), -9.0..9.0, 0..5), 1..7),
    ) {
        let store = store("pos-x", "E", "on(a)");
        let mut function = store.leaf(1e-9 * X)?;
        for ([a, b, c], is_strict, slope, kind) in steps {
            let plane = f64::from(a) * X + f64::from(b) * Y + f64::from(c);
            let test = if is_strict { plane.above(0.0) } else { plane.at_least(0.0) };
            let leaf = if kind == 0 { store.leaf(f64::NEG_INFINITY)? } else { store.leaf(slope * Y + 1e20 * f64::from(a))? };
            let next = store.if_test(test, &leaf, &function)?;
            function = if kind == 1 { store.if_boolean(B, &next, &function)? } else { next };
        }
        let copy = read_xaddpy(&store, &Printer::new(&function).xaddpy()?)?;
        for point in (0..81).map(|at| [f64::from(at / 9 - 4), f64::from(at % 9 - 4)]) {
            for b in [[false], [true]] {
                prop_assert_eq!(copy.evaluate(&point, &b)?, function.evaluate(&point, &b)?);
            }
        }
    }

    #[test]
    fn no_text_causes_a_panic(text in r"(\( \[|\] \)|\] |[xyb0-9e.*/+()<=é#\n-]|oo){0,24}") {
        if let Err(error) = read(&text) {
            prop_assert!(error.line() <= text.lines().count() + 1);
        }
    }
}
