//! Makes the backend's output Verilog-2005, gives it a fixed order, and puts each instance beside its drivers.
//!
//! No statement changes its meaning here.

use std::collections::{BTreeMap, HashSet};

use crate::backend::Emitted;
use crate::library::{SEPARATOR, STANDARD, top_name};

pub(crate) fn tidied(emitted: &Emitted, core: &str) -> String {
    let rename = |name: &str| match name {
        _ if STANDARD.contains(&name) => format!("{core}{SEPARATOR}{name}"),
        _ if name == top_name(core) => core.into(),
        _ => name.into(),
    };
    let mut instantiated = HashSet::new();
    let mut components: Vec<String> =
        modules(&emitted.components).map(|text| component(text, &rename, &mut instantiated)).collect();
    // The top module is the one to read first.
    components.reverse();
    let primitives = modules(&emitted.primitives).filter(|text| instantiated.contains(name_of(text))).map(|text| {
        let (head, body) = split_head(text, &rename);
        format!("{head}  {}\nendmodule\n", body.trim())
    });
    components.into_iter().chain(primitives).collect::<Vec<_>>().join("\n")
}

/// Each module, from its name to just before `endmodule`.
fn modules(text: &str) -> impl Iterator<Item = &str> {
    text.split("\nendmodule\n").filter_map(|module| module.trim_start().strip_prefix("module "))
}

/// The identifier that a module or a statement starts with.
fn name_of(text: &str) -> &str {
    text.split([' ', '(']).next().unwrap_or(text)
}

/// A module's name and ports, tidied, and its body.
fn split_head<'a>(module: &'a str, rename: &impl Fn(&str) -> String) -> (String, &'a str) {
    let (name, (head, body)) = (name_of(module), module.split_once("\n);\n").unwrap_or((module, "")));
    let lines: Vec<String> = head[name.len()..].lines().map(|line| line.trim().replace(" logic ", " wire ")).collect();
    let ports = lines.join("\n  ").replace("\n  ) (", "\n) (");
    (format!("module {} {ports}\n);\n", rename(name)), body)
}

/// A body's statements, each on one line.
fn statements(body: &str) -> Vec<String> {
    let lines = body.lines().map(str::trim).filter(|line| !line.starts_with("//"));
    let text = lines.collect::<Vec<_>>().join(" ").replace("( ", "(").replace(" )", ")");
    text.split_inclusive(';').map(|statement| statement.trim().to_owned()).filter(|text| !text.is_empty()).collect()
}

fn component(module: &str, rename: &impl Fn(&str) -> String, instantiated: &mut HashSet<String>) -> String {
    let (mut text, body) = split_head(module, rename);
    let (statements, mut declarations, mut instances, mut drivers) =
        (statements(body), Vec::new(), Vec::new(), BTreeMap::new());
    for statement in &statements {
        if let Some(declaration) = statement.strip_prefix("logic ") {
            declarations.push(declaration);
        } else if let Some(assignment) = statement.strip_prefix("assign ") {
            drivers.insert(name_of(assignment), statement);
        } else {
            let prototype = name_of(statement);
            instantiated.insert(prototype.into());
            instances.push(rename(prototype) + &statement[prototype.len()..]);
        }
    }
    for declaration in declarations {
        // Static control never reads the `done` of its own counters and groups.
        text += &match declaration.ends_with("_done;") || declaration.ends_with("_done_out;") {
            true => format!("  /* verilator lint_off UNUSED */ wire {declaration} /* verilator lint_on UNUSED */\n"),
            false => format!("  wire {declaration}\n"),
        };
    }
    for instance in instances {
        text += "\n";
        for driver in instance.split(['(', ')']).filter_map(|wire| drivers.remove(wire)) {
            text += &format!("  {driver}\n");
        }
        text += &format!("  {instance}\n");
    }
    text += "\n";
    drivers.values().for_each(|driver| text += &format!("  {driver}\n"));
    text + "endmodule\n"
}
