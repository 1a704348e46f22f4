//! The values of constant nodes, so sharp that they can serve as units.

use cordicc_math::{Graph, NodeId, constant_value};
use cordicc_num::{Bound, Interval};

use super::refusal::MOST_BITS;
use super::value::UNIT_BITS;

/// Two units whose intervals overlap are taken to be one, so their widths must lie far below any tolerance.
const SHARP_BITS: i64 = MOST_BITS + 76;

/// A constant to [`SHARP_BITS`] significant bits, or an interval around zero. The error is its best enclosure.
pub fn sharp_value(graph: &Graph, id: NodeId) -> Result<Interval, Interval> {
    let is_sharp = |value: &Interval| {
        value.is_finite() && Bound::above(&Interval::point(value.width())) <= Bound::below(value).scale(-SHARP_BITS)
    };
    // Cancellation costs bits, which a higher precision wins back.
    let mut bits = UNIT_BITS;
    loop {
        let value = constant_value(graph, id, bits).with_bits(UNIT_BITS);
        if is_sharp(&value) {
            return Ok(value);
        }
        if bits >= 4 * UNIT_BITS {
            return if value.is_finite() && value.has_zero() { Ok(value) } else { Err(value) };
        }
        bits *= 2;
    }
}
