//! What `.cmdp` text means.
use hmdp::{Model, Rule, RuleNode, Solver, State};
use hmdp_formats::advice::{Advise, Spelling};
use hmdp_formats::{ReadOptions, Source, parse_model};

use crate::{load, model, utf16, value};

/// The reward of a model whose one variable is `e`, which can also pass for an exponent.
fn reward(tree: &str) -> Rule {
    let text = format!(
        "cvariables (e) min-values (0) max-values (9) action a e' ([e]) reward {tree} endaction discount 1 iterations 1"
    );
    model(&text).actions()[0].rewards()[0].clone()
}

#[test]
fn arithmetic_on_literals_is_exact() {
    for zero in [
        "0.1 + 0.2 - 0.3",
        "400*e-700*e+300*e",
        "e/3*3 - e",
        "0.1*e + 0.2*e - 3e-1*e",
        "(e - e) * e",
        "0*e*e",
    ] {
        let rule = reward(&format!("([{zero}])"));
        assert!(matches!(rule.node(), RuleNode::Value(value) if value.as_constant() == Some(0.0)), "{zero}");
    }
    assert_eq!(reward("([1 - 0.9])").evaluate(&[], &[]), 0.1);
    assert_eq!(reward("([1e300 * 1e300 / 1e300])").evaluate(&[], &[]), 1e300);
    assert_eq!(reward("([0.1 + 0.2 > 0.3] ([1]) ([2]))").evaluate(&[], &[]), 2.0);
}

#[test]
fn operators_have_their_usual_precedence() {
    let cases = [
        ("1 + 2 * e", 9.0),
        ("10 - e - 1", 5.0),
        ("24 / 4 / 2 * e", 12.0),
        ("-(e - 1) * -2", 6.0),
        ("2 - - e", 6.0),
        (".5E+1 + 2. * e % a comment ]\n", 13.0),
    ];
    for (expression, expected) in cases {
        assert_eq!(reward(&format!("([{expression}])")).evaluate(&[4.0], &[]), expected, "{expression}");
    }
    assert_eq!(reward("(-2.5)").evaluate(&[], &[]), -2.5);
    assert_eq!(reward("([ -INFINITY ])").evaluate(&[], &[]), f64::NEG_INFINITY);
}

#[test]
fn comparisons_keep_their_strictness() {
    let cases = [
        ("<", [1., 0., 0.]),
        ("< =", [1., 1., 0.]),
        (">", [0., 0., 1.]),
        ("≥", [0., 1., 1.]),
        ("=", [0., 1., 0.]),
        ("~=", [1., 0., 1.]),
    ];
    for (sign, expected) in cases {
        let rule = reward(&format!("([e {sign} 4] ([1]) ([0]))"));
        assert_eq!([3.0, 4.0, 5.0].map(|e| rule.evaluate(&[e], &[])), expected, "{sign}");
    }
}

