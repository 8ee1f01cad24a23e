//! Where each part of the model was written, so that a fault found in the model points at the text.
use hmdp::{Fault, ModelError, Part, Rule};

use super::cursor::Span;
use crate::{Diagnostic, Source};

#[derive(Default)]
pub(super) struct Places {
    /// Children come before parents. Holding the rules keeps their addresses distinct.
    pub nodes: Vec<(Rule, Span)>,
    /// With the position of the action, for a part of one.
    pub parts: Vec<(Option<usize>, Part, Span)>,
    pub actions: Vec<Span>,
    pub discount: Span,
}

impl Places {
    pub fn locate(&self, source: &Source, error: &ModelError) -> Diagnostic {
        let node =
            error.rule().and_then(|rule| self.nodes.iter().find(|node| node.0.address() == rule.address()));
        // Of a part that is given twice, the later one is at fault.
        let part = self
            .parts
            .iter()
            .rfind(|(action, part, _)| (*action, Some(part)) == (error.action(), error.part()));
        let span = node
            .map(|node| &node.1)
            .or(part.map(|part| &part.2))
            .or(error.action().and_then(|action| self.actions.get(action)))
            .or(matches!(error.fault(), Fault::Discount(_)).then_some(&self.discount));
        source.diagnostic(span.cloned().unwrap_or_default(), error.to_string())
    }
}
