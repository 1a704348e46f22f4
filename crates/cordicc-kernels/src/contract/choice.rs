//! The search for the smallest core among recipes, and among the ways to share the blocks between approximations.

use std::collections::BTreeSet;
use std::rc::Rc;

use cordicc_datapath::Datapath;
use cordicc_device::Method;
use cordicc_estimate::Sketch;
use cordicc_math::{NodeId, Ranges, Spec, by_products};
use cordicc_methods::undominated;
use cordicc_num::Schedule;
use cordicc_syntax::Diagnostic;

use super::attempt::{Attempt, datapath_of};
use super::catalogue::{Blocks, Catalogue, Item, Menu, is_within, sizes};
use super::contest::{self, Entry, smaller};
use super::context::{Context, Style};
use super::recipe::{Cookbook, Recipe, lacks_cordic};

/// How often a recipe is tried again without a part that no method serves.
const MOST_RETREATS: usize = 6;

/// The sharings of the blocks that are built and estimated whole, times the nodes of the spec.
const SHARING_WORK: usize = 600;

/// Sharings are told apart up to this many blocks of each kind.
const MOST_BLOCKS: Blocks = [96, 128];

/// A recipe that costs this many times the best so far, with each limit's most promising sharing, is given up.
const HOPELESS: f64 = 1.4;

/// A core that analysis has proven.
pub struct Candidate {
    pub cx: Context,
    pub attempt: Attempt,
}

pub type Outcome = contest::Outcome<Candidate>;

/// What a datapath costs, in LUTs.
pub fn cost(datapath: &Datapath, catalogue: &Catalogue) -> f64 {
    match catalogue.constraints.device {
        None if catalogue.constraints.method() == Method::Cordic => cordicc_opt::luts(&datapath.unrolled().graph),
        _ => Sketch::of(datapath, catalogue.schedule, &catalogue.constraints).cost,
    }
}

fn cost_of(cx: &Context, attempt: &Attempt) -> f64 {
    let outputs = cx.spec.outputs.iter().zip(attempt.words.iter().copied());
    cost(&datapath_of(attempt.builder.clone(), &cx.spec, outputs), &cx.catalogue)
}

/// The smallest core for a simplified spec.
pub fn smallest(spec: Spec, ranges: Ranges, catalogue: &Rc<Catalogue>) -> Outcome {
    let (book, method) = (Cookbook::new(&spec), catalogue.constraints.method());
    if method == Method::Cordic && !book.needs_approximations() {
        return proven(spec, ranges, catalogue, Recipe::default(), &mut Rivals::default())
            .map_err(|(error, _)| vec![error]);
    }
    let plain = Search { spec: &spec, ranges: &ranges, catalogue, book }.smallest();
    // Products help only the methods that multiply, or whose tables are of one word.
    let helps = !matches!(method, Method::Cordic | Method::ScaleFree);
    let Some((spec, ranges)) = helps.then(|| by_products(&spec, &ranges)).flatten() else { return plain };
    let mixed = Search { spec: &spec, ranges: &ranges, catalogue, book: Cookbook::new(&spec) }.smallest();
    let has_kernels = |outcome: &Outcome| outcome.as_ref().ok().map(|entry| entry.core.attempt.has_kernels());
    let obeys_more = method != Method::Auto && [&plain, &mixed].map(has_kernels) == [Some(true), Some(false)];
    if obeys_more { mixed } else { smaller(plain, mixed) }
}

struct Search<'a> {
    spec: &'a Spec,
    ranges: &'a Ranges,
    catalogue: &'a Rc<Catalogue>,
    book: Cookbook<'a>,
}

/// A kind of recipe.
#[derive(Clone, Copy)]
enum Course {
    /// Each function by itself.
    Apart,
    /// The largest parts that depend on one word.
    Fused,
    /// Like `Apart`, with wide exponentials split.
    Split,
    /// CORDIC wherever it can be, and products that finish its rotations.
    Finished,
}

