//! Random specs and inputs for the tests of cordicc.

mod blocks;
mod codes;
mod corners;
mod datapath;
mod expression;
mod flags;
mod pinned;
mod spec;
mod streams;

use std::ops::Range;
use std::path::{Path, PathBuf};

pub use blocks::block_datapath;
pub use codes::test_codes;
pub use corners::{amplifying_spec, branching_spec, related_spec};
pub use datapath::{input_columns, random_datapath};
pub use flags::{device_flags, portable_flags};
pub use pinned::pinned_spec;
pub use spec::{Size, extreme_spec, random_spec};
pub use streams::stream_spec;

/// The file of the example with this core's name. The `paper_` cores have a folder of their own.
pub fn example(core: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../../examples/{}.cdc", core.replace("paper_", "paper/")))
}

/// The seeds of a property test: `0..quick`, or what `CORDICC_SEEDS=FROM..TO` says for a longer run.
pub fn seeds(quick: u64) -> Range<u64> {
    let Ok(text) = std::env::var("CORDICC_SEEDS") else { return 0..quick };
    let ends = text.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
    ends.expect("CORDICC_SEEDS is FROM..TO")
}
