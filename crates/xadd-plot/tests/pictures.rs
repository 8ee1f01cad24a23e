//! Pictures are checked by reading them back: the SVG as XML, and the PNG as pixels.
use tiny_skia::Pixmap;
use xadd_core::{Space, Store, Var, Xadd};
use xadd_plot::draw::{CATEGORIES, ColorScale, WHITE};
use xadd_plot::{Category, Diagram, Error, Picture, Plot};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn unit_box<const N: usize>(names: [&str; N]) -> Result<(Store, [Var; N])> {
    let mut space = Space::new();
    let vars = names.map(|name| space.real(name, 0.0..=10.0));
    Ok((Store::new(space)?, vars))
}

/// The texts of a picture, each with its position.
fn labels(picture: &Picture) -> Result<Vec<(String, [f64; 2])>> {
    let svg = picture.to_svg();
    let document = roxmltree::Document::parse(&svg)?;
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    let at =
        |node: roxmltree::Node<'_, '_>| ["x", "y"].map(|axis| node.attribute(axis).unwrap().parse().unwrap());
    Ok(texts.map(|node| (node.text().unwrap_or_default().to_owned(), at(node))).collect())
}

fn shows(picture: &Picture, text: &str) -> Result<bool> {
    Ok(labels(picture)?.iter().any(|label| label.0.contains(text)))
}

/// Reads the colour at a point as a reader would find it: by the labels 2 and 8 on each axis.
fn color_at(picture: &Picture, point: [f64; 2]) -> Result<[u8; 3]> {
    let labels = labels(picture)?;
    let ticks =
        |text: &str| labels.iter().filter(|label| label.0 == text).map(|label| label.1).collect::<Vec<_>>();
    let [two, eight] = ["2", "8"].map(|text| {
        let lowest = ticks(text).into_iter().max_by(|a, b| a[1].total_cmp(&b[1])).unwrap();
        let leftmost = ticks(text).into_iter().min_by(|a, b| a[0].total_cmp(&b[0])).unwrap();
        [lowest[0], leftmost[1] - 4.0]
    });
    let [x, y] = [0, 1].map(|axis| two[axis] + (point[axis] - 2.0) / 6.0 * (eight[axis] - two[axis]));
    let pixel = Pixmap::decode_png(&picture.to_png()?)?.pixel((2.0 * x) as u32, (2.0 * y) as u32).unwrap();
    Ok([pixel.red(), pixel.green(), pixel.blue()])
}

#[track_caller]
fn assert_near(seen: [u8; 3], wanted: [u8; 3]) {
    assert!(
        seen.iter().zip(wanted).all(|(seen, wanted)| seen.abs_diff(wanted) <= 8),
        "{seen:?} is not {wanted:?}"
    );
}

#[test]
fn a_jump_has_a_dot_where_the_value_is_taken_and_a_ring_where_it_is_not() -> Result {
    let (store, [x]) = unit_box(["x"])?;
    let (below, above) = (store.leaf(0.6 * x)?, store.leaf(0.6 * x + 4.0)?);
    for (test, taken, approached) in [(x.at_least(5.0), 7.0, 3.0), (x.above(5.0), 3.0, 7.0)] {
        let picture = Plot::new(&store.if_test(test, &above, &below)?).draw()?;
        assert_near(color_at(&picture, [5.0, taken])?, CATEGORIES[0].0);
        assert_near(color_at(&picture, [5.0, approached])?, WHITE.0);
    }
    assert!(!shows(&Plot::new(&below.max(&store.leaf(2.0)?)?).draw()?, "jump")?);
    Ok(())
}

#[test]
fn a_map_has_the_colour_of_the_value_at_each_point() -> Result {
    let (store, [x, y]) = unit_box(["x", "y"])?;
    let picture = Plot::new(&store.leaf(100.0 * x + 30.0 * y)?.max(&store.leaf(100.0 * y)?)?).draw()?;
    let scale = ColorScale { low: 0.0, high: 1300.0 };
    for [x, y] in [[1.0_f64, 7.0], [9.0, 1.0], [6.0, 6.0], [2.0, 0.5]] {
        assert_near(color_at(&picture, [x, y])?, scale.color((100.0 * x + 30.0 * y).max(100.0 * y)).0);
    }
    Ok(())
}

