//! What all commands share, and the library.

use std::fs;

use cordicc::{Interface, Options, Schedule};

use crate::project::{CORDICC, Project, TURN, assert_has, repository};

#[test]
fn check_gives_its_findings_as_json() {
    let project = Project::new("core c {\n  input x: sfix(8, 4);\n  output r: sfix(8, 4) = sinn(x);\n}");
    let found: serde_json::Value =
        serde_json::from_str(&project.cordicc("check", "--json").fails(1, &["sinn"]).out).unwrap();
    let first = &found["diagnostics"][0];
    assert!(
        found["ok"] == false && first["severity"] == "error" && first["line"] == 3 && first["column"] == 26,
        "{found}"
    );

    project.write("spec.cdc", "core c { input x: sfix(8, 4); output r: sfix(8, 4) = 9 * x; }");
    let found = project.cordicc("check", "--json").json();
    assert!(found["ok"] == true && found["core"] == "c" && found["diagnostics"][0]["severity"] == "warning", "{found}");
}

#[test]
fn explain_says_the_same_in_json() {
    let project = Project::new(TURN);
    let (found, mut text) = (project.cordicc("explain", "--json").json(), String::new());
    for entry in found["explanation"].as_array().unwrap() {
        text += &format!("{}\n", entry["subject"].as_str().unwrap());
        text.extend(
            entry["details"].as_array().unwrap().iter().map(|line| format!("    {}\n", line.as_str().unwrap())),
        );
    }
    assert_eq!(text, project.cordicc("explain", "").ok());
    assert_has(&text, &[&format!("at most {} ulp", found["outputs"]["s"]["error_bound_ulp"])]);
}

#[test]
fn bash_completes_flags_and_their_values() {
    let project = Project::new("");
    let script = project.tool(CORDICC, "completions bash").ok();
    let ask = "COMP_WORDS=(cordicc verify --sim ver); COMP_CWORD=3; _cordicc cordicc ver --sim; echo ${COMPREPLY[@]}";
    project.write("ask.bash", format!("{script}\n{ask}"));
    assert_eq!(project.tool("bash", "ask.bash").ok(), "verilator\n");
}

#[test]
fn the_docs_have_every_flag_and_key() {
    let (project, docs) = (Project::new(TURN), fs::read_to_string(repository().join("docs/commands.md")).unwrap());
    for command in ["build", "check", "explain", "eval", "verify", "synth"] {
        let help = project.tool(CORDICC, &format!("{command} -h")).ok();
        let words = help.split(|c: char| c != '-' && !c.is_ascii_alphanumeric());
        words.filter(|word| word.starts_with("--")).for_each(|flag| assert_has(&docs, &[&format!("`{flag}")]));
    }
    for (command, flags) in
        [("build", "--interface axis"), ("verify", "--samples 9 --vectors 9"), ("eval", "gain=1 angle=0")]
    {
        let text = project.cordicc(command, &format!("{flags} --json")).ok();
        let keys = text.lines().filter_map(|line| line.trim().strip_prefix('"')?.split_once("\":")).map(|(key, _)| key);
        let keys = keys.filter(|key| !["gain", "angle", "s", "power"].contains(key));
        keys.for_each(|key| assert_has(&docs, &[&format!("{key}`")]));
    }
}

#[test]
fn threads_of_the_library_give_the_command_s_bytes() {
    let project = Project::new(TURN);
    project.cordicc("build", "--schedule iterative --interface axis --user-bits 2 --range-flag --emit c").ok();
    let options =
        Options::new().schedule(Schedule::Iterative).interface(Interface::Axis { user_bits: 2 }).range_flag(true);
    std::thread::scope(|scope| {
        for thread in 0..4 {
            let (project, options) = (&project, &options);
            scope.spawn(move || {
                let core = cordicc::compile_file(project.path("spec.cdc"), options).unwrap();
                for path in core.write_to(project.path(&format!("out{thread}"))).unwrap() {
                    let name = path.file_name().unwrap().display();
                    assert!(fs::read_to_string(&path).unwrap() == project.read(&format!("build/{name}")), "{name}");
                }
                assert!(core.c_model() == project.read("build/turn.h"));
            });
        }
    });
    let too_wide = cordicc::compile(TURN, &Options::new().interface(Interface::Axis { user_bits: u32::MAX }));
    assert_has(&too_wide.unwrap_err().to_string(), &["at most 1024 bits"]);
}
