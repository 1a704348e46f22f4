//! The way from a spec's text to a scheduled design, stage by stage.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use cordicc_datapath::Datapath;
use cordicc_device::Method;
use cordicc_estimate::{Request, Unmet};
use cordicc_flow::{Design, Interface, range_flag};
use cordicc_kernels::Plan;
use cordicc_math::{Ranges, Spec};
use cordicc_num::Schedule;
use cordicc_opt::Goal;
use cordicc_schedule::Hdl;
use cordicc_syntax::ast::StatementKind;
use cordicc_syntax::{Diagnostic, MAX_SOURCE_BYTES, Source};

use crate::options::{MAX_USER_BITS, checked_timescale};
use crate::{Error, Options, unmet};

/// A form that a core passes through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Stage {
    /// The parsed spec
    Syntax,
    /// The graph of real values, with names resolved and functions inlined
    Math,
    /// That graph in terms of the operations that have hardware
    Identities,
    /// Words and kernels, as planned
    Datapath,
    /// The datapath after the bit-exact rewrites
    Optimised,
    /// Logic, registers and the handshake
    Netlist,
    /// The Calyx program
    Futil,
    /// The Verilog
    Verilog,
    /// The VHDL
    Vhdl,
}

type Refusal = Vec<Diagnostic>;

/// One run of the compiler.
pub(crate) struct Compilation<'a> {
    pub source: &'a Source,
    options: &'a Options,
    definitions: Vec<String>,
    pub warnings: Vec<Diagnostic>,
    /// The stage to keep as text.
    pub dump: Option<Stage>,
    pub dumped: Option<String>,
    /// The clock that a refusal offered instead.
    offered_mhz: Option<f64>,
}

impl<'a> Compilation<'a> {
    pub fn new(source: &'a Source, options: &'a Options) -> Self {
        Self {
            source,
            options,
            definitions: Vec::new(),
            warnings: Vec::new(),
            dump: None,
            dumped: None,
            offered_mhz: None,
        }
    }

    /// The spec, with what the flags override.
    fn elaborated(&mut self) -> Result<Spec, Refusal> {
        let syntax = cordicc_syntax::parse(self.source)?;
        self.passed(Stage::Syntax, &syntax);
        let definitions = syntax.statements.iter().filter(|statement| is_definition(&statement.kind));
        self.definitions = definitions.map(|statement| self.source.one_line(statement.span)).collect();

        let (mut spec, warnings) = cordicc_math::elaborate(self.source, &syntax, &self.options.defines)?;
        spec.schedule = self.options.schedule.unwrap_or(spec.schedule);
        cordicc_flow::constraints::impose(self.options.constraints, &mut spec).map_err(|error| vec![error])?;
        if let Some(tolerance) = &self.options.within {
            tolerance.impose(&mut spec).map_err(|error| vec![error])?;
        }
        if let Some(name) = &self.options.name {
            spec.rename(name).map_err(|error| vec![error])?;
        }
        self.warnings.extend(warnings);
        self.warnings.extend(spec.vendor_clash(&syntax.name));
        self.passed(Stage::Math, &spec);
        if self.options.range_flag {
            range_flag::check_names(&syntax).map_err(|error| vec![error])?;
        }
        Ok(spec)
    }

    fn planned(&self, spec: &Spec) -> Result<Plan, Refusal> {
        let mut plan = cordicc_kernels::plan(spec, &Ranges::of(spec)?, spec.schedule)?;
        if self.options.range_flag {
            plan.datapath = range_flag::added(spec, &plan.datapath);
        }
        Ok(plan)
    }

    fn checked_plan(&mut self, spec: &Spec) -> Result<Plan, Refusal> {
        let plan = self.planned(spec)?;
        self.passed(Stage::Identities, &plan.identities);
        self.checked(Stage::Datapath, &plan.datapath)?;
        Ok(plan)
    }

    /// The stages up to the datapath.
    fn plan(&mut self) -> Result<(Spec, Plan), Refusal> {
        let spec = self.elaborated()?;
        let mut plan = self.checked_plan(&spec)?;
        self.warnings.append(&mut plan.warnings);
        Ok((spec, plan))
    }

    /// Every stage before Calyx.
    pub fn design(&mut self) -> Result<Design, Refusal> {
        let (spec, plan) = self.plan()?;
        self.built_to_its_clock(spec, plan).map(|(_, design)| design)
    }

    /// Every stage that can refuse a spec. Only a loop or a constraint can stop one after its plan, so only those
    /// give a design.
    pub fn admit(&mut self) -> Result<(Spec, Plan, Option<Design>), Refusal> {
        let (spec, plan) = self.plan()?;
        if spec.states.is_empty() && spec.constraints == Default::default() {
            return Ok((spec, plan, None));
        }
        let (plan, design) = self.built_to_its_clock(spec.clone(), plan)?;
        Ok((spec, plan, Some(design)))
    }

