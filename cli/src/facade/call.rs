//! Running a theorem from Rust.

use std::cell::RefCell;
use std::sync::Arc;

use hae_session::call::{Binding, Request};
use hae_session::run::{Knowledge, Options, Run};
use hae_session::translate::Monad;
use hae_session::{Failure, Host, Problem};

use super::{Answer, Diagnostic, Error, State, Theorem};
use crate::Value;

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
    request: Request,
    max_steps: Option<u64>,
    max_backtracks: Option<u64>,
    trace: bool,
    check_assumed: bool,
}

impl<'m> Call<'m> {
    pub(super) fn new(theorem: Theorem<'m>) -> Self {
        Self {
            theorem,
            request: theorem.request(),
            max_steps: None,
            max_backtracks: None,
            trace: false,
            check_assumed: false,
        }
    }

    /// Gives the next leading `forall` a number, a [`Value`], or the text of a closed term.
    pub fn argument(mut self, term: impl ToString) -> Self {
        self.request.arguments.push(term.to_string());
        self
    }

    /// Gives a parameter a value in `.hae` syntax, such as `fun x => 100 - x`. It replaces any earlier one.
    ///
    /// A generic theorem runs at the sorts that its arguments and parameters determine. A sort parameter can be given too.
    ///
    /// ```
    /// let module = hae::check(
    ///     "param A: Sort;
    ///      theorem twice : forall x: A. exists p: (A, A). p = (x, x) := fun x => ((x, x), refl);",
    /// )?;
    /// let answer = module.theorem("twice")?.call().parameter("A", "Int").argument("2 - 3").run()?;
    /// assert_eq!(answer.witness("p").and_then(hae::Value::as_tuple), Some(&[(-1).into(), (-1).into()][..]));
    /// # Ok::<(), hae::Error>(())
    /// ```
    pub fn parameter(self, name: &str, value: impl ToString) -> Self {
        self.bind(name, Binding::Term(value.to_string()))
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
        self,
        name: &str,
        function: impl Fn(&[Value]) -> V + Send + Sync + 'static,
    ) -> Self {
        self.bind(name, Binding::Closure(Arc::new(move |arguments| function(arguments).into())))
    }

    /// Evaluates every instance of an assumed hypothesis that the proof takes, and tests every instance of the answer,
    /// so that nothing is [untested](Answer::untested).
    pub fn check_assumed(self) -> Self {
        Self { check_assumed: true, ..self }
    }

    fn bind(mut self, name: &str, binding: Binding) -> Self {
        let values = &mut self.request.parameters.values;
        values.retain(|(earlier, _)| earlier != name);
        values.push((name.to_owned(), binding));
        self
    }

    /// Challenges the answer: each `forall` in it takes the next of these terms. It may be repeated.
    ///
    /// A term such as `fun x => x + 100` is a counterfunction, and takes the latest witnesses before its `forall`.
    pub fn ask(mut self, terms: impl IntoIterator<Item = impl ToString>) -> Self {
        // A term may end in a comment.
        self.request.asks.push(terms.into_iter().map(|term| term.to_string()).collect::<Vec<_>>().join("\n,"));
        self
    }

    /// Challenges the first `forall` of the answer with a closure of the latest `count` witnesses before it. It must give
    /// equal results for equal arguments. It may be repeated, and comes after every [`ask`](Call::ask).
    ///
    /// ```
    /// let module = hae::check("import std.classical;")?;
    /// let call = module.theorem("minimum_principle")?.call().parameter("f", "fun x => 10 - x");
    /// let next = |witnesses: &[hae::Value]| witnesses[0].as_number().map_or(hae::Integer::ZERO, |x| x + 4);
    /// assert_eq!(call.counterfunction(1, next).run()?.witness("x"), Some(&12.into()));
    /// # Ok::<(), hae::Error>(())
    /// ```
    pub fn counterfunction<V: Into<Value>>(
        mut self,
        count: usize,
        function: impl Fn(&[Value]) -> V + Send + Sync + 'static,
    ) -> Self {
        self.request.counterfunctions.push((count, Arc::new(move |witnesses| function(witnesses).into())));
        self
    }

