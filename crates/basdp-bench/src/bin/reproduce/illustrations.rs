//! Figures 1 to 4, which explain the method on small functions.

use linexpr::{LinExpr, Var};
use xadd_approx::{Compressor, Leaf, Side, pair_leaf_app, xadd_comp};
use xadd_core::{Space, Store, Xadd};
use xadd_plot::draw::{CATEGORIES, Color, Dash, FAINT, INK, Key, Paint, Path, Slice, Stroke, number};
use xadd_plot::{Diagram, Picture};

use crate::Result;
use crate::chart::{curves, span, with_legend};
use crate::figure::{Figure, Table, column, fitted, row};
use crate::surface::{Camera, surface};

const X: Var = Var::new(0);
const Y: Var = Var::new(1);
const MAIN: (Color, f64) = (CATEGORIES[0], 2.4);
const ORIGINAL: (Color, f64) = (FAINT, 1.6);

fn store(ranges: &[[f64; 2]]) -> Result<Store> {
    let mut space = Space::new();
    for (name, [low, high]) in ["x", "y"].into_iter().zip(ranges) {
        space.real(name, *low..=*high);
    }
    Ok(Store::new(space)?)
}

/// The function that is `pieces[i]` from `i` up to `i + 1`.
fn by_unit_interval(store: &Store, pieces: &[LinExpr]) -> Result<Xadd> {
    let (last, others) = pieces.split_last().ok_or("a function needs a piece")?;
    let mut function = store.leaf(last)?;
    for (at, piece) in others.iter().enumerate().rev() {
        function = store.if_test(X.below(at as f64 + 1.0), &store.leaf(piece)?, &function)?;
    }
    Ok(function)
}

/// The function of Figure 1, and what each strategy makes of it.
struct Staircase {
    steps: Xadd,
    /// The least multiple of 0.05 at which Algorithm 1 leaves two leaves. The paper gives none.
    epsilon: f64,
    published: Xadd,
    default: Xadd,
}

impl Staircase {
    fn new() -> Result<Self> {
        let (store, heights) = (store(&[[0.0, 5.0]])?, [1.0, 2.0, 3.0, 2.75, 2.5].map(LinExpr::from));
        let fall = store.if_test(X.below(4.0), &store.leaf(&heights[3])?, &store.leaf(&heights[4])?)?;
        let steps = store.if_test(X.below(3.0), &by_unit_interval(&store, &heights[..3])?, &fall)?;
        for epsilon in (1..=40).map(|twentieths| f64::from(twentieths) / 20.0) {
            let published = xadd_comp(&steps, epsilon, Side::Both)?.diagram;
            if published.leaf_count() == 2 {
                let default = Compressor::new(epsilon).compress(&steps)?.diagram;
                return Ok(Self { steps, epsilon, published, default });
            }
        }
        Err("no error leaves two leaves".into())
    }
}

pub fn compression() -> Result<Figure> {
    let Staircase { steps, epsilon, published, default } = Staircase::new()?;
    let functions =
        [("The function", &steps), ("Algorithm 1", &published), ("The default strategy", &default)];
    let slices: Vec<Slice> =
        functions.iter().map(|named| Ok(Slice::whole(named.1)?)).collect::<Result<_>>()?;
    let mut panels = Vec::new();
    for ((name, function), slice) in functions.iter().zip(&slices) {
        let error = steps.largest_gap(function)?.size;
        let title =
            if error > 0.0 { format!("{name}: error {}", number(error, 3)) } else { (*name).to_owned() };
        panels.push(over_its_diagram(&title, function, [&slices[0], slice], span(&slices)?, 290.0)?);
    }
    Ok(Figure {
        name: "figure1",
        title: "Figure 1: a function and its compression",
        caption: format!(
            "Both compress with ε = {epsilon}. The paper shows two lines split at x = 3. Many lines fit two steps \
             equally well, and which merges Algorithm 1 can make next depends on the one that its LP returns."
        ),
        picture: row(panels),
        table: Table::of_corners(functions.iter().map(|named| named.0.to_owned()).zip(&slices)),
    })
}

