//! What is known while a file is read.
use hmdp::{BoolVar, ModelBuilder, Var};
use rustc_hash::FxHashMap;

use super::cursor::{Cursor, Parsed, Word};
use super::places::Places;
use crate::diagnostic::quote;
use crate::{Diagnostic, ReadOptions};

/// What a declared name stands for.
#[derive(Clone, Copy)]
pub(super) enum Symbol {
    RealState(Var),
    BooleanState(BoolVar),
    /// A next-state or intermediate variable: one that has a transition.
    RealTarget(Var),
    BooleanTarget(BoolVar),
    Parameter(Var),
    Noise(Var),
}

/// Reads the text in one pass, straight into a model.
pub(super) struct Reader<'a> {
    pub cursor: Cursor<'a>,
    pub options: &'a ReadOptions,
    pub builder: ModelBuilder,
    pub symbols: FxHashMap<String, Symbol>,
    /// Each mention of a parameter in the current action's trees.
    pub parameters_read: Vec<(Var, Word<'a>)>,
    pub places: Places,
}

impl Reader<'_> {
    pub fn look_up(&self, name: &Word<'_>) -> Parsed<Symbol> {
        self.symbols.get(name.text).copied().ok_or_else(|| {
            let similar = self.symbols.keys().filter(|known| known.eq_ignore_ascii_case(name.text)).min();
            let hint = match (similar, self.symbols.get(name.text.trim_end_matches('\''))) {
                (Some(known), _) => format!("; names are case-sensitive, and there is a {}", quote(known)),
                (_, Some(_)) => "; only a state variable has a next value, written with one prime".to_owned(),
                _ => String::new(),
            };
            self.cursor.error(name.span(), format!("{} is not declared{hint}", quote(name.text)))
        })
    }

    pub fn check_bound_names(&self) -> Parsed<()> {
        let has_range =
            |name| matches!(self.symbols.get(name), Some(Symbol::RealState(_) | Symbol::Parameter(_)));
        for (name, ends) in &self.options.label_bounds {
            crate::states::label_range(name, None, ends)?;
        }
        match self.options.bounds.iter().find(|(name, _)| !has_range(name)) {
            Some((name, _)) => Err(Diagnostic::general(format!(
                "a bound is given for {}, which is neither a continuous state variable nor an action parameter",
                quote(name)
            ))),
            None => Ok(()),
        }
    }
}
