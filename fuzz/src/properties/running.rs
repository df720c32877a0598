//! The extracted term has its type, the engines agree, and learning is sound.

use std::sync::atomic::Ordering::Relaxed;

use hae_eval::{Answer, Control, EngineKind, Fact, Job, Knowledge, Meaning, Outcome, Parameters, Round, Status};
use hae_eval::{Stop, learn};
use hae_extract::driver::{self, Plan, Signature};
use hae_extract::{ExtractError, Merge, Monad, Program};
use hae_kernel::{Budget, Error, Head, Sort, Term};
use hae_optimise::{self as optimise, Root, optimise};
use hae_sequent::replace_variables;

use super::{Trial, Verdict};
use crate::case::{Case, LIMITS};

/// All that a run shows: the answer and the facts of each round, and the outcome.
#[derive(Debug, PartialEq)]
struct Transcript {
    rounds: Vec<(Option<Answer>, Vec<Fact>)>,
    outcome: Outcome,
}

impl Trial<'_> {
    pub(super) fn running(&mut self, case: &Case) -> Verdict {
        let (Some((_, theorem)), Ok(instance)) = (case.theorems.last(), case.instance()) else {
            return self.inconclusive();
        };
        self.test("extracted", &instance);
        // Now and then a theorem of any shape is extracted instead, and cannot be run.
        let other = self.choices.pick(&case.theorems[..case.theorems.len() - 1]).filter(|_| self.choices.one_in(4));
        let theorem = other.as_ref().map_or(theorem, |(claim, lemma)| {
            self.test("extracted", claim);
            lemma
        });
        let monad = if theorem.uses_excluded_middle() { Monad::Interactive } else { Monad::Identity };
        let program = &Program::new(monad, Merge::First);
        let (formulas, functions): (Vec<_>, Vec<_>) =
            case.values.iter().cloned().partition(|(it, _)| *it.result() == Sort::Prop);
        let realizer = match program.extract(theorem, &formulas) {
            Err(ExtractError::Kernel(Error::Limit(_))) => return self.inconclusive(),
            extracted => extracted.map_err(|error| error.to_string())?,
        };
        let statement = &program.instance(realizer).statement;
        let found = program.check(program.realizer(realizer)).map_err(|error| error.to_string())?;
        if program.yielded(found) != program.realizer_type(statement) {
            return Err("the extracted term does not have the type of the statement's realizers".to_owned());
        }
        self.coverage.count("realizers typed");
        if other.is_some() {
            optimise(program, Root::Theorem(realizer), optimise::Options::default())
                .map_err(|error| error.to_string())?;
            return self.passed("realizers typed after optimising");
        }

        self.property = "engines";
        let signature = Signature::of(statement, &mut Budget::new(LIMITS)).map_err(|error| error.to_string())?;
        let plan = Plan {
            realizer,
            signature,
            treatments: Vec::new(),
            asks: Vec::new(),
            series: None,
            always_walks: false,
            most_instances: None,
        };
        let driver = driver::build(program, &plan, &case.arguments).map_err(|error| error.to_string())?;
        let mut parameters = Parameters::default();
        functions.into_iter().for_each(|(parameter, value)| parameters.insert(parameter, Meaning::Term(value)));
        let Some(expected) = self.on_every_engine(|engine| transcript(engine, program, driver.term, &parameters))?
        else {
            return self.inconclusive();
        };
        self.coverage.count("runs on every engine");
        if monad == Monad::Identity && expected.outcome.backtracks > 0 {
            self.coverage.count("runs that change their mind");
        }

        self.property = "learning";
        self.sound_learning(case, program, &expected)?;
        let mut rest = &instance.statement;
        let witnesses = expected.outcome.answer.witnesses.iter().map_while(|witness| {
            let Head::Exists(binder) = rest.head() else { return None };
            rest = &rest.parts()[0];
            Some(witness.value.to_expression(&binder.sort))
        });
        self.witnesses_hold(&instance.statement, &witnesses.collect::<Vec<_>>())
    }

    /// Each fact is new, and its counterexample is one.
    fn sound_learning(&mut self, case: &Case, program: &Program, transcript: &Transcript) -> Verdict {
        let facts: Vec<&Fact> = transcript.rounds.iter().flat_map(|(_, learned)| learned).collect();
        for (position, fact) in facts.iter().enumerate() {
            if facts[..position].iter().any(|earlier| earlier.refutes(fact.claim, &fact.holes)) {
                return Err("an exception does not extend the state".to_owned());
            }
            let claim = program.claim(fact.claim);
            let values = fact.holes.iter().zip(&claim.holes).chain([(&fact.counterexample, &claim.sort)]);
            let values: Vec<Term> = values.map(|(value, sort)| value.to_expression(sort)).collect();
            let instance = replace_variables(&claim.matrix, |level, _| values.get(level).cloned());
            match self.naive.truth(&instance, &case.values) {
                Some(true) => return Err(format!("the state is not sound: {fact:?} is no counterexample")),
                Some(false) => self.coverage.count("guesses refuted"),
                None => self.inconclusive()?,
            }
        }
        if transcript.outcome.status == Status::Final {
            Ok(())
        } else {
            Err("a decidable answer is not final".to_owned())
        }
    }
}

fn transcript(
    (engine, control): (EngineKind, &Control),
    program: &Program,
    term: hae_extract::Term,
    parameters: &Parameters,
) -> Result<Transcript, Stop> {
    let mut rounds = Vec::new();
    let observe = |round: Round| rounds.push((round.journal.answer(program), round.learned.to_vec()));
    let job = Job { program, term, parameters, check_assumed: false, control };
    let outcome = learn(engine, job, &mut Knowledge::default(), observe)?;
    if control.is_fast.load(Relaxed) == (engine == EngineKind::Reference) {
        return Err(Stop::Bug("it leaves the run to another"));
    }
    Ok(Transcript { rounds, outcome })
}
