//! The decoration: each rule of a derivation gives a term, of type `T |A|` for its conclusion `A`, from those of its
//! premises. It is written once, for any monad.
//!
//! The derivation is walked as the kernel checked it, with the theorem's own parameters, while the types are those of
//! the instance. They follow from one another as the formulas do, since convertible formulas have the same type.

mod excluded_middle;
mod instance;
mod observation;
mod sealing;

use hae_kernel::{Delayed, Error, Expression, Formula, Logic, Name, Rule, Sort, deep};
use hae_sequent::{Sequent, bound_sort, is_atom};
use hashbrown::HashMap;

use self::instance::Instantiation;
use crate::system::{Entry, Record};
use crate::{Arm, Binder, Constant, ExtractError, Place, Program, Term, Type, Variable};

type Outcome<T> = Result<T, ExtractError>;

/// The realizer of an instance of a theorem, and those of its steps.
pub(crate) fn decorate(
    program: &Program,
    instantiation: Instantiation,
    statement: &Formula,
) -> Outcome<(Term, Record)> {
    let theorem = instantiation.theorem;
    if theorem.logic() == Logic::Peano {
        return Err(Error::Classical(theorem.name().clone()).into());
    }
    theorem.derivation().ok_or_else(|| ExtractError::NoDerivation(theorem.clone()))?;
    let variables = instantiation.captured.iter().map(|binder| binder.name.clone()).collect();
    let (hypotheses, stated, record) = Default::default();
    let mut lets = HashMap::<_, Vec<_>>::new();
    (program.lets)(theorem).into_iter().for_each(|(mark, name, term)| lets.entry(mark).or_default().push((term, name)));
    let mut decorator =
        Decorator { program, instantiation, unit: program.unit_type(), variables, hypotheses, stated, record, lets };
    let place = decorator.record.reserve(1);
    let realizer = decorator.step(Sequent::of(theorem)?, program.realizer_type(statement), place)?;
    Ok((decorator.observe_theorem(statement, realizer)?, decorator.record))
}

struct Decorator<'p> {
    program: &'p Program,
    instantiation: Instantiation<'p>,
    /// The type of every atom.
    unit: Type,
    variables: Vec<Name>,
    hypotheses: Vec<Binder>,
    /// What has been made of the steps that state their conclusion, by number.
    stated: Vec<Option<Entry>>,
    record: Record,
    /// The `let`s that no step has taken yet, by mark.
    lets: HashMap<u32, Vec<(Expression, Name)>>,
}

/// A step being decorated, and where its premises are recorded.
struct Step {
    sequent: Sequent,
    first_premise: u32,
}

