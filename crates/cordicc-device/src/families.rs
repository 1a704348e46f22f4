//! The families. `cargo bench -p cordicc --bench estimate` fits their areas and delays.

use crate::{Areas, Delays, Device, Dsp, FunctionAreas, Part, Ram, Tools};

/// The families that a core can be planned for.
pub const FAMILIES: &[&Device] = &[&ICE40HX, &ICE40UP, &ECP5, &XILINX7];

const SB_MAC16: Dsp = Dsp {
    factors: [16, 16],
    signed_only: false,
    piece: 16,
    least_result: 11,
    least_tile: 11,
    input_registers: 1,
    output_registers: 2,
    adder_bits: 32,
    cascades: false,
    takes_register_twice: true,
};

const SB_RAM40_4K: Ram = Ram { shapes: &[(256, 16), (512, 8), (1024, 4), (2048, 2)], widest_with_two_ports: 0 };

/// ECP5's and the 7 series' blocks have the same shapes.
const RAM_18K: Ram =
    Ram { shapes: &[(512, 36), (1024, 18), (2048, 9), (4096, 4), (8192, 2), (16384, 1)], widest_with_two_ports: 18 };

/// What a core is planned for when no device is named: an iCE40 in round numbers, whose unit of time is a LUT.
///
/// The released cores' bits and latencies follow from these figures, so they are not fitted anew.
pub const PORTABLE: Device = Device {
    name: "portable",
    sum_has_spare_input: true,
    lut_inputs: 4,
    delay_line_in_lut: None,
    areas: Areas {
        adder_bit: 1.0,
        logic: 1.0,
        chaining: 0.0,
        table: 1.0,
        inverter: 1.0,
        partial_product: 2.0,
        joining_bit: 1.0,
        phase: 4.0,
    },
    covered_areas: Areas {
        adder_bit: 0.98,
        logic: 1.0,
        chaining: 0.0,
        table: 1.0,
        inverter: 1.32,
        partial_product: 2.27,
        joining_bit: 0.54,
        phase: 4.31,
    },
    functions: FunctionAreas::CORDIC,
    delays: Delays {
        register: 2.0,
        lut: 1.0,
        adder: 3.0,
        carry: 0.0,
        table_level: 1.0,
        fan_out: 0.0,
        enable: 0.0,
        dsp: 4.0,
        ram: 2.0,
    },
    // Every tile counts as a block, and every register as flip-flops.
    dsp: Some(Dsp { least_tile: 1, input_registers: 0, output_registers: 0, ..SB_MAC16 }),
    ram: None,
    part: Part { name: "iCE40UP5K", luts: 5280, dsps: 8, rams: 0 },
    tools: ICE40HX.tools,
};

const ICE40HX_AREAS: Areas = Areas {
    adder_bit: 0.99,
    logic: 1.01,
    chaining: 0.0,
    table: 0.94,
    inverter: 1.68,
    partial_product: 2.92,
    joining_bit: 1.21,
    phase: 5.47,
};

/// Lattice iCE40 HX.
pub const ICE40HX: Device = Device {
    name: "ice40hx",
    sum_has_spare_input: true,
    lut_inputs: 4,
    delay_line_in_lut: None,
    areas: ICE40HX_AREAS,
    covered_areas: ICE40HX_AREAS,
    functions: FunctionAreas::CORDIC,
    delays: Delays {
        register: 0.748,
        lut: 1.064,
        adder: 1.123,
        carry: 0.149,
        table_level: 0.750,
        fan_out: 0.127,
        enable: 0.415,
        dsp: 0.000,
        ram: 2.825,
    },
    dsp: None,
    ram: Some(SB_RAM40_4K),
    part: Part { name: "iCE40HX8K", luts: 7680, dsps: 0, rams: 32 },
    tools: Tools { target: "ice40", chip: &["--hx8k", "--package", "ct256"], pins: 190 },
};

const ICE40UP_AREAS: Areas = Areas {
    adder_bit: 0.99,
    logic: 1.02,
    chaining: 0.0,
    table: 0.94,
    inverter: 1.60,
    partial_product: 2.91,
    joining_bit: 0.54,
    phase: 4.71,
};

