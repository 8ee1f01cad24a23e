//! Scales with round ticks, and a pair of them framing a plot.
use super::{Anchor, FAINT, GRID, Path, Point, Stroke, TextStyle, shorten, text_width};
use crate::Picture;

/// A number to `digits` significant digits, with a true minus sign.
pub fn number(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value);
    let is_plain = rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs());
    let (plain, scientific) = (format!("{}", rounded + 0.0), format!("{rounded:e}"));
    let text = if is_plain || plain.len() <= scientific.len() { plain } else { scientific };
    text.replace('-', "−").replace("inf", "∞")
}

/// A range of values, laid out from share 0 to share 1.
#[derive(Clone, Debug)]
pub struct Scale {
    low: f64,
    high: f64,
    warp: fn(f64) -> f64,
    ticks: Vec<(f64, String)>,
}

impl Scale {
    /// An even scale. A range of one value is widened around it.
    pub fn linear(low: f64, high: f64) -> Self {
        let size = low.abs().max(high.abs());
        let is_point = high - low <= 1e-13 * size;
        let margin = if !is_point {
            0.0
        } else if size > 0.0 {
            size / 2.0
        } else {
            1.0
        };
        Self { low: low - margin, high: high + margin, warp: |value| value, ticks: Vec::new() }.about(7)
    }

    /// An even scale with a little room beyond both ends.
    pub fn padded(low: f64, high: f64) -> Self {
        let margin = 0.06 * (high - low);
        Self::linear(low - margin, high + margin)
    }

    /// A logarithmic scale with a little room around a positive range.
    pub fn logarithmic(low: f64, high: f64) -> Self {
        let margin = (high / low).powf(0.06).max(1.2);
        let (low, high) = (low / margin, high * margin);
        let bases: &[f64] = if high < 500.0 * low { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let powers = low.log10().floor() as i32..=high.log10().floor() as i32;
        let ticks = powers.flat_map(|power| bases.iter().map(move |base| base * 10f64.powi(power)));
        let ticks = ticks.filter(|tick| (low..=high).contains(tick)).map(|tick| (tick, number(tick, 3)));
        Self { low, high, warp: f64::log10, ticks: ticks.collect() }
    }

    /// The same even scale, with about `count` ticks at multiples of 1, 2 or 5 times a power of ten.
    pub fn about(self, count: usize) -> Self {
        let rough = (self.high - self.low) / count as f64;
        let decade = 10f64.powf(rough.log10().floor());
        let step =
            decade * [1.0, 2.0, 5.0].into_iter().find(|base| rough <= 1.42 * base * decade).unwrap_or(10.0);
        let first = (self.low / step - 1e-9).ceil();
        let values = (0..4 * count).map(|at| (first + at as f64) * step);
        // Round steps that are long to write make the whole axis scientific, rather than only its ends.
        let label = |tick: f64| match format!("{tick:.12e}").parse::<f64>() {
            Ok(tick) if tick != 0.0 && step >= 2e5 => format!("{tick:e}").replace('-', "−"),
            _ => number(tick, 14),
        };
        let ticks =
            values.take_while(|tick| *tick <= self.high + 1e-9 * step).map(|tick| (tick, label(tick)));
        Self { ticks: ticks.collect(), ..self }
    }

    /// The same scale, without the ticks that are not whole numbers.
    pub fn whole(mut self) -> Self {
        self.ticks.retain(|(tick, _)| tick.fract() == 0.0);
        self
    }

    /// The same scale, with these values marked and named.
    pub fn with_ticks(self, ticks: Vec<(f64, String)>) -> Self {
        Self { ticks, ..self }
    }

    /// How far along the scale a value lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        let warp = self.warp;
        (warp(value) - warp(self.low)) / (warp(self.high) - warp(self.low))
    }

    /// The least and largest values.
    pub fn ends(&self) -> [f64; 2] {
        [self.low, self.high]
    }

    /// The marked values, with their names.
    pub fn ticks(&self) -> &[(f64, String)] {
        &self.ticks
    }

    /// The width of the widest tick label.
    pub(crate) fn label_width(&self) -> f64 {
        self.ticks.iter().map(|(_, label)| text_width(label, TextStyle::NOTE.size)).fold(0.0, f64::max)
    }
}

