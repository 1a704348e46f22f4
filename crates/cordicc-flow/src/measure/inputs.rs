//! Sets of inputs to try a core on.

use std::ops::Range;

use cordicc_math::Spec;
use cordicc_num::{IBig, UBig, bit_length, pow2};
use fastrand::Rng;

/// Rows of codes, one code for each input port. Rows are made on demand, in any order, and always alike.
#[derive(Clone, Debug)]
pub struct Inputs {
    ranges: Vec<Codes>,
    count: u64,
    kind: Kind,
}

#[derive(Clone, Debug)]
enum Kind {
    All,
    Sampled { seed: u64 },
    Given(Vec<Vec<IBig>>),
}

/// The codes of one port.
#[derive(Clone, Debug)]
struct Codes {
    lowest: IBig,
    count: IBig,
    /// The ends, and the codes around zero.
    corners: Vec<IBig>,
    /// The corners, and the codes around each power of two.
    edges: Vec<IBig>,
}

impl Codes {
    fn new(lowest: IBig, highest: IBig) -> Self {
        let around = |centres: Vec<IBig>| {
            let near = centres.iter().flat_map(|centre| [centre - 1, centre.clone(), centre + 1]);
            let mut codes: Vec<IBig> = near.filter(|code| (&lowest..=&highest).contains(&code)).collect();
            codes.sort();
            codes.dedup();
            codes
        };
        let ends = [lowest.clone(), highest.clone(), IBig::ZERO];
        let powers = (0..=bit_length(&lowest).max(bit_length(&highest))).flat_map(|bit| [pow2(bit), -pow2(bit)]);
        let (corners, edges) = (around(ends.to_vec()), around(powers.chain(ends).collect()));
        Self { count: &highest - &lowest + 1, lowest, corners, edges }
    }

    /// A stretch of the sequence that counts through the codes again and again, and `repeats` each.
    fn counted(&self, repeats: u64, Range { mut start, end }: Range<u64>) -> Vec<i64> {
        let (lowest, count) = (word(&self.lowest), word(&self.count) as u64);
        let mut column = Vec::with_capacity((end - start) as usize);
        while start < end {
            let digit = start / repeats % count;
            let code = lowest + digit as i64;
            let length = if repeats == 1 { count - digit } else { repeats - start % repeats }.min(end - start);
            match repeats {
                1 => column.extend(code..code + length as i64),
                _ => column.resize(column.len() + length as usize, code),
            }
            start += length;
        }
        column
    }

    fn uniform(&self, rng: &mut Rng) -> IBig {
        &self.lowest + IBig::from(random_bits(bit_length(&self.count) + 32, rng)) % &self.count
    }

    /// An edge, or a code at any scale of distance from one: what even sampling would never find.
    fn awkward(&self, rng: &mut Rng) -> IBig {
        let anchors = if rng.bool() { &self.corners } else { &self.edges };
        let anchor = &anchors[rng.u32(..anchors.len() as u32) as usize];
        let bits = if rng.u8(..4) == 0 { 0 } else { rng.u32(..=bit_length(&self.count)) };
        let distance = IBig::from(random_bits(bits, rng));
        let code = if rng.bool() { anchor + distance } else { anchor - distance };
        if code >= self.lowest && &code - &self.lowest < self.count { code } else { anchor.clone() }
    }
}

fn word(code: &IBig) -> i64 {
    code.try_into().expect("the ports are narrow")
}

/// A random number of so many bits.
pub(crate) fn random_bits(bits: u32, rng: &mut Rng) -> UBig {
    let words = (0..bits.div_ceil(64)).fold(UBig::ZERO, |all, _| all << 64 | UBig::from(rng.u64(..)));
    words >> (bits.next_multiple_of(64) - bits) as usize
}

/// The digits of `index`, each counted in its own base.
fn digits(mut index: u64, bases: impl Iterator<Item = u64>) -> impl Iterator<Item = u64> {
    bases.map(move |base| {
        let digit = index % base;
        index /= base;
        digit
    })
}

impl Inputs {
    /// Every input inside the declared ranges if there are at most `limit`; otherwise `samples` of them.
    ///
    /// A quarter of the samples lie at or near edges, and the rest are spread evenly. With `previous`, no set of
    /// rows is every input.
    pub fn all_or_sampled(spec: &Spec, limit: u64, samples: u64, seed: u64) -> Self {
        let ranges = spec.inputs.iter().map(|port| Codes::new(port.lowest.clone(), port.highest.clone()));
        Self::from_ranges(ranges.collect(), if spec.reach() > 0 { 0 } else { limit }, samples, seed)
    }

