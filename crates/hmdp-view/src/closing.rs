//! The bracket at the start, pass by pass.

use hmdp::{PassReport, Solution};
use xadd_plot::Picture;
use xadd_plot::draw::{CATEGORIES, Dash, Key, Legend, Paint};

use crate::chart::Chart;
use crate::words;

/// The two ends and the width of the bracket, if the solve had passes and one of them gave finite ends.
pub(crate) fn picture(solution: &Solution) -> Option<Picture> {
    let line = |figure: fn(&PassReport) -> f64| -> Vec<[f64; 2]> {
        let passes =
            solution.passes().iter().zip(1..).filter(|(pass, _)| (pass.upper - pass.lower).is_finite());
        passes.map(|(pass, number)| [f64::from(number), figure(pass)]).collect()
    };
    let (lower, upper, mut widths) = (line(|pass| pass.lower), line(|pass| pass.upper), line(words::width));
    if lower.is_empty() {
        return None;
    }
    let ends = Chart::new("pass", "value at the start").band(
        lower.clone(),
        upper.clone(),
        Paint::Veil(CATEGORIES[0], 0.16),
    );
    let mut charts = vec![ends.line(lower, CATEGORIES[0]).line(upper, CATEGORIES[1]).draw()];
    widths.retain(|[_, width]| *width > 0.0);
    if !widths.is_empty() {
        charts.push(Chart::new("pass", "upper − lower").line(widths, CATEGORIES[2]).logarithmic().draw());
    }

    let mut picture = Picture::headed(&words::title(solution.model(), "the bracket after each pass"), "");
    picture.add_rows(charts, 2);
    let keys = [(CATEGORIES[0], "lower"), (CATEGORIES[1], "upper")];
    let keys = keys.map(|(color, name)| (Key::Line(color, Dash::Solid), name.to_owned()));
    let [width, height] = picture.size();
    Legend(keys.into()).draw_rows(&mut picture, [Chart::LEFT, height], width);
    Some(picture)
}
