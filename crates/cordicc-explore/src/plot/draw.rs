//! A chart, drawn by plotters.

use std::error::Error;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::{Chart, INK, PAPER, RULE, Series, Shape};
use crate::text::{number, printable};

type Place = (i32, i32);
type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn<T> = Result<T, Box<dyn Error>>;

/// A longer legend is left out, and hovering tells the series apart.
const MOST_NAMED: usize = 18;
/// A little more than a letter's mean width in pixels, which no font is at hand to measure.
const LETTER: i32 = 7;

/// The part of its span that an axis goes on beyond the points.
const MARGIN: f64 = 0.05;

/// The elements of the picture, and the pixel of each mark.
pub(super) fn draw(chart: &Chart) -> (String, Vec<Place>) {
    let mut svg = String::new();
    let places = paint(chart, SVGBackend::with_string(&mut svg, chart.size).into_drawing_area());
    let places = places.expect("a string takes any write");
    let inside = svg.split_once('>').and_then(|(_, rest)| rest.rsplit_once("</svg>")).map_or("", |parts| parts.0);
    (inside.trim_start().into(), places)
}

/// All the values with a margin. It is never so narrow that `f64` has no ticks to put in it.
fn span(values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    let finite = values.filter(|value| value.is_finite());
    let [low, high] = [f64::min, f64::max].map(|end| finite.clone().reduce(end).unwrap_or(0.0));
    let margin =
        if low == high { (low.abs() * MARGIN).max(1.0) } else { (MARGIN * (high - low)).max(low.abs() * 1e-6) };
    low - margin..high + margin
}

fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&INK)
}

/// What the axes span.
struct Scales {
    xs: Range<f64>,
    ys: Range<f64>,
    /// Where an infinite PSNR is drawn, above all others, if there is one.
    exact_at: Option<f64>,
}

impl Scales {
    fn of(chart: &Chart) -> Self {
        let points = || chart.series.iter().flat_map(|series| &series.marks).map(|mark| mark.at);
        let xs = match chart.categories.len() {
            0 => span(points().map(|at| at.0)),
            count => -0.5..count as f64 - 0.5,
        };
        let ys = span(points().map(|at| at.1));
        let raised = |end: f64| end + MARGIN * (end - ys.start);
        let exact_at = points().any(|at| at.1.is_infinite()).then(|| raised(ys.end));
        Self { xs, ys: ys.start..exact_at.map_or(ys.end, raised), exact_at }
    }
}

fn paint(chart: &Chart, canvas: Canvas) -> Drawn<Vec<Place>> {
    let mut named: Vec<&Series> = chart.series.iter().filter(|one| !one.name.is_empty()).collect();
    named.retain(|one| !one.marks.is_empty());
    named.truncate(if named.len() > MOST_NAMED { 0 } else { MOST_NAMED });
    let legend = named.iter().map(|one| one.name.chars().count().min(30) as i32 * LETTER + 24).max().unwrap_or(0);

    canvas.fill(&PAPER)?;
    canvas.draw_text(&printable(&chart.title), &font(18), (12, 10))?;
    let place = axes(chart, &canvas, legend)?;
    let (mut all, mut notes) = (Vec::new(), Vec::new());
    for series in &chart.series {
        let places: Vec<Place> = series.marks.iter().map(|mark| place(mark.at)).collect();
        trace(&canvas, series, &places)?;
        notes.extend(series.marks.iter().map(|mark| mark.note.as_str()).zip(places.clone()));
        all.extend(places);
    }
    annotate(&canvas, &notes)?;
    list(&canvas, &named, chart.size.0 as i32 - legend - 4)?;
    canvas.present()?;
    Ok(all)
}

