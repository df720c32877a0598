//! The runs that are offered above a theorem.

use hae_elab::{Declaration, Module};
use hae_extract::driver::Signature;
use hae_kernel::{Budget, Expression, Head, Limits, Parameter, Sort, Term, Theorem, evaluate};
use hae_notation::Printer;
use hae_package::{Generic, instance};
use hae_sequent::replace_variables;

pub struct Lens<'a> {
    pub theorem: Declaration<'a>,
    pub title: String,
    /// The arguments as `hae run` takes them, or else which ones to ask the user for.
    pub arguments: Result<String, String>,
}

pub fn lenses(module: &Module) -> Vec<Lens<'_>> {
    if module.is_in_library() { Vec::new() } else { module.theorems().flat_map(lenses_of).collect() }
}

/// One for each `run:` line of the doc comment, or one alone if there is none.
pub fn lenses_of<'a>((declaration, theorem): (Declaration<'a>, &Theorem)) -> Vec<Lens<'a>> {
    let lens = |ending: &str, arguments| {
        let title = format!("Run {}{ending}", declaration.name()).trim_end().to_owned();
        Lens { theorem: declaration, title, arguments }
    };
    let documentation = declaration.documentation().unwrap_or_default();
    let examples = documentation.lines().filter_map(|line| line.trim().strip_prefix("run:")).map(str::trim);
    let mut lenses: Vec<_> = examples.map(|it| lens(&format!(" {it}"), Ok(it.to_owned()))).collect();
    if lenses.is_empty() {
        let signature = Signature::of(theorem.statement(), &mut Budget::new(Limits::default()));
        let variables = signature.iter().flat_map(Signature::arguments).map(|binder| binder.name.to_string());
        let parameters = theorem.parameters().iter().map(|parameter| format!("--param '{}=…'", parameter.name()));
        let expected = variables.chain(parameters).collect::<Vec<_>>().join(" ");
        lenses.push(if expected.is_empty() { lens("", Ok(expected)) } else { lens("…", Err(expected)) });
    }
    lenses
}

/// Arguments for a user who cannot be asked. If a few small numbers meet the hypotheses that compute, it has those.
/// A generic theorem is taken at `Nat`.
pub fn sample(module: &Module, theorem: &Theorem) -> String {
    let at_numbers = instance(theorem, &vec![Sort::Nat; theorem.sort_variables().len()]);
    let (names, theorem) = (module.names(), at_numbers.as_ref().unwrap_or(theorem));
    let printer = Printer::new(&names, &[]);
    let word = |text: String| if text.contains([' ', '(', '[']) { format!("'{text}'") } else { text };
    let arguments = sample_arguments(theorem).into_iter().map(|argument| word(printer.brief(&argument)));
    let parameters =
        theorem.parameters().iter().map(|it| word(format!("{}={}", it.name(), sample_function(it, &printer))));
    let sorts = theorem.sort_variables().iter().map(|variable| format!("{variable}={}", printer.sort(&Sort::Nat)));
    arguments.chain(sorts.chain(parameters).map(|it| format!("--param {it}"))).collect::<Vec<_>>().join(" ")
}

fn sample_arguments(theorem: &Theorem) -> Vec<Term> {
    const TRIALS: usize = 1_000;
    const SIZES: usize = 10;
    let budget = &mut Budget::new(Limits { steps: 1_000_000, ..Limits::default() });
    let Ok(signature) = Signature::of(theorem.statement(), budget) else { return Vec::new() };
    // Each digit of the trial's number moves one argument on from 2, 3, 4 and so on.
    let arguments = |trial: usize| -> Vec<Term> {
        let digits = std::iter::successors(Some(trial), |rest| Some(rest / SIZES));
        let numbered = signature.arguments().zip(digits).enumerate();
        numbered.map(|(index, (binder, digit))| value(&binder.sort, (index + 2 + digit) % SIZES)).collect()
    };
    let mut is_false = |formula| evaluate(&formula, budget).is_ok_and(|value| *value.head() == Head::False);
    let is_apt = |values: &Vec<Term>| {
        !signature.hypotheses().any(|it| is_false(replace_variables(it, |level, _| values[level].clone())))
    };
    (0..TRIALS).map(arguments).find(is_apt).unwrap_or_else(|| arguments(0))
}

/// The number, or the last constructor around smaller values.
fn value(sort: &Sort, size: usize) -> Term {
    const DEEPEST: usize = 2;
    match (sort, sort.constructor_count().checked_sub(1)) {
        (Sort::Data(_), Some(last)) if size > 0 => {
            let fields: Vec<_> = sort.fields(last).iter().map(|field| value(field, size.min(DEEPEST) - 1)).collect();
            sort.construct(last, &fields)
        }
        (Sort::Data(_), _) => sort.default_value(),
        (Sort::Prop, _) => Expression::truth(true),
        _ => Expression::numeral(size, sort.clone()),
    }
}

/// The first argument, if that has the right sort, and otherwise a constant.
fn sample_function(parameter: &Parameter, printer: &Printer) -> String {
    let constant = printer.brief(&value(parameter.result(), 2));
    let others: String = (1..parameter.domain().len()).map(|_| ", _").collect();
    match parameter.domain().first() {
        Some(first) if first == parameter.result() => format!("fun x{others} => x"),
        Some(_) => format!("fun _{others} => {constant}"),
        None => constant,
    }
}