impl Search<'_> {
    fn smallest(&self) -> Outcome {
        let (mut tried, mut rivals) = (Vec::<Recipe>::new(), Rivals::default());
        let outcomes = self.courses().into_iter().filter_map(|(course, barred)| {
            let recipe = self.recipe(course, &barred);
            (!tried.contains(&recipe))
                .then(|| tried.push(recipe))
                .map(|()| self.retreating(course, barred, &mut rivals))
        });
        outcomes.reduce(smaller).expect("there is a first recipe")
    }

    /// What is worth trying for the method, each with the functions that are to stay CORDIC.
    fn courses(&self) -> Vec<(Course, BTreeSet<NodeId>)> {
        let (book, constraints) = (&self.book, self.catalogue.constraints);
        let (method, is_pipeline) = (constraints.method(), Style::from(self.catalogue.schedule).unrolled);
        let wanted = [
            (Course::Apart, true),
            (Course::Fused, method != Method::ScaleFree),
            (Course::Split, method != Method::Cordic),
            (
                Course::Finished,
                method == Method::Auto && is_pipeline && constraints.dsp().is_some() && book.has_rotation(),
            ),
        ];
        let whole = wanted.into_iter().filter(|&(_, is_wanted)| is_wanted).map(|(course, _)| (course, BTreeSet::new()));
        let few = if method == Method::Auto { book.few_functions() } else { &[] };
        let kernel =
            |&function: &NodeId| few.iter().copied().filter(|&other| book.are_one_kernel(function, other)).collect();
        whole.chain(few.iter().map(|function| (Course::Apart, kernel(function)))).collect()
    }

    fn recipe(&self, course: Course, barred: &BTreeSet<NodeId>) -> Recipe {
        let (book, is_cordic) = (&self.book, self.catalogue.constraints.method() == Method::Cordic);
        let apart = book.one_by_one(|id| is_cordic || barred.contains(&id));
        match course {
            Course::Apart => apart,
            Course::Fused => book.fusing(apart, |op| !is_cordic || lacks_cordic(op), barred),
            Course::Split => book.splitting(apart, self.ranges),
            Course::Finished => Recipe { finishes: true, ..book.one_by_one(|_| true) },
        }
    }

    /// Bars each part that no method serves, until the recipe works.
    fn retreating(&self, course: Course, mut barred: BTreeSet<NodeId>, rivals: &mut Rivals) -> Outcome {
        loop {
            match proven(self.spec.clone(), self.ranges.clone(), self.catalogue, self.recipe(course, &barred), rivals) {
                Err((_, Some(unserved))) if barred.len() < MOST_RETREATS && barred.insert(unserved) => (),
                outcome => return outcome.map_err(|(error, _)| vec![error]),
            }
        }
    }
}

/// The costs of the recipes so far, which spare the next one the sharings that cannot win.
#[derive(Default)]
struct Rivals {
    /// Before any sharing. A recipe with the very same cost has made the same core.
    unshared: Vec<f64>,
    least: Option<f64>,
}

/// The core of one recipe; or its refusal, with the part that no method serves if that is the cause.
fn proven(
    spec: Spec,
    ranges: Ranges,
    catalogue: &Rc<Catalogue>,
    recipe: Recipe,
    rivals: &mut Rivals,
) -> Result<Entry<Candidate>, (Diagnostic, Option<NodeId>)> {
    let mut cx = Context::new(spec, ranges, catalogue.clone(), recipe).map_err(|error| (error, None))?;
    let mut attempt = Attempt::proven(&cx).map_err(|error| (error, cx.unserved.get()))?;
    let mut cost = cost_of(&cx, &attempt);
    if !rivals.unshared.contains(&cost) {
        rivals.unshared.push(cost);
        (cost, attempt) = with_best_sharing(&mut cx, (cost, attempt), rivals.least);
    }
    rivals.least = Some(rivals.least.map_or(cost, |least| least.min(cost)));
    Ok(Entry { standing: (attempt.explanation.methods(), cost), core: Candidate { cx, attempt }, second: None })
}

