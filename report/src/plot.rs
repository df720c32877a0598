//! Plots. The axes and the points are drawn once, and each round draws its marks over them.

use std::collections::BTreeSet;
use std::f64::consts::FRAC_PI_2;
use std::fmt::{self, Write};

use crate::contents::{Element, Plot, Round, Shape, Standing};

type Point = [f64; 2];

const WIDTH: f64 = 560.0;
/// The room for the axes' labels, to the left of the field, above it and below it.
const LEFT: f64 = 58.0;
const TOP: f64 = 22.0;
const BOTTOM: f64 = 38.0;
/// Between the border of the field and the outermost points.
const PADDING: f64 = 28.0;
/// With more points than this, only the marked ones are labelled, and the guesses that stand are not drawn.
const FEW: usize = 30;
const MOST_FACTS: usize = 40;

pub(super) struct Canvas<'a> {
    index: usize,
    plot: &'a Plot,
    /// The width and height of the field, whose upper left corner is the origin of all that is drawn.
    field: Point,
    /// The value at the centre of the field, and the pixels to a unit, for each axis.
    centre: Point,
    zoom: Point,
}

impl<'a> Canvas<'a> {
    pub fn new(index: usize, plot: &'a Plot) -> Self {
        let field = [WIDTH - LEFT, if plot.shape == Shape::Plane { 350.0 } else { 260.0 }];
        let ranges = [0, 1].map(|axis| {
            let values = || plot.points.iter().map(|(_, point)| point[axis]);
            (values().reduce(f64::min).unwrap_or(0.0), values().reduce(f64::max).unwrap_or(0.0))
        });
        let centre = ranges.map(|(least, greatest)| f64::midpoint(least, greatest));
        // A length is kept above the precision of its ends, so that the ticks differ.
        let length = |axis: usize| (ranges[axis].1 - ranges[axis].0).max(centre[axis].abs() * 1e-12).max(1.0);
        let zoom = [0, 1].map(|axis| (field[axis] - 2.0 * PADDING) / length(axis));
        // Angles are true unless that would squash the points. Left and right survive either way.
        let (least, greatest) = (zoom[0].min(zoom[1]), zoom[0].max(zoom[1]));
        let zoom = if plot.shape == Shape::Plane && greatest < 4.0 * least { [least; 2] } else { zoom };
        Canvas { index, plot, field, centre, zoom }
    }

    fn along(&self, axis: usize, value: f64) -> f64 {
        self.field[axis] / 2.0 + [1.0, -1.0][axis] * (value - self.centre[axis]) * self.zoom[axis]
    }

    fn project(&self, [x, y]: Point) -> Point {
        [self.along(0, x), self.along(1, y)]
    }

    fn locate(&self, element: Element) -> Option<Point> {
        let position = self.plot.points.binary_search_by_key(&element, |&(element, _)| element).ok()?;
        Some(self.project(self.plot.points[position].1))
    }

    /// Whole values that are well apart: multiples of 1, 2 or 5 times a power of ten.
    fn ticks(&self, axis: usize) -> impl Iterator<Item = f64> {
        let (wanted, reach) =
            (([56.0, 36.0][axis] / self.zoom[axis]).max(1.0), self.field[axis] / 2.0 / self.zoom[axis]);
        let power = 10f64.powi(wanted.log10().floor() as i32);
        let step = [1.0, 2.0, 5.0].map(|it| it * power).into_iter().find(|&it| it >= wanted).unwrap_or(10.0 * power);
        let (first, end) = (((self.centre[axis] - reach) / step).ceil(), self.centre[axis] + reach * 0.95);
        (0..16).map(move |count| (first + f64::from(count)) * step).take_while(move |&value| value <= end)
    }