    /// A block is never cut, but adders are. So where the smallest core misses the clock, CORDIC may still reach it.
    fn built_to_its_clock(&mut self, mut spec: Spec, plan: Plan) -> Result<(Plan, Design), Refusal> {
        let refusal = match self.built(spec.clone(), &plan) {
            Err(refusal) if self.offered_mhz.is_some() && spec.constraints.method() == Method::Auto => refusal,
            outcome => return outcome.map(|design| (plan, design)),
        };
        let first_mhz = self.offered_mhz.take();
        spec.constraints.method = Some(Method::Cordic);
        let second = self.checked_plan(&spec).and_then(|plan| self.built(spec, &plan).map(|design| (plan, design)));
        let says_more = |errors: &Refusal| self.offered_mhz > first_mhz || errors.iter().any(Diagnostic::is_internal);
        second.map_err(|errors| if says_more(&errors) { errors } else { refusal })
    }

    fn built(&mut self, spec: Spec, plan: &Plan) -> Result<Design, Refusal> {
        let (timescale, user_bits) = (self.timescale().map_err(|error| vec![error])?, self.axis_user_bits()?);
        let optimised = cordicc_opt::optimise(&plan.datapath, self.goal(spec.schedule));
        self.checked(Stage::Optimised, &optimised)?;

        let request = Request {
            planned: &plan.datapath,
            optimised: &optimised,
            goal: self.goal(spec.schedule),
            logic_depth: self.options.logic_depth,
            constraints: spec.constraints,
            axis_user_bits: user_bits,
        };
        let scheduled = request.schedule();
        if let Err(Unmet::Clock { mhz, .. }) = &scheduled {
            self.offered_mhz = Some(*mhz);
        }
        let least_interval = |length| self.least_interval(&spec, &request, length);
        let hardware = scheduled.map_err(|unmet| vec![unmet::refusal(&spec, unmet, least_interval)])?;
        self.passed(Stage::Netlist, &hardware.netlist);
        plan.trial.judge(&spec, &hardware.datapath, &plan.outputs).map_err(|fault| vec![fault])?;
        let (&Options { interface, range_flag, hdl, .. }, definitions) = (self.options, self.definitions.clone());
        Ok(Design {
            spec,
            definitions,
            accuracy: plan.outputs.clone(),
            interface,
            range_flag,
            hdl,
            timescale,
            hardware,
        })
    }

    fn timescale(&self) -> Result<Option<String>, Diagnostic> {
        let Some(text) = &self.options.timescale else { return Ok(None) };
        if self.options.hdl == Hdl::Vhdl {
            return Err(Diagnostic::general("VHDL has no timescale").help("leave the timescale out, or write Verilog"));
        }
        checked_timescale(text).map(Some).map_err(Diagnostic::general)
    }

    fn axis_user_bits(&self) -> Result<Option<u32>, Refusal> {
        match self.options.interface {
            Interface::Plain => Ok(None),
            Interface::Axis { user_bits: user_bits @ ..=MAX_USER_BITS } => Ok(Some(user_bits)),
            Interface::Axis { .. } => {
                Err(vec![Diagnostic::general(format!("`tuser` has at most {MAX_USER_BITS} bits"))])
            }
        }
    }

    fn goal(&self, schedule: Schedule) -> Goal {
        Goal { share: self.options.share, schedule }
    }

    /// The least interval that holds the loops. A core is planned for its schedule, so each try starts from the spec.
    fn least_interval(&self, spec: &Spec, refused: &Request, length: Option<u32>) -> Option<u32> {
        unmet::least_interval(length.unwrap_or(0), |interval| {
            let goal = self.goal(Schedule::Interval(interval));
            let plan = self.planned(&Spec { schedule: goal.schedule, ..spec.clone() }).map_err(|_| None)?;
            let optimised = cordicc_opt::optimise(&plan.datapath, goal);
            match (Request { planned: &plan.datapath, optimised: &optimised, goal, ..*refused }).attempt() {
                Err(Unmet::Loop { cycles, .. }) => Err(cycles),
                _ => Ok(()),
            }
        })
    }

    fn passed(&mut self, stage: Stage, form: &impl Display) {
        if self.dump == Some(stage) {
            self.dumped = Some(form.to_string());
        }
    }

    fn checked(&mut self, stage: Stage, datapath: &Datapath) -> Result<(), Refusal> {
        self.passed(stage, datapath);
        datapath.check().map_err(|fault| vec![Diagnostic::internal(fault)])
    }
}

fn is_definition(statement: &StatementKind) -> bool {
    matches!(statement, StatementKind::Let { .. } | StatementKind::LetPair { .. } | StatementKind::Fn { .. })
}

/// A spec's file, of which no more is read than a spec may hold.
pub(crate) fn read(path: &Path) -> Result<Source, Error> {
    let (name, mut bytes) = (path.display().to_string(), Vec::new());
    File::open(path)
        .and_then(|file| file.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::new(format!("cannot read `{name}`: {error}")))?;
    Source::decode(&name, &bytes).map_err(|error| Error::refusal(&Source::new(name, ""), &[error]))
}
