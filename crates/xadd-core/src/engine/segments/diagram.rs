//! From a linear subdiagram to segments, and back.
use lp_oracle::dense::Region;

use super::line::Line;
use super::list::{Segment, Segments};
use super::ruler::{Cut, Ruler, Span};
use crate::engine::{Kind, Tree};

impl Segments {
    /// The function on a box of a linear subdiagram, if it reads only the ruler's axis and has no labels.
    pub fn read(tree: &Tree, ruler: Ruler, region: &Region) -> Option<Self> {
        let domain = ruler.span(region);
        if tree.support & !(1 << ruler.axis) != 0 || ruler.order(domain.start, domain.end).is_ge() {
            return None;
        }
        let (mut segments, mut open) = (Self::illegal(ruler, domain), vec![(tree, domain)]);
        while let Some((tree, span)) = open.pop() {
            match &tree.kind {
                Kind::Leaf(None) => segments.push(span.start, Line::of(&tree.row, ruler.axis)),
                Kind::Test { strictness, yes, no } => {
                    // The slope of a test is 1.
                    let [below, above] =
                        ruler.split(span, Cut { at: 0.0 - tree.row.constant, strictness: *strictness });
                    open.extend(
                        [(yes, above), (no, below)]
                            .into_iter()
                            .filter_map(|(side, span): (_, Option<Span>)| Some((side, span?))),
                    );
                }
                _ => return None,
            }
        }
        Some(segments)
    }

    /// Its diagram, which is reduced and balanced.
    pub fn diagram(&self) -> Tree {
        balanced(&self.reduced(), self.ruler.axis)
    }
}

fn balanced(segments: &[Segment], axis: usize) -> Tree {
    let (below, above) = segments.split_at(segments.len() / 2);
    let Segment { start, line } = above[0];
    if below.is_empty() {
        return Tree::leaf(line.row(axis));
    }
    let plane = Line { slope: 1.0, intercept: 0.0 - start.at }.row(axis);
    Tree::test(&plane, start.strictness, balanced(above, axis), balanced(below, axis))
}
