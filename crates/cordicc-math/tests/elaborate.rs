//! What specs mean, and which are refused.

use cordicc_math::{NodeId, Op, Spec, elaborate};
use cordicc_num::{IBig, RBig, Schedule};
use cordicc_syntax::{Diagnostic, Source, parse};

type Outcome = Result<(Spec, Vec<Diagnostic>), Vec<Diagnostic>>;

fn run(source: &Source, overrides: &[(&str, &str)]) -> Outcome {
    let overrides: Vec<_> = overrides.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
    elaborate(source, &parse(source).unwrap(), &overrides)
}

/// Elaborates statements that follow an input `x`.
fn with_input(statements: &str) -> Outcome {
    run(&Source::new("", format!("core c {{ input x: sfix(16, 8); {statements} }}")), &[])
}

/// An output's expression in prefix form.
fn tree(statements: &str, expression: &str) -> String {
    fn show(spec: &Spec, id: NodeId) -> String {
        let node = &spec.graph[id];
        let operands: Vec<String> = node.args.iter().map(|&arg| show(spec, arg)).collect();
        match &node.op {
            Op::Input(port) => spec.inputs[*port].name.clone(),
            Op::Literal(value) => value.to_string(),
            Op::Pi => "pi".to_owned(),
            op @ (Op::Rotate(..) | Op::Vector(..)) => format!("({op:?} {})", operands.join(" ")),
            op => format!("({} {})", op.name(), operands.join(" ")),
        }
    }
    let spec = with_input(&format!("{statements} output r: sfix(8, 0) = {expression};")).unwrap().0;
    show(&spec, spec.outputs.last().unwrap().value)
}

fn snapshot(name: &str, text: &str, overrides: &[(&str, &str)]) {
    let source = Source::new("spec.cdc", text);
    let diagnostics = run(&source, overrides).map_or_else(|errors| errors, |(_, warnings)| warnings);
    let shown: Vec<String> = diagnostics.iter().map(|diagnostic| source.render(diagnostic, false)).collect();
    insta::with_settings!({ snapshot_path => "../../../snapshots/elaborate", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, format!("{text}\n\n{}", shown.join("\n\n")));
    });
}

#[test]
fn operators_bind_as_in_arithmetic() {
    assert_eq!(tree("", "1 - x - -x * 2 / pi"), "(- (- 1 x) (/ (* (- x) 2) pi))");
    assert_eq!(tree("", "x / (x + 6.25e-2) * +.5E1"), "(* (/ x (+ x 1/16)) 5)");
}

#[test]
fn literals_fold_exactly_unless_the_datapath_is_pinned() {
    assert_eq!(tree("", "x + (0.1 + 0.2) * max(abs(-3), 1) / pow(-2, -3)"), "(+ x -36/5)");
    assert_eq!(tree("", "1 / 0 + pow(0, -1) + pow(4, 0.5)"), "(+ (+ (/ 1 0) (pow 0 -1)) (pow 4 1/2))");
    let pinned = "datapath sfix(16, 8), iterations 8; param K = 0.1 * 3;";
    assert_eq!(tree(pinned, "-0.1 * 3 + K"), "(+ (* -1/10 3) 3/10)");
}

#[test]
fn functions_inline_with_lexical_scope() {
    let functions = "let k = x * x; fn f(x, y) = x - y + k; fn g(k) = f(2, k);";
    assert_eq!(tree(functions, "g(pi)"), "(+ (- 2 pi) (* x x))");
    let pair = "fn polar(a, b) = (vector(circular, a, b)); let (_, t) = polar(x, 1); let (m, _) = polar(2, x);";
    assert_eq!(tree(pair, "t - m"), "(- (Vector(Circular, Second) x 1) (Vector(Circular, First) 2 x))");
}

#[test]
fn words_of_the_language_are_free_as_names() {
    let names = "input linear: ufix(4, 0); let (min, θ) = rotate(linear, linear, x, 1); output e: ufix(1, 0) = min;";
    assert_eq!(tree(names, "min(e, 0)"), "(min (Rotate(Linear, First) linear x 1) 0)");
}