    pub fn background(&self, out: &mut String) -> fmt::Result {
        let (Plot { axes: [across, up], points, .. }, [width, height]) = (self.plot, self.field);
        write!(out, "<g id='plot-{}'>", self.index)?;
        for value in self.ticks(0) {
            let (x, y) = (self.along(0, value), height + 11.0);
            write!(out, "<path class='grid' d='M{x:.0} 0V{height}'/>")?;
            write!(out, "<text class='tick' x='{x:.0}' y='{y}'>{}</text>", numeral(value))?;
        }
        for value in self.ticks(1) {
            let y = self.along(1, value);
            write!(out, "<path class='grid' d='M0 {y:.0}H{width}'/>")?;
            write!(out, "<text class='tick end' x='-6' y='{y:.0}'>{}</text>", numeral(value))?;
        }
        write!(out, "<text class='axis end' x='{width}' y='{}'>{across} →</text>", height + 29.0)?;
        write!(out, "<text class='axis start' y='-12'>↑ {up}</text>")?;
        let projected = || points.iter().map(|&(_, point)| self.project(point));
        if self.plot.shape == Shape::Graph {
            write!(out, "<path class='curve' d='{}'/>", polyline(projected()))?;
        }
        if self.plot.shape == Shape::Plane || points.len() <= 5 * FEW {
            write!(out, "<path class='dots{}' d='", if points.len() > FEW { " many" } else { "" })?;
            let pixels: BTreeSet<_> = projected().map(|point| point.map(|it| it.round() as i32)).collect();
            pixels.iter().try_for_each(|[x, y]| write!(out, "M{x} {y}h0"))?;
            out.push_str("'/>");
        }
        out.write_str("</g>")
    }

    pub fn figure(&self, out: &mut String, round: &Round) -> fmt::Result {
        let height = TOP + self.field[1] + BOTTOM;
        write!(out, "<figure><svg role='img' aria-label='Plot' viewBox='-{LEFT} -{TOP} {WIDTH} {height}'>")?;
        write!(out, "<use href='#plot-{}'/>", self.index)?;
        let mut caption = match self.plot.shape {
            Shape::Graph => self.mark_graph(out, round)?,
            Shape::Plane => self.mark_plane(out, round)?,
        };
        if self.plot.is_sampled {
            write!(caption, " Drawn from a sample of {} points.", self.plot.points.len())?;
        }
        write!(out, "</svg><figcaption>{caption}</figcaption></figure>")
    }

    /// Returns the caption.
    fn mark_graph(&self, out: &mut String, round: &Round) -> Result<String, fmt::Error> {
        let mut caption = String::new();
        for (order, (name, element)) in round.candidate.iter().flat_map(|it| &it.elements).enumerate() {
            let offset = [0.0, [-19.0, -34.0][order % 2]];
            if self.mark(out, *element, "chosen", format_args!("{name} = {element}"), offset)? {
                caption = "The candidate is blue.".to_owned();
            }
        }
        let mut is_refuted = false;
        for element in round.refutations.shown().filter_map(|it| it.element) {
            is_refuted |= self.mark(out, element, "counterexample", format_args!("{element}"), [0.0, 19.0])?;
        }
        Ok(caption + if is_refuted { " The counterexample is red." } else { "" })
    }

    /// Returns the caption.
    fn mark_plane(&self, out: &mut String, round: &Round) -> Result<String, fmt::Error> {
        let mut caption = String::new();
        let is_answer = round.candidate.as_ref().is_some_and(|it| it.lemma.is_none());
        let chosen = round.candidate.as_ref().map_or(&[][..], |it| &it.elements[..it.elements.len().min(3)]);
        let (mut named, mut offsets) = (BTreeSet::new(), [[0.0, 18.0]; 3]);
        if let (true, [(at, apex), (from, one), (to, other)]) = (is_answer, chosen)
            && let [Some(apex), Some(one), Some(other)] = [apex, one, other].map(|&it| self.locate(it))
        {
            offsets = self.angle(out, apex, [one, other])?;
            write!(caption, "The angle at <code>{at}</code>, from <code>{from}</code> to <code>{to}</code>.")?;
        }
        if let Some((theorem, elements)) = &round.last_applied
            && let [first, others @ ..] = &elements[..]
            && others.len() >= 3
            && chosen.first().is_some_and(|(_, candidate)| candidate == first)
            && let Some(corners) = others.iter().map(|&it| self.locate(it)).collect::<Option<Vec<_>>>()
        {
            write!(out, "<path class='outline' d='{}Z'/>", polyline(corners.into_iter()))?;
            write!(caption, " Shaded: the points that <code>{theorem}</code> was given with the candidate.")?;
            named.extend(others);
        }

        let is_few = self.plot.points.len() <= FEW;
        let edges = round.diagram.edges.iter().rev().filter(|edge| is_few || edge.standing != Standing::Guessed);
        for edge in edges.take(MOST_FACTS) {
            if let [Some(one), Some(other)] = edge.ends.map(|end| self.locate(end)) {
                write!(out, "<path class='{}' d='{}'/>", edge.standing.class(), polyline([one, other].into_iter()))?;
                named.extend(edge.ends.iter().filter(|_| edge.standing == Standing::Refuted));
            }
        }
        named.extend(self.plot.points.iter().map(|&(element, _)| element).take(if is_few { FEW } else { 0 }));
        named.retain(|element| chosen.iter().all(|(_, chosen)| chosen != element));
        for (element, [x, y]) in named.into_iter().filter_map(|it| Some((it, self.locate(it)?))) {
            write!(out, "<path class='dots' d='M{x:.0} {y:.0}h0'/>")?;
            write!(out, "<text class='label' x='{x:.0}' y='{:.0}'>{element}</text>", y - 14.0)?;
        }
        for ((name, element), offset) in chosen.iter().zip(offsets).rev() {
            self.mark(out, *element, "chosen", format_args!("{name} = {element}"), offset)?;
        }
        Ok(caption)
    }

