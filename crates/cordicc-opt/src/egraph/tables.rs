//! The rules' right-hand sides that make a new table or kernel.

use cordicc_datapath::{Kernel, Op};
use egg::{ENodeOrVar, Id, Language, Pattern, Subst};

use super::language::{EGraph, Term};
use super::rule::var;

/// Larger tables are not copied for every function of them.
const SMALL_TABLE: usize = 256;

fn add(egraph: &mut EGraph, op: Op, args: &[Id]) -> Id {
    let term = Term::of(egraph, &op, args);
    egraph.add(term)
}

/// The table of the pattern's operation on each entry of `(rom ?t ?a)`. Its other operands are constant.
pub(super) fn tabulate(egraph: &mut EGraph, pattern: &Pattern<Term>, subst: &Subst) -> Option<Id> {
    let (table, address) = (subst[var("?t")], subst[var("?a")]);
    let Some(Op::Rom(entries)) = &egraph[table].data.parameter else { return None };
    let ENodeOrVar::ENode(outer) = pattern.ast.last().filter(|_| entries.len() <= SMALL_TABLE)? else { return None };
    // The table's own class stands in for the entry, as no operand can be in it.
    let outer = outer.clone().map_children(|child| match pattern.ast[child] {
        ENodeOrVar::Var(variable) => subst[variable],
        ENodeOrVar::ENode(_) => table,
    });
    let (op, operands) = outer.operation(egraph)?;
    let image = |entry| {
        let value = |&operand: &Id| if operand == table { Some(entry) } else { egraph[operand].data.constant() };
        op.apply(&operands.iter().map(value).collect::<Option<Vec<_>>>()?)
    };
    let images = entries.iter().map(image).collect::<Option<_>>()?;
    Some(add(egraph, Op::Rom(images), &[address]))
}

/// `(mux ?s ?c ?d)` as a table.
pub(super) fn mux_as_table(egraph: &mut EGraph, _: &Pattern<Term>, subst: &Subst) -> Option<Id> {
    let entries = ["?d", "?c"].iter().map(|name| egraph[subst[var(name)]].data.constant().cloned());
    let entries = entries.collect::<Option<_>>()?;
    Some(add(egraph, Op::Rom(entries), &[subst[var("?s")]]))
}

/// `(kernel ?n ?a ?a ?b)` with one datapath for x and y.
pub(super) fn diagonal(egraph: &mut EGraph, _: &Pattern<Term>, subst: &Subst) -> Option<Id> {
    let Some(Op::Kernel(kernel)) = &egraph[subst[var("?n")]].data.parameter else { return None };
    let kernel = kernel.is_symmetric().then(|| Kernel { diagonal: true, ..Kernel::clone(kernel) })?;
    Some(add(egraph, Op::Kernel(kernel.into()), &["?a", "?a", "?b"].map(|name| subst[var(name)])))
}
