//! The transcripts in the manual run, and print what it shows.

use std::path::Path;

use crate::harness::Folder;

fn page(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs").join(name)).unwrap()
}

/// The text of each code block in this language.
fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Numbers may differ in their last digits, which depend on the order of the solver's sums.
fn reads_alike(shown: &str, printed: &str) -> bool {
    let words =
        |line: &str| line.split([' ', ',']).filter(|word| !word.is_empty()).map(str::to_owned).collect();
    let (shown, printed): (Vec<_>, Vec<_>) = (words(shown), words(printed));
    let alike = |(a, b): (&String, &String)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(a), Ok(b)) => a == b || (a - b).abs() <= 1e-9 * a.abs(),
        _ => a == b,
    };
    shown.len() == printed.len() && shown.iter().zip(&printed).all(alike)
}

/// Whether the lines agree, where a shown line `...` stands for any lines.
fn shows(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skipped| shows(rest, &printed[skipped..])),
        ([a, shown @ ..], [b, printed @ ..]) => reads_alike(a, b) && shows(shown, printed),
        _ => shown.is_empty() && printed.is_empty(),
    }
}

/// Runs each `$` line of the page, and returns how many there were. `$ cat FILE` makes the file that it shows.
fn replay(page: &str, folder: &Folder) -> usize {
    let transcripts: String = blocks(page, "console").flat_map(|block| ["\n", block.trim_end()]).collect();
    let steps: Vec<_> =
        transcripts.split("\n$ ").skip(1).map(|step| step.split_once('\n').unwrap_or((step, ""))).collect();
    for &(line, shown) in &steps {
        if let Some(file) = line.strip_prefix("cat ") {
            folder.write(file, shown);
            continue;
        }
        let command = line.strip_prefix("basdp ").unwrap_or_else(|| panic!("cannot run `{line}`"));
        if let Some((command, file)) = command.split_once(" > ") {
            folder.write(file, folder.ok(command).stdout);
            continue;
        }
        let run = folder.run(command).exits(if shown.starts_with("error:") { 2 } else { 0 }, &[]);
        let printed = run.stderr + &run.stdout;
        let agrees = shows(&shown.lines().collect::<Vec<_>>(), &printed.lines().collect::<Vec<_>>());
        assert!(agrees, "`{line}` prints\n{printed}\nbut the page shows\n{shown}");
    }
    steps.len()
}

#[test]
fn the_tutorial_runs_as_shown() {
    let (tutorial, folder) = (page("tutorial.md"), Folder::empty());
    folder.write("shop.cmdp", blocks(&tutorial, "cmdp").next().unwrap());
    assert!(replay(&tutorial, &folder) > 5);
    assert!(folder.read("policy.svg").contains("wait") && folder.read("shop.html").contains("stock"));
}

#[test]
fn the_reference_pages_run_as_shown() {
    for name in ["cli.md", "input-files.md"] {
        assert!(replay(&page(name), &Folder::empty()) > 0, "{name}");
    }
}

#[test]
fn the_model_on_the_cmdp_page_solves() {
    let folder = Folder::empty();
    folder.write("reservoir.cmdp", blocks(&page("cmdp.md"), "cmdp").next().unwrap());
    assert_eq!(folder.ok("solve reservoir.cmdp --json").stderr, "");
}

#[test]
fn the_command_page_names_every_option() {
    let (reference, folder) = (page("cli.md"), Folder::empty());
    for command in folder.commands() {
        assert!(reference.contains(&format!("`{command}")), "{command}");
        let help = folder.ok(&format!("{command} --help")).stdout;
        let options =
            help.split(|c: char| !c.is_ascii_lowercase() && c != '-').filter(|word| word.starts_with("--"));
        for option in options {
            assert!(reference.contains(option), "{command} {option}");
        }
    }
}
