//! Every rule, on every input of every small word.

use std::collections::BTreeMap;

use cordicc_datapath::{Builder, Coordinate, Kernel, Mode, Model, Op, Port, Step, StepKind};
use cordicc_num::{Format, IBig, System, Word};
use egg::{ENodeOrVar, Id, Language};

use super::RULES;
use super::language::{EGraph, Parameter, Term};
use super::rule::Rule;
use crate::signal::low_zeros;

/// What a variable stands for.
#[derive(Clone, Debug)]
enum Binding {
    /// An input, shifted left to give it known zeros.
    Input(Word, u32),
    Leaf(Op),
}

fn small_words() -> impl Iterator<Item = Word> {
    (1..=3).flat_map(|width| [Word::signed(width), Word::unsigned(width)])
}

fn kernels() -> Vec<Op> {
    let [small, large] = [Word::signed(3), Word::signed(4)];
    let kernel = |mode, diagonal, kind, y| {
        let step = |shift| Step { kind, shift, angle: IBig::ONE, words: [large, y, large] };
        Op::Kernel(Kernel { mode, rounds: false, diagonal, steps: vec![step(1), step(2)] }.into())
    };
    vec![
        kernel(Mode::Rotate, false, StepKind::Turn(System::Hyperbolic), large),
        kernel(Mode::Rotate, true, StepKind::Turn(System::Hyperbolic), large),
        kernel(Mode::Rotate, false, StepKind::Turn(System::Hyperbolic), small),
        kernel(Mode::Rotate, false, StepKind::Turn(System::Circular), large),
        kernel(Mode::Vector, false, StepKind::Turn(System::Linear), large),
        kernel(Mode::Vector, false, StepKind::Expand, large),
    ]
}

fn bindings(variable: &str, rule: &Rule) -> Vec<Binding> {
    let numbers = |values: &[i8]| values.iter().map(|&value| Op::Const(value.into())).collect();
    let table = |entries: &[i8]| Op::Rom(entries.iter().map(|&entry| entry.into()).collect());
    let mentions = |name: &str| rule.pattern.to_string().contains(name);
    let leaves: Vec<Op> = match variable {
        "?c" | "?d" => numbers(&[-4, -1, 0, 1, 2, 3]),
        "?j" if mentions("join") => numbers(&[1, 2, 3]),
        "?j" | "?k" => numbers(&[0, 1, 2, 3]),
        "?v" | "?w" => small_words().map(Op::Wrap).collect(),
        "?t" | "?u" => vec![table(&[1, -2]), table(&[0, 5, -3, 6]), table(&[7, 0, 2, 2, -8, 1, 4, -1])],
        "?n" => kernels(),
        _ => Vec::new(),
    };
    let inputs: Vec<(Word, u32)> = match variable {
        "?a" | "?b" | "?e" if mentions("kernel") => vec![(Word::signed(3), 0)],
        "?a" | "?b" | "?e" => small_words().map(|word| (word, 0)).chain([(Word::signed(2), 1)]).collect(),
        // With operands of the wrong kind too, which the rule has to leave alone.
        "?s" => vec![(Word::BIT, 0), (Word::signed(1), 0)],
        "?c" | "?d" => vec![(Word::BIT, 0)],
        _ => Vec::new(),
    };
    let inputs = inputs.into_iter().map(|(word, shift)| Binding::Input(word, shift));
    leaves.into_iter().map(Binding::Leaf).chain(inputs).collect()
}

/// Every way to take one item from each list.
fn combinations<T: Clone>(lists: impl IntoIterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    lists.into_iter().fold(vec![Vec::new()], |all, list| {
        all.iter().flat_map(|start| list.iter().map(move |item| [start, std::slice::from_ref(item)].concat())).collect()
    })
}

/// The rule's pattern in a new e-graph, with every term in the order it was added.
fn instance(rule: &Rule, bindings: &[Binding]) -> (EGraph, Vec<(Id, Term)>) {
    let (mut egraph, mut terms) = (EGraph::default(), Vec::new());
    let mut add = |egraph: &mut EGraph, term: Term| {
        terms.push((egraph.add(term.clone()), term));
        terms[terms.len() - 1].0
    };
    let mut classes: Vec<Id> = Vec::new();
    for node in rule.pattern.ast.iter() {
        let term = match node {
            ENodeOrVar::ENode(term) => term.clone().map_children(|child| classes[usize::from(child)]),
            ENodeOrVar::Var(variable) => {
                let position = rule.variables.iter().position(|(_, known)| known == variable).unwrap();
                match &bindings[position] {
                    Binding::Leaf(Op::Const(value)) => Term::Number(value.clone()),
                    Binding::Leaf(op) => Term::Parameter(Parameter(op.clone())),
                    &Binding::Input(word, 0) => Term::of(&mut egraph, &Op::Input(position, word), &[]),
                    &Binding::Input(word, shift) => {
                        let input = Term::of(&mut egraph, &Op::Input(position, word), &[]);
                        let input = add(&mut egraph, input);
                        Term::of(&mut egraph, &Op::Shl(shift), &[input])
                    }
                }
            }
        };
        classes.push(add(&mut egraph, term));
    }
    egraph.rebuild();
    (egraph, terms)
}

