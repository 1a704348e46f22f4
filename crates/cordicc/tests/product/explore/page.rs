//! `explore.html` and the pictures, in Chromium.

use serde_json::{Value, json};

use super::browser::Browser;
use super::{GROWTH, at, list, number};
use crate::project::{Project, SUM, TURN, assert_has};

/// The brightness of an element's colour, from 0 to 255.
fn brightness(browser: &mut Browser, selector: &str, property: &str) -> u32 {
    let colour = browser.each(selector, &format!("getComputedStyle(e).{property}")).remove(0);
    let channels =
        colour.as_str().unwrap().split(|c: char| !c.is_ascii_digit()).filter_map(|part| part.parse::<u32>().ok());
    channels.sum::<u32>() / 3
}

fn check_themes(browser: &mut Browser, backgrounds: &[(&str, &str)]) {
    for theme in ["light", "dark"] {
        let features = json!({"features": [{"name": "prefers-color-scheme", "value": theme}]});
        browser.call("Emulation.setEmulatedMedia", features);
        let ink = brightness(browser, "svg text", "fill");
        for (selector, property) in backgrounds {
            let paper = brightness(browser, selector, property);
            assert!(paper.abs_diff(ink) > 150 && (paper < ink) == (theme == "dark"), "{theme}: {selector}");
        }
    }
}

fn texts(browser: &mut Browser, selector: &str) -> String {
    let shown = browser.each(selector, "e.getBoundingClientRect().width > 0 ? e.textContent : ''");
    shown.iter().filter_map(Value::as_str).collect()
}

#[test]
fn the_page_works_offline_in_both_themes() {
    let project = Project::new(GROWTH);
    let found = project.explore("--sweep W=10,12,14 --sweep N=4,8,<b>&amp;</b> --where psnr>45 -o .");
    let mut browser = Browser::open(&project, "explore.html");

    // The front, two sweeps, LUTs and flip-flops, and the error.
    let heights = browser.each("svg", "e.getBoundingClientRect().height");
    assert!(heights.len() == 6 && heights.iter().all(|height| number(height) > 200.0), "{heights:?}");
    assert_has(
        &texts(&mut browser, "svg text"),
        &["PSNR against W", "LUTs against width", "the error of r", "estimated"],
    );
    assert_eq!(browser.each("#front tr", "0").len(), list(&found["front"]).len() + 1);
    let answer = at(&found, &found["answer"]["point"]);
    assert_eq!(texts(&mut browser, "pre"), answer["build"]);

    // A user's text stays text.
    assert!(browser.each("b, script", "0").is_empty());
    ["#failures", "#accuracy"].into_iter().for_each(|part| assert_has(&texts(&mut browser, part), &["<b>&amp;</b>"]));

    // The ring is drawn apart from the circle that takes the pointer, so this also shows that the two agree.
    assert_eq!(texts(&mut browser, ".tip"), "");
    let ring = browser.each("#front circle[r='8']", "e.getBoundingClientRect().toJSON()").remove(0);
    let [x, y] = [["left", "right"], ["top", "bottom"]].map(|[a, b]| (number(&ring[a]) + number(&ring[b])) / 2.0);
    browser.call("Input.dispatchMouseEvent", json!({"type": "mouseMoved", "x": x, "y": y}));
    let [w, n] = ["W", "N"].map(|name| answer["settings"][name].as_str().unwrap());
    let (tip, psnr) = (texts(&mut browser, ".tip"), number(&answer["figures"]["psnr_db"]));
    assert!(tip.starts_with(&format!("W={w} N={n}PSNR dB {psnr:.1}")) && tip.matches("W=").count() == 1, "{tip}");

    check_themes(&mut browser, &[("body", "backgroundColor"), ("svg rect", "fill"), (".tip rect", "fill")]);
    let count = |method: &str| browser.events.iter().filter(|event| event["method"] == method).count();
    assert_eq!([count("Network.requestWillBeSent"), count("Log.entryAdded")], [1, 0], "{:?}", browser.events);

    browser.load(&project, "explore.svg");
    assert!(browser.each("parsererror", "0").is_empty());
    check_themes(&mut browser, &[("svg rect", "fill")]);
}

#[test]
fn verify_draws_each_output_against_each_input() {
    let project = Project::new(TURN);
    let verified = project.cordicc("verify", "--plot errors.svg --samples 100000 --json").json();
    let mut browser = Browser::open(&project, "errors.svg");
    assert!(browser.each("parsererror", "0").is_empty());
    assert_has(
        &texts(&mut browser, "text"),
        &["the error of s", "the error of power", "gain", "angle", "proven bound"],
    );
    check_themes(&mut browser, &[("svg rect", "fill")]);

    // In each panel, the band reaches as near to the lines of the bound as the worst error does.
    let edges = "[e.getBBox().y, e.getBBox().y + e.getBBox().height]";
    let (bands, levels) = (browser.each("polygon", edges), browser.each("polyline[stroke='#E8740C']", edges));
    assert_eq!((bands.len(), levels.len()), (4, 12));
    for (panel, name) in ["s", "s", "power", "power"].into_iter().enumerate() {
        let [top, bottom] = [0, 1].map(|line| number(&levels[3 * panel + line][0]));
        let zero = (top + bottom) / 2.0;
        let reach = (zero - number(&bands[panel][0])).max(number(&bands[panel][1]) - zero) / (bottom - zero);
        let [worst, bound] = ["worst_error_ulp", "error_bound_ulp"].map(|key| number(&verified["outputs"][name][key]));
        assert!((reach - worst / bound).abs() < 0.02, "{name}: {reach}, {worst}, {bound}");
    }
}

#[test]
fn odd_cores_can_be_drawn() {
    for spec in [
        SUM,
        "core constant { output r: ufix(8, 6) = pi; }",
        "core tiny { input x: ufix(8, 250); output r: ufix(4, 246) = x; }",
        "core narrow { input x: ufix(80, 0) in [1e23, 1e23 + 9]; output r: ufix(80, 0) = x / 3; }",
        "core wraps { datapath sfix(8, 0), iterations 4; input x: sfix(8, 0); output r: sfix(8, 0) = exp(x); }",
    ] {
        let project = Project::new(spec);
        project.cordicc("explore", "--sweep schedule=pipelined,iterative --samples 300 --front error,luts -o .").ok();
        project.cordicc("verify", "--samples 300 --plot errors.svg").ok();
        for file in ["explore.html", "errors.svg"] {
            assert!(!project.read(file).contains("NaN"), "{spec}");
        }
    }
}
