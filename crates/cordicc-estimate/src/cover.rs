//! Covers gates with LUTs: each takes the cut with the least area flow, as technology mappers do.

use cordicc_device::Device;
use cordicc_schedule::gates::{Bit, Gate, Gates};

/// The cuts of a gate that its readers build on.
const CUTS_KEPT: usize = 5;

/// The gates that a LUT reads, and its share of the LUTs behind them.
#[derive(Clone, Default)]
struct Cut {
    leaves: Vec<usize>,
    flow: f64,
}

/// The LUTs of a circuit, by what they compute.
#[derive(Default)]
pub(crate) struct Cover {
    pub sums: usize,
    pub logic: usize,
    /// Those of the logic that read other logic, with no register or adder between.
    pub chained: usize,
    pub tables: usize,
    pub inverters: usize,
    /// For each gate, the cells and ports that read it; none if it is inside a LUT, or no output depends on it.
    pub loads: Vec<u32>,
    /// For each gate with a load, the gates that its cell reads.
    pub reads: Vec<Vec<usize>>,
}

impl Cover {
    pub fn of(circuit: &Gates, device: &Device) -> Self {
        let readers = readers(circuit);
        let cuts = cuts(circuit, &readers, device);
        let mut cover = Self { loads: vec![0; cuts.len()], reads: vec![Vec::new(); cuts.len()], ..Self::default() };
        // A cell needs its bit the right way up, and a LUT takes it either way.
        let mut polarities = vec![[false; 2]; cuts.len()];
        let mut pending: Vec<(usize, Option<bool>)> = circuit.outputs.iter().map(exactly).collect();
        while let Some((gate, inverted)) = pending.pop() {
            inverted.into_iter().for_each(|inverted| polarities[gate][usize::from(inverted)] = true);
            cover.loads[gate] += 1;
            if cover.loads[gate] > 1 {
                continue;
            }
            let first = pending.len();
            match cuts[gate].first() {
                Some(best) => pending.extend(best.leaves.iter().map(|&leaf| (leaf, None))),
                None => pending.extend(cell_inputs(circuit, gate, &readers).iter().map(exactly)),
            }
            cover.reads[gate] = pending[first..].iter().map(|&(input, _)| input).collect();
        }
        let is_logic =
            |&gate: &usize| !cuts[gate].is_empty() && !matches!(circuit.gates[gate], Gate::Sum(_) | Gate::Lookup(_));
        for gate in (1..cuts.len()).filter(|&gate| cover.loads[gate] > 0) {
            let [plain, inverted] = polarities[gate];
            match circuit.gates[gate] {
                Gate::Sum(_) => cover.sums += 1,
                Gate::Lookup(_) => cover.tables += 1,
                _ if is_logic(&gate) => {
                    cover.logic += 1;
                    cover.chained += usize::from(cover.reads[gate].iter().any(is_logic));
                }
                _ => (),
            }
            cover.inverters += usize::from(inverted && (plain || cuts[gate].is_empty()));
        }
        cover
    }
}

fn exactly(bit: &Bit) -> (usize, Option<bool>) {
    (bit.gate(), Some(bit.is_inverted()))
}

/// What a gate that is no LUT reads. A flip-flop's own set or reset replaces a multiplexer with a constant.
fn cell_inputs(circuit: &Gates, gate: usize, readers: &[u32]) -> Vec<Bit> {
    let mut inputs = circuit.inputs(gate);
    if let (Gate::Register(_) | Gate::Loop(_), Some(next)) = (circuit.gates[gate], inputs.first())
        && let Gate::Mux([_, set, clear]) = circuit.gates[next.gate()]
        && (set.is_constant() || clear.is_constant())
        && readers[next.gate()] == 1
    {
        inputs.splice(..1, circuit.inputs(next.gate()));
    }
    inputs
}

fn readers(circuit: &Gates) -> Vec<u32> {
    let (mut readers, mut pending) = (vec![0; circuit.gates.len()], circuit.outputs.clone());
    while let Some(bit) = pending.pop() {
        readers[bit.gate()] += 1;
        if readers[bit.gate()] == 1 {
            pending.extend(circuit.inputs(bit.gate()));
        }
    }
    readers
}

/// Each live gate's best cuts, the best first; none for a gate that is no LUT.
fn cuts(circuit: &Gates, readers: &[u32], device: &Device) -> Vec<Vec<Cut>> {
    let lut_inputs = device.lut_inputs as usize;
    let mut all: Vec<Vec<Cut>> = Vec::with_capacity(readers.len());
    for (gate, kind) in circuit.gates.iter().enumerate() {
        let is_sum = matches!(kind, Gate::Sum(_));
        if readers[gate] == 0
            || !(is_sum || matches!(kind, Gate::And(_) | Gate::Xor(_) | Gate::Mux(_) | Gate::Lookup(_)))
        {
            all.push(Vec::new());
            continue;
        }
        let share = |&leaf: &usize| all[leaf].first().map_or(0.0, |best| best.flow / f64::from(readers[leaf]));
        let mut cuts = vec![Cut::default()];
        for input in circuit.inputs(gate).iter().map(|bit| bit.gate()) {
            // An adder's LUT shares its inputs with the carry cell, and is never copied.
            let has_own_lut = readers[input] > 1 || !device.sum_has_spare_input;
            let is_closed = is_sum || (matches!(circuit.gates[input], Gate::Sum(_)) && has_own_lut);
            let (itself, behind) = ([input], if is_closed { &[][..] } else { &all[input] });
            let options = || behind.iter().map(|cut| &cut.leaves[..]).chain([&itself[..]]);
            let joined = cuts.iter().flat_map(|cut| options().filter_map(|more| union(&cut.leaves, more, lut_inputs)));
            cuts = joined.map(|leaves| Cut { flow: 1.0 + leaves.iter().map(share).sum::<f64>(), leaves }).collect();
        }
        cuts.sort_by(|a, b| {
            a.flow.total_cmp(&b.flow).then((a.leaves.len(), &a.leaves).cmp(&(b.leaves.len(), &b.leaves)))
        });
        cuts.dedup_by(|a, b| a.leaves == b.leaves);
        cuts.truncate(CUTS_KEPT);
        all.push(cuts);
    }
    all
}

/// The leaves of both, if one LUT can read them.
fn union(a: &[usize], b: &[usize], lut_inputs: usize) -> Option<Vec<usize>> {
    let new = || b.iter().filter(|leaf| !a.contains(leaf));
    (a.len() + new().count() <= lut_inputs).then(|| {
        let mut leaves: Vec<usize> = a.iter().chain(new()).copied().collect();
        leaves.sort_unstable();
        leaves
    })
}