fn on_line(store: &Store, zero: xadd_core::LinExpr, on: &Xadd, off: &Xadd) -> Result<Xadd> {
    Ok(store.if_test(zero.clone().at_least(0.0), &store.if_test(zero.at_most(0.0), on, off)?, off)?)
}

#[test]
fn lines_and_points_are_shown() -> Result {
    let (store, [x, y]) = unit_box(["x", "y"])?;
    let (ground, peak) = (store.leaf(100.0)?, store.leaf(900.0)?);
    let point = on_line(&store, x - 7.0, &on_line(&store, y - 1.0, &peak, &ground)?, &ground)?;
    let picture = Plot::new(&on_line(&store, x - y, &peak, &point)?).draw()?;
    let scale = ColorScale { low: 100.0, high: 900.0 };
    for (point, value) in [([4.0, 4.0], 900.0), ([7.0, 1.0], 900.0), ([7.0, 3.0], 100.0), ([4.0, 5.0], 100.0)]
    {
        assert_near(color_at(&picture, point)?, scale.color(value).0);
    }
    Ok(())
}

#[test]
fn a_line_is_drawn_wider_only_if_its_colour_differs() -> Result {
    let (store, [x, y]) = unit_box(["x", "y"])?;
    let function = on_line(&store, x - y, &store.leaf(1.0)?, &store.leaf(0.0)?)?;
    assert!(shows(&Plot::new(&function).categories(["wait", "go"]).draw()?, "drawn wider")?);
    assert!(!shows(&Plot::new(&function).categories(["go", "go"]).draw()?, "drawn wider")?);
    Ok(())
}

#[test]
fn a_slice_on_a_threshold_falls_on_the_side_that_holds_it() -> Result {
    let mut space = Space::new();
    let [x, y, z] = ["x", "y", "z"].map(|name| space.real(name, 0.0..=10.0));
    let open = space.boolean("open");
    let store = Store::new(space)?;
    let (legal, illegal) = (store.leaf(x + y)?, store.leaf(f64::NEG_INFINITY)?);
    let gated = store.if_test((3.0 * z).above(0.3), &illegal, &legal)?;
    let function = store.if_boolean(open, &legal, &gated)?;
    assert!(!shows(&Plot::new(&function).at(z, 0.1).draw()?, "illegal")?);
    assert!(shows(&Plot::new(&function).at(z, 0.1001).draw()?, "illegal")?);
    assert!(shows(&Plot::new(&function).x(x).draw()?, "y = 5,  z = 5,  open = false")?);
    assert!(!shows(&Plot::new(&function).at_boolean(open, true).draw()?, "illegal")?);
    Ok(())
}

#[test]
fn too_many_categories_give_way_to_their_groups() -> Result {
    let (store, [x, _]) = unit_box(["x", "y"])?;
    let mut stripes = store.leaf(0.0)?;
    for stripe in 1..20 {
        stripes =
            store.if_test(x.above(f64::from(stripe) / 2.0), &store.leaf(f64::from(stripe))?, &stripes)?;
    }
    let plans =
        (0..20).map(|at| Category::new(format!("plan {at}")).in_group(if at < 10 { "wait" } else { "go" }));
    let grouped = Plot::new(&stripes).categories(plans.clone()).draw()?;
    assert!(shows(&grouped, "wait")? && !shows(&grouped, "plan")?);
    assert!(shows(&Plot::new(&stripes).categories(plans.clone()).range(x, 0.0..=2.0).draw()?, "plan 3")?);
    assert!(shows(&Plot::new(&stripes).categories(plans.clone()).x(x).draw()?, "plan 19")?);
    assert!(shows(
        &Plot::new(&stripes).categories(plans.map(|plan| plan.in_group("go"))).draw()?,
        "9 others"
    )?);
    assert!(matches!(Plot::new(&stripes).categories(["only one"]).draw(), Err(Error::Unnamed(_))));
    Ok(())
}

#[test]
fn a_map_lists_categories_by_name_and_a_curve_as_it_meets_them() -> Result {
    let (store, [x, _]) = unit_box(["x", "y"])?;
    let upper = store.if_test(x.above(6.0), &store.leaf(0.0)?, &store.leaf(1.0)?)?;
    let function = store.if_test(x.above(3.0), &upper, &store.leaf(2.0)?)?;
    let plot = Plot::new(&function).categories(["order9", "order1", "order10"]);
    for (plot, wanted) in [(plot.clone(), "order1 order9 order10"), (plot.x(x), "order10 order1 order9")] {
        let mut names = labels(&plot.draw()?)?;
        names.retain(|label| label.0.starts_with("order"));
        names.sort_by(|a, b| a.1[1].total_cmp(&b.1[1]));
        assert_eq!(names.into_iter().map(|label| label.0).collect::<Vec<_>>().join(" "), wanted);
    }
    Ok(())
}

