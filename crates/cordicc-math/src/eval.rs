//! Exact values, as intervals that hold them.

use std::collections::HashMap;

use cordicc_num::{Endpoint, Float, IBig, Interval, RBig, Round, System};

use crate::{Graph, Input, Margin, NodeId, Op, Part};

/// The value of a node that no input lies below, to about `bits` of precision.
pub fn constant_value(graph: &Graph, id: NodeId, bits: u32) -> Interval {
    assert!(graph[id].constant, "a node that depends on an input has no constant value");
    let evaluator = Evaluator::<Float>::new(graph, [id], bits);
    let mut values = Vec::new();
    evaluator.run(&[], &mut values);
    values.swap_remove(evaluator.slot(id))
}

impl Input {
    /// The values of the codes from `lowest` to `highest`, to be computed with at `bits` of precision.
    pub fn values<E: Endpoint>(&self, lowest: &IBig, highest: &IBig, bits: u32) -> Interval<E> {
        let end = |code: &IBig, round| {
            E::from_float(&Float::new(code.clone(), -i64::from(self.format.fraction)), bits, round)
        };
        Interval::new(end(lowest, Round::Down), end(highest, Round::Up))
    }
}

/// What an operation gives for operands in these intervals and inside its domain.
pub(crate) fn apply<E: Endpoint>(op: &Op, args: &[&Interval<E>], same_operands: bool) -> Interval<E> {
    let (a, b) = (args[0], args[1.min(args.len() - 1)]);
    match op {
        Op::Input(_) | Op::Literal(_) | Op::Pi => unreachable!("leaves have no operands"),
        Op::Neg => -a,
        Op::Add => a + b,
        Op::Sub if same_operands => Interval::small(0),
        Op::Sub => a - b,
        Op::Mul if same_operands => a.square(),
        Op::Mul => a * b,
        Op::Div if same_operands => Interval::small(1),
        Op::Div => a / b,
        Op::Exp => a.exp(),
        Op::Exp2 => a.exp2(),
        Op::Ln => a.ln(),
        Op::Log2 => a.log2(),
        Op::Log10 => a.log10(),
        Op::Pow => a.pow(b),
        Op::Sqrt => a.sqrt(),
        Op::Sinh => a.sinh(),
        Op::Cosh => a.cosh(),
        Op::Tanh => a.tanh(),
        Op::Atanh => a.atanh(),
        Op::Sin | Op::Cos | Op::Rotate(System::Circular, _) => circular(op, args, args[args.len() - 1].sin_cos()),
        Op::Tan => a.tan(),
        Op::Asin => a.asin(),
        Op::Acos => a.acos(),
        Op::Atan => a.atan(),
        Op::Atan2 => a.atan2(b),
        Op::Hypot | Op::Vector(System::Circular, Part::First) => a.hypot(b),
        Op::Erf => a.erf(),
        Op::Erfinv => a.erfinv(),
        Op::Abs => a.abs(),
        Op::Min => a.min(b),
        Op::Max => a.max(b),
        Op::Rotate(System::Linear, Part::First) | Op::Vector(System::Linear, Part::First) => a.clone(),
        Op::Rotate(System::Linear, Part::Second) => b + a * args[2],
        Op::Rotate(System::Hyperbolic, Part::First) => a * args[2].cosh() + b * args[2].sinh(),
        Op::Rotate(System::Hyperbolic, Part::Second) => b * args[2].cosh() + a * args[2].sinh(),
        Op::Vector(System::Circular, Part::Second) => b.atan2(a),
        Op::Vector(System::Linear, Part::Second) => b / a,
        Op::Vector(System::Hyperbolic, Part::First) => (a.square() - b.square()).sqrt(),
        Op::Vector(System::Hyperbolic, Part::Second) => (b / a).atanh(),
        Op::Negative(margin) => truth(&(a + half_gap(*margin)), Interval::is_negative, |a| !a.has_negatives()),
        Op::Zero(margin) => {
            truth(a, |a| a.is_zero() || a.largest() < half_gap(*margin).lo, |a| a.smallest() > half_gap(*margin).hi)
        }
        Op::Floor(margin) => floor(a, *margin),
        Op::Mod(margin) => {
            let limits = (b * (Interval::small(1) - half_gap(*margin).scale(1))).hull(&Interval::small(0));
            (a - b * floor(&(a / b), *margin)).clamp(&limits)
        }
        Op::If if a.is_zero() => args[2].clone(),
        Op::If if a.has_zero() => b.hull(args[2]),
        Op::If | Op::Given => b.clone(),
        // This is a range over all inputs. An evaluator, which is about one input, does not come here.
        Op::Previous(_) => a.hull(&Interval::small(0)),
        Op::IfZero if a.is_zero() => b.clone(),
        Op::IfZero if a.has_zero() => b.hull(args[2]),
        Op::IfZero => args[2].clone(),
        Op::PowerSign if !b.has_negatives() || !(args[2] + Interval::small(1)).scale(-1).has_integer() => a.clone(),
        Op::PowerSign if b.is_negative() && !args[2].scale(-1).has_integer() => -a,
        Op::PowerSign => a.hull(&-a),
    }
}

