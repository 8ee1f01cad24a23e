//! The area between two functions of one variable.
use crate::draw::{Axes, Paint, Path, Piece, Slice};
use crate::picture::Picture;

/// A band over a single point is drawn this many pixels wide.
const LEAST_WIDTH: f64 = 12.0;

/// Fills the area between two slices of the same range. An infinite end reaches to the frame.
pub(crate) fn draw_band(picture: &mut Picture, axes: &Axes, ends: &[Slice; 2], paint: Paint) {
    let [low, high] = axes.y.ends();
    let [[left, _], [right, _]] = ends[0].bounds;
    let spread = if left == right { LEAST_WIDTH / 2.0 } else { 0.0 };
    let side = |slice: &Slice, piece: &Piece, span: [f64; 2]| {
        [(span[0], -spread), (span[1], spread)].map(|(x, shift)| {
            let [across, down] =
                axes.place([x, slice.leaves[piece.leaf].evaluate(&[x, 0.0]).clamp(low, high)]);
            [across + shift, down]
        })
    };
    let [lower, upper] = ends.each_ref().map(Slice::in_order);
    let (mut lower, mut upper, mut strips) = (&lower[..], &upper[..], Vec::new());
    while let ([below, ..], [above, ..]) = (lower, upper) {
        let span = [below.span()[0].max(above.span()[0]), below.span()[1].min(above.span()[1])];
        if span[0] <= span[1] {
            let ([a, b], [d, c]) = (side(&ends[0], below, span), side(&ends[1], above, span));
            strips.push(Path::polygon([a, b, c, d]));
        }
        if below.span()[1] <= above.span()[1] { lower = &lower[1..] } else { upper = &upper[1..] }
    }
    picture.fill(strips.into_iter().collect(), paint);
}
