//! Bit-exact rewrites of cordicc datapaths.

mod cost;
mod digits;
mod signal;
mod trim;

use cordicc_datapath::Datapath;

pub use cost::luts;

/// A datapath with the same outputs for every input code, in which no product has a constant operand.
pub fn optimise(datapath: &Datapath, _share: bool) -> Datapath {
    let mut result = trim::trim(&digits::expand_products(datapath));
    // Trimming can show that a factor is constant.
    while digits::has_constant_product(&result) {
        result = trim::trim(&digits::expand_products(&result));
    }
    result
}
