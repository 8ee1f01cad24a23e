//! Figures 5 and 6: the rovers' value functions, exact and compressed.

use xadd_core::Xadd;
use xadd_plot::draw::{Dash, FAINT, Key, Slice};
use xadd_plot::{Diagram, Picture};

use crate::Result;
use crate::chart::{COLORS, curves, span, with_legend};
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
    fn outcome(&self) -> String {
        match self.run.method {
            Method::Exact => format!("{} nodes", self.run.nodes),
            _ => format!("{} nodes, actual error {}", self.run.nodes, percent(self.run.error)),
        }
    }
}

fn table(all: &[Solved]) -> Table {
    Table::of_corners(all.iter().map(|solved| (solved.run.method.to_string(), &solved.slice)))
}

pub fn rover1d() -> Result<Figure> {
    let methods: Vec<Method> =
        [Method::Exact].into_iter().chain([0.02, 0.04, 0.06, 0.08].map(Method::Published)).collect();
    let all = solve("rover1d", &methods)?;
    let (exact, values) = (&all[0].slice, ("value", span(all.iter().map(|solved| &solved.slice))?));
    let title =
        format!("Rover1D with {HORIZON} steps to go and no picture taken. Exact: {}", all[0].outcome());
    let whole = curves(&title, values, [1014.0, 300.0], &[(exact, (COLORS[0], 2.0))])?;
    let panel = |at: usize| {
        let title = format!("ε = {}: {}", all[at].run.method.epsilon(), all[at].outcome());
        curves(&title, values, [460.0, 240.0], &[(exact, (FAINT, 1.2)), (&all[at].slice, (COLORS[at], 1.7))])
    };
    let picture = column([whole, row([panel(1)?, panel(2)?]), row([panel(3)?, panel(4)?])]);
    let keys = [
        (Key::Line(FAINT, Dash::Solid), "the exact value"),
        (Key::Dot(COLORS[0]), "taken at the jump"),
        (Key::Ring(COLORS[0]), "only approached"),
    ];
    Ok(Figure {
        name: "figure5",
        title: "Figure 5: Rover1D at five errors",
        caption: "The published algorithm. Nodes and errors are those of the whole function, over all values of the \
                  two booleans."
            .to_owned(),
        picture: with_legend(picture, keys.map(|(key, text)| (key, text.to_owned()))),
        table: table(&all),
    })
}

/// The surfaces of Rover2D's values under their titles, all to one scale.
fn surfaces(all: &[Solved], titles: &[&str]) -> Result<Vec<Picture>> {
    let range = span(all.iter().map(|solved| &solved.slice))?;
    Ok(all
        .iter()
        .zip(titles)
        .map(|(solved, title)| {
            surface(title, &format!("{} on the whole box", solved.outcome()), &solved.slice, range, "value")
        })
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

/// The picture that the README shows. It looks at the start of the path, where the value has most pieces.
pub fn headline() -> Result<Figure> {
    const EPSILON: f64 = 0.005;
    let mut all = solve("rover2d", &[Method::Exact, Method::Default(EPSILON)])?;
    for solved in &mut all {
        solved.slice = Slice::whole(&solved.function.within(&[-100.0..=250.0, -175.0..=175.0])?)?;
    }
    let compressed = format!("With {} of error allowed a stage", percent(EPSILON));
    let mut columns = Vec::new();
    for (solved, solid) in
        all.iter().zip(surfaces(&all, &["Rover2D's value near the start of its path, exact", &compressed])?)
    {
        let width = solid.size()[0];
        columns.push(column([solid, fitted(Diagram::new(&solved.function).draw()?, [width, 230.0])]));
    }
    Ok(Figure {
        name: "overview",
        title: "Figure 6 from close by",
        caption: "The exact value with 6 steps to go and the default strategy's, near the start of the path. The diagrams and the error \
                  are those of the whole box."
            .to_owned(),
        picture: row(columns),
        table: table(&all),
    })
}
