//! Problems of keeping stock.
use super::data::{Demand, Text, seasonal};
use super::grid::{Axis, Point, Problem, Table, best};

fn as_draws(points: Vec<(f64, f64)>, shift: f64) -> Vec<(Point, f64)> {
    points.into_iter().map(|(demand, probability)| ([demand + shift, 0.0, 0.0], probability)).collect()
}

/// One item. Demand that is not met waits, and each order has a fixed cost.
#[derive(Clone, Copy)]
pub struct Backlog {
    pub demand: Demand,
    /// How far the seasons move the demand.
    pub swing: f64,
    pub fixed_cost: f64,
    /// The weight of the stock's square in the cost, besides 1 a unit held and 12 a unit short.
    pub square_cost: f64,
    pub largest_order: f64,
    pub horizon: usize,
}

impl Backlog {
    fn is_whole(&self) -> bool {
        matches!(self.demand, Demand::Poisson { .. })
    }

    fn season(&self, step: usize) -> f64 {
        seasonal(0.0, self.swing, self.horizon, step)
    }
}

impl Problem for Backlog {
    fn rddl(&self) -> String {
        let (kind, is_seasonal) = (if self.is_whole() { "int" } else { "real" }, self.swing != 0.0);
        let square = if self.square_cost > 0.0 {
            format!(" - {} * pow[stock', 2]", self.square_cost)
        } else {
            String::new()
        };
        let text = Text {
            fluents: &format!(
                "stock : {{ state-fluent, {kind}, default = 0 }}; order : {{ action-fluent, {kind}, default = 0 }};"
            ),
            equations: &format!(
                "stock' = stock + order - {}{};",
                self.demand.rddl(),
                if is_seasonal { " - DATA(now)" } else { "" }
            ),
            reward: &format!("-{} * (order > 0) - max[stock', -12 * stock']{square}", self.fixed_cost),
            preconditions: &format!("order >= 0; order <= {};", self.largest_order),
            ..Text::default()
        };
        text.model(self.horizon, is_seasonal.then_some(&|step| self.season(step)))
    }

    fn horizon(&self) -> usize {
        self.horizon
    }

    fn start(&self) -> Point {
        [0.0; 3]
    }

    fn axes(&self) -> [Vec<Axis>; 2] {
        let most = self.largest_order;
        let axis =
            if self.is_whole() { Axis::Whole(-most as i32, most as i32) } else { Axis::Real(-most, most) };
        [vec![axis], vec![axis]]
    }

    fn choose(&self, _: usize, [stock, ..]: Point, spacing: f64, future: &Table) -> f64 {
        best(0.0, self.largest_order, if self.is_whole() { 1.0 } else { spacing }, |order| {
            future.at([stock + order, 0.0, 0.0]) - if order > 0.0 { self.fixed_cost } else { 0.0 }
        })
    }

    fn outcomes(&self, step: usize, spacing: f64) -> Vec<(Point, f64)> {
        as_draws(self.demand.points(spacing), self.season(step))
    }

    fn advance(&self, [stock, ..]: Point, [demand, ..]: Point) -> (f64, Point) {
        let left = stock - demand;
        (-left.max(-12.0 * left) - self.square_cost * left * left, [left, 0.0, 0.0])
    }
}

/// One item, of which an order takes two steps to arrive. Demand that is not met is lost.
pub struct LostSales;

impl LostSales {
    const DEMAND: Demand = Demand::Poisson { rate: 6.0 };
}

impl Problem for LostSales {
    fn rddl(&self) -> String {
        let text = Text {
            fluents:
                "stock : { state-fluent, int, default = 6 }; coming : { state-fluent, int, default = 6 };
                demand : { interm-fluent, int }; order : { action-fluent, int, default = 0 };",
            equations: &format!(
                "demand = {}; stock' = min[max[stock - demand, 0] + coming, 40]; coming' = order;",
                Self::DEMAND.rddl()
            ),
            reward: "-max[stock - demand, 7 * (demand - stock)]",
            invariants: "stock >= 0; stock <= 40; coming >= 0; coming <= 15;",
            preconditions: "order >= 0; order <= 15;",
            ..Text::default()
        };
        text.model(self.horizon(), None)
    }

    fn horizon(&self) -> usize {
        30
    }

    fn start(&self) -> Point {
        [6.0, 6.0, 0.0]
    }

    fn axes(&self) -> [Vec<Axis>; 2] {
        let (stock, order) = (Axis::Whole(0, 40), Axis::Whole(0, 15));
        [vec![stock, order], vec![stock, order, order]]
    }

    fn choose(&self, _: usize, [stock, coming, _]: Point, _: f64, future: &Table) -> f64 {
        best(0.0, 15.0, 1.0, |order| future.at([stock, coming, order]))
    }

    fn outcomes(&self, _: usize, _: f64) -> Vec<(Point, f64)> {
        as_draws(Self::DEMAND.points(1.0), 0.0)
    }

    fn advance(&self, [stock, coming, order]: Point, [demand, ..]: Point) -> (f64, Point) {
        let left = stock - demand;
        (-left.max(-7.0 * left), [left.max(0.0) + coming, order, 0.0])
    }
}

/// Two items that are made on one line, which can make 64 units in a step.
pub struct SharedLine;

impl SharedLine {
    const DEMANDS: [Demand; 2] =
        [Demand::Normal { mean: 32.0, deviation: 9.0 }, Demand::Normal { mean: 20.0, deviation: 6.0 }];
}

impl Problem for SharedLine {
    fn rddl(&self) -> String {
        let [first, second] = Self::DEMANDS.map(Demand::rddl);
        let text = Text {
            fluents: "a : { state-fluent, real, default = 0 }; make-a : { action-fluent, real, default = 0 };
                b : { state-fluent, real, default = 0 }; make-b : { action-fluent, real, default = 0 };",
            equations: &format!("a' = a + make-a - {first}; b' = b + make-b - {second};"),
            reward: "-max[a', -6 * a'] - max[2 * b', -10 * b']",
            preconditions: "make-a >= 0; make-b >= 0; make-a <= 64; make-b <= 64; make-a + make-b <= 64;",
            ..Text::default()
        };
        text.model(self.horizon(), None)
    }

    fn horizon(&self) -> usize {
        8
    }

    fn start(&self) -> Point {
        [0.0; 3]
    }

    fn axes(&self) -> [Vec<Axis>; 2] {
        [0; 2].map(|_| vec![Axis::Real(-64.0, 64.0), Axis::Real(-32.0, 48.0)])
    }

    fn choose(&self, _: usize, [a, b, _]: Point, spacing: f64, future: &Table) -> f64 {
        best(0.0, 64.0, spacing, |make_a| {
            best(0.0, 64.0 - make_a, spacing, |make_b| future.at([a + make_a, b + make_b, 0.0]))
        })
    }

    fn outcomes(&self, _: usize, spacing: f64) -> Vec<(Point, f64)> {
        let [first, second] = Self::DEMANDS.map(|demand| demand.points(spacing));
        first.iter().flat_map(|&(a, p)| second.iter().map(move |&(b, q)| ([a, b, 0.0], p * q))).collect()
    }

    fn advance(&self, after: Point, demand: Point) -> (f64, Point) {
        let (a, b) = (after[0] - demand[0], after[1] - demand[1]);
        (-a.max(-6.0 * a) - (2.0 * b).max(-10.0 * b), [a, b, 0.0])
    }
}
