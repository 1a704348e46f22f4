//! DSP blocks and RAM blocks: their shapes, and their price in LUTs.

/// A multiplier block, as far as Yosys infers it from plain RTL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dsp {
    /// Its widest factors, the wider first.
    pub factors: [u32; 2],
    /// Whether an unsigned factor needs a bit for a sign.
    pub signed_only: bool,
    /// The width of the low pieces of a factor that is too wide.
    pub piece: u32,
    /// Synthesis leaves products with a narrower result in logic.
    pub least_result: u32,
    /// It also leaves there each tile whose two factors together have fewer bits.
    pub least_tile: u32,
    /// The registers that it absorbs in a row before each factor.
    pub input_registers: u32,
    /// The registers that it absorbs in a row after the multiplier, around the adder.
    pub output_registers: u32,
    /// The width of the adder that it absorbs after the multiplier; 0 if there is none.
    pub adder_bits: u32,
    /// Whether that adder takes the next block's result, shifted by a piece, without leaving the blocks.
    pub cascades: bool,
    /// Whether Yosys 0.23 moves a register between two blocks into both, and so loses the first one's result.
    pub takes_register_twice: bool,
}

/// The part of a product that fits one block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tile {
    /// The lowest bit that it takes of each factor.
    pub starts: [u32; 2],
    /// How many bits it takes of each.
    pub widths: [u32; 2],
    /// Whether it gets a block. Synthesis leaves the smallest tiles in logic.
    pub in_block: bool,
}

impl Dsp {
    /// How synthesis cuts a product of factors of these widths, which are both `signed` or both not.
    pub fn tiles(&self, widths: [u32; 2], signed: bool) -> Vec<Tile> {
        let [wide, narrow] = self.factors.map(|most| most - u32::from(self.signed_only && !signed));
        let most = if widths[0] >= widths[1] { [wide, narrow] } else { [narrow, wide] };
        let [rows, columns] = [0, 1].map(|side| self.pieces(widths[side], most[side]));
        // Only the highest piece of a signed factor has a sign of its own.
        let wires = |(start, width): (u32, u32), whole: u32| {
            width + u32::from(self.signed_only && !(signed && start + width == whole))
        };
        let tile = |a: (u32, u32), b: (u32, u32)| {
            let (x, y) = (wires(a, widths[0]), wires(b, widths[1]));
            let in_block = x.min(y).min(widths[0]).min(widths[1]) > 1 && x + y >= self.least_tile;
            Tile { starts: [a.0, b.0], widths: [a.1, b.1], in_block }
        };
        rows.iter().flat_map(|&row| columns.iter().map(move |&column| tile(row, column))).collect()
    }

    /// The start and width of each piece of a factor. The highest takes up to `most` bits.
    fn pieces(&self, width: u32, most: u32) -> Vec<(u32, u32)> {
        let low = width.saturating_sub(most).div_ceil(self.piece);
        let highest = (low * self.piece, width - low * self.piece);
        (0..low).map(|at| (at * self.piece, self.piece)).chain([highest]).collect()
    }
}

/// A memory block, used as a table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ram {
    /// Each choice of entries and of bits in an entry, with one port reading.
    pub shapes: &'static [(u32, u32)],
    /// The widest of these in which two ports can read at once; 0 if it has one port that reads.
    pub widest_with_two_ports: u32,
}

impl Ram {
    /// The fewest blocks of one shape that hold a table.
    pub fn blocks(&self, entries: u32, bits: u32) -> u32 {
        self.fewest(entries, bits, u32::MAX).unwrap_or(0)
    }

    /// The fewest blocks that hold a table which is read at two addresses in each cycle.
    pub fn blocks_for_two_reads(&self, entries: u32, bits: u32) -> u32 {
        let copies = 2 * self.blocks(entries, bits);
        self.fewest(entries, bits, self.widest_with_two_ports).map_or(copies, |shared| shared.min(copies))
    }

