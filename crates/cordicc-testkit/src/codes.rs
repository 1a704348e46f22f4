//! Inputs that find faults.

use cordicc_num::{IBig, UBig, bit_length, pow2};
use fastrand::Rng;

/// Every combination of codes if there are at most `count`; otherwise `count` of them, many near an edge.
///
/// Each range is an input's lowest and highest code. Each row has a code for each.
pub fn test_codes(ranges: &[(IBig, IBig)], count: usize, rng: &mut Rng) -> Vec<Vec<IBig>> {
    let total: IBig = ranges.iter().map(|(lo, hi)| hi - lo + 1).product();
    match usize::try_from(total) {
        Ok(total) if total <= count => (0..total).map(|index| nth(ranges, index)).collect(),
        _ => (0..count).map(|_| ranges.iter().map(|(lo, hi)| draw(lo, hi, rng)).collect()).collect(),
    }
}

fn nth(ranges: &[(IBig, IBig)], index: usize) -> Vec<IBig> {
    let mut rest = IBig::from(index);
    let digit = |(lo, hi): &(IBig, IBig)| {
        let count = hi - lo + 1;
        let code = lo + &rest % &count;
        rest /= count;
        code
    };
    ranges.iter().map(digit).collect()
}

pub(crate) fn draw(lo: &IBig, hi: &IBig, rng: &mut Rng) -> IBig {
    let bits = bit_length(lo).max(bit_length(hi)) + 1;
    let noise = IBig::from(UBig::from_le_bytes(&[(); 24].map(|()| rng.u8(..))));
    let (uniform, nudge) = (lo + noise % (hi - lo + 1), rng.i8(-1..=1));
    let code = match rng.u8(..16) {
        0 => lo + nudge,
        1 => hi + nudge,
        2 => nudge.into(),
        3 | 4 => pow2(rng.u32(..bits)) * if rng.bool() { 1 } else { -1 } + nudge,
        5..9 => uniform >> rng.usize(..bits as usize),
        _ => uniform,
    };
    code.clamp(lo.clone(), hi.clone())
}
