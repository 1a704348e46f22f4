//! One datapath for a spec, from one budget for each output.

use cordicc_datapath::{Builder, Datapath, Id, Op, Port};
use cordicc_math::{Output, Spec};
use cordicc_num::Bound;
use cordicc_syntax::Diagnostic;

use super::budget::Budget;
use super::catalogue::Menu;
use super::context::Context;
use super::planner::Planner;
use super::{budget, output};
use crate::explain::Explanation;

/// How often the budgets are cut before a spec is refused, and how often if it fails outright.
const MOST_ATTEMPTS: i32 = 10;
const MOST_FAILURES: i32 = 3;

/// The factors on a budget that missed: gentle at first, since most misses are narrow, and then ever steeper.
const FIRST_CUT: f64 = 0.88;
const FURTHER_CUT: f64 = 0.8;
const CUT_AFTER_FAILURE: f64 = 1.0 / 16.0;

/// The outputs' words, and what analysis proves of them.
pub struct Attempt {
    pub builder: Builder,
    pub words: Vec<Id>,
    /// In ulp.
    pub bounds: Vec<Bound>,
    /// For an output whose error grows with its value: see [`output::Proven`].
    pub shares: Vec<Option<Bound>>,
    /// The factor on each output's budget.
    pub leeways: Vec<f64>,
    pub budget: Budget,
    pub explanation: Explanation,
    pub menus: Vec<Menu>,
}

impl Attempt {
    /// Builds with these factors on the budgets. The `presumed` outputs are for the caller to check.
    pub fn new(cx: &Context, leeways: &[f64], presumed: &[bool]) -> Result<Self, Diagnostic> {
        let ports = cx.spec.outputs.iter().zip(leeways.iter().copied());
        let needs = ports.clone().map(|(port, leeway)| Ok((port.value, output::need(cx, port, leeway)?)));
        let needs = needs.collect::<Result<Vec<_>, Diagnostic>>()?;
        let budget = budget::distribute(cx, needs)?;
        let mut planner = Planner::run(cx, &budget)?;
        let built =
            ports.zip(presumed).map(|((port, leeway), &presumed)| output::build(&mut planner, port, leeway, presumed));
        let (words, proven): (Vec<Id>, Vec<output::Proven>) = built.collect::<Result<_, _>>()?;
        let (bounds, shares): (Vec<Bound>, _) = proven.iter().map(|proven| (proven.ulp, proven.share)).unzip();
        let explanation = Explanation::of(&planner, &budget, &bounds);
        let Planner { b: builder, menus, .. } = planner;
        Ok(Self { builder, words, bounds, shares, leeways: leeways.into(), budget, explanation, menus })
    }

    /// The first attempt that analysis proves to be within every tolerance.
    pub fn proven(cx: &Context) -> Result<Self, Diagnostic> {
        let ports = &cx.spec.outputs;
        let (mut leeways, presumed) = (vec![1.0; ports.len()], vec![false; ports.len()]);
        let mut failing = 0;
        for round in 0..MOST_ATTEMPTS {
            let attempt = match Self::new(cx, &leeways, &presumed) {
                Err(error) if round + 1 >= MOST_FAILURES || cx.unserved.get().is_some() => return Err(error),
                Err(_) => {
                    leeways.iter_mut().for_each(|leeway| *leeway *= CUT_AFTER_FAILURE);
                    continue;
                }
                Ok(attempt) => attempt,
            };
            let misses: Vec<usize> = (0..ports.len()).filter(|&index| !attempt.is_proven(cx, index)).collect();
            let Some(&first) = misses.first() else { return Ok(attempt) };
            failing = first;
            misses
                .into_iter()
                .for_each(|index| leeways[index] *= (0..round * round).fold(FIRST_CUT, |cut, _| cut * FURTHER_CUT));
        }
        let port = &ports[failing];
        Err(Diagnostic::error(format!("cannot prove `{}` to be within its tolerance", port.name), port.span)
            .label(format!("its value ranges over {}", cx.range(port.value)))
            .help("narrow the inputs' ranges, or allow more error with `within K ulp`"))
    }

    pub fn has_kernels(&self) -> bool {
        self.builder.graph().iter().any(|(_, node)| matches!(node.op, Op::Kernel(_)))
    }

    /// Whether analysis alone proves the output at this position.
    pub fn is_proven(&self, cx: &Context, index: usize) -> bool {
        self.bounds[index] < output::tolerance(&cx.spec.outputs[index])
            || self.shares[index].is_some_and(|share| share < Bound::ONE)
    }
}

/// The datapath from the spec's inputs to these words.
pub fn datapath_of<'a>(builder: Builder, spec: &Spec, outputs: impl Iterator<Item = (&'a Output, Id)>) -> Datapath {
    let inputs = spec.inputs.iter().map(|port| Port::new(&port.name, port.format)).collect();
    builder.finish(&spec.name, inputs, outputs.map(|(port, word)| (Port::new(&port.name, port.format), word)).collect())
}
