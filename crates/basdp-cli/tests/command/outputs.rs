//! Nothing is lost: earlier files outlive failed runs, and a closed pipe is no failure.

use crate::harness::{Folder, Run, number};

#[test]
fn a_failed_run_changes_no_file() {
    let folder = Folder::with_shop();
    folder.write("earlier", "an earlier result");
    folder.write("bad.cmdp", "cvariables (");
    // Enough rows before the bad one that some have been written out.
    folder.write(
        "states.csv",
        format!("stock,busy,note\n{}999,true,\n", format!("1,true,{:999}.\n", "a").repeat(300)),
    );
    let before = folder.contents();
    for line in [
        "solve bad.cmdp --out earlier",
        "solve bad.cmdp --out new.json",
        "solve shop.cmdp --horizon inf --epsilon 1 --out earlier",
        "eval shop.json --states states.csv --out earlier",
        "simulate shop.json stock=999 --trace earlier",
        "solve shop.cmdp --out ./shop.cmdp",
        "solve shop.cmdp --out -",
        "eval shop.json --states states.csv --out shop.json",
        "simulate shop.json --trace shop.json",
    ] {
        folder.refuses(line, &[]);
        assert!(folder.contents() == before, "{line}");
    }
}

#[test]
fn a_bad_output_path_is_refused_before_solving() {
    let folder = Folder::with_shop();
    for path in ["nowhere/shop.json", ".", "shop.cmdp/inside"] {
        assert_eq!(
            folder.refuses(&format!("solve shop.cmdp --out {path}"), &["cannot write", path]).stdout,
            ""
        );
    }
}

#[test]
fn a_files_control_characters_do_not_reach_the_terminal() {
    let folder = Folder::with_shop();
    folder
        .write("noted.json", folder.read("shop.json").replace(r#""notes":[]"#, r#""notes":["a\u001b[2Jb"]"#));
    assert_eq!(folder.ok("eval noted.json").stderr, "note: a\u{fffd}[2Jb\n");
}

fn closed_pipe() -> std::io::PipeWriter {
    std::io::pipe().unwrap().1
}

#[test]
fn a_closed_pipe_ends_each_command_quietly_and_the_solution_is_still_saved() {
    let folder = Folder::with_shop();
    folder.write("states.csv", "stock,busy\n1,true\n");
    for line in [
        "solve shop.cmdp --out saved.json",
        "solve shop.cmdp --json",
        "eval saved.json",
        "eval saved.json --states states.csv",
        "simulate saved.json",
        "diff saved.json shop.json",
        "check shop.cmdp",
        "example rover2d",
        "completions bash",
        "--help",
    ] {
        let run = Run::from(folder.command(line).stdout(closed_pipe()).output().unwrap());
        assert_eq!(run.exits(0, &[]).stderr, "", "{line}");
    }
    assert_eq!(number(&folder.json("eval saved.json")["value"]), 62.5);
}

#[test]
fn a_closed_standard_error_changes_no_exit_code() {
    let folder = Folder::with_shop();
    for (line, code) in [("solve shop.cmdp -vv", 0), ("solve missing.cmdp", 2)] {
        Run::from(folder.command(line).stderr(closed_pipe()).output().unwrap()).exits(code, &[]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_exit_1_and_the_other_output_is_still_made() {
    let folder = Folder::with_shop();
    assert!(folder.run("solve shop.cmdp --out /dev/full").exits(1, &["/dev/full"]).stdout.contains("62.5"));
    folder.run("simulate shop.json --trace /dev/full").exits(1, &["space"]);

    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    Run::from(folder.command("solve shop.cmdp --out saved.json").stdout(full).output().unwrap())
        .exits(1, &["space"]);
    assert_eq!(number(&folder.json("eval saved.json")["value"]), 62.5);
}
