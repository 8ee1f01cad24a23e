//! Limits and signals: exit 3, with the finished stages kept.

use crate::harness::{Folder, Run, assert_near, number};

/// Its first stages are quick, and its last are out of any machine's reach.
const ENDLESS: &str = "solve big.cmdp --horizon 200 --threads 1 --out big.json";

fn with_big_model() -> Folder {
    let folder = Folder::empty();
    folder.example("inventory --items 4", "big.cmdp");
    folder
}

/// Checks that the saved solution answers for exactly the stages that were finished.
fn assert_kept(folder: &Folder, finished: usize) {
    let state = "x1=500 x2=500 x3=500 x4=500 d=true";
    let last = folder.run(&format!("eval big.json {state} --json")).exits(0, &["stopped early"]);
    assert_eq!(last.json()["stage"], finished);
    let first = folder.json(&format!("eval big.json --stage 1 {state}"));
    assert_near(number(&first["value"]), 4.0 * (0.6 * 150.0 + 0.4 * 50.0), 1e-9);
    folder.refuses(&format!("eval big.json --stage {} {state}", finished + 1), &["no stage"]);
}

#[test]
fn a_limit_keeps_the_finished_stages_and_suggests_an_error_option() {
    let limits = [("--time-limit 1", "time-limit"), ("--memory-limit 50MB --time-limit 120", "memory-limit")];
    for (limit, stop) in limits {
        let folder = with_big_model();
        let run = folder.run(&format!("{ENDLESS} --json {limit}"));
        let report = run.exits(3, &[&stop.replace('-', " "), "big.json", "--rel-epsilon 0.05"]).json();
        assert_eq!(report["stop"], stop);
        assert_kept(&folder, report["stages"].as_array().unwrap().len());
    }
}

#[cfg(unix)]
#[test]
fn a_signal_keeps_the_finished_stages_even_when_sent_twice() {
    use std::io::{BufRead, BufReader};

    // A background job starts with SIGINT ignored, and would hand that on. A handler is not handed on.
    let always = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(true));
    signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, always).unwrap();
    for signal in ["INT", "TERM"] {
        let folder = with_big_model();
        let mut solve = folder.command(&format!("{ENDLESS} --time-limit 60")).spawn().unwrap();
        let mut lines = BufReader::new(solve.stdout.take().unwrap()).lines().map(Result::unwrap);
        assert!(lines.any(|line| line.trim_start().starts_with("2 ")));
        let kill = format!("kill -{signal} {}", solve.id());
        assert!(
            std::process::Command::new("sh")
                .arg("-c")
                .arg(format!("{kill} && {kill}"))
                .status()
                .unwrap()
                .success()
        );

        let later_rows = lines.by_ref().take_while(|line| !line.is_empty()).count();
        assert!(lines.next().unwrap().ends_with(" interrupted"));
        Run::from(solve.wait_with_output().unwrap()).exits(3, &["interrupted", "big.json"]);
        assert_kept(&folder, 2 + later_rows);
    }
}

#[test]
fn a_run_that_finished_nothing_leaves_an_earlier_solution() {
    let folder = Folder::with_shop();
    let before = folder.contents();
    let run = folder.run("solve shop.cmdp --epsilon 2 --time-limit 1e-9 --out shop.json --json");
    assert_eq!(run.exits(3, &["before any stage", "--epsilon 4"]).json()["stages"], serde_json::json!([]));
    assert_eq!(folder.contents(), before);
}

#[test]
fn undiscounted_values_that_never_converge_end_at_the_stage_cap() {
    let folder = Folder::empty();
    let model = "cvariables (x) min-values (0) max-values (1) bvariables ()
        action stay x' ([x]) reward ([1]) endaction discount 1 iterations 1";
    folder.write("rent.cmdp", model);
    let report = folder.run("solve rent.cmdp --horizon inf --json").exits(3, &["--horizon"]).json();
    assert!(report["stop"] == "stage-cap" && report["error_bound"] == "inf", "{}", report["stop"]);
}

#[test]
fn a_stopped_run_says_which_horizon_its_figures_are_for() {
    let folder = with_big_model();
    let run = folder.run(&format!("{ENDLESS} --memory-limit 50MB --json")).exits(3, &[]);
    let (report, stderr) = (run.json(), run.stderr);
    let finished = report["stages"].as_array().unwrap().len();
    assert_eq!((&report["horizon"], &report["requested_horizon"]), (&finished.into(), &200.into()));
    assert!(stderr.contains(&format!("for a horizon of {finished}, not 200")), "{stderr}");
    let table = folder.run(&format!("{ENDLESS} --memory-limit 50MB")).stdout;
    assert!(table.lines().any(|line| line.starts_with("horizon") && line.contains(", not 200")), "{table}");
}