#[test]
fn ranges_keep_the_codes_inside_them() {
    for (declaration, lowest, highest) in [
        ("sfix(8, 4)", -128, 127),
        ("sfix(8, 4) in [-0.1, 1/3]", -1, 5),
        ("sfix(8, 4) in [-pi, pi]", -50, 50),
        ("ufix(8, -2) in [-1e900, exp(exp(100))]", 0, 255),
        ("ufix(8, -2) in [3, 13]", 1, 3),
        ("sfix(log2(256), sqrt(16)) in [sin(pi), exp(ln(3))]", 0, 48),
        ("sfix(8, 4) in [1e-900, 1 - 1e-500]", 1, 15),
        ("sfix(8, 4) in [0.1 * 10, pow(3, -1) * 3]", 16, 16),
    ] {
        let spec = with_input(&format!("input y: {declaration}; output r: sfix(8, 0) = y;")).unwrap().0;
        let codes = (&spec.inputs[1].lowest, &spec.inputs[1].highest);
        assert_eq!(codes, (&IBig::from(lowest), &IBig::from(highest)), "{declaration}");
    }
}

#[test]
fn overrides_reach_every_use_and_read_back() {
    let text = "core c { param N = 16; param H = N / 16; param G = 0.1; param A = pi /* half */ / H;
        schedule interval = N; datapath sfix(N, 2), iterations N + 1, expansion 0;
        output r: sfix(N, N - 1) = A *\n\tG within H ulp wrapping; }";
    let source = Source::new("", text);
    let spec = run(&source, &[("N", "8"), ("N", "3 * 8")]).unwrap().0;
    let (output, pinned) = (&spec.outputs[0], spec.pinned.as_ref().unwrap());
    assert_eq!((output.format.to_string().as_str(), output.text.as_str()), ("sfix(24, 23)", "A * G"));
    assert_eq!((&output.tolerance, output.wrapping), (&(RBig::from(3) / RBig::from(2)), true));
    assert_eq!((spec.schedule, pinned.iterations, pinned.expansion), (Schedule::Interval(24), 25, Some(0)));
    let params: Vec<_> = spec.params.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
    assert_eq!(params, [("N", "24"), ("H", "3/2"), ("G", "0.1"), ("A", "pi / H")]);
    assert_eq!(run(&source, &params).unwrap().0.params, spec.params);
}

#[test]
fn limits_are_refused_before_they_cost_much() {
    let chain = |count: usize, link: fn(usize) -> String| (1..=count).map(link).collect::<String>();
    let doubling = chain(200, |n| format!("fn f{n}(t) = f{0}(f{0}(t));", n - 1));
    let shuffle = chain(200, |n| {
        format!("fn f{n}(a,b,c,d,e,f,g,h,i,j) = f{0}(f{0}(b,c,d,e,f,g,h,i,j,a),a,c,d,e,f,g,h,j,i);", n - 1)
    });
    for (statements, message) in [
        (format!("fn f0(t) = sin(t); {doubling} let a = f200(x);"), "10,000 operations"),
        (format!("fn f0(t) = t * 1.001 + 1; {doubling} let a = f200(1);"), "10,000 operations"),
        (format!("fn f0(a,b,c,d,e,f,g,h,i,j) = j; {shuffle} let a = f200(0,1,2,3,4,5,6,7,8,9);"), "10,000 operations"),
        (format!("let a = 1{};", "+1".repeat(500_000)), "10,000 operations"),
        (format!("fn f0(t) = sin(t); {doubling} param P = f13(1);"), "200 functions"),
        (format!("fn f0(t) = t; {}", chain(30_000, |n| format!("fn f{n}(t) = f{}(t);", n - 1))), "256 deep"),
        ("let a = 1e999999999;".to_owned(), "exponent"),
        ("let a = 1e-99999999999999999999999;".to_owned(), "exponent"),
        (format!("let a = {};", "7".repeat(900_000)), "1000 digits"),
        ("param P = sin(exp(5000));".to_owned(), "1,024 bits"),
        ("param P = tan(exp(exp(30))) + pow(3, 1e900);".to_owned(), "constant"),
        ("input y: sfix(pow(10, 1e900), 0);".to_owned(), "from 1 to 128"),
    ] {
        let errors = with_input(&format!("{statements} output r: sfix(8, 0) = x;")).map(|_| ()).unwrap_err();
        assert!(errors.len() == 1 && errors[0].message.contains(message), "{message}: {errors:?}");
    }
}

