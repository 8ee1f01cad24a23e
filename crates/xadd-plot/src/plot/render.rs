//! From the choices of a [`Plot`] to its picture.
use std::ops::RangeInclusive;

use linexpr::Var;

use super::Plot;
use crate::band::draw_band;
use crate::category::{Category, Classes};
use crate::draw::{
    Axes, CATEGORIES, ColorScale, Key, Legend, Paint, Piece, Run, Scale, Slice, TextStyle, WHITE,
    draw_at_whole_numbers, draw_runs, number, shorten,
};
use crate::map::{Map, Shading};
use crate::{Error, Picture};

const CURVE_SIZE: [f64; 2] = [680.0, 380.0];
const MAP_SIZE: [f64; 2] = [560.0, 500.0];
/// The most rows in a picture of categories along one variable.
const MAX_ROWS: usize = 24;
const BAND: Paint = Paint::Veil(CATEGORIES[0], 0.22);

impl Plot<'_> {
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
        let mut settings = self.remarks.clone();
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

        let mask = self.mask.as_ref().map(|(mask, _)| self.whole.snap(mask)).transpose()?;
        let slice_of =
            |function| Slice::new(&self.whole.snap(function)?, mask.as_ref(), &axes, &ranges, &booleans);
        let slice = slice_of(self.function)?;
        let mut picture = Picture::headed(&self.title, &settings.join(",  "));
        match axes[..] {
            [x, y] => self.draw_map(&mut picture, &slice, [x, y])?,
            _ => {
                let band = match &self.band {
                    Some(([lower, upper], _)) => Some([slice_of(lower)?, slice_of(upper)?]),
                    None => None,
                };
                self.draw_curve(&mut picture, &slice, band, axes[0])?;
            }
        }
        Ok(picture)
    }

    /// Whether the picture will have two axes. Unstable: not covered by the compatibility promise.
    pub fn is_map(&self) -> Result<bool, Error> {
        Ok(self.choose_axes(&self.ranges()?)?.len() == 2)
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
        let scale = if self.whole.contains(var) { scale.whole() } else { scale };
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

    fn draw_curve(
        &self,
        picture: &mut Picture,
        slice: &Slice,
        band: Option<[Slice; 2]>,
        var: Var,
    ) -> Result<(), Error> {
        let ((x_name, x), top) = (self.axis(slice, 0, var), picture.size()[1]);
        let (y, height, rows) = match &self.categories {
            Some(categories) => {
                let (y, rows) = rows(slice, categories)?;
                let height = (30.0 * y.ticks().len() as f64).max(140.0);
                (y, height, Some(rows))
            }
            None => {
                let ranges = band.iter().flatten().chain([slice]).filter_map(Slice::range);
                let y = match ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]) {
                    Some([low, high]) => Scale::padded(low, high),
                    None => Scale::linear(0.0, 1.0).with_ticks(Vec::new()),
                };
                (y, CURVE_SIZE[1], None)
            }
        };
        let axes = Axes::new(x, y, top, [CURVE_SIZE[0], height]);
        axes.draw_grid(picture);
        axes.draw_frame(picture, x_name, &self.value_name);

        let mut legend = Legend::default();
        if let (Some(ends), Some((_, name))) = (&band, &self.band) {
            draw_band(picture, &axes, ends, BAND);
            legend.add(Key::Area(BAND), name);
        }
        let pen = (CATEGORIES[0], if rows.is_some() { 4.0 } else { 2.2 });
        let height = |piece: &Piece, x: f64| match &rows {
            Some(rows) => rows[piece.leaf],
            None => slice.leaves[piece.leaf].evaluate(&[x, 0.0]),
        };
        let marks = if self.whole.contains(var) {
            draw_at_whole_numbers(picture, &axes, slice, height, pen)
        } else {
            let runs =
                slice.pieces.iter().map(|piece| Run::new(piece, &axes, |corner| height(piece, corner[0])));
            draw_runs(picture, &axes, runs.collect(), pen)?
        };
        legend.0.extend(marks.0.into_iter().chain(self.gap_key(slice)));
        picture.grow_to([axes.right + 12.0 + axes.x.label_width() / 2.0, axes.bottom + Axes::FOOT]);
        legend.draw_rows(picture, [axes.left, axes.bottom + Axes::FOOT], axes.right);
        Ok(())
    }

    fn draw_map(&self, picture: &mut Picture, slice: &Slice, vars: [Var; 2]) -> Result<(), Error> {
        let [(x_name, x), (y_name, y)] = [0, 1].map(|at| self.axis(slice, at, vars[at]));
        let axes = Axes::new(x, y, picture.size()[1], MAP_SIZE);
        let beside = [axes.right + 22.0, axes.top];
        picture.grow_to([axes.right + 12.0 + axes.x.label_width() / 2.0, axes.bottom + Axes::FOOT]);
        let draw = |picture: &mut Picture, shading| {
            let mut legend = Map { slice, axes: &axes, shading }.draw(picture);
            legend.0.extend(self.gap_key(slice));
            legend
        };
        if let Some(categories) = &self.categories {
            let classes = Classes::new(slice, categories, CATEGORIES.len())?;
            draw(picture, Shading::Class(&classes)).draw_column(picture, beside);
        } else {
            let scale = slice.range().map(|[low, high]| ColorScale { low, high });
            let legend = draw(picture, Shading::Value(scale.unwrap_or(ColorScale { low: 0.0, high: 0.0 })));
            legend.draw_rows(picture, [axes.left, axes.bottom + Axes::FOOT], axes.right);
            if let Some(scale) = scale {
                scale.draw_bar(picture, beside, MAP_SIZE[1], &self.value_name);
            }
        }
        axes.draw_frame(picture, x_name, y_name);
        Ok(())
    }

    /// What a blank part of the picture means, if there is one.
    fn gap_key(&self, slice: &Slice) -> Option<(Key, String)> {
        let (_, reason) = self.mask.as_ref().filter(|_| slice.has_gaps)?;
        Some((Key::Area(WHITE.into()), reason.clone()))
    }
}

/// A scale with a row for each class that a slice has, and the height of each of its leaves on that scale.
fn rows(slice: &Slice, categories: &[Category]) -> Result<(Scale, Vec<f64>), Error> {
    let classes = Classes::new(slice, categories, MAX_ROWS)?;
    let order = classes.along(slice);
    let height = |class| -(order.iter().take_while(|above| **above != class).count() as f64);
    let name = |class: usize| shorten(&classes.names[class], TextStyle::NOTE.size, 320.0);
    let ticks = order.iter().map(|&class| (height(class), name(class))).collect();
    let heights =
        classes.of_leaf.iter().zip(&slice.leaves).map(|(class, leaf)| class.map_or(leaf.constant(), height));
    Ok((Scale::linear(0.4 - order.len().max(1) as f64, 0.6).with_ticks(ticks), heights.collect()))
}
