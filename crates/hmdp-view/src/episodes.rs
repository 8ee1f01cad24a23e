//! Simulated episodes, as the spread of each variable at each step.

use std::ops::RangeInclusive;

use hmdp::{Horizon, Levels, Model, Simulation, Solution, Stage, State};
use xadd_plot::Picture;
use xadd_plot::draw::{CATEGORIES, Dash, Key, Legend, Paint};

use crate::chart::Chart;
use crate::error::{Error, Result};
use crate::words;

/// Fewer episodes are played than were asked for, where they would take more steps than this in all.
const MOST_DECISIONS: usize = 20_000;
/// With fewer episodes than this, quantiles say nothing.
const FEWEST_EPISODES: usize = 4;
/// An endless episode is shown for this many steps.
const ENDLESS_STEPS: usize = 100;
/// An endless episode is played until the discount has fallen to this.
const NEGLIGIBLE_DISCOUNT: f64 = 1e-9;
const MOST_CHARTS: usize = 24;

const BANDS: [([f64; 2], Paint, &str); 2] = [
    ([0.05, 0.95], Paint::Veil(CATEGORIES[0], 0.16), "5% to 95%"),
    ([0.25, 0.75], Paint::Veil(CATEGORIES[0], 0.28), "25% to 75%"),
];

/// The values that one quantity took at each step, in order of size. A step may have none.
#[derive(Clone, Debug, Default)]
struct Series(Vec<Vec<f64>>);

impl Series {
    fn add(&mut self, step: usize, value: f64) {
        self.0.resize_with(self.0.len().max(step + 1), Vec::new);
        if value.is_finite() {
            let place = self.0[step].partition_point(|known| *known < value);
            self.0[step].insert(place, value);
        }
    }

    /// A figure for each step that has values, with steps counted from 1.
    fn line(&self, figure: impl Fn(&[f64]) -> f64) -> Vec<[f64; 2]> {
        let steps = self.0.iter().zip(1..).filter(|(values, _)| !values.is_empty());
        steps.map(|(values, step)| [f64::from(step), figure(values)]).collect()
    }

    /// The least value that at least `share` of the episodes do not exceed. It is a value that was taken.
    fn quantile(&self, share: f64) -> Vec<[f64; 2]> {
        self.line(|values| values[((share * values.len() as f64).ceil() as usize).max(1) - 1])
    }

