//! What runs of a statement that is not concrete: the corollary that the walk of its answer meets.
//!
//! Its answer is `shown /\ (true -> tested)`. The first part has the witnesses and choices of the theorem's answer, with
//! `forall x. true` for each function that is dropped, so that a walk finds it open. The second has the instances that
//! the asks take. Both come from one value, so a change of mind in the second changes the first too.

use hae_kernel::{
    Binder, Bounded, Budget, Derivation, Error, Expression, Formula, Head, Parameter, Rule, Side, Sort, Term,
};
use hae_kernel::{Theorem, deep, unfold_predicates};
use hae_sequent::{abstracted, children, exposed, parameters_of};

use crate::class::Classes;
use crate::draft::{apply, at, cases, decide, hypothesis, project};
use crate::failure::Outcome;
use crate::{Announcement, Failure, Obstacle, Translator};

/// A theorem, with a closed value for each parameter. A value may be the parameter itself.
pub struct Instance {
    pub theorem: Theorem,
    pub values: Vec<Expression>,
}

/// The proof of a hypothesis: a theorem at these terms, which may mention the arguments before it.
pub struct Given(pub Instance, pub Vec<Term>);

pub struct Corollary<'a> {
    pub of: Instance,
    /// Closed terms for the first leading `forall`s. The corollary still has those, but ignores their variables.
    pub fixed: Vec<Term>,
    /// One for each leading hypothesis. Those that have a proof are no hypotheses of the corollary.
    pub given: Vec<Option<Given>>,
    /// How many values each ask has.
    pub asks: Vec<usize>,
    /// The value of an ask at a position, if it can have this sort, after these witnesses have been passed.
    #[expect(clippy::type_complexity, reason = "it is written once")]
    pub value: &'a dyn Fn(usize, usize, &Sort, &[Term]) -> Option<Term>,
}

impl Translator {
    /// The corollary, with no excluded middle. It has the theorem's arguments.
    pub fn corollary(&mut self, corollary: &Corollary) -> Result<Theorem, Failure> {
        let limits = self.limits();
        let (classes, variables, hypotheses) = Default::default();
        let mut builder = Builder { corollary, classes, budget: Budget::new(limits), variables, hypotheses };
        let theorem = builder.cited(&corollary.of)?;
        let (statement, derivation) = builder.leads(theorem, 0)?;
        let parameters = parameters_in(&statement, &derivation);
        let name = corollary.of.theorem.name().clone();
        self.closed(&Theorem::check_classically(name, &parameters, statement, derivation, limits)?)
    }
}

/// A formula, and a proof that states it and binds nothing.
#[derive(Clone)]
struct Known {
    formula: Formula,
    proof: Derivation,
}

/// A formula, and a proof to be checked against it.
type Claim = (Formula, Derivation);

/// How far the walk for one ask has come.
#[derive(Clone)]
struct Walk {
    ask: usize,
    taken: usize,
    /// The parts still to be walked, the next last.
    ahead: Vec<Part>,
    passed: Vec<Term>,
}

#[derive(Clone)]
enum Part {
    Known(Known),
    /// The end of a disjunct or an instance. Only so many witnesses count as passed after it.
    End(usize),
}

struct Builder<'a> {
    corollary: &'a Corollary<'a>,
    classes: Classes,
    budget: Budget,
    variables: Vec<Binder>,
    hypotheses: usize,
}

