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
mod reader;
mod settings;
mod tree;

use std::path::Path;

use hmdp::Model;
use rustc_hash::FxHashMap;

use crate::{Diagnostic, Error, Loaded, ReadOptions, Source};
use cursor::Cursor;
use places::Places;
use reader::Reader;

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
