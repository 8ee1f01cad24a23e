//! A solve that runs on its own thread, while Python shows its progress and listens for Ctrl-C.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use hmdp::{Accuracy, Backend, Side, Solver, Strategy};
use hmdp_formats::advice::{Advise, Spelling};
use hmdp_formats::quantities;
use pyo3::prelude::*;

use crate::error::{Error, Result};
use crate::host::Job;
use crate::model::Model;
use crate::solution::Solution;

/// What the solver has said so far.
#[derive(Default)]
struct News {
    stage: String,
    bracket: String,
    warnings: Vec<String>,
}

#[derive(Clone, Default)]
struct SharedNews(Arc<Mutex<News>>);

impl SharedNews {
    fn with<T>(&self, access: impl FnOnce(&mut News) -> T) -> T {
        access(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// A solve that has been started. Dropping it cancels it.
#[pyclass(frozen, module = "basdp._native")]
pub struct Run {
    job: Job<hmdp::Solution>,
    news: SharedNews,
}

#[pymethods]
impl Run {
    #[new]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new(
        model: &Model,
        gaps: Option<Vec<String>>,
        error: Option<(String, f64)>,
        side: &str,
        merge: &str,
        lp: &str,
        time_limit: Option<f64>,
        memory_limit: Option<&str>,
        threads: usize,
    ) -> Result<Self> {
        let news = SharedNews::default();
        let mut solver = reporting_to(&news, Solver::new(&model.model))
            .horizon(model.horizon)
            .from_start(model.from_start)
            .accuracy(accuracy(gaps, error)?)
            .side(one_of(
                "side",
                side,
                &[("both", Side::Both), ("lower", Side::Lower), ("upper", Side::Upper)],
            )?)
            .strategy(one_of(
                "merge",
                merge,
                &[
                    ("auto", Strategy::Auto),
                    ("pairs", Strategy::Pairs),
                    ("capped-pairs", Strategy::CappedPairs),
                ],
            )?)
            .backend(one_of("lp", lp, &[("auto", Backend::Auto), ("highs", Backend::Highs)])?)
            .threads(threads);
        if let Some(seconds) = time_limit {
            solver = solver.time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        }
        if let Some(size) = memory_limit {
            let bytes = quantities::size(size);
            solver = solver
                .memory_limit(bytes.map_err(|cause| Error::input(format_args!("`memory_limit`: {cause}")))?);
        }
        Ok(Self { job: Job::start(move |cancel| Ok(solver.cancel_with(cancel).solve()?))?, news })
    }

    /// Whether it has ended, after waiting at most this long.
    fn wait(&self, py: Python<'_>, seconds: f64) -> bool {
        self.job.wait(py, Duration::try_from_secs_f64(seconds).unwrap_or_default())
    }

    /// How far it has got. It is empty until a stage is finished.
    fn status(&self) -> String {
        self.news.with(|news| format!("{}{}", news.bracket, news.stage))
    }

    /// The warnings since the last call.
    fn new_warnings(&self) -> Vec<String> {
        self.news.with(|news| std::mem::take(&mut news.warnings))
    }

    fn cancel(&self) {
        self.job.cancel();
    }

    /// The solution of a solve that has ended. It is given once.
    fn result(&self) -> Result<Solution> {
        self.job.take().map(Solution::from)
    }
}

fn reporting_to(news: &SharedNews, solver: Solver<'static>) -> Solver<'static> {
    let [stages, passes, warnings] = [news; 3].map(SharedNews::clone);
    solver
        .on_stage(move |stage| {
            stages.with(|news| news.stage = format!("stage {}, {} nodes", stage.horizon, stage.nodes));
        })
        .on_pass(move |pass| {
            passes.with(|news| news.bracket = format!("value from {:.6} to {:.6}  ", pass.lower, pass.upper));
        })
        .on_warning(move |warning| {
            warnings.with(|news| news.warnings.push(warning.advised(Spelling::Keywords)))
        })
}

fn accuracy(gaps: Option<Vec<String>>, error: Option<(String, f64)>) -> Result<Accuracy> {
    let kinds = [
        ("max_error", Accuracy::MaxError as fn(f64) -> Accuracy),
        ("epsilon", Accuracy::Epsilon),
        ("rel_epsilon", Accuracy::RelativeEpsilon),
    ];
    match (gaps, error) {
        (Some(gaps), _) => {
            quantities::gap(&gaps).map_err(|cause| Error::input(format_args!("`gap`: {cause}")))
        }
        (None, Some((kind, error))) => Ok(one_of("the error", &kind, &kinds)?(error)),
        (None, None) => Ok(Accuracy::Exact),
    }
}

fn one_of<T: Copy>(keyword: &str, given: &str, choices: &[(&str, T)]) -> Result<T> {
    choices.iter().find(|(name, _)| *name == given).map(|(_, value)| *value).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|(name, _)| format!("{name:?}")).collect();
        Error::input(format_args!("`{keyword}` must be one of {}, not {given:?}", names.join(", ")))
    })
}