/// No value lies this near to a jump without being on it, so moving the jump by it changes no result.
///
/// But an interval around a value that is on the jump then falls on one side.
fn half_gap<E: Endpoint>(margin: Margin) -> Interval<E> {
    match margin {
        Margin::Gap(exponent) => Interval::small(1).scale(exponent - 1),
        _ => Interval::small(0),
    }
}

fn floor<E: Endpoint>(values: &Interval<E>, margin: Margin) -> Interval<E> {
    let (lowest, highest) = ((values + half_gap(margin)).lo.floored(), values.hi.floored());
    // Values that cannot occur may lie within the gap.
    if lowest <= highest { Interval::new(lowest, highest) } else { Interval::new(highest, lowest) }
}

fn truth<E: Endpoint>(
    values: &Interval<E>,
    always: impl Fn(&Interval<E>) -> bool,
    never: impl Fn(&Interval<E>) -> bool,
) -> Interval<E> {
    Interval::new(E::int(always(values).into()), E::int((!never(values)).into()))
}

/// A sine, cosine or circular rotation, given the sine and cosine of its angle.
fn circular<E: Endpoint>(op: &Op, args: &[&Interval<E>], [sin, cos]: [Interval<E>; 2]) -> Interval<E> {
    let turned = match op {
        Op::Sin => return sin,
        Op::Cos => return cos,
        Op::Rotate(_, Part::First) => args[0] * cos - args[1] * sin,
        _ => args[1] * cos + args[0] * sin,
    };
    turned.clamp(&Interval::within(args[0].hypot(args[1]).hi))
}

/// The node's value as rational × π^power × (another node, or 1), looking through products with constants.
fn pi_multiple(graph: &Graph, id: NodeId, depth: u32) -> (RBig, i32, Option<NodeId>) {
    let node = &graph[id];
    let opaque = (RBig::ONE, 0, Some(id));
    let operand = |position: usize| pi_multiple(graph, node.args[position], depth + 1);
    match &node.op {
        Op::Literal(value) => (value.clone(), 0, None),
        Op::Pi => (RBig::ONE, 1, None),
        Op::Mul | Op::Div if depth < 4 => match (operand(0), operand(1), node.op == Op::Mul) {
            ((a, m, rest), (b, n, None), true) | ((a, m, None), (b, n, rest), true) => (a * b, m + n, rest),
            ((a, m, rest), (b, n, None), false) if !b.is_zero() => (a / b, m - n, rest),
            _ => opaque,
        },
        _ => opaque,
    }
}

/// The angle of a circular function as π × numerator × (a node, or 1) / denominator.
///
/// Computed in this form, the function can be exactly 0 or 1.
#[derive(Clone, Debug)]
struct HalfTurns<E> {
    factor: [Interval<E>; 2],
    rest: Option<NodeId>,
}

impl<E: Endpoint> HalfTurns<E> {
    fn of(graph: &Graph, id: NodeId, bits: u32) -> Option<Self> {
        let node = &graph[id];
        let angle =
            node.args.last().filter(|_| matches!(node.op, Op::Sin | Op::Cos | Op::Rotate(System::Circular, _)))?;
        let (factor, 1, rest) = pi_multiple(graph, *angle, 0) else { return None };
        let (top, bottom) = factor.into_parts();
        Some(Self { factor: [top, bottom.into()].map(|part| Interval::int(part).convert(bits)), rest })
    }

    fn apply(&self, op: &Op, args: &[&Interval<E>], rest: Option<&Interval<E>>) -> Interval<E> {
        let [top, bottom] = &self.factor;
        circular(op, args, (rest.map_or_else(|| top.clone(), |rest| top * rest) / bottom).sin_cos_pi())
    }
}

/// The value of a circular function of a rational multiple of π, given the values of the nodes below it.
pub(crate) fn apply_in_half_turns<'a>(
    graph: &Graph,
    id: NodeId,
    bits: u32,
    value: impl Fn(NodeId) -> &'a Interval,
) -> Option<Interval> {
    let turns = HalfTurns::of(graph, id, bits)?;
    let args: Vec<&Interval> = graph[id].args.iter().map(|&arg| value(arg)).collect();
    Some(turns.apply(&graph[id].op, &args, turns.rest.map(value)))
}

