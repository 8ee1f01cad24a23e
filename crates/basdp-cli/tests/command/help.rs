//! What the command says about itself.

use crate::harness::Folder;

#[test]
fn every_command_has_an_example_and_is_completed() {
    let folder = Folder::empty();
    let help = folder.ok("--help").stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<&str> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"solve"));
    let scripts = ["bash", "zsh", "fish"].map(|shell| folder.ok(&format!("completions {shell}")).stdout);
    for command in commands.into_iter().filter(|command| *command != "help") {
        let help = folder.ok(&format!("{command} --help")).stdout;
        let examples = help.split_once("\nExample").map_or("", |(_, examples)| examples);
        assert!(examples.contains(&format!("\n  basdp {command} ")), "{help}");
        assert!(scripts.iter().all(|script| script.contains(command)), "{command}");
    }
}

#[test]
fn every_listed_example_solves() {
    let folder = Folder::empty();
    let list = folder.ok("example").stdout;
    let names: Vec<&str> = list.lines().filter_map(|line| line.split(' ').next()).collect();
    assert!(["rover1d", "rover2d", "inventory2"].iter().all(|name| names.contains(name)));
    for name in names {
        folder.example(name, "model.cmdp");
        assert_eq!(folder.json("solve model.cmdp --horizon 2")["stop"], "horizon");
    }
}
