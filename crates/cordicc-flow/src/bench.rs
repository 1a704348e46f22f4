//! The self-checking Verilog test bench, which `verify --sim` runs and `--emit tb` writes.

use cordicc_datapath::Model;
use cordicc_num::{IBig, UBig, Word};
use fastrand::Rng;

use crate::inputs::random_bits;
use crate::interface::{Channel, Field};
use crate::measure::run_rows;
use crate::{Design, Inputs, Interface, template};

/// Enough for the bench's steady start, its stalls and a reset.
const FEWEST_VECTORS: usize = 64;

/// Inputs, and the bits that the model expects for them.
#[derive(Clone, Debug)]
pub struct Bench<'a> {
    design: &'a Design,
    /// The codes of each vector's inputs.
    pub rows: Vec<Vec<IBig>>,
    /// Each expected result above its stimulus.
    vectors: Vec<UBig>,
    seed: u64,
}

impl<'a> Bench<'a> {
    /// `count` inputs inside their ranges, or all if they are no more; and an eighth as many with any codes.
    pub fn new(design: &'a Design, count: u64, seed: u64) -> Self {
        let (spec, mut rng) = (&design.spec, Rng::with_seed(seed));
        let inside = Inputs::all_or_sampled(spec, count, count, seed);
        let mut rows: Vec<Vec<IBig>> = (0..inside.count()).map(|index| inside.row(index)).collect();
        rows.extend(outside(design, count / 8, &inside, &mut rng));
        let mut rows: Vec<Vec<IBig>> = rows.iter().cycle().take(rows.len().max(FEWEST_VECTORS)).cloned().collect();
        // Neighbours in the pipeline should have nothing in common.
        (1..rows.len()).for_each(|at| rows.swap(at, rng.u64(..=at as u64) as usize));

        let (input, output) = (design.input_channel(), design.output_channel());
        let results = run_rows(&Model::new(&design.hardware.datapath), spec.inputs.len(), &rows);
        let vector = |(at, row): (usize, &Vec<IBig>)| {
            let sideband = random_bits(input.sideband_bits, &mut rng);
            // The core must ignore the padding.
            let padded = |(field, code): (&Field, &IBig)| {
                let width = field.format.word.width;
                IBig::from(
                    random_bits(field.room - width, &mut rng) << width as usize | Word::unsigned(width).bits(code),
                )
            };
            let stimulus = input.pack(&input.fields.iter().zip(row).map(padded).collect::<Vec<_>>(), &sideband);
            let expected = output.pack(&results.iter().map(|codes| codes[at].clone()).collect::<Vec<_>>(), &sideband);
            expected << input.width().max(1) as usize | stimulus
        };
        Self { design, vectors: rows.iter().enumerate().map(vector).collect(), rows, seed }
    }

    /// The bench with its vectors inside.
    pub fn self_contained(&self) -> String {
        let width = self.design.input_channel().width().max(1) + self.design.output_channel().width();
        let lines = self.vectors.iter().enumerate().map(|(at, bits)| format!("    vectors[{at}] = {width}'h{bits:x};"));
        self.text(&lines.collect::<Vec<_>>().join("\n"))
    }

    /// The bench, and the content of the file `name` that it reads its vectors from.
    pub fn with_vector_file(&self, name: &str) -> (String, String) {
        let lines = self.vectors.iter().map(|bits| format!("{bits:x}\n"));
        (self.text(&format!("    $readmemh(\"{name}\", vectors);")), lines.collect())
    }

    fn text(&self, vectors: &str) -> String {
        let Design { spec, hardware, interface, .. } = self.design;
        let (input, output) = (self.design.input_channel(), self.design.output_channel());
        let (netlist, in_width) = (&hardware.netlist, input.width().max(1));
        let mut ports = vec![
            format!(".{}(clock)", netlist.clock),
            format!(".{}({}reset)", netlist.reset, if netlist.resets_when_low() { "!" } else { "" }),
        ];
        ports.extend(connections(&input, ["offer", "ready", "driven"]));
        ports.extend(connections(&output, ["valid", "accept", "result"]));

        let code = |bus: &str, base: u32, field: &Field| {
            let bits = format!("{bus}[{} +: {}]", base + field.offset, field.format.word.width);
            if field.format.word.signed { format!("$signed({bits})") } else { bits }
        };
        let inputs = input.fields.iter().map(|field| {
            format!("      $display(\"  input {}: code %0d\", {});", field.name, code("current", 0, field))
        });
        let outputs = output.fields.iter().map(|field| {
            let (found, expected) = (code("result", 0, field), code("current", in_width, field));
            format!("      $display(\"  output {}: code %0d, expected %0d\", {found}, {expected});", field.name)
        });
        let all = "      $display(\"  all output bits: %h, expected %h\", result, current[IN +: OUT]);".to_owned();
        let values = [
            ("CORE", spec.name.clone()),
            ("COUNT", self.vectors.len().to_string()),
            ("IN", in_width.to_string()),
            ("OUT", output.width().to_string()),
            ("LATENCY", hardware.latency.to_string()),
            ("INTERVAL", hardware.interval.to_string()),
            ("SEED", Rng::with_seed(self.seed).u32(1..).to_string()),
            ("STABLE", if *interface == Interface::Plain { "offer && ready" } else { "offer" }.into()),
            ("PORTS", format!("    {}", ports.join(",\n    "))),
            ("SHOW", inputs.chain(outputs).chain([all]).collect::<Vec<_>>().join("\n")),
        ];
        let values = values.iter().map(|(key, value)| (*key, value.as_str())).chain([("VECTORS", vectors)]);
        template::filled(include_str!("../templates/bench.v"), &values.collect::<Vec<_>>())
    }
}

/// Rows with codes outside the ranges, which must come on time and harm no other: first those just beyond each end.
fn outside(design: &Design, count: u64, inside: &Inputs, rng: &mut Rng) -> Vec<Vec<IBig>> {
    let mut rows = Vec::new();
    for (position, port) in design.spec.inputs.iter().enumerate() {
        for code in [&port.lowest - IBig::ONE, &port.highest + IBig::ONE] {
            if port.format.word.wrap(&code) == code {
                let mut row = inside.row(rng.u64(..inside.count()));
                row[position] = code;
                rows.push(row);
            }
        }
    }
    if !rows.is_empty() {
        let any = Inputs::of_formats(&design.spec, count, rng.u64(..));
        rows.extend((0..any.count()).map(|index| any.row(index)));
    }
    rows
}

fn connections(channel: &Channel, [valid, ready, bus]: [&str; 3]) -> Vec<String> {
    let (mut lines, mut offset) =
        (vec![format!(".{}({valid})", channel.valid), format!(".{}({ready})", channel.ready)], 0);
    for (name, width) in &channel.ports {
        lines.push(format!(".{name}({bus}[{offset} +: {width}])"));
        offset += width;
    }
    lines
}
