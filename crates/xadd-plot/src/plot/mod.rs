//! What to draw of a function.
mod render;

use std::ops::RangeInclusive;

use linexpr::Var;
use xadd_core::text::WholeVariables;
use xadd_core::{BoolVar, Space, Xadd};

use crate::category::Category;

/// A picture of a function: a curve along one variable, or a map of its polygons over two.
///
/// With no axis chosen, it takes the first two continuous variables that are free to vary. Any other
/// is held at the middle of its range, and a boolean is false, unless [`Self::at`] or its kin say otherwise.
#[derive(Clone, Debug)]
#[must_use]
pub struct Plot<'a> {
    function: &'a Xadd,
    axes: [Option<Var>; 2],
    held: Vec<(Var, f64)>,
    booleans: Vec<(BoolVar, bool)>,
    anchor: (Vec<f64>, Vec<bool>),
    windows: Vec<(Var, RangeInclusive<f64>)>,
    levels: Vec<(Var, Vec<String>)>,
    whole: WholeVariables,
    band: Option<([&'a Xadd; 2], String)>,
    mask: Option<(&'a Xadd, String)>,
    categories: Option<Vec<Category>>,
    title: String,
    remarks: Vec<String>,
    value_name: String,
}

impl<'a> Plot<'a> {
    /// A plot of `function` on its box.
    pub fn new(function: &'a Xadd) -> Self {
        Self {
            function,
            axes: [None; 2],
            held: Vec::new(),
            booleans: Vec::new(),
            anchor: Default::default(),
            windows: Vec::new(),
            levels: Vec::new(),
            whole: WholeVariables::default(),
            band: None,
            mask: None,
            categories: None,
            title: String::new(),
            remarks: Vec::new(),
            value_name: "value".to_owned(),
        }
    }

    /// Puts a variable on the horizontal axis. Without [`Self::y`], the picture is a curve.
    pub fn x(mut self, var: Var) -> Self {
        self.axes[0] = Some(self.space().own(var));
        self
    }

    /// Puts a variable on the vertical axis, which makes the picture a map.
    pub fn y(mut self, var: Var) -> Self {
        self.axes[1] = Some(self.space().own(var));
        self
    }

    /// Holds a continuous variable at a value.
    pub fn at(mut self, var: Var, value: f64) -> Self {
        self.held.push((self.space().own(var), value));
        self
    }

    /// Gives a boolean its value.
    pub fn at_boolean(mut self, var: BoolVar, value: bool) -> Self {
        self.booleans.push((self.space().own_boolean(var), value));
        self
    }

    /// Slices through a point: each variable that is neither on an axis nor given a value takes the point's,
    /// or the nearest in its range.
    pub fn through(mut self, reals: &[f64], booleans: &[bool]) -> Self {
        self.anchor = (reals.to_vec(), booleans.to_vec());
        self
    }

    /// Shows only a part of a variable's range.
    pub fn range(mut self, var: Var, range: RangeInclusive<f64>) -> Self {
        self.windows.push((self.space().own(var), range));
        self
    }

    /// Shows a variable's value `i` as the `i`th name. Such a variable is an axis only if it is made one, or
    /// if no other can be.
    pub fn levels(mut self, var: Var, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.levels.push((self.space().own(var), names.into_iter().map(Into::into).collect()));
        self
    }

    /// Draws a variable at its whole values alone. Unstable: not covered by the compatibility promise.
    pub fn whole(mut self, var: Var) -> Self {
        self.whole.add_integer(self.space().own(var));
        self
    }

    /// Shades the area between two other functions of the same variables, if the picture is a curve.
    /// Unstable: not covered by the compatibility promise.
    pub fn band(mut self, lower: &'a Xadd, upper: &'a Xadd, name: impl Into<String>) -> Self {
        self.band = Some(([lower, upper], name.into()));
        self
    }

    /// Leaves out the points where `mask` is 0, with `reason` in the legend.
    /// Unstable: not covered by the compatibility promise.
    pub fn only_where(mut self, mask: &'a Xadd, reason: impl Into<String>) -> Self {
        self.mask = Some((mask, reason.into()));
        self
    }

    /// Shows the leaf `i` as the `i`th category, rather than as a number. A map lists them in order of name.
    pub fn categories(mut self, categories: impl IntoIterator<Item = impl Into<Category>>) -> Self {
        self.categories = Some(categories.into_iter().map(Into::into).collect());
        self
    }

    /// Sets the heading. The held variables are listed under it.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Adds a remark to the list of held variables. Unstable: not covered by the compatibility promise.
    pub fn remark(mut self, remark: impl Into<String>) -> Self {
        self.remarks.push(remark.into());
        self
    }

    /// Names the function's values, on their axis or colour bar.
    pub fn value_name(mut self, name: impl Into<String>) -> Self {
        self.value_name = name.into();
        self
    }

    fn space(&self) -> &'a Space {
        self.function.store().space()
    }
}
