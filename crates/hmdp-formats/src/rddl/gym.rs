//! Warnings for files that pyRDDLGym would read otherwise, or not at all.
use super::lifted::Problem;
use super::remark::Remark;
use super::syntax::{BlockKind, Document};
use crate::diagnostic::quote;

/// The words that pyRDDLGym 2.7 keeps for itself, and that someone might well use as a name.
const RESERVED: [&str; 21] = [
    "level",
    "default",
    "horizon",
    "discount",
    "domain",
    "instance",
    "objects",
    "object",
    "types",
    "reward",
    "policy",
    "terminal",
    "termination",
    "requirements",
    "case",
    "switch",
    "otherwise",
    "row",
    "col",
    "det",
    "inverse",
];

pub fn differences(document: &Document<'_>, problem: &Problem<'_, '_>) -> Vec<Remark> {
    let used = [Some(problem.domain), problem.non_fluents, Some(problem.instance)];
    let repeated = used.into_iter().flatten().flat_map(|block| &block.sections.repeated).map(|title| {
        title.span.remark(format!(
            "a second {} section; both count here, but pyRDDLGym keeps only the last",
            quote(title.text)
        ))
    });
    let domain = &problem.domain.sections;
    let names =
        domain.fluents.iter().map(|fluent| fluent.name).chain(domain.types.iter().map(|class| class.0));
    let reserved = names.filter(|name| RESERVED.contains(&name.text)).map(|name| {
        name.span.remark(format!(
            "{} is a reserved word in pyRDDLGym, which cannot read this file",
            quote(name.text)
        ))
    });
    repeated.chain(reserved).chain(other_non_fluents(document, problem)).collect()
}

/// pyRDDLGym takes the last block with non-fluents, whatever its name, and no other.
fn other_non_fluents(document: &Document<'_>, problem: &Problem<'_, '_>) -> Option<Remark> {
    let (used, instance) = (problem.non_fluents?, problem.instance);
    let name = quote(used.name.text);
    if let Some(first) = instance.sections.non_fluents.first() {
        let message = format!(
            "these non-fluents are added to those of {name}, but pyRDDLGym keeps only the last of the two"
        );
        return Some(first.span.remark(message));
    }
    let last = document.blocks.iter().rfind(|block| block.kind == BlockKind::NonFluents)?;
    (!std::ptr::eq(last, used)).then(|| {
        last.name.span.remark(format!(
            "the instance's non-fluents are {name}, but pyRDDLGym would take this block, the last"
        ))
    })
}
