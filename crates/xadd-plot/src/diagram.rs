use xadd_core::text::WholeVariables;
use xadd_core::{Entry, LinExpr, Space, Var, Xadd};

use crate::category::position;
use crate::draw::{Color, Dash, INK, MUTED, Path, Point, Stroke, TextStyle, WHITE, shorten, text_width};
use crate::layout::Layout;
use crate::{Error, Picture};

const MAX_NODES: usize = 1000;
/// A term that stays under this share of a leaf's largest is not shown.
const DUST: f64 = 1e-12;
const MARGIN: f64 = 14.0;
const BOX_HEIGHT: f64 = 26.0;
const LAYER_HEIGHT: f64 = 64.0;
const TEXT: TextStyle = TextStyle { size: 12.0, ..TextStyle::LABEL };

/// A picture of a diagram's nodes, in layers from the root down. An edge is solid where its test is true,
/// and dotted where it is false. Numbers are rounded to four digits.
#[derive(Clone, Debug)]
#[must_use]
pub struct Diagram<'a> {
    function: &'a Xadd,
    labels: Option<Vec<String>>,
    title: String,
    whole: WholeVariables,
}

/// How a node looks.
struct Label {
    text: String,
    color: Color,
    radius: f64,
}

impl Label {
    fn width(&self) -> f64 {
        (text_width(&self.text, TEXT.size) + 12.0 + self.radius).max(BOX_HEIGHT + 8.0)
    }
}

impl<'a> Diagram<'a> {
    /// A picture of the nodes of `function`, which may have up to 1,000.
    pub fn new(function: &'a Xadd) -> Self {
        Self { function, labels: None, title: String::new(), whole: WholeVariables::default() }
    }

    /// Shows the leaf `i` as the `i`th label, rather than as a number.
    pub fn labels(mut self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.labels = Some(labels.into_iter().map(Into::into).collect());
        self
    }

    /// Names labels and whole numbers in the tests, and leaves out what lies between them.
    /// Unstable: not covered by the compatibility promise.
    pub fn whole_variables(mut self, whole: WholeVariables) -> Self {
        self.whole = whole;
        self
    }

    /// Sets the heading.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Draws the picture.
    pub fn draw(&self) -> Result<Picture, Error> {
        let nodes = self.function.node_count();
        if nodes > MAX_NODES {
            return Err(Error::TooLarge { nodes, limit: MAX_NODES });
        }
        let (table, space) = (self.whole.snap(self.function)?.to_table()?, self.function.store().space());
        let labels: Vec<Label> =
            table.iter().map(|entry| self.label(entry, space)).collect::<Result<_, _>>()?;
        let children = |entry: &Entry| match *entry {
            Entry::Leaf(_) => Vec::new(),
            Entry::Boolean { yes, no, .. } | Entry::Test { yes, no, .. } => vec![yes, no],
        };
        let graph: Vec<_> = labels.iter().map(Label::width).zip(table.iter().map(children)).collect();
        let layout = Layout::new(&graph);

        let mut picture = Picture::headed(&self.title, "");
        let (top, (width, layers)) = (picture.size()[1], layout.size());
        let centre = |at: usize| {
            let spot = &layout.spots[at];
            [MARGIN + spot.x, top + BOX_HEIGHT / 2.0 + LAYER_HEIGHT * spot.layer as f64]
        };
        let height = LAYER_HEIGHT * (layers - 1) as f64 + BOX_HEIGHT;
        picture.grow_to([width + 2.0 * MARGIN, top + height + MARGIN]);

        // Each edge keeps to its own side of a shared bend, so that a solid one does not hide a dotted one.
        let styles = [(Stroke::new(INK, 1.2), -2.0), (Stroke::new(MUTED, 1.6).dash(Dash::Dotted), 2.0)];
        for (branch, (stroke, shift)) in styles.into_iter().enumerate() {
            let routes = layout.routes.iter().filter_map(|routes| routes.get(branch));
            let mut steps: Vec<[usize; 2]> =
                routes.flat_map(|route| route.windows(2)).map(|step| [step[0], step[1]]).collect();
            steps.sort_unstable();
            steps.dedup();
            for [from, to] in steps {
                let ends = [from, to].map(|at| (centre(at), labels.get(at).map(Label::width)));
                picture.stroke(edge(ends, shift), stroke.clone());
            }
        }
        for (at, label) in labels.into_iter().enumerate() {
            let outline = Path::rounded(centre(at), [label.width(), BOX_HEIGHT], label.radius);
            picture.fill(outline.clone(), label.color.toward(WHITE, 0.86));
            picture.stroke(outline, Stroke::new(label.color, 1.1));
            picture.text(centre(at), label.text, TEXT);
        }
        Ok(picture)
    }

