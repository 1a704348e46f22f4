//! The points that sweeps make, and their figures.

use serde_json::{Value, json};

use super::{GROWTH, SINE, list, number};
use crate::project::{CORDICC, Project, SUM, TURN, assert_has, run};

fn settings(exploration: &Value, names: &[&str]) -> Vec<String> {
    let values = |point: &Value| {
        names.iter().map(|&name| point["settings"][name].as_str().unwrap()).collect::<Vec<_>>().join(" ")
    };
    list(&exploration["points"]).iter().map(values).collect()
}

#[test]
fn lists_ranges_and_tuples_combine() {
    let project = Project::new(GROWTH);
    let found = project.explore("--sweep W:schedule=10:iterative,12:interval=3 --sweep N=4..9:2,6,max(2,9)");
    let steps = ["10 iterative", "12 interval=3"];
    let expected: Vec<String> =
        steps.iter().flat_map(|step| ["4", "6", "8", "max(2,9)"].map(|n| format!("{step} {n}"))).collect();
    assert_eq!(settings(&found, &["W", "schedule", "N"]), expected);
    assert!(list(&found["points"]).iter().all(|point| point["failure"].is_null()));

    let found = Project::new(SINE).explore("--sweep schedule=interval=2..3 --sweep within=0.6..0.8:0.1");
    assert_eq!(settings(&found, &["schedule", "within"])[2..4], ["interval=2 0.8", "interval=3 0.6"]);
}

#[test]
fn without_a_sweep_schedules_and_tolerances_vary() {
    let project = Project::new(SINE);
    let found = project.explore("");
    assert_eq!(found["objectives"], json!(["psnr", "luts", "interval"]));
    assert_eq!(list(&found["points"]).len(), 20);
    for point in list(&found["points"]) {
        let within: f64 = point["settings"]["within"].as_str().unwrap().parse().unwrap();
        let [error, bound] =
            ["worst_error_ulp", "error_bound_ulp"].map(|key| number(&point["figures"]["outputs"][0][key]));
        assert!(error <= bound && bound < within && (within < 16.0 || error > 1.0), "{point}");
        assert_eq!(point["figures"]["schedule"], point["settings"]["schedule"]);
    }
    assert_eq!(project.explore("--schedule iterative")["sweeps"], json!([["within"]]));
    assert_eq!(Project::new(GROWTH).explore("")["sweeps"], json!([["schedule"]]));
}

#[test]
fn a_point_s_command_builds_the_core_that_was_measured() {
    let project = Project::new("");
    project.write("it's mine.cdc", TURN.replace("{\n", "{ param G = 1;").replace("gain * gain", "gain * G"));
    let flags = "--json --sweep G=1/3,max(1,2) --sweep within:logic-depth=1:1,3:2 --samples 500 --seed 7 --clock 250 \
                 -O0 --range-flag --interface axis --user-bits 2";
    let found = run(project.command(CORDICC, &format!("explore {flags}")).arg("it's mine.cdc")).json();
    for point in list(&found["points"]) {
        let shell = |command: &str| {
            let script = format!("cordicc() {{ \"$0\" \"$@\"; }}; {command} --json");
            run(project.command("sh", "-c").arg(script).arg(CORDICC)).json()
        };
        let (command, figures) = (point["build"].as_str().unwrap(), &point["figures"]);
        let built = shell(command);
        assert!(built["latency"] == figures["latency"] && built["interval"] == figures["interval"], "{point}");
        assert!(built["range_flag"] == true && built["axis"]["user_bits"] == 2 && command.contains("-O0"));
        assert_eq!(number(&point["time_ns"]), 4.0 * number(&built["latency"]));

        let verified = &shell(&(command.replace(" build ", " verify ") + " --samples 500 --seed 7"))["outputs"];
        for key in ["worst_error_ulp", "rms_error_ulp", "psnr_db"] {
            let [s, power] = ["s", "power"].map(|name| number(&verified[name][key]));
            let worse = if key == "psnr_db" { s.min(power) } else { s.max(power) };
            assert!((number(&figures[key]) - worse).abs() < 1e-9, "{key}: {figures} {verified}");
        }
    }
}

#[test]
fn a_point_that_fails_is_a_row_with_its_reason() {
    let project = Project::new(GROWTH);
    let text = project.cordicc("explore", "--sweep N=6,900,=1+\"2 -o out").ok();
    assert_has(&text, &["3 points, 2 failed, 1 on the front", "failed: N=900: line 4:", "160"]);
    let csv = project.read("out/explore.csv");
    let rows: Vec<&str> = csv.lines().collect();
    assert_eq!(
        rows[0],
        "N,psnr,error,error_ulp,rms,latency,interval,time,luts,flip_flops,dsps,checked,excluded,resources,front,failure,build"
    );
    assert_has(rows[1], &[",513,0,estimate,true,,cordicc build spec.cdc -D N=6"]);
    assert!(rows[2].starts_with("900,,,") && rows[2].contains("160"), "{csv}");
    assert!(rows[3].starts_with("\"'=1+\"\"2\",,,"), "{csv}");
    project.cordicc("explore", "--sweep N=900,901").fails(1, &["no point could be measured", "160"]);
}

#[test]
fn a_grid_leaves_out_what_a_contract_does_not_cover() {
    let project = Project::new(SUM);
    // The range of x leaves out 30000, and the format of y leaves out -200.
    let found = project.explore("--schedule pipelined --within 1 --grid x=0..30000:4 --grid y=-x/100..x/400:2");
    let figures = &found["points"][0]["figures"];
    assert!(figures["checked"] == 5 && figures["excluded"] == 3 && figures["psnr_db"].is_null(), "{figures}");
    assert_has(&project.read("build/explore/explore.csv"), &["\ninf,0,0,0,"]);
    project.cordicc("explore", "--within 1 --grid x=1e6..2e6:2 --grid y=0..0:1").fails(1, &["keeps the ranges"]);
}

#[test]
fn the_number_of_threads_changes_no_file() {
    let project = Project::new(GROWTH);
    for threads in ["1", "3"] {
        let arguments = format!("explore spec.cdc --sweep W=10,18,24 --sweep N=4,8 -o {threads}");
        run(project.command(CORDICC, &arguments).env("RAYON_NUM_THREADS", threads)).ok();
    }
    for file in ["csv", "json", "html", "svg"] {
        assert!(project.read(&format!("1/explore.{file}")) == project.read(&format!("3/explore.{file}")), "{file}");
    }
}
