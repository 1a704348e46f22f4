//! The output bit that tells of an input outside its declared range.

use cordicc_datapath::{Builder, Datapath, Id, Port};
use cordicc_math::Spec;
use cordicc_num::{Format, Word};
use cordicc_syntax::Diagnostic;

/// The flag's port.
pub const NAME: &str = "out_error";

/// The datapath with the flag as its last output.
pub fn added(spec: &Spec, datapath: &Datapath) -> Result<Datapath, Diagnostic> {
    let inputs = spec.inputs.iter().map(|port| (&port.name, port.span));
    let mut ports = inputs.chain(spec.outputs.iter().map(|port| (&port.name, port.span)));
    if let Some((_, span)) = ports.find(|(name, _)| *name == NAME) {
        let error = Diagnostic::error(format!("with `--range-flag`, a port cannot be called `{NAME}`"), span);
        return Err(error.label("the flag has that port's name").help("rename the port, or build without the flag"));
    }
    let (mut b, mut moved) = (Builder::default(), Vec::<Id>::new());
    for (_, node) in datapath.graph.iter() {
        b.set_label(node.label.clone());
        moved.push(b.copy(node, &node.args.iter().map(|arg| moved[arg.index()]).collect::<Vec<_>>()));
    }
    b.set_label("range_check");
    // A comparison with the format's own end folds to a constant.
    let mut faults = Vec::new();
    for (position, port) in spec.inputs.iter().enumerate() {
        let code = b.input(position, port.format.word);
        let (lowest, highest) = (b.constant(port.lowest.clone()), b.constant(port.highest.clone()));
        faults.extend([b.is_less(code, lowest), b.is_less(highest, code)]);
    }
    while faults.len() > 1 {
        faults =
            faults.chunks(2).map(|pair| pair.iter().copied().reduce(|x, y| b.or(x, y)).unwrap_or(pair[0])).collect();
    }
    let flag =
        (Port::new(NAME, Format { word: Word::BIT, fraction: 0 }), faults.pop().unwrap_or_else(|| b.constant(0)));
    let outputs = datapath.outputs.iter().map(|(port, id)| (port.clone(), moved[id.index()])).chain([flag]);
    Ok(b.finish(&datapath.name, datapath.inputs.clone(), outputs.collect()))
}
