//! What the parser says about faulty specs.

use cordicc_syntax::{Diagnostic, MAX_ERRORS, Source, Span, parse};

fn snapshot(name: &str, texts: &[&str]) {
    let mut report = String::new();
    for &text in texts {
        let source = Source::new("spec.cdc", text);
        report += &format!("{text}\n\n");
        for error in parse(&source).expect_err(text) {
            report += &format!("{}\n\n", source.render(&error, false));
        }
    }
    insta::with_settings!({ snapshot_path => "../../../snapshots/syntax", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, report);
    });
}

fn help_for(statement: &str) -> String {
    let errors = parse(&Source::new("", format!("core c {{ {statement}; }}"))).expect_err(statement);
    assert_eq!(errors.len(), 1, "{statement}: {errors:?}");
    errors[0].helps().join("\n")
}

#[test]
fn each_faulty_statement_gets_one_error() {
    let text = "core c {
    inptu x: sfix(16, 8);
    input y: Q4.12 in [0, 1];
    input z: sfix(16, 8) in [0; 1];
    let a = x + y
    let b = (x + ;
    let c = sin(x
    let t = x^2;
    output r: sfix(16, 8) = 2pi * x;
    output s: sfix(16, 8) = x wrapping within 2 ulp;
    schedule pipeline;
    datapath sfix(32, 12), iterations = 20;
}";
    snapshot("statements", &[text]);
}

#[test]
fn faults_in_the_frame() {
    let texts = [
        "// nothing",
        "input x: sfix(8, 0);",
        "core my-core {}",
        "core c {\n    let a = 1;\n",
        "core c {}\ncore d {}",
        "core c { /* let a = 1; }",
        "core c { let a = \u{1b}[2J; }",
    ];
    snapshot("frame", &texts);
}

#[test]
fn pasted_expressions_get_their_replacement() {
    for (pasted, replacement) in [
        ("x^y", "`pow(x, y)`"),
        ("1 + (x + 1)**-2 * 3", "`pow(x + 1, -2)`"),
        ("-x.^2", "`pow(x, 2)`"),
        ("e^(-x)", "`exp(-x)`"),
        ("x⁻¹²", "`pow(x, -12)`"),
        ("√(x + 1)", "`sqrt(x + 1)`"),
        ("2π", "`2 * pi`"),
        ("2exp(x)", "`2 * exp(x)`"),
        ("3(x + 1)", "`3 * (x + 1)`"),
        ("sin x", "`sin(x)`"),
        ("np.sin(x)", "`sin`"),
        ("0x7fff", "`32767`"),
        ("0.5f", "`0.5`"),
        ("x >> 3", "`/ 8`"),
        ("x .* y", "`*`"),
        ("|x|", "`abs(x)`"),
    ] {
        let help = help_for(&format!("let a = {pasted}"));
        assert!(help.contains(replacement), "{pasted}: {help}");
    }
}

#[test]
fn other_tools_formats_get_their_translation() {
    for (pasted, translation) in [
        ("Q1.15", "`sfix(16, 15)` if the 1 counts the sign bit, or `sfix(17, 15)`"),
        ("Q15", "`sfix(16, 15)`"),
        ("UQ8.8", "`ufix(16, 8)`"),
        ("ap_fixed<16,4>", "`sfix(16, 12)`"),
        ("ap_ufixed<8, -2, AP_RND>", "`ufix(8, 10)`"),
        ("ap_fixed<W, 4>", "`sfix(W, W - I)`"),
        ("ac_fixed<16,4,false>", "`ufix(16, 12)`"),
        ("fixdt(1,16,8)", "`sfix(16, 8)`"),
        ("fixdt(false, 12, 3)", "`ufix(12, 3)`"),
        ("sfix16_En8", "`sfix(16, 8)`"),
        ("ufix8_E2", "`ufix(8, -2)`"),
        ("sfixed(3 downto -12)", "`sfix(16, 12)`"),
        ("uint8_t", "`ufix(8, 0)`"),
        ("[32 12]", "`sfix(32, 12)`"),
        ("float", "`sfix(W, F)`"),
    ] {
        let help = help_for(&format!("input x: {pasted}"));
        assert!(help.contains(translation), "{pasted}: {help}");
    }
}

#[test]
fn errors_are_capped() {
    let text = format!("core c {{\n{}}}", "let = 1;\n".repeat(1000));
    assert_eq!(parse(&Source::new("", text)).unwrap_err().len(), MAX_ERRORS);
}

#[test]
fn a_huge_line_is_shown_in_part_at_its_true_column() {
    let source = Source::new("long.cdc", format!("core c {{ let a = {}$; }}", "θ+".repeat(300_000)));
    let shown = source.render(&parse(&source).unwrap_err()[0], false);
    assert!(shown.contains("long.cdc:1:600018") && shown.contains("θ+$") && shown.len() < 1000, "{shown}");
}

#[test]
fn any_span_renders_at_its_position() {
    let source = Source::new("f", "a\t\u{9b}é\n\n漢\u{0}b\u{202e}\n");
    for start in 0..source.text.len() + 2 {
        for end in 0..source.text.len() + 2 {
            let span = Span::new(start, end);
            let warning = Diagnostic::warning("w\u{1b}", span).label("l").also(Span::new(end, end + 1), "other");
            let shown = source.render(&warning, false);
            let (line, column) = source.position(span);
            assert!(shown.contains(&format!("f:{line}:{column}\n")), "{span:?}\n{shown}");
            assert!(!shown.contains(|c: char| c.is_control() && c != '\n'), "{shown:?}");
        }
    }
}