#[derive(Clone, Debug)]
enum Step<E> {
    Input(usize),
    Constant(Interval<E>),
    Apply(Op, Vec<usize>),
    /// With the slot of the angle's node.
    HalfTurns(Op, Vec<usize>, HalfTurns<E>, Option<usize>),
}

/// Computes some nodes of a graph and everything below them, again and again.
///
/// Each `previous` is 0, as at the first input after a reset, unless [`Evaluator::run_narrowing`] puts another value there.
#[derive(Clone, Debug)]
pub struct Evaluator<E> {
    nodes: Vec<NodeId>,
    steps: Vec<Step<E>>,
    bits: u32,
}

impl<E: Endpoint> Evaluator<E> {
    /// Prepares to compute `roots`, at `bits` of precision where `E` can.
    pub fn new(graph: &Graph, roots: impl IntoIterator<Item = NodeId>, bits: u32) -> Self {
        let nodes = graph.present_cone(roots);
        let slots: HashMap<NodeId, usize> = nodes.iter().enumerate().map(|(slot, &id)| (id, slot)).collect();
        let mut steps: Vec<Step<E>> = Vec::with_capacity(nodes.len());
        let mut constants = Vec::with_capacity(nodes.len());
        for &id in &nodes {
            let step = Step::<Float>::new(graph, id, &slots, bits);
            // Constants are folded at full precision, and rounded once.
            constants.push(if graph[id].constant { step.compute(&[], &constants, bits) } else { Interval::entire() });
            steps.push(match constants.last() {
                Some(value) if graph[id].constant => Step::Constant(value.convert(bits)),
                _ => Step::new(graph, id, &slots, bits),
            });
        }
        Self { nodes, steps, bits }
    }

    /// The nodes that it computes, in the order of their slots.
    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// Where a run leaves a node's value.
    pub fn slot(&self, id: NodeId) -> usize {
        self.nodes.binary_search(&id).expect("the node is below a root")
    }

    /// Fills `values`, one a slot, from a value for each input of the core.
    pub fn run(&self, inputs: &[Interval<E>], values: &mut Vec<Interval<E>>) {
        self.run_narrowing(inputs, values, |_, value| Some(value));
    }

    /// Like [`Evaluator::run`], but `narrow` may shrink each slot's value, or end the run with `None`.
    ///
    /// Returns whether the run came to its end.
    pub fn run_narrowing(
        &self,
        inputs: &[Interval<E>],
        values: &mut Vec<Interval<E>>,
        mut narrow: impl FnMut(usize, Interval<E>) -> Option<Interval<E>>,
    ) -> bool {
        values.clear();
        self.steps.iter().enumerate().all(|(slot, step)| {
            let value = narrow(slot, step.compute(inputs, values, self.bits));
            value.map(|value| values.push(value)).is_some()
        })
    }
}

impl<E: Endpoint> Step<E> {
    fn new(graph: &Graph, id: NodeId, slots: &HashMap<NodeId, usize>, bits: u32) -> Self {
        let node = &graph[id];
        if let Op::Previous(_) = node.op {
            return Self::Constant(Interval::small(0));
        }
        let args = node.args.iter().map(|arg| slots[arg]).collect();
        match &node.op {
            Op::Input(position) => Self::Input(*position),
            Op::Literal(value) => Self::Constant(Interval::ratio(value, bits).convert(bits)),
            Op::Pi => Self::Constant(Interval::pi(bits).convert(bits)),
            op => match HalfTurns::of(graph, id, bits) {
                Some(turns) => Self::HalfTurns(op.clone(), args, turns.clone(), turns.rest.map(|rest| slots[&rest])),
                None => Self::Apply(op.clone(), args),
            },
        }
    }

    fn compute(&self, inputs: &[Interval<E>], values: &[Interval<E>], bits: u32) -> Interval<E> {
        let operands = |args: &[usize]| [0, 1, 2].map(|position| &values[args[position.min(args.len() - 1)]]);
        let Interval { lo, hi } = match self {
            Self::Input(position) => inputs[*position].clone(),
            Self::Constant(value) => value.clone(),
            Self::Apply(op, args) => apply(op, &operands(args)[..args.len()], args.len() == 2 && args[0] == args[1]),
            Self::HalfTurns(op, args, turns, rest) => turns.apply(op, &operands(args), rest.map(|rest| &values[rest])),
        };
        // An exact result such as x / x has no precision of its own to pass on to its users.
        Interval { lo: lo.lifted(bits), hi: hi.lifted(bits) }
    }
}
