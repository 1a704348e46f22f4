//! Chooses between a spec as it is written and its form without overflow and cancellation. Either is proven on its own.

use std::rc::Rc;

use cordicc_math::{Fading, Op, Ranges, Spec, simplify};

use super::catalogue::Catalogue;
use super::choice::{self, Outcome};
use super::contest::smaller;

/// A spec with a value of this many integer bits is slow to plan as it is written, and never the smaller for it.
const VAST_BITS: i64 = 128;

pub fn smallest(spec: &Spec, ranges: &Ranges, catalogue: &Rc<Catalogue>) -> Outcome {
    let first = written_or_stable(spec, ranges, catalogue);
    if spec.outputs.iter().all(|port| port.relative.is_none()) {
        return first;
    }
    // A core that keeps the absolute tolerance keeps a relative one too.
    let mut absolute = spec.clone();
    absolute.outputs.iter_mut().for_each(|port| port.relative = None);
    smaller(first, written_or_stable(&absolute, ranges, catalogue))
}

fn written_or_stable(spec: &Spec, ranges: &Ranges, catalogue: &Rc<Catalogue>) -> Outcome {
    let proven = |spec: &Spec| with_either_fading(spec, ranges, catalogue);
    let Some(Ok(stable)) = ranges.stabilised(spec).map(|stable| proven(&stable)) else { return proven(spec) };
    let nodes = spec.graph.cone(spec.outputs.iter().map(|port| port.value));
    if nodes.iter().any(|&id| !spec.graph[id].constant && ranges.get(id).largest().magnitude() > VAST_BITS) {
        return Ok(stable);
    }
    smaller(proven(spec), Ok(stable))
}

/// Small powers fade only if the spec is otherwise refused, since that takes many more bits of their bases.
fn with_either_fading(spec: &Spec, ranges: &Ranges, catalogue: &Rc<Catalogue>) -> Outcome {
    let proven =
        |fading| simplify(spec, ranges, fading).and_then(|(spec, ranges)| choice::smallest(spec, ranges, catalogue));
    proven(Fading::LargeExponents).or_else(|refusal| match spec.graph.ids().any(|id| spec.graph[id].op == Op::Pow) {
        true => proven(Fading::PositiveExponents).map_err(|_| refusal),
        false => Err(refusal),
    })
}
