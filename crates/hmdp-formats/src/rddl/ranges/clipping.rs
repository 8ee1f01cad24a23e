//! Finds the range beyond which an action fluent makes no further difference, because every use clips it.
use super::estimate::Estimate;
use crate::rddl::ground::{Op, Term, Terms};
use hmdp::formula::Interval;
use hmdp::formula::{Binary, Unary};

/// For each term, an interval that it can be clamped to with no effect on `roots`; `None` if it has none at all.
pub fn telling_ranges(
    terms: &Terms,
    estimate: &Estimate<'_>,
    roots: impl Iterator<Item = Term>,
) -> Vec<Option<Interval>> {
    let mut telling = vec![None; terms.count()];
    roots.for_each(|root| telling[root.index()] = Some(Interval::ALL));
    for term in terms.all().rev() {
        let range = estimate.of(term);
        // Nothing that a term of one value reads can change it.
        let Some(needed) = telling[term.index()].filter(|_| range.low < range.high) else { continue };
        let needed = range.meet(needed);
        let mut need = |operand: Term, interval: Interval| {
            let entry: &mut Option<Interval> = &mut telling[operand.index()];
            *entry = Some(entry.map_or(interval, |earlier| earlier.hull(interval)));
        };
        match *terms.op(term) {
            Op::Next(_, value) => need(value, needed),
            Op::Unary(Unary::Negate, operand) => need(operand, needed.unary(Unary::Negate)),
            Op::Unary(Unary::Abs, operand) => need(operand, Interval::new(-needed.high, needed.high)),
            Op::Unary(Unary::Sign, operand) => need(operand, Interval::new(-1.0, 1.0)),
            Op::If(condition, yes, no) => {
                need(condition, Interval::ALL);
                for (branch, never) in [(yes, Interval::FALSE), (no, Interval::TRUE)] {
                    if estimate.of(condition) != never {
                        need(branch, needed);
                    }
                }
            }
            Op::Binary(operator, a, b) => {
                for (operand, other) in [(a, estimate.of(b)), (b, estimate.of(a))] {
                    need(
                        operand,
                        match operator {
                            Binary::Min | Binary::Max => needed,
                            Binary::Add => needed.minus(other),
                            Binary::Multiply if other.low == other.high => {
                                needed.binary(Binary::Divide, other)
                            }
                            // Room is left on each side, so that clamping cannot land on the threshold.
                            Binary::Less | Binary::AtMost | Binary::Equal => {
                                let room = |end: f64| 1.0_f64.max(1e-6 * end.abs());
                                Interval::new(other.low - room(other.low), other.high + room(other.high))
                            }
                            _ => Interval::ALL,
                        },
                    );
                }
            }
            ref other => other.operands().into_iter().for_each(|operand| need(operand, Interval::ALL)),
        }
    }
    telling
}
