//! Running a theorem from Rust.

use std::sync::Arc;

use hae_eval::{Control, EngineKind, Job, Knowledge, Limit, Limits, Meaning, Parameters, Status, Stop, Value, Witness};
use hae_extract::driver::{self, Ask, Demand, Plan, Signature, Treatment};
use hae_extract::{Event, OpenFormula, Program};
use hae_kernel::{Budget, Expression, Formula, Parameter, Side, Sort};
use hae_notation::Printer;

use super::{Error, Theorem};

type Closure = Arc<dyn Fn(&[Value]) -> Value + Send + Sync>;

/// A theorem with its inputs. Mistakes in them are reported by [`Call::run`].
///
/// ```
/// let module = hae::check(
///     "param f(Nat): Nat;
///      theorem zero_or_not : (forall n. f(n) = 0) \\/ exists n. f(n) != 0 := em(forall n. f(n) = 0);",
/// )?;
/// let call = module.theorem("zero_or_not")?.call().parameter("f", "fun n => n / 5");
///
/// let guess = call.clone().ask([3]).run()?;
/// assert_eq!((guess.choices, guess.is_final), (vec![hae::Side::Left], false));
///
/// let corrected = call.ask([7]).run()?;
/// assert_eq!((corrected.witness("n"), corrected.is_final), (Some(&7.into()), true));
/// # Ok::<(), hae::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "a call does nothing until it is run"]
pub struct Call<'m> {
    theorem: Theorem<'m>,
    arguments: Vec<String>,
    parameters: Vec<(String, Given)>,
    asks: Vec<Vec<String>>,
    search: Option<u64>,
    limits: Limits,
}

#[derive(Clone)]
enum Given {
    Text(String),
    Closure(Closure),
}

/// What a run found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The witnesses outside any `forall` or `->`, from left to right.
    pub witnesses: Vec<Witness>,
    /// Likewise, the side that each disjunction takes.
    pub choices: Vec<Side>,
    /// If not, the answer has withstood the questions asked, but still rests on a guess.
    pub is_final: bool,
    /// How often a guess was refuted.
    pub backtracks: u64,
    /// The hypotheses that were taken on trust, except for the instances that the run evaluated.
    pub assumed: Vec<String>,
}

impl Answer {
    /// The first witness of this name.
    pub fn witness(&self, name: &str) -> Option<&Value> {
        self.witnesses.iter().find(|witness| witness.name == name).map(|witness| &witness.value)
    }
}

impl<'m> Call<'m> {
    pub(super) fn new(theorem: Theorem<'m>) -> Self {
        let (arguments, parameters, asks) = Default::default();
        Self { theorem, arguments, parameters, asks, search: None, limits: Limits::default() }
    }

    /// Gives the next leading `forall` a number, a [`Value`], or the text of a closed term.
    pub fn argument(mut self, term: impl ToString) -> Self {
        self.arguments.push(term.to_string());
        self
    }

    /// Gives a parameter a value in `.hae` syntax, such as `fun x => 100 - x`. It replaces any earlier one.
    pub fn parameter(mut self, name: &str, value: impl ToString) -> Self {
        self.parameters.push((name.to_owned(), Given::Text(value.to_string())));
        self
    }

    /// Gives a function parameter a closure as its value. It must give equal results for equal arguments.
    ///
    /// ```
    /// let module = hae::check(
    ///     "param f(Nat): Nat;
    ///      theorem before : forall n. 0 < f(n) -> exists m. f(n) = m + 1 := fun n, h => (f(n) - 1, by arith);",
    /// )?;
    /// let run = |value: i64| module.theorem("before")?.call().argument(0).function("f", move |_| value).run();
    /// assert_eq!(run(5)?.witness("m"), Some(&4.into()));
    /// assert!(matches!(run(0), Err(hae::Error::FalseHypothesis(_))));
    /// assert!(matches!(run(-1), Err(hae::Error::Call(_))), "-1 is no Nat");
    /// # Ok::<(), hae::Error>(())
    /// ```
    pub fn function<V: Into<Value>>(
        mut self,
        name: &str,
        function: impl Fn(&[Value]) -> V + Send + Sync + 'static,
    ) -> Self {
        self.parameters.push((name.to_owned(), Given::Closure(Arc::new(move |arguments| function(arguments).into()))));
        self
    }

