//! Runs Calyx in this process: its parser, its lowering passes and its Verilog backend.

use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::thread;

use calyx_backend::{Backend, VerilogBackend};
use calyx_frontend::{NamespaceDef, Workspace};
use calyx_ir::{Attributes, BackendConf, Context, from_ast};
use calyx_opt::pass_manager::PassManager;
use calyx_utils::{CalyxResult, OutputFile};

/// Calyx keeps source positions in a global table without a lock.
static CALYX: Mutex<()> = Mutex::new(());

/// Calyx recurses once for each port of a component. Only the pages that it touches take memory.
const STACK_BYTES: usize = 128 << 20;

/// What the backend wrote, in SystemVerilog.
pub(crate) struct Emitted {
    pub primitives: String,
    pub components: String,
}

pub(crate) fn compile(futil: &str) -> Result<Emitted, String> {
    let _alone = CALYX.lock().unwrap_or_else(PoisonError::into_inner);
    thread::scope(|scope| {
        let calyx = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || emitted(futil));
        let calyx = calyx.map_err(|error| format!("cannot start a thread for Calyx: {error}"))?;
        calyx.join().unwrap_or_else(|_| Err("internal error: Calyx panicked; please report this, with the spec".into()))
    })
}

fn emitted(futil: &str) -> Result<Emitted, String> {
    let context = lowered(futil).map_err(|error| format!("internal error: Calyx refused the program: {error:?}"))?;
    Ok(Emitted {
        primitives: written(|file| VerilogBackend::link_externs(&context, file), context.lib.signatures().count())?,
        components: written(|file| VerilogBackend::emit(&context, file), context.components.len())?,
    })
}

fn lowered(futil: &str) -> CalyxResult<Context> {
    let (mut workspace, nowhere) = (Workspace::default(), Path::new(""));
    workspace.merge_namespace(NamespaceDef::construct_from_str(futil)?, true, nowhere, false, nowhere)?;
    let mut context = from_ast::ast_to_ir(workspace)?;
    context.bc = BackendConf { synthesis_mode: true, enable_verification: false, flat_assign: false, ..context.bc };
    // The checker quotes the source line of every assignment, and searches the text from its start for each.
    let assignments = context.components.iter_mut().flat_map(|component| &mut component.continuous_assignments);
    assignments.for_each(|assignment| assignment.attributes = Attributes::default());
    // The optimising passes have nothing to gain here, and `comb-prop` can drop a driver.
    PassManager::default_passes()?.execute_plan(&mut context, &["no-opt".into()], &["wrap-main".into()], false)?;
    // A port's guarded drivers would otherwise come in an order that depends on what the process compiled before.
    for component in &mut context.components {
        component
            .continuous_assignments
            .sort_by_cached_key(|assignment| assignment.src.borrow().canonical().to_string());
    }
    VerilogBackend::validate(&context)?;
    Ok(context)
}

/// The backend writes only to files, and does not notice if its last write fails; so the modules are counted.
fn written(write: impl FnOnce(&mut OutputFile) -> CalyxResult<()>, modules: usize) -> Result<String, String> {
    let failure = |cause: String| {
        let folder = std::env::temp_dir();
        format!("cannot write a temporary file in `{}`: {cause}; set TMPDIR to a folder with room", folder.display())
    };
    let file = tempfile::NamedTempFile::new().map_err(|error| failure(error.kind().to_string()))?;
    let is_written = write(&mut OutputFile::File(file.path().into())).is_ok();
    let text = std::fs::read_to_string(file.path()).map_err(|error| failure(error.to_string()))?;
    let is_whole = is_written && text.lines().filter(|&line| line == "endmodule").count() == modules;
    if is_whole { Ok(text) } else { Err(failure("it was cut short".into())) }
}
