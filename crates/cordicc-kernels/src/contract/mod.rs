//! Plans a spec without a `datapath` statement, so that every output keeps its tolerance on every input.
//!
//! [`budget`] hands tolerances down the graph. [`planner`] builds upward and proves what was reached.

mod attempt;
pub(crate) mod budget;
mod constants;
mod context;
mod exhaustive;
mod inputs;
mod need;
mod operators;
mod output;
pub(crate) mod planner;
mod refusal;
mod table;
mod value;
mod words;

use cordicc_datapath::Port;
use cordicc_math::{Output, Ranges, Spec, simplify};
use cordicc_num::{Bound, Schedule};
use cordicc_syntax::Diagnostic;

use crate::{Accuracy, Methods, Plan, Proof};
use attempt::Attempt;
use context::{Context, Style};
use table::Table;

pub fn plan(spec: &Spec, ranges: &Ranges, schedule: Schedule, methods: Methods) -> Result<Plan, Vec<Diagnostic>> {
    let style = Style::from(schedule);
    let tables = |at_any_cost: bool| -> Vec<Option<Table>> {
        spec.outputs
            .iter()
            .map(|port| methods.tables.then(|| Table::of(spec, port, style, at_any_cost)).flatten())
            .collect()
    };
    let count = |tables: &[Option<Table>]| tables.iter().flatten().count();
    let cheap = tables(false);
    plan_beside(spec, ranges, style, methods, &cheap).or_else(|refusal| {
        let all = tables(true);
        if count(&all) > count(&cheap) { plan_beside(spec, ranges, style, methods, &all) } else { Err(refusal) }
    })
}

/// Plans the outputs that have no table, and adds the tables.
fn plan_beside(
    spec: &Spec,
    ranges: &Ranges,
    style: Style,
    methods: Methods,
    tables: &[Option<Table>],
) -> Result<Plan, Vec<Diagnostic>> {
    let computed: Vec<Output> =
        spec.outputs.iter().zip(tables).filter(|(_, table)| table.is_none()).map(|(port, _)| port.clone()).collect();
    let (simple, simple_ranges) = simplify(&Spec { outputs: computed.clone(), ..spec.clone() }, ranges)?;
    let cx = Context::new(simple, simple_ranges, style).map_err(|error| vec![error])?;
    let proven = Attempt::proven(&cx).map_err(|error| vec![error])?;
    let (attempt, measured) = if methods.exhaustive {
        exhaustive::shave(&cx, spec, &computed, proven)
    } else {
        (proven, vec![None; computed.len()])
    };

    let Attempt { mut builder, words, bounds, mut explanation, .. } = attempt;
    let mut planned = words.into_iter().zip(bounds).zip(measured);
    let (mut outputs, mut accuracies) = (Vec::new(), Vec::new());
    for (port, table) in spec.outputs.iter().zip(tables) {
        let (word, bound, proof) = match table {
            Some(table) => (table.build(&mut builder, spec, port), table.bound, Proof::Exhaustive),
            None => match planned.next().expect("a word for each output without a table") {
                ((word, _), Some(measured)) => (word, measured, Proof::Exhaustive),
                ((word, bound), None) => (word, bound, Proof::Analytic),
            },
        };
        let accuracy = Accuracy { bound_ulp: readable(bound, output::tolerance(port)), proof };
        explanation.conclude(port, &accuracy, table.as_ref().map(Table::len));
        outputs.push((Port::new(&port.name, port.format), word));
        accuracies.push(Some(accuracy));
    }
    let inputs = spec.inputs.iter().map(|port| Port::new(&port.name, port.format)).collect();
    Ok(Plan {
        datapath: builder.finish(&spec.name, inputs, outputs),
        warnings: spec.outputs.iter().filter_map(|port| saturation_warning(port, ranges)).collect(),
        outputs: accuracies,
        explanation,
        identities: cx.spec.to_string(),
    })
}

/// The bound rounded up to four decimals, unless that would reach the tolerance.
fn readable(bound: Bound, tolerance: Bound) -> f64 {
    let short = (bound * 1e4).to_f64().ceil() / 1e4;
    if Bound::of(short) >= bound && Bound::of(short) < tolerance { short } else { bound.to_f64() }
}

fn saturation_warning(port: &Output, ranges: &Ranges) -> Option<Diagnostic> {
    let (format, limits) = (port.format, output::format_range(port));
    let harmless = limits.with_bits(256) + Bound::pow2(-i64::from(format.fraction)).spread();
    if port.wrapping || ranges.proves_inside(port.value, &harmless) {
        return None;
    }
    let range = ranges.get(port.value);
    let signed = format.word.signed || range.lo < harmless.lo;
    let width = Bound::above(range).floor_log2() + 1 + i64::from(format.fraction) + i64::from(signed);
    let wider = match width {
        ..=128 => format!(
            "`{}fix({}, {})` would hold it",
            if signed { 's' } else { 'u' },
            width.max(format.word.width.into()),
            format.fraction
        ),
        _ => "no port with this ulp could hold it".into(),
    };
    Some(
        Diagnostic::warning(format!("`{}` can saturate", port.name), port.span)
            .label(format!("this ranges over {range}, and {format} holds {limits}"))
            .help(format!("{wider}; if saturation is meant, `min` and `max` say so")),
    )
}
