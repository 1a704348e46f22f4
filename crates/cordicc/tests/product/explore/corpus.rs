//! The cores that the estimate is fitted to, and those that it is judged on. No spec is in both sets.

use cordicc_estimate::Request;
use cordicc_flow::constraints;
use cordicc_math::Ranges;
use cordicc_opt::Goal;
use cordicc_schedule::Netlist;
use cordicc_syntax::Source;
use cordicc_testkit::{Size, example, pinned_spec, random_spec};

/// A spec, and flags that `explore` and `synth` both take.
pub struct Sample {
    pub name: String,
    pub spec: String,
    pub flags: String,
    pub held_out: bool,
}

const SCHEDULES: [&str; 3] = ["pipelined", "iterative", "interval=4"];

/// An example, whether it is held out, and its flags.
const EXAMPLES: [(&str, bool, &[&str]); 14] = [
    ("sincos16", false, &["", "--schedule iterative", "--schedule interval=4"]),
    ("angle16", true, &["", "--schedule iterative"]),
    ("exp16", false, &["", "--schedule iterative", "--schedule iterative --dsp"]),
    ("ln16", true, &["", "--schedule iterative", "--schedule interval=3"]),
    ("hypot16", false, &["--schedule iterative", "--schedule interval=6"]),
    ("rotate16", true, &["--schedule iterative", "--schedule interval=8"]),
    ("paper_exp", false, &["", "-D B=52 -D FW=32 -D N=32"]),
    ("paper_ln", true, &["-D B=40 -D FW=20 -D N=16"]),
    ("paper_pow", false, &["-D B=24 -D FW=8 -D N=8", "-D B=28 -D FW=8 -D N=8 --dsp", "--dsp"]),
    ("power", true, &["--schedule iterative --dsp"]),
    ("gamma", false, &["", "--schedule iterative --dsp"]),
    ("decibels", true, &["--schedule iterative", "--dsp"]),
    ("taps", false, &[""]),
    ("oscillator", true, &["--schedule iterative"]),
];

/// A sample for each set of flags in a table of examples.
pub fn of_examples(table: &[(&str, bool, &[&str])]) -> Vec<Sample> {
    let mut all = Vec::new();
    for &(name, held_out, variants) in table {
        let spec = std::fs::read_to_string(example(name)).unwrap();
        let sample = |flags: &&str| Sample { name: name.into(), spec: spec.clone(), flags: (*flags).into(), held_out };
        all.extend(variants.iter().map(sample));
    }
    all
}

pub fn samples() -> Vec<Sample> {
    let mut all = of_examples(&EXAMPLES);
    for seed in 0..36 {
        let (name, spec) = match seed % 3 {
            0 => (format!("pinned{seed}"), pinned_spec(seed, 16)),
            _ => (format!("random{seed}"), random_spec(seed, Size { width: 14, depth: 2 })),
        };
        let dsp = if seed % 5 < 2 { " --dsp" } else { "" };
        let flags = format!("--schedule {}{dsp}", SCHEDULES[seed as usize / 3 % 3]);
        all.push(Sample { name, spec, flags, held_out: seed % 2 == 1 });
    }
    all
}

/// The stages of the compiler, whose library keeps netlists to itself. None if the spec is refused.
pub fn netlist(sample: &Sample) -> Option<Netlist> {
    let words: Vec<&str> = sample.flags.split_whitespace().collect();
    let values = |flag: &'static str| words.windows(2).filter(move |pair| pair[0] == flag).map(|pair| pair[1]);
    let defines = values("-D").filter_map(|text| text.split_once('=')).map(|(name, value)| (name.into(), value.into()));
    let source = Source::new("sample", &sample.spec);
    let syntax = cordicc_syntax::parse(&source).ok()?;
    let (mut spec, _) = cordicc_math::elaborate(&source, &syntax, &defines.collect::<Vec<_>>()).ok()?;
    spec.schedule = values("--schedule").next().map_or(spec.schedule, |text| text.parse().unwrap());
    for name in constraints::NAMES {
        let asked = words.windows(2).find(|pair| pair[0].strip_prefix("--") == Some(name));
        asked
            .into_iter()
            .try_for_each(|pair| constraints::impose(constraints::read(name, pair[1]).ok()?, &mut spec).ok())?;
    }
    let plan = cordicc_kernels::plan(&spec, &Ranges::of(&spec).ok()?, spec.schedule).ok()?;
    let goal = Goal { share: true, schedule: spec.schedule };
    let request = Request {
        planned: &plan.datapath,
        optimised: &cordicc_opt::optimise(&plan.datapath, goal),
        goal,
        logic_depth: values("--logic-depth").next().map_or(1, |text| text.parse().unwrap()),
        constraints: spec.constraints,
        axis_user_bits: None,
    };
    Some(request.schedule().ok()?.netlist)
}
