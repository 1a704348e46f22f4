//! A VHDL package that declares the Verilog module as a component.

use cordicc_schedule::Netlist;

/// The reserved words up to VHDL-2019, and the names that the package itself needs.
const TAKEN: &str = "abs access after alias all and architecture array assert assume assume_guarantee attribute begin \
    block body buffer bus case component configuration constant context cover default disconnect downto else elsif \
    end entity exit fairness file for force function generate generic group guarded if impure in inertial inherit \
    inout is label library linkage literal loop map mod nand new next nor not null of on open or others out package \
    parameter port postponed private procedure process property protected pure range record register reject release \
    rem report restrict restrict_guarantee return rol ror select sequence severity shared signal sla sll sra srl \
    strong subtype then to transport type unaffected units until use variable view vmode vpkg vprop vunit wait when \
    while with xnor xor std_logic std_logic_vector ieee std work";

/// The name as it is, or as an extended identifier where VHDL would refuse it or take it for one of the others.
fn identifier(name: &str, others: &[&str]) -> String {
    let is_legal = !name.starts_with('_') && !name.ends_with('_') && !name.contains("__");
    let rivals = others.iter().copied().filter(|&other| other != name);
    let is_free = !TAKEN.split(' ').chain(rivals).any(|word| word.eq_ignore_ascii_case(name));
    if is_legal && is_free { name.into() } else { format!("\\{name}\\") }
}

/// The package's text, without its opening comment.
pub(super) fn package(netlist: &Netlist) -> String {
    let mut ports = vec![(netlist.clock.as_str(), "in ", 1), (netlist.reset.as_str(), "in ", 1)];
    ports.extend(netlist.inputs.iter().map(|pin| (pin.name.as_str(), "in ", pin.word.width)));
    ports.extend(netlist.outputs.iter().map(|(pin, _)| (pin.name.as_str(), "out", pin.word.width)));
    let names: Vec<&str> = ports.iter().map(|(name, ..)| *name).collect();
    let declaration = |&(name, direction, width): &(&str, &str, u32)| {
        let kind = if width == 1 { "std_logic".into() } else { format!("std_logic_vector({} downto 0)", width - 1) };
        format!("      {} : {direction} {kind}", identifier(name, &names))
    };
    format!(
        "library ieee;\nuse ieee.std_logic_1164.all;\n\npackage {} is\n  component {} is\n    port (\n{}\n    );\n  \
         end component;\nend package;\n",
        identifier(&format!("{}_pkg", netlist.name), &[]),
        identifier(&netlist.name, &[]),
        ports.iter().map(declaration).collect::<Vec<_>>().join(";\n"),
    )
}