    /// Challenges the answer: each `forall` in it takes the next of these terms. It may be repeated.
    pub fn ask(mut self, terms: impl IntoIterator<Item = impl ToString>) -> Self {
        self.asks.push(terms.into_iter().map(|term| term.to_string()).collect());
        self
    }

    /// Looks below `bound` for the witnesses of any hypothesis that needs some.
    ///
    /// ```
    /// let module = hae::check("param P(Nat): Prop; theorem some : (exists n. P(n)) -> exists n. P(n) := fun h => h;")?;
    /// let call = module.theorem("some")?.call().parameter("P", "fun n => n * n = 49");
    /// assert_eq!(call.clone().search(100).run()?.witness("n"), Some(&7.into()));
    /// assert!(matches!(call.search(5).run(), Err(hae::Error::Limit(_))));
    /// # Ok::<(), hae::Error>(())
    /// ```
    pub fn search(self, bound: u64) -> Self {
        Self { search: Some(bound), ..self }
    }

    /// Stops the run with [`Error::Limit`] after about this many steps. By default there is no limit.
    ///
    /// ```
    /// let module = hae::check(
    ///     "def spin(n) := match n { 0 => 1, S(m) => spin(m) * 3 % 7 };
    ///      theorem slow : forall n. exists m. m = spin(n) := fun n => (spin(n), refl);",
    /// )?;
    /// let call = module.theorem("slow")?.call().max_steps(1000);
    /// assert!(matches!(call.clone().argument("10^6").run(), Err(hae::Error::Limit(_))));
    /// assert!(matches!(call.clone().run(), Err(hae::Error::Call(_))));
    /// assert_eq!(call.argument(2).run()?.witness("m"), Some(&2.into()));
    /// # Ok::<(), hae::Error>(())
    /// ```
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.limits.max_steps = Some(steps);
        self
    }

    /// Evaluates the realizer, and learns from each refuted guess until a round refutes none.
    pub fn run(&self) -> Result<Answer, Error> {
        let (program, budget) = (&self.theorem.program(), &mut Budget::new(hae_kernel::Limits::default()));
        let (parameters, predicates) = &self.read_parameters()?;
        let realizer = program.extract(self.theorem.checked, predicates)?;
        let signature = Signature::of(&program.instance(realizer).statement, budget)?;
        let arguments = self.read_arguments(&signature)?;
        let names = self.theorem.module.names();
        let show = |formula: &Formula| {
            Printer::new(&names, &[])
                .print(&hae_sequent::replace_variables(formula, |level, _| arguments[level].clone()))
        };

        let (mut treatments, mut assumed) = (Vec::new(), Vec::new());
        for hypothesis in signature.hypotheses() {
            let treatment = match (Demand::of(hypothesis, budget)?, self.search) {
                (Demand::Evaluation, _) => Treatment::Evaluate,
                (Demand::Assumption, _) => Treatment::Assume,
                (Demand::Witnesses, Some(bound)) => Treatment::Search(Expression::natural(bound)),
                (Demand::Witnesses, None) => {
                    return Err(Error::Call(format!(
                        "the hypothesis `{}` needs witnesses, from `search`",
                        show(hypothesis)
                    )));
                }
            };
            assumed.extend((!matches!(treatment, Treatment::Evaluate)).then(|| show(hypothesis)));
            treatments.push(treatment);
        }
        let asks = self.asks.iter().map(|terms| self.read_ask(terms)).collect::<Result<_, _>>()?;
        let term = driver::build(program, &Plan { realizer, signature, treatments, asks }, &arguments)?.term;

        let job = Job { program, term, parameters, check_assumed: false, control: &Control::new(self.limits) };
        let outcome = hae_eval::learn(EngineKind::Fast, job, &mut Knowledge::default(), |_| {});
        let hae_eval::Outcome { status, answer, backtracks } = outcome.map_err(|stop| self.error(stop, program))?;
        let is_final = status == Status::Final;
        Ok(Answer { witnesses: answer.witnesses, choices: answer.choices, is_final, backtracks, assumed })
    }

    /// The values for the run, and those of the `Prop` parameters, which extraction needs.
    fn read_parameters(&self) -> Result<(Parameters, Vec<(Parameter, Expression)>), Error> {
        let needed = self.theorem.checked.parameters();
        if let Some((name, _)) = self.parameters.iter().find(|(name, _)| needed.iter().all(|it| it.name() != name)) {
            return Err(Error::Call(format!("`{}` has no parameter `{name}`", self.theorem.name())));
        }
        let (mut meanings, mut predicates) = (Parameters::default(), Vec::new());
        for parameter in needed {
            let name = parameter.name();
            let given = self.parameters.iter().rfind(|(given, _)| given == name).map(|(_, given)| given);
            match (given, parameter.result()) {
                (Some(Given::Text(text)), sort) => {
                    let value =
                        closed(self.theorem.module.value(&format!("<parameter {name}>"), text, parameter)?, text)?;
                    match sort {
                        Sort::Prop => predicates.push((parameter.clone(), value)),
                        _ => meanings.insert(parameter.clone(), Meaning::Term(value)),
                    }
                }
                (Some(_), Sort::Prop) => return Err(Error::Call(format!("`{name}` needs a formula, not a closure"))),
                (Some(Given::Closure(closure)), _) => {
                    meanings.insert(parameter.clone(), sort_checked(closure, parameter))
                }
                (None, _) => return Err(Error::Call(format!("the parameter `{name}` needs a value"))),
            }
        }
        Ok((meanings, predicates))
    }

    fn read_arguments(&self, signature: &Signature) -> Result<Vec<Expression>, Error> {
        let (name, needed, given) = (self.theorem.name(), signature.arguments().count(), self.arguments.len());
        if needed != given {
            return Err(Error::Call(format!("the number of arguments of `{name}` is {needed}, not {given}")));
        }
        self.arguments
            .iter()
            .zip(signature.arguments())
            .map(|(text, binder)| self.term(text, Some(&binder.sort)))
            .collect()
    }

    /// Which `forall` a value meets is known only in the run, so a numeral is read as a `Nat` and as an `Int`.
    fn read_ask(&self, terms: &[String]) -> Result<Ask, Error> {
        let readings = |text: &String| {
            let plain = self.term(text, None)?;
            let integer = self.term(text, Some(&Sort::Int)).ok().filter(|_| *plain.sort() == Sort::Nat);
            Ok([plain].into_iter().chain(integer).collect())
        };
        terms.iter().map(readings).collect::<Result<_, _>>().map(Ask)
    }

    fn term(&self, text: &str, sort: Option<&Sort>) -> Result<Expression, Error> {
        closed(self.theorem.module.expression("<term>", text, sort)?, text)
    }

    fn error(&self, stop: Stop, program: &Program) -> Error {
        let names = self.theorem.module.names();
        let show = |open: &OpenFormula, values| Printer::new(&names, &[]).brief(&hae_eval::fill(&open.formula, values));
        match &stop {
            Stop::Signalled(signal, values) => match program.signal(*signal) {
                Event::FalseHypothesis(open) | Event::FalseAtom(open) => Error::FalseHypothesis(format!(
                    "a hypothesis does not hold, since `{}` is false",
                    show(open, values)
                )),
                Event::NotFound { sought, .. } => {
                    Error::Limit(format!("the search found no witness for `{}`", show(sought, values)))
                }
                Event::UnfitAsk { binder, .. } => {
                    Error::Call(format!("an ask for `{}` is not of the sort `{}`", binder.name, binder.sort))
                }
                _ => Error::Bug("a run stopped for no reason".to_owned()),
            },
            Stop::Parameter(message) => Error::Call(message.clone()),
            Stop::Limit(Limit::Bits) => Error::Limit(format!("a number needs more than {} bits", self.limits.max_bits)),
            Stop::Limit(Limit::Memory) => {
                Error::Limit(format!("the run needs more than {} bytes", self.limits.max_memory))
            }
            Stop::Limit(_) | Stop::Interrupted => {
                Error::Limit("the run needs more steps than `max_steps` allows".to_owned())
            }
            Stop::Bug(cause) => Error::Bug((*cause).to_owned()),
        }
    }
}

fn closed(expression: Expression, text: &str) -> Result<Expression, Error> {
    if expression.is_closed() { Ok(expression) } else { Err(Error::Call(format!("`{text}` depends on a parameter"))) }
}

/// The engines rely on sorts, so a closure's results are checked as they arrive.
fn sort_checked(closure: &Closure, parameter: &Parameter) -> Meaning {
    let (closure, parameter) = (Arc::clone(closure), parameter.clone());
    Meaning::Function(Arc::new(move |arguments| {
        let (value, name, sort) = (closure(arguments), parameter.name(), parameter.result());
        if value.fits(sort) {
            Ok(value)
        } else {
            Err(Stop::Parameter(format!("`{name}` gave {value}, which is not of the sort `{sort}`")))
        }
    }))
}
