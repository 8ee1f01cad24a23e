//! A value or a policy as text.

use std::ops::RangeInclusive;

use hmdp::{Stage, Xadd};
use hmdp_formats::states::Field;
use xadd_core::text::Printer;

use crate::error::{Error, Result};
use crate::view::{Subject, View};
use crate::window::{self, Window};
use crate::{plans, words};

/// A way to write a diagram down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// A line `conditions : value` for each region that the solution covers.
    Cases,
    /// Graphviz.
    Dot,
    /// What the Python package `xaddpy` imports.
    Xaddpy,
}

/// How to write a text. Start from [`Self::new`], and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TextOptions {
    /// The notation.
    pub notation: Notation,
    /// Rounds numbers to this many significant digits.
    pub digits: Option<usize>,
    /// Whether the tests are first put in one global order.
    pub ordered: bool,
}

impl TextOptions {
    /// Numbers read back exactly, and the tests are in the diagram's own order.
    pub fn new(notation: Notation) -> Self {
        Self { notation, digits: None, ordered: false }
    }
}

impl View {
    /// The subject as text. A variable that is held, or has one value at this stage, is written as that value.
    pub fn text(&self, subject: &Subject, options: &TextOptions) -> Result<String> {
        // This refuses what the stage does not cover.
        self.anchor()?;
        let ranges = self.window.overlap(self.stage.ranges()).unwrap_or_default();
        self.stage_text(&self.stage, (&self.window, &ranges), subject, options)
    }

    /// The subject in case notation at each step from this stage on, under a heading that starts with `#`. A clock
    /// has its value at that step, unless it is held.
    pub fn text_over_time(&self, subject: &Subject, digits: Option<usize>) -> Result<String> {
        let options = TextOptions { digits, ..TextOptions::new(Notation::Cases) };
        let mut text = String::new();
        for (step, horizon) in self.steps()? {
            let (stage, mut window) = (self.solution.stage(horizon)?, self.window.clone());
            let mut heading = format!("# step {step}, {}", words::time_left(&self.solution, &stage));
            for (at, real) in self.model().reals().iter().enumerate().filter(|(at, _)| self.is_clock(*at)) {
                if let (None, Some(value)) = (window.asked(at), self.course_at(at, step)) {
                    window.reals[at] = Some(value);
                    heading += &format!(", {} = {}", real.name(), Field::of_real(real, value));
                }
            }
            let rows = window
                .overlap(stage.ranges())
                .map(|ranges| self.stage_text(&stage, (&window, &ranges), subject, &options));
            match rows.transpose()?.filter(|rows| !rows.is_empty()) {
                Some(rows) => text += &format!("{heading}\n{rows}"),
                None => text += &format!("{heading}: not covered\n"),
            }
        }
        Ok(text)
    }

    fn stage_text(
        &self,
        stage: &Stage,
        (window, ranges): (&Window, &[RangeInclusive<f64>]),
        subject: &Subject,
        options: &TextOptions,
    ) -> Result<String> {
        let (model, cut) = (self.model(), |function: &Xadd| window.cut(function, ranges));
        let (mut diagram, labels) = match subject {
            Subject::Value => (cut(&stage.value_function()?)?, None),
            Subject::Policy => {
                let policy = plans::closed_form(stage)?;
                let describe =
                    |plan| plans::describe(model, plan, options.digits, |var| window::image(ranges, var));
                (cut(policy.diagram())?, Some(policy.plans().iter().map(describe).collect::<Vec<_>>()))
            }
            Subject::Amount(_) => return Err(Error::request("an amount is written as a part of the policy")),
        };
        if options.ordered {
            diagram = xadd_approx::ordered(&diagram)?;
        }
        let covered = cut(&stage.covered()?)?;
        let mut printer = Printer::new(&diagram)
            .whole_variables(words::whole_variables(model))
            .only_where(&covered)
            .sorted();
        if let Some(digits) = options.digits {
            printer = printer.digits(digits);
        }
        if let Some(labels) = labels {
            printer = printer.labels(labels);
        }
        Ok(match options.notation {
            Notation::Cases => printer.cases()?,
            Notation::Dot => printer.dot()?,
            Notation::Xaddpy => printer.xaddpy()?,
        })
    }
}