    /// Learns a function parameter `f` from the challenges, in place of giving it a value. The answer must be
    /// `exists x. D`, with `f` only in `f(x)`. The result is an `x` at which `D` holds with each challenge for `f(x)`.
    ///
    /// ```
    /// let module = hae::check("import std.classical;")?;
    /// let call = module.theorem("exists_no_descent")?.call().parameter("f", "fun x => (x - 5) + (5 - x)");
    /// let answer = call.learn("g").ask([9]).ask([3]).run()?;
    /// assert_eq!((answer.witness("x"), answer.is_final), (Some(&3.into()), false));
    /// assert_eq!(answer.learned_points, [(vec![0.into()], 9.into()), (vec![9.into()], 3.into())]);
    /// # Ok::<(), hae::Error>(())
    /// ```
    pub fn learn(mut self, parameter: &str) -> Self {
        self.request.learn = Some(parameter.to_owned());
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
    pub fn search(mut self, bound: u64) -> Self {
        self.request.search = Some(bound);
        self
    }

    /// Names a theorem that proves one of the hypotheses. It may be repeated. It cannot be about the values of a closure.
    ///
    /// ```
    /// let module = hae::check(
    ///     "theorem seven : exists n. n * n = 49 := (7, refl);
    ///      theorem next : (exists n. n * n = 49) -> exists m. 0 < m := fun (n, _) => (n + 1, by arith);",
    /// )?;
    /// let call = module.theorem("next")?.call();
    /// assert!(matches!(call.run(), Err(hae::Error::Call(_))));
    /// assert_eq!(call.given("seven").run()?.witness("m"), Some(&8.into()));
    /// # Ok::<(), hae::Error>(())
    /// ```
    pub fn given(mut self, theorem: &str) -> Self {
        self.request.given.push(theorem.to_owned());
        self
    }

    /// Runs a plain theorem as a classical one always runs: with continuations, in place of learning.
    ///
    /// ```
    /// let module = hae::check("theorem t : (forall n. n < 5) \\/ exists n. ~(n < 5) := em(forall n. n < 5);")?;
    /// let call = module.theorem("t")?.call().ask([7]).with_continuations();
    /// let change = call.clone().trace().run()?.rounds.remove(0).change.unwrap();
    /// assert_eq!((change.formula.as_str(), change.holds, change.side), ("forall n. n < 5", false, hae::Side::Right));
    /// assert!(matches!(call.run_from(&mut hae::State::default()), Err(hae::Error::Call(_))), "it learns no facts");
    /// # Ok::<(), hae::Error>(())
    /// ```
    pub fn with_continuations(mut self) -> Self {
        self.request.monad = Some(Monad::Continuation);
        self
    }

    /// Keeps every round, in [`Answer::rounds`].
    ///
    /// ```
    /// let module = hae::check("theorem t : (forall n. n < 5) \\/ exists n. ~(n < 5) := em(forall n. n < 5);")?;
    /// let rounds = module.theorem("t")?.call().ask([7]).trace().run()?.rounds;
    /// let fact = &rounds[0].learned[0];
    /// assert_eq!((rounds.len(), fact.claim.as_str(), &fact.counterexample), (2, "forall n. n < 5", &7.into()));
    /// # Ok::<(), hae::Error>(())
    /// ```
    pub fn trace(self) -> Self {
        Self { trace: true, ..self }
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
    pub fn max_steps(self, steps: u64) -> Self {
        Self { max_steps: Some(steps), ..self }
    }

    /// Stops the run with [`Error::Limit`] rather than backtrack more often than this.
    ///
    /// ```
    /// let module = hae::check("theorem t : (forall n. n < 5) \\/ exists n. ~(n < 5) := em(forall n. n < 5);")?;
    /// assert!(matches!(module.theorem("t")?.call().ask([7]).max_backtracks(0).run(), Err(hae::Error::Limit(_))));
    /// # Ok::<(), hae::Error>(())
    /// ```
    pub fn max_backtracks(self, backtracks: u64) -> Self {
        Self { max_backtracks: Some(backtracks), ..self }
    }

    /// Evaluates the realizer, and learns from each refuted guess until a round refutes none.
    pub fn run(&self) -> Result<Answer, Error> {
        self.execute(None)
    }

    /// The same, starting from the facts of `state`. What is learned is added to it, even if the run is stopped.
    ///
    /// ```
    /// let module = hae::check("theorem t : (forall n. n < 5) \\/ exists n. ~(n < 5) := em(forall n. n < 5);")?;
    /// let (call, mut state) = (module.theorem("t")?.call(), hae::State::default());
    /// assert_eq!(call.clone().ask([7]).run_from(&mut state)?.backtracks, 1);
    ///
    /// let saved = state.text().unwrap().to_owned();
    /// let again = call.run_from(&mut hae::State::from_text(saved))?;
    /// assert_eq!((again.witness("n"), again.backtracks), (Some(&7.into()), 0));
    /// assert!(matches!(call.run_from(&mut hae::State::from_text("{")), Err(hae::Error::State(_))));
    /// # Ok::<(), hae::Error>(())
    /// ```
    pub fn run_from(&self, state: &mut State) -> Result<Answer, Error> {
        self.execute(Some(state))
    }

    fn execute(&self, state: Option<&mut State>) -> Result<Answer, Error> {
        let listener = Listener::default();
        let mut session = self.theorem.session(&listener);
        session.limits.steps = self.max_steps;
        let call = session.call(&session.at_its_sorts(self.request.clone())?)?;
        state.iter().try_for_each(|_| call.expect_facts())?;
        let run = Run::new(
            &call,
            Options {
                trace: self.trace,
                max_backtracks: self.max_backtracks,
                check_assumed: self.check_assumed,
                ..Options::default()
            },
        )?;
        let mut knowledge = match state.as_deref().and_then(State::text) {
            Some(text) => run.recall("<state>", std::io::Cursor::new(text))?,
            None => Knowledge::default(),
        };
        let record = run.learn(&mut knowledge);
        if let Some(state) = state {
            let mut text = Vec::new();
            run.write_state(&knowledge, &mut text).map_err(|error| Error::Bug(error.to_string()))?;
            *state = State::from_text(String::from_utf8_lossy(&text));
        }
        Answer::of(record, &run, &call, listener.0.take())
    }
}

/// The host of a run, which keeps its warnings for the answer.
#[derive(Default)]
struct Listener(RefCell<Vec<Diagnostic>>);

impl Host for Listener {
    fn warn(&self, warnings: Vec<Problem>) -> Result<(), Failure> {
        self.0.borrow_mut().extend(warnings.iter().map(Diagnostic::warning));
        Ok(())
    }
}
