//! The statements that shape the hardware rather than say what it computes.

use cordicc_device::{Device, FAMILIES};
use cordicc_num::{Round, Schedule};
use cordicc_syntax::ast::{self, Expr, Name};
use cordicc_syntax::{Diagnostic, Span, closest};

use super::{Checked, Elaborator};
use crate::Pinned;

/// The most bits of a pinned datapath, whose products then have the 1,024 that are the limit of precision.
pub const MAX_DATAPATH_WIDTH: i32 = 512;
/// The largest M of `expansion M`.
pub const MAX_EXPANSION: i32 = 16;
const MAX_ITERATIONS: i32 = 160;
const MAX_INTERVAL: i32 = 1_000_000_000;
/// More blocks than any part has.
pub const MAX_BLOCKS: i32 = 1_000_000;
/// The most cycles that can be asked for.
pub const MAX_LATENCY: i32 = 10_000;
/// The clocks that can be asked for, in MHz.
pub const CLOCKS: std::ops::RangeInclusive<f64> = 0.001..=10_000.0;

impl Elaborator<'_> {
    /// Notes a statement of which a core has one.
    fn only(&mut self, keyword: &'static str, span: Span) -> Checked<()> {
        let Some(first) = self.spec.stated.insert(keyword, span) else { return Ok(()) };
        let error = Diagnostic::error(format!("a core has one `{keyword}` statement"), span);
        Err(self.report(error.label("a second one").also(first, "the first").help("remove one of them")))
    }

    pub(super) fn device(&mut self, name: &Name, budgets: [Option<&Expr>; 2], span: Span) -> Checked<()> {
        self.only("device", span)?;
        let [dsps, rams] = budgets
            .map(|count| count.map(|count| self.integer(count, "a budget of blocks", 0..=MAX_BLOCKS)).transpose());
        let Some(device) = Device::named(&name.text) else {
            let names: Vec<&str> = FAMILIES.iter().map(|device| device.name).collect();
            let error = Diagnostic::error(format!("there is no family `{}`", name.text), name.span)
                .note(format!("the families are `{}`", names.join("`, `")));
            return Err(self.report(match closest(&name.text.to_lowercase(), names) {
                Some(near) => error.help(format!("did you mean `{near}`?")),
                None => error,
            }));
        };
        let constraints = &mut self.spec.constraints;
        (constraints.device, constraints.dsps, constraints.rams) =
            (Some(device), dsps?.map(i32::unsigned_abs), rams?.map(i32::unsigned_abs));
        Ok(())
    }

    pub(super) fn clock(&mut self, expr: &Expr, span: Span) -> Checked<()> {
        self.only("clock", span)?;
        let mhz = self.constant(expr, "a clock")?.enclosure().hi.to_f64(Round::Up);
        if !CLOCKS.contains(&mhz) {
            let message = format!("a clock must be from {} to {} MHz", CLOCKS.start(), CLOCKS.end());
            return Err(self.report(Diagnostic::error(message, expr.span()).label(format!("this is {mhz} MHz"))));
        }
        self.spec.constraints.mhz = Some(mhz);
        Ok(())
    }

    pub(super) fn latency(&mut self, cycles: &Expr, span: Span) -> Checked<()> {
        self.only("latency", span)?;
        self.spec.constraints.latency = Some(self.integer(cycles, "a latency", 1..=MAX_LATENCY)?.unsigned_abs());
        Ok(())
    }

    pub(super) fn schedule(&mut self, schedule: &ast::Schedule, span: Span) -> Checked<()> {
        self.only("schedule", span)?;
        self.spec.schedule = match schedule {
            ast::Schedule::Pipelined => Schedule::Pipelined,
            ast::Schedule::Iterative => Schedule::Iterative,
            ast::Schedule::Interval(cycles) => {
                Schedule::Interval(self.integer(cycles, "the interval", 1..=MAX_INTERVAL)?.unsigned_abs())
            }
        };
        Ok(())
    }

    pub(super) fn datapath(
        &mut self,
        format: &ast::Format,
        iterations: &Expr,
        expansion: Option<&Expr>,
        span: Span,
    ) -> Checked<()> {
        self.only("datapath", span)?;
        if !format.signed {
            let error = Diagnostic::error("a datapath's format must be signed", format.span)
                .note("CORDIC steers by the signs of its values")
                .help(format!("write `sfix({}, {})`; the ports may stay unsigned", format.width, format.fraction));
            self.errors.push(error);
        }
        let format = self.format(format, "a datapath", MAX_DATAPATH_WIDTH);
        let iterations = self.integer(iterations, "the number of iterations", 1..=MAX_ITERATIONS);
        let expansion = expansion.map(|steps| self.integer(steps, "the expansion", 0..=MAX_EXPANSION)).transpose();
        self.spec.pinned = Some(Pinned {
            format: format?,
            iterations: iterations?.unsigned_abs(),
            expansion: expansion?.map(i32::unsigned_abs),
            span,
        });
        Ok(())
    }
}
