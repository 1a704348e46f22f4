//! Explorations of earlier releases. The files in `saved/` are never rewritten: a new format adds its own.

use super::GROWTH;
use crate::project::{CORDICC, Project, assert_has, repository};

const FIRST: &str = include_str!("saved/version1.json");

#[test]
fn the_first_format_still_opens() {
    let project = Project::new(GROWTH);
    project.write("old.json", FIRST);
    let text = project.tool(CORDICC, "explore old.json --where psnr>30 --best luts --clock 50").ok();
    assert_has(
        &text,
        &["3 points, 2 synthesised, 1 failed", "Yosys 0.23", "50 MHz", "cordicc build spec.cdc -D N=8\n"],
    );

    let outcome = project.cordicc("explore", "--sweep N=4 --dsp --compare old.json");
    assert_has(&outcome.err, &["`old.json` differ in kind"]);
    outcome.ok();
    assert_has(&project.read("build/explore/explore.html"), &["N=8"]);
}

#[test]
fn what_is_written_reads_back_the_same() {
    let project = Project::new(GROWTH);
    let written = project.explore("--sweep N=4,8,900 --best psnr -o .");
    assert_eq!(project.tool(CORDICC, "explore explore.json --best psnr --json").json(), written);
}

#[test]
fn other_files_are_refused() {
    let project = Project::new("");
    for (text, cause) in [
        (FIRST.replace("\"format_version\": 1", "\"format_version\": 99"), "update cordicc"),
        (FIRST.replace("\"front\": [", "\"front\": [7,"), "a point that it lacks"),
        (FIRST[..200].into(), "not a saved exploration"),
        ("[]".into(), "not a saved exploration"),
    ] {
        project.write("old.json", text);
        project.tool(CORDICC, "explore old.json").fails(1, &["`old.json`", cause]);
    }
    for flags in ["--sweep N=4", "-D N=4", "-o out"] {
        project.tool(CORDICC, &format!("explore old.json {flags}")).fails(2, &["takes only"]);
    }
}

#[test]
fn the_docs_have_every_flag_and_key() {
    let read = |page: &str| std::fs::read_to_string(repository().join("docs").join(page)).unwrap();
    let (project, docs) = (Project::new(GROWTH), read("explore.md") + &read("commands.md"));
    let help = project.tool(CORDICC, "explore -h").ok();
    let words = help.split(|c: char| c != '-' && !c.is_ascii_alphanumeric());
    words.filter(|word| word.starts_with("--")).for_each(|flag| assert_has(&docs, &[&format!("`{flag}")]));
    let text = project.cordicc("explore", "--sweep N=4 --best luts --json").ok() + FIRST;
    let keys = text.lines().filter_map(|line| line.trim().strip_prefix('"')?.split_once("\":")).map(|(key, _)| key);
    keys.filter(|&key| key != "N").for_each(|key| assert_has(&docs, &[&format!("`{key}`")]));
}
