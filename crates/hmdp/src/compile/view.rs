//! Converts functions of the state between the solver's store, where an enumeration is some bits, and the model's
//! own state variables, where it is a number.
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;
use xadd_core::raw::with_stack;
use xadd_core::{BoolVar, Entry, Error, Var, Xadd};

use super::clocks::Constants;
use super::import::Importer;
use super::layout::{Layout, Point};
use super::problem::Problem;
use crate::{Levels, Role, Rule};

impl Problem {
    /// A function of the state, over the model's state variables in their order, on a box of those.
    pub fn to_model(&self, function: &Xadd, ranges: &[RangeInclusive<f64>]) -> Result<Xadd, Error> {
        let store = self.state_store.as_ref().map_err(Clone::clone)?.within(ranges)?;
        if self.layout.enumerations.is_empty() {
            return store.adopt(function, |place| BoolVar::new(bit_of(&self.layout, place)));
        }
        store.from_table(&self.to_model_table(function)?)
    }

    /// The same, as a table.
    pub fn to_model_table(&self, function: &Xadd) -> Result<Vec<Entry>, Error> {
        let old = function.to_table()?;
        let mut writer =
            Writer { layout: &self.layout, old: &old, new: Vec::new(), written: FxHashMap::default() };
        writer.write(old.len() - 1);
        Ok(writer.new)
    }

    /// A state as a message shows it, such as "x=2 market=@high rain=true".
    pub fn describe(&self, point: &Point) -> String {
        let (model, state) = (&self.model, self.layout.state(&self.model, point));
        let reals = model.reals().iter().zip(state.reals()).map(|(real, &x)| match real.levels() {
            Some(Levels::Labels(labels)) if real.admits(x) => {
                format!("{}={}", real.name(), labels[x as usize])
            }
            _ => format!("{}={x}", real.name()),
        });
        let booleans =
            model.booleans().iter().zip(state.booleans()).map(|(b, value)| format!("{}={value}", b.name()));
        reals.chain(booleans).collect::<Vec<_>>().join(" ")
    }

    /// The inverse of [`Self::to_model_table`].
    pub fn read_model_table(&self, table: &[Entry], ranges: &[RangeInclusive<f64>]) -> Result<Xadd, Error> {
        let (model, layout) = (&self.model, &self.layout);
        let store = self.store.within(&layout.ranges(&layout.on_axes(ranges), []))?;
        if layout.enumerations.is_empty() {
            let function =
                self.state_store.as_ref().map_err(Clone::clone)?.within(ranges)?.from_table(table)?;
            return store.adopt(&function, |var| layout.bits[var.index()]);
        }
        let mut rules: Vec<Rule> = Vec::with_capacity(table.len());
        for entry in table {
            let child = |at: &usize| rules.get(*at).ok_or(Error::Malformed("a node comes before its child"));
            let renamed = |expr: &xadd_core::LinExpr| match expr
                .terms()
                .find(|term| term.0.index() >= model.reals().len())
            {
                Some((var, _)) => Err(Error::from(lp_oracle::Error::UnknownVariable(var.index()))),
                None => Ok(expr.substitute(|var| model.reals()[var.index()].var())),
            };
            rules.push(match entry {
                Entry::Leaf(value) => renamed(value)?.into(),
                Entry::Boolean { var, yes, no } => {
                    let boolean =
                        model.booleans().get(var.index()).ok_or(Error::UnknownBoolean(var.index()))?;
                    Rule::if_boolean(boolean.var(), child(yes)?, child(no)?)
                }
                Entry::Test { test, yes, no } => Rule::if_test(
                    xadd_core::Inequality::new(renamed(test.expr())?, test.strictness()),
                    child(yes)?,
                    child(no)?,
                ),
            });
        }
        let root = rules.last().ok_or(Error::Malformed("it has no node"))?;
        Importer::new(model, layout, &Constants::default()).diagram(root, &store)
    }
}

fn bit_of(layout: &Layout, place: BoolVar) -> usize {
    if let Role::State(bit) = layout.role(place) { bit } else { usize::MAX }
}

struct Writer<'a> {
    layout: &'a Layout,
    old: &'a [Entry],
    new: Vec<Entry>,
    written: FxHashMap<usize, usize>,
}

impl Writer<'_> {
    /// Writes an old entry with all that is under it, and gives its new position.
    fn write(&mut self, at: usize) -> usize {
        if let Some(&known) = self.written.get(&at) {
            return known;
        }
        let (layout, old) = (self.layout, self.old);
        let position = |axis: Var| Var::new(layout.positions[axis.index()]);
        let new = with_stack(|| match &old[at] {
            Entry::Leaf(value) => self.push(Entry::Leaf(value.substitute(position))),
            Entry::Test { test, yes, no } => {
                let entry = Entry::Test {
                    test: test.substitute(position),
                    yes: self.write(*yes),
                    no: self.write(*no),
                };
                self.push(entry)
            }
            Entry::Boolean { var, yes, no } => {
                let bit = bit_of(layout, *var);
                let Some(enumeration) = layout.enumerations.iter().find(|known| known.bits.contains(&bit))
                else {
                    let entry =
                        Entry::Boolean { var: BoolVar::new(bit), yes: self.write(*yes), no: self.write(*no) };
                    return self.push(entry);
                };
                let for_label = |label| {
                    let mut at = at;
                    while let Entry::Boolean { var, yes, no } = old[at]
                        && enumeration.bits.contains(&bit_of(layout, var))
                    {
                        at = if enumeration.digit(label, bit_of(layout, var)) { yes } else { no };
                    }
                    (label, self.write(at))
                };
                let mut runs: Vec<_> = (0..enumeration.labels).map(for_label).collect();
                runs.dedup_by_key(|run| run.1);
                self.thresholds(Var::new(enumeration.position), &runs)
            }
        });
        self.written.insert(at, new);
        new
    }

    /// A balanced tree of tests between runs of labels, each given by its first label and its entry.
    fn thresholds(&mut self, var: Var, runs: &[(usize, usize)]) -> usize {
        let (below, above) = runs.split_at(runs.len() / 2);
        if below.is_empty() {
            return above[0].1;
        }
        let (yes, no) = (self.thresholds(var, above), self.thresholds(var, below));
        self.push(Entry::Test { test: var.above(above[0].0 as f64 - 0.5), yes, no })
    }

    fn push(&mut self, entry: Entry) -> usize {
        self.new.push(entry);
        self.new.len() - 1
    }
}
