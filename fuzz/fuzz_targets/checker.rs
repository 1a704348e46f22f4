//! What `cordicc check` does: a spec that parses is refused with messages that render, or gives a sound datapath.
#![no_main]

use cordicc_kernels::{Methods, plan_with};
use cordicc_math::{Ranges, elaborate};
use cordicc_syntax::{Source, parse};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let source = Source::new("spec.cdc", text);
    let Ok(core) = parse(&source) else { return };
    let outcome = elaborate(&source, &core, &[]).and_then(|(spec, _)| {
        // Trying every input would take most of the fuzzer's time.
        plan_with(&spec, &Ranges::of(&spec)?, spec.schedule, Methods { tables: true, exhaustive: false })
    });
    let diagnostics = outcome.map_or_else(
        |errors| errors,
        |plan| {
            plan.datapath.check().unwrap();
            plan.warnings
        },
    );
    assert!(diagnostics.iter().all(|diagnostic| !source.render(diagnostic, false).is_empty()));
});
