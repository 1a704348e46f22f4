//! Nodes, and the datapath that they make up.

use std::collections::HashMap;
use std::ops::Index;
use std::sync::Arc;

use cordicc_num::{Format, IBig, Word};

use crate::{Builder, Kernel, Op};

/// A node of a [`Graph`]. Operands always have smaller ids than their users.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub(crate) u32);

impl Id {
    /// The node's position, for tables that hold one entry a node.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One operation on earlier nodes, wrapped into a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    /// What it computes.
    pub op: Op,
    /// Its operands.
    pub args: Vec<Id>,
    /// The wires that carry its result.
    pub word: Word,
    /// Its place in the design, for readers: a [name](Self::name), and after `: ` perhaps a [remark](Self::remark).
    pub label: Arc<str>,
}

impl Node {
    /// Whether it is a constant.
    pub fn is_constant(&self) -> bool {
        matches!(self.op, Op::Const(_))
    }

    /// What to call its wires, such as `exp0_x`; not unique.
    pub fn name(&self) -> &str {
        split_label(&self.label).0
    }

    /// What it is for, in phrases with `; ` between them, the most general first. It may be empty.
    pub fn remark(&self) -> &str {
        split_label(&self.label).1
    }
}

/// A label's name and remark.
pub(crate) fn split_label(label: &str) -> (&str, &str) {
    label.split_once(": ").unwrap_or((label, ""))
}

/// Nodes in an order in which they can be computed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graph {
    pub(crate) nodes: Vec<Node>,
}

impl Graph {
    /// How many nodes there are.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether there are no nodes.
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// Every node, operands first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Id, &Node)> {
        self.nodes.iter().enumerate().map(|(index, node)| (Id(index as u32), node))
    }

    /// For each node, whether one of the roots depends on it.
    pub fn used_by(&self, roots: impl IntoIterator<Item = Id>) -> Vec<bool> {
        let mut used = vec![false; self.len()];
        roots.into_iter().for_each(|root| used[root.index()] = true);
        for (id, node) in self.iter().rev() {
            if used[id.index()] {
                node.args.iter().for_each(|arg| used[arg.index()] = true);
            }
        }
        used
    }

    /// A builder with what `translate` makes of each node, given its translated operands, and where each node went.
    pub fn translated(&self, mut translate: impl FnMut(&mut Builder, Id, &[Id]) -> Id) -> (Builder, Vec<Id>) {
        let (mut builder, mut moved) = (Builder::default(), Vec::<Id>::with_capacity(self.len()));
        for (id, node) in self.iter() {
            let args: Vec<Id> = node.args.iter().map(|arg| moved[arg.index()]).collect();
            builder.set_label(node.label.clone());
            moved.push(translate(&mut builder, id, &args));
        }
        (builder, moved)
    }

    /// A builder with the same nodes, to add more to, and where each node went.
    pub fn copied(&self) -> (Builder, Vec<Id>) {
        self.translated(|builder, id, args| builder.copy(&self[id], args))
    }

    /// The nodes that the roots depend on. The roots are renumbered to match.
    pub fn pruned(self, roots: &mut [&mut Id]) -> Self {
        let used = self.used_by(roots.iter().map(|root| **root));
        let (mut nodes, mut moved) = (Vec::new(), Vec::new());
        for (mut node, used) in self.nodes.into_iter().zip(used) {
            moved.push(Id(nodes.len() as u32));
            if used {
                node.args.iter_mut().for_each(|arg| *arg = moved[arg.index()]);
                nodes.push(node);
            }
        }
        roots.iter_mut().for_each(|root| **root = moved[root.index()]);
        Self { nodes }
    }
}

impl Index<Id> for Graph {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.index()]
    }
}

/// A named, fixed-point port.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    /// Its name in the Verilog.
    pub name: String,
    /// Its format.
    pub format: Format,
}

impl Port {
    /// A port.
    pub fn new(name: &str, format: Format) -> Self {
        Self { name: name.into(), format }
    }
}

/// An input and an output of a datapath that are no ports: the core feeds the one from the other, an input later.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    /// The position among the inputs. A datapath's states are in the order of this.
    pub input: usize,
    /// The position among the outputs, which has the input's format.
    pub output: usize,
    /// The code after a reset.
    pub reset: IBig,
}

/// A core's function from input codes to output codes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Datapath {
    /// The core's name.
    pub name: String,
    /// The input ports. [`Op::Input`] counts in this list; an unused port has no node.
    pub inputs: Vec<Port>,
    /// The output ports. Each carries its node's value, wrapped into the port's word.
    pub outputs: Vec<(Port, Id)>,
    /// The inputs and outputs that are states.
    pub states: Vec<State>,
    /// The nodes, every one of which an output depends on.
    pub graph: Graph,
}

impl Datapath {
    /// A datapath with the same ports. `translate` gets each node with its operands already translated.
    pub fn rebuilt(&self, translate: impl FnMut(&mut Builder, Id, &[Id]) -> Id) -> Self {
        let (builder, moved) = self.graph.translated(translate);
        let outputs = self.outputs.iter().map(|(port, id)| (port.clone(), moved[id.index()])).collect();
        self.with_graph(builder, self.inputs.clone(), outputs)
    }

    /// A datapath with this name and these states. The inputs and outputs must start with those of this one.
    pub fn with_graph(&self, builder: Builder, inputs: Vec<Port>, outputs: Vec<(Port, Id)>) -> Self {
        Self { states: self.states.clone(), ..builder.finish(&self.name, inputs, outputs) }
    }

    /// The inputs that are no states.
    pub fn input_ports(&self) -> impl Iterator<Item = &Port> {
        let is_port = |&position: &usize| self.states.iter().all(|state| state.input != position);
        (0..self.inputs.len()).filter(is_port).map(|position| &self.inputs[position])
    }

    /// The outputs that are no states.
    pub fn output_ports(&self) -> impl Iterator<Item = &(Port, Id)> {
        let is_port = |&position: &usize| self.states.iter().all(|state| state.output != position);
        (0..self.outputs.len()).filter(is_port).map(|position| &self.outputs[position])
    }

    /// Whether an output can depend on earlier inputs.
    pub fn remembers(&self) -> bool {
        !self.states.is_empty() || self.graph.iter().any(|(_, node)| matches!(node.op, Op::Previous(_)))
    }

    /// The same datapath, but that `replace` gives each kernel's final `[x, y, z]` from its node and its start.
    pub fn with_kernels(&self, mut replace: impl FnMut(&mut Builder, Id, &Kernel, [Id; 3]) -> [Id; 3]) -> Self {
        let mut results = HashMap::new();
        self.rebuilt(|builder, id, args| {
            let node = &self.graph[id];
            match &node.op {
                Op::Kernel(kernel) => {
                    results.insert(id, replace(builder, id, kernel, [args[0], args[1], args[2]]));
                    args[0]
                }
                Op::Pick(coordinate) => builder.wrap(results[&node.args[0]][*coordinate as usize], node.word),
                _ => builder.copy(node, args),
            }
        })
    }
}
