//! Realizers from source text: the monads against one another and against the reducer, and the observer.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use hae_elab::{Checker, Module, NoFiles, Options, Source};
use hae_eval::{Control, EngineKind, Job, Knowledge, Meaning, Parameters, Round, Value, learn};
use hae_extract::driver::{self, Plan, Signature};
use hae_extract::{Event, Merge, Monad, Program};
use hae_kernel::{Budget, Expression, Limits, Theorem};

const SOURCE: &str = "param f(Nat): Nat;
theorem minimum : exists x. forall y. f(x) <= f(y) := {
  have descend : forall bound, x. f(x) <= bound -> exists m. forall y. f(m) <= f(y) :=
    strong_induction bound, ih => fun x, hx => cases em(forall y. f(x) <= f(y)) {
      left(least) => (x, least),
      right(y, smaller) => ih(f(y), by arith, y, by arith),
    };
  descend(f(0), 0, by arith)
};
theorem no_descent : forall step. exists x. f(x) <= f(x + step) := fun step => {
  have (x, least) := minimum;
  (x, least(x + step))
};
/// The inner handler must let the outer guess's exception pass.
theorem nested : forall n. exists x. x = x := fun n => cases em(forall y. y < n) {
  left(outer) => cases em(forall y. y < 9) {
    left(inner) => { have _ := inner(3); have _ := outer(6); have _ := inner(12); (0, refl) },
    right(y, _) => (100 + y, refl),
  },
  right(y, _) => (y, refl),
};
theorem half : forall n. exists h. n = 2 * h \\/ n = 2 * h + 1 := induction {
  0 => (0, left(refl)),
  S(n), (h, ih) => cases ih { left(_) => (h, right(by arith)), right(_) => (h + 1, left(by arith)) },
};";

fn checked(name: &str) -> (Arc<Module>, Theorem) {
    let module = Checker::new(Options::default()).check(Source::new("a.hae", SOURCE), &NoFiles);
    let theorem = module.lookup(name).unwrap().theorem().unwrap().clone();
    (module, theorem)
}

/// The first witness of a theorem at one argument, where `f` is the host's function `x ↦ 2 - x`.
fn run(
    program: &Program,
    theorem: &Theorem,
    argument: u32,
    engine: EngineKind,
    observer: impl FnMut(Round<'_>),
) -> Value {
    let signature = Signature::of(theorem.statement(), &mut Budget::new(Limits::default())).unwrap();
    let plan = Plan {
        realizer: program.extract(theorem, &[]).unwrap(),
        signature,
        treatments: vec![],
        asks: vec![],
        series: None,
        always_walks: false,
        most_instances: None,
    };
    let term = driver::build(program, &plan, &[Expression::natural(argument)]).unwrap().term;
    let mut parameters = Parameters::default();
    for parameter in theorem.parameters() {
        let falling = |x: &[Value]| Ok(Value::Number((2u8 - x[0].as_number().unwrap()).max(0.into())));
        parameters.insert(parameter.clone(), Meaning::Function(Arc::new(falling)));
    }
    let job = Job { program, term, parameters: &parameters, check_assumed: false, control: &Control::default() };
    let mut outcome = learn(engine, job, &mut Knowledge::default(), observer).unwrap();
    assert_eq!(job.control.is_fast.load(Relaxed), engine == EngineKind::Fast, "the other engine ran");
    outcome.answer.witnesses.remove(0).value
}

#[test]
fn handlers_find_in_one_round_what_learning_finds() {
    let (_, theorem) = checked("nested");
    for (argument, witness) in [(5, 6), (7, 112)] {
        for (monad, rounds) in [(Monad::Exception, 1), (Monad::Interactive, 2)] {
            let mut counted = 0;
            let found =
                run(&Program::new(monad, Merge::First), &theorem, argument, EngineKind::Reference, |_| counted += 1);
            assert_eq!((found, counted), (witness.into(), rounds));
        }
        let program = Program::new(Monad::Exception, Merge::First);
        assert_eq!(reduced(&program, &theorem, argument), format!("inl (pair {witness} *)"));
    }
}

#[test]
fn a_constructive_proof_gives_one_witness_in_every_monad_and_by_reduction() {
    let (_, theorem) = checked("half");
    for monad in [Monad::Identity, Monad::Exception, Monad::Interactive] {
        assert_eq!(run(&Program::new(monad, Merge::First), &theorem, 3, EngineKind::Reference, |_| ()), 1.into());
    }
    assert_eq!(reduced(&Program::new(Monad::Identity, Merge::First), &theorem, 3), "pair 1 (inr *)");
}

fn reduced(program: &Program, theorem: &Theorem, argument: u32) -> String {
    let (realizer, argument) =
        (program.realizer(program.extract(theorem, &[]).unwrap()), Expression::natural(argument));
    let applied = program.bind(realizer, "f", |function| program.apply(function, &[program.logic(argument)]));
    program.show(crate::system::normal_form(program, applied))
}

#[test]
fn an_observer_sees_guesses_facts_lemmas_and_the_place_of_the_failed_instance() {
    let (module, theorem) = checked("no_descent");
    for engine in [EngineKind::Reference, EngineKind::Fast] {
        let program = &Program::new(Monad::Interactive, Merge::First).observed(true);
        let mut rounds = Vec::new();
        let observer = |round: Round<'_>| {
            let events = round.journal.observations(program).map(|(event, values)| match event {
                Event::Guess(..) => format!("guess{values:?}"),
                Event::Recall(..) => format!("recall{values:?}"),
                Event::Lemma { theorem, .. } => format!("{}{values:?}", theorem.name()),
                other => panic!("{other:?} is no observation"),
            });
            rounds.push(events.collect::<Vec<_>>().join(" "));
            if !round.learned.is_empty() {
                let place = round.journal.last_instantiation(program).unwrap();
                let (source, span) = module.place(&place.theorem, place.mark).unwrap();
                assert!("least(x + step)".contains(&source.text[span.start as usize..span.end as usize]));
                assert_eq!(source.position(span.start).line, 12);
            }
        };
        assert_eq!(run(program, &theorem, 1, engine, observer), 2.into());
        let last = "recall[2, 1] recall[1, 2] guess[0] minimum[2] no_descent[1, 2]";
        assert_eq!(rounds, ["guess[2] minimum[0]", "recall[2, 1] guess[1] minimum[1]", last]);
    }
}
