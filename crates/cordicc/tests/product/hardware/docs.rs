//! The specs, commands and links of the README and the docs.

use std::fs;
use std::path::PathBuf;

use crate::project::{CORDICC, Outcome, Project, assert_has, repository, run};

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages
        .chain([repository().join("README.md")])
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// The code blocks with this word after their fence.
fn blocks<'a>(page: &'a str, kind: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(kind)?.strip_prefix('\n'))
}

#[test]
fn specs_build_or_are_refused_as_shown() {
    let mut count = 0;
    for (_, page) in pages() {
        for (kind, status) in [("cdc", 0), ("cdc,refused", 1)] {
            for spec in blocks(&page, kind) {
                let outcome = Project::new(spec).cordicc("build", "");
                assert_eq!(outcome.status, Some(status), "{spec}{}", outcome.err);
                count += 1;
            }
        }
    }
    assert!(count >= 6);
}

impl Project {
    /// A line of a page, with this build as `cordicc`.
    fn shell(&self, line: &str) -> Outcome {
        let script = format!("cordicc() {{ \"$0\" \"$@\"; }}; {}", line.replace("cargo run --release --", "cordicc"));
        run(self.command("sh", "-c").arg(script).arg(CORDICC))
    }
}

/// The guide's blocks, in order and in one folder.
#[test]
fn the_guide_runs_from_top_to_bottom() {
    let (project, page) = (Project::new(""), fs::read_to_string(repository().join("docs/guide.md")).unwrap());
    let mut shown = 0;
    for (kind, block) in
        page.replace("\\\n", "").split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
    {
        match kind {
            "cdc" | "cdc,refused" => project.write("limiter.cdc", block),
            "sh" => block.lines().for_each(|line| drop(project.shell(line).ok())),
            "console" => {
                for (command, output) in block.split("$ ").filter_map(|exchange| exchange.split_once('\n')) {
                    let Outcome { out, err, .. } = project.shell(command);
                    assert_eq!((err + &out).trim(), output.trim(), "{command}");
                    shown += 1;
                }
            }
            other => panic!("nothing runs a `{other}` block"),
        }
    }
    assert!(shown >= 5);
}

/// Every `cordicc` command on an example, and in a `console` block its output too.
#[test]
fn commands_run_as_shown() {
    let project = Project::new("");
    std::os::unix::fs::symlink(repository().join("examples"), project.path("examples")).unwrap();
    let shell = |command: &str| project.shell(command).ok();
    let is_ours =
        |line: &&str| (line.starts_with("cordicc ") || line.starts_with("cargo run")) && line.contains("examples/");
    let mut count = 0;
    for (path, page) in pages() {
        for block in blocks(&page, "sh") {
            for command in block.replace("\\\n", " ").lines().filter(is_ours) {
                shell(command);
                count += 1;
            }
        }
        for exchange in blocks(&page, "console").flat_map(|block| block.split("$ ")).filter(is_ours) {
            let (command, shown) = exchange.split_once('\n').unwrap();
            assert_eq!(shell(command).trim(), shown.trim(), "{}: {command}", path.display());
            count += 1;
        }
    }
    assert!(count >= 5);
}

#[test]
fn the_rtl_on_show_is_what_the_compiler_writes() {
    for (page, example, flags) in
        [("docs/hardware.md", "exp16", ""), ("README.md", "exp16", "--device ice40up --dsps 1 --rams 3")]
    {
        let page = fs::read_to_string(repository().join(page)).unwrap();
        let written = Project::example(example).cordicc("build", &format!("--dump verilog {flags}")).ok();
        assert_has(&written, &[blocks(&page, "verilog").next().unwrap()]);
    }
}

#[test]
fn links_lead_somewhere() {
    let anchor = |heading: &str| {
        heading.to_lowercase().replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    for (path, page) in pages() {
        for link in page
            .split("](")
            .skip(1)
            .filter_map(|rest| Some(rest.split_once(')')?.0))
            .filter(|link| !link.contains("://"))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_heading = |text: String| {
                text.lines().any(|line| line.starts_with('#') && anchor(line.trim_start_matches(['#', ' '])) == heading)
            };
            assert!(
                target.exists() && (heading.is_empty() || has_heading(fs::read_to_string(target).unwrap())),
                "{}: {link}",
                path.display()
            );
        }
    }
}
