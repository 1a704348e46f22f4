//! The rewrites. Each is an identity on integers, so it keeps every bit.
//!
//! A variable's name tells its kind: `?a ?b ?e` any value, `?c ?d` constants, `?s` a bit, `?j ?k`
//! shifts, `?v ?w` words, `?t ?u` tables, `?n` a kernel's table. `(wrap mask ?s)` is −s.

use super::rule::{Rule, Test::*, computed, rule};
use super::tables::{diagonal, mux_as_table, tabulate};

#[rustfmt::skip]
pub(super) fn rules() -> Vec<Rule> {
    vec![
        // Operands commute, so the other rules name one order.
        rule("add-commute", "(+ ?a ?b)", "(+ ?b ?a)"),
        rule("carry-commute", "(+c ?a ?b ?s)", "(+c ?b ?a ?s)"),
        rule("mul-commute", "(* ?a ?b)", "(* ?b ?a)"),
        rule("and-commute", "(& ?a ?b)", "(& ?b ?a)"),
        rule("or-commute", "(| ?a ?b)", "(| ?b ?a)"),
        rule("xor-commute", "(^ ?a ?b)", "(^ ?b ?a)"),

        // Neutral operands, which other rules leave behind.
        rule("add-zero", "(+ ?a 0)", "?a"),
        rule("carry-zero", "(+c ?a ?b 0)", "(+ ?a ?b)"),
        rule("xor-zero", "(^ ?a 0)", "?a"),
        rule("shl-zero", "(shl 0 ?a)", "?a"),
        rule("shr-zero", "(shr 0 ?a)", "?a"),
        rule("mux-same", "(mux ?s ?a ?a)", "?a"),
        rule("sub-self", "(- ?a ?a)", "0"),

        // Kernels: steps that treat x and y alike keep x = y.
        computed("kernel-diagonal", "(kernel ?n ?a ?a ?b)", diagonal),
        rule("pick-diagonal", "(pick y (kernel ?n ?a ?b ?e))", "(pick x (kernel ?n ?a ?b ?e))").when(Diagonal("?n")),

        // Shifts: ⌊⌊a / 2^j⌋ / 2^k⌋ = ⌊a / 2^(j+k)⌋, and a left shift loses nothing.
        rule("shl-shl", "(shl ?k (shl ?j ?a))", "(shl (+ ?j ?k) ?a)"),
        rule("shr-shr", "(shr ?k (shr ?j ?a))", "(shr (+ ?j ?k) ?a)"),
        rule("shr-longer-shl", "(shr ?k (shl ?j ?a))", "(shl (- ?j ?k) ?a)").when(AtLeast("?j", "?k")),
        rule("shr-shorter-shl", "(shr ?k (shl ?j ?a))", "(shr (- ?k ?j) ?a)").when(AtLeast("?k", "?j")),
        rule("shl-shr-zeros", "(shl ?k (shr ?k ?a))", "?a").when(LowZeros("?a", "?k")),

        // Joins: each part can be read back.
        rule("shr-join", "(shr ?k (join ?j ?a ?b))", "(shr (- ?k ?j) ?a)").when(AtLeast("?k", "?j")),
        rule("wrap-join", "(wrap ?w (join ?j ?a ?b))", "(wrap ?w ?b)").when(AtLeast("?j", "?w")),
        rule("join-halves", "(join ?j (shr ?j ?a) ?a)", "?a"),

        // Wraps: only the narrowest counts, and one that a value fits does nothing.
        rule("wrap-fits", "(wrap ?w ?a)", "?a").when(Fits("?a", "?w")),
        rule("wrap-wrap", "(wrap ?w (wrap ?v ?a))", "(wrap ?w ?a)").when(AtLeast("?v", "?w")),
        rule("hoist-set-wrap", "(mux ?s (wrap ?w ?a) ?b)", "(wrap ?w (mux ?s ?a ?b))").when(Fits("?b", "?w")),
        rule("hoist-clear-wrap", "(mux ?s ?b (wrap ?w ?a))", "(wrap ?w (mux ?s ?b ?a))").when(Fits("?b", "?w")),
        rule("drop-set-wrap", "(wrap ?w (mux ?s (wrap ?v ?a) ?b))", "(wrap ?w (mux ?s ?a ?b))").when(AtLeast("?v", "?w")),
        rule("drop-clear-wrap", "(wrap ?w (mux ?s ?b (wrap ?v ?a)))", "(wrap ?w (mux ?s ?b ?a))").when(AtLeast("?v", "?w")),

        // Common shifted sums: a 2^j ± b 2^k = (a 2^(j−k) ± b) 2^k.
        rule("add-shifted", "(+ (shl ?j ?a) (shl ?k ?b))", "(shl ?k (+ (shl (- ?j ?k) ?a) ?b))").when(AtLeast("?j", "?k")),
        rule("sub-less-shifted", "(- (shl ?j ?a) (shl ?k ?b))", "(shl ?k (- (shl (- ?j ?k) ?a) ?b))").when(AtLeast("?j", "?k")),
        rule("sub-more-shifted", "(- (shl ?k ?a) (shl ?j ?b))", "(shl ?k (- ?a (shl (- ?j ?k) ?b)))").when(AtLeast("?j", "?k")),

        // Negation: −a = ~a + 1 = ~(a − 1). An inverter after an adder is free, and one before it is not.
        rule("add-negated", "(+ ?a (- 0 ?b))", "(- ?a ?b)"),
        rule("sub-negated", "(- ?a (- 0 ?b))", "(+ ?a ?b)"),
        rule("negate-sub", "(- 0 (- ?a ?b))", "(- ?b ?a)"),
        rule("sub-from-constant", "(- ?c ?a)", "(^ (+ ?a (^ ?c -1)) -1)"),
        rule("inverted-plus-constant", "(+ (^ ?a -1) ?c)", "(^ (+ ?a (- 0 ?c)) -1)"),
        rule("sub-inverted", "(- ?a (^ ?b -1))", "(+c ?a ?b 1)"),
        rule("xor-twice", "(^ (^ ?a ?b) ?b)", "?a"),

        // Add or subtract on one carry chain: a − b = a + ~b + 1.
        rule("sub-or-add", "(mux ?s (- ?a ?b) (+ ?a ?b))", "(+c ?a (^ ?b (wrap mask ?s)) ?s)"),
        rule("add-or-sub", "(mux ?s (+ ?a ?b) (- ?a ?b))", "(+c ?a (^ ?b (wrap mask (^ ?s 1))) (^ ?s 1))"),
        rule("sub-or-add-other", "(mux ?s (- ?a ?b) (+ ?a ?e))", "(+c ?a (mux ?s (^ ?b -1) ?e) ?s)"),
        rule("add-or-sub-other", "(mux ?s (+ ?a ?e) (- ?a ?b))", "(+c ?a (mux ?s ?e (^ ?b -1)) (^ ?s 1))"),
        rule("negate-if", "(mux ?s (- 0 ?a) ?a)", "(^ (+ ?a (wrap mask ?s)) (wrap mask ?s))"),
        rule("negate-unless", "(mux ?s ?a (- 0 ?a))", "(^ (+ ?a (wrap mask (^ ?s 1))) (wrap mask (^ ?s 1)))"),
        rule("add-negated-if", "(+ ?a (mux ?s (- 0 ?b) ?b))", "(+c ?a (^ ?b (wrap mask ?s)) ?s)"),
        rule("add-negated-unless", "(+ ?a (mux ?s ?b (- 0 ?b)))", "(+c ?a (^ ?b (wrap mask (^ ?s 1))) (^ ?s 1))"),

        // A choice between results with a common operand is a choice of the other operand.
        rule("mux-add", "(mux ?s (+ ?a ?b) (+ ?a ?e))", "(+ ?a (mux ?s ?b ?e))"),
        rule("mux-subtrahend", "(mux ?s (- ?a ?b) (- ?a ?e))", "(- ?a (mux ?s ?b ?e))"),
        rule("mux-minuend", "(mux ?s (- ?b ?a) (- ?e ?a))", "(- (mux ?s ?b ?e) ?a)"),
        rule("mux-mul", "(mux ?s (* ?a ?b) (* ?a ?e))", "(* ?a (mux ?s ?b ?e))"),
        rule("mux-not", "(mux (^ ?s 1) ?a ?b)", "(mux ?s ?b ?a)"),

        // Constants meet: (a + c) + d = a + (c + d), and ⌊a / 2^k⌋ + d = ⌊(a + d 2^k) / 2^k⌋.
        rule("sub-constant", "(- ?a ?c)", "(+ ?a (- 0 ?c))"),
        rule("add-constants", "(+ (+ ?a ?c) ?d)", "(+ ?a (+ ?c ?d))"),
        rule("add-to-minuend", "(+ (- ?c ?a) ?d)", "(- (+ ?c ?d) ?a)"),
        rule("add-across-shr", "(+ (shr ?k (+ ?a ?c)) ?d)", "(shr ?k (+ ?a (+ ?c (shl ?k ?d))))"),
        rule("add-across-wrap", "(wrap ?w (+ (wrap ?v (+ ?a ?c)) ?d))", "(wrap ?w (+ ?a (+ ?c ?d)))").when(AtLeast("?v", "?w")),
        rule("xor-constants", "(^ (^ ?a ?c) ?d)", "(^ ?a (^ ?c ?d))"),

        // Tables: f(t[a]) = (f ∘ t)[a], and a choice between constants is a table of two.
        computed("mux-table", "(mux ?s ?c ?d)", mux_as_table),
        computed("table-wrap", "(wrap ?w (rom ?t ?a))", tabulate),
        computed("table-shl", "(shl ?k (rom ?t ?a))", tabulate),
        computed("table-shr", "(shr ?k (rom ?t ?a))", tabulate),
        computed("table-add", "(+ (rom ?t ?a) ?c)", tabulate),
        computed("table-sub", "(- ?c (rom ?t ?a))", tabulate),
        computed("table-and", "(& (rom ?t ?a) ?c)", tabulate),
        computed("table-or", "(| (rom ?t ?a) ?c)", tabulate),
        computed("table-xor", "(^ (rom ?t ?a) ?c)", tabulate),
        computed("table-is-zero", "(zero? (rom ?t ?a))", tabulate),
        computed("table-table", "(rom ?u (rom ?t ?a))", tabulate),

        // Carries: an adder takes a third operand of one bit, and a − b − s = a + ~b + (1 − s).
        rule("carry-last", "(+ (+ ?a ?b) ?s)", "(+c ?a ?b ?s)"),
        rule("carry-first", "(+ (+ ?a ?s) ?b)", "(+c ?a ?b ?s)"),
        rule("carry-alone", "(+c ?a 0 ?s)", "(+ ?a ?s)"),
        rule("borrow", "(- (- ?a ?b) ?s)", "(+c ?a (^ ?b -1) (^ ?s 1))"),

        // Products: a b ± a e = a (b ± e), and a product by a bit is a gate.
        rule("factor-add", "(+ (* ?a ?b) (* ?a ?e))", "(* ?a (+ ?b ?e))"),
        rule("factor-sub", "(- (* ?a ?b) (* ?a ?e))", "(* ?a (- ?b ?e))"),
        rule("mul-bit", "(* ?a ?s)", "(& ?a (wrap mask ?s))"),
    ]
}
