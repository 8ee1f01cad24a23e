//! The solves, and what is measured on them.

use std::fmt;
use std::time::Duration;

use hmdp::{Accuracy, Horizon, Model, Side, Solution, Solver, StopReason, Strategy};
use xadd_approx::{Work, ordered, xadd_comp};

use crate::Result;
use crate::published::Domain;

/// The relative error at which the claims are judged at long horizons.
pub const LONG_EPSILON: f64 = 0.02;
/// The runs at long horizons. Errors add up over the stages, so one has a far smaller error than the paper's.
pub const LONG_METHODS: [Method; 3] =
    [Method::Published(LONG_EPSILON), Method::Default(LONG_EPSILON), Method::Default(0.001)];
/// An approximate solve at a long horizon is given up after this long, so that the whole stays quick.
pub const LONG_LIMIT: Duration = Duration::from_secs(6);
/// The relative errors at which nodes are set against actual error.
const SWEEP: [f64; 17] = [
    0.001, 0.002, 0.003, 0.005, 0.0075, 0.01, 0.0125, 0.015, 0.02, 0.025, 0.03, 0.04, 0.05, 0.06, 0.075,
    0.08, 0.1,
];
/// The published algorithm, which is slower, runs at these beside the paper's four.
const PUBLISHED_SWEEP: [f64; 4] = [0.001, 0.003, 0.005, 0.01];
/// A quick solve is repeated, up to this many times or for this long, and its time is the least.
const REPEATS: (usize, f64) = (7, 0.15);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Exact,
    /// Algorithms 1 and 2, at a relative error.
    Published(f64),
    /// The same, with the cap on each merge that the authors' solver has.
    Capped(f64),
    /// The default strategy, at a relative error.
    Default(f64),
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact => f.write_str("exact"),
            Self::Published(epsilon) => write!(f, "published algorithm at ε = {epsilon}"),
            Self::Capped(epsilon) => write!(f, "authors' rule at ε = {epsilon}"),
            Self::Default(epsilon) => write!(f, "default strategy at ε = {epsilon}"),
        }
    }
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Published(_) => "published",
            Self::Capped(_) => "capped",
            Self::Default(_) => "default",
        }
    }

    pub fn epsilon(self) -> f64 {
        match self {
            Self::Exact => 0.0,
            Self::Published(epsilon) | Self::Capped(epsilon) | Self::Default(epsilon) => epsilon,
        }
    }

    /// On one thread, as the paper's solver ran.
    pub fn solver(self, model: &Model, horizon: usize) -> Solver<'static> {
        let solver = Solver::new(model).horizon(Horizon::Steps(horizon)).threads(1);
        let strategy = match self {
            Self::Exact => return solver,
            Self::Published(_) => Strategy::Pairs,
            Self::Capped(_) => Strategy::CappedPairs,
            Self::Default(_) => Strategy::Auto,
        };
        solver.accuracy(Accuracy::RelativeEpsilon(self.epsilon())).strategy(strategy)
    }
}

/// One solve, at its last stage. Errors and bounds are shares of the exact value's largest size.
#[derive(Clone, Debug)]
pub struct Run {
    pub method: Method,
    pub horizon: usize,
    pub nodes: usize,
    /// Under one global order of tests. It is not counted at long horizons.
    pub ordered_nodes: Option<usize>,
    pub seconds: f64,
    /// The largest gap to the exact value, computed on the diagrams.
    pub error: f64,
    /// The bound that the solver reports: the sum of the errors that it measured.
    pub certified_bound: f64,
    /// The paper's bound: the sum of the errors that the stages were allowed.
    pub allowed_bound: f64,
}

pub fn is_finished(solution: &Solution) -> bool {
    matches!(solution.stop(), StopReason::Horizon | StopReason::Converged)
}

/// A solution and its least time, or nothing if a limit stopped it.
fn timed(solver: impl Fn() -> Solver<'static>) -> Result<Option<(Solution, f64)>> {
    let solution = solver().solve()?;
    let mut times = vec![solution.seconds()];
    while times.len() < REPEATS.0 && times.iter().sum::<f64>() < REPEATS.1 {
        times.push(solver().solve()?.seconds());
    }
    Ok(is_finished(&solution).then(|| (solution, times.into_iter().fold(f64::INFINITY, f64::min))))
}

impl Run {
    pub fn new(method: Method, solution: &Solution, seconds: f64, exact: &Solution) -> Result<Self> {
        let (stage, reports) = (solution.final_stage()?, solution.reports());
        let largest = exact.reports().last().ok_or("the exact solve has no stage")?.max_abs_value;
        let gap = if method == Method::Exact { 0.0 } else { stage.largest_gap(&exact.final_stage()?)?.size };
        let (horizon, bound) = (stage.horizon(), stage.error_bound());
        if gap > bound + 1e-9 * largest {
            return Err(format!(
                "the {method}, at horizon {horizon}, is off by {gap}, beyond its bound {bound}"
            )
            .into());
        }
        // Both domains are undiscounted. A stage that convergence skipped is allowed what the last one was.
        let sizes = reports.iter().chain(reports.last().into_iter().cycle()).take(horizon);
        Ok(Self {
            method,
            horizon,
            nodes: reports.last().map_or(1, |report| report.nodes),
            ordered_nodes: None,
            seconds,
            error: gap / largest,
            certified_bound: bound / largest,
            allowed_bound: method.epsilon() * sizes.map(|report| report.max_abs_value).sum::<f64>() / largest,
        })
    }