/// Two scales over a rectangle of the page.
#[derive(Clone, Debug)]
pub struct Axes {
    /// The scale across.
    pub x: Scale,
    /// The scale upwards.
    pub y: Scale,
    /// Where the frame starts across the page.
    pub left: f64,
    /// Where it starts down the page.
    pub top: f64,
    /// Where it ends across the page.
    pub right: f64,
    /// Where it ends down the page.
    pub bottom: f64,
}

impl Axes {
    /// The room under the frame, for the ticks and the name of the x axis.
    pub const FOOT: f64 = 54.0;

    /// A frame of `size` that starts at `top`, with room on its left for the y axis.
    pub fn new(x: Scale, y: Scale, top: f64, size: Point) -> Self {
        let left = (46.0 + y.label_width()).max(x.label_width() / 2.0 + 8.0).ceil();
        Self { x, y, left, top, right: left + size[0], bottom: top + size[1] }
    }

    /// Where a pair of values lies on the page.
    pub fn place(&self, [x, y]: Point) -> Point {
        [
            self.left + self.x.share(x) * (self.right - self.left),
            self.bottom - self.y.share(y) * (self.bottom - self.top),
        ]
    }

    /// How much each even scale grows along one pixel of the page.
    pub(crate) fn per_pixel(&self) -> Point {
        [
            (self.x.high - self.x.low) / (self.right - self.left),
            (self.y.high - self.y.low) / (self.top - self.bottom),
        ]
    }

    fn columns(&self) -> impl Iterator<Item = (f64, &str)> {
        self.x.ticks.iter().map(|(tick, label)| (self.place([*tick, self.y.low])[0], label.as_str()))
    }

    fn rows(&self) -> impl Iterator<Item = (f64, &str)> {
        self.y.ticks.iter().map(|(tick, label)| (self.place([self.x.low, *tick])[1], label.as_str()))
    }

    /// Draws a faint line at each tick.
    pub fn draw_grid(&self, picture: &mut Picture) {
        let columns = self.columns().map(|(x, _)| Path::line([[x, self.top], [x, self.bottom]]));
        let rows = self.rows().map(|(y, _)| Path::line([[self.left, y], [self.right, y]]));
        picture.stroke(columns.chain(rows).collect(), Stroke::new(GRID, 1.0));
    }

    /// Draws the frame, the ticks and the names of the axes.
    pub fn draw_frame(&self, picture: &mut Picture, x_name: &str, y_name: &str) {
        let Self { left, top, right, bottom, .. } = *self;
        let mut lines = vec![Path::rectangle([left, top], [right, bottom])];
        let mut free_from = f64::NEG_INFINITY;
        for (x, label) in self.columns() {
            lines.push(Path::line([[x, bottom], [x, bottom + 4.0]]));
            let half = text_width(label, TextStyle::NOTE.size) / 2.0;
            if x - half >= free_from {
                picture.text([x, bottom + 15.0], label, TextStyle::NOTE.anchor(Anchor::Middle));
                free_from = x + half + 8.0;
            }
        }
        for (y, label) in self.rows() {
            lines.push(Path::line([[left - 4.0, y], [left, y]]));
            picture.text([left - 8.0, y], label, TextStyle::NOTE.anchor(Anchor::End));
        }
        picture.stroke(lines.into_iter().collect(), Stroke::new(FAINT, 1.0));
        let style = TextStyle::LABEL;
        picture.text([left.midpoint(right), bottom + 37.0], shorten(x_name, style.size, right - left), style);
        let y_name = shorten(y_name, style.size, bottom - top + 40.0);
        picture.text([20.0, top.midpoint(bottom)], y_name, style.anchor(Anchor::Upright));
    }
}

#[cfg(test)]
mod tests {
    use super::Scale;

    #[test]
    fn the_ticks_of_an_axis_share_one_notation() {
        let labels = |low, high| -> Vec<String> {
            Scale::linear(low, high).about(4).ticks.into_iter().map(|tick| tick.1).collect()
        };
        assert_eq!(labels(-1e7, 1e7), ["−1e7", "−5e6", "0", "5e6", "1e7"]);
        assert_eq!(labels(0.1, 0.5), ["0.1", "0.2", "0.3", "0.4", "0.5"]);
    }
}
