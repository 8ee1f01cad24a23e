//! Problems of storing energy.
use super::data::{Text, seasonal};
use super::grid::{Axis, Point, Problem, Table, best};

/// A battery that trades by the hour, and loses a fifth of what it sells. Prices are doubled while supply is tight.
pub struct Battery;

impl Battery {
    /// The chance that supply turns tight, or ceases to be.
    const TURN: f64 = 0.15;

    fn price(hour: usize) -> f64 {
        seasonal(45.0, 20.0, 24, hour)
    }
}

impl Problem for Battery {
    fn rddl(&self) -> String {
        let text = Text {
            fluents: "charge : { state-fluent, real, default = 16 }; tight : { state-fluent, bool, default = false };
                change : { action-fluent, real, default = 0 };",
            equations: &format!("charge' = charge + change; tight' = Bernoulli(if (tight) then 1 - {0} else {0});", Self::TURN),
            reward: "-DATA(now) * (1 + tight) * max[change, 0.8 * change]",
            invariants: "charge >= 0; charge <= 48;",
            preconditions: "change >= -9; change <= 7; charge + change >= 0; charge + change <= 48;",
            ..Text::default()
        };
        text.model(self.horizon(), Some(&Self::price))
    }

    fn horizon(&self) -> usize {
        120
    }

    fn start(&self) -> Point {
        [16.0, 0.0, 0.0]
    }

    fn axes(&self) -> [Vec<Axis>; 2] {
        [0; 2].map(|_| vec![Axis::Real(0.0, 48.0), Axis::Whole(0, 1)])
    }

    fn choose(&self, hour: usize, [charge, tight, _]: Point, spacing: f64, future: &Table) -> f64 {
        let price = Self::price(hour) * (1.0 + tight);
        let buy = best(0.0, (48.0 - charge).min(7.0), spacing, |more| {
            future.at([charge + more, tight, 0.0]) - price * more
        });
        buy.max(best(0.0, charge.min(9.0), spacing, |less| {
            future.at([charge - less, tight, 0.0]) + 0.8 * price * less
        }))
    }

    fn outcomes(&self, _: usize, _: f64) -> Vec<(Point, f64)> {
        vec![([0.0; 3], 1.0 - Self::TURN), ([1.0, 0.0, 0.0], Self::TURN)]
    }

    fn advance(&self, [charge, tight, _]: Point, [turns, ..]: Point) -> (f64, Point) {
        (0.0, [charge, (tight - turns).abs(), 0.0])
    }
}

/// One dam, or two on a river, meet a seasonal load. The rest is bought, and costs three times as much beyond 10 units.
pub struct Dams {
    pub has_second: bool,
    pub horizon: usize,
}

impl Dams {
    /// The inflows to the upper dam, with their probabilities. The lower dam gets a quarter as much.
    const INFLOWS: [(f64, f64); 3] = [(8.0, 0.3), (16.0, 0.5), (36.0, 0.2)];

    fn load(&self, step: usize) -> f64 {
        let mean = if self.has_second { 52.0 } else { 24.0 };
        seasonal(mean, mean / 3.0, self.horizon, step)
    }
}

impl Problem for Dams {
    fn rddl(&self) -> String {
        let [(dry, p), (usual, q), (wet, r)] = Self::INFLOWS;
        let mut fluents = "rain : { interm-fluent, weather }; inflow : { interm-fluent, real }; bought : { interm-fluent, real };"
            .to_owned();
        let mut equations = format!(
            "rain = Discrete(weather, @dry : {p}, @usual : {q}, @wet : {r});
            inflow = if (rain == @dry) then {dry} else if (rain == @usual) then {usual} else {wet};
            upper' = min[upper - from-upper + inflow, 80];"
        );
        equations += match self.has_second {
            true => {
                "lower' = min[lower - from-lower + from-upper + inflow / 4, 80]; bought = DATA(now) - from-upper - from-lower;"
            }
            false => "bought = DATA(now) - from-upper;",
        };
        let (mut invariants, mut preconditions) = (String::new(), String::new());
        for dam in &["upper", "lower"][..1 + usize::from(self.has_second)] {
            fluents += &format!(
                "{dam} : {{ state-fluent, real, default = 40 }}; from-{dam} : {{ action-fluent, real, default = 0 }};"
            );
            invariants += &format!("{dam} >= 0; {dam} <= 80;");
            preconditions += &format!("from-{dam} >= 0; from-{dam} <= 32; from-{dam} <= {dam};");
        }
        let text = Text {
            types: "weather : { @dry, @usual, @wet };",
            fluents: &fluents,
            equations: &equations,
            reward: "-max[bought, 0] - 2 * max[bought - 10, 0]",
            invariants: &invariants,
            preconditions: &preconditions,
        };
        text.model(self.horizon, Some(&|step| self.load(step)))
    }

    fn horizon(&self) -> usize {
        self.horizon
    }

    fn start(&self) -> Point {
        [40.0, if self.has_second { 40.0 } else { 0.0 }, 0.0]
    }

    fn axes(&self) -> [Vec<Axis>; 2] {
        [0; 2].map(|_| vec![Axis::Real(0.0, 80.0); 1 + usize::from(self.has_second)])
    }

    fn choose(&self, step: usize, [upper, lower, _]: Point, spacing: f64, future: &Table) -> f64 {
        let load = self.load(step);
        best(0.0, upper.min(32.0), spacing, |from_upper| {
            best(0.0, lower.min(32.0), spacing, |from_lower| {
                let bought = load - from_upper - from_lower;
                future.at([upper - from_upper, lower - from_lower + from_upper, 0.0])
                    - bought.max(0.0)
                    - 2.0 * (bought - 10.0).max(0.0)
            })
        })
    }

    fn outcomes(&self, _: usize, _: f64) -> Vec<(Point, f64)> {
        Self::INFLOWS.map(|(inflow, probability)| ([inflow, inflow / 4.0, 0.0], probability)).into()
    }

    fn advance(&self, [upper, lower, _]: Point, inflow: Point) -> (f64, Point) {
        (0.0, [upper + inflow[0], lower + inflow[1], 0.0])
    }
}
