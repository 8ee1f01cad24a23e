//! Markdown tables, and the figures in them.

/// A table under a heading. Rows are shown as they are added, since each may take minutes.
pub struct Table(String);

impl Table {
    pub fn new(heading: &str, about: &str, columns: &[&str]) -> Self {
        let mut table = Self(String::new());
        table.line(&format!("{heading}\n\n{about}\n"));
        table.row(columns);
        table.row(&vec!["---"; columns.len()]);
        table
    }

    pub fn row(&mut self, cells: &[impl AsRef<str>]) {
        let cells: Vec<String> = cells.iter().map(|cell| cell.as_ref().replace('|', "\\|")).collect();
        self.line(&format!("| {} |", cells.join(" | ")));
    }

    fn line(&mut self, text: &str) {
        eprintln!("{text}");
        self.0.extend([text, "\n"]);
    }

    pub fn finish(self) -> String {
        self.0
    }
}

/// About three digits, in the unit that suits.
pub fn seconds(seconds: f64) -> String {
    let (amount, unit) = match seconds {
        ..1e-3 => (seconds * 1e6, "µs"),
        ..1.0 => (seconds * 1e3, "ms"),
        _ => (seconds, "s"),
    };
    let decimals = usize::from(amount < 100.0) + usize::from(amount < 10.0);
    format!("{amount:.decimals$} {unit}")
}

pub fn megabytes(bytes: u64) -> String {
    format!("{:.0} MB", bytes as f64 / 1e6)
}
