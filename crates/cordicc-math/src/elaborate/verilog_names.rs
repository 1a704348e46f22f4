//! Keeps names that reach the Verilog legal there.

use cordicc_syntax::Diagnostic;
use cordicc_syntax::ast::Name;

/// Simulators mangle longer names, and a core's name is also part of file names.
const MAX_LENGTH: usize = 100;

const HANDSHAKE: &str = "clk rst in_valid in_ready out_valid out_ready";

/// IEEE 1364-2005.
const VERILOG: &str = "always and assign automatic begin buf bufif0 bufif1 case casex casez cell cmos config \
    deassign default defparam design disable edge else end endcase endconfig endfunction endgenerate endmodule \
    endprimitive endspecify endtable endtask event for force forever fork function generate genvar highz0 highz1 \
    if ifnone incdir include initial inout input instance integer join large liblist library localparam \
    macromodule medium module nand negedge nmos nor noshowcancelled not notif0 notif1 or output parameter pmos \
    posedge primitive pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent rcmos real realtime reg \
    release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared showcancelled signed small specify specparam \
    strong0 strong1 supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg \
    unsigned use uwire vectored wait wand weak0 weak1 while wire wor xnor xor";

/// What IEEE 1800-2017 adds. Many tools read every file as SystemVerilog.
const SYSTEM_VERILOG: &str = "accept_on alias always_comb always_ff always_latch assert assume before bind bins \
    binsof bit break byte chandle checker class clocking const constraint context continue cover covergroup \
    coverpoint cross dist do endchecker endclass endclocking endgroup endinterface endpackage endprogram \
    endproperty endsequence enum eventually expect export extends extern final first_match foreach forkjoin \
    global iff ignore_bins illegal_bins implements implies import inside int interconnect interface intersect \
    join_any join_none let local logic longint matches modport nettype new nexttime null package packed priority \
    program property protected pure rand randc randcase randsequence ref reject_on restrict return s_always \
    s_eventually s_nexttime s_until s_until_with sequence shortint shortreal soft solve static string strong \
    struct super sync_accept_on sync_reject_on tagged this throughout timeprecision timeunit type typedef union \
    unique unique0 until until_with untyped var virtual void wait_order weak wildcard with within";

/// Reserved by Icarus Verilog or Verilator, though by neither standard.
const SIMULATORS: &str = "bool wone wreal mailbox process semaphore";

pub(super) fn check_core(name: &Name) -> Result<(), Diagnostic> {
    check(name, "core", "core")
}

pub(super) fn check_port(name: &Name) -> Result<(), Diagnostic> {
    check(name, "port", "value")
}

fn check(name: &Name, role: &str, suffix: &str) -> Result<(), Diagnostic> {
    let text = name.text.as_str();
    let among = |words: &str| words.split(' ').any(|word| word == text);
    let suffixed = || format!("rename it, say to `{text}_{suffix}`");
    let (reason, help) = if text.len() > MAX_LENGTH {
        (format!("it is longer than {MAX_LENGTH} characters"), "shorten it".to_owned())
    } else if !text.is_ascii() {
        ("Verilog names are ASCII".to_owned(), format!("rename it, say to `{}`", spelt_out(text, suffix)))
    } else if among(HANDSHAKE) {
        ("every core has a port of that name already".to_owned(), suffixed())
    } else if among(VERILOG) {
        ("it is a Verilog keyword".to_owned(), suffixed())
    } else if among(SYSTEM_VERILOG) {
        ("it is a SystemVerilog keyword".to_owned(), suffixed())
    } else if among(SIMULATORS) {
        ("simulators reserve it".to_owned(), suffixed())
    } else {
        return Ok(());
    };
    Err(Diagnostic::error(format!("a {role} cannot be called `{text}`"), name.span).label(reason).help(help))
}

/// An ASCII name with the Greek letters written out, or `fallback` if other letters are in the way.
fn spelt_out(text: &str, fallback: &str) -> String {
    const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho \
        sigma sigma tau upsilon phi chi psi omega";
    let letter = |c: char| match c {
        _ if c.is_ascii() => Some(c.to_string()),
        'α'..='ω' => GREEK.split(' ').nth(c as usize - 'α' as usize).map(str::to_owned),
        _ => None,
    };
    text.to_lowercase().chars().map(letter).collect::<Option<String>>().unwrap_or_else(|| fallback.to_owned())
}
