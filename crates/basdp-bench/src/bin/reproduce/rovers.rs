//! Figures 5 and 6: the rovers' value functions, exact and compressed.

use xadd_core::Xadd;
use xadd_plot::draw::{Dash, Key, Slice};
use xadd_plot::{Diagram, Picture};

use crate::Result;
use crate::chart::{COLORS, curves, with_legend};
use crate::experiment::{Method, Run};
use crate::figure::{Figure, Table, column, fitted, percent, row};
use crate::surface::surface;

const HORIZON: usize = 6;

/// A value function at [`HORIZON`], with all booleans false.
struct Solved {
    run: Run,
    function: Xadd,
    slice: Slice,
}

fn solve(example: &str, methods: &[Method]) -> Result<Vec<Solved>> {
    let model = hmdp_formats::examples::model(example)?;
    let exact = Method::Exact.solver(&model, HORIZON).solve()?;
    let one = |&method: &Method| {
        let solution = method.solver(&model, HORIZON).solve()?;
        let run = Run::new(method, &solution, solution.seconds(), &exact)?;
        let function = solution.final_stage()?.value_function()?;
        Ok(Solved { run, slice: Slice::whole(&function)?, function })
    };
    methods.iter().map(one).collect()
}

impl Solved {
    fn name(&self) -> String {
        match self.run.method {
            Method::Exact => "exact".to_owned(),
            method => format!("{} at ε = {}", method.name(), method.epsilon()),
        }
    }

    fn outcome(&self) -> String {
        match self.run.method {
            Method::Exact => format!("{} nodes", self.run.nodes),
            _ => format!("{} nodes, actual error {}", self.run.nodes, percent(self.run.error)),
        }
    }
}

fn table(all: &[Solved]) -> Table {
    Table::of_corners(all.iter().map(|solved| (solved.name(), &solved.slice)))
}

pub fn rover1d() -> Result<Figure> {
    let methods: Vec<Method> =
        [Method::Exact].into_iter().chain([0.02, 0.04, 0.06, 0.08].map(Method::Published)).collect();
    let all = solve("rover1d", &methods)?;
    let styles = COLORS.map(|color| (color, if color == COLORS[0] { 2.2 } else { 1.6 }, Dash::Solid));
    let functions: Vec<_> = all.iter().map(|solved| &solved.slice).zip(styles).rev().collect();
    let picture =
        curves("Rover1D with 6 steps to go and no picture taken", "value", [900.0, 440.0], &functions)?;
    let keys = all.iter().zip(COLORS).map(|(solved, color)| {
        (Key::Line(color, Dash::Solid), format!("ε = {}: {}", solved.run.method.epsilon(), solved.outcome()))
    });
    Ok(Figure {
        name: "figure5",
        title: "Figure 5: Rover1D at five errors",
        caption: "The published algorithm. Nodes and errors are those of the whole function, over all values of the \
                  two booleans."
            .to_owned(),
        picture: with_legend(picture, keys),
        table: table(&all),
    })
}

/// The surfaces of Rover2D's values under their titles, all to one scale.
fn surfaces(all: &[Solved], titles: &[&str]) -> Result<Vec<Picture>> {
    let ranges = all.iter().filter_map(|solved| solved.slice.range());
    let range = ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).ok_or("no finite value")?;
    Ok(all
        .iter()
        .zip(titles)
        .map(|(solved, title)| surface(title, &solved.outcome(), &solved.slice, range, "value"))
        .collect())
}

pub fn rover2d() -> Result<Figure> {
    let all = solve("rover2d", &[Method::Exact, Method::Published(0.05), Method::Default(0.05)])?;
    let titles = ["(a) Exact", "(b) The published algorithm at 5%", "(c) The default strategy at 5%"];
    let mut rows = Vec::new();
    for (solved, solid) in all.iter().zip(surfaces(&all, &titles)?) {
        let height = solid.size()[1];
        rows.push(row([solid, fitted(Diagram::new(&solved.function).draw()?, [860.0, height])]));
    }
    Ok(Figure {
        name: "figure6",
        title: "Figure 6: Rover2D with 6 steps to go",
        caption: "The value and its diagram, whose tests are in path order. Open the SVG to read the nodes."
            .to_owned(),
        picture: column(rows),
        table: table(&all),
    })
}

/// The picture that the README shows.
pub fn headline() -> Result<Figure> {
    let all = solve("rover2d", &[Method::Exact, Method::Default(0.05)])?;
    let mut columns = Vec::new();
    for (solved, solid) in
        all.iter().zip(surfaces(&all, &["Rover2D, solved exactly", "With 5% of error allowed a stage"])?)
    {
        let width = solid.size()[0];
        columns.push(column([solid, fitted(Diagram::new(&solved.function).draw()?, [width, 300.0])]));
    }
    Ok(Figure {
        name: "overview",
        title: "Figure 6 in brief",
        caption: "The exact value with 6 steps to go, and the default strategy's.".to_owned(),
        picture: row(columns),
        table: table(&all),
    })
}
