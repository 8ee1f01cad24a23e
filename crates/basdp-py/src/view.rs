//! Text and pictures of a solution.

use hmdp_view::{Notation, Subject, TextOptions};
use pyo3::prelude::*;

use crate::error::{Error, Result};
use crate::host;
use crate::solution::Solution;

/// Enough for steady quantiles, and as many as a picture can wait for.
const PICTURED_EPISODES: usize = 200;

/// A stage, and the part of its states that is shown.
#[pyclass(frozen, module = "basdp._native")]
pub struct View(hmdp_view::View);

#[pymethods]
impl View {
    #[new]
    fn new(
        py: Python<'_>,
        solution: &Solution,
        stage: Option<usize>,
        at: Vec<(String, String)>,
        ranges: Vec<(String, String, String)>,
        x: Option<&str>,
        y: Option<&str>,
    ) -> Result<Self> {
        let solution = &solution.solution;
        host::detached(py, || {
            let mut view = match stage {
                Some(stage) => hmdp_view::View::new(solution, solution.stage(stage)?),
                None => hmdp_view::View::first_with_extent(solution)?,
            };
            view = at.iter().try_fold(view, |view, (name, value)| view.at(name, value))?;
            view = ranges.iter().try_fold(view, |view, (name, low, high)| view.range(name, low, high))?;
            view = x.into_iter().try_fold(view, hmdp_view::View::x)?;
            Ok(Self(y.into_iter().try_fold(view, hmdp_view::View::y)?))
        })
    }

    fn policy_text(&self, py: Python<'_>, over_time: bool, digits: usize) -> Result<String> {
        let (view, mut options) = (self.0.clone(), TextOptions::new(Notation::Cases));
        options.digits = Some(digits);
        host::interruptible(py, move |_| match over_time {
            true => Ok(view.text_over_time(&Subject::Policy, options.digits)?),
            false => Ok(view.text(&Subject::Policy, &options)?),
        })
    }

    /// `what` is "episodes", "value", "policy", or the name of a parameter.
    fn picture(&self, py: Python<'_>, what: String, over_time: bool) -> Result<Picture> {
        let view = self.0.clone();
        host::interruptible(py, move |_| {
            let subject = match what.as_str() {
                "episodes" => return Ok(Picture(view.episodes_picture(PICTURED_EPISODES)?)),
                "value" => Subject::Value,
                "policy" => Subject::Policy,
                _ => Subject::Amount(what),
            };
            Ok(Picture(if over_time { view.picture_over_time(&subject) } else { view.picture(&subject) }?))
        })
    }
}

/// A finished picture.
#[pyclass(frozen, module = "basdp._native")]
pub struct Picture(hmdp_view::Picture);

#[pymethods]
impl Picture {
    fn svg(&self, py: Python<'_>) -> Result<String> {
        host::detached(py, || Ok(self.0.to_svg()))
    }

    fn png(&self, py: Python<'_>) -> Result<Vec<u8>> {
        host::detached(py, || self.0.to_png().map_err(Error::internal))
    }
}
