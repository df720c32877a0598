//! What both engines must do alike in the walk, and with a host function that fails.

use std::sync::{Arc, Mutex};

use hae_elab::{Checker, NoFiles, Options, Source};
use hae_eval::{Control, EngineKind, Job, Knowledge, Meaning, Outcome, Parameters, Stop, Value, learn};
use hae_extract::driver::{self, Plan, Signature, Treatment};
use hae_extract::{Merge, Monad, Program};
use hae_kernel::{Budget, Expression, Limits};

const SOURCE: &str = "param f(Nat): Nat;
theorem grid : (forall n. f(n) = 0) -> forall w. exists r: Nat. forall i < w, j < w. f(10 * i + j) = 0 :=
  fun zero, w => (0, fun i, _, j, _ => zero(10 * i + j));
theorem guessed : forall w. (forall i < w. f(i) = 0) \\/ (exists n. f(n) != 0) := fun w =>
  cases em(forall n. f(n) = 0) { left(zero) => left(fun i, _ => zero(i)), right(found) => right(found) };
theorem idle : forall n. exists r. r = f(n) := fun n => { have _ : exists x. x = f(900) := (f(900), refl); (f(n), refl) };";

struct Run {
    outcome: Result<Outcome, Stop>,
    /// The arguments of `f`, each once.
    asked: Vec<String>,
    walked: Option<[u64; 2]>,
}

/// Runs a theorem with spot checks of 8 instances, where `f` is 0 below 100 and fails from there on.
fn on_each_engine(name: &str, argument: u32) -> [Run; 2] {
    let module = Checker::new(Options::default()).check(Source::new("a.hae", SOURCE), &NoFiles);
    let theorem = module.lookup(name).unwrap().theorem().unwrap().clone();
    [EngineKind::Fast, EngineKind::Reference].map(|engine| {
        let program = &Program::new(Monad::Interactive, Merge::First);
        let signature = Signature::of(theorem.statement(), &mut Budget::new(Limits::default())).unwrap();
        let (realizer, treatments) =
            (program.extract(&theorem, &[]).unwrap(), vec![Treatment::Assume; signature.hypotheses().count()]);
        let plan = Plan {
            realizer,
            signature,
            treatments,
            asks: vec![],
            series: None,
            always_walks: false,
            most_instances: Some(8),
        };
        let term = driver::build(program, &plan, &[Expression::natural(argument)]).unwrap().term;

        let (asked, mut parameters) = (Arc::new(Mutex::new(Vec::new())), Parameters::default());
        let record = Arc::clone(&asked);
        let function = move |arguments: &[Value]| {
            record.lock().unwrap().push(arguments[0].to_string());
            if arguments[0].as_number() < Some(&100.into()) {
                Ok(0.into())
            } else {
                Err(Stop::Parameter(arguments[0].to_string()))
            }
        };
        parameters.insert(theorem.parameters()[0].clone(), Meaning::Function(Arc::new(function)));
        let control = &Control::default();
        let job = Job { program, term, parameters: &parameters, check_assumed: false, control };
        let outcome = learn(engine, job, &mut Knowledge::default(), |_| ());
        let mut asked = asked.lock().unwrap().clone();
        asked.dedup();
        Run { outcome, asked, walked: control.walked() }
    })
}

#[test]
fn a_spot_check_counts_the_instances_at_every_level() {
    for (width, asked, untested) in [(2, "0 1 10 11", 0), (3, "0 1 2 10 11 12", 1), (1_000_000, "0 1 2 3 4 5 6", 1)] {
        for run in on_each_engine("grid", width) {
            assert_eq!((run.asked.join(" "), run.outcome.unwrap().untested.len()), (asked.to_owned(), untested));
        }
    }
}

#[test]
fn a_guess_has_the_whole_answer_walked_and_its_progress_shown() {
    for run in on_each_engine("guessed", 50) {
        assert_eq!((run.asked.len(), run.walked), (50, Some([49, 50])));
        assert!(run.outcome.unwrap().untested.is_empty());
    }
}

#[test]
fn a_host_function_may_fail_where_its_value_is_not_needed() {
    for run in on_each_engine("idle", 5) {
        assert_eq!(run.outcome.unwrap().answer.witnesses[0].value, 0.into());
    }
    for run in on_each_engine("idle", 200) {
        assert_eq!(run.outcome, Err(Stop::Parameter("200".into())));
    }
}