/// Draws the axes beside a `legend` of this width, and gives the pixel of any point.
fn axes(chart: &Chart, canvas: &Canvas, legend: i32) -> Drawn<impl Fn((f64, f64)) -> Place + use<>> {
    let Scales { xs, ys, exact_at } = Scales::of(chart);
    let (mut builder, top) = (ChartBuilder::on(canvas), exact_at.unwrap_or(f64::INFINITY));
    builder.margin_top(40).margin_left(6).margin_bottom(10).margin_right(legend + 20);
    let mut plot = builder.x_label_area_size(46).y_label_area_size(78).build_cartesian_2d(xs.clone(), ys.clone())?;
    let x_tick = |&x: &f64| match chart.categories.get(x.round() as usize) {
        _ if chart.categories.is_empty() => tick(x, &xs),
        Some(name) if (x - x.round()).abs() < 1e-6 => printable(name),
        _ => String::new(),
    };
    let longest = chart.categories.iter().map(|name| name.chars().count() as i32).max().unwrap_or(8);
    let room = ((chart.size.0 as i32 - legend - 98) / (longest * (LETTER - 1) + 4)).max(2) as usize;
    plot.configure_mesh()
        .max_light_lines(0)
        .bold_line_style(RULE)
        .axis_style(INK)
        .label_style(font(14))
        .axis_desc_style(font(16))
        .x_labels(if chart.categories.is_empty() { room } else { room.min(chart.categories.len() + 1) })
        .x_label_formatter(&x_tick)
        .y_label_formatter(&|&y| if y > top { String::new() } else { tick(y, &ys) })
        .x_desc(printable(&chart.x_label))
        .y_desc(printable(&chart.y_label) + if exact_at.is_some() { " (exact at the top)" } else { "" })
        .draw()?;
    let coordinates = plot.as_coord_spec().clone();
    Ok(move |(x, y): (f64, f64)| coordinates.translate(&(x, y.min(top))))
}

/// Sums of steps miss zero by a rounding error.
fn tick(value: f64, range: &Range<f64>) -> String {
    if value.abs() < 1e-9 * (range.end - range.start) { "0".into() } else { number(value, 7) }
}

/// The legend.
fn list(canvas: &Canvas, named: &[&Series], x: i32) -> Drawn<()> {
    for (series, y) in named.iter().zip((48..).step_by(16)) {
        match series.shape {
            Shape::Band | Shape::Level => canvas.draw(&PathElement::new([(x - 6, y), (x + 6, y)], series.colour))?,
            _ => trace(canvas, series, &[(x, y)])?,
        }
        canvas.draw_text(&printable(&series.name), &font(14), (x + 12, y - 5))?;
    }
    Ok(())
}

fn trace(canvas: &Canvas, series: &Series, places: &[Place]) -> Drawn<()> {
    let Series { colour, shape, .. } = *series;
    let line: Vec<Place> = match shape {
        Shape::Line | Shape::Level => places.into(),
        Shape::Band => places.iter().chain(places.first()).copied().collect(),
        Shape::Stairs => places.windows(2).flat_map(|pair| [pair[0], (pair[1].0, pair[0].1), pair[1]]).collect(),
        Shape::Dots | Shape::LargeDots | Shape::Ring => Vec::new(),
    };
    if shape == Shape::Band {
        canvas.draw(&Polygon::new(places, colour.mix(0.4)))?;
    }
    if line.len() > 1 {
        canvas.draw(&PathElement::new(line, colour))?;
    }
    let (radius, style) = match shape {
        Shape::Band | Shape::Level => return Ok(()),
        Shape::Dots => (3, colour.mix(0.6).filled()),
        Shape::Line => (3, colour.filled()),
        Shape::Stairs | Shape::LargeDots => (4, colour.filled()),
        Shape::Ring => (8, colour.stroke_width(2)),
    };
    Ok(places.iter().try_for_each(|&place| canvas.draw(&Circle::new(place, radius, style)))?)
}

/// Writes each note above its mark and to the left, where a front has no points, unless that place is taken.
fn annotate(canvas: &Canvas, notes: &[(&str, Place)]) -> Drawn<()> {
    let noted = || notes.iter().rev().filter(|(note, _)| !note.is_empty());
    let mut taken: Vec<(Range<i32>, i32)> = noted().map(|&(_, (x, y))| (x - 4..x + 4, y - 3)).collect();
    for &(note, (x, y)) in noted() {
        let width = note.chars().count() as i32 * (LETTER - 1);
        let left = (x - width - 4).max(88);
        let (columns, top) = (left - 4..left + width, y - 16);
        let meets = |(other, row): &(Range<i32>, i32)| {
            other.start < columns.end && columns.start < other.end && (row - top).abs() < 12
        };
        if !taken.iter().any(meets) {
            canvas.draw_text(&printable(note), &font(13), (left, top))?;
            taken.push((columns, top));
        }
    }
    Ok(())
}
