//! Any bytes are refused with messages that render, or parse to a tree whose text parses to the same tree.
#![no_main]

use cordicc_syntax::{Source, parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::decode("spec.cdc", bytes) else { return };
    match parse(&source) {
        Ok(core) => {
            let text = core.to_string();
            assert_eq!(parse(&Source::new("printed.cdc", &text)).unwrap().to_string(), text);
        }
        Err(errors) => {
            assert!(!errors.is_empty() && errors.iter().all(|error| !source.render(error, false).is_empty()))
        }
    }
});
