//! Which parts of a spec become tables or polynomials, and which stay CORDIC. Any recipe is proven on its own.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use cordicc_math::{Graph, NodeId, Op, Ranges, Spec};
use cordicc_num::Float;

/// With no more functions than this, each is also tried on its own in the other way.
const FEW_FUNCTIONS: usize = 4;

/// Over a range this wide, a shifter may cost less than the tables that it saves an exponential.
const WIDE_EXPONENT: i32 = 8;

/// The most nodes of one fused function. Each is evaluated at every code.
const MOST_FUSED_NODES: usize = 64;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Recipe {
    /// The nodes that are one approximation, each with the word that it is a function of.
    pub fused: BTreeMap<NodeId, NodeId>,
    /// The nodes that keep their range reduction, with an approximation in place of CORDIC steps.
    pub reduced: BTreeSet<NodeId>,
    /// The exponentials that become a power of two and a remainder, whatever their range.
    pub split: BTreeSet<NodeId>,
    /// Whether a product takes the place of each rotation's later steps.
    pub finishes: bool,
}

impl Recipe {
    pub fn approximates(&self) -> bool {
        !(self.fused.is_empty() && self.reduced.is_empty())
    }
}

/// What recipes are made from.
pub struct Cookbook<'a> {
    spec: &'a Spec,
    /// The nodes that an output uses and that take a kernel.
    functions: Vec<NodeId>,
    words: HashMap<NodeId, NodeId>,
}

pub fn has_kernel(graph: &Graph, id: NodeId) -> bool {
    use Op::*;
    match graph[id].op {
        _ if graph[id].constant => false,
        Input(_) | Neg | Add | Sub | Mul | Abs | Min | Max | IfZero | PowerSign => false,
        Negative(_) | Zero(_) | Floor(_) | Mod(_) | If | Given | Previous(_) => false,
        Div => !graph[graph[id].args[1]].constant,
        _ => true,
    }
}

pub fn lacks_cordic(op: &Op) -> bool {
    matches!(op, Op::Erf | Op::Erfinv)
}

impl<'a> Cookbook<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let used = spec.graph.cone(spec.outputs.iter().map(|port| port.value));
        let functions = used.into_iter().filter(|&id| has_kernel(&spec.graph, id)).collect();
        Self { spec, functions, words: spec.graph.sole_words() }
    }

    pub fn needs_approximations(&self) -> bool {
        self.functions.iter().any(|&id| lacks_cordic(&self.spec.graph[id].op))
    }

    /// Each function is approximated by itself, except those that are to stay CORDIC and can.
    pub fn one_by_one(&self, stays_cordic: impl Fn(NodeId) -> bool) -> Recipe {
        let (graph, mut recipe) = (&self.spec.graph, Recipe::default());
        for &id in self.functions.iter().filter(|&&id| lacks_cordic(&graph[id].op) || !stays_cordic(id)) {
            let variables: Vec<NodeId> = graph[id].args.iter().copied().filter(|&arg| !graph[arg].constant).collect();
            match (&graph[id].op, &variables[..]) {
                (Op::Exp | Op::Ln | Op::Sqrt, _) => drop(recipe.reduced.insert(id)),
                (Op::Rotate(..), &[angle]) if angle == graph[id].args[2] => drop(recipe.reduced.insert(id)),
                (_, &[operand]) => drop(recipe.fused.insert(id, operand)),
                _ => (),
            }
        }
        recipe
    }

    /// On top of `recipe`, each largest part that depends on one word, has a function that `counts`, and is not `barred`.
    pub fn fusing(&self, mut recipe: Recipe, counts: impl Fn(&Op) -> bool, barred: &BTreeSet<NodeId>) -> Recipe {
        let graph = &self.spec.graph;
        let mut needed: BTreeSet<NodeId> = self.spec.outputs.iter().map(|port| port.value).collect();
        while let Some(id) = needed.pop_last() {
            let Some(&word) = self.words.get(&id) else { continue };
            // A jump is no polynomial, and a sine's own reduction knows its symmetries.
            let is_smooth = graph[id].op.margin().is_none() && !matches!(graph[id].op, Op::Given | Op::Rotate(..));
            let is_worthwhile = |part: Vec<NodeId>| {
                part.len() <= MOST_FUSED_NODES && part.iter().any(|&id| has_kernel(graph, id) && counts(&graph[id].op))
            };
            if is_smooth && !barred.contains(&id) && word != id && is_worthwhile(graph.between(word, id)) {
                recipe.fused.insert(id, word);
                needed.insert(word);
            } else {
                needed.extend(&graph[id].args);
            }
        }
        recipe
    }

    /// On top of `recipe`, each approximated exponential that spans many powers of two is split.
    pub fn splitting(&self, recipe: Recipe, ranges: &Ranges) -> Recipe {
        let graph = &self.spec.graph;
        let is_wide = |id: &NodeId| {
            graph[*id].op == Op::Exp && ranges.get(graph[*id].args[0]).width() > Float::new(WIDE_EXPONENT, 0)
        };
        Recipe { split: recipe.reduced.iter().copied().filter(is_wide).collect(), ..recipe }
    }

    pub fn has_rotation(&self) -> bool {
        self.functions.iter().any(|&id| matches!(self.spec.graph[id].op, Op::Exp | Op::Rotate(..)))
    }

    /// The functions that are worth trying as CORDIC while the others are approximated.
    pub fn few_functions(&self) -> &[NodeId] {
        if (2..=FEW_FUNCTIONS).contains(&self.functions.len()) { &self.functions } else { &[] }
    }

    /// Whether two nodes are one function, or the halves of one.
    pub fn are_one_kernel(&self, a: NodeId, b: NodeId) -> bool {
        let (a, b) = (&self.spec.graph[a], &self.spec.graph[b]);
        a.args == b.args && (a.op == b.op || matches!((&a.op, &b.op), (Op::Rotate(..), Op::Rotate(..))))
    }
}