fn run_kernel(kernel: &Kernel, start: &[&IBig]) -> Vec<IBig> {
    let mut builder = Builder::default();
    let start = [0, 1, 2].map(|coordinate| builder.constant(start[coordinate].clone()));
    let port = Port::new("r", Format { word: Word::signed(8), fraction: 0 });
    let outputs = builder.kernel(kernel.clone(), start).map(|id| (port.clone(), id));
    Model::new(&builder.finish("kernel", Vec::new(), outputs.into())).run(&[])
}

/// Asserts that all terms of a class have one value, which its facts allow. A kernel has three.
fn assert_consistent(egraph: &EGraph, terms: &[(Id, Op, Vec<Id>)], inputs: &[IBig], case: &str) {
    let mut values = BTreeMap::<Id, Vec<IBig>>::new();
    let mut waiting: Vec<_> = terms.iter().collect();
    while !waiting.is_empty() {
        let before = waiting.len();
        waiting.retain(|(class, op, operands)| {
            let args: Option<Vec<&IBig>> = operands.iter().map(|operand| Some(&values.get(operand)?[0])).collect();
            let Some(args) = args else { return true };
            let value = match op {
                Op::Input(position, _) => vec![inputs[*position].clone()],
                Op::Kernel(kernel) => run_kernel(kernel, &args),
                Op::Pick(coordinate) => vec![values[&operands[0]][*coordinate as usize].clone()],
                _ => vec![op.apply(&args).unwrap()],
            };
            let facts = &egraph[*class].data;
            if value.len() != Coordinate::ALL.len() {
                assert!((&facts.range.lo..=&facts.range.hi).contains(&&value[0]), "{case}: range at {inputs:?}");
                assert!(low_zeros(&value[0]) >= facts.signal.zeros, "{case}: zeros at {inputs:?}");
            }
            assert_eq!(*values.entry(*class).or_insert(value.clone()), value, "{case} at {inputs:?}");
            false
        });
        assert!(waiting.len() < before, "{case}: a class has no value");
    }
}

/// Checks a rule under one binding of its variables, and returns whether it fired.
fn check(rule: &Rule, bindings: &[Binding]) -> bool {
    let (mut egraph, mut terms) = instance(rule, bindings);
    let matches = rule.matches(&egraph, usize::MAX);
    if matches.iter().filter(|(class, subst)| rule.apply(&mut egraph, *class, subst)).count() == 0 {
        return false;
    }
    egraph.rebuild();
    terms.extend(egraph.classes().flat_map(|class| class.iter().map(|term| (class.id, term.clone()))));
    let operation = |(class, term): &(Id, Term)| {
        let (op, operands) = term.operation(&egraph)?;
        Some((egraph.find(*class), op, operands.iter().map(|&operand| egraph.find(operand)).collect()))
    };
    let terms: Vec<_> = terms.iter().filter_map(operation).collect();
    let codes = bindings.iter().map(|binding| match binding {
        Binding::Input(word, _) => (0..1 << word.width).map(|code| word.wrap(&IBig::from(code))).collect(),
        Binding::Leaf(_) => vec![IBig::ZERO],
    });
    let case = format!("{} with {bindings:?}", rule.name);
    combinations(codes).iter().for_each(|inputs| assert_consistent(&egraph, &terms, inputs, &case));
    true
}

#[test]
fn every_rule_fires_and_keeps_every_bit() {
    for rule in RULES.iter() {
        let cases = combinations(rule.variables.iter().map(|(name, _)| bindings(name, rule)));
        assert_ne!(cases.iter().filter(|bindings| check(rule, bindings)).count(), 0, "{} never fires", rule.name);
    }
}

#[test]
#[should_panic(expected = "shr-add with")]
fn the_check_catches_a_rule_that_ignores_truncation() {
    let rule = super::rule::rule("shr-add", "(shr ?k (+ ?a ?b))", "(+ (shr ?k ?a) (shr ?k ?b))");
    let word = Binding::Input(Word::unsigned(3), 0);
    check(&rule, &[Binding::Leaf(Op::Const(IBig::ONE)), word.clone(), word]);
}