/// A function's curve, drawn over the original's, with its diagram under both.
fn over_its_diagram(
    title: &str,
    function: &Xadd,
    [original, own]: [&Slice; 2],
    range: [f64; 2],
    width: f64,
) -> Result<Picture> {
    let curve = curves(title, ("f(x)", range), [width, 200.0], &[(original, ORIGINAL), (own, MAIN)])?;
    let width = curve.size()[0];
    Ok(column([curve, fitted(Diagram::new(function).draw()?, [width, 240.0])]))
}

pub fn cases() -> Result<Figure> {
    let store = store(&[[-10.0, 10.0]; 2])?;
    let (first, second) = (store.leaf(0.5 * X)?, store.leaf(0.2 * X - 0.5 * Y)?);
    let function =
        store.if_test(X.below(0.0), &first, &store.if_test((X + Y).below(0.0), &first, &second)?)?;
    let slice = Slice::whole(&function)?;
    let solid = surface("", "", &slice, slice.range().ok_or("no finite value")?, "f(x, y)");
    let diagram = fitted(Diagram::new(&function).draw()?, [300.0, solid.size()[1]]);
    let cases = xadd_core::text::Printer::new(&function).cases()?;
    Ok(Figure {
        name: "figure2",
        title: "Figure 2: a function of two variables, its diagram and its cases",
        caption: format!("Its cases are: {}.", cases.lines().collect::<Vec<_>>().join("; ")),
        picture: row([solid, diagram]),
        table: Table::of_corners([("f".to_owned(), &slice)]),
    })
}

pub fn successive_merges() -> Result<Figure> {
    let store = store(&[[0.0, 4.0]])?;
    let mut pieces = [1.6 * X + 0.5, 0.5 * X + 1.9, 6.0 - X, 4.5 - 0.7 * X];
    let cell = |at: usize| -> Result<_> {
        let from = store.cell().intersect(&X.at_least(at as f64))?;
        Ok(from.ok_or("no such piece")?.intersect(&X.at_most(at as f64 + 1.0))?.ok_or("no such piece")?)
    };
    let mut steps = vec![("The function".to_owned(), by_unit_interval(&store, &pieces)?)];
    // Each merge gives the two runs of pieces whose leaves become one.
    for (count, (first, second)) in [(0..1, 1..2), (2..3, 3..4), (0..2, 2..4)].into_iter().enumerate() {
        let leaf = |run: &std::ops::Range<usize>| -> Result<_> {
            Ok(Leaf::new(&pieces[run.start], run.clone().map(cell).collect::<Result<_>>()?))
        };
        let merge = pair_leaf_app(&leaf(&first)?, &leaf(&second)?, Side::Both)?;
        pieces[first.start..second.end].fill(merge.plane);
        let title = format!("Merge {} adds {}", count + 1, number(merge.error, 2));
        steps.push((title, by_unit_interval(&store, &pieces)?.simplified()?));
    }
    let slices: Vec<Slice> = steps.iter().map(|step| Ok(Slice::whole(&step.1)?)).collect::<Result<_>>()?;
    let mut panels = Vec::new();
    for ((title, function), slice) in steps.iter().zip(&slices) {
        panels.push(over_its_diagram(title, function, [&slices[0], slice], span(&slices)?, 210.0)?);
    }
    Ok(Figure {
        name: "figure3",
        title: "Figure 3: one merge after another",
        caption:
            "Algorithm 2 finds the best line for two leaves, and the test between them goes. Algorithm 1 \
                  keeps a merge only while the errors that it adds up stay under ε."
                .to_owned(),
        picture: row(panels),
        table: Table::of_corners(
            slices.iter().enumerate().map(|(at, slice)| (format!("after {at} merges"), slice)),
        ),
    })
}

