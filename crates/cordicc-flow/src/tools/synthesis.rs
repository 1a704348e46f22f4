//! A core's size from Yosys, and its speed from nextpnr.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use cordicc_device::{Device, ECP5, ICE40HX, Tools};
use serde_json::{Map, Value};

use super::registered;
use super::{Fault, Scratch, Tool};

/// A family of FPGAs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// Lattice iCE40, placed on an HX8K in the ct256 package.
    Ice40,
    /// Lattice ECP5, placed on an LFE5U-85F in the CABGA756 package.
    Ecp5,
    /// Xilinx 7-series, which is not placed.
    Xilinx7,
}

impl Target {
    /// Every family.
    pub const ALL: [Self; 3] = [Self::Ice40, Self::Ecp5, Self::Xilinx7];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ice40 => "ice40",
            Self::Ecp5 => "ecp5",
            Self::Xilinx7 => "xilinx7",
        }
    }

    fn script(self, dsp: bool, ram: bool) -> String {
        let (command, with_dsp, without_dsp) = match self {
            Self::Ice40 => ("synth_ice40", " -dsp", ""),
            Self::Ecp5 => ("synth_ecp5", "", " -nodsp"),
            Self::Xilinx7 => ("synth_xilinx -flatten -noiopad", "", " -nodsp"),
        };
        [command, if ram { "" } else { " -nobram" }, if dsp { with_dsp } else { without_dsp }].concat()
    }

    /// The LUTs, flip-flops, DSP blocks and RAM blocks in one cell of this type.
    fn cost(self, cell: &str) -> [usize; 4] {
        let starts: [&[&str]; 4] = match self {
            Self::Ice40 => [&["SB_LUT4"], &["SB_DFF"], &["SB_MAC16"], &["SB_RAM40"]],
            Self::Ecp5 if cell == "CCU2C" => return [2, 0, 0, 0],
            Self::Ecp5 => [&["LUT4"], &["TRELLIS_FF"], &["MULT18X18"], &["DP16KD", "PDPW16KD"]],
            Self::Xilinx7 if cell == "RAMB36E1" => return [0, 0, 0, 2],
            // An inverter is a LUT of one input.
            Self::Xilinx7 => [&["LUT", "SRL", "INV"], &["FD"], &["DSP"], &["RAMB18"]],
        };
        starts.map(|starts| starts.iter().any(|start| cell.starts_with(start)).into())
    }
}

/// Without a device, an ECP5 core is placed on the largest part.
const LFE5U_85F: Tools = Tools { chip: &["--85k", "--package", "CABGA756"], ..ECP5.tools };

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// How to synthesise.
#[derive(Clone, Debug)]
pub struct Synthesis {
    /// The family.
    pub target: Target,
    /// Whether multipliers may take DSP blocks.
    pub dsp: bool,
    /// Whether tables may take RAM blocks. Otherwise they count as the logic that a block would hide.
    pub ram: bool,
    /// The chip that nextpnr places it on.
    pub part: Tools,
    /// Whether placement has a register outside each port, so that the paths from the ports count.
    pub registered: bool,
    /// The Yosys to run.
    pub yosys: PathBuf,
    /// The nextpnr to run, if not the family's own from the search path.
    pub nextpnr: Option<PathBuf>,
    /// nextpnr runs with the seeds from 1 to this, and the median counts. With 0 it does not run.
    pub seeds: u32,
    /// The time after which one run of nextpnr is ended.
    pub time_limit: Duration,
}

/// What a core takes of an FPGA.
#[derive(Clone, Debug, PartialEq)]
pub struct Resources {
    /// Look-up tables: of four inputs, or of up to six on Xilinx.
    pub luts: usize,
    /// Flip-flops.
    pub flip_flops: usize,
    /// DSP blocks.
    pub dsps: usize,
    /// RAM blocks: of 4 kbit on iCE40, and of 18 kbit elsewhere.
    pub rams: usize,
    /// The fastest clock between registers, or why that is unknown.
    pub mhz: Result<f64, String>,
    /// The Yosys that counted, with its version.
    pub yosys: String,
}

impl Synthesis {
    /// Yosys alone, with DSP blocks except on iCE40, where the HX8K has none.
    pub fn new(target: Target) -> Self {
        let (dsp, time_limit) = (target != Target::Ice40, Duration::from_secs(300));
        let part = if target == Target::Ice40 { ICE40HX.tools } else { LFE5U_85F };
        Self {
            target,
            dsp,
            ram: false,
            registered: false,
            part,
            yosys: "yosys".into(),
            nextpnr: None,
            seeds: 0,
            time_limit,
        }
    }

    /// Yosys alone, with every block that the family has. Placement is on its mid-sized part.
    pub fn for_device(device: &Device) -> Self {
        let target = Target::ALL.into_iter().find(|target| target.name() == device.tools.target);
        let plain = Self::new(target.expect("each family names a target"));
        Self { dsp: device.dsp.is_some(), ram: device.ram.is_some(), part: device.tools, ..plain }
    }

    /// What a command counts with: the core's device between registers, unless a target of another family is named.
    pub fn chosen(device: Option<&Device>, target: Option<Target>) -> Self {
        let own = device.map(Self::for_device).filter(|own| target.is_none_or(|target| target == own.target));
        own.map_or_else(|| Self::new(target.unwrap_or(Target::Ice40)), |own| Self { registered: true, ..own })
    }

