//! Standard output as an output file, and signals that come while a file is being written.
#![cfg(unix)]

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

use crate::harness::{Folder, Run, number};

#[test]
fn a_solution_sent_to_redirected_standard_output_can_be_loaded() {
    let folder = Folder::with_shop();
    std::os::unix::fs::symlink("/dev/stdout", folder.path("link")).unwrap();
    for out in ["/dev/stdout", "/dev/fd/1", "link"] {
        let file = File::create(folder.path("sent.json")).unwrap();
        let run = folder.command(&format!("solve shop.cmdp --out {out}")).stdout(file).output().unwrap();
        Run::from(run).exits(0, &["initial_value", "62.5"]);
        assert_eq!(number(&folder.json("eval sent.json")["value"]), 62.5);
    }
}

#[test]
fn standard_output_may_be_a_socket() {
    let folder = Folder::with_shop();
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    let run = folder.command("solve shop.cmdp --out /dev/stdout").stdout(OwnedFd::from(theirs)).output();
    Run::from(run.unwrap()).exits(0, &[]);
    let mut sent = Vec::new();
    ours.read_to_end(&mut sent).unwrap();
    folder.write("sent.json", sent);
    assert_eq!(number(&folder.json("eval sent.json")["value"]), 62.5);
}

const ANSWER: &str = "eval shop.json --states - --out answers.csv";

/// Gives the command a row, and sends it a signal once it has begun its file. Then its input ends.
fn signal_while_writing(mut command: Command, signal: &str) -> Child {
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // It is more than a pipe holds, so this returns only when the command has begun its file and reads.
    input.write_all(format!("stock,busy,note\n1,true,{}\n", "a".repeat(1 << 18)).as_bytes()).unwrap();
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    child
}

#[test]
fn a_signal_leaves_no_part_of_a_file() {
    let folder = Folder::with_shop();
    let before = folder.contents();
    let status = signal_while_writing(folder.command(ANSWER), "TERM").wait().unwrap();
    assert_eq!(status.signal(), Some(15));
    assert!(folder.contents() == before);
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_that_the_parent_ignores_stays_ignored() {
    let folder = Folder::with_shop();
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("trap '' INT; exec \"$0\" {ANSWER}"), env!("CARGO_BIN_EXE_basdp")]);
    shell.current_dir(folder.path(""));
    assert!(signal_while_writing(shell, "INT").wait().unwrap().success());
    assert_eq!(crate::harness::rows(&folder.read("answers.csv")).len(), 1);
}