    /// A leaf without the terms that are only rounding, such as the first of `4e-16·x + 309`.
    fn without_dust(&self, leaf: &LinExpr) -> LinExpr {
        let ranges = self.function.store().ranges();
        let size = |(var, coefficient): (Var, f64)| {
            let range = &ranges[var.index()];
            coefficient.abs() * range.start().abs().max(range.end().abs())
        };
        let least = DUST * leaf.terms().map(size).fold(leaf.constant().abs(), f64::max);
        LinExpr::new(leaf.terms().filter(|term| size(*term) >= least), leaf.constant())
    }

    fn label(&self, entry: &Entry, space: &Space) -> Result<Label, Error> {
        // Private-use characters keep the hyphens and stars of names apart from the signs.
        let name = |var| space.real_name(var).replace('-', "\u{e000}").replace('*', "\u{e001}");
        let typeset = |text: String| {
            let signs = [
                (" >= ", " ≥ "),
                (" <= ", " ≤ "),
                ("-", "−"),
                ("*", "·"),
                ("\u{e000}", "-"),
                ("\u{e001}", "*"),
            ];
            signs.iter().fold(text, |text, (plain, sign)| text.replace(plain, sign))
        };
        let (round, square, amber) = (BOX_HEIGHT / 2.0, 3.0, Color::hex(0xd68f00));
        let (text, color, radius) = match entry {
            Entry::Boolean { var, .. } => (space.boolean_name(*var).to_owned(), Color::hex(0x009e73), round),
            Entry::Test { test, .. } => {
                let formula = || format!("{:.4}", test.display_with(name));
                let text = match test.expr().terms().collect::<Vec<_>>()[..] {
                    [(var, _)] if self.whole.labels(var).is_some() => {
                        self.whole.describe(test, |var| space.real_name(var))
                    }
                    _ => self.whole.describe(test, name).map(typeset),
                };
                (text.unwrap_or_else(|| typeset(formula())), Color::hex(0x0072b2), round)
            }
            Entry::Leaf(value) if value.constant() == f64::NEG_INFINITY => {
                ("illegal".to_owned(), MUTED, square)
            }
            Entry::Leaf(value) if value.constant() == f64::INFINITY => ("+∞".to_owned(), MUTED, square),
            Entry::Leaf(value) => match &self.labels {
                Some(labels) => (
                    position(value, labels.len())?.map(|at| labels[at].clone()).unwrap_or_default(),
                    amber,
                    square,
                ),
                None => {
                    (typeset(format!("{:.4}", self.without_dust(value).display_with(name))), amber, square)
                }
            },
        };
        Ok(Label { text: shorten(&text, TEXT.size, 520.0), color, radius })
    }
}

/// One step of an edge between two layers. Each end is a centre, with a width if it is a node's.
fn edge([(from, from_width), (to, to_width)]: [(Point, Option<f64>); 2], shift: f64) -> Path {
    // An edge leaves and enters a box a little towards its other end.
    let attach = |x: f64, toward: f64, width: Option<f64>| {
        let reach = width.map_or(0.0, |width| (width / 2.0 - 16.0).max(0.0));
        x + shift + (0.25 * (toward - x)).clamp(-reach, reach)
    };
    let start = [attach(from[0], to[0], from_width), from[1] + BOX_HEIGHT / 2.0];
    let end = [attach(to[0], from[0], to_width), to[1] - BOX_HEIGHT / 2.0];
    let middle = start[1].midpoint(end[1]);
    let mut path = Path::line(
        from_width.is_none().then_some([start[0], from[1] - BOX_HEIGHT / 2.0]).into_iter().chain([start]),
    );
    path.curve_to([[start[0], middle + 3.0], [end[0], middle - 3.0]], end);
    path
}
