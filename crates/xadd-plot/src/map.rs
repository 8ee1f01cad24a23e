//! A function of two variables, as its polygons.
use crate::category::Classes;
use crate::draw::{
    Anchor, Axes, ColorScale, INK, Key, Legend, Paint, Path, Piece, Point, Slice, Stroke, TextStyle, WHITE,
    area, infinity_keys,
};
use crate::picture::Picture;

/// A piece narrower than this many pixels is drawn as a line or a dot.
const THIN: f64 = 0.5;

pub(crate) enum Shading<'a> {
    Value(ColorScale),
    Class(&'a Classes),
}

pub(crate) struct Map<'a> {
    pub slice: &'a Slice,
    pub axes: &'a Axes,
    pub shading: Shading<'a>,
}

/// A piece on the page.
struct Patch<'a> {
    piece: &'a Piece,
    corners: Vec<Point>,
    /// Its two corners that lie furthest apart.
    spine: [Point; 2],
    /// Its area over its length.
    girth: f64,
}

fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

impl<'a> Patch<'a> {
    fn new(piece: &'a Piece, axes: &Axes) -> Self {
        let corners: Vec<Point> = piece.corners.iter().map(|corner| axes.place(*corner)).collect();
        let furthest = |from: Point| {
            corners
                .iter()
                .fold(from, |best, &to| if distance(from, to) > distance(from, best) { to } else { best })
        };
        let end = furthest(corners[0]);
        let spine = [end, furthest(end)];
        let girth = area(&corners) / distance(spine[0], spine[1]).max(f64::MIN_POSITIVE);
        Self { piece, corners, spine, girth }
    }

    fn is_dot(&self) -> bool {
        distance(self.spine[0], self.spine[1]) < 2.0
    }
}

impl Map<'_> {
    /// Draws the map, and returns the keys for what it shows.
    pub fn draw(&self, picture: &mut Picture) -> Legend {
        let mut by_leaf: Vec<Vec<Patch<'_>>> = self.slice.leaves.iter().map(|_| Vec::new()).collect();
        for piece in &self.slice.pieces {
            by_leaf[piece.leaf].push(Patch::new(piece, self.axes));
        }
        let paints: Vec<Paint> =
            by_leaf.iter().enumerate().map(|(leaf, patches)| self.paint(leaf, patches)).collect();
        self.draw_areas(picture, &by_leaf, &paints);

        let mut legend = Legend::default();
        if let Shading::Class(classes) = self.shading {
            self.draw_numbers(picture, classes, &by_leaf);
            for (class, (name, color)) in classes.names.iter().zip(&classes.colors).enumerate() {
                legend.add(Key::Numbered(*color, class + 1), name);
            }
        }
        legend
            .0
            .extend(infinity_keys(&self.slice.leaves.iter().map(|leaf| leaf.constant()).collect::<Vec<_>>()));

        let mut thin: Vec<&Patch<'_>> =
            by_leaf.iter().flatten().filter(|patch| patch.girth < THIN && self.stands_out(patch)).collect();
        thin.sort_by_key(|patch| patch.is_dot());
        for patch in &thin {
            let paint = paints[patch.piece.leaf].clone();
            if patch.is_dot() {
                picture.dot(patch.spine[0], 4.0, paint, INK);
            } else {
                picture.stroke(Path::line(patch.spine), Stroke::new(INK, 4.6));
                picture.stroke(Path::line(patch.spine), Stroke::new(paint, 3.0));
            }
        }
        if !thin.is_empty() {
            legend.add(Key::Thin, "a line, point or sliver, drawn wider");
        }
        legend
    }

    fn paint(&self, leaf: usize, patches: &[Patch<'_>]) -> Paint {
        let constant = self.slice.leaves[leaf].constant();
        match self.shading {
            _ if constant.is_infinite() => Paint::infinite(constant),
            Shading::Class(classes) => {
                classes.of_leaf[leaf].map_or(WHITE, |class| classes.colors[class]).into()
            }
            Shading::Value(scale) => {
                let (slope, per_pixel) = (self.slice.slope(leaf), self.axes.per_pixel());
                let heights = patches.iter().flat_map(|patch| self.slice.heights(patch.piece));
                let corners = heights.map(|(corner, value)| (self.axes.place(corner), value));
                scale.plane([0, 1].map(|axis| slope[axis] * per_pixel[axis]), corners)
            }
        }
    }

    /// A leaf's outlines go under its fill, which hides those between its own pieces. What stays is the
    /// border of its whole region.
    fn draw_areas(&self, picture: &mut Picture, by_leaf: &[Vec<Patch<'_>>], paints: &[Paint]) {
        let opacity = if by_leaf.len() > 300 { 0.3 } else { 0.6 };
        for (patches, paint) in by_leaf.iter().zip(paints) {
            let polygons = patches.iter().filter(|patch| patch.corners.len() > 2);
            let region: Path = polygons.map(|patch| Path::polygon(patch.corners.iter().copied())).collect();
            if !region.0.is_empty() {
                picture.stroke(region.clone(), Stroke::new(Paint::Veil(WHITE, opacity), 1.3));
                picture.fill(region.clone(), paint.clone());
                // Smoothing leaves a faint seam where two polygons meet; a hairline closes it.
                picture.stroke(region, Stroke::new(paint.clone(), 0.4));
            }
        }
    }

    /// Writes each class's number in its roomiest piece, so that colour is not the only clue.
    fn draw_numbers(&self, picture: &mut Picture, classes: &Classes, by_leaf: &[Vec<Patch<'_>>]) {
        for (class, color) in classes.colors.iter().enumerate() {
            let patches =
                by_leaf.iter().flatten().filter(|patch| classes.of_leaf[patch.piece.leaf] == Some(class));
            if let Some(patch) =
                patches.filter(|patch| patch.girth > 11.0).max_by(|a, b| a.girth.total_cmp(&b.girth))
            {
                let style = TextStyle::LABEL.anchor(Anchor::Middle).color(color.contrast());
                picture.text(self.axes.place(patch.piece.centre()), (class + 1).to_string(), style);
            }
        }
    }

    /// Whether a thin piece looks unlike everything beside it. Most only fill a seam between wider ones.
    fn stands_out(&self, patch: &Patch<'_>) -> bool {
        let (centre, per_pixel, [from, to]) = (patch.piece.centre(), self.axes.per_pixel(), patch.spine);
        let across = (to[1] - from[1]).atan2(to[0] - from[0]) + std::f64::consts::FRAC_PI_2;
        let (directions, leaf) = (if patch.is_dot() { 8 } else { 2 }, &self.slice.leaves[patch.piece.leaf]);
        (0..directions).all(|turn| {
            let (sine, cosine) =
                (across + std::f64::consts::TAU * f64::from(turn) / f64::from(directions)).sin_cos();
            let beside = [centre[0] + cosine * per_pixel[0], centre[1] + sine * per_pixel[1]];
            let own = leaf.evaluate(&centre);
            self.slice.value_at(beside).is_none_or(|value| match self.shading {
                Shading::Value(ColorScale { low, high }) => {
                    value != own && (value - own).abs() > 0.01 * (high - low)
                }
                Shading::Class(classes) => {
                    let other = self.slice.leaves.iter().position(|leaf| leaf.constant() == value);
                    other.is_none_or(|other| classes.of_leaf[other] != classes.of_leaf[patch.piece.leaf])
                }
            })
        })
    }
}
