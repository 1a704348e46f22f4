//! Truncated products: in logic on every pair of small words, and on blocks for random ones.

use cordicc_datapath::{Builder, Model, Op, Port, Range};
use cordicc_num::{Format, IBig, Word};

#[test]
fn a_product_on_blocks_leaves_out_only_what_it_says() {
    let mut rng = fastrand::Rng::with_seed(1);
    for dsp in cordicc_device::FAMILIES.iter().filter_map(|device| device.dsp).cycle().take(300) {
        let words = [(); 2].map(|()| Word { signed: rng.bool(), width: rng.u32(2..60) });
        let (mut b, dropped) = (Builder::default(), rng.u32(..words[0].width + words[1].width));
        let factors = [0, 1].map(|side| b.input(side, words[side]));
        let (product, left_out) = b.truncated_product(factors, dropped, Some(&dsp));
        let port = |name: &str, word| Port::new(name, Format { word, fraction: 0 });
        let datapath = b.finish(
            "p",
            vec![port("x", words[0]), port("y", words[1])],
            vec![(port("r", Word::signed(122)), product)],
        );
        let inputs = cordicc_testkit::input_columns(&datapath, 100);
        let results = Model::new(&datapath).run_columns(&inputs, inputs[0].len()).remove(0);
        let error = |(at, result): (usize, IBig)| &inputs[0][at] * &inputs[1][at] - (result << dropped as usize);
        let seen = Range::of(&results.into_iter().enumerate().map(error).collect::<Vec<_>>());
        assert!(left_out.contains(&seen), "{words:?} without {dropped}: {seen:?} in {left_out:?}");
        assert!(&left_out.hi - &left_out.lo <= IBig::from(64) << dropped as usize, "{words:?}: {left_out:?}");
    }
}

#[test]
fn a_product_in_logic_leaves_out_only_what_it_says() {
    let words: Vec<Word> = (1..=8).flat_map(|width| [Word::signed(width), Word::unsigned(width)]).collect();
    let port = |name: &str, word| Port::new(name, Format { word, fraction: 0 });
    let codes = |word: Word| i64::try_from(word.lowest()).unwrap()..=i64::try_from(word.highest()).unwrap();
    for (&left, &right) in words.iter().flat_map(|left| words.iter().map(move |right| (left, right))) {
        for dropped in 0..17 {
            let mut b = Builder::default();
            let (x, y) = (b.input(0, left), b.input(1, right));
            let (product, left_out) = b.product_in_logic(x, y, dropped);
            let datapath =
                b.finish("p", vec![port("x", left), port("y", right)], vec![(port("r", Word::signed(18)), product)]);
            assert!(datapath.graph.iter().all(|(_, node)| node.op != Op::Mul));

            let (xs, ys): (Vec<i64>, Vec<i64>) = codes(left).flat_map(|x| codes(right).map(move |y| (x, y))).unzip();
            let results = Model::new(&datapath).run_words(&[xs.clone(), ys.clone()], xs.len()).remove(0);
            let errors: Vec<IBig> =
                (0..xs.len()).map(|at| (xs[at] * ys[at] - (results[at] << dropped)).into()).collect();
            let seen = Range::of(&errors);
            assert!(left_out.contains(&seen), "{left} by {right} without {dropped}: {seen:?} in {left_out:?}");
            let most = IBig::from(if dropped == 0 { 0 } else { 2 + left.width.min(right.width) }) << dropped as usize;
            assert!(&left_out.hi - &left_out.lo <= most, "{left} by {right} without {dropped}: {left_out:?}");
        }
    }
}
