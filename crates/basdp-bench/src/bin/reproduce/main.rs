//! Draws the paper's figures from live runs, and judges its claims by them.

mod chart;
mod claims;
mod experiment;
mod figure;
mod illustrations;
mod page;
mod performance;
mod published;
mod rovers;
mod surface;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use crate::experiment::Results;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Draws the paper's figures from live runs, with the CSV behind each and a page that compares them
#[derive(Parser)]
#[command(name = "cargo xtask reproduce")]
struct Args {
    /// The folder to write into
    #[arg(long, value_name = "FOLDER", default_value = "target/reproduction")]
    out: PathBuf,
}

fn run(Args { out }: Args) -> Result {
    let start = Instant::now();
    std::fs::create_dir_all(&out).map_err(|error| format!("cannot make {}: {error}", out.display()))?;
    let mut figures = vec![
        illustrations::compression()?,
        illustrations::cases()?,
        illustrations::successive_merges()?,
        illustrations::best_plane()?,
        rovers::rover1d()?,
        rovers::rover2d()?,
        rovers::headline()?,
    ];
    let mut results = Vec::new();
    for domain in &published::DOMAINS {
        eprintln!("solving {}", domain.title);
        results.push(Results::measure(domain)?);
    }
    figures.extend(performance::figures(&results));
    let claims = claims::judge(&results);

    figures.iter().try_for_each(|figure| figure.save(&out))?;
    let index = out.join("index.html");
    figure::save(&index, page::page(&claims, &results, &figures))?;
    for (heading, claims) in &claims {
        println!("{heading}");
        claims.iter().for_each(|claim| println!("  {}: {}", claim.statement, claim.verdict()));
    }
    println!("Wrote {} in {:.0} s", index.display(), start.elapsed().as_secs_f64());
    Ok(())
}

fn main() -> ExitCode {
    match run(Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