/// Lattice iCE40 UltraPlus.
pub const ICE40UP: Device = Device {
    name: "ice40up",
    areas: ICE40UP_AREAS,
    covered_areas: ICE40UP_AREAS,
    // nextpnr does not time the DSP block, so its delay is a guess.
    delays: Delays {
        register: 1.691,
        lut: 3.092,
        adder: 3.244,
        carry: 0.336,
        table_level: 2.673,
        fan_out: 0.238,
        enable: 1.047,
        dsp: 9.000,
        ram: 2.694,
    },
    dsp: Some(SB_MAC16),
    part: Part { name: "iCE40UP5K", luts: 5280, dsps: 8, rams: 30 },
    tools: Tools { target: "ice40", chip: &["--up5k", "--package", "sg48"], pins: 36 },
    ..ICE40HX
};

const ECP5_AREAS: Areas = Areas {
    adder_bit: 0.95,
    logic: 1.61,
    chaining: 0.0,
    table: 0.68,
    inverter: 0.82,
    partial_product: 5.29,
    joining_bit: 1.06,
    phase: 10.68,
};

/// Lattice ECP5, in the slowest grade.
pub const ECP5: Device = Device {
    name: "ecp5",
    sum_has_spare_input: false,
    lut_inputs: 4,
    delay_line_in_lut: None,
    areas: ECP5_AREAS,
    covered_areas: Areas {
        adder_bit: 1.02,
        logic: 1.40,
        chaining: 0.33,
        table: 0.74,
        inverter: 1.18,
        phase: 9.34,
        ..ECP5_AREAS
    },
    functions: FunctionAreas::CORDIC,
    delays: Delays {
        register: 0.767,
        lut: 0.990,
        adder: 1.654,
        carry: 0.040,
        table_level: 0.451,
        fan_out: 0.076,
        enable: 0.202,
        dsp: 5.846,
        ram: 5.924,
    },
    // The block has registers and an adder, but Yosys infers only its multiplier.
    dsp: Some(Dsp {
        factors: [18, 18],
        signed_only: false,
        piece: 18,
        least_result: 1,
        least_tile: 1,
        input_registers: 0,
        output_registers: 0,
        adder_bits: 0,
        cascades: false,
        takes_register_twice: false,
    }),
    ram: Some(RAM_18K),
    part: Part { name: "LFE5U-25F", luts: 24288, dsps: 28, rams: 56 },
    tools: Tools { target: "ecp5", chip: &["--25k", "--package", "CABGA381"], pins: 190 },
};

const XILINX7_AREAS: Areas = Areas {
    adder_bit: 0.84,
    logic: 0.80,
    chaining: 0.0,
    table: 0.85,
    inverter: 0.81,
    partial_product: 2.60,
    joining_bit: 0.51,
    phase: 29.90,
};

/// AMD 7 series, as an Artix-7.
pub const XILINX7: Device = Device {
    name: "xilinx7",
    sum_has_spare_input: false,
    lut_inputs: 6,
    delay_line_in_lut: Some(32),
    areas: XILINX7_AREAS,
    covered_areas: Areas {
        adder_bit: 0.90,
        logic: 0.61,
        chaining: 0.91,
        table: 0.97,
        inverter: 1.48,
        phase: 6.78,
        ..XILINX7_AREAS
    },
    functions: FunctionAreas::CORDIC,
    // No placer checks these. They are the cells' times in Yosys's library, and a guess of 0.5 ns for each wire.
    delays: Delays {
        register: 0.8,
        lut: 0.9,
        adder: 1.5,
        carry: 0.03,
        table_level: 0.3,
        fan_out: 0.06,
        enable: 0.15,
        dsp: 3.6,
        ram: 2.15,
    },
    dsp: Some(Dsp {
        factors: [25, 18],
        signed_only: true,
        piece: 17,
        least_result: 9,
        least_tile: 9,
        input_registers: 2,
        output_registers: 2,
        adder_bits: 48,
        cascades: true,
        takes_register_twice: false,
    }),
    ram: Some(RAM_18K),
    part: Part { name: "XC7A35T", luts: 20800, dsps: 90, rams: 100 },
    tools: Tools { target: "xilinx7", chip: &[], pins: 0 },
};
