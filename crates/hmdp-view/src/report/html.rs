//! Parts of a page that several sections use.

use xadd_plot::draw::escape;

/// A table whose cells are plain text.
pub fn table<const N: usize>(
    class: &str,
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> String {
    let header: String = header.map(|cell| format!("<th>{cell}</th>")).concat();
    let line = |cells: [String; N]| {
        format!("<tr>{}</tr>\n", cells.map(|cell| format!("<td>{}</td>", escape(&cell))).concat())
    };
    let body: String = rows.map(line).collect();
    format!(
        "<div class=\"scroll\"><table class=\"{class}\"><thead><tr>{header}</tr></thead><tbody>\n{body}</tbody></table></div>\n"
    )
}
