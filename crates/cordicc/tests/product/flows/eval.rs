//! `cordicc eval`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::sync::mpsc;
use std::time::Duration;

use crate::project::{CORDICC, Project, SUM, TURN, assert_has};

#[test]
fn shows_result_code_exact_value_and_error() {
    let found = Project::new(TURN).cordicc("eval", "gain=5/4 angle=-pi/4 --json").json();
    assert_eq!(found["inputs"]["angle"], serde_json::json!({"value": "-0.78515625", "code": "-201"}));
    let [value, code, exact] =
        ["value", "code", "exact"].map(|key| found["outputs"]["s"][key].as_str().unwrap().parse::<f64>().unwrap());
    let (truth, error) = (1.25 * (-0.78515625f64).sin(), found["outputs"]["s"]["error_ulp"].as_f64().unwrap());
    assert_eq!(value * 512.0, code);
    assert!((exact - truth).abs() < 1e-6, "{found}");
    assert!((error - (value - truth) * 512.0).abs() < 1e-6 && error.abs() < 1.0, "{found}");
}

#[test]
fn tells_of_saturation_and_wrapping() {
    let spec = "core c { input x: sfix(8, 0); output a: sfix(8, 0) = 2 * x; output b: sfix(8, 0) = 2 * x wrapping; }";
    assert_eq!(
        Project::new(spec).cordicc("eval", "x=100").ok(),
        "x = 100 (code 100)\n\
         a = 127 (code 127)\n  exact  200, which saturates\n  error  0.0000 ulp\n\
         b = -56 (code -56)\n  exact  200, which wraps\n  error  0.0000 ulp\n"
    );
}

#[test]
fn keeps_every_digit_of_a_wide_port() {
    let project = Project::new("core c { input x: sfix(128, 1); output r: sfix(128, 1) = x; }");
    let text = project.cordicc("eval", "x=-12345678901234567890123456789012345678.5").ok();
    assert_has(
        &text,
        &["r = -12345678901234567890123456789012345678.5 (code -24691357802469135780246913578024691357)"],
    );
}

#[test]
fn takes_the_end_of_a_range_that_lies_between_codes() {
    let project = Project::new("core c { input x: ufix(8, 4) in [0.07, 3]; output r: sfix(8, 4) = ln(x); }");
    assert_has(&project.cordicc("eval", "x=0.07").ok(), &["x = 0.125 (code 2)"]);
    project.cordicc("eval", "x=0.0625").fails(1, &["`x=0.0625` is outside the input's range, 0.125 to 3"]);
    // With the flag that is a question worth asking, even where the function has no value.
    let text = project.cordicc("eval", "x=0 --range-flag").ok();
    assert!(text.ends_with("out_error = 1 (code 1)\n") && !text.contains("exact"), "{text}");
}

#[test]
fn refuses_bad_values() {
    let project = Project::new(TURN);
    for (values, status, message) in [
        ("gain=1", 2, "`angle` has no value"),
        ("gain=1 angel=1", 2, "did you mean `angle`?"),
        ("gain=1 gain=1 angle=0", 2, "two values"),
        ("gain=1,5 angle=0", 2, "found `,`"),
        ("gain= angle=0", 2, "`gain=`"),
        ("gain=ln(0) angle=0", 2, "undefined"),
        ("gain=1e999999999 angle=0", 2, "`gain=1e999999999`"),
        ("gain=2 angle=0 --range-flag", 1, "outside ufix(9, 8), which holds 0 to 1.99609375"),
        ("data.csv", 2, "after `--csv`"),
        ("--csv absent.csv", 1, "`absent.csv` cannot be read"),
    ] {
        project.cordicc("eval", values).fails(status, &[message]);
    }
}

#[test]
fn prints_rows_up_to_the_first_bad_one() {
    let project = Project::new(&SUM.replace("output", "assume y in [-99, 99]; assume x - y in [-50, 50]; output"));
    for (bad, message) in [
        ("30000,1", "row 4, column `x`: `30000` is outside the input's range, -20000 to 20000"),
        ("60,1", "row 4: its values break `assume x - y in [-50, 50]`"),
    ] {
        project.write("in.csv", format!("x,y\n1.5,-2\n\n{bad}\n1,1\n"));
        let outcome = project.cordicc("eval", "--csv in.csv").fails(1, &["`in.csv`", message]);
        assert_eq!(outcome.out, "x,y,r,r.code,r.exact,r.error_ulp\n1.5,-2,-0.5,-128,-0.5,0.0000\n");
    }
}

#[test]
fn flags_exactly_the_codes_outside_the_ranges() {
    let project = Project::new(
        "core c { input a: sfix(4, 0) in [-5, 3]; input b: ufix(3, 0) in [2, 7]; output r: sfix(5, 0) = a + b; }",
    );
    let pairs: Vec<(i32, i32)> = (-8..8).flat_map(|a| (0..8).map(move |b| (a, b))).collect();
    project.write("in.csv", pairs.iter().fold("a,b\n".to_owned(), |text, (a, b)| text + &format!("{a},{b}\n")));
    let lines = project.cordicc("eval", "--csv in.csv --range-flag --json").ok();
    assert_eq!(lines.lines().count(), pairs.len());
    for (line, (a, b)) in lines.lines().zip(pairs) {
        let outputs = &serde_json::from_str::<serde_json::Value>(line).unwrap()["outputs"];
        let is_inside = (-5..=3).contains(&a) && b >= 2;
        assert_eq!(outputs["out_error"]["code"], if is_inside { "0" } else { "1" }, "{line}");
        assert_eq!(outputs["r"]["exact"].as_str(), is_inside.then(|| (a + b).to_string()).as_deref(), "{line}");
    }
}

#[test]
fn answers_a_row_before_the_next_comes_and_ends_quietly_at_a_closed_pipe() {
    let project = Project::new(SUM);
    let mut command = project.command(CORDICC, "eval spec.cdc --csv -");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut input, output, (sender, answer)) =
        (child.stdin.take().unwrap(), child.stdout.take().unwrap(), mpsc::channel());
    input.write_all(b"x,y\r\n1,2\r\n").unwrap();
    std::thread::spawn(move || {
        let second = BufReader::new(output).lines().nth(1);
        sender.send(second)
    });
    assert_eq!(answer.recv_timeout(Duration::from_secs(60)).unwrap().unwrap().unwrap(), "1,2,3,768,3,0.0000");
    while input.write_all(b"3,4\n").is_ok() {}
    let end = child.wait_with_output().unwrap();
    assert!(end.status.success() && end.stderr.is_empty(), "{end:?}");
}