/// The cheapest of this attempt and those with other allowances, and its cost. Leaves its allowances in `cx`.
fn with_best_sharing(cx: &mut Context, mut best: (f64, Attempt), rival: Option<f64>) -> (f64, Attempt) {
    let (mut allowances, presumed) = (cx.allowances.clone(), vec![false; best.1.words.len()]);
    let [leading, others] = sharings(&best.1.menus, &cx.catalogue);
    let (leaders, affordable) = (leading.len(), (SHARING_WORK / cx.variables.len().max(1)).max(1));
    for (index, sharing) in leading.into_iter().chain(others).take(affordable).enumerate() {
        if index >= leaders && rival.is_some_and(|rival| best.0 > HOPELESS * rival) {
            break;
        }
        cx.allowances = sharing;
        let Ok(attempt) = Attempt::new(cx, &best.1.leeways, &presumed) else { continue };
        let cost = cost_of(cx, &attempt);
        if cost < best.0 && (0..presumed.len()).all(|index| attempt.is_proven(cx, index)) {
            (best, allowances) = ((cost, attempt), cx.allowances.clone());
        }
    }
    cx.allowances = allowances;
    best
}

/// For each number of DSP blocks, the allowances for these menus that promise the least cost.
///
/// The rest of the core wants blocks too, and an engine or a second port may serve two menus with one. So the estimate
/// of the whole core decides. The first list has the most promising within each limit, and the second the others.
fn sharings(menus: &[Menu], catalogue: &Catalogue) -> [Vec<Vec<Blocks>>; 2] {
    let ([dsps, rams], is_pipelined) = (catalogue.budgets(), catalogue.schedule == Schedule::Pipelined);
    let shared = [if is_pipelined { dsps } else { u32::MAX }, rams.saturating_mul(2)];
    let mut sums = combinations(menus, catalogue, [0, 1].map(|kind| shared[kind].min(MOST_BLOCKS[kind])));
    sums.sort_by(|a, b| catalogue.cost(a.0, a.1).total_cmp(&catalogue.cost(b.0, b.1)));
    // Without a budget nothing competes for blocks, and a pipeline has no engine to share.
    let counts = if is_pipelined && [dsps, rams] == [u32::MAX; 2] { 1 } else { usize::MAX };
    let mut chosen = [Vec::new(), Vec::new()];
    for limit in [[dsps, rams], [shared[0], rams], shared] {
        let mut seen = BTreeSet::new();
        let best = sums.iter().filter(|(blocks, ..)| is_within(*blocks, limit) && seen.insert(blocks[0]));
        for (rank, (.., parts)) in best.take(counts).enumerate() {
            if !parts.is_empty() && !chosen.iter().any(|list| list.contains(parts)) {
                chosen[rank.min(1)].push(parts.clone());
            }
        }
    }
    chosen
}

/// The blocks and LUTs of an item from each menu together, and the blocks of each.
type Combination = (Blocks, f64, Vec<Blocks>);

/// Those within `most` blocks that no other beats. RAM without a budget is only a cost.
fn combinations(menus: &[Menu], catalogue: &Catalogue, most: Blocks) -> Vec<Combination> {
    let sizes = |&([dsps, rams], luts, _): &Combination| match catalogue.constraints.rams {
        Some(_) => sizes([dsps, rams], luts),
        None => sizes([dsps, 0], catalogue.cost([0, rams], luts)),
    };
    menus.iter().fold(vec![([0; 2], 0.0, Vec::new())], |sums, menu| {
        let with = |(blocks, luts, parts): &Combination, item: &Item| {
            let blocks = [0, 1].map(|kind| blocks[kind] + item.blocks[kind]);
            is_within(blocks, most).then(|| (blocks, luts + item.luts, [parts, &[item.blocks][..]].concat()))
        };
        undominated(sums.iter().flat_map(|sum| menu.iter().filter_map(|item| with(sum, item))).collect(), sizes)
    })
}