const EVERY_SECTION: &str = "% Température
cvariables (x)  min-values (-1e1)  max-values (10)
bvariables (b)  nvariables (n)
icvariables (m)  min-values (NA)  max-values (NA)  ibvariables (c)  avariables (a)
action go-on (-1 <= a <= 2)
  x' ([m + n])
  b' (c ([1]) ([0]))
  m ([x + a])
  c ([0.25])
  noise n ([n >= -0.5] ([n <= 3] ([legal]) ([illegal])) ([illegal]))
  reward ([x']) + (b' ([8]) ([0])) + ([x <= -5] ([-Infinity]) ([0]))
endaction
discount 0.5  initialState (3) (true)  iterations 1  LINEAR  MAXREWARD 20";

fn assert_means_every_section(model: &Model) {
    assert_eq!(model.reals()[0].range(), -10.0..=10.0);
    assert_eq!((model.discount(), model.initial_state()), (0.5, Some(&State::new(vec![3.0], vec![true]))));
    let solution = Solver::new(model).solve().unwrap();
    assert_eq!(value(&solution, &[3.0], &[false]), 3.0 + 2.0 - 0.5 + 0.25 * 8.0);
    assert_eq!(value(&solution, &[-5.0], &[false]), f64::NEG_INFINITY);
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    let marked = format!("\u{feff}{EVERY_SECTION}");
    let pasted = EVERY_SECTION
        .replace('\'', "’")
        .replace("<=", "≤")
        .replace(">=", "≥")
        .replace('-', "−")
        .replace("fi", "ﬁ")
        .replace(' ', "\u{a0}");
    let windows_1252 = EVERY_SECTION.chars().map(|c| if c == '\'' { 0x92 } else { c as u8 }).collect();
    let files = [
        EVERY_SECTION.into(),
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(EVERY_SECTION, u16::to_le_bytes),
        windows_1252,
        EVERY_SECTION.replace('\n', "\r").into_bytes(),
        EVERY_SECTION.replace('\n', "\r\n").into_bytes(),
        EVERY_SECTION.to_uppercase().into_bytes(),
        pasted.into_bytes(),
    ];
    for bytes in files {
        let source = Source::from_reader("no-extension", bytes.as_slice()).unwrap();
        let loaded = parse_model(&[source], &ReadOptions::default()).unwrap();
        assert_eq!(loaded.warnings, []);
        assert_means_every_section(&loaded.model);
    }
}

#[test]
fn every_truncation_is_refused() {
    let last_needed = EVERY_SECTION.find("iterations 1").unwrap() + "iterations ".len();
    for (length, _) in EVERY_SECTION[..=last_needed].char_indices() {
        assert!(load(&EVERY_SECTION[..length]).is_err(), "{length}");
    }
}

#[test]
fn surplus_bounds_are_ignored_with_a_warning() {
    let loaded = load(&EVERY_SECTION.replace("(10)", "(10 99)")).unwrap();
    assert_eq!(
        loaded.warnings.iter().map(|w| (w.line(), w.column())).collect::<Vec<_>>(),
        [(Some(2), Some(51))]
    );
    assert_means_every_section(&loaded.model);
}

#[test]
fn illegal_as_a_reward_gets_a_warning() {
    let loaded = load(&EVERY_SECTION.replace("-Infinity", "illegal")).unwrap();
    assert!(loaded.warnings[0].message().contains("means inf"));
}

#[test]
fn options_supply_the_ranges_that_a_file_lacks() {
    let text = EVERY_SECTION.replace("-1e1", "NA").replace("(-1 <= a <= 2)", "()");
    let parse = |bounds: &[(&str, f64, f64)]| {
        let mut options = ReadOptions::default();
        options.bounds = bounds.iter().map(|&(name, low, high)| (name.to_owned(), low..=high)).collect();
        parse_model(&[Source::new("m.cmdp", &text)], &options).map_err(|error| error.advised(Spelling::Flags))
    };
    let (x, a) = (("x", -10.0, 10.0), ("a", -1.0, 2.0));
    assert_means_every_section(&parse(&[("x", 0.0, 1.0), x, a]).unwrap().model);
    assert!(parse(&[a]).unwrap_err().contains("--bound x="));
    assert!(parse(&[x]).unwrap_err().contains("--bound a="));
    assert!(parse(&[x, a, ("n", 0.0, 1.0)]).unwrap_err().contains("`n`, which is neither"));
    assert!(parse(&[x, ("a", 1.0, 0.0)]).unwrap_err().contains("minimum"));
}

#[test]
fn a_strict_range_leaves_its_end_out() {
    let best = |sign| {
        let text = format!(
            "cvariables () avariables (a) action go (0 <= a {sign} 1) reward ([a >= 1] ([5]) ([a])) endaction \
             discount 1 iterations 1"
        );
        value(&Solver::new(&model(&text)).solve().unwrap(), &[], &[])
    };
    assert_eq!((best("<="), best("<")), (5.0, 1.0));
}

#[test]
fn the_deepest_tree_that_is_allowed_is_read() {
    let tests: String = (0..10_000).map(|i| format!("([e < {i}] ([{i}]) ")).collect();
    assert_eq!(reward(&format!("{tests}([0]){}", ")".repeat(10_000))).evaluate(&[9998.5], &[]), 9999.0);
}
