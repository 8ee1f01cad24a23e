//! What the command says about itself.

use crate::harness::Folder;

#[test]
fn every_command_has_an_example_and_is_completed() {
    let folder = Folder::empty();
    let scripts = ["bash", "zsh", "fish"].map(|shell| folder.ok(&format!("completions {shell}")).stdout);
    for command in folder.commands() {
        let help = folder.ok(&format!("{command} --help")).stdout;
        let examples = help.split_once("\nExample").map_or("", |(_, examples)| examples);
        assert!(examples.contains(&format!("\n  basdp {command} ")), "{help}");
        assert!(scripts.iter().all(|script| script.contains(&command)), "{command}");
    }
}

#[test]
fn every_listed_example_solves() {
    let folder = Folder::empty();
    let list = folder.ok("example").stdout;
    let names: Vec<&str> = list.lines().filter_map(|line| line.split(' ').next()).collect();
    assert!(["rover1d", "rover2d", "inventory2"].iter().all(|name| names.contains(name)));
    for name in names {
        for (option, file) in [("", "model.cmdp"), ("--rddl", "model.rddl")] {
            folder.example(&format!("{name} {option}"), file);
            assert_eq!(folder.json(&format!("solve {file} --horizon 2"))["stop"], "horizon");
        }
    }
}
