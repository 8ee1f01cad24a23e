use linexpr::{Inequality, LinExpr, Strictness};

use super::symbols::symbols;
use super::{PrintError, Printer, one_line};
use crate::Entry;

/// Deeper nodes are indented no further, so that a long chain does not take quadratic space.
const MAX_INDENT: usize = 32;

impl Printer<'_> {
    /// The text that `xaddpy` imports, and [`read_xaddpy`](super::read_xaddpy) too: a tree of
    /// `( [test] yes no )` and `( [leaf] )`. Some names change: see [`xaddpy_renames`](super::xaddpy_renames).
    ///
    /// Its leaves can only be formulas, so labelled ones stay numbers, and the labels follow as `#` lines.
    pub fn xaddpy(&self) -> Result<String, PrintError> {
        self.check_paths()?;
        let space = self.diagram.store().space();
        let (symbols, mut nodes) = (symbols(space), Vec::new());
        for entry in self.diagram.to_table()? {
            nodes.push(match entry {
                Entry::Leaf(value) => {
                    self.label(&value)?;
                    (self.formula(&value, &symbols), None)
                }
                Entry::Boolean { var, yes, no } => {
                    (symbols[space.reals().len() + var.index()].clone(), Some([yes, no]))
                }
                Entry::Test { test, yes, no } => {
                    let (text, children) = self.test(test, [yes, no], &symbols);
                    (text, Some(children))
                }
            });
        }

        // `None` closes a node.
        let (mut text, mut open) = (String::new(), vec![Some((nodes.len() - 1, 0))]);
        while let Some(next) = open.pop() {
            if let Some((at, depth)) = next {
                let (formula, children) = &nodes[at];
                if depth > 0 {
                    text.push('\n');
                }
                text.extend(std::iter::repeat_n('\t', MAX_INDENT.min(depth)));
                text.extend(["( [", formula, "]"]);
                open.push(None);
                open.extend(children.iter().flatten().rev().map(|&child| Some((child, depth + 1))));
            } else {
                text += " )";
            }
        }
        if let Some(labels) = &self.labels {
            // xaddpy skips what has no brackets, unless the text starts like that of a lone leaf.
            if nodes.len() == 1 {
                text = text.replacen("( [", "([", 1);
            }
            for (at, label) in labels.iter().enumerate() {
                text += &format!(
                    "\n# {at}: {}",
                    one_line(label).replace(['(', '['], "{").replace([')', ']'], "}")
                );
            }
        }
        Ok(text + "\n")
    }

    fn formula(&self, expr: &LinExpr, symbols: &[String]) -> String {
        match expr.constant() {
            f64::INFINITY => "oo".to_owned(),
            f64::NEG_INFINITY => "-oo".to_owned(),
            _ => self.rounded(expr.display_with(|var| &symbols[var.index()])),
        }
    }

    /// xaddpy divides a test by the coefficient of its alphabetically first variable. Where that is negative
    /// it swaps the branches but keeps `<=`, which moves the threshold to the other side. So it is never negative.
    fn test(&self, test: Inequality, [yes, no]: [usize; 2], symbols: &[String]) -> (String, [usize; 2]) {
        let first = test.expr().terms().min_by_key(|(var, _)| &symbols[var.index()]);
        let (test, children) =
            if first.is_some_and(|term| term.1 > 0.0) { (!test, [no, yes]) } else { (test, [yes, no]) };
        let sign = if test.strictness() == Strictness::Strict { "<" } else { "<=" };
        (format!("{} {sign} 0", self.formula(&-test.expr(), symbols)), children)
    }
}
