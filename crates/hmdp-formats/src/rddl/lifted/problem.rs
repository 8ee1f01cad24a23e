//! Picks the domain, the instance and its non-fluents out of the files.
use crate::diagnostic::quote;
use crate::rddl::remark::{Remark, Result, Span, some_of};
use crate::rddl::syntax::{Block, BlockKind, Document};
use crate::remedy::Remedy;

/// The blocks that make up the one problem in a document.
pub struct Problem<'d, 'a> {
    pub domain: &'d Block<'a>,
    pub non_fluents: Option<&'d Block<'a>>,
    pub instance: &'d Block<'a>,
}

impl<'d, 'a> Problem<'d, 'a> {
    pub fn find(
        document: &'d Document<'a>,
        instance: Option<&str>,
        warnings: &mut Vec<Remark>,
    ) -> Result<Self> {
        let of_kind = |kind| document.blocks.iter().filter(move |block| block.kind == kind);
        let only = |kind, word: &str| {
            let mut blocks = of_kind(kind);
            match (blocks.next(), blocks.next()) {
                (Some(block), None) => Ok(block),
                (_, Some(second)) => Err(second.name.span.remark(format!("a second {word}; give only one"))),
                (None, _) => {
                    let place = document.blocks.first().map_or(Span::default(), |block| block.name.span);
                    Err(place
                        .remark(format!("there is no {word} block; give an RDDL domain and its instance")))
                }
            }
        };
        let instances: Vec<_> = of_kind(BlockKind::Instance).collect();
        let instance = match instances[..] {
            [] => only(BlockKind::Domain, "domain").and_then(|_| only(BlockKind::Instance, "instance"))?,
            _ => chosen(&instances, instance)?,
        };
        let is_meant =
            |block: &&Block<'_>| instance.sections.domain.is_some_and(|name| name.text == block.name.text);
        let domain = match of_kind(BlockKind::Domain).filter(is_meant).collect::<Vec<_>>()[..] {
            [domain] => domain,
            _ => only(BlockKind::Domain, "domain")?,
        };
        let wanted = instance.sections.non_fluents_name;
        let mut named = of_kind(BlockKind::NonFluents)
            .filter(|block| wanted.is_some_and(|wanted| wanted.text == block.name.text));
        let non_fluents = match (named.next(), named.next()) {
            (_, Some(second)) => {
                return Err(second.name.span.remark("a second non-fluents block of this name"));
            }
            (Some(block), None) => Some(block),
            // pyRDDLGym takes the block that is there, whatever its name.
            (None, None) => match (of_kind(BlockKind::NonFluents).count(), wanted) {
                (0, None) => None,
                (1, _) | (_, None) => Some(only(BlockKind::NonFluents, "non-fluents block")?),
                // A leftover name, in an instance that holds its own non-fluents.
                (0, Some(_)) if !instance.sections.non_fluents.is_empty() => None,
                (_, Some(name)) => {
                    return Err(name
                        .span
                        .remark(format!("there is no non-fluents block named {}", quote(name.text))));
                }
            },
        };
        let references = [
            (instance.sections.domain, Some(domain)),
            (non_fluents.and_then(|block| block.sections.domain), Some(domain)),
            (wanted, non_fluents),
        ];
        for (reference, block) in references {
            if let (Some(reference), Some(block)) = (reference, block)
                && reference.text != block.name.text
            {
                let (asked, used) = (quote(reference.text), quote(block.name.text));
                warnings.push(
                    reference.span.remark(format!("there is no block named {asked}, so {used} is used")),
                );
            }
        }
        warnings.extend(
            of_kind(BlockKind::Policy).map(|block| block.name.span.remark("the policy block is ignored")),
        );
        Ok(Self { domain, non_fluents, instance })
    }
}

/// The instance with this name, or with no name the only one.
fn chosen<'d, 'a>(instances: &[&'d Block<'a>], name: Option<&str>) -> Result<&'d Block<'a>> {
    let names = some_of(&instances.iter().map(|block| block.name.text).collect::<Vec<_>>());
    let mut meant = instances.iter().filter(|block| name.is_none_or(|name| name == block.name.text));
    match (meant.next(), meant.next(), name) {
        (Some(only), None, _) => Ok(only),
        (_, Some(second), Some(_)) => Err(second.name.span.remark("a second instance of this name")),
        (_, Some(second), None) => Err(second
            .name
            .span
            .remark(format!("there are several instances: {names}"))
            .with_remedy(Remedy::Instance)),
        (None, _, name) => {
            let name = quote(name.unwrap_or_default());
            Err(instances[0].name.span.remark(format!("no instance is named {name}; the files have {names}")))
        }
    }
}
