//! What flags ask of the hardware: their values, and how they lie over a spec's statements.

use cordicc_device::{Constraints, Device, FAMILIES, Method};
use cordicc_math::{CLOCKS, MAX_BLOCKS, MAX_LATENCY, Spec};
use cordicc_syntax::Diagnostic;

/// The names of the flags, without their dashes.
pub const NAMES: [&str; 6] = ["device", "dsps", "rams", "mhz", "latency", "method"];

/// What `--NAME VALUE` asks, or what to write instead.
pub fn read(name: &str, value: &str) -> Result<Constraints, String> {
    let mut asked = Constraints::default();
    match name {
        "device" => asked.device = Some(named(FAMILIES.into(), |device| device.name, value)?),
        "method" => asked.method = Some(named(Method::ALL.into(), Method::name, value)?),
        "dsps" => asked.dsps = Some(blocks(value.parse().ok())?),
        "rams" => asked.rams = Some(blocks(value.parse().ok())?),
        "mhz" => asked.mhz = Some(clock(value.parse().ok())?),
        "latency" => asked.latency = Some(cycles(value.parse().ok())?),
        _ => return Err(format!("choose from `{}`", NAMES.join("`, `"))),
    }
    Ok(asked)
}

/// The name and value of each flag that asks for these.
pub fn written(asked: &Constraints) -> Vec<(&'static str, String)> {
    let number = |count: Option<u32>| count.map(|count| count.to_string());
    let values = [
        asked.device.map(|device| device.name.into()),
        number(asked.dsps),
        number(asked.rams),
        asked.mhz.map(|mhz| mhz.to_string()),
        number(asked.latency),
        asked.method.map(|method| method.name().into()),
    ];
    NAMES.into_iter().zip(values).filter_map(|(name, value)| Some((name, value?))).collect()
}

fn named<T: Copy>(choices: Vec<T>, name: fn(T) -> &'static str, text: &str) -> Result<T, String> {
    let names: Vec<&str> = choices.iter().copied().map(name).collect();
    choices
        .into_iter()
        .find(|&choice| name(choice) == text)
        .ok_or_else(|| format!("choose from `{}`", names.join("`, `")))
}

fn blocks(count: Option<u32>) -> Result<u32, String> {
    let sane = count.filter(|&count| count <= MAX_BLOCKS.unsigned_abs());
    sane.ok_or_else(|| format!("a budget of blocks is a whole number from 0 to {MAX_BLOCKS}"))
}

fn clock(mhz: Option<f64>) -> Result<f64, String> {
    let sane = mhz.filter(|mhz| CLOCKS.contains(mhz));
    sane.ok_or_else(|| format!("a clock is a number of MHz from {} to {}", CLOCKS.start(), CLOCKS.end()))
}

fn cycles(latency: Option<u32>) -> Result<u32, String> {
    let sane = latency.filter(|cycles| (1..=MAX_LATENCY.unsigned_abs()).contains(cycles));
    sane.ok_or_else(|| format!("a latency is a whole number of cycles from 1 to {MAX_LATENCY}"))
}

/// All that `upper` asks, and of `lower` what that leaves open.
pub fn over(upper: Constraints, lower: Constraints) -> Constraints {
    Constraints {
        device: upper.device.or(lower.device),
        dsps: upper.dsps.or(lower.dsps),
        rams: upper.rams.or(lower.rams),
        mhz: upper.mhz.or(lower.mhz),
        latency: upper.latency.or(lower.latency),
        method: upper.method.or(lower.method),
    }
}

/// Lays the flags over the spec's statements, and refuses what makes no sense together.
pub fn impose(flags: Constraints, spec: &mut Spec) -> Result<(), Diagnostic> {
    for (name, value) in written(&flags) {
        read(name, &value).map_err(|fix| Diagnostic::general(format!("`{name}` cannot be {value}")).help(fix))?;
    }
    // Blocks that were granted on another family are simply not there.
    if flags.device.is_some_and(|device| device.dsp.is_none()) {
        spec.constraints.dsps = None;
    }
    spec.constraints = over(flags, spec.constraints);
    // A message must not point at a statement that no longer counts.
    let overridden =
        [("device", flags.device.is_some()), ("clock", flags.mhz.is_some()), ("latency", flags.latency.is_some())];
    spec.stated.retain(|&keyword, _| !overridden.contains(&(keyword, true)));
    check_device(spec).and_then(|()| check_method(spec))
}

/// An error at the statement with this keyword, unless there is none or a flag overrides it.
pub fn refusal(spec: &Spec, keyword: &str, message: String) -> Diagnostic {
    match spec.stated.get(keyword) {
        Some(&span) => Diagnostic::error(message, span),
        None => Diagnostic::general(message),
    }
}

fn check_device(spec: &Spec) -> Result<(), Diagnostic> {
    let Constraints { device, dsps, rams, mhz, .. } = spec.constraints;
    let names = |all: Vec<&Device>| all.iter().map(|device| device.name).collect::<Vec<_>>().join("`, `");
    let needs_device = |keyword, what: &str| {
        Err(refusal(spec, keyword, format!("{what} needs a device"))
            .note(format!("the families are `{}`", names(FAMILIES.into())))
            .help("name one with `--device ecp5`, or with the statement `device ecp5;`"))
    };
    match device {
        None if mhz.is_some() => needs_device("clock", "a clock"),
        None if dsps.or(rams).is_some() => needs_device("device", "a budget of blocks"),
        Some(device) if device.dsp.is_none() && dsps.is_some_and(|count| count > 0) => {
            let others = names(FAMILIES.iter().copied().filter(|other| other.dsp.is_some()).collect());
            Err(refusal(spec, "device", format!("`{}` has no DSP blocks", device.name))
                .help(format!("leave `dsps` out, or take one of `{others}`")))
        }
        _ => Ok(()),
    }
}

fn check_method(spec: &Spec) -> Result<(), Diagnostic> {
    match (&spec.pinned, spec.constraints.method) {
        (Some(pinned), Some(method)) if ![Method::Auto, Method::Cordic].contains(&method) => {
            let message = format!("a pinned datapath is CORDIC, so it cannot take the method `{}`", method.name());
            Err(Diagnostic::error(message, pinned.span).help("leave `--method` out, or remove `datapath`"))
        }
        _ => Ok(()),
    }
}
