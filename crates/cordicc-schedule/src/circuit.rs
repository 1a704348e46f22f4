//! A netlist under construction.

use std::collections::HashMap;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use cordicc_datapath::{Builder, Id, Op};
use cordicc_num::{IBig, Word};

use crate::{Block, Netlist, Pin, Register, Sequencer, Source, Storage, Strobe};

/// A [`Builder`] of logic that can also make ports, registers and strobes.
#[derive(Default)]
pub(crate) struct Circuit {
    /// Where new registers belong.
    pub block: Block,
    logic: Builder,
    inputs: Vec<Pin>,
    sources: Vec<Source>,
    delays: HashMap<(Id, Id), Id>,
    memories: HashMap<(Id, Id), Id>,
    strobes: HashMap<Vec<u32>, Id>,
}

impl Deref for Circuit {
    type Target = Builder;

    fn deref(&self) -> &Builder {
        &self.logic
    }
}

impl DerefMut for Circuit {
    fn deref_mut(&mut self) -> &mut Builder {
        &mut self.logic
    }
}

impl Circuit {
    /// One whose first sources are those of another netlist, so that a copy of its logic finds them.
    pub fn around(sources: &[Source]) -> Self {
        Self { sources: sources.to_vec(), ..Self::default() }
    }

    /// Points the registers among the first `count` sources at a copy of their logic.
    pub fn move_registers(&mut self, count: usize, moved: &[Id]) {
        for source in &mut self.sources[..count] {
            if let Source::Register(register) = source {
                *register = register.moved(moved);
            }
        }
    }

    pub fn source(&mut self, source: Source, word: Word) -> Id {
        self.sources.push(source);
        self.logic.input(self.sources.len() - 1, word)
    }

    pub fn port(&mut self, name: &str, word: Word) -> Id {
        self.inputs.push(Pin { name: name.into(), word });
        self.source(Source::Port(self.inputs.len() - 1), word)
    }

    /// The strobe that is high in these cycles of the sequencer's run.
    pub fn strobe(&mut self, label: &str, cycles: Vec<u32>) -> Id {
        if let Some(&known) = self.strobes.get(&cycles) {
            return known;
        }
        let strobe = self.source(Source::Strobe(Strobe { label: label.into(), cycles: cycles.clone() }), Word::BIT);
        self.strobes.insert(cycles, strobe);
        strobe
    }

    /// A register that never loads until it is [connected](Self::connect), so that it can feed itself.
    pub fn register(&mut self, label: impl Into<Arc<str>>, word: Word) -> Id {
        self.stored(label, word, Storage::Plain)
    }

    /// Such a register that a reset clears.
    pub fn cleared(&mut self, label: impl Into<Arc<str>>, word: Word) -> Id {
        self.stored(label, word, Storage::Reset(IBig::ZERO))
    }

    /// Such a register of any kind.
    pub fn stored(&mut self, label: impl Into<Arc<str>>, word: Word, storage: Storage) -> Id {
        let (label, block, zero) = (label.into(), self.block.clone(), self.constant(0));
        self.source(Source::Register(Register { label, block, word, next: zero, enable: zero, storage }), word)
    }

    pub fn connect(&mut self, register: Id, next: Id, enable: Id) {
        let Op::Input(position, _) = self.logic.graph()[register].op else { unreachable!("a register is a source") };
        let Source::Register(register) = &mut self.sources[position] else { unreachable!("only registers load") };
        (register.next, register.enable) = (next, enable);
    }

    /// `value` as it was when `enable` was last high.
    pub fn delayed(&mut self, label: impl Into<Arc<str>>, value: Id, enable: Id) -> Id {
        if self.value(value).is_some() {
            return value;
        }
        if let Some(&known) = self.delays.get(&(value, enable)) {
            return known;
        }
        let register = self.register(label, self.word(value));
        self.connect(register, value, enable);
        self.delays.insert((value, enable), register);
        register
    }

    /// `value` as it was when `enable` was last high, or 0 if that was before a reset.
    pub fn remembered(&mut self, label: impl FnOnce() -> String, value: Id, enable: Id) -> Id {
        if let Some(&known) = self.memories.get(&(value, enable)) {
            return known;
        }
        let register = self.cleared(label(), self.word(value));
        self.connect(register, value, enable);
        self.memories.insert((value, enable), register);
        register
    }

    pub fn finish(self, name: &str, outputs: Vec<(Pin, Id)>, sequencer: Option<Sequencer>) -> Netlist {
        let Self { logic, inputs, sources, .. } = self;
        let (name, clock, reset) = (name.into(), "clk".into(), "rst".into());
        Netlist { name, clock, reset, inputs, outputs, graph: logic.into_graph(), sources, sequencer, dsp: None }
    }
}
