//! The paper's claims, each as a test that a run passes or fails.

use std::fmt;

use xadd_plot::draw::number;

use crate::experiment::{LONG_EPSILON, LONG_LIMIT, Method, Results, Run};
use crate::figure::percent;

/// "Far fewer nodes" is taken as at least this many times fewer.
const FEWER_NODES: f64 = 2.0;
/// "About 10 times less time" is taken as at least this many times less.
const LESS_TIME: f64 = 5.0;
const SHARE_OF_BOUND: f64 = 1.0 / 3.0;
/// "Few constraints" is taken as at most this share of those in LP (4).
const SHARE_OF_CONSTRAINTS: f64 = 0.5;

pub struct Claim {
    pub statement: String,
    /// What a trial must show.
    pub criterion: String,
    pub trials: Vec<Trial>,
}

/// A heading, and the claims that are judged under it.
pub type Group = (&'static str, Vec<Claim>);

pub struct Trial {
    pub setting: String,
    pub finding: String,
    pub passes: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    Partly { passed: usize, trials: usize },
    Fails,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Holds => f.write_str("holds"),
            Self::Partly { passed, trials } => write!(f, "holds in {passed} of {trials} runs"),
            Self::Fails => f.write_str("does not hold"),
        }
    }
}

impl Claim {
    pub fn verdict(&self) -> Verdict {
        match (self.trials.iter().filter(|trial| trial.passes).count(), self.trials.len()) {
            (0, _) => Verdict::Fails,
            (passed, trials) if passed == trials => Verdict::Holds,
            (passed, trials) => Verdict::Partly { passed, trials },
        }
    }
}

/// What a run shows beside the exact one, and whether that bears a claim out.
type Test = fn(&Run, &Run) -> (String, bool);

/// As in "3.5× fewer", or "1.2× more".
fn change(ratio: f64, fewer: &str) -> String {
    if ratio >= 1.0 {
        format!("{}× {fewer}", number(ratio, 2))
    } else {
        format!("{}× more", number(1.0 / ratio, 2))
    }
}

fn fewer_nodes(run: &Run, exact: &Run) -> (String, bool) {
    let [ours, all] = [run, exact].map(|run| run.ordered_nodes.unwrap_or(run.nodes));
    let ratio = all as f64 / ours as f64;
    let in_path_order = format!("{} against {} in path order", run.nodes, exact.nodes);
    (format!("{ours} against {all}, {} ({in_path_order})", change(ratio, "fewer")), ratio >= FEWER_NODES)
}

fn less_time(run: &Run, exact: &Run) -> (String, bool) {
    let ratio = exact.seconds / run.seconds;
    let [ours, all] = [run, exact].map(|run| number(1e3 * run.seconds, 3));
    let (change, error) = (change(ratio, "less"), percent(run.error));
    (format!("{ours} ms against {all} ms, {change}, at an actual error of {error}"), ratio >= LESS_TIME)
}

fn small_error(run: &Run, _: &Run) -> (String, bool) {
    let [error, allowed, certified] = [run.error, run.allowed_bound, run.certified_bound].map(percent);
    let share = number(run.error / run.allowed_bound, 2);
    let finding =
        format!("{error} of {allowed} allowed, or {share} of it (the bound that we certify is {certified})");
    (finding, run.error < SHARE_OF_BOUND * run.allowed_bound)
}

fn setting(results: &Results, horizon: usize, epsilon: f64) -> String {
    format!("{}, H = {horizon}, ε = {epsilon}", results.domain.title)
}

/// A trial for each domain and each of the paper's errors, at the paper's last horizon.
fn at_papers_horizons(results: &[Results], method: fn(f64) -> Method, test: Test) -> Vec<Trial> {
    let trials = results.iter().flat_map(|results| {
        results.domain.epsilons.map(|epsilon| {
            let (finding, passes) = test(results.last(method(epsilon)), results.last(Method::Exact));
            Trial { setting: setting(results, results.domain.horizon(), epsilon), finding, passes }
        })
    });
    trials.collect()
}