impl Builder<'_> {
    fn cited(&mut self, Instance { theorem, values }: &Instance) -> Outcome<Known> {
        let formula = theorem.statement().instantiate_parameters(theorem.parameters(), values, &mut self.budget)?;
        Ok(Known { formula, proof: Rule::Theorem(theorem.clone(), values.clone()).into() })
    }

    /// `met` leading hypotheses come before these leads.
    fn leads(&mut self, known: Known, met: usize) -> Outcome<Claim> {
        let opened = self.exposed(&known.formula)?;
        deep(|| match (opened.head(), opened.parts()) {
            (Head::Forall(binder), [body]) => self.generalizing(binder, |builder, variable| {
                let argument = builder.corollary.fixed.get(builder.variables.len() - 1).cloned().unwrap_or(variable);
                let formula = body.instantiate(std::slice::from_ref(&argument));
                builder.leads(Known { formula, proof: at(known.proof, argument) }, met)
            }),
            (Head::Implies, [premise, conclusion]) if let Some(given) = self.corollary.given.get(met) => {
                let applied = |proof| Known { formula: conclusion.clone(), proof: apply(known.proof, proof) };
                if let Some(Given(instance, terms)) = given {
                    let proof = terms.iter().cloned().fold(self.cited(instance)?.proof, at);
                    return self.leads(applied(proof), met + 1);
                }
                if !self.classes.of(premise, &mut self.budget)?.is_liftable {
                    let variables = self.variables.clone();
                    return Err(Failure::NotConcrete(Obstacle { part: premise.clone(), variables, is_answer: false }));
                }
                self.supposing(premise, |builder, proof| builder.leads(applied(proof), met + 1))
            }
            _ => self.having(known, Self::answer),
        })
    }

    fn answer(&mut self, answer: Known) -> Outcome<Claim> {
        let shown = self.shown(&answer, &mut false)?;
        let tested = self.supposing(&Expression::truth(true), |builder, _| {
            let asks = 0..builder.corollary.asks.len();
            let start = |ask| Walk { ask, taken: 0, ahead: vec![Part::Known(answer.clone())], passed: Vec::new() };
            let walks = asks.map(|ask| builder.tested(start(ask))).collect::<Outcome<Vec<_>>>()?;
            let last = if walks.is_empty() { trivial() } else { open() };
            Ok(walks.into_iter().rfold(last, |rest, walk| both(walk, rest)))
        })?;
        Ok(both(shown, tested))
    }

    /// The part with each function dropped, unless a walk without asks would exhaust it. Notes whether any is dropped.
    fn shown(&mut self, known: &Known, has_dropped: &mut bool) -> Outcome<Claim> {
        let (opened, is_asked) = (self.exposed(&known.formula)?, !self.corollary.asks.is_empty());
        let class = self.classes.of(&opened, &mut self.budget)?;
        let part = |formula: &Formula, proof| Known { formula: formula.clone(), proof };
        deep(|| match (opened.head(), opened.parts()) {
            _ if class.is_stable && class.is_concrete_hypothesis => Ok((known.formula.clone(), known.proof.clone())),
            (Head::And, [a, b]) => Ok(both(
                self.shown(&part(a, project(Side::Left, known.proof.clone())), has_dropped)?,
                self.shown(&part(b, project(Side::Right, known.proof.clone())), has_dropped)?,
            )),
            (Head::Or, [a, b]) => {
                self.splitting(known.proof.clone(), [a, b], |it, _, side| it.shown(&side, has_dropped))
            }
            (Head::Exists(_), _) => self.unpacking(known, &opened, |it, _, body| it.shown(&body, has_dropped)),
            (Head::Implies, [a, b]) if !is_asked && self.classes.of(a, &mut self.budget)?.is_decidable => self
                .supposing(a, |builder, premise| {
                    builder.having(part(b, apply(known.proof.clone(), premise)), |it, b| it.shown(&b, has_dropped))
                }),
            (Head::Forall(binder), [body]) if !is_asked && self.is_bounded(&opened)? => {
                let mut drops = false;
                let all = self.generalizing(binder, |builder, variable| {
                    let instance = body.instantiate(std::slice::from_ref(&variable));
                    builder
                        .having(part(&instance, at(known.proof.clone(), variable)), |it, at| it.shown(&at, &mut drops))
                })?;
                // A walk may stop before the instance in which something is dropped.
                *has_dropped |= drops;
                Ok(if drops { both(all, open()) } else { all })
            }
            _ => {
                *has_dropped = true;
                Ok(open())
            }
        })
    }

    /// All that the rest of a walk meets. How many values a branch takes is known only in it, so the rest goes into each.
    fn tested(&mut self, mut walk: Walk) -> Outcome<Claim> {
        let known = loop {
            match walk.ahead.pop() {
                Some(Part::End(passed)) => walk.passed.truncate(passed),
                Some(Part::Known(known)) => break known,
                None => return Ok(trivial()),
            }
        };
        self.budget.spend(16 * (walk.ahead.len() + walk.passed.len()))?;
        let (opened, has_values) = (self.exposed(&known.formula)?, walk.taken < self.corollary.asks[walk.ask]);
        let inside = |mut walk: Walk, part: Known| {
            walk.ahead.extend([Part::End(walk.passed.len()), Part::Known(part)]);
            walk
        };
        let part = |formula: &Formula, proof| Known { formula: formula.clone(), proof };
        deep(|| match (opened.head(), opened.parts()) {
            (Head::And, [a, b]) => {
                let parts =
                    [part(b, project(Side::Right, known.proof.clone())), part(a, project(Side::Left, known.proof))];
                walk.ahead.extend(parts.map(Part::Known));
                self.tested(walk)
            }
            (Head::Exists(_), _) => self.unpacking(&known, &opened, |builder, witness, body| {
                walk.passed.push(witness);
                walk.ahead.push(Part::Known(body));
                builder.tested(walk)
            }),
            (Head::Forall(binder), [body]) if has_values => {
                let (ask, position) = (walk.ask, walk.taken);
                let Some(value) = (self.corollary.value)(ask, position, &binder.sort, &walk.passed) else {
                    let unfit = Announcement::UnfitAsk { ask, position, binder: binder.clone() };
                    return Ok((Expression::truth(true), unfit.citation(Vec::new())?));
                };
                let instance =
                    Known { formula: body.instantiate(std::slice::from_ref(&value)), proof: at(known.proof, value) };
                self.having(instance, |it, instance| it.tested(inside(Walk { taken: position + 1, ..walk }, instance)))
            }
            (Head::Or, [a, b]) if has_values && self.has_universal(&opened)? => {
                self.splitting(known.proof, [a, b], |builder, _, side| builder.tested(inside(walk.clone(), side)))
            }
            (Head::Implies, [a, b])
                if has_values && self.classes.of(a, &mut self.budget)?.is_decidable && self.has_universal(b)? =>
            {
                self.splitting(decide(a.clone()), [a, &Expression::negation(a.clone())], |builder, side, verdict| {
                    match side {
                        Side::Left => builder
                            .having(part(b, apply(known.proof.clone(), verdict.proof)), |builder, b| {
                                builder.tested(inside(walk.clone(), b))
                            }),
                        Side::Right => builder.tested(walk.clone()),
                    }
                })
            }
            _ => Ok(both(self.unchallenged(&known)?, self.tested(walk)?)),
        })
    }

    /// What a walk meets of a part in which it gives no `forall` a value.
    fn unchallenged(&mut self, known: &Known) -> Outcome<Claim> {
        let opened = self.exposed(&known.formula)?;
        let part = |formula: &Formula, proof| Known { formula: formula.clone(), proof };
        deep(|| match (opened.head(), opened.parts()) {
            _ if hae_sequent::is_atom(&opened) => Ok((known.formula.clone(), known.proof.clone())),
            (Head::And, [a, b]) => Ok(both(
                self.unchallenged(&part(a, project(Side::Left, known.proof.clone())))?,
                self.unchallenged(&part(b, project(Side::Right, known.proof.clone())))?,
            )),
            (Head::Or, [a, b]) => self.splitting(known.proof.clone(), [a, b], |it, _, side| it.unchallenged(&side)),
            (Head::Exists(_), _) => self.unpacking(known, &opened, |it, _, body| it.unchallenged(&body)),
            (Head::Implies, [a, b]) if self.classes.of(a, &mut self.budget)?.is_decidable => {
                self.supposing(a, |builder, premise| {
                    builder.having(part(b, apply(known.proof.clone(), premise)), |it, b| it.unchallenged(&b))
                })
            }
            _ => Ok(trivial()),
        })
    }

    /// Whether a walk may meet a `forall` in the formula.
    fn has_universal(&mut self, formula: &Formula) -> Outcome<bool> {
        let opened = self.exposed(formula)?;
        deep(|| match (opened.head(), opened.parts()) {
            (Head::And | Head::Or, [a, b]) => Ok(self.has_universal(a)? || self.has_universal(b)?),
            (Head::Implies, [_, body]) | (Head::Exists(_), [body]) => self.has_universal(body),
            (head, _) => Ok(matches!(head, Head::Forall(_))),
        })
    }

    fn is_bounded(&mut self, universal: &Formula) -> Outcome<bool> {
        Ok(Bounded::of(&unfold_predicates(universal, &mut self.budget)?).is_some())
    }

    fn exposed(&mut self, formula: &Formula) -> Outcome<Formula> {
        self.budget.spend(64 + formula.size().min(4096))?;
        Ok(exposed(formula.clone(), &mut self.budget)?)
    }

    /// Builds a claim with one more hypothesis, whose proof it is given.
    fn assuming(&mut self, build: impl FnOnce(&mut Self, Derivation) -> Outcome<Claim>) -> Outcome<Claim> {
        self.hypotheses += 1;
        let claim = build(self, hypothesis(self.hypotheses - 1))?;
        self.hypotheses -= 1;
        Ok(claim)
    }

    /// Builds a claim with one more variable, and gives its formula as the body of a quantifier.
    fn declaring(&mut self, binder: &Binder, build: impl FnOnce(&mut Self, Term) -> Outcome<Claim>) -> Outcome<Claim> {
        let variable = Expression::variable(self.variables.len(), binder.sort.clone());
        self.variables.push(binder.clone());
        let (formula, proof) = build(self, variable.clone())?;
        self.variables.pop();
        Ok((abstracted(&formula, &[variable]), proof))
    }

    fn generalizing(
        &mut self,
        binder: &Binder,
        build: impl FnOnce(&mut Self, Term) -> Outcome<Claim>,
    ) -> Outcome<Claim> {
        let (body, proof) = self.declaring(binder, build)?;
        Ok((Expression::forall(binder.clone(), body), Rule::ForallIntroduction(binder.name.clone(), proof).into()))
    }

    fn supposing(
        &mut self,
        premise: &Formula,
        build: impl FnOnce(&mut Self, Derivation) -> Outcome<Claim>,
    ) -> Outcome<Claim> {
        let (formula, proof) = self.assuming(build)?;
        Ok((Expression::implies(premise.clone(), formula), Rule::ImpliesIntroduction("h".into(), proof).into()))
    }

    /// Runs the proof of a fact once, before the claim that is built from it.
    fn having(&mut self, known: Known, build: impl FnOnce(&mut Self, Known) -> Outcome<Claim>) -> Outcome<Claim> {
        let (formula, rest) = self.assuming(|it, proof| build(it, Known { formula: known.formula, proof }))?;
        Ok((formula, Rule::Have("h".into(), known.proof, rest).into()))
    }

    /// `exists x. B`, from a claim `B` that is built from the witness and the body of a known `exists`.
    fn unpacking(
        &mut self,
        known: &Known,
        opened: &Formula,
        build: impl FnOnce(&mut Self, Term, Known) -> Outcome<Claim>,
    ) -> Outcome<Claim> {
        let (Head::Exists(binder), [body]) = (opened.head(), opened.parts()) else { return Err(Error::NoGoal.into()) };
        let (claimed, rest) = self.declaring(binder, |builder, witness| {
            let formula = body.instantiate(std::slice::from_ref(&witness));
            let (claimed, rest) = builder.assuming(|it, proof| build(it, witness.clone(), Known { formula, proof }))?;
            Ok((claimed, Rule::ExistsIntroduction(witness, rest).into()))
        })?;
        let proof = Rule::ExistsElimination(known.proof.clone(), binder.name.clone(), "h".into(), rest);
        Ok((Expression::exists(binder.clone(), claimed), proof.into()))
    }

    /// The disjunction of the claims that are built from the two sides of a known one.
    fn splitting(
        &mut self,
        major: Derivation,
        sides: [&Formula; 2],
        mut build: impl FnMut(&mut Self, Side, Known) -> Outcome<Claim>,
    ) -> Outcome<Claim> {
        let mut arm = |side: Side| {
            let formula = side.choose((sides[0], sides[1])).clone();
            let (claimed, proof) = self.assuming(|it, proof| build(it, side, Known { formula, proof }))?;
            Outcome::Ok((claimed, Derivation::from(Rule::OrIntroduction(side, proof))))
        };
        let (left, right) = (arm(Side::Left)?, arm(Side::Right)?);
        Ok((Expression::or(left.0, right.0), cases(major, left.1, right.1).into()))
    }
}

fn parameters_in(statement: &Formula, derivation: &Derivation) -> Vec<Parameter> {
    let (mut steps, mut parameters) = (vec![derivation], parameters_of(statement));
    while let Some(step) = steps.pop() {
        let parts = children(step.rule());
        steps.extend(parts.premises.iter().map(|premise| premise.derivation));
        parameters.extend(parts.expressions.into_iter().flat_map(parameters_of));
    }
    parameters.sort_by_key(Parameter::identity);
    parameters.dedup();
    parameters
}

fn trivial() -> Claim {
    (Expression::truth(true), Rule::Truth.into())
}

fn open() -> Claim {
    let formula = Expression::forall(Binder::new("x", Sort::Nat), Expression::truth(true));
    (formula, Rule::ForallIntroduction("x".into(), Rule::Truth.into()).into())
}

fn both(first: Claim, second: Claim) -> Claim {
    (Expression::and(first.0, second.0), Rule::AndIntroduction(first.1, second.1).into())
}
