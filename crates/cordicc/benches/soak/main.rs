//! Many random specs under random flags, against exact values and on request in simulation: `model|simulation|netlist FROM..TO`.
//!
//! `CORDICC` names another build of the command to try.

mod case;

use std::collections::BTreeMap;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use case::{Case, Depth, Outcome};

/// A case that takes this long is shown, to be profiled.
const SLOW: Duration = Duration::from_secs(10);

/// An error above this part of its bound shows that the search reaches the errors that the proof allows.
const NEAR: f64 = 0.9;

/// The row of the tally that a case counts in. Shows the case if there is something to read.
fn tried(seed: u64, depth: Depth) -> String {
    let (mut case, start) = (Case::new(seed, depth), Instant::now());
    let outcome = case.outcome();
    let show = |title: &str, text: &str| println!("{title}, seed {seed}: {}\n{}{text}", case.flags, case.spec);
    if start.elapsed() > SLOW {
        show("slow", &format!("{:.0?}", start.elapsed()));
    }
    match outcome {
        Outcome::Kept(part) if part > NEAR => "kept, with an error within a tenth of its bound".into(),
        Outcome::Kept(_) => "kept".into(),
        Outcome::Empty => "no input found that keeps the assumptions".into(),
        Outcome::Refused(refusal) => {
            show("refused", &refusal);
            format!("refused: {}", without_names(refusal.lines().next().unwrap_or_default()))
        }
        Outcome::Fault(fault) => {
            show("FAULT", &fault);
            "FAULT".into()
        }
    }
}

fn without_names(message: &str) -> String {
    let message = message.trim_start_matches("error: ").replace(|c: char| c.is_ascii_digit(), "");
    message.split('`').step_by(2).collect::<Vec<_>>().join("…")
}

fn main() -> ExitCode {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let range = |text: &str| text.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
    let depths = [("model", Depth::Model), ("simulation", Depth::Simulation), ("netlist", Depth::Netlist)];
    let asked: Option<(Depth, std::ops::Range<u64>)> = match &words[..] {
        [] => Some((Depth::Model, 0..1000)),
        [kind, seeds] => depths.iter().find(|(name, _)| name == kind).map(|&(_, depth)| depth).zip(range(seeds)),
        _ => None,
    };
    let (depth, seeds) = asked.expect("write `model`, `simulation` or `netlist`, and FROM..TO");
    let mut tally: BTreeMap<String, usize> = BTreeMap::new();
    let rows: Vec<String> = seeds.par_bridge().map(|seed| tried(seed, depth)).collect();
    rows.into_iter().for_each(|row| *tally.entry(row).or_default() += 1);
    tally.iter().for_each(|(row, count)| println!("{count:8}  {row}"));
    if tally.contains_key("FAULT") { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