impl Decorator<'_> {
    /// The realizer of a step, which is recorded at `place`. A step that states its conclusion ignores `goal`.
    fn step(&mut self, sequent: Sequent, goal: Type, place: u32) -> Outcome<Term> {
        self.program.pay(|budget| budget.spend(16))?;
        let (number, lets) = (sequent.number(), self.lets.remove(&sequent.derivation().mark()));
        let entry = match number.and_then(|number| *self.stated.get(number)?) {
            Some(known) => known,
            None => {
                let is_consulting = matches!(sequent.rule(), Rule::ExcludedMiddle(_));
                let first_premise = self.record.reserve(sequent.premises().len() + usize::from(is_consulting));
                Entry { term: deep(|| self.rule(&Step { sequent, first_premise }, goal))?, first_premise }
            }
        };
        if let Some(number) = number {
            self.stated.resize(self.stated.len().max(number + 1), None);
            self.stated[number] = Some(entry);
        }
        for (term, name) in lets.into_iter().flatten() {
            let term = self.carry(&term)?;
            self.program.abbreviations.borrow_mut().entry(entry.term).or_default().push((term, name));
        }
        self.record.set(place, entry);
        Ok(entry.term)
    }

    fn rule(&mut self, step: &Step, goal: Type) -> Outcome<Term> {
        let program = self.program;
        Ok(match step.sequent.rule() {
            // raise₀ α
            Rule::Hypothesis(level) => program.raise(program.variable(&self.hypotheses[*level]), &[]),
            Rule::Theorem(theorem, values) if let Some(announcement) = theorem.note() => {
                self.announce(announcement, values)?
            }
            Rule::Theorem(theorem, values) => {
                let values = values.iter().map(|value| self.carry(value)).collect::<Result<Vec<_>, _>>()?;
                program.cite(theorem, &values, &self.variables)?
            }
            Rule::Stated(formula, _) => self.premise(step, 0, program.realizer_type(&self.carry(formula)?))?,
            // raise₁ prl r
            Rule::AndElimination(side, _) => {
                let (major, conjunction) = self.major(step)?;
                let (projection, conjunct) =
                    (side.choose((Constant::First, Constant::Second)), side.choose(self.sides(conjunction)));
                program.raise(program.constant(projection, program.arrow(&[conjunction], conjunct)), &[major])
            }
            // star₂ (λγ₁ γ₂. γ₁ γ₂) r₁ r₂
            Rule::ImpliesElimination(..) => {
                let (major, implication) = self.major(step)?;
                let antecedent = self.sides(implication).0;
                let minor = self.premise(step, 1, antecedent)?;
                let application =
                    program.functions("γ", &[implication, antecedent], |both| program.apply(both[0], &both[1..]));
                program.star(application, &[major, minor])
            }
            // star₁ (λγ. γ t) r
            Rule::ForallElimination(_, term) => {
                let (major, term) = (self.major(step)?.0, program.logic(self.carry(term)?));
                program.bind(major, "γ", |function| {
                    self.observe_instance(&step.sequent, program.apply(function, &[term]))
                })
            }
            // raise₂ (λ_ γ. γ) r₁ r₂
            Rule::Rewrite(motive, ..) => {
                let (equation, equality) = self.major(step)?;
                let ty = program.realizer_type(self.carry(motive)?.under_lambdas());
                let premise = self.premise(step, 1, ty)?;
                let keep = program.ignoring(equality, program.function("γ", ty, |realizer| realizer));
                program.raise(keep, &[equation, premise])
            }
            Rule::ExcludedMiddle(_) => self.excluded_middle(step)?,
            Rule::Truth | Rule::Reflexivity => program.raise(program.trivial(), &[]),
            Rule::Law(..) | Rule::Arithmetic(..) | Rule::Compute => {
                let atoms = (0..step.sequent.premises().len()).map(|at| self.premise(step, at, self.unit));
                let atoms = atoms.collect::<Outcome<Vec<_>>>()?;
                let conclusion = step.sequent.conclusion().force();
                let conclusion = if is_atom(&conclusion) { conclusion } else { self.carry(&conclusion)? };
                self.after_premises(&atoms, program.canonical(&conclusion))
            }
            // raise₁ (λ_. dummy) r
            Rule::Absurdity(_) => program.absurd(self.premise(step, 0, self.unit)?, goal),
            // star₁ (λα. r₂) r₁
            Rule::Have(..) => {
                let (lemma, proved) = self.major(step)?;
                program.star(self.function(step, 1, proved, goal)?, &[lemma])
            }
            // raise₂ pair r₁ r₂
            Rule::AndIntroduction(..) => {
                let (left, right) = self.sides(goal);
                let pair = program.constant(Constant::Pair, program.arrow(&[left, right], goal));
                program.raise(pair, &[self.premise(step, 0, left)?, self.premise(step, 1, right)?])
            }
            // raise₁ inl r
            Rule::OrIntroduction(side, _) => {
                let (injection, disjunct) =
                    (side.choose((Constant::Left, Constant::Right)), side.choose(self.sides(goal)));
                let injection = program.constant(injection, program.arrow(&[disjunct], goal));
                program.raise(injection, &[self.premise(step, 0, disjunct)?])
            }
            Rule::OrElimination(..) if let Some(em) = self.handled(&step.sequent)? => self.handler(step, &em, goal)?,
            // star₁ (λγ. case γ (λα. r₁) (λα. r₂)) r
            Rule::OrElimination(..) => {
                let (major, disjunction) = self.major(step)?;
                let (left, right) = self.branches(step, self.sides(disjunction), goal)?;
                program.bind(major, "γ", |choice| program.case(choice, left, right))
            }
            // raise₀ (λα. r), and raise₀ (λx. r)
            Rule::ImpliesIntroduction(..) | Rule::ForallIntroduction(..) => {
                let (given, result) = self.sides(goal);
                program.raise(self.function(step, 0, given, result)?, &[])
            }
            // raise₁ (λγ. pair t γ) r
            Rule::ExistsIntroduction(witness, _) => {
                let (witness, instance) = (self.carry(witness)?, self.sides(goal).1);
                let premise = self.premise(step, 0, instance)?;
                let pair = program.function("γ", instance, |realizer| program.pair(program.logic(witness), realizer));
                program.raise(pair, &[premise])
            }
            // star₁ (λγ. (λx α. r₂) (prl γ) (prr γ)) r₁
            Rule::ExistsElimination(..) => {
                let (major, existential) = self.major(step)?;
                let rest = self.function(step, 1, self.sides(existential).1, goal)?;
                program.bind(major, "γ", |pair| program.apply(rest, &[program.first(pair), program.second(pair)]))
            }
            // match t { c(fields) => (λα. r) * }
            Rule::Match(subject, cases) => {
                let subject = self.carry(subject)?;
                let arms = (0..cases.len()).map(|position| {
                    let (fields, rest) = self.under(step, position, self.unit, goal)?;
                    Ok(Arm { fields: fields.into(), body: program.apply(rest, &[program.trivial()]) })
                });
                let arms = arms.collect::<Outcome<_>>()?;
                program.matching(program.logic(subject), arms)
            }
            // raise₀ (induction (λfields α…. r)…)
            Rule::Induction(cases) => {
                let sort = bound_sort(step.sequent.conclusion())?.clone();
                let instance = self.sides(goal).1;
                let steps = cases.iter().enumerate().map(|(position, case)| {
                    let function = self.function(step, position, instance, instance)?;
                    Ok(if case.fields.is_empty() { program.ignoring(self.unit, function) } else { function })
                });
                program.raise(program.call(Constant::Induction(sort), &steps.collect::<Outcome<Vec<_>>>()?, goal), &[])
            }
            Rule::CompleteInduction(..) => self.complete_induction(step, goal)?,
        })
    }

    /// `raiseₖ (λ_ … _. realizer) r₁ … rₖ`. An atomic premise computes nothing, but it may test a guess.
    fn after_premises(&self, premises: &[Term], realizer: Term) -> Term {
        let program = self.program;
        program.raise(program.functions("_", &vec![self.unit; premises.len()], |_| realizer), premises)
    }

    /// `λα. r₁` and `λα. r₂`, for the two branches of a `cases`.
    fn branches(&mut self, step: &Step, (left, right): (Type, Type), goal: Type) -> Outcome<(Term, Term)> {
        Ok((self.function(step, 1, left, goal)?, self.function(step, 2, right, goal)?))
    }

    /// `raise₀ (crec (λn β. (λα. r) (λz. raise₀ (λ_. β z))))`
    fn complete_induction(&mut self, step: &Step, goal: Type) -> Outcome<Term> {
        let program = self.program;
        let z = program.individual(self.variables.len() + 1, "z", &Sort::Nat);
        let guarded = program.computation(program.arrow(&[self.unit], program.components(goal).1));
        let (n, rest) = self.under(step, 0, program.arrow(&[z.ty], guarded), self.sides(goal).1)?;
        let body = program.function("β", goal, |beta| {
            let guarded = program.ignoring(self.unit, program.apply(beta, &[program.variable(&z)]));
            program.apply(rest, &[program.lambda(z.clone(), program.raise(guarded, &[]))])
        });
        Ok(program.raise(program.call(Constant::Recursor, &[program.lambdas(&n, body)], goal), &[]))
    }

    fn premise(&mut self, step: &Step, position: usize, goal: Type) -> Outcome<Term> {
        let sequent = self.program.pay(|budget| step.sequent.premise_within(position, budget))?;
        self.step(sequent, goal, step.first_premise + position as u32)
    }

    /// The realizer of a first premise that states its formula `A`, and `|A|`.
    fn major(&mut self, step: &Step) -> Outcome<(Term, Type)> {
        let realizer = self.premise(step, 0, self.unit)?;
        Ok((realizer, self.program.yielded(self.program.type_of(realizer))))
    }

    /// `λx… α…. r`, over all that the rule binds in a premise.
    fn function(&mut self, step: &Step, position: usize, hypothesis: Type, goal: Type) -> Outcome<Term> {
        let (variables, rest) = self.under(step, position, hypothesis, goal)?;
        Ok(self.program.lambdas(&variables, rest))
    }

    /// The variables that the rule binds in a premise, and `λα…. r` over its hypotheses, which are all of type `ty`.
    fn under(&mut self, step: &Step, position: usize, ty: Type, goal: Type) -> Outcome<(Vec<Binder>, Term)> {
        let (program, premise) = (self.program, &step.sequent.premises()[position]);
        let (variables, hypotheses) = (self.variables.len(), self.hypotheses.len());
        self.variables.extend(premise.variables.iter().map(|variable| variable.name.clone()));
        for (level, (name, _)) in (hypotheses as u32..).zip(&premise.hypotheses) {
            self.hypotheses.push(Binder { variable: Variable::Hypothesis(level), name: name.clone(), ty });
        }
        let body = self.premise(step, position, goal)?;
        let rest = program.lambdas(&self.hypotheses[hypotheses..], body);
        self.variables.truncate(variables);
        self.hypotheses.truncate(hypotheses);
        let binders = (variables..).zip(&premise.variables);
        Ok((binders.map(|(level, it)| program.individual(level, it.name.clone(), &it.sort)).collect(), rest))
    }

    fn carry(&self, expression: &Expression) -> Result<Expression, Error> {
        self.instantiation.apply(self.program, expression)
    }

    fn place(&self, sequent: &Sequent) -> Place {
        Place { theorem: self.instantiation.theorem.clone(), mark: sequent.derivation().mark() }
    }

    fn expose(&self, formula: Delayed) -> Result<Delayed, Error> {
        self.program.pay(|budget| formula.expose(budget))
    }

    /// From the type of a compound formula, those of its two sides, or of its variable and its body.
    fn sides(&self, ty: Type) -> (Type, Type) {
        let (first, second) = self.program.components(ty);
        (first, self.program.yielded(second))
    }
}