    /// Shades the smaller angle between two rays, out to the border of the field. Returns where the labels of the
    /// three points go, from each point: outside the angle, and apart from each other.
    fn angle(&self, out: &mut String, apex: Point, through: [Point; 2]) -> Result<[Point; 3], fmt::Error> {
        const FAR: f64 = 4.0 * WIDTH;
        let [from, to] = through.map(|[x, y]| (y - apex[1]).atan2(x - apex[0]));
        let turn = (to - from).sin().atan2((to - from).cos());
        let [one, middle, other] = [0.0, 0.5, 1.0].map(|part| {
            let (sine, cosine) = (from + part * turn).sin_cos();
            [apex[0] + FAR * cosine, apex[1] + FAR * sine]
        });
        // An inner `svg` clips what it holds.
        write!(out, "<svg width='{}' height='{}'>", self.field[0], self.field[1])?;
        write!(out, "<path class='angle' d='{}Z'/>", polyline([apex, one, middle, other].into_iter()))?;
        write!(out, "<path class='ray' d='{}'/></svg>", polyline([one, apex, other].into_iter()))?;
        let toward = |direction: f64, distance: f64| [distance * direction.cos(), distance * direction.sin()];
        let beside = |ray: f64, side: f64, [x, y]: Point| {
            let along = toward(ray, (44.0 - (x - apex[0]).hypot(y - apex[1])).max(0.0));
            let across = toward(ray + side * FRAC_PI_2, 17.0);
            [along[0] + across[0], along[1] + across[1]]
        };
        Ok([
            toward(from + turn / 2.0, -18.0),
            beside(from, -turn.signum(), through[0]),
            beside(to, turn.signum(), through[1]),
        ])
    }

    /// Says whether the element is in the plot.
    fn mark(
        &self,
        out: &mut String,
        element: Element,
        class: &str,
        label: fmt::Arguments<'_>,
        offset: Point,
    ) -> Result<bool, fmt::Error> {
        let Some([x, y]) = self.locate(element) else { return Ok(false) };
        // A label that would leave the figure on the right goes above its point instead.
        let is_cramped = offset[0] > 8.0 && x + offset[0] > self.field[0] - 2.0 * PADDING;
        let offset = if is_cramped { [-9.0, -15.0] } else { offset };
        let (left, top) = (x + offset[0], (y + offset[1]).clamp(6.0, self.field[1] - 6.0));
        let anchor = match offset[0] {
            shift if shift < -8.0 || left > self.field[0] - PADDING => " end",
            shift if shift > 8.0 => " start",
            _ => "",
        };
        write!(out, "<circle class='{class}' cx='{x:.0}' cy='{y:.0}' r='7'/>")?;
        write!(out, "<text class='label {class}{anchor}' x='{left:.0}' y='{top:.0}'>{label}</text>")?;
        Ok(true)
    }
}

fn polyline(points: impl Iterator<Item = Point>) -> String {
    let step = |(count, [x, y]): (usize, Point)| format!("{}{x:.1} {y:.1}", if count == 0 { 'M' } else { 'L' });
    points.enumerate().map(step).collect()
}

fn numeral(value: f64) -> String {
    if value.abs() < 1e7 {
        return (value as i64).to_string();
    }
    let text = format!("{value:.12e}");
    let (digits, exponent) = text.split_once('e').unwrap_or_default();
    format!("{}e{exponent}", digits.trim_end_matches('0').trim_end_matches('.'))
}
