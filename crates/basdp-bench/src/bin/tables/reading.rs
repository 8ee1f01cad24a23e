//! The section on reading large models.

use std::fs::{self, File};
use std::io::Write;

use hmdp_formats::examples;

use crate::Result;
use crate::runner::Runner;
use crate::table::{Table, megabytes, seconds};

pub fn table(runner: &Runner) -> Result<String> {
    let mut table = Table::new(
        "# Reading a model",
        "`basdp check` on a `.cmdp` file that repeats the actions of Inventory with 5 items. Times are for the\n\
         whole process.",
        &["file", "time", "MB a second", "memory"],
    );
    let file = runner.path("large.cmdp");
    for bytes in [150_000, 1_500_000, 15_000_000] {
        write_model(&file, bytes)?;
        let size = fs::metadata(&file)?.len() as f64 / 1e6;
        let done = runner.median(|| runner.call(&["check", &file]), |done| done.seconds)?;
        let rate = format!("{:.1}", size / done.seconds);
        table.row(&[format!("{size:.2} MB"), seconds(done.seconds), rate, megabytes(done.peak_bytes)]);
    }
    Ok(table.finish())
}

/// A piece at a time, since this process's peak memory would count as that of every later child.
fn write_model(path: &str, bytes: usize) -> Result {
    let (text, mut file) = (examples::inventory_text(5)?, File::create(path)?);
    let (start, end) =
        text.find("\naction ").zip(text.find("\ndiscount ")).ok_or("Inventory has no actions")?;
    write!(file, "{}", &text[..start])?;
    for copy in 0..bytes.div_ceil(end - start) {
        write!(file, "{}", text[start..end].replace("order", &format!("order{copy}-")))?;
    }
    Ok(write!(file, "{}", &text[end..])?)
}
