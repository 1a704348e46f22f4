//! Products and tables on each family: the same bits as before they were mapped, and the blocks that Yosys counts.

use cordicc_calyx::Program;
use cordicc_datapath::{Datapath, Model};
use cordicc_device::{Constraints, Device, FAMILIES, ICE40UP};
use cordicc_estimate::{Prediction, Sketch};
use cordicc_flow::{Design, Simulation, Simulator, Synthesis, Verdict};
use cordicc_num::Schedule;
use cordicc_opt::Goal;
use cordicc_schedule::{Target, schedule_for};
use cordicc_testkit::{block_datapath, input_columns, random_datapath, seeds};
use fastrand::Rng;

use super::graphs::{design, verilog};
use super::oracle;

fn random_target(rng: &mut Rng, device: &'static Device) -> Target {
    let schedule = [Schedule::Pipelined, Schedule::Pipelined, Schedule::Iterative, Schedule::Interval(rng.u32(2..9))]
        [rng.usize(..4)];
    let [dsps, rams] = [(); 2].map(|()| [None, Some(0), Some(1), Some(2), Some(5), Some(20)][rng.usize(..6)]);
    Target {
        constraints: Constraints { device: Some(device), dsps, rams, ..Constraints::default() },
        logic_ns: rng.bool().then(|| device.delays.lut * f64::from(rng.u32(2..12))),
        ..Target::portable(schedule, 1)
    }
}

fn built(datapath: &Datapath, target: &Target) -> Design {
    let optimised = cordicc_opt::optimise(datapath, Goal { share: true, schedule: target.schedule });
    Design { hardware: schedule_for(&optimised, target).unwrap(), ..design(datapath, target.schedule, 1) }
}

#[track_caller]
fn simulate(design: &Design, simulator: Simulator, rtl: String, case: &str) {
    let verdict = Simulation { vectors: 40, ..Simulation::new(simulator) }.run(design, rtl);
    assert!(matches!(verdict, Ok(Verdict::Passed { .. })), "{case}: {verdict:?}");
}

#[test]
fn mapping_keeps_every_bit_and_every_budget() {
    for seed in seeds(400) {
        let (mut rng, device) = (Rng::with_seed(seed), FAMILIES[seed as usize % 4]);
        let (datapath, target) =
            (block_datapath(seed, [8, 17, 19, 26, 40][rng.usize(..5)]), random_target(&mut rng, device));
        let (hardware, inputs) = (built(&datapath, &target).hardware, input_columns(&datapath, 200));
        let [before, after] =
            [&datapath, &hardware.datapath].map(|datapath| Model::new(datapath).run_columns(&inputs, 200));
        assert!(before == after, "{seed}: {target:?}\n{datapath}");

        let (size, Constraints { dsps, rams, .. }) =
            (Prediction::of(&hardware.netlist, device).resources, target.constraints);
        let sketch = Sketch::of(&datapath, target.schedule, &target.constraints);
        for (taken, budget) in
            [(size.dsps as u32, dsps), (size.rams as u32, rams), (sketch.dsps, dsps), (sketch.rams, rams)]
        {
            assert!(taken <= budget.unwrap_or(u32::MAX), "{seed}: {size:?} and {sketch:?} for {target:?}");
        }
    }
}

#[test]
fn the_rtl_for_a_device_equals_its_model() {
    for seed in seeds(90) {
        let mut rng = Rng::with_seed(seed);
        let datapath = if seed % 3 == 0 { random_datapath(seed, 14) } else { block_datapath(seed, rng.u32(6..34)) };
        let mut target = random_target(&mut rng, FAMILIES[seed as usize % 4]);
        target.cycles_per_step += u32::from(target.schedule == Schedule::Iterative && rng.bool());
        let (design, case) = (built(&datapath, &target), format!("{seed}: {target:?}"));
        let program = Program::of(&design.hardware.netlist);
        let module = program.module().unwrap();
        simulate(&design, Simulator::Icarus, module.verilog(None), &case);
        match seed % 5 {
            0 => simulate(&design, Simulator::Icarus, oracle::verilog(program.futil()), &case),
            1 => simulate(&design, Simulator::Ghdl, module.vhdl(), &case),
            _ => {}
        }
    }
}

/// With blocks to spare, so that synthesis has little logic to map.
fn rich_target(rng: &mut Rng, device: &'static Device) -> Target {
    let target = random_target(rng, device);
    let dsps = Some(if target.schedule == Schedule::Pipelined { 20 } else { 1 });
    Target { constraints: Constraints { dsps, rams: Some(20), ..target.constraints }, ..target }
}

#[test]
fn yosys_makes_the_predicted_blocks() {
    // Seed 12 has a square, two of whose tiles are one.
    for seed in seeds(3).chain([12]) {
        let (mut rng, device) = (Rng::with_seed(seed), FAMILIES[1 + seed as usize % 3]);
        let (datapath, target) = (block_datapath(seed, rng.u32(16..28)), rich_target(&mut rng, device));
        let design = built(&datapath, &target);
        let said = Prediction::of(&design.hardware.netlist, device).resources;
        let made = Synthesis::for_device(device).run(&verilog(&design), &datapath.name).unwrap();
        println!("{seed} {} {said:?} {} {}", device.name, made.luts, made.flip_flops);
        assert_eq!((said.dsps, said.rams), (made.dsps, made.rams), "{seed}: {target:?}\n{datapath}");
    }
}

#[test]
fn the_ice40_netlist_of_each_shape_equals_its_model() {
    for seed in seeds(5) {
        let mut rng = Rng::with_seed(seed);
        let (datapath, target) =
            (block_datapath(seed, [12, 16, 20][seed as usize % 3]), rich_target(&mut rng, &ICE40UP));
        let design = built(&datapath, &target);
        let cells = Synthesis::for_device(&ICE40UP).cells(verilog(&design), &datapath.name).unwrap();
        simulate(&design, Simulator::Icarus, cells, &format!("{seed}: {target:?}\n{}", verilog(&design)));
    }
}
