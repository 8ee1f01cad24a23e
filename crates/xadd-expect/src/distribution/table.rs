//! A density's tail probability and loss function as piecewise polynomials.
//!
//! An expectation asks for them once for each kink at each sample, and the special functions behind them take
//! tens of times as long. A panel whose polynomials miss by more than rounding is left to those.

use std::f64::consts::PI;

use crate::tolerance::{TABLE_PANELS, TABLE_ROUNDING};

/// The coefficients of a polynomial, and so the points that it is fitted at.
const ORDER: usize = 8;

/// Two polynomials on [−1, 1], from the highest power down.
type Panel = [[f64; 2]; ORDER];

/// Two functions on an interval.
#[derive(Clone, Debug)]
pub(super) struct Table {
    low: f64,
    panels_per_unit: f64,
    panels: Vec<Option<Panel>>,
}

impl Table {
    /// Both functions must fall as x rises.
    pub fn new(low: f64, high: f64, exact: impl Fn(f64) -> [f64; 2]) -> Self {
        let (width, sizes) = ((high - low) / TABLE_PANELS as f64, exact(low));
        let nodes = std::array::from_fn(|k| libm::cos(PI * (k as f64 + 0.5) / ORDER as f64));
        let panel = |at: usize| {
            let exact = |t: f64| exact(low + (at as f64 + 0.5 * (1.0 + t)) * width);
            let panel = interpolate(nodes, nodes.map(exact));
            // The error of interpolation at Chebyshev's nodes peaks at these.
            let fits = [-1.0, 0.0, 1.0].into_iter().all(|t| {
                let (near, truth) = (evaluate(&panel, t), exact(t));
                (0..2).all(|side| (near[side] - truth[side]).abs() <= TABLE_ROUNDING * sizes[side])
            });
            fits.then_some(panel)
        };
        Self { low, panels_per_unit: width.recip(), panels: (0..TABLE_PANELS).map(panel).collect() }
    }

    #[inline]
    pub fn get(&self, x: f64) -> Option<[f64; 2]> {
        let place = (x - self.low) * self.panels_per_unit;
        let at = place as u32;
        Some(evaluate(self.panels.get(at as usize)?.as_ref()?, 2.0 * (place - f64::from(at)) - 1.0))
    }
}

#[inline]
fn evaluate(panel: &Panel, t: f64) -> [f64; 2] {
    panel[1..].iter().fold(panel[0], |sum, term| [sum[0] * t + term[0], sum[1] * t + term[1]])
}

/// Newton's divided differences, multiplied out.
fn interpolate(nodes: [f64; ORDER], mut values: Panel) -> Panel {
    for level in 1..ORDER {
        for k in (level..ORDER).rev() {
            values[k] = [0, 1].map(|at| (values[k][at] - values[k - 1][at]) / (nodes[k] - nodes[k - level]));
        }
    }
    for level in (0..ORDER - 1).rev() {
        for k in level..ORDER - 1 {
            values[k] = [0, 1].map(|at| values[k][at] - nodes[level] * values[k + 1][at]);
        }
    }
    values.reverse();
    values
}
