//! `CORE.json`. Scripts depend on its keys, so they are only ever added to.

use cordicc_num::Format;
use serde_json::{Map, Value, json};

use crate::Design;

/// Changes only if a key's meaning must.
const FORMAT_VERSION: u32 = 1;

fn port(format: Format, more: Value) -> Value {
    let Format { word, fraction } = format;
    let mut port = json!({
        "format": format.to_string(), "signed": word.signed, "width": word.width, "fraction_bits": fraction,
    });
    if let (Value::Object(keys), Value::Object(more)) = (&mut port, more) {
        keys.extend(more);
    }
    port
}

/// The report of a design.
pub fn of(design: &Design) -> Value {
    let Design { spec, schedule, accuracy, hardware } = design;
    // Codes are strings, since JSON readers round numbers beyond 53 bits.
    let inputs = spec.inputs.iter().map(|input| {
        let codes = json!({"lowest_code": input.lowest.to_string(), "highest_code": input.highest.to_string()});
        (input.name.clone(), port(input.format, codes))
    });
    let outputs = spec.outputs.iter().zip(accuracy).map(|(output, accuracy)| {
        let promises = json!({
            "expression": output.text,
            "wrapping": output.wrapping,
            "tolerance_ulp": accuracy.as_ref().map(|_| output.tolerance.to_f64().value()),
            "error_bound_ulp": accuracy.as_ref().map(|accuracy| accuracy.bound_ulp),
            "proof": accuracy.as_ref().map(|accuracy| accuracy.proof.to_string()),
        });
        (output.name.clone(), port(output.format, promises))
    });
    let operators = hardware.operators;
    json!({
        "format_version": FORMAT_VERSION,
        "generator": concat!("cordicc ", env!("CARGO_PKG_VERSION")),
        "core": spec.name,
        "schedule": schedule.to_string(),
        "latency": hardware.latency,
        "interval": hardware.interval,
        "operators": {
            "adders": operators.adders,
            "multipliers": operators.multipliers,
            "engines": operators.engines,
            "register_bits": operators.register_bits,
        },
        "params": spec.params.iter().map(|(name, value)| (name.clone(), json!(value))).collect::<Map<_, _>>(),
        "inputs": inputs.collect::<Map<_, _>>(),
        "assumptions": spec.assumptions.iter().map(|assumption| &assumption.text).collect::<Vec<_>>(),
        "outputs": outputs.collect::<Map<_, _>>(),
    })
}