fn at_longest_horizons(results: &[Results], method: Method) -> Vec<Trial> {
    let trials = results.iter().filter_map(|results| {
        let exact = results.long.iter().rfind(|run| run.method == Method::Exact)?;
        let run = results.long.iter().find(|run| run.method == method && run.horizon == exact.horizon);
        let (finding, passes) = match run {
            Some(run) => less_time(run, exact),
            None => {
                let (_, horizon) = results.given_up.iter().find(|(stopped, _)| *stopped == method)?;
                let (limit, all) = (LONG_LIMIT.as_secs(), number(exact.seconds, 2));
                (format!("over {limit} s already at H = {horizon}, against {all} s"), false)
            }
        };
        Some(Trial { setting: setting(results, exact.horizon, method.epsilon()), finding, passes })
    });
    trials.collect()
}

fn few_constraints(results: &[Results]) -> Vec<Trial> {
    let trials = results.iter().flat_map(|results| {
        results.work.iter().map(move |(epsilon, work)| {
            let (generated, all) = (work.constraints, 2 * work.vertices);
            let share = generated as f64 / all as f64;
            let programs = number(work.programs as f64 / work.merges as f64, 2);
            Trial {
                setting: setting(results, results.domain.horizon(), *epsilon),
                finding: format!(
                    "{generated} of {all}, or {}, in {} merges of {programs} LPs each",
                    percent(share),
                    work.merges
                ),
                passes: share <= SHARE_OF_CONSTRAINTS,
            }
        })
    });
    trials.collect()
}

/// The paper's claims for the published algorithm, and those that apply to the other strategies.
pub fn judge(results: &[Results]) -> [Group; 3] {
    let claim = |statement: &str, criterion: &str, trials| Claim {
        statement: statement.to_owned(),
        criterion: criterion.to_owned(),
        trials,
    };
    let nodes =
        format!("At least {FEWER_NODES}× fewer than the exact value has, under one global order of tests.");
    let time = format!("At least {LESS_TIME}× less than our own exact solve.");
    let error = "The largest gap to the exact value is under a third of the sum of the errors allowed.";
    let constraints = format!(
        "In compressing the exact value, Algorithm 2 generates at most {} of the constraints of LP (4).",
        percent(SHARE_OF_CONSTRAINTS)
    );
    let short = |method: fn(f64) -> Method| {
        let trials = |test| at_papers_horizons(results, method, test);
        vec![
            claim("Far fewer nodes", &nodes, trials(fewer_nodes)),
            claim("An actual error under a third of the bound", error, trials(small_error)),
            claim("About 10 times less time", &time, trials(less_time)),
        ]
    };
    let with_long = |method: fn(f64) -> Method| {
        let (mut claims, long) = (short(method), at_longest_horizons(results, method(LONG_EPSILON)));
        claims.push(claim("About 10 times less time, at longer horizons than the paper's", &time, long));
        claims
    };
    let mut published = with_long(Method::Published);
    published.push(claim("Few constraints generated", &constraints, few_constraints(results)));
    [
        ("The published algorithm", published),
        ("With the authors' cap on each merge", short(Method::Capped)),
        ("The default strategy", with_long(Method::Default)),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(nodes: usize, seconds: f64, error: f64) -> Run {
        Run {
            method: Method::Exact,
            horizon: 1,
            nodes: 1,
            ordered_nodes: Some(nodes),
            seconds,
            error,
            certified_bound: 0.2,
            allowed_bound: 0.3,
        }
    }

    #[test]
    fn verdicts_follow_the_numbers() {
        let (exact, good, bad) = (run(100, 1.0, 0.0), run(50, 0.19, 0.09), run(51, 0.21, 0.11));
        for test in [fewer_nodes, less_time, small_error] as [Test; 3] {
            let verdict = |runs: [&Run; 2]| {
                let trial = |run| Trial {
                    setting: String::new(),
                    finding: String::new(),
                    passes: test(run, &exact).1,
                };
                Claim { statement: String::new(), criterion: String::new(), trials: runs.map(trial).into() }
                    .verdict()
            };
            assert_eq!(verdict([&good, &good]), Verdict::Holds);
            assert_eq!(verdict([&good, &bad]), Verdict::Partly { passed: 1, trials: 2 });
            assert_eq!(verdict([&bad, &bad]), Verdict::Fails);
        }
    }
}