pub fn best_plane() -> Result<Figure> {
    let store = store(&[[0.0, 10.0]; 2])?;
    let outside = store.leaf(f64::NEG_INFINITY)?;
    let regions = [
        (
            0.35 * X + 0.15 * Y + 3.0,
            [(X + 0.3 * Y).at_most(5.5), (X + Y).at_least(2.0), (Y - X).at_most(7.0)],
        ),
        (
            7.0 - 0.3 * X + 0.25 * Y,
            [(X + 0.3 * Y).at_least(6.5), (X + Y).at_most(16.0), (X - Y).at_most(8.0)],
        ),
    ];
    let (mut leaves, mut slices) = (Vec::new(), Vec::new());
    for (value, tests) in regions {
        let function = tests
            .iter()
            .try_fold(store.leaf(&value)?, |inner, test| store.if_test(test, &inner, &outside))?;
        let cases = function.cases()?.into_iter().filter(|case| case.value().is_finite());
        leaves.push(Leaf::new(value, cases.map(|case| case.cell().clone()).collect()));
        let mut slice = Slice::whole(&function)?;
        slice.pieces.retain(|piece| slice.leaves[piece.leaf].is_finite());
        slices.push(slice);
    }
    let merge = pair_leaf_app(&leaves[0], &leaves[1], Side::Both)?;
    let polygons: Vec<Vec<_>> =
        slices.iter().map(|slice| slice.heights(&slice.pieces[0]).collect()).collect();
    let on_plane = |corner: &([f64; 2], f64)| (corner.0, merge.plane.evaluate(&corner.0));
    let (colors, plane_color, gap_color) = ([CATEGORIES[0], CATEGORIES[2]], CATEGORIES[1], CATEGORIES[5]);

    let panel = |title: &str| {
        let mut picture = Picture::headed(title, "");
        let camera = Camera::set_up(&mut picture, slices[0].bounds, [0.0, 8.0], ["x", "y", "value"]);
        for (corners, color) in polygons.iter().zip(colors) {
            picture.fill(
                Path::polygon(corners.iter().map(|corner| camera.on_floor(corner.0))),
                Paint::Veil(color, 0.14),
            );
            let posts =
                corners.iter().map(|corner| Path::line([camera.on_floor(corner.0), camera.place(*corner)]));
            picture.stroke(posts.collect(), Stroke::new(FAINT, 1.0).dash(Dash::Dotted));
            camera.draw_sheet(&mut picture, corners.iter().copied(), Paint::Veil(color, 0.6));
        }
        (picture, camera)
    };
    let (mut merged, camera) = panel("The best plane, and its error at each vertex");
    let mut table = Table::new(&["leaf", "x", "y", "value", "plane"]);
    for (leaf, corners) in polygons.iter().enumerate() {
        camera.draw_sheet(&mut merged, corners.iter().map(on_plane), Paint::Veil(plane_color, 0.45));
        for corner @ &([x, y], value) in corners {
            let ends = [*corner, on_plane(corner)].map(|end| camera.place(end));
            merged.stroke(Path::line(ends), Stroke::new(gap_color, 2.4));
            merged.dot(ends[0], 2.2, INK, INK);
            table.rows.push(
                [leaf as f64 + 1.0, x, y, value, on_plane(corner).1].map(|cell| cell.to_string()).to_vec(),
            );
        }
    }
    let keys = [
        (Key::Area(Paint::Veil(colors[0], 0.6)), "first leaf"),
        (Key::Area(Paint::Veil(colors[1], 0.6)), "second leaf"),
        (Key::Area(Paint::Veil(plane_color, 0.45)), "plane"),
        (Key::Line(gap_color, Dash::Solid), "error"),
    ];
    let name = |var| store.space().real_name(var);
    Ok(Figure {
        name: "figure4",
        title: "Figure 4: the best plane over two polygons",
        caption: format!(
            "Algorithm 2 finds {:.3}, with error {}, after {} linear programs.",
            merge.plane.display_with(name),
            number(merge.error, 3),
            merge.programs
        ),
        picture: with_legend(
            row([panel("Two leaves").0, merged]),
            keys.map(|(key, text)| (key, text.to_owned())),
        ),
        table,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn algorithm_1_merges_neighbours_so_that_one_test_is_left() -> Result {
        assert_eq!(Staircase::new()?.published.node_count(), 3);
        Ok(())
    }

    #[test]
    fn the_steps_become_two_lines_split_at_three_as_in_the_paper() -> Result {
        let Staircase { default, .. } = Staircase::new()?;
        let slice = Slice::whole(&default)?;
        let mut ends: Vec<f64> =
            slice.pieces.iter().flat_map(|piece| &piece.corners).map(|corner| corner[0]).collect();
        ends.sort_by(f64::total_cmp);
        assert_eq!(ends, [0.0, 3.0, 3.0, 5.0]);
        // The only line within 0.5 of the first three steps.
        assert!((default.evaluate(&[2.0], &[])? - 2.5).abs() < 1e-9);
        Ok(())
    }
}
