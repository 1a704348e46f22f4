//! How often a core takes an input.

use std::fmt;
use std::str::FromStr;

/// The trade between throughput and area.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Schedule {
    /// An input every cycle.
    #[default]
    Pipelined,
    /// The least hardware: one input at a time.
    Iterative,
    /// An input at least every so many cycles; at least 1.
    Interval(u32),
}

impl fmt::Display for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Pipelined => f.write_str("pipelined"),
            Self::Iterative => f.write_str("iterative"),
            Self::Interval(cycles) => write!(f, "interval={cycles}"),
        }
    }
}

impl FromStr for Schedule {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once('=').map(|(key, value)| (key.trim(), value.trim().parse())) {
            None if text == "pipelined" => Ok(Self::Pipelined),
            None if text == "iterative" => Ok(Self::Iterative),
            Some(("interval", Ok(cycles @ 1..))) => Ok(Self::Interval(cycles)),
            _ => Err("write `pipelined`, `iterative`, or `interval=K` with a whole K of at least 1".into()),
        }
    }
}
