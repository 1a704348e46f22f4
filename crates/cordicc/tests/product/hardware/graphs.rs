//! Random graphs of words through the scheduler and Calyx. They hold shapes that no planner makes today.

use cordicc_calyx::Program;
use cordicc_datapath::{Builder, Datapath, Op, Port};
use cordicc_flow::{Design, Interface, Simulation, Simulator, Verdict};
use cordicc_num::{Format, Schedule, Word};
use cordicc_syntax::{Source, parse};
use cordicc_testkit::{random_datapath, seeds};

use super::oracle;

/// A design around a datapath, with a spec that has only its ports.
pub fn design(datapath: &Datapath, schedule: Schedule, logic_depth: u32) -> Design {
    let inputs = datapath.inputs.iter().map(|Port { name, format }| format!("input {name}: {format};"));
    let outputs = datapath.outputs.iter().map(|(Port { name, format }, _)| format!("output {name}: {format} = 0;"));
    let source = Source::new("", format!("core {} {{ {} }}", datapath.name, inputs.chain(outputs).collect::<String>()));
    Design {
        spec: cordicc_math::elaborate(&source, &parse(&source).unwrap(), &[]).unwrap().0,
        definitions: Vec::new(),
        accuracy: vec![None; datapath.outputs.len()],
        interface: Interface::Plain,
        range_flag: false,
        hdl: Default::default(),
        timescale: None,
        hardware: cordicc_schedule::schedule(datapath, schedule, logic_depth),
    }
}

pub fn verilog(design: &Design) -> String {
    Program::of(&design.hardware.netlist).module().unwrap().verilog(None)
}

#[test]
fn a_table_may_be_longer_than_a_tool_must_take_in_one_vector() {
    let (mut b, mut rng) = (Builder::default(), fastrand::Rng::with_seed(1));
    let address = b.input(0, Word::unsigned(11));
    let entry = b.exact(Op::Rom((0..1 << 11).map(|_| rng.i64(..).into()).collect()), &[address]);
    let port = |name, word| Port::new(name, Format { word, fraction: 0 });
    let datapath = b.finish("c", vec![port("x", Word::unsigned(11))], vec![(port("r", Word::signed(64)), entry)]);
    let design = design(&datapath, Schedule::Pipelined, 1);
    let verilog = verilog(&design);
    assert!(!verilog.contains("localparam"), "the standard promises only 65,536 bits");
    let verdict = Simulation { vectors: 200, ..Simulation::new(Simulator::Icarus) }.run(&design, verilog);
    assert!(matches!(verdict, Ok(Verdict::Passed { .. })), "{verdict:?}");
}

#[test]
fn the_rtl_of_any_graph_equals_its_model() {
    for seed in seeds(250) {
        let datapath = random_datapath(seed, [2, 5, 12, 60][seed as usize % 4]);
        let schedule = if seed % 7 < 2 { Schedule::Iterative } else { Schedule::Interval(seed as u32 % 7 - 1) };
        let design = design(&datapath, schedule, 1 + seed as u32 % 3);
        let program = Program::of(&design.hardware.netlist);
        let module = program.module().unwrap();
        let run = |simulator, rtl: String| Simulation { vectors: 100, ..Simulation::new(simulator) }.run(&design, rtl);
        let verdict = run(Simulator::Icarus, module.verilog(None));
        assert!(matches!(verdict, Ok(Verdict::Passed { .. })), "{seed}, {schedule}: {verdict:?}\n{datapath}");
        match seed % 5 {
            0 => assert_eq!(run(Simulator::Icarus, oracle::verilog(program.futil())), verdict, "{seed}"),
            1 | 2 => assert_eq!(run(Simulator::Ghdl, module.vhdl()), verdict, "{seed}"),
            _ => {}
        }
    }
}
