//! Rules that speak of an enumeration by its labels.
use linexpr::Var;

use super::builder::ModelBuilder;
use super::formula::{Flaw, Operation};
use super::rule::Rule;

fn mistake(cause: String) -> Rule {
    Rule::formula(Operation::Fault(cause, Flaw::Mistaken), [])
}

impl ModelBuilder {
    /// The value that an enumeration has for a label. `build` refuses a label that it does not have.
    pub fn label(&self, enumeration: Var, label: &str) -> Rule {
        self.position(enumeration, label).map_or_else(mistake, |position| Rule::from(position as f64))
    }

    /// 1 where an enumeration, or its next value, has this label, else 0.
    pub fn is(&self, enumeration: Var, label: &str) -> Rule {
        Rule::from(enumeration).equals(self.label(enumeration, label))
    }

    /// Data that depend on an enumeration, or on its next value. Each label must be given once.
    ///
    /// ```
    /// use hmdp::{Action, Model, Rule};
    ///
    /// let mut m = Model::builder();
    /// let market = m.enumeration("market", ["low", "high"]);
    /// let rises = Rule::bernoulli(m.by_label(market, [("low", 0.2), ("high", 0.7)]));
    /// let next = Rule::if_else(rises, m.label(market, "high"), m.label(market, "low"));
    /// let sales = Rule::draw_from("poisson", [m.by_label(market, [("low", 3.0), ("high", 8.0)])]);
    /// m.action(Action::new("trade").set(market, next).reward(sales)).build()?;
    /// # Ok::<(), hmdp::ModelError>(())
    /// ```
    pub fn by_label(
        &self,
        enumeration: Var,
        values: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Rule>)>,
    ) -> Rule {
        let (name, labels) = self.labels_of(enumeration);
        let mut table = vec![None; labels.map_or(0, <[String]>::len)];
        for (label, value) in values {
            let label = label.as_ref();
            match self.position(enumeration, label).map(|position| table[position].replace(value.into())) {
                Ok(None) => {}
                Ok(Some(_)) => return mistake(format!("the label `{label}` of `{name}` is given twice")),
                Err(cause) => return mistake(cause),
            }
        }
        if let Some((label, _)) = labels.into_iter().flatten().zip(&table).find(|entry| entry.1.is_none()) {
            return mistake(format!("no value is given for the label `{label}` of `{name}`"));
        }
        let from_the_last =
            table.into_iter().enumerate().rev().filter_map(|(position, value)| Some((position, value?)));
        let chosen = from_the_last.reduce(|(_, later), (position, value)| {
            (position, Rule::if_test(enumeration.below(position as f64 + 0.5), value, later))
        });
        chosen.map_or_else(|| mistake(format!("`{name}` is not an enumeration")), |chosen| chosen.1)
    }

    fn position(&self, enumeration: Var, label: &str) -> Result<usize, String> {
        let (name, labels) = self.labels_of(enumeration);
        let labels = labels.ok_or_else(|| format!("`{name}` is not an enumeration"))?;
        labels
            .iter()
            .position(|known| known == label)
            .ok_or_else(|| format!("`{name}` has no label `{label}`"))
    }
}
