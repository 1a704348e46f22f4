//! The optimiser keeps every bit, never adds logic, and finds the fewest adders where those are known.

use cordicc_datapath::{Builder, Datapath, Model, Op, Port};
use cordicc_num::{Format, IBig, Schedule, Word, pow2};
use cordicc_opt::{Goal, luts, optimise};
use cordicc_testkit::{input_columns, random_datapath, seeds};

const SHARED: Goal = Goal { share: true, schedule: Schedule::Pipelined };
const PLAIN: Goal = Goal { share: false, schedule: Schedule::Pipelined };

/// The optimised datapath, once it is seen to give the same outputs.
fn checked(datapath: &Datapath, goal: Goal) -> Datapath {
    let (optimised, inputs) = (optimise(datapath, goal), input_columns(datapath, 1024));
    optimised.check().unwrap();
    let run = |datapath| Model::new(datapath).run_columns(&inputs, inputs[0].len());
    assert!(run(datapath) == run(&optimised), "{goal:?} turned\n{datapath}into\n{optimised}");
    optimised
}

fn count(datapath: &Datapath, counts: impl Fn(&Op) -> bool) -> usize {
    datapath.graph.iter().filter(|(_, node)| counts(&node.op)).count()
}

fn port(name: &str, width: u32) -> Port {
    Port::new(name, Format { word: Word::signed(width), fraction: 0 })
}

fn multiples(factors: &[IBig], width: u32) -> Datapath {
    let mut b = Builder::default();
    let x = b.input(0, Word::signed(width));
    let product = |factor: &IBig| {
        let factor = b.constant(factor.clone());
        let product = b.mul(x, factor);
        (port("r", b.word(product).width), product)
    };
    let outputs = factors.iter().map(product).collect();
    b.finish("multiples", vec![port("x", width)], outputs)
}

#[test]
fn random_graphs_keep_every_bit_and_gain_no_logic() {
    for seed in seeds(1500) {
        let datapath = random_datapath(seed, [3, 4, 12, 70][seed as usize % 4]);
        let schedule = if seed % 5 == 0 { Schedule::Iterative } else { Schedule::Interval(seed as u32 % 5) };
        let [shared, plain] = [true, false].map(|share| checked(&datapath, Goal { share, schedule }));
        assert!(schedule != Schedule::Iterative || luts(&shared.graph) <= luts(&plain.graph), "seed {seed}");
    }
}

#[test]
fn constant_products_take_the_fewest_adders() {
    let known: [(&[i32], usize); 7] = [
        (&[45], 2),
        (&[683], 4),
        (&[22713], 4),
        (&[7, 19, 31], 3),
        (&[43, 59], 3),
        (&[3, 21, 159], 4),
        (&[11, 33, 35, 53, 103], 6),
    ];
    for (factors, adders) in known {
        for width in [8, 12, 16, 24, 32] {
            let factors: Vec<IBig> = factors.iter().map(|&factor| factor.into()).collect();
            let shared = checked(&multiples(&factors, width), SHARED);
            assert_eq!(
                [count(&shared, Op::is_adder), count(&shared, |op| *op == Op::Mul)],
                [adders, 0],
                "{factors:?}, {width}"
            );
        }
    }
}

#[test]
fn without_sharing_constants_are_signed_digits() {
    let plain = checked(&multiples(&[11, 33, 35, 53, 103].map(IBig::from), 12), PLAIN);
    assert_eq!(count(&plain, Op::is_adder), 11);
}

#[test]
fn wide_constants_take_fewer_adders_than_their_digits() {
    let datapath = multiples(&[pow2(150) / 7919 * 104_729 / 9973], 40);
    let [shared, plain] = [SHARED, PLAIN].map(|goal| count(&checked(&datapath, goal), Op::is_adder));
    assert!(3 * shared < 2 * plain, "{shared} against {plain}");
}

#[test]
fn a_choice_between_sum_and_difference_is_one_adder() {
    let mut b = Builder::default();
    let [x, y, select] = [0, 1, 2].map(|position| b.input(position, Word::signed(8)));
    let (select, difference, sum) = (b.is_negative(select), b.sub(x, y), b.add(x, y));
    let chosen = b.mux(select, difference, sum);
    let datapath = b.finish("either", vec![port("x", 8), port("y", 8), port("s", 8)], vec![(port("r", 9), chosen)]);
    assert_eq!([SHARED, PLAIN].map(|goal| count(&checked(&datapath, goal), Op::is_adder)), [1, 2]);
}
