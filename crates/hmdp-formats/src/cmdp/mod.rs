//! The `.cmdp` format of the paper's authors' solver.
//!
//! ```
//! use hmdp_formats::{ReadOptions, Source, cmdp};
//!
//! let text = "
//!     cvariables (x)  min-values (0)  max-values (10)  avariables (step)
//!     action walk (-1 <= step <= 1)
//!         x' ([x + step])
//!         reward ([x' >= 5] ([1]) ([0]))
//!     endaction
//!     discount 0.9  iterations 4";
//! let model = cmdp::parse(&Source::new("walk.cmdp", text), &ReadOptions::default())?.model;
//! assert_eq!(model.actions()[0].name(), "walk");
//! # Ok::<(), hmdp_formats::Error>(())
//! ```

mod action;
mod affine;
mod cursor;
mod declarations;
mod expression;
mod places;
mod settings;
mod tree;

use std::ops::Range;
use std::path::Path;

use hmdp::{BoolVar, Model, ModelBuilder, Var};
use rustc_hash::FxHashMap;

use crate::diagnostic::quote;
use crate::{Diagnostic, Error, Loaded, ReadOptions, Source};
use cursor::{Cursor, Word};
use places::Places;

type Span = Range<usize>;
type Parsed<T> = Result<T, Diagnostic>;

/// Reads a `.cmdp` model.
pub fn parse(source: &Source, options: &ReadOptions) -> Result<Loaded, Error> {
    let mut reader = Reader {
        cursor: Cursor::new(source),
        options,
        builder: Model::builder(),
        symbols: FxHashMap::default(),
        parameters_read: Vec::new(),
        places: Places::default(),
    };
    let states = reader.declarations()?;
    while reader.cursor.eat_keyword("action") {
        let action = reader.action()?;
        reader.builder.action(action);
    }
    reader.settings(&states)?;
    reader.check_bound_names()?;

    let name = Path::new(source.name()).file_stem().unwrap_or_default();
    reader.builder.name(name.to_string_lossy());
    let mut model = reader.builder.build().map_err(|error| reader.places.locate(source, &error))?;
    if !options.start.is_empty() {
        model = model
            .with_start(options.start_in(&model)?)
            .map_err(|error| Diagnostic::general(error.to_string()))?;
    }
    let mut warnings = reader.cursor.into_warnings();
    if options.noise_points.is_some() || options.count_real_actions || options.instance.is_some() {
        warnings
            .push(Diagnostic::in_file(source.name(), "the options for RDDL do nothing for a .cmdp model"));
    }
    Ok(Loaded { model, warnings })
}

/// Whether the text starts as a `.cmdp` file does.
pub(crate) fn is_recognised(source: &Source) -> bool {
    Cursor::new(source).peek_word().is_some_and(|word| declarations::is_section(&word))
}

/// What a declared name stands for.
#[derive(Clone, Copy)]
enum Symbol {
    RealState(Var),
    BooleanState(BoolVar),
    /// A next-state or intermediate variable: one that has a transition.
    RealTarget(Var),
    BooleanTarget(BoolVar),
    Parameter(Var),
    Noise(Var),
}

/// Reads the text in one pass, straight into a model.
struct Reader<'a> {
    cursor: Cursor<'a>,
    options: &'a ReadOptions,
    builder: ModelBuilder,
    symbols: FxHashMap<String, Symbol>,
    /// Each mention of a parameter in the current action's trees.
    parameters_read: Vec<(Var, Word<'a>)>,
    places: Places,
}

impl Reader<'_> {
    fn look_up(&self, name: &Word<'_>) -> Parsed<Symbol> {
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

    fn check_bound_names(&self) -> Parsed<()> {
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
