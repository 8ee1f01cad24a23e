use super::{PrintError, Printer, one_line};
use crate::Entry;

/// A quoted string. Graphviz reads backslash escapes and HTML entities inside one.
fn quoted(text: &str) -> String {
    format!("\"{}\"", one_line(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}

impl Printer<'_> {
    /// A Graphviz graph with a node for each of the diagram's. An edge is solid for true and dotted for false.
    pub fn dot(&self) -> Result<String, PrintError> {
        let (space, table) = (self.diagram.store().space(), self.whole.snap(self.diagram)?.to_table()?);
        let name = |var| space.real_name(var);
        // The root is the table's last entry, and the graph's first node.
        let id = |at: usize| format!("n{}", table.len() - 1 - at);
        let mut text = String::from("digraph xadd {\n  node [fontname=\"Helvetica\", style=filled];\n");
        for (at, entry) in table.iter().enumerate().rev() {
            let (label, children) = match entry {
                Entry::Leaf(value) => (
                    self.label(value)?.map_or_else(|| self.rounded(value.display_with(name)), str::to_owned),
                    None,
                ),
                Entry::Boolean { var, yes, no } => (space.boolean_name(*var).to_owned(), Some([*yes, *no])),
                Entry::Test { test, yes, no } => {
                    let text = self
                        .whole
                        .describe(test, name)
                        .unwrap_or_else(|| self.rounded(test.display_with(name)));
                    (text, Some([*yes, *no]))
                }
            };
            let (shape, color) = if children.is_some() { ("ellipse", "#dbebf4") } else { ("box", "#f9efdb") };
            text +=
                &format!("  {} [label={}, shape={shape}, fillcolor=\"{color}\"];\n", id(at), quoted(&label));
            for (child, style) in children.into_iter().flatten().zip(["solid", "dotted"]) {
                text += &format!("  {} -> {} [style={style}];\n", id(at), id(child));
            }
        }
        Ok(text + "}\n")
    }
}