    /// Like [`Inputs::all_or_sampled`], over every code that the ports can carry.
    pub(crate) fn of_formats(spec: &Spec, count: u64, seed: u64) -> Self {
        let ranges = spec.inputs.iter().map(|port| Codes::new(port.format.word.lowest(), port.format.word.highest()));
        Self::from_ranges(ranges.collect(), count, count, seed)
    }

    fn from_ranges(ranges: Vec<Codes>, limit: u64, samples: u64, seed: u64) -> Self {
        match u64::try_from(ranges.iter().map(|codes| &codes.count).product::<IBig>()) {
            Ok(count) if count <= limit => Self { ranges, count, kind: Kind::All },
            _ => Self { ranges, count: samples, kind: Kind::Sampled { seed: Rng::with_seed(seed).u64(..) } },
        }
    }

    /// Exactly these rows, which must lie inside the declared ranges, or beyond a port that wraps them.
    pub fn given(rows: Vec<Vec<IBig>>) -> Self {
        Self { ranges: Vec::new(), count: rows.len() as u64, kind: Kind::Given(rows) }
    }

    /// How many rows there are.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Whether no input is left out.
    pub fn is_exhaustive(&self) -> bool {
        matches!(self.kind, Kind::All)
    }

    /// Whether a row was chosen to be hard, and so would skew an average.
    pub fn is_awkward(&self, index: u64) -> bool {
        index < self.awkward_count()
    }

    /// How many such rows there are. They come first.
    pub(crate) fn awkward_count(&self) -> u64 {
        if matches!(self.kind, Kind::Sampled { .. }) { self.count / 4 } else { 0 }
    }

    /// Some rows as a column for each port. There must be a row, and the ports must have at most so many `bits`.
    ///
    /// None if a given code has more.
    pub(crate) fn words(&self, indices: Range<u64>, bits: u32) -> Option<Vec<Vec<i64>>> {
        if !self.is_exhaustive() {
            let rows: Vec<Vec<IBig>> = indices.map(|index| self.row(index)).collect();
            let narrow = |code: &IBig| (bit_length(code) <= bits).then(|| word(code));
            return (0..rows[0].len()).map(|port| rows.iter().map(|row| narrow(&row[port])).collect()).collect();
        }
        let mut repeats = 1;
        let column = |codes: &Codes| {
            let column = codes.counted(repeats, indices.clone());
            repeats *= word(&codes.count) as u64;
            column
        };
        Some(self.ranges.iter().map(column).collect())
    }

    /// The row at `index`, which is below [`Inputs::count`].
    pub fn row(&self, index: u64) -> Vec<IBig> {
        match &self.kind {
            Kind::Given(rows) => rows[index as usize].clone(),
            Kind::All => {
                let bases = self.ranges.iter().map(|codes| u64::try_from(&codes.count).expect("all are few"));
                digits(index, bases).zip(&self.ranges).map(|(digit, codes)| &codes.lowest + digit).collect()
            }
            Kind::Sampled { seed } => {
                self.sample(index, &mut Rng::with_seed(seed ^ index.wrapping_mul(0x9e37_79b9_7f4a_7c15)))
            }
        }
    }

    /// First the combinations of corners, then each edge of each port, then awkward codes, then even ones.
    fn sample(&self, index: u64, rng: &mut Rng) -> Vec<IBig> {
        if !self.is_awkward(index) {
            return self.ranges.iter().map(|codes| codes.uniform(rng)).collect();
        }
        let bases = || self.ranges.iter().map(|codes| codes.corners.len() as u64);
        let corners = bases().fold(1, u64::saturating_mul).min(self.count / 8);
        let Some(rest) = index.checked_sub(corners) else {
            let corner = |(digit, codes): (u64, &Codes)| codes.corners[digit as usize].clone();
            return digits(index, bases()).zip(&self.ranges).map(corner).collect();
        };
        let mut row: Vec<IBig> = self.ranges.iter().map(|codes| codes.awkward(rng)).collect();
        let mut edges = self.ranges.iter().enumerate().flat_map(|(at, codes)| codes.edges.iter().map(move |e| (at, e)));
        // Too few rows for every edge are spread over them all, or they would try only the first port's negative ones.
        let stride = self
            .ranges
            .iter()
            .map(|codes| codes.edges.len() as u64)
            .sum::<u64>()
            .div_ceil(self.awkward_count() - corners);
        if let Some((position, edge)) = edges.nth((rest * stride) as usize) {
            row[position] = edge.clone();
        }
        row
    }
}