#[test]
fn limits_hold_while_the_model_is_being_read() {
    use std::io::Write;
    use std::process::Stdio;

    // The input is never closed, so only a limit can end the command.
    for (limit, stop, megabytes) in
        [("--time-limit 0.05", "time-limit", 0), ("--memory-limit 30MB", "memory-limit", 40)]
    {
        let folder = Folder::empty();
        let mut solve =
            folder.command(&format!("solve - --json {limit}")).stdin(Stdio::piped()).spawn().unwrap();
        let mut input = solve.stdin.take().unwrap();
        // The command may be gone before all of it is written.
        let _ = input.write_all(&vec![b' '; megabytes << 20]);
        let run = Run::from(solve.wait_with_output().unwrap()).exits(3, &["before any stage"]);
        assert_eq!(run.json()["stop"], stop);
    }
}

/// Its exact value has about twice as many regions at each stage as at the one before, and `day` is a clock.
const DRIFT: &str = "domain drift {
    pvariables {
        day : { state-fluent, int, default = 0 };
        x : { state-fluent, real, default = 1.0 };
        y : { state-fluent, real, default = 2.0 };
        turn : { action-fluent, bool, default = false };
    };
    cpfs {
        day' = day + 1;
        x' = if (turn) then 0.6 * y - 0.3 * x else 0.7 * x + 3.1 * Bernoulli(0.4);
        y' = 0.5 * y + 0.2 * x - 1.7 * Bernoulli(0.3);
    };
    reward = -abs[x - y - 0.1 * day];
}
non-fluents none { domain = drift; }
instance one { domain = drift; non-fluents = none; horizon = 40; discount = 1.0; }";

/// Solves `DRIFT` until a line of its output has `word`, and then asks it to stop.
#[cfg(unix)]
fn stop_drift_at(folder: &Folder, options: &str, word: &str) -> String {
    use std::io::{BufRead, BufReader};

    folder.write("drift.rddl", DRIFT);
    let (reader, writer) = std::io::pipe().unwrap();
    let line =
        format!("solve drift.rddl {options} --threads 1 --time-limit 120 --memory-limit 1G --out drift.json");
    let mut solve = folder.command(&line).stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
    let (mut output, mut is_asked) = (String::new(), false);
    for line in BufReader::new(reader).lines().map(Result::unwrap) {
        if line.contains(word) && !std::mem::replace(&mut is_asked, true) {
            let kill = format!("kill -TERM {}", solve.id());
            assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        }
        output += &(line + "\n");
    }
    assert!(solve.wait().unwrap().code() == Some(3) && output.contains("stopped: interrupted"), "{output}");
    output
}

#[cfg(unix)]
#[test]
fn a_stopped_gap_keeps_its_bracket_and_its_policy_for_the_whole_horizon() {
    let folder = Folder::empty();
    let output = stop_drift_at(&folder, "--gap 1e-6", "upper");
    let end =
        |name| output.lines().find_map(|line| line.strip_prefix(name)?.trim().parse::<f64>().ok()).unwrap();
    let answer = folder.json("eval drift.json");
    assert_eq!(answer["stage"], 40);
    assert_near(number(&answer["value"]) - number(&answer["error_bound"]), end("lower"), 1e-9);
    let played = folder.json("simulate drift.json --episodes 20");
    let (mean, doubt) = (number(&played["mean"]), 4.5 * number(&played["std_error"]));
    assert!(end("lower") <= mean + doubt && mean - doubt <= end("upper"), "{played}\n{output}");
}

#[cfg(unix)]
#[test]
fn a_run_from_the_start_that_is_stopped_has_no_value_for_the_start() {
    let output = stop_drift_at(&Folder::empty(), "--from-start", "error_bound");
    assert!(
        output.contains("of 40, so the start has no value yet") && !output.contains("initial_value"),
        "{output}"
    );
}

#[cfg(unix)]
#[test]
fn a_slow_solve_over_every_value_of_a_clock_names_the_option_while_it_runs() {
    let output = stop_drift_at(&Folder::empty(), "--bound day=0..40", "hint: `--from-start`");
    assert!(output.contains("every value of day"), "{output}");
}
