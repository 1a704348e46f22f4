//! What the methods offer for each function, priced for the device. It only proposes: every circuit in it is proven.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use cordicc_datapath::{Builder, Datapath, Id};
use cordicc_device::{Constraints, Method};
use cordicc_estimate::Sketch;
use cordicc_methods::{circuit, undominated};
use cordicc_num::{Bound, Schedule, Word};

/// A budget that no one function reaches.
const AMPLE_BLOCKS: u32 = 256;

/// DSP blocks and RAM blocks.
pub type Blocks = [u32; 2];

/// One way to build a part.
pub struct Circuit {
    pub datapath: Datapath,
    /// What it is, in words; none for a plain product.
    pub summary: Option<String>,
    /// For a truncated product: the low bits that its word lacks, and how many codes of the whole product it can miss.
    pub left_out: (u32, Bound),
}

impl Circuit {
    /// What `build` makes of inputs in these words.
    pub fn of<const N: usize>(
        words: [Word; N],
        summary: impl Into<Option<String>>,
        build: impl FnOnce(&mut Builder, [Id; N]) -> Vec<Id>,
    ) -> Self {
        let mut b = Builder::default();
        let inputs = std::array::from_fn(|position| b.input(position, words[position]));
        let results = build(&mut b, inputs);
        Self { datapath: circuit(b, &words, &results), summary: summary.into(), left_out: (0, Bound::ZERO) }
    }
}

/// A circuit with some blocks, and the logic that it then takes.
#[derive(Clone)]
pub struct Item {
    pub circuit: Rc<Circuit>,
    pub blocks: Blocks,
    pub luts: f64,
}

/// The circuits for one function that no other beats in logic and both kinds of block, the fewest LUTs first.
pub type Menu = Rc<[Item]>;

pub struct Catalogue {
    pub constraints: Constraints,
    pub schedule: Schedule,
    /// By all that decides their offers, as text.
    menus: RefCell<HashMap<String, Menu>>,
}

impl Catalogue {
    pub fn new(constraints: Constraints, schedule: Schedule) -> Rc<Self> {
        Rc::new(Self { constraints, schedule, menus: RefCell::default() })
    }

    /// The menu for `key`, whose circuits are made if it is new.
    pub fn menu(&self, key: String, circuits: impl FnOnce(Method) -> Vec<Circuit>) -> Menu {
        if let Some(menu) = self.menus.borrow().get(&key) {
            return menu.clone();
        }
        let items = circuits(self.constraints.method()).into_iter().flat_map(|circuit| self.priced(Rc::new(circuit)));
        let menu: Menu = undominated(items.collect(), |item| sizes(item.blocks, item.luts)).into();
        self.menus.borrow_mut().insert(key, menu.clone());
        menu
    }

    fn priced(&self, circuit: Rc<Circuit>) -> Vec<Item> {
        let with = |[dsps, rams]: Blocks| {
            let budgets =
                Constraints { dsps: Some(dsps), rams: Some(rams), mhz: None, latency: None, ..self.constraints };
            let sketch = Sketch::of(&circuit.datapath, self.schedule, &budgets);
            Item { circuit: circuit.clone(), blocks: [sketch.dsps, sketch.rams], luts: sketch.luts }
        };
        let ample = with([AMPLE_BLOCKS; 2]);
        let ([dsps, rams], mut items) = (ample.blocks, Vec::new());
        // Without a block, a pipeline is better served by truncated products, but other schedules by a serial one.
        let fewer = [(dsps / 2, dsps > 1), (0, dsps > 0 && self.schedule != Schedule::Pipelined)];
        let fewer_dsps = fewer.into_iter().filter(|&(_, is_tried)| is_tried).map(|(dsps, _)| with([dsps, rams]));
        // Columns go into RAM one block at a time, so the logic between none and all is about in proportion.
        let per_ram = if rams > 0 { (with([dsps, 0]).luts - ample.luts) / f64::from(rams) } else { 0.0 };
        for item in fewer_dsps.chain([ample]) {
            let without = |fewer: u32| Item {
                blocks: [item.blocks[0], item.blocks[1] - fewer],
                luts: item.luts + per_ram * f64::from(fewer),
                ..item.clone()
            };
            items.extend((0..=item.blocks[1]).map(without));
        }
        items
    }

    /// LUTs, with the price of the blocks that have no budget.
    pub fn cost(&self, blocks: Blocks, luts: f64) -> f64 {
        luts + self.constraints.price(blocks)
    }

    pub fn budgets(&self) -> Blocks {
        [self.constraints.dsps, self.constraints.rams].map(|budget| budget.unwrap_or(u32::MAX))
    }

    /// The item that costs least within an allowance or, if there is none, with the fewest blocks.
    pub fn best<'a>(&self, menu: &'a [Item], allowance: Blocks) -> Option<&'a Item> {
        let cost = |item: &&Item| self.cost(item.blocks, item.luts);
        let allowed = menu.iter().filter(|item| is_within(item.blocks, allowance));
        allowed.min_by(|a, b| cost(a).total_cmp(&cost(b))).or_else(|| menu.iter().min_by_key(|item| item.blocks))
    }
}

pub fn is_within(blocks: Blocks, limit: Blocks) -> bool {
    blocks[0] <= limit[0] && blocks[1] <= limit[1]
}

/// What a front is ordered by, and keeps the least of.
pub fn sizes([dsps, rams]: Blocks, luts: f64) -> [f64; 3] {
    [luts, dsps.into(), rams.into()]
}