#[test]
fn large_specs_inside_the_limits_are_accepted() {
    let sum = format!("output r: sfix(8, 0) = x{};", " + x".repeat(10_000));
    let graph = with_input(&sum).unwrap().0.graph;
    assert_eq!(graph.ids().filter(|&id| graph[id].op == Op::Add).count(), 10_000);

    let squares: String = (1..=100).map(|n| format!("let a{n} = a{0} * a{0};", n - 1)).collect();
    let spec = with_input(&format!("let a0 = 1.1; {squares} output r: sfix(8, 0) = a100;")).unwrap().0;
    assert_eq!(spec.graph[spec.outputs[0].value].op, Op::Mul);

    let calls: String = (1..256).map(|n| format!("fn f{n}(t) = f{0}(f{0}(t));", n - 1)).collect();
    assert_eq!(tree(&format!("fn f0(t) = t; {calls}"), "f255(x)"), "x");
}

#[test]
fn a_function_hides_a_built_in_one_from_its_definition_on() {
    let statements = "let before = ln(x); fn ln(t) = ln(abs(t));";
    assert_eq!(tree(statements, "before + ln(x)"), "(+ (ln x) (ln (abs x)))");
}

#[test]
fn faults_in_names() {
    let text = "core module {
    input phase: ufix(8, 8);
    input θ: ufix(8, 8);
    input clk: ufix(1, 0);
    let a = sine(phaze) + log(e) + later;
    let later = a + phase(1) + cos;
    let phase = 1;
    let total = total + 1;
    fn unused(t) = unused(t - 1);
    fn rotate(t) = t;
    param pi = 3.14;
    output logic: sfix(8, 4) = a;
}";
    snapshot("names", text, &[]);
}

#[test]
fn faults_in_calls() {
    let text = "core c {
    input x: sfix(8, 4);
    fn f(a, a) = a;
    let a = atan(x, 1) + min(x, 1, 2);
    let b = vector(circular, x, 1);
    let (c, d) = sin(x);
    let (g, h) = rotate(circluar, x, 0, x);
    let (i, j) = 2 * vector(linear, 1, x);
    let (k, l) = rotate(x, 0, x);
}";
    snapshot("calls", text, &[]);
}

#[test]
fn faults_in_numbers() {
    let text = "core c {
    datapath ufix(32, 16), iterations 161, expansion 17;
    schedule interval = 0;
    schedule iterative;
    input x: sfix(16, 8);
    input a: sfix(4000000000000, 0.5);
    input b: ufix(8, 8) in [2, 3];
    input d: sfix(8, 0) in [1, -1];
    input f: sfix(8, 0) in [ln(0), 2 * x];
    param P = 1 / sin(pi);
    assume 2 + 2 in [5, 6];
    output r: sfix(16, 8) = x within 0.5 ulp;
}";
    snapshot("numbers", text, &[]);
}

#[test]
fn faults_in_overrides() {
    let text = "core c {\n    param FW = 8;\n    param N = 8;\n    param M = 1;\n    output r: ufix(N, FW) = M;\n}";
    snapshot("overrides", text, &[("fw", "4"), ("N", "2^4"), ("M", "five")]);
}

#[test]
fn warnings() {
    let text = "core c {
    input x: sfix(16, 8);
    output r: sfix(16, 8) = pi within 2 ulp;
    datapath sfix(16, 8), iterations 8;
}";
    snapshot("warnings", text, &[]);
}
