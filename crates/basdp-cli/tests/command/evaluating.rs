//! `eval`, at one state and on tables.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::harness::{Folder, assert_near, number, rows};

#[test]
fn the_default_is_the_initial_state_and_the_last_stage() {
    let folder = Folder::with_shop();
    std::fs::remove_file(folder.path("shop.cmdp")).unwrap();
    assert_eq!(
        folder.ok("eval shop.json").stdout,
        "value        62.5\nerror_bound  0\naction       order\nunits        30\n"
    );
    let answer = folder.json("eval shop.json --stage 1 busy=no stock=12.5");
    assert_eq!((number(&answer["value"]), number(&answer["parameters"]["units"])), (12.5, 0.0));
}

#[test]
fn a_table_keeps_its_columns_and_gains_the_answers() {
    let folder = Folder::with_shop();
    folder.write("states.csv", "busy,site,stock\ntrue,\"Ayr, north\",50\nfalse,Bath,0\ntrue,Cork,151\n");
    let expected = "busy,site,stock,value,error_bound,action,units\n\
        true,\"Ayr, north\",50,40,0,order,0\nfalse,Bath,0,5,0,close,\ntrue,Cork,151,-inf,0,,\n";
    let run = folder.run("eval shop.json --stage 1 --states states.csv");
    assert_eq!(run.exits(0, &["warning: no action is legal at line 4", "order:", "close:"]).stdout, expected);
    assert_eq!(folder.ok("eval shop.json --stage 1 --states states.csv --out answers.csv").stdout, "");
    assert_eq!(folder.read("answers.csv"), expected);
}

#[test]
fn a_spreadsheets_table_is_read_and_its_formulas_stay_text() {
    let folder = Folder::with_shop();
    folder.write("states.csv", "\u{feff}Monday\r\n\r\nStock; Busy; note\r\n12,5; TRUE; =1+1\r\n");
    let answers = rows(&folder.ok("eval shop.json --stage 1 --states states.csv").stdout);
    assert_eq!((answers[0]["value"].as_str(), answers[0]["note"].as_str()), ("12.5", "'=1+1"));
}

#[test]
fn a_guessed_code_page_gets_one_warning() {
    let folder = Folder::with_shop();
    folder.write("states.csv", b"stock,busy,site\n1,true,caf\xc3\xa9\n2,true,caf\xe9\n3,true,\xbe\xca\n");
    let run = folder.run("eval shop.json --states states.csv").exits(0, &["states.csv:3:8", "Windows-1252"]);
    assert_eq!((run.stderr.matches("warning").count(), rows(&run.stdout)[1]["site"].as_str()), (1, "café"));
}

#[test]
fn a_state_with_no_legal_action_has_a_reason_for_each() {
    let folder = Folder::with_shop();
    let answer = folder.json("eval shop.json stock=180");
    assert!(answer["value"] == "-inf" && answer["action"].is_null());
    assert!(answer["illegal"][0]["action"] == "order" && answer["illegal"][1]["action"] == "close");
    assert!(answer["illegal"][0]["reason"].as_str().unwrap().contains("150"), "{answer}");
    assert_eq!(folder.ok("eval shop.json stock=180").stdout.matches("\nillegal ").count(), 2);
}

#[test]
fn rover1d_has_the_values_of_the_papers_figure_5() {
    let folder = Folder::empty();
    folder.example("rover1d", "rover.cmdp");
    folder.ok("solve rover.cmdp --horizon 6 --out rover.json");
    folder.write("states.csv", "x,tp1,tp2\n-100,false,false\n0,false,false\n45,false,false\n");
    let answers = rows(&folder.ok("eval rover.json --states states.csv").stdout);
    assert_eq!(answers.len(), 3);
    for (answer, expected) in answers.iter().zip([75.6, 79.3, 93.9]) {
        assert_near(answer["value"].parse().unwrap(), expected, 1e-9);
    }
}

#[test]
fn answers_come_while_the_table_is_still_being_written() {
    let folder = Folder::with_shop();
    let mut eval =
        folder.command("eval shop.json --stage 1 --states -").stdin(Stdio::piped()).spawn().unwrap();
    let (mut input, output) = (eval.stdin.take().unwrap(), eval.stdout.take().unwrap());
    let first_answer = std::thread::spawn(|| BufReader::new(output).lines().nth(1).unwrap().unwrap());
    // Writing fails once eval has ended, which it does when its first answer has been read.
    let row = format!("7,true,{}\n", "padding ".repeat(100));
    writeln!(input, "stock,busy,note").unwrap();
    let cut_short = (0..100_000).any(|_| input.write_all(row.as_bytes()).is_err());
    drop(input);
    assert!(cut_short && first_answer.join().unwrap().ends_with(",7,0,order,0"));
    crate::harness::Run::from(eval.wait_with_output().unwrap()).exits(0, &[]);
}
