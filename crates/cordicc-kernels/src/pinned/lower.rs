//! Turns each operation into words: products truncate, and everything wraps into the one format.

use std::collections::HashMap;

use cordicc_datapath::{Builder, Datapath, Id, Mode, Op as WordOp, Port};
use cordicc_math::{NodeId, Op, Part};
use cordicc_num::{Format, IBig, RBig, System, Word};
use cordicc_syntax::Diagnostic;

use super::{Context, constants, is_rounded_once};

pub(super) fn datapath(context: &Context) -> Result<Datapath, Diagnostic> {
    let spec = context.spec;
    let format = context.engines.format();
    let rounded: Vec<NodeId> = context.nodes.iter().copied().filter(|&id| is_rounded_once(&spec.graph, id)).collect();
    let codes = constants::codes(&spec.graph, &rounded, format)?;

    let mut lowering = Lowering { context, format, builder: Builder::default() };
    let mut words: HashMap<NodeId, Id> = HashMap::new();
    for &id in &context.nodes {
        let node = &spec.graph[id];
        let word = match codes.get(&id) {
            Some(code) => lowering.constant(code),
            None => lowering.operation(&node.op, &node.args.iter().map(|arg| words[arg]).collect::<Vec<_>>()),
        };
        words.insert(id, word);
    }

    let mut outputs = Vec::new();
    for output in &spec.outputs {
        lowering.builder.set_label(output.name.as_str());
        let value = lowering.convert(words[&output.value], format.fraction, output.format);
        outputs.push((Port::new(&output.name, output.format), value));
    }
    let inputs = spec.inputs.iter().map(|input| Port::new(&input.name, input.format)).collect();
    Ok(lowering.builder.finish(&spec.name, inputs, outputs))
}

struct Lowering<'a> {
    context: &'a Context<'a>,
    format: Format,
    builder: Builder,
}

impl Lowering<'_> {
    fn operation(&mut self, op: &Op, operands: &[Id]) -> Id {
        self.builder.set_label(match op {
            Op::Input(port) => self.context.spec.inputs[*port].name.as_str(),
            Op::Neg | Op::Add | Op::Sub => "sum",
            Op::Mul => "product",
            function => function.name(),
        });
        let zero = self.builder.constant(0);
        match (op, operands) {
            (Op::Input(port), []) => self.input(*port),
            (Op::Neg, &[a]) => self.wrapping(WordOp::Sub, zero, a),
            (Op::Add, &[a, b]) => self.wrapping(WordOp::Add, a, b),
            (Op::Sub, &[a, b]) => self.wrapping(WordOp::Sub, a, b),
            (Op::Mul, &[a, b]) => self.product(a, b),
            (Op::Exp, &[x]) => self.exp(x),
            (Op::Ln, &[x]) => self.ln(x),
            (Op::Pow, &[x, y]) => {
                let logarithm = self.ln(x);
                let exponent = self.product(logarithm, y);
                self.exp(exponent)
            }
            (Op::Cosh | Op::Sinh, &[z]) => {
                let start = self.inverse_gain(System::Hyperbolic);
                self.run(System::Hyperbolic, Mode::Rotate, [start, zero, z])[usize::from(*op == Op::Sinh)]
            }
            (Op::Atanh, &[y]) => {
                let one = self.one();
                self.vector(System::Hyperbolic, one, y)[2]
            }
            (Op::Rotate(System::Linear, Part::First) | Op::Vector(System::Linear, Part::First), &[x, ..]) => x,
            (Op::Rotate(system, part), &[x, y, z]) => {
                let [x, y] = [x, y].map(|value| self.compensate(*system, value));
                self.run(*system, Mode::Rotate, [x, y, z])[*part as usize]
            }
            (Op::Vector(system, Part::First), &[x, y]) => {
                let [length, ..] = self.vector(*system, x, y);
                self.compensate(*system, length)
            }
            (Op::Vector(system, Part::Second), &[x, y]) => self.vector(*system, x, y)[2],
            _ => unreachable!("`{}` was refused or rounded", op.name()),
        }
    }

    fn input(&mut self, port: usize) -> Id {
        let input = &self.context.spec.inputs[port];
        let wires = self.builder.input(port, input.format.word);
        // A result outside the range is free, so the bits that the range does not need are dropped.
        let narrowed = self.builder.wrap(wires, Word::holding(&input.lowest, &input.highest));
        self.convert(narrowed, input.format.fraction, self.format)
    }

    /// Truncates and wraps a value with `fraction` bits after its point into a format.
    fn convert(&mut self, value: Id, fraction: i32, to: Format) -> Id {
        let aligned = self.builder.shift(value, i64::from(to.fraction - fraction));
        self.builder.wrap(aligned, to.word)
    }

    fn constant(&mut self, code: &IBig) -> Id {
        self.builder.constant(self.format.word.wrap(code))
    }

    fn one(&mut self) -> Id {
        self.constant(&constants::nearest_code_to_ratio(&RBig::ONE, self.format))
    }

    fn inverse_gain(&mut self, system: System) -> Id {
        self.constant(&self.context.engines.of(system).inverse_gain_code)
    }

    fn wrapping(&mut self, op: WordOp, a: Id, b: Id) -> Id {
        self.builder.wrapping(op, &[a, b], self.format.word)
    }

    fn product(&mut self, a: Id, b: Id) -> Id {
        let exact = self.builder.mul(a, b);
        self.convert(exact, 2 * self.format.fraction, self.format)
    }

    fn compensate(&mut self, system: System, value: Id) -> Id {
        if system == System::Linear {
            return value;
        }
        let factor = self.inverse_gain(system);
        self.product(value, factor)
    }

    fn run(&mut self, system: System, mode: Mode, start: [Id; 3]) -> [Id; 3] {
        self.builder.kernel(self.context.engines.of(system).kernel(mode), start)
    }

    fn vector(&mut self, system: System, x: Id, y: Id) -> [Id; 3] {
        // Heeding the sign of x would turn a circular vector with x < 0 away from its angle.
        let mode = if system == System::Circular { Mode::Vector } else { Mode::VectorEitherSign };
        let zero = self.builder.constant(0);
        self.run(system, mode, [x, y, zero])
    }

    fn exp(&mut self, z: Id) -> Id {
        let start = self.inverse_gain(System::Hyperbolic);
        self.run(System::Hyperbolic, Mode::Rotate, [start, start, z])[0]
    }

    fn ln(&mut self, x: Id) -> Id {
        let one = self.one();
        let [above, below] = [WordOp::Add, WordOp::Sub].map(|op| self.wrapping(op, x, one));
        let [.., half] = self.vector(System::Hyperbolic, above, below);
        self.convert(half, self.format.fraction - 1, self.format)
    }
}