    /// The fewest blocks that hold a table which is read at so many addresses, which pair up.
    pub fn blocks_for_reads(&self, entries: u32, bits: u32, reads: u32) -> u32 {
        reads / 2 * self.blocks_for_two_reads(entries, bits) + reads % 2 * self.blocks(entries, bits)
    }

    /// The fewest blocks that hold a delay line. Words that are written cannot lie side by side.
    pub fn blocks_for_line(&self, length: u32, bits: u32) -> u32 {
        let entries = length.next_power_of_two();
        self.shapes.iter().map(|&(depth, width)| entries.div_ceil(depth) * bits.div_ceil(width)).min().unwrap_or(0)
    }

    /// The fewest stretches in which a table takes no more than its fewest blocks.
    pub fn stretches(&self, entries: u32, bits: u32) -> u32 {
        let shapes = self.shapes.iter().map(|&(depth, width)| (entries.div_ceil(depth), width));
        shapes.map(|(stretches, width)| ((stretches * bits).div_ceil(width), stretches)).min().map_or(1, |best| best.1)
    }

    /// A table that is deeper than a shape lies in it as several stretches side by side.
    fn fewest(&self, entries: u32, bits: u32, widest: u32) -> Option<u32> {
        let shapes = self.shapes.iter().filter(|&&(_, width)| width <= widest);
        shapes.map(|&(depth, width)| (entries.div_ceil(depth) * bits).div_ceil(width)).min()
    }
}

/// What one chip has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    /// The vendor's name for it.
    pub name: &'static str,
    /// Its LUTs.
    pub luts: u32,
    /// Its DSP blocks.
    pub dsps: u32,
    /// Its RAM blocks.
    pub rams: u32,
}

impl Part {
    /// The LUTs that are as large a share of the chip as one DSP block; none if it has no such block.
    pub fn dsp_in_luts(&self) -> Option<f64> {
        self.share(self.dsps)
    }

    /// The same for one RAM block.
    pub fn ram_in_luts(&self) -> Option<f64> {
        self.share(self.rams)
    }

    fn share(&self, blocks: u32) -> Option<f64> {
        (blocks > 0).then(|| f64::from(self.luts) / f64::from(blocks))
    }
}

#[cfg(test)]
mod tests {
    use crate::{Device, ECP5, FAMILIES, ICE40HX, XILINX7};

    #[test]
    fn tiles_cover_each_pair_of_bits_once_and_fit_their_block() {
        for dsp in FAMILIES.iter().filter_map(|device| device.dsp) {
            for (a, b, signed) in (1..70).flat_map(|a| (1..70).flat_map(move |b| [(a, b, false), (a, b, true)])) {
                let mut covered = vec![0; (a * b) as usize];
                for tile in dsp.tiles([a, b], signed) {
                    let [rows, columns] = [0, 1].map(|side| tile.starts[side]..tile.starts[side] + tile.widths[side]);
                    let has_sign = [signed && rows.end == a, signed && columns.end == b];
                    let [x, y] = [0, 1].map(|side| tile.widths[side] + u32::from(dsp.signed_only && !has_sign[side]));
                    assert!(x.max(y) <= dsp.factors[0] && x.min(y) <= dsp.factors[1], "{tile:?} of {a} by {b}");
                    rows.for_each(|row| columns.clone().for_each(|column| covered[(row * b + column) as usize] += 1));
                }
                assert!(covered.iter().all(|&count| count == 1), "{a} by {b}");
            }
        }
    }

    #[test]
    fn a_second_read_is_free_only_where_the_block_has_a_second_port() {
        let blocks = |device: &Device, entries, bits| {
            let ram = device.ram.unwrap();
            [ram.blocks(entries, bits), ram.blocks_for_two_reads(entries, bits)]
        };
        assert_eq!(blocks(&ICE40HX, 256, 16), [1, 2]);
        assert_eq!(blocks(&ICE40HX, 1024, 9), [3, 6]);
        assert_eq!(blocks(&ECP5, 1024, 18), [1, 1]);
        assert_eq!(blocks(&XILINX7, 512, 36), [1, 2]);
    }
}