    fn chart(&self, name: &str) -> Chart {
        let banded = BANDS.into_iter().fold(Chart::new("step", name), |chart, ([low, high], paint, _)| {
            chart.band(self.quantile(low), self.quantile(high), paint)
        });
        banded.line(self.quantile(0.5), CATEGORIES[0])
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Episodes {
    model: Model,
    count: usize,
    reals: Vec<Series>,
    booleans: Vec<Series>,
    parameters: Vec<Series>,
    reward: Series,
}

impl Episodes {
    /// Plays up to `wanted` episodes, with a fixed seed.
    pub fn play(solution: &Solution, stage: &Stage, start: &State, wanted: usize) -> Result<Self> {
        let model = solution.model();
        let (steps, shown) = if solution.options().horizon == Horizon::Infinite && model.discount() < 1.0 {
            (NEGLIGIBLE_DISCOUNT.log(model.discount()) as usize + 1, ENDLESS_STEPS)
        } else {
            (stage.horizon(), stage.horizon())
        };
        if !(1..=MOST_DECISIONS / FEWEST_EPISODES).contains(&steps) {
            return Err(Error::request(format_args!("episodes of {steps} steps cannot be shown")));
        }
        let series = |count| vec![Series::default(); count];
        let mut episodes = Self {
            model: model.clone(),
            count: wanted.min(MOST_DECISIONS / steps),
            reals: series(model.reals().len()),
            booleans: series(model.booleans().len()),
            parameters: series(model.parameters().len()),
            reward: Series::default(),
        };
        let simulation =
            Simulation::new(solution).start(start.clone()).stage(stage.horizon()).episodes(episodes.count);
        simulation
            .on_step(|step| {
                if step.step < shown {
                    episodes.add(step);
                }
            })
            .run()?;
        Ok(episodes)
    }

    fn add(&mut self, step: &hmdp::Step<'_>) {
        let (at, state) = (step.step, step.state);
        self.reals.iter_mut().zip(state.reals()).for_each(|(series, &value)| series.add(at, value));
        self.booleans
            .iter_mut()
            .zip(state.booleans())
            .for_each(|(series, &value)| series.add(at, value.into()));
        for (series, &var) in self.parameters.iter_mut().zip(self.model.parameters()) {
            if let Some(amount) = step.choice.and_then(|choice| choice.parameter(var)) {
                series.add(at, amount);
            }
        }
        self.reward.add(at, step.reward);
    }

    /// The range that a state variable stayed in, with half as much again on either side, and round ends.
    pub fn surroundings(&self, at: usize) -> Option<RangeInclusive<f64>> {
        let values = self.reals[at].0.iter().flatten().copied();
        let (low, high) = (values.clone().reduce(f64::min)?, values.reduce(f64::max)?);
        if low == high {
            return Some(low..=high);
        }
        let (margin, unit) = ((high - low) / 2.0, 10f64.powf((high - low).log10().floor() - 1.0));
        let unit = if self.model.reals()[at].levels().is_some() { unit.max(1.0) } else { unit };
        // Dividing by a whole number keeps a decimal short, where multiplying by 0.01 would not.
        let round = |units: f64| if unit < 1.0 { units / unit.recip().round() } else { units * unit };
        Some(round(((low - margin) / unit).floor())..=round(((high + margin) / unit).ceil()))
    }

    /// The value of a state variable at each step, if it changes, and in the same way in every episode.
    pub fn course(&self, at: usize) -> Option<Vec<f64>> {
        let agreed = |values: &Vec<f64>| values.first().copied().filter(|first| Some(first) == values.last());
        let course: Vec<f64> = self.reals[at].0.iter().map(agreed).collect::<Option<_>>()?;
        course.iter().any(|value| *value != course[0]).then_some(course)
    }

    /// Whether a state variable only tells the time: it has a fixed course, through labels, or by steps of one.
    pub fn is_clock(&self, at: usize) -> bool {
        let Some(course) = self.course(at) else { return false };
        let changes = || course.windows(2).map(|pair| pair[1] - pair[0]).filter(|change| *change != 0.0);
        // The other changes start a new round, or are those of a countdown's new round.
        let counts = |unit: f64| 2 * changes().filter(|change| *change == unit).count() > changes().count();
        matches!(self.model.reals()[at].levels(), Some(Levels::Labels(_))) || counts(1.0) || counts(-1.0)
    }

    /// A chart for each variable: its median and quantiles, or for a boolean how often it is true.
    pub fn picture(&self) -> Picture {
        let model = &self.model;
        let reals = model.reals().iter().zip(&self.reals).enumerate().filter(|(at, _)| !self.is_clock(*at));
        let reals = reals.map(|(_, (real, series))| match real.levels() {
            Some(Levels::Labels(labels)) => series.chart(real.name()).labels(labels),
            _ => series.chart(real.name()),
        });
        let parameters =
            model.parameters().iter().zip(&self.parameters).filter(|(_, series)| !series.0.is_empty());
        let parameters = parameters.map(|(var, series)| series.chart(model.real_name(*var)));
        let booleans = model.booleans().iter().zip(&self.booleans).map(|(boolean, series)| {
            let share = series.line(|values| values.iter().sum::<f64>() / values.len() as f64);
            Chart::new("step", &format!("{}: share true", boolean.name()))
                .line(share, CATEGORIES[2])
                .showing([0.0, 1.0])
        });
        let mut charts: Vec<Chart> = reals.chain(parameters).chain(booleans).collect();
        let left_out = charts.drain(charts.len().min(MOST_CHARTS - 1)..).count();
        charts.push(self.reward.chart("reward"));

        let note =
            if left_out > 0 { format!("{left_out} more variables are left out") } else { String::new() };
        let mut picture =
            Picture::headed(&words::title(model, &format!("{} simulated episodes", self.count)), &note);
        picture.add_rows(charts.iter().map(Chart::draw).collect(), 2);
        let bands = BANDS.map(|(_, paint, name)| (Key::Area(paint), name.to_owned()));
        let median = (Key::Line(CATEGORIES[0], Dash::Solid), "median".to_owned());
        let [width, height] = picture.size();
        Legend([median].into_iter().chain(bands).collect()).draw_rows(
            &mut picture,
            [Chart::LEFT, height],
            width,
        );
        picture
    }
}

#[cfg(test)]
mod tests {
    use super::Series;

    #[test]
    fn a_quantile_is_the_least_value_that_so_many_do_not_exceed() {
        let mut series = Series::default();
        (1..=20).rev().for_each(|value| series.add(0, value.into()));
        series.add(1, f64::NEG_INFINITY);
        series.add(2, 7.0);
        for (share, value) in [(0.05, 1.0), (0.5, 10.0), (0.51, 11.0), (0.95, 19.0)] {
            assert_eq!(series.quantile(share), [[1.0, value], [3.0, 7.0]]);
        }
    }
}
