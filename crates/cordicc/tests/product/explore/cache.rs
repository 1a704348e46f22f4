//! What is reused, and what is not.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

use super::GROWTH;
use crate::project::{CORDICC, Project, assert_has, run};

fn entries(project: &Project) -> Vec<PathBuf> {
    let files = fs::read_dir(project.path("build/explore/cache")).into_iter().flatten();
    files.map(|file| file.unwrap().path()).filter(|path| path.extension().is_some_and(|end| end == "json")).collect()
}

#[track_caller]
fn expect(project: &Project, flags: &str, computed: usize, cached: usize) {
    assert_has(&project.cordicc("explore", flags).ok(), &[&format!("\n{computed} computed, {cached} from the cache")]);
}

/// Written by another process, since a file that any thread holds open for writing cannot be run.
fn install(project: &Project, name: &str, content: impl AsRef<[u8]>) {
    project.write("staged", content);
    fs::set_permissions(project.path("staged"), fs::Permissions::from_mode(0o755)).unwrap();
    project.tool("cp", &format!("staged {name}")).ok();
}

#[test]
fn results_are_reused_until_something_they_depend_on_changes() {
    let project = Project::new(GROWTH);
    expect(&project, "--sweep N=4,6", 2, 0);
    let first = project.read("build/explore/explore.json");
    expect(&project, "--sweep N=4,6", 0, 2);
    assert_eq!(project.read("build/explore/explore.json"), first);
    expect(&project, "--sweep N=4,6,8 --clock 50 --best psnr", 1, 2);

    let options = "-DW=11 -O0 --schedule=pipelined --logic-depth=2 --interface=axis --range-flag --dsp";
    let measuring = "--samples=99 --seed=2 --peak=8 --grid=x=0..1:9 --grid=x=0..1:8";
    [options, measuring].join(" ").split(' ').for_each(|flag| expect(&project, &format!("--sweep N=4 {flag}"), 1, 0));

    install(&project, "rebuilt", [fs::read(CORDICC).unwrap(), vec![0]].concat());
    let rebuilt = run(&mut project.command(project.path("rebuilt"), "explore spec.cdc --sweep N=4"));
    assert_has(&rebuilt.ok(), &["1 computed, 0 from"]);

    project.write("spec.cdc", GROWTH.replace("exp(x)", "cosh(x)"));
    expect(&project, "--sweep N=4,6", 2, 0);
}

#[test]
fn another_yosys_measures_again() {
    let project = Project::new("core c { input x: sfix(4, 0); output r: sfix(6, 0) = 3 * x; }");
    let flags = "--sweep schedule=pipelined --synth ice40";
    expect(&project, flags, 2, 0);
    expect(&project, flags, 0, 2);
    install(&project, "newer", "#!/bin/sh\n[ \"$1\" = -V ] && echo 'Yosys 99' && exit\nexec yosys \"$@\"\n");
    expect(&project, &format!("{flags} --yosys ./newer"), 1, 1);
}

#[test]
fn a_killed_run_resumes() {
    let (project, flags) = (Project::new(GROWTH), "--sweep N=11..40 -D W=30");
    let mut command = project.command(CORDICC, &format!("explore spec.cdc {flags}"));
    let mut child = command.env("RAYON_NUM_THREADS", "1").stdout(Stdio::null()).spawn().unwrap();
    while entries(&project).is_empty() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(2));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    let done = entries(&project).len();
    assert!(done > 0);
    expect(&project, flags, 30 - done, done);
}

#[test]
fn a_damaged_result_is_named_and_replaced() {
    let project = Project::new(GROWTH);
    let sound = project.explore("--sweep N=4,6,8");
    let files = entries(&project);
    fs::write(&files[0], "{\"format_version\": 1, \"ke").unwrap();
    fs::copy(&files[2], &files[1]).unwrap();
    let again = project.cordicc("explore", "--sweep N=4,6,8 --json");
    files[..2]
        .iter()
        .for_each(|file| assert_has(&again.err, &[file.file_name().unwrap().to_str().unwrap(), "damaged"]));
    assert_eq!(again.json(), sound);
    expect(&project, "--sweep N=4,6,8", 0, 3);
}
