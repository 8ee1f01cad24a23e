//! Names as `xaddpy` can read them. It parses with SymEngine, to which `pos-x` is a difference,
//! `rlevel(t1)` a call and `e` a constant.
use rustc_hash::FxHashSet;

use crate::Space;

/// What SymEngine reads as constants, and its one keyword.
const RESERVED: [&str; 14] = [
    "e",
    "E",
    "I",
    "pi",
    "oo",
    "inf",
    "zoo",
    "nan",
    "True",
    "False",
    "EulerGamma",
    "Catalan",
    "GoldenRatio",
    "Piecewise",
];

/// Grounded RDDL names are spelt as pyRDDLGym-symbolic spells them: `flow(a, b)` is `flow___a__b`.
fn spell(name: &str) -> String {
    let joined = name.replace(", ", ",").replace('(', "___").replace(',', "__").replace(')', "");
    let mut symbol: String =
        joined.chars().map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' }).collect();
    if symbol.is_empty() || symbol.starts_with(|first: char| first.is_ascii_digit()) {
        symbol.insert(0, '_');
    }
    if RESERVED.contains(&symbol.as_str()) {
        symbol.push('_');
    }
    symbol
}

fn names(space: &Space) -> impl Iterator<Item = &str> {
    space.reals().map(|var| space.real_name(var)).chain(space.booleans().map(|var| space.boolean_name(var)))
}

/// A distinct symbol for each continuous variable, and then for each boolean.
pub(super) fn symbols(space: &Space) -> Vec<String> {
    // A name that is a symbol already keeps its spelling, even if an earlier one would be spelt like it.
    let kept: FxHashSet<&str> = names(space).filter(|name| spell(name) == *name).collect();
    let mut taken = FxHashSet::default();
    let choose = |name: &str| {
        let (stem, mut attempt) = (spell(name), 1);
        let mut symbol = stem.clone();
        while (symbol != name && kept.contains(symbol.as_str())) || !taken.insert(symbol.clone()) {
            attempt += 1;
            symbol = format!("{stem}_{attempt}");
        }
        symbol
    };
    names(space).map(choose).collect()
}

/// The variables that have another name in `xaddpy`'s text, as pairs of the space's name and that one.
///
/// `rlevel(t1)` becomes `rlevel___t1`, `pos-x` becomes `pos_x`, and `e`, which SymEngine takes for a
/// constant, becomes `e_`. Names that would then be the same get a number.
pub fn xaddpy_renames(space: &Space) -> Vec<(String, String)> {
    names(space).map(str::to_owned).zip(symbols(space)).filter(|(name, symbol)| name != symbol).collect()
}
