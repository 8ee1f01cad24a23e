//! `basdp completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::failure::Result;
use crate::{Cli, output};

#[derive(clap::Args)]
#[command(after_help = "Example:
  basdp completions bash > ~/.local/share/bash-completion/completions/basdp")]
pub struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(args: Args) -> Result {
    // Into memory first, since the generator panics when a write fails.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "basdp", &mut script);
    output::print(String::from_utf8_lossy(&script))
}