    pub fn with_ordered_nodes(self, solution: &Solution) -> Result<Self> {
        Ok(Self {
            ordered_nodes: Some(ordered(&solution.final_stage()?.value_function()?)?.node_count()),
            ..self
        })
    }
}

/// Everything measured on one domain.
pub struct Results {
    pub domain: &'static Domain,
    /// Each of the paper's horizons and errors, with each strategy.
    pub grid: Vec<Run>,
    /// Each strategy at many errors, at the paper's last horizon.
    pub sweep: Vec<Run>,
    pub long: Vec<Run>,
    /// The approximate methods that reached [`LONG_LIMIT`], each with its horizon.
    pub given_up: Vec<(Method, usize)>,
    /// Algorithm 2's work in compressing the exact value at the paper's last horizon, for each error.
    pub work: Vec<(f64, Work)>,
}

impl Results {
    pub fn measure(domain: &'static Domain) -> Result<Self> {
        let model = hmdp_formats::examples::model(domain.example)?;
        let finished = |method: Method, horizon| -> Result<_> {
            Ok(timed(|| method.solver(&model, horizon))?.ok_or("a solve ran out of memory")?)
        };
        let (mut grid, mut sweep, mut long, mut given_up, mut work) =
            (vec![], vec![], vec![], vec![], vec![]);
        for horizon in 1..=domain.horizon() {
            let (exact, seconds) = finished(Method::Exact, horizon)?;
            grid.push(Run::new(Method::Exact, &exact, seconds, &exact)?.with_ordered_nodes(&exact)?);
            let run = |method| {
                let (solution, seconds) = finished(method, horizon)?;
                Run::new(method, &solution, seconds, &exact)?.with_ordered_nodes(&solution)
            };
            for method in [Method::Published, Method::Capped, Method::Default]
                .iter()
                .flat_map(|method| domain.epsilons.map(method))
            {
                grid.push(run(method)?);
            }
            if horizon == domain.horizon() {
                let methods =
                    SWEEP.map(Method::Default).into_iter().chain(PUBLISHED_SWEEP.map(Method::Published));
                sweep = methods.map(run).collect::<Result<_>>()?;
                sweep.extend(
                    grid.iter()
                        .rev()
                        .filter(|run| {
                            run.horizon == horizon
                                && matches!(run.method, Method::Published(_) | Method::Capped(_))
                        })
                        .cloned(),
                );
                let (value, largest) =
                    (exact.final_stage()?.value_function()?, exact.reports()[horizon - 1].max_abs_value);
                for epsilon in domain.epsilons {
                    work.push((epsilon, xadd_comp(&value, epsilon * largest, Side::Both)?.work));
                }
            }
        }
        for &horizon in domain.long_horizons {
            let (exact, seconds) = finished(Method::Exact, horizon)?;
            long.push(Run::new(Method::Exact, &exact, seconds, &exact)?);
            for method in LONG_METHODS {
                if given_up.iter().all(|(stopped, _)| *stopped != method) {
                    match timed(|| method.solver(&model, horizon).time_limit(LONG_LIMIT))? {
                        Some((solution, seconds)) => long.push(Run::new(method, &solution, seconds, &exact)?),
                        None => given_up.push((method, horizon)),
                    }
                }
            }
        }
        Ok(Self { domain, grid, sweep, long, given_up, work })
    }

    /// The run of the grid at the paper's last horizon.
    pub fn last(&self, method: Method) -> &Run {
        self.grid.iter().rfind(|run| run.method == method).expect("the grid has every method")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_of_a_run_is_at_least_any_sampled_gap_and_within_both_bounds() -> Result {
        let (model, method) = (hmdp_formats::examples::model("rover2d")?, Method::Published(0.08));
        let (exact, solution) = (Method::Exact.solver(&model, 3).solve()?, method.solver(&model, 3).solve()?);
        let run = Run::new(method, &solution, 0.0, &exact)?;
        let mut sampled = 0.0_f64;
        for at in 0..41 * 41 {
            let state =
                hmdp::State::new([at / 41, at % 41].map(|step| f64::from(step - 20) * 50.0).to_vec(), vec![]);
            sampled = sampled
                .max((exact.final_stage()?.value(&state)? - solution.final_stage()?.value(&state)?).abs());
        }
        assert!(sampled > 0.0 && sampled / exact.reports()[2].max_abs_value <= run.error + 1e-12);
        assert!(run.error <= run.certified_bound + 1e-12 && run.certified_bound <= run.allowed_bound);
        // Calling an approximate solution the exact one must be noticed.
        assert!(Run::new(Method::Published(0.0), &exact, 0.0, &solution).is_err());
        Ok(())
    }
}
