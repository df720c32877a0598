//! The realizer of the contrapositive of choice: from `exists x. D[f(x)]` for every `f`, an `x` with `forall y. D[y]`.
//!
//! It learns a worst `f`. Each point at which that has been set is a fact of the state: `forall y. D[y]` fails there.
//! The theorem never answers with such a point again, and a run reads `f` at finitely many. So learning ends.

use std::convert::Infallible;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, PoisonError, RwLock};

use hae_extract::{Claim, Program};
use hae_kernel::{Head, Name, Term};
use hashbrown::{HashMap, HashSet};

use crate::learning::learn_after;
use crate::{Answer, EngineKind, Evaluator, Fact, Job, Journal, Knowledge, Limit, Outcome, Round, Status, Stop, Value};

/// The function that is being learned. Clones share it.
#[derive(Clone, Default)]
pub struct Points(Arc<RwLock<Table>>);

/// For each point, how many were set before it, and its value.
type Table = HashMap<Vec<Value>, (usize, Value)>;

impl Points {
    /// `None` where it has not been set.
    pub fn get(&self, point: &[Value]) -> Option<Value> {
        self.0.read().unwrap_or_else(PoisonError::into_inner).get(point).map(|(_, value)| value.clone())
    }

    /// Each point with its value, in the order in which they were set.
    pub fn all(&self) -> Vec<(Vec<Value>, Value)> {
        let mut points = Vec::from_iter(self.0.read().unwrap_or_else(PoisonError::into_inner).clone());
        points.sort_by_key(|(_, (rank, _))| *rank);
        points.into_iter().map(|(point, (_, value))| (point, value)).collect()
    }

    /// Says whether the point is new.
    fn set(&self, point: &[Value], value: &Value) -> bool {
        let mut table = self.0.write().unwrap_or_else(PoisonError::into_inner);
        let rank = table.len();
        table.insert(point.to_vec(), (rank, value.clone())).is_none()
    }

    fn clear(&self) {
        self.0.write().unwrap_or_else(PoisonError::into_inner).clear();
    }
}

pub struct Choice {
    /// The name of the parameter that reads `points`.
    pub function: Name,
    pub points: Points,
    /// `forall y. D[y]`. Its holes are the theorem's arguments, and then the witnesses `x`.
    pub claim: Claim,
    /// These and the asks have no predicate.
    pub arguments: Vec<Term>,
    /// The values to try for `y`, over the holes.
    pub asks: Vec<Term>,
}

impl Choice {
    /// Like [`learn_in`](crate::learn_in), but it goes on until the answer meets every ask.
    pub fn learn(
        &self,
        kind: EngineKind,
        job: Job<'_>,
        knowledge: &mut Knowledge,
        journal: &mut Journal,
        mut observer: impl FnMut(Round<'_>),
    ) -> Result<Outcome, Stop> {
        let (arguments, fleeting) = (self.argument_values(job)?, self.claims_on_function(job.program));
        let forget = |knowledge: &mut Knowledge| knowledge.retain(|fact| !fleeting.contains(&fact.claim));
        let mut backtracks = 0;
        forget(knowledge);
        self.points.clear();
        for fact in knowledge.facts().iter().filter(|fact| fact.claim == self.claim) {
            if let Some(point) = fact.holes.strip_prefix(&arguments[..]) {
                self.points.set(point, &fact.counterexample);
            }
        }
        loop {
            let failed = |round: Round<'_>| {
                if !round.learned.is_empty() {
                    observer(round);
                }
            };
            let outcome = learn_after(backtracks, kind, job, knowledge, journal, failed);
            forget(knowledge);
            let outcome = outcome?;
            let refutation = self.refutation(job, &arguments, &outcome.answer)?;
            observer(Round { journal, learned: refutation.as_slice() });
            let Some(fact) = refutation else { return Ok(Outcome { status: Status::Provisional, ..outcome }) };
            if job.control.limits.max_backtracks.is_some_and(|limit| outcome.backtracks >= limit) {
                return Err(Stop::Limit(Limit::Backtracks));
            }
            if !self.points.set(&fact.holes[arguments.len()..], &fact.counterexample) {
                return Err(Stop::Bug("a learned function was set twice at one point"));
            }
            knowledge.learn(fact);
            journal.clear();
            backtracks = outcome.backtracks + 1;
            job.control.backtracks.store(backtracks, Relaxed);
        }
    }

    fn argument_values(&self, job: Job<'_>) -> Result<Vec<Value>, Stop> {
        let mut evaluator = Evaluator::new(job.parameters, job.control);
        self.arguments.iter().map(|argument| evaluator.value(argument, &|_| None)).collect()
    }

    /// The first ask at which the answer fails.
    fn refutation(&self, job: Job<'_>, arguments: &[Value], answer: &Answer) -> Result<Option<Fact>, Stop> {
        let (claim, mut evaluator) = (job.program.claim(self.claim), Evaluator::new(job.parameters, job.control));
        let known = arguments.iter().chain(answer.witnesses.iter().map(|witness| &witness.value));
        let holes: Box<[Value]> = known.take(claim.holes.len()).cloned().collect();
        for ask in &self.asks {
            let counterexample = evaluator.value(ask, &|level| holes.get(level).cloned())?;
            if !evaluator.holds(&claim.matrix, &|level| Some(holes.get(level).unwrap_or(&counterexample).clone()))? {
                return Ok(Some(Fact { claim: self.claim, holes, counterexample }));
            }
        }
        Ok(None)
    }

    /// What the proof learns of these may be untrue once the function has changed.
    fn claims_on_function(&self, program: &Program) -> HashSet<Claim> {
        let mentions = |claim: &Claim| {
            let Ok(found) = program.claim(*claim).formula.fold::<bool, Infallible>(
                |part, _| match part.head() {
                    Head::Parameter(parameter) if *parameter.name() == self.function => Some(true),
                    _ => (!part.has_parameter()).then_some(false),
                },
                |_, parts, _| Ok(parts.contains(&true)),
            );
            found
        };
        program.claims().filter(mentions).collect()
    }
}