#[test]
fn names_stay_text() -> Result {
    let name = "</text><script>&\"'-*";
    let (store, [x, _]) = unit_box([name, "y\u{0}"])?;
    let function = store.if_test(x.above(1.0), &store.leaf(1.0)?, &store.leaf(0.0)?)?;
    let map = Plot::new(&function).title(name).categories([name, name]).draw()?;
    let diagram = Diagram::new(&function).labels(["a", "b"]).draw()?;
    for picture in [map, diagram] {
        assert!(shows(&picture, name)?);
        assert!(!picture.to_svg().contains("<script"));
    }
    Ok(())
}

#[test]
fn a_diagram_has_a_solid_and_a_dotted_edge_from_each_test() -> Result {
    let (store, [x]) = unit_box(["x"])?;
    let picture = Diagram::new(&store.if_test(x.above(1.0), &store.leaf(7.0)?, &store.leaf(9.0)?)?).draw()?;
    let (svg, labels) = (picture.to_svg(), labels(&picture)?);
    let document = roxmltree::Document::parse(&svg)?;
    let dotted: Vec<_> =
        document.descendants().filter(|node| node.has_attribute("stroke-dasharray")).collect();
    assert_eq!(dotted.len(), 1);
    let end: f64 = dotted[0].attribute("d").unwrap().rsplit(' ').nth(1).unwrap().parse()?;
    let from_end =
        |text: &str| labels.iter().find(|label| label.0 == text).map(|label| (label.1[0] - end).abs());
    let (when_true, when_false) = if shows(&picture, "x > 1")? { ("7", "9") } else { ("9", "7") };
    assert!(from_end(when_false) < from_end(when_true));
    Ok(())
}

#[test]
fn a_leaf_is_shown_without_terms_that_are_only_rounding() -> Result {
    let (store, [x, y]) = unit_box(["x", "y"])?;
    let text =
        |leaf| -> Result<String> { Ok(labels(&Diagram::new(&store.leaf(leaf)?).draw()?)?.remove(0).0) };
    assert_eq!(text(4e-16 * x + 2.0 * y + 309.0)?, "2·y + 309");
    assert_eq!(text(4e-16 * x)?, "4e−16·x");
    Ok(())
}

#[test]
fn odd_boxes_and_values_still_give_sound_pictures() -> Result {
    for (across, up) in [(3.0..=3.0, 0.0..=1.0), (0.0..=0.0, 0.0..=0.0), (1e9..=1e9 + 1.0, -1e-6..=1e-6)] {
        let mut space = Space::new();
        let (x, y) = (space.real("x", across), space.real("y", up));
        let store = Store::new(space)?;
        for function in
            [store.leaf(x + y)?, store.leaf(0.0)?, store.leaf(f64::NEG_INFINITY)?, store.leaf(f64::INFINITY)?]
        {
            for plot in [Plot::new(&function), Plot::new(&function).x(x), Plot::new(&function).x(x).y(y)] {
                let svg = plot.draw()?.to_svg();
                assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
            }
        }
    }
    Ok(())
}

#[test]
fn a_bad_request_names_its_cause() -> Result {
    let (store, [x, y]) = unit_box(["x", "y"])?;
    let function = store.leaf(x)?;
    let refusal = |plot: Plot<'_>| plot.draw().unwrap_err().to_string();
    assert_eq!(refusal(Plot::new(&function).at(y, 11.0)), "y must lie within 0..10");
    assert_eq!(refusal(Plot::new(&function).at(y, f64::NAN)), "y must lie within 0..10");
    assert!(refusal(Plot::new(&function).x(x).y(x)).starts_with("x is used twice"));
    assert!(refusal(Plot::new(&function).x(x).at(x, 1.0)).starts_with("x is used twice"));
    assert_eq!(refusal(Plot::new(&function).at(x, 1.0).at(y, 1.0)), Error::NoAxis.to_string());
    assert_eq!(refusal(Plot::new(&function).x(Var::new(9))), Error::UnknownVariable.to_string());
    Ok(())
}
