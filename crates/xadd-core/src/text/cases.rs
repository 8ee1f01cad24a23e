//! Case notation.
use std::cmp::Ordering;
use std::ops::RangeInclusive;

use linexpr::{Inequality, LinExpr, Var};
use rustc_hash::FxHashMap;

use super::paths::{self, positions};
use super::region::{self, Conditions, Discrete};
use super::whole::one_of;
use super::{PrintError, Printer, one_line};

/// With more paths than this, each is written as it is met: nobody will read them, and joining holds them all.
const MOST_JOINED: usize = 1 << 15;

/// A name as it is, or quoted where it could be taken for a part of the notation.
fn plain_name(name: &str) -> String {
    let is_plain = name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && name.chars().all(|letter| letter.is_alphanumeric() || "_-(),.'@".contains(letter))
        && !["and", "not", "true", "inf"].contains(&name);
    if is_plain { name.to_owned() } else { format!("{name:?}") }
}

/// The same for a label, which stands in lists.
fn plain_label(label: &str) -> String {
    let is_plain = label.chars().all(|letter| letter.is_alphanumeric() || "_-@".contains(letter));
    if is_plain && label != "and" { label.to_owned() } else { format!("{label:?}") }
}

/// The regions that have one value.
#[derive(Default)]
struct Group {
    value: String,
    regions: Vec<Conditions>,
    /// The lines of those that are not to be joined.
    written: String,
}

impl Printer<'_> {
    /// Case notation: a line `conditions : value` for each region. Neighbours with the same value are one line
    /// where their union is convex, and a test that follows from the others is left out. The lines of one value
    /// stand together, unless they are [sorted](Self::sorted).
    pub fn cases(&self) -> Result<String, PrintError> {
        self.check_paths()?;
        let (store, space) = (self.diagram.store(), self.diagram.store().space());
        let names: Vec<String> = space.reals().map(|var| plain_name(space.real_name(var))).collect();
        let function = self.whole.snap(self.diagram)?;
        let mask = self.mask.map(|mask| self.whole.snap(mask)).transpose()?;

        let (mut groups, mut places) = (Vec::<Group>::new(), FxHashMap::default());
        paths::for_each(&function, mask.as_ref(), &self.whole, |region, leaf| {
            let formula = || self.rounded(leaf.display_with(|var| &names[var.index()]));
            let value = self.label(&leaf)?.map_or_else(formula, one_line);
            let place = *places.entry(value.clone()).or_insert(groups.len());
            if place == groups.len() {
                groups.push(Group { value, ..Group::default() });
            }
            let group = &mut groups[place];
            if function.path_count() > MOST_JOINED {
                group.written += &self.line(&region, &group.value, &names);
            } else {
                group.regions.push(region);
            }
            Ok(())
        })?;

        let count = |variable| match variable {
            Discrete::Labelled(var) => positions(&store.ranges()[var.index()], &self.labels_of(var)).len(),
            Discrete::Boolean(_) => 2,
        };
        let (mut text, mut lines) = (String::new(), Vec::new());
        for Group { value, regions, written } in groups {
            text += &written;
            for region in region::join(regions, &store.cell(), count)? {
                let bounds = region.cell(&store.cell())?.bounds();
                lines.push((self.line(&region, &value, &names), region.values, bounds));
            }
        }
        if self.is_sorted {
            lines.sort_by(|(_, a, a_box), (_, b, b_box)| {
                let ends = |range: &RangeInclusive<f64>| [*range.start(), *range.end()];
                let by_place = a_box.iter().flat_map(ends).partial_cmp(b_box.iter().flat_map(ends));
                (a.is_empty(), a).cmp(&(b.is_empty(), b)).then(by_place.unwrap_or(Ordering::Equal))
            });
        }
        text.extend(lines.into_iter().map(|line| line.0));
        Ok(text)
    }

    fn labels_of(&self, var: Var) -> Vec<String> {
        self.whole.labels(var).unwrap_or_default().iter().map(|label| plain_label(label)).collect()
    }

    fn line(&self, region: &Conditions, value: &str, names: &[String]) -> String {
        let space = self.diagram.store().space();
        let choices = region.values.iter().map(|(variable, values)| match *variable {
            Discrete::Labelled(var) => {
                format!("{} {}", names[var.index()], one_of(&self.labels_of(var), values))
            }
            Discrete::Boolean(var) if values[0] == 0 => plain_name(space.boolean_name(var)),
            Discrete::Boolean(var) => format!("not {}", plain_name(space.boolean_name(var))),
        });
        let parts: Vec<String> = choices.chain(self.inequalities(&region.tests, names)).collect();
        let conditions = if parts.is_empty() { "true".to_owned() } else { parts.join(" and ") };
        format!("{conditions} : {value}\n")
    }

    /// Those on one variable come first, each lower bound before its upper one.
    fn inequalities(&self, tests: &[Inequality], names: &[String]) -> Vec<String> {
        let name = |var: Var| &names[var.index()];
        let mut tests: Vec<&Inequality> = tests.iter().collect();
        tests.sort_by_key(|test| {
            let mut terms = test.expr().terms();
            (terms.len(), terms.next().map(|(var, coefficient)| (var, coefficient < 0.0)))
        });
        let (mut parts, mut rest) = (Vec::new(), &tests[..]);
        while let [test, later @ ..] = rest {
            if let Some((sum, value)) = later.first().and_then(|next| self.only_value(test, next)) {
                parts.push(format!("{} = {}", sum.display_with(name), LinExpr::from(value)));
                rest = &later[1..];
            } else {
                parts.push(
                    self.whole.describe(test, name).unwrap_or_else(|| self.rounded(test.display_with(name))),
                );
                rest = later;
            }
        }
        parts
    }

    /// A sum of whole variables and its value, if a lower and an upper bound leave it only one.
    fn only_value(&self, lower: &Inequality, upper: &Inequality) -> Option<(LinExpr, f64)> {
        let ((sum, least), (negated, limit)) = (self.whole.threshold(lower)?, self.whole.threshold(upper)?);
        (sum == -negated && least == -limit).then_some((sum, least))
    }
}