    /// Synthesises the module `top`. Only a failure of Yosys is an error.
    pub fn run(&self, verilog: &str, top: &str) -> Result<Resources, String> {
        let scratch = Scratch::new()?;
        scratch.write("core.v", verilog)?;
        let netlist = self.synthesise(&scratch, "core.v", top)?;
        let module = &netlist["modules"][top];
        let cells = module["cells"].as_object().into_iter().flat_map(Map::values);
        let costs = || cells.clone().filter_map(|cell| cell["type"].as_str()).map(|cell| self.target.cost(cell));
        let [luts, flip_flops, dsps, rams] = [0, 1, 2, 3].map(|kind| costs().map(|cost| cost[kind]).sum());
        let yosys = netlist["creator"].as_str().and_then(|text| text.split(" (").next()).unwrap_or("Yosys").into();
        Ok(Resources { luts, flip_flops, dsps, rams, mhz: self.place(&scratch, top, module, dsps), yosys })
    }

    /// The core as iCE40 cells, after their models: Yosys has none for the other families' blocks.
    pub fn cells(&self, verilog: impl AsRef<[u8]>, top: &str) -> Result<String, String> {
        if self.target != Target::Ice40 {
            return Err(format!(
                "a netlist for {} cannot be simulated, since Yosys has no models of its blocks\n\
                 help: leave `--netlist` out, or plan for `ice40hx` or `ice40up`",
                self.target
            ));
        }
        let (scratch, synthesis) = (Scratch::new()?, self.target.script(self.dsp, self.ram));
        scratch.write("core.v", verilog)?;
        // Icarus is far quicker on single wires than on parts of buses.
        let written =
            "splitnets; opt_clean -purge; write_verilog -noattr net.v; write_file cells.v +/ice40/cells_sim.v";
        self.yosys(&scratch, &format!("read_verilog core.v; {synthesis} -top {top}; {written}"))?;
        let read = |name| std::fs::read_to_string(scratch.path(name)).map_err(|_| self.no_netlist(top));
        // Default values of ports are SystemVerilog.
        Ok(format!("`define NO_ICE40_DEFAULT_ASSIGNMENTS\n{}{}", read("cells.v")?, read("net.v")?))
    }

    fn yosys(&self, scratch: &Scratch, script: &str) -> Result<(), String> {
        let yosys = Tool { program: &self.yosys, packages: "yosys" };
        scratch.run(&yosys, &["-q", "-p", script], None).map(drop).map_err(|fault| fault.message("synthesise the core"))
    }

    fn no_netlist(&self, top: &str) -> String {
        format!("`{}` wrote no netlist of `{top}`; is it Yosys?", self.yosys.display())
    }

    /// Writes `net.json`, whose form, unlike that of `stat`, is the same in every version.
    fn synthesise(&self, scratch: &Scratch, files: &str, top: &str) -> Result<Value, String> {
        // A new Yosys leaves notes on the flattened modules as cells, which an older nextpnr tries to place.
        let synthesis = self.target.script(self.dsp, self.ram);
        self.yosys(
            scratch,
            &format!("read_verilog {files}; {synthesis} -top {top}; delete t:$scopeinfo; write_json net.json"),
        )?;
        let netlist =
            std::fs::read(scratch.path("net.json")).ok().and_then(|text| serde_json::from_slice::<Value>(&text).ok());
        netlist.filter(|netlist| netlist["modules"][top]["cells"].is_object()).ok_or_else(|| self.no_netlist(top))
    }

    fn place(&self, scratch: &Scratch, top: &str, module: &Value, dsps: usize) -> Result<f64, String> {
        let name = match self.target {
            _ if self.seeds == 0 => return Err("placement is turned off".into()),
            Target::Xilinx7 => return Err("nextpnr has no released support for this family".into()),
            Target::Ice40 if dsps > 0 && self.part == ICE40HX.tools => {
                return Err("placement is on an HX8K, which has no DSP blocks".into());
            }
            Target::Ice40 if dsps > 0 && self.registered => {
                return Err("nextpnr has no delays for an iCE40's DSP blocks".into());
            }
            Target::Ice40 => "nextpnr-ice40",
            Target::Ecp5 => "nextpnr-ecp5",
        };
        if self.registered {
            let (name, text) = registered::wrapper(top, module, self.part.pins);
            scratch.write("placed.v", text)?;
            self.synthesise(scratch, "core.v placed.v", &name)?;
        }
        let nextpnr = Tool { program: self.nextpnr.as_deref().unwrap_or(Path::new(name)), packages: name };
        let one_run = |seed: u32| {
            let seed = seed.to_string();
            let arguments = [self.part.chip, &["--json", "net.json", "--timing-allow-fail", "--seed", &seed]].concat();
            let log = scratch.run(&nextpnr, &arguments, Some(self.time_limit));
            last_frequency(&log.map_err(|fault: Fault| fault.message("place and route the core"))?)
                .ok_or_else(|| "nextpnr found no path between two registers".to_owned())
        };
        let mut all = (1..=self.seeds).map(one_run).collect::<Result<Vec<f64>, String>>()?;
        all.sort_by(f64::total_cmp);
        Ok(all[(all.len() - 1) / 2])
    }
}

/// The figure after routing; the earlier ones are estimates.
fn last_frequency(log: &str) -> Option<f64> {
    let line = log.lines().rfind(|line| line.contains("Max frequency for clock"))?;
    line.split_once(" MHz")?.0.rsplit(' ').next()?.parse().ok()
}
