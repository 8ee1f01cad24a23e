//! The maximum over some parameters of a function of one variable after a map, as a function of one state.
//!
//! Each affine part of the map lets a state x reach an interval of next states z. The best reward for going from
//! x to z does not depend on the function, and is a small diagram. Each of its cells is a [`Window`], so the
//! function itself is only ever a list of segments.
use linexpr::Strictness::{self, NonStrict, Strict};
use lp_oracle::dense::{Region, Row, axes};

use super::map::{AffineMap, MapNode, PiecewiseMap};
use crate::engine::segments::{Cut, Line, Ruler, Segments, Span, Window};
use crate::engine::{Best, Context, Kind, Tree};
use crate::{Error, Store};

/// `plane > 0`, or `>= 0`.
type Constraint = (Row, Strictness);

/// One end of a window.
type End = (Line, Strictness);

/// The maximum over some parameters, on the box of a store.
pub(super) struct Maximum<'a> {
    pub context: &'a Context<'a>,
    pub store: &'a Store,
    pub parameters: u64,
    /// The axis of the state.
    pub state: Ruler,
}

impl Maximum<'_> {
    /// The result for a map that is not random, and the function for each of its assignments. There is none if
    /// the map has an infinite reward, or if whole states do not reach whole intervals.
    pub fn after(
        &self,
        map: &PiecewiseMap,
        functions: &[Segments],
        next: Ruler,
    ) -> Result<Option<Segments>, Error> {
        let illegal = Segments::illegal(self.state, self.state.span(self.store.region()));
        let (mut candidates, mut open) = (Vec::new(), vec![(map, Vec::new())]);
        while let Some((map, constraints)) = open.pop() {
            match map.node() {
                MapNode::Constant(f64::NEG_INFINITY) => {}
                MapNode::Test { plane, strictness, sides: [yes, no] } => {
                    let with = |constraint| constraints.iter().cloned().chain([constraint]).collect();
                    open.push((no, with((plane.times(-1.0), !*strictness))));
                    open.push((yes, with((plane.clone(), *strictness))));
                }
                MapNode::Affine(map) if !map.offset().is_infinite() => {
                    let Some(windows) = self.windows(map, constraints, &map.images()[next.axis])? else {
                        return Ok(None);
                    };
                    for window in &windows {
                        self.context.check_interrupt()?;
                        candidates.push(functions[map.assignment()].most_in(
                            window,
                            map.factor(),
                            &illegal,
                        )?);
                    }
                }
                _ => return Ok(None),
            }
        }
        Ok(Some(Segments::most(candidates)?.unwrap_or(illegal)))
    }

    /// The windows of an affine map on its cell.
    fn windows(
        &self,
        map: &AffineMap,
        mut constraints: Vec<Constraint>,
        image: &Row,
    ) -> Result<Option<Vec<Window>>, Error> {
        let (frame, (low, high)) = (self.store.frame(), self.store.region().bounds());
        // A parameter that has one value is a number.
        let fixed = axes(self.parameters).filter(|&axis| low.get(axis) == high.get(axis));
        let (mut image, mut reward) = (image.clone(), map.offset().clone());
        for row in constraints.iter_mut().map(|(plane, _)| plane).chain([&mut image, &mut reward]) {
            fixed.clone().for_each(|axis| *row = row.with_axis_as(axis, &Row::constant(low.get(axis))));
        }
        let image = &image;
        let reach = |axis: &usize| image.slopes.get(*axis).abs() * (high.get(*axis) - low.get(*axis));
        let can_stand_for_image = |axis: &usize| !self.state.is_whole || image.slopes.get(*axis).abs() == 1.0;
        let moving = axes(self.parameters & image.support());
        let chosen = moving.clone().filter(can_stand_for_image).max_by(|a, b| reach(a).total_cmp(&reach(b)));
        let whole_part = self.context.lattice.whole_part(image);
        let is_whole = whole_part.support() == image.support()
            && whole_part.constant == 0.0
            && image.constant.fract() == 0.0;
        if self.state.is_whole && !is_whole || chosen.is_none() && moving.count() > 0 {
            return Ok(None);
        }

        // The coordinate u takes the place of the chosen parameter, such that z = slope·u + constant.
        let mut store = self.store.clone();
        if let Some(axis) = chosen {
            let u = Row { constant: 0.0, ..image.divided_by(image.slopes.get(axis)) };
            let parameter = Row::axis(axis).minus(&u.without(axis));
            let [above, below] =
                [low, high].map(|corner| Row::axis(axis).minus(&Row::constant(corner.get(axis))));
            constraints.extend([(above, NonStrict), (below.times(-1.0), NonStrict)]);
            for row in constraints.iter_mut().map(|(plane, _)| plane).chain([&mut reward]) {
                *row = row.with_axis_as(axis, &parameter);
            }
            let (mut ranges, (least, most)) = (store.ranges().to_vec(), store.region().box_range(&u));
            ranges[axis] = least + frame.origin(axis)..=most + frame.origin(axis);
            store = store.within(&ranges)?;
        }
        let cell = self.on_cell(&constraints, &Tree::leaf(reward), store.region())?;
        let best = axes(self.parameters)
            .filter(|&axis| Some(axis) != chosen)
            .try_fold(cell, |tree, axis| self.context.best_along(&tree, axis, Best::Max, store.region()))?;

        // With no parameter to move it, the window is the one point z, and any other axis may stand for u.
        let Some(u) = Ruler::new(
            frame,
            chosen.unwrap_or(self.parameters.trailing_zeros() as usize),
            self.state.is_whole,
        ) else {
            return Ok(None);
        };
        let (low, high) = store.region().bounds();
        let ends = [low, high].map(|corner| (Line::constant(corner.get(u.axis)), NonStrict));
        let mut cells = Vec::new();
        if self
            .collect(&best, self.state.span(store.region()), ends, (u, store.region()), &mut cells)
            .is_none()
        {
            return Ok(None);
        }
        let in_z = |Window { span, mut ends, reward: [of_x, of_u] }| {
            if chosen.is_none() {
                return Ok(Window {
                    span,
                    ends: [(Line::of(image, self.state.axis), NonStrict); 2],
                    reward: [of_x, of_u],
                });
            }
            let z = Line::of(image, u.axis);
            ends.rotate_left(usize::from(z.slope < 0.0));
            let ends = [(z.after(ends[0].0)?, ends[0].1), (z.after(ends[1].0)?, ends[1].1)];
            Ok(Window {
                span,
                ends,
                reward: [of_x, of_u.after(Line { slope: 1.0 / z.slope, intercept: z.solve(0.0) })?],
            })
        };
        cells.into_iter().map(in_z).collect::<Result<_, _>>().map(Some)
    }

    /// A leaf where all the constraints hold, and −∞ elsewhere.
    fn on_cell(&self, constraints: &[Constraint], leaf: &Tree, region: &Region) -> Result<Tree, Error> {
        let [(plane, strictness), rest @ ..] = constraints else { return Ok(leaf.clone()) };
        self.context.branch((plane, *strictness), region, 0, |side, part| match side {
            0 => self.on_cell(rest, leaf, part),
            _ => Ok(Tree::constant(f64::NEG_INFINITY)),
        })
    }

    /// Adds a window along u for each finite part of a diagram of x and u. It fails at an end that is not whole.
    fn collect(
        &self,
        tree: &Tree,
        span: Span,
        ends: [End; 2],
        place @ (u, region): (Ruler, &Region),
        found: &mut Vec<Window>,
    ) -> Option<()> {
        let x = self.state;
        let Kind::Test { strictness, yes, no } = &tree.kind else {
            let reward =
                [Line::of(&tree.row, x.axis), Line { intercept: 0.0, ..Line::of(&tree.row, u.axis) }];
            found.extend((!tree.row.is_infinite()).then_some(Window { span, ends, reward }));
            return Some(());
        };
        let sides = match self.context.lattice.threshold(&tree.row, *strictness, region) {
            Some(threshold) => threshold.sides.map(|side| (side, NonStrict)),
            None => [(tree.row.clone(), *strictness), (tree.row.times(-1.0), !*strictness)],
        };
        let where_positive =
            |span, line, strictness| x.split_by_image(span, line, Cut { at: 0.0, strictness }, u);
        for (child, (plane, strictness)) in [yes, no].into_iter().zip(sides) {
            let slope = plane.slopes.get(u.axis);
            if slope == 0.0 {
                if let [_, Some(span)] = where_positive(span, Line::of(&plane, x.axis), strictness) {
                    self.collect(child, span, ends, place, found)?;
                }
                continue;
            } else if x.is_whole && slope.abs() != 1.0 {
                return None;
            }
            let (end, at) = (usize::from(slope < 0.0), Line::of(&plane.divided_by(-slope), x.axis));
            let gain = if end == 0 { at.minus(ends[0].0) } else { ends[1].0.minus(at) };
            let mut tighter = ends;
            tighter[end] = (at, strictness);
            // Of two ends in one place, the open one is the tighter.
            for (span, ends @ [low, high]) in
                where_positive(span, gain, !strictness).into_iter().zip([ends, tighter])
            {
                let room = if low.1 == Strict { Strict } else { high.1 };
                if let Some([_, Some(span)]) =
                    span.map(|span| where_positive(span, high.0.minus(low.0), room))
                {
                    self.collect(child, span, ends, place, found)?;
                }
            }
        }
        Some(())
    }
}
