//! Each fault in a `.cmdp` file is shown at its place.
use std::io::Read;

use hmdp_formats::Source;

use crate::{assert_refused, load};

const SOUND: &str = "\
cvariables (x y)
min-values (0 0)
max-values (9 9)
bvariables (b) nvariables (n) avariables (a)
action go (0 <= a <= 1)
x' ([x + a])
y' ([y])
b' ([0.5])
noise n ([n >= 0] ([legal]) ([illegal]))
reward ([7])
endaction
discount 1
iterations 3
";

#[test]
fn a_fault_is_shown_where_it_was_written() {
    assert!(load(SOUND).is_ok());
    let cases = [
        ("[7]", "[7 7]", (10, 12), "syntax"),
        ("[7]", "[1,5]", (10, 11), "decimals are written with a point"),
        ("[7]", "[x > 1]", (10, 16), "syntax"),
        ("[7]", "[0 < x < 1] ([1]) ([0])", (10, 16), "syntax"),
        ("[7]", "[x ≥ 1] ([x ≤ z] ([1]) ([0])) ([0])", (10, 23), "`z` is not declared"),
        ("[7]", "[X]", (10, 10), "there is a `x`"),
        ("[7]", "[a']", (10, 10), "only a state variable"),
        ("[7]", "[1 + 2*x*y]", (10, 14), "linear: `2*x*y`"),
        ("[7]", "[1 / x]", (10, 10), "linear"),
        ("[7]", "[x^2]", (10, 10), "linear"),
        ("[7]", "[sin(x)]", (10, 10), "linear"),
        ("[7]", "[x / (1 - 1)]", (10, 10), "division by zero"),
        ("[7]", "[1e999]", (10, 10), "overflows"),
        ("[7]", "[1e-999]", (10, 10), "underflows"),
        ("[7]", "[1e200 * 1e200 * x]", (10, 10), "overflows"),
        ("[7]", "[x + Infinity]", (10, 14), "whole leaf"),
        ("[7]", "[b]", (10, 10), "is a boolean"),
        ("[7]", "x ([1]) ([0])", (10, 9), "not a boolean"),
        ("[7]", "[n]", (9, 7), "unbounded"),
        ("[legal]", "[1]", (9, 20), "`legal` or `illegal`"),
        ("[0.5]", "b ([0.5]) ([1.5])", (8, 16), "outside [0, 1]"),
        ("[0.5]", "[x / 9]", (8, 5), "linear"),
        ("[y]", "[-Infinity]", (7, 5), "cannot be infinite"),
        ("[y]", "[y']", (7, 1), "cycle"),
        ("y' ([y])", "", (5, 8), "`y'` is missing"),
        ("y' ([y])", "x' ([y])", (7, 1), "twice"),
        ("y' ([y])", "y ([y])", (7, 1), "write `y'`"),
        ("(0 0)", "(0 10)", (2, 15), "above the maximum"),
        ("(0 0)", "(0)", (2, 12), "too few"),
        ("(0 0)", "(0 nan)", (2, 15), "syntax"),
        ("(0 <= a", "(2 <= a", (5, 12), "above the maximum"),
        ("(b)", "(x)", (4, 13), "declared twice"),
        ("discount 1", "discount 1.5", (12, 10), "outside [0, 1]"),
        ("discount 1", "", (13, 13), "expected `discount`"),
        ("iterations 3", "iterations 99999999999999999999", (13, 12), "overflows"),
        ("iterations 3", "iterations 3 )", (13, 14), "syntax"),
        ("iterations 3", "initialState (1) (true) iterations 3", (13, 14), "too few"),
    ];
    for (sound, faulty, place, cause) in cases {
        assert_refused(load(&SOUND.replace(sound, faulty)), place, cause);
    }
}

#[test]
fn a_message_shows_the_line_and_no_control_character() {
    let error =
        load(&SOUND.replace("y' ([y])", "\ty' ([speed]) % \x1b[2J").replace('\n', "\r\n")).unwrap_err();
    let expected =
        "test.cmdp:7:7: `speed` is not declared\n 7 |  y' ([speed]) % \u{fffd}[2J\n   |       ^^^^^";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn a_million_levels_get_a_short_refusal() {
    for nested in ["(".repeat(1_000_000), format!("[{}", "(".repeat(1_000_000)), "b (".repeat(1_000_000)] {
        let message = load(&SOUND.replace("[7]", &nested)).unwrap_err().to_string();
        assert!(
            message.len() < 600 && (message.contains("limit") || message.contains("syntax")),
            "{message}"
        );
    }
}

#[test]
fn an_endless_or_binary_file_is_refused() {
    let endless = Source::from_reader("pipe", std::io::repeat(b' ').take(u64::MAX));
    assert!(endless.unwrap_err().to_string().contains("limit of 64 MiB"));
    assert_refused(Source::from_reader("zip", &b"PK\x03\x04\0\0"[..]), (1, 5), "not text");
}
