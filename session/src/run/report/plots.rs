//! Evaluates the functions that `--plot` names.

use std::collections::BTreeSet;

use hae_eval::{Control, Evaluator, Limits, Value};
use hae_kernel::{Bounded, Expression, Head, Sort};
use hae_report::{Element, Plot, Round, Shape, Standing, Text};

use super::rounds::element;
use crate::Failure;
use crate::call::Call;

const MOST_IN_GRAPH: usize = 1000;
const MOST_IN_PLANE: usize = 10_000;
/// For all the values of one plot. A function may be slow where the run never needed it, and is then left out there.
const MOST_STEPS: u64 = 50_000_000;
const LONGEST_LABEL: usize = 70;

/// One function for a graph, or two for points in the plane.
pub struct Drawing(Vec<Function>);

struct Function {
    label: Text,
    /// The function at 0. Its last part is that argument.
    sample: Expression,
}

impl Drawing {
    pub fn read(text: &str, call: &Call) -> Result<Self, Failure> {
        let names: Vec<_> = text.split(',').map(str::trim).collect();
        if names.len() > 2 {
            return Err(Failure::usage(format!(
                "`--plot` takes one function or two, but `{text}` names {}",
                names.len()
            )));
        }
        Ok(Drawing(names.into_iter().map(|name| Function::read(name, call)).collect::<Result<_, _>>()?))
    }

    pub fn plot(&self, call: &Call, rounds: &[Round]) -> Plot {
        let (shape, most, axes) = match &self.0[..] {
            [x, y] => (Shape::Plane, MOST_IN_PLANE, [x.label.clone(), y.label.clone()]),
            _ => (Shape::Graph, MOST_IN_GRAPH, [Text::new("argument"), self.0[0].label.clone()]),
        };
        let control = &Control::new(Limits { max_steps: Some(MOST_STEPS), ..Limits::default() });
        let evaluate = |term: &Expression| {
            let value = Evaluator::new(&call.parameters.meanings, control).value(term, &|_| None);
            value.ok()
        };
        let mut marked = marked(rounds, shape);
        let bound = bound(call, evaluate).filter(|_| shape == Shape::Plane);
        let (domain, mut is_sampled) = match (bound, self.0[0].rows(call)) {
            (Some(last), _) => {
                marked.retain(|&element| element <= last);
                spread(0, last, most)
            }
            (None, Some(rows)) => {
                (rows.iter().copied().step_by(rows.len().div_ceil(most).max(1)).collect(), rows.len() > most)
            }
            (None, None) => {
                let (first, last) = (marked.first().map_or(0, |&it| it.min(0)), marked.last().map_or(0, |&it| it));
                let margin = if shape == Shape::Graph { (last / 4).max(10) } else { 0 };
                spread(first, last.saturating_add(margin), most)
            }
        };
        let coordinate = |function: &Function, at: Element| {
            let value = evaluate(&function.at(at)?)?.as_number()?.to_f64().value();
            (value.abs() < 1e300).then_some(value)
        };
        let others: Vec<_> = domain.into_iter().filter(|element| !marked.contains(element)).collect();
        let mut points = Vec::new();
        for at in marked.into_iter().chain(others) {
            if control.spend(0).is_err() {
                is_sampled = true;
                break;
            }
            let point = match &self.0[..] {
                [x, y] => coordinate(x, at).zip(coordinate(y, at)),
                _ => coordinate(&self.0[0], at).map(|value| (at as f64, value)),
            };
            points.extend(point.map(|point| (at, point.into())));
        }
        points.sort_unstable_by_key(|&(element, _)| element);
        Plot { shape, axes, points, is_sampled }
    }
}

impl Function {
    fn read(name: &str, call: &Call) -> Result<Self, Failure> {
        let is_number = |term: &Expression| matches!(term.sort(), Sort::Nat | Sort::Int);
        let sample = call
            .session
            .module
            .lookup(name)
            .and_then(|_| call.session.module.expression("<--plot>", &format!("{name}(0)"), None));
        let Some(sample) = sample.ok().filter(|it| is_number(it) && it.parts().last().is_some_and(is_number)) else {
            return Err(Failure::usage(format!("`--plot` cannot draw `{name}`"))
                .help("name a `param` or a `def` of the file that takes one number and gives a number"));
        };
        call.expect_values(&sample)?;
        let label = call.bindings.get(name).map_or_else(|| name.to_owned(), |value| format!("{name} = {value}"));
        Ok(Function { label: Text::cut(&label, LONGEST_LABEL), sample })
    }

    fn at(&self, element: Element) -> Option<Expression> {
        let (zero, others) = self.sample.parts().split_last()?;
        let argument = Some(Value::from(element)).filter(|it| it.fits(zero.sort()))?.to_expression(zero.sort());
        Some(self.sample.with_parts(others.iter().cloned().chain([argument]).collect()))
    }

    /// The arguments for which its table has a row, in order.
    fn rows(&self, call: &Call) -> Option<Vec<Element>> {
        let Head::Parameter(parameter) = self.sample.head() else { return None };
        let (_, table) = call.parameters.tables.iter().find(|(it, _)| it == parameter)?;
        let mut rows: Vec<_> = table.rows().filter_map(|(arguments, _)| element(arguments.first()?)).collect();
        rows.sort_unstable();
        Some(rows)
    }
}

/// The elements that the rounds point at, which a sample must not miss.
fn marked(rounds: &[Round], shape: Shape) -> BTreeSet<Element> {
    let mut marked = BTreeSet::new();
    for round in rounds {
        let candidate = round.candidate.iter().flat_map(|it| &it.elements).map(|&(_, element)| element);
        if shape == Shape::Graph {
            marked.extend(candidate.chain(round.refutations.shown().filter_map(|it| it.element)));
        } else {
            let edges = round.diagram.edges.iter().rev().take(40).filter(|edge| edge.standing != Standing::Guessed);
            marked.extend(candidate.take(3).chain(edges.flat_map(|edge| edge.ends)));
            marked.extend(round.last_applied.iter().flat_map(|(_, elements)| elements));
        }
    }
    marked
}

/// The greatest value that the statement allows its first witness. The theorem says nothing of the points beyond.
fn bound(call: &Call, evaluate: impl Fn(&Expression) -> Option<Value>) -> Option<Element> {
    let budget = &mut call.session.budget();
    let answer = hae_kernel::unfold_predicates(&call.at_arguments(&call.signature.answer), budget).ok()?;
    let bounded = Bounded::of(&answer).filter(|_| matches!(answer.head(), Head::Exists(_)))?;
    let limit = element(&evaluate(&bounded.limit.instantiate(&[Expression::natural(0u8)]))?)?;
    Some(limit - Element::from(!bounded.inclusive))
}

/// About `most` elements at even distances, and whether that leaves any out.
fn spread(first: Element, last: Element, most: usize) -> (Vec<Element>, bool) {
    let step = last.saturating_sub(first).max(0) / most as Element + 1;
    let elements = std::iter::successors(Some(first), |element| element.checked_add(step));
    (elements.take_while(|&element| element <= last).collect(), step > 1)
}
