//! Rounds constants to the nearest code, with ties to even.

use std::collections::HashMap;

use cordicc_math::{Evaluator, Graph, NodeId};
use cordicc_num::{Float, Format, IBig, Interval, RBig, Round};
use cordicc_syntax::Diagnostic;

/// The limit of internal precision, which bounds the size of a constant's code.
const MAX_CODE_BITS: i64 = 1024;
/// The bits below a code's last that must be known for a near tie to count as a tie.
const GUARD_BITS: i64 = 128;
const MOST_BITS: u32 = 1300;

/// The code nearest to a narrow interval. One that straddles a tie is taken to be that tie.
pub(super) fn nearest_code(value: &Interval, format: Format) -> IBig {
    let halves = value.scale(i64::from(format.fraction) + 1);
    let floor = halves.hi.to_int(Round::Down);
    let on_a_half = halves.lo.to_int(Round::Up) <= floor;
    from_halves(floor, on_a_half)
}

pub(super) fn nearest_code_to_ratio(value: &RBig, format: Format) -> IBig {
    let halves = (value + value) / format.value(&IBig::ONE);
    from_halves(halves.floor(), halves.denominator().is_one())
}

/// Rounds a number of which twice is at least `floor`, and equals it if `exact`.
fn from_halves(floor: IBig, exact: bool) -> IBig {
    let tie_above_even = exact && &floor & IBig::from(3) == IBig::ONE;
    (floor + u8::from(!tie_above_even)) >> 1
}

/// The codes of these constant nodes, before they wrap.
pub(super) fn codes(graph: &Graph, nodes: &[NodeId], format: Format) -> Result<HashMap<NodeId, IBig>, Diagnostic> {
    // Only a constant that cancels or overflows needs the slower second try.
    codes_at(graph, nodes, format, format.word.width + 192).or_else(|_| codes_at(graph, nodes, format, MOST_BITS))
}

fn codes_at(graph: &Graph, nodes: &[NodeId], format: Format, bits: u32) -> Result<HashMap<NodeId, IBig>, Diagnostic> {
    let evaluator = Evaluator::<Float>::new(graph, nodes.iter().copied(), bits);
    let mut values = Vec::new();
    evaluator.run(&[], &mut values);
    let code = |&id: &NodeId| {
        let value = &values[evaluator.slot(id)];
        let scaled = value.scale(format.fraction.into());
        if scaled.largest().magnitude() > MAX_CODE_BITS || scaled.width().magnitude() > -GUARD_BITS {
            return Err(Diagnostic::error("this constant needs more than 1,024 bits of precision", graph[id].span));
        }
        let exact = graph.literal(id).map(|value| nearest_code_to_ratio(value, format));
        Ok((id, exact.unwrap_or_else(|| nearest_code(value, format))))
    };
    nodes.iter().map(code).collect()
}
