//! The bundled models: those of the paper, as `.cmdp` text and as RDDL.
//!
//! ```
//! let rover = hmdp_formats::examples::model("rover2d")?;
//! assert_eq!(rover.reals().len(), 2);
//! # Ok::<(), hmdp_formats::Error>(())
//! ```
use hmdp::Model;

use crate::diagnostic::quote;
use crate::{Diagnostic, Error, ReadOptions, Source, cmdp};

/// A bundled model's entry in the [`list`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Example {
    /// What [`text`] and [`model`] know it by.
    pub name: &'static str,
    /// What it is, in a line.
    pub summary: &'static str,
}

/// The bundled models.
pub fn list() -> &'static [Example] {
    &[
        Example { name: "rover1d", summary: "A rover on a line takes two pictures (the paper's Figure 5)" },
        Example { name: "rover2d", summary: "A rover on a plane follows a path (Figures 6 and 7)" },
        Example { name: "inventory2", summary: "Two stocks, with demand that follows the orders (Figure 7)" },
        Example {
            name: "inventory",
            summary: "Any number of stocks with random demand, as in the paper's text",
        },
    ]
}

/// The text of a bundled model. Here `inventory` has two items.
pub fn text(name: &str) -> Result<String, Error> {
    match name {
        "rover1d" => Ok(include_str!("../models/rover1d.cmdp").to_owned()),
        "rover2d" => Ok(include_str!("../models/rover2d.cmdp").to_owned()),
        "inventory2" => Ok(include_str!("../models/inventory2.cmdp").to_owned()),
        "inventory" => inventory_text(2),
        _ => Err(unknown(name)),
    }
}

/// A bundled model in RDDL: its domain and instance in one text. Here `inventory` has two items.
pub fn rddl_text(name: &str) -> Result<&'static str, Error> {
    match name {
        "rover1d" => Ok(include_str!("../models/rover1d.rddl")),
        "rover2d" => Ok(include_str!("../models/rover2d.rddl")),
        "inventory2" => Ok(include_str!("../models/inventory2.rddl")),
        "inventory" => Ok(include_str!("../models/inventory.rddl")),
        _ => Err(unknown(name)),
    }
}

fn unknown(name: &str) -> Error {
    let names = list().iter().map(|example| example.name).collect::<Vec<_>>().join(", ");
    Diagnostic::general(format!("there is no example {}; there are {names}", quote(name))).into()
}

/// A bundled model. Here `inventory` has two items.
pub fn model(name: &str) -> Result<Model, Error> {
    parse(name, &text(name)?)
}

/// The Inventory of the paper's text, for 1 to 64 items.
pub fn inventory(items: usize) -> Result<Model, Error> {
    parse("inventory", &inventory_text(items)?)
}

/// The text of [`inventory`].
pub fn inventory_text(items: usize) -> Result<String, Error> {
    if !(1..=Model::MAX_COORDINATES).contains(&items) {
        let message = format!("an inventory has from 1 to {} items, not {items}", Model::MAX_COORDINATES);
        return Err(Diagnostic::general(message).into());
    }
    let each =
        |part: &dyn Fn(usize) -> String, between| (1..=items).map(part).collect::<Vec<_>>().join(between);
    let sales =
        each(&|i| format!("(d' ([x{i} > 150] ([150]) ([x{i}])) ([x{i} > 50] ([50]) ([x{i}])))"), "\n  + ");
    let action = |ordered| {
        let stock = |i| {
            let (plus, empty) = if i == ordered { (" + 200", 200) } else { ("", 0) };
            let after = |demand| format!("([x{i} > {demand}] ([x{i} - {demand}{plus}]) ([{empty}]))");
            format!("  x{i}' (d' {} {})\n", after(150), after(50))
        };
        format!("action order{ordered}\n  d' ([0.6])\n{}  reward\n    {sales}\nendaction\n", each(&stock, ""))
    };
    Ok(format!(
        "% Inventory, as in the text of Vianna, Sanner and de Barros (UAI 2013), which gives no ranges.\n\
         % Each step orders 200 of one item. Demand for every item is 150 with probability 0.6, else 50.\n\
         % The reward is what is sold.\n\n\
         cvariables ({})\nmin-values ({})\nmax-values ({})\nbvariables (d)\n\n{}\ndiscount 1\niterations 5\n",
        each(&|i| format!("x{i}"), " "),
        each(&|_| "0".to_owned(), " "),
        each(&|_| "500".to_owned(), " "),
        each(&action, "\n"),
    ))
}

fn parse(name: &str, text: &str) -> Result<Model, Error> {
    Ok(cmdp::parse(&Source::new(format!("{name}.cmdp"), text), &ReadOptions::default())?.model)
}
