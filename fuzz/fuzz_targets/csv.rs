//! Any bytes give whole rows in order, or a message.
#![no_main]

use cordicc_flow::csv::Reader;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(reader) = Reader::new(bytes, &["x", "y"], None) else { return };
    let rows: Vec<_> = reader.map_while(Result::ok).collect();
    assert!(rows.iter().all(|row| row.values.len() == 2) && rows.is_sorted_by(|a, b| a.number < b.number));
});
