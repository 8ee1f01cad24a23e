use linexpr::Inequality;
use lp_oracle::dense::tolerance;
use lp_oracle::{Cell, Split};
use rustc_hash::FxHashMap;

use super::{PrintError, Printer, one_line};
use crate::{Node, NodeId};

/// A name as it is, or quoted where it could be taken for a part of the notation.
fn plain_name(name: &str) -> String {
    let is_plain = name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && name.chars().all(|letter| letter.is_alphanumeric() || "_-(),.'@".contains(letter))
        && !["and", "not", "true", "inf"].contains(&name);
    if is_plain { name.to_owned() } else { format!("{name:?}") }
}

/// Whether a test of a path touches the path's cell. One that does not follows from the others.
fn touches(test: &Inequality, cell: &Cell) -> Result<bool, PrintError> {
    let (least, most) = (-cell.maximum(&-test.expr())?, cell.maximum(test.expr())?);
    Ok(least <= tolerance::PROBE * (most.abs() + test.expr().constant().abs()))
}

/// A step of a path: a boolean's condition as text, or an inequality.
enum Condition {
    Boolean(String),
    Linear(Inequality),
}

impl Printer<'_> {
    /// Case notation: a line `conditions : value` for each path that some point takes. The lines of one leaf
    /// stand together, and a test that lies clear of the path's cell is left out.
    pub fn cases(&self) -> Result<String, PrintError> {
        self.check_paths()?;
        let (store, space) = (self.diagram.store(), self.diagram.store().space());
        let names: Vec<String> = space.reals().map(|var| plain_name(space.real_name(var))).collect();
        let name = |var: crate::Var| &names[var.index()];
        let (mut groups, mut group_of) = (Vec::<String>::new(), FxHashMap::<NodeId, usize>::default());

        // Walked here, since `Xadd::cases` would hold the cell of every path at once.
        let mut path = Vec::new();
        let mut open = vec![(self.diagram.clone(), store.cell(), 0, None)];
        while let Some((diagram, cell, depth, step)) = open.pop() {
            store.check_interrupt()?;
            path.truncate(depth);
            path.extend(step);
            let depth = path.len();
            match diagram.node() {
                Node::Boolean { var, yes, no } => {
                    let name = plain_name(space.boolean_name(var));
                    open.push((no, cell.clone(), depth, Some(Condition::Boolean(format!("not {name}")))));
                    open.push((yes, cell, depth, Some(Condition::Boolean(name))));
                }
                Node::Test { test, yes, no } => match cell.split(&test)? {
                    Split::Holds => open.push((yes, cell, depth, None)),
                    Split::Fails => open.push((no, cell, depth, None)),
                    Split::Both(inside, outside) => {
                        open.push((no, outside, depth, Some(Condition::Linear(!test.clone()))));
                        open.push((yes, inside, depth, Some(Condition::Linear(test))));
                    }
                },
                Node::Leaf(value) => {
                    let mut parts = Vec::new();
                    for condition in &path {
                        match condition {
                            Condition::Boolean(text) => parts.push(text.clone()),
                            Condition::Linear(test) if touches(test, &cell)? => {
                                parts.push(self.rounded(test.display_with(name)));
                            }
                            Condition::Linear(_) => {}
                        }
                    }
                    let conditions = if parts.is_empty() { "true".to_owned() } else { parts.join(" and ") };
                    let value =
                        self.label(&value)?.map_or_else(|| self.rounded(value.display_with(name)), one_line);
                    let group = *group_of.entry(diagram.id()).or_insert_with(|| {
                        groups.push(String::new());
                        groups.len() - 1
                    });
                    groups[group] += &format!("{conditions} : {value}\n");
                }
            }
        }
        Ok(groups.concat())
    }
}
