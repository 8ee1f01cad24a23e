use std::ops::RangeInclusive;

use linexpr::Var;
use xadd_core::{BoolVar, Xadd};

use crate::category::{Category, Classes};
use crate::curve::{Run, draw_curve, draw_runs};
use crate::draw::{Axes, CATEGORIES, ColorScale, Scale, Slice, TextStyle, number, shorten};
use crate::map::{Map, Shading};
use crate::{Error, Picture};

const CURVE_SIZE: [f64; 2] = [680.0, 380.0];
const MAP_SIZE: [f64; 2] = [560.0, 500.0];
/// The most rows in a picture of categories along one variable.
const MAX_ROWS: usize = 24;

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
    categories: Option<Vec<Category>>,
    title: String,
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
            categories: None,
            title: String::new(),
            value_name: "value".to_owned(),
        }
    }

    /// Puts a variable on the horizontal axis. Without [`Self::y`], the picture is a curve.
    pub fn x(mut self, var: Var) -> Self {
        self.axes[0] = Some(var);
        self
    }

    /// Puts a variable on the vertical axis, which makes the picture a map.
    pub fn y(mut self, var: Var) -> Self {
        self.axes[1] = Some(var);
        self
    }

    /// Holds a continuous variable at a value.
    pub fn at(mut self, var: Var, value: f64) -> Self {
        self.held.push((var, value));
        self
    }

    /// Gives a boolean its value.
    pub fn at_boolean(mut self, var: BoolVar, value: bool) -> Self {
        self.booleans.push((var, value));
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
        self.windows.push((var, range));
        self
    }

    /// Shows a variable's value `i` as the `i`th name. Such a variable is an axis only if it is made one, or
    /// if no other can be.
    pub fn levels(mut self, var: Var, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.levels.push((var, names.into_iter().map(Into::into).collect()));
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

    /// Names the function's values, on their axis or colour bar.
    pub fn value_name(mut self, name: impl Into<String>) -> Self {
        self.value_name = name.into();
        self
    }

    /// Draws the picture.
    pub fn draw(&self) -> Result<Picture, Error> {
        let space = self.function.store().space();
        let mut ranges = self.ranges()?;
        let axes = self.choose_axes(&ranges)?;
        let mut booleans = self.anchor.1.clone();
        booleans.resize(space.booleans().len(), false);
        for &(var, value) in &self.booleans {
            *booleans.get_mut(var.index()).ok_or(Error::UnknownVariable)? = value;
        }
        let mut settings = Vec::new();
        for var in space.reals().filter(|var| !axes.contains(var)) {
            let (low, high) = ranges[var.index()].clone().into_inner();
            let value =
                self.anchor.0.get(var.index()).map_or(low.midpoint(high), |value| value.clamp(low, high));
            ranges[var.index()] = value..=value;
            let level = self.named_levels(var).find(|level| level.0 == value);
            let shown = level.map_or_else(|| number(value, 12), |level| level.1);
            settings.push(format!("{} = {shown}", space.real_name(var)));
        }
        settings.extend(
            space.booleans().map(|var| format!("{} = {}", space.boolean_name(var), booleans[var.index()])),
        );

        let slice = Slice::new(self.function, &axes, &ranges, &booleans)?;
        let mut picture = Picture::headed(&self.title, &settings.join(",  "));
        match axes[..] {
            [x, y] => self.draw_map(&mut picture, &slice, [x, y])?,
            _ => self.draw_curve(&mut picture, &slice, axes[0])?,
        }
        Ok(picture)
    }

    fn named_levels(&self, var: Var) -> impl Iterator<Item = (f64, String)> {
        let names =
            self.levels.iter().rfind(|levels| levels.0 == var).into_iter().flat_map(|levels| &levels.1);
        names.enumerate().map(|(level, name)| (level as f64, shorten(name, TextStyle::NOTE.size, 200.0)))
    }

    /// The name and the scale of `var`, which lies along the slice's axis `at`.
    fn axis(&self, slice: &Slice, at: usize, var: Var) -> (&str, Scale) {
        let [low, high] = slice.bounds.map(|corner| corner[at]);
        let levels: Vec<_> = self.named_levels(var).filter(|level| (low..=high).contains(&level.0)).collect();
        let scale = Scale::linear(low, high);
        let name = self.function.store().space().real_name(var);
        (name, if levels.is_empty() { scale } else { scale.with_ticks(levels) })
    }

    /// The function's box, narrowed to the windows and the held values.
    fn ranges(&self) -> Result<Vec<RangeInclusive<f64>>, Error> {
        let store = self.function.store();
        let mut ranges = store.ranges().to_vec();
        let points = self.held.iter().map(|&(var, value)| (var, value..=value));
        for (var, range) in self.windows.iter().cloned().chain(points) {
            let whole = store.ranges().get(var.index()).ok_or(Error::UnknownVariable)?;
            if range.is_empty() || !whole.contains(range.start()) || !whole.contains(range.end()) {
                let name = store.space().real_name(var).to_owned();
                return Err(Error::OutOfRange { name, low: *whole.start(), high: *whole.end() });
            }
            ranges[var.index()] = range;
        }
        Ok(ranges)
    }

    fn choose_axes(&self, ranges: &[RangeInclusive<f64>]) -> Result<Vec<Var>, Error> {
        let space = self.function.store().space();
        let is_held = |var: Var| self.held.iter().any(|held| held.0 == var);
        for var in self.axes.into_iter().flatten() {
            if var.index() >= ranges.len() {
                return Err(Error::UnknownVariable);
            } else if is_held(var) || self.axes[0] == self.axes[1] {
                return Err(Error::UsedTwice(space.real_name(var).to_owned()));
            }
        }
        let free = space.reals().filter(|var| !is_held(*var) && !self.axes.contains(&Some(*var)));
        let varying = free.clone().filter(|var| {
            ranges[var.index()].start() < ranges[var.index()].end()
                && self.named_levels(*var).next().is_none()
        });
        let axes: Vec<Var> = match self.axes {
            [Some(x), y] => [x].into_iter().chain(y).collect(),
            [None, Some(y)] => vec![varying.chain(free).next().ok_or(Error::NoAxis)?, y],
            [None, None] if varying.clone().next().is_some() => varying.take(2).collect(),
            [None, None] => vec![free.clone().next().ok_or(Error::NoAxis)?],
        };
        Ok(axes)
    }

    fn draw_curve(&self, picture: &mut Picture, slice: &Slice, var: Var) -> Result<(), Error> {
        let ((x_name, x), top) = (self.axis(slice, 0, var), picture.size()[1]);
        let (axes, legend) = match &self.categories {
            None => {
                let y = match slice.range() {
                    Some([low, high]) => Scale::padded(low, high),
                    None => Scale::linear(0.0, 1.0).with_ticks(Vec::new()),
                };
                let axes = Axes::new(x, y, top, CURVE_SIZE);
                axes.draw_grid(picture);
                axes.draw_frame(picture, x_name, &self.value_name);
                let legend = draw_curve(picture, &axes, slice, (CATEGORIES[0], 2.2))?;
                (axes, legend)
            }
            Some(categories) => {
                let classes = Classes::new(slice, categories, MAX_ROWS)?;
                let (order, rows) = (classes.along(slice), classes.names.len().max(1) as f64);
                let height = |class| -(order.iter().take_while(|above| **above != class).count() as f64);
                let name = |class: usize| shorten(&classes.names[class], TextStyle::NOTE.size, 320.0);
                let ticks = order.iter().map(|&class| (height(class), name(class))).collect();
                let y = Scale::linear(0.4 - rows, 0.6).with_ticks(ticks);
                let axes = Axes::new(x, y, top, [CURVE_SIZE[0], (30.0 * rows).max(140.0)]);
                axes.draw_grid(picture);
                axes.draw_frame(picture, x_name, &self.value_name);
                let runs = slice.pieces.iter().map(|piece| {
                    let level =
                        classes.of_leaf[piece.leaf].map_or(slice.leaves[piece.leaf].constant(), height);
                    Run::new(piece, &axes, |_| level)
                });
                let legend = draw_runs(picture, &axes, runs.collect(), (CATEGORIES[0], 4.0))?;
                (axes, legend)
            }
        };
        picture.grow_to([axes.right + 12.0 + axes.x.label_width() / 2.0, axes.bottom + Axes::FOOT]);
        legend.draw_rows(picture, [axes.left, axes.bottom + Axes::FOOT], axes.right);
        Ok(())
    }

    fn draw_map(&self, picture: &mut Picture, slice: &Slice, vars: [Var; 2]) -> Result<(), Error> {
        let [(x_name, x), (y_name, y)] = [0, 1].map(|at| self.axis(slice, at, vars[at]));
        let axes = Axes::new(x, y, picture.size()[1], MAP_SIZE);
        let beside = [axes.right + 22.0, axes.top];
        picture.grow_to([axes.right + 12.0 + axes.x.label_width() / 2.0, axes.bottom + Axes::FOOT]);
        if let Some(categories) = &self.categories {
            let classes = Classes::new(slice, categories, CATEGORIES.len())?;
            let legend = Map { slice, axes: &axes, shading: Shading::Class(&classes) }.draw(picture);
            legend.draw_column(picture, beside);
        } else {
            let scale = slice.range().map(|[low, high]| ColorScale { low, high });
            let shading = Shading::Value(scale.unwrap_or(ColorScale { low: 0.0, high: 0.0 }));
            let legend = Map { slice, axes: &axes, shading }.draw(picture);
            legend.draw_rows(picture, [axes.left, axes.bottom + Axes::FOOT], axes.right);
            if let Some(scale) = scale {
                scale.draw_bar(picture, beside, MAP_SIZE[1], &self.value_name);
            }
        }
        axes.draw_frame(picture, x_name, y_name);
        Ok(())
    }
}
