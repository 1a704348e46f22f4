//! The pinned datapath: its bits, its accuracy and its warnings.

mod bits;
mod reference;
mod warnings;

use cordicc_datapath::Datapath;
use cordicc_kernels::pinned;
use cordicc_math::{Ranges, Spec, elaborate};
use cordicc_syntax::{Diagnostic, Source, parse};

fn spec(source: &Source) -> Spec {
    elaborate(source, &parse(source).unwrap(), &[]).unwrap().0
}

fn plan(spec: &Spec) -> Result<(Datapath, Vec<Diagnostic>), Vec<Diagnostic>> {
    pinned::plan(spec, &Ranges::of(spec).unwrap()).inspect(|(datapath, _)| datapath.check().unwrap())
}

fn core(statements: &str) -> Spec {
    spec(&Source::new("", format!("core c {{ {statements} }}")))
}
