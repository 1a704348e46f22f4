//! The errors for what cannot be proven.

use cordicc_math::NodeId;
use cordicc_num::{Bound, Interval};
use cordicc_syntax::{Diagnostic, Span};

use super::context::Context;
use super::value::Jump;

/// The limit on internal precision.
pub const MOST_BITS: i64 = 1024;

const NARROW: &str =
    "narrow the inputs' ranges, promise a range with `assume`, or limit the value with `min` and `max`";

/// `ratio` is the value's size over the error that it may have.
pub fn too_precise(cx: &Context, id: NodeId, ratio: Bound) -> Diagnostic {
    let error = Diagnostic::error(
        format!("this needs more than {MOST_BITS} bits of internal precision"),
        cx.spec.graph[id].span,
    )
    .label(format!("a value here ranges over {}", cx.range(id)));
    let error = match ratio.ceil_log2() {
        bits @ ..1_000_000 if bits > MOST_BITS => {
            error.note(format!("the outputs' tolerances ask for {bits} bits of it"))
        }
        _ => error,
    };
    error.help(NARROW)
}

pub fn unsettled_constant(span: Span, value: &Interval) -> Diagnostic {
    Diagnostic::error("cannot compute this constant precisely enough", span)
        .label(format!("it lies somewhere in {value}"))
        .help("write it without vast intermediate values")
}

/// The result jumps where `operand` is zero, and the operand is never computed exactly.
pub fn sign_unknown(cx: &Context, user: NodeId, operand: NodeId, place: &str) -> Diagnostic {
    Diagnostic::error(format!("cannot prove on which side of {place} the operand lies"), cx.spec.graph[user].span)
        .label(format!("an operand ranges over {}, and can come arbitrarily close to 0", cx.range(operand)))
        .note("the result jumps there, so no precision is enough")
        .help("keep the operand away from 0 with a range or an `assume`, such as `assume hypot(x, y) in [0.01, 2];`")
}

pub fn unsettled_cut(jump: &Jump) -> Diagnostic {
    Diagnostic::error("cannot prove on which side of the negative x axis the vector lies", jump.span)
        .label("this jumps from pi to -pi there, and its y is not computed exactly")
        .help("keep the angle away from pi with a range or an `assume`")
        .help("or let it wrap: `output a: sfix(W, W - 1) = atan2(y, x) / pi wrapping;`")
}
