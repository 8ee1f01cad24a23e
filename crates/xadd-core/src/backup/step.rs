use std::sync::Arc;

use linexpr::Strictness;
use lp_oracle::dense::{Digest, Lanes, Region, Row};

use crate::engine::{Composition, Context, Op, Tree, with_stack};
use crate::{Error, Store};

/// What an action does to the continuous variables once the booleans are known: a tree of tests and
/// chances, with an affine move and a reward at each end.
#[derive(Clone, Debug)]
pub struct Step(Arc<StepNode>);

#[derive(Debug)]
struct StepNode {
    kind: StepKind,
    digest: Digest,
}

#[derive(Debug)]
pub enum StepKind {
    /// A value that the future does not change.
    Stop(Row),
    /// −∞, before the adversary has moved.
    Barred,
    /// A reward and a move, followed by one of the mode's futures.
    Go {
        outcome: Outcome,
        future: usize,
    },
    Test {
        plane: Row,
        strictness: Strictness,
        sides: [Step; 2],
    },
    Chance {
        probability: f64,
        sides: [Step; 2],
    },
}

#[derive(Debug)]
pub struct Outcome {
    composition: Composition,
    reward: Row,
    discount: f64,
}

impl Outcome {
    /// `images` gives each next-state coordinate. The reward is not −∞, and the discount is positive.
    pub fn new(images: Vec<Row>, reward: Row, discount: f64) -> Self {
        Self { composition: Composition::new(images, reward.clone(), discount), reward, discount }
    }

    pub fn images(&self) -> &[Row] {
        self.composition.images()
    }
}

/// −∞ + ∞ = −∞
pub fn illegal_wins(sum: f64) -> f64 {
    if sum.is_nan() { f64::NEG_INFINITY } else { sum }
}

impl Step {
    pub fn new(kind: StepKind) -> Self {
        let digest = match &kind {
            StepKind::Test { sides: [yes, no], .. } | StepKind::Chance { sides: [yes, no], .. }
                if yes.digest() == no.digest() =>
            {
                return yes.clone();
            }
            StepKind::Stop(value) => Digest::new(0).row(value),
            StepKind::Barred => Digest::new(4),
            StepKind::Go { outcome, future } => outcome.composition.digest.words(*future as u64, 0),
            StepKind::Test { plane, strictness, sides: [yes, no] } => {
                Digest::new(1 + *strictness as u64).row(plane).and(yes.digest()).and(no.digest())
            }
            StepKind::Chance { probability, sides: [yes, no] } => {
                Digest::new(3).numbers(*probability, 0.0).and(yes.digest()).and(no.digest())
            }
        };
        Self(Arc::new(StepNode { kind, digest }))
    }

    pub fn kind(&self) -> &StepKind {
        &self.0.kind
    }

    pub fn digest(&self) -> Digest {
        self.0.digest
    }

    /// The expected reward and discounted future at one point. `future` gives the value after an outcome.
    pub fn value_at(&self, store: &Store, point: &Lanes, future: &impl Fn(usize, &Lanes) -> f64) -> f64 {
        let value = |step: &Self| with_stack(|| step.value_at(store, point, future));
        match self.kind() {
            StepKind::Stop(value) => value.at(point),
            StepKind::Barred => f64::NEG_INFINITY,
            StepKind::Go { outcome, future: which } => {
                let next = outcome.images().iter().map(|image| image.cancelling_at(point)).collect();
                illegal_wins(outcome.reward.at(point) + outcome.discount * future(*which, &next))
            }
            StepKind::Test { plane, strictness, sides } => {
                value(&sides[usize::from(!store.frame().holds(plane, *strictness, point))])
            }
            StepKind::Chance { probability, sides: [yes, no] } => {
                illegal_wins(probability * value(yes) + (1.0 - probability) * value(no))
            }
        }
    }

    pub(super) fn expectation(
        &self,
        context: &Context<'_>,
        futures: &[Tree],
        region: &Region,
    ) -> Result<Tree, Error> {
        let paths = futures.first().map_or(0, |future| future.paths);
        let value = |step: &Self, region: &Region| step.expectation(context, futures, region);
        match self.kind() {
            StepKind::Stop(value) => Ok(Tree::leaf(value.clone())),
            StepKind::Barred => Ok(Tree::constant(f64::NEG_INFINITY)),
            StepKind::Go { outcome, future } => {
                context.compose(&futures[*future], &outcome.composition, region)
            }
            StepKind::Test { plane, strictness, sides } => {
                context.branch((plane, *strictness), region, paths, |side, part| value(&sides[side], part))
            }
            StepKind::Chance { probability, sides: [yes, no] } => {
                let (yes, no) = context.join(paths, || value(yes, region), || value(no, region))?;
                context.apply(Op::Weighted(*probability, 1.0 - probability), &yes, &no, region)
            }
        }
    }
}
