//! Lowers a netlist to a Calyx program, and has Calyx compile that to Verilog.
//!
//! The Verilog is compiled from the very text that the user gets as `CORE.futil`.

mod backend;
mod component;
mod library;
mod logic;
mod sequencer;
mod tidy;
mod wires;

use cordicc_schedule::Netlist;

use component::Component;
use library::Library;

/// A self-contained Calyx program for the netlist.
pub fn futil(netlist: &Netlist) -> String {
    let mut library = Library::new(&netlist.name);
    let sequencer = netlist.sequencer.as_ref().map(|_| sequencer::component(netlist, &mut library));
    let top = logic::lower(netlist, Component::new(netlist, &mut library));
    component::with_reset_polarity(format!("{library}{}{top}", sequencer.unwrap_or_default()), netlist)
}

/// Verilog-2005 for a program from [`futil`]. The name of every module starts with the core's.
pub fn verilog(futil: &str, core: &str) -> Result<String, String> {
    let emitted = backend::compile(futil)?;
    Ok(tidy::tidied(&emitted, core))
}
