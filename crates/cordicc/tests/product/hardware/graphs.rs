//! Random graphs of words through the scheduler and Calyx. They hold shapes that no planner makes today.

use cordicc_datapath::{Datapath, Port};
use cordicc_flow::{Design, Interface, Simulation, Simulator, Verdict};
use cordicc_num::Schedule;
use cordicc_syntax::{Source, parse};
use cordicc_testkit::{random_datapath, seeds};

/// A design around a datapath, with a spec that has only its ports.
pub fn design(datapath: &Datapath, schedule: Schedule, logic_depth: u32) -> Design {
    let inputs = datapath.inputs.iter().map(|Port { name, format }| format!("input {name}: {format};"));
    let outputs = datapath.outputs.iter().map(|(Port { name, format }, _)| format!("output {name}: {format} = 0;"));
    let source = Source::new("", format!("core {} {{ {} }}", datapath.name, inputs.chain(outputs).collect::<String>()));
    Design {
        spec: cordicc_math::elaborate(&source, &parse(&source).unwrap(), &[]).unwrap().0,
        definitions: Vec::new(),
        schedule,
        accuracy: vec![None; datapath.outputs.len()],
        interface: Interface::Plain,
        range_flag: false,
        hardware: cordicc_schedule::schedule(datapath, schedule, logic_depth),
    }
}

pub fn verilog(design: &Design) -> String {
    cordicc_calyx::verilog(&cordicc_calyx::futil(&design.hardware.netlist), &design.spec.name).unwrap()
}

#[test]
fn the_verilog_of_any_graph_equals_its_model() {
    for seed in seeds(250) {
        let datapath = random_datapath(seed, [2, 5, 12, 60][seed as usize % 4]);
        let schedule = if seed % 7 < 2 { Schedule::Iterative } else { Schedule::Interval(seed as u32 % 7 - 1) };
        let design = design(&datapath, schedule, 1 + seed as u32 % 3);
        let verdict = Simulation { vectors: 100, ..Simulation::new(Simulator::Icarus) }.run(&design, verilog(&design));
        assert!(matches!(verdict, Ok(Verdict::Passed { .. })), "{schedule}: {verdict:?}\n{datapath}");
    }
}
