//! The decoration: each rule of a derivation gives a term, of type `T |A|` for its conclusion `A`, from those of its
//! premises. It is written once, for any monad.
//!
//! It follows the kernel's checker, stating or checking each conclusion. The derivation has passed that checker, so a
//! formula always has the shape that its rule needs, and convertible formulas have the same type.

mod excluded_middle;
mod observation;

use hae_kernel::{Case, Delayed, Derivation, Error, Expression, Formula, Name, Rule, Sort, deep};
use hashbrown::HashMap;

use crate::instance::Instantiation;
use crate::{Arm, Binder, Constant, ExtractError, Place, Program, Term, Type, Variable};

type Outcome<T> = Result<T, ExtractError>;

pub(crate) fn decorate(program: &Program, instantiation: Instantiation<'_>, statement: &Formula) -> Outcome<Term> {
    let theorem = instantiation.theorem;
    let derivation = theorem.derivation().ok_or_else(|| ExtractError::NoDerivation(theorem.clone()))?;
    let variables = instantiation.captured.iter().map(|binder| binder.name.clone()).collect();
    let mut decorator = Decorator { program, instantiation, variables, hypotheses: Vec::new(), shared: HashMap::new() };
    let realizer = decorator.check(derivation, &decorator.goal(statement))?;
    decorator.observe_theorem(statement, realizer)
}

struct Decorator<'p> {
    program: &'p Program,
    instantiation: Instantiation<'p>,
    variables: Vec<Name>,
    hypotheses: Vec<(Binder, Delayed)>,
    /// The stating derivations met in the present context, by address.
    shared: HashMap<usize, (Term, Goal)>,
}

/// A formula `A`, with `|A|`.
#[derive(Clone)]
struct Goal {
    formula: Delayed,
    ty: Type,
}

impl Decorator<'_> {
    /// The realizer of a derivation that states its formula, and that formula.
    fn infer(&mut self, derivation: &Derivation) -> Outcome<(Term, Goal)> {
        if let Some(known) = self.shared.get(&derivation.address()) {
            return Ok(known.clone());
        }
        self.program.pay(|budget| budget.spend(16))?;
        let decorated = deep(|| self.infer_rule(derivation))?;
        self.shared.insert(derivation.address(), decorated.clone());
        Ok(decorated)
    }

    fn infer_rule(&mut self, derivation: &Derivation) -> Outcome<(Term, Goal)> {
        let program = self.program;
        Ok(match derivation.rule() {
            // raise₀ α
            Rule::Hypothesis(level) => {
                let (binder, formula) = &self.hypotheses[*level];
                (program.raise(program.variable(binder), &[]), Goal { formula: formula.clone(), ty: binder.ty })
            }
            Rule::Theorem(theorem, values) => {
                let values = self.carry_all(values)?;
                let statement = program
                    .pay(|budget| theorem.statement().instantiate_parameters(theorem.parameters(), &values, budget))?;
                (program.cite(theorem, &values, &self.variables)?, self.goal(&statement))
            }
            Rule::Stated(formula, premise) => {
                let goal = self.goal(&self.carry(formula)?);
                (self.check(premise, &goal)?, goal)
            }
            // raise₁ prl r
            Rule::AndElimination(side, major) => {
                let (major, conjunction) = self.infer(major)?;
                let conjunct = side.choose(self.sides(&conjunction)?);
                let projection = side.choose((Constant::First, Constant::Second));
                let projection = program.constant(projection, program.arrow(&[conjunction.ty], conjunct.ty));
                (program.raise(projection, &[major]), conjunct)
            }
            // star₂ (λγ₁ γ₂. γ₁ γ₂) r₁ r₂
            Rule::ImpliesElimination(major, minor) => {
                let (major, implication) = self.infer(major)?;
                let (antecedent, consequent) = self.sides(&implication)?;
                let minor = self.check(minor, &antecedent)?;
                let types = [implication.ty, antecedent.ty];
                let application = program.functions("γ", &types, |both| program.apply(both[0], &both[1..]));
                (program.star(application, &[major, minor]), consequent)
            }
            // star₁ (λγ. γ t) r
            Rule::ForallElimination(major, term) => {
                let (major, universal) = self.infer(major)?;
                let term = self.carry(term)?;
                let instance = |function| program.apply(function, &[program.logic(term.clone())]);
                let realizer =
                    program.bind(major, "γ", |function| self.observe_instance(derivation, instance(function)));
                (realizer, self.open(&universal, term)?)
            }
            // raise₂ (λ_ γ. γ) r₁ r₂
            Rule::Rewrite(motive, equation, premise) => {
                let (equation, equality) = self.infer(equation)?;
                let (from, to) = self.sides(&equality)?;
                let motive = self.carry(motive)?;
                let ty = program.realizer_type(motive.under_lambdas());
                let at = |term: Goal| {
                    Delayed::from(motive.clone()).open(term.formula.force()).map(|formula| Goal { formula, ty })
                };
                let (before, after) = at(from).zip(at(to)).ok_or(Error::NoGoal)?;
                let premise = self.check(premise, &before)?;
                let keep = program.ignoring(equality.ty, program.function("γ", ty, |realizer| realizer));
                (program.raise(keep, &[equation, premise]), after)
            }
            Rule::ExcludedMiddle(formula) => self.excluded_middle(derivation, formula)?,
            Rule::Law(law, arguments, premises) => {
                let arguments = self.carry_all(arguments)?;
                let (needed, conclusion) = program.pay(|budget| law.instance(&arguments, budget))?;
                let premises =
                    premises.iter().zip(&needed).map(|(premise, atom)| self.check(premise, &self.goal(atom)));
                let premises = premises.collect::<Outcome<Vec<_>>>()?;
                (self.after_premises(&premises, program.canonical(&conclusion)), self.goal(&conclusion))
            }
            Rule::Arithmetic(conclusion, premises, _) => {
                let premises =
                    premises.iter().map(|premise| Ok(self.infer(premise)?.0)).collect::<Outcome<Vec<_>>>()?;
                (self.after_premises(&premises, program.trivial()), self.goal(&self.carry(conclusion)?))
            }
            _ => return Err(Error::NoGoal.into()),
        })
    }

    /// `raiseₖ (λ_ … _. realizer) r₁ … rₖ`. An atomic premise computes nothing, but it may test a guess.
    fn after_premises(&self, premises: &[Term], realizer: Term) -> Term {
        let program = self.program;
        program.raise(program.functions("_", &vec![program.unit_type(); premises.len()], |_| realizer), premises)
    }

    fn check(&mut self, derivation: &Derivation, goal: &Goal) -> Outcome<Term> {
        self.program.pay(|budget| budget.spend(16))?;
        deep(|| self.check_rule(derivation, goal))
    }

    fn check_rule(&mut self, derivation: &Derivation, goal: &Goal) -> Outcome<Term> {
        let program = self.program;
        Ok(match derivation.rule() {
            Rule::Truth | Rule::Reflexivity => program.raise(program.trivial(), &[]),
            Rule::Compute => program.raise(program.canonical(&goal.formula.force()), &[]),
            // raise₁ (λ_. dummy) r
            Rule::Absurdity(premise) => {
                program.absurd(self.check(premise, &self.goal(&Expression::truth(false)))?, goal.ty)
            }
            // star₁ (λα. r₂) r₁
            Rule::Have(name, lemma, body) => {
                let (lemma, proved) = self.infer(lemma)?;
                program.star(self.assuming(name, proved, body, goal)?, &[lemma])
            }
            // raise₂ pair r₁ r₂
            Rule::AndIntroduction(first, second) => {
                let (left, right) = self.sides(goal)?;
                let pair = program.constant(Constant::Pair, program.arrow(&[left.ty, right.ty], goal.ty));
                program.raise(pair, &[self.check(first, &left)?, self.check(second, &right)?])
            }
            // raise₁ inl r
            Rule::OrIntroduction(side, premise) => {
                let disjunct = side.choose(self.sides(goal)?);
                let injection = side.choose((Constant::Left, Constant::Right));
                let injection = program.constant(injection, program.arrow(&[disjunct.ty], goal.ty));
                program.raise(injection, &[self.check(premise, &disjunct)?])
            }
            Rule::OrElimination(major, left, right) if let Some(em) = self.handled(major) => {
                self.handler(em, left, right, goal)?
            }
            // star₁ (λγ. case γ (λα. r₁) (λα. r₂)) r
            Rule::OrElimination(major, left, right) => {
                let (major, disjunction) = self.infer(major)?;
                let (left, right) = self.branches(&disjunction, left, right, goal)?;
                program.bind(major, "γ", |choice| program.case(choice, left, right))
            }
            // raise₀ (λα. r)
            Rule::ImpliesIntroduction(name, body) => {
                let (antecedent, consequent) = self.sides(goal)?;
                program.raise(self.assuming(name, antecedent, body, &consequent)?, &[])
            }
            // raise₀ (λx. r)
            Rule::ForallIntroduction(name, body) => {
                let (x, variable) = self.declare(name, &self.bound_sort(goal)?);
                let body = self.check_under(1, Vec::new(), body, &self.open(goal, variable)?)?.1;
                program.raise(program.lambda(x, body), &[])
            }
            // raise₁ (λγ. pair t γ) r
            Rule::ExistsIntroduction(witness, premise) => {
                let witness = self.carry(witness)?;
                let instance = self.open(goal, witness.clone())?;
                let premise = self.check(premise, &instance)?;
                let pair =
                    program.function("γ", instance.ty, |realizer| program.pair(program.logic(witness), realizer));
                program.raise(pair, &[premise])
            }
            // star₁ (λγ. (λx α. r₂) (prl γ) (prr γ)) r₁
            Rule::ExistsElimination(major, witness, hypothesis, body) => {
                let (major, existential) = self.infer(major)?;
                let (x, variable) = self.declare(witness, &self.bound_sort(&existential)?);
                let (alpha, body) =
                    self.check_under(1, vec![(hypothesis, self.open(&existential, variable)?)], body, goal)?;
                let rest = program.lambda(x, program.lambdas(&alpha, body));
                program.bind(major, "γ", |pair| program.apply(rest, &[program.first(pair), program.second(pair)]))
            }
            // match t { c(fields) => (λα. r) * }
            Rule::Match(subject, cases) => {
                let subject = self.carry(subject)?;
                let arms =
                    cases.iter().enumerate().map(|(constructor, case)| self.arm(&subject, constructor, case, goal));
                let arms = arms.collect::<Outcome<_>>()?;
                program.matching(program.logic(subject), arms)
            }
            // raise₀ (induction (λfields α…. r)…)
            Rule::Induction(cases) => {
                let sort = self.bound_sort(goal)?;
                let steps =
                    cases.iter().enumerate().map(|(constructor, case)| self.step(&sort, constructor, case, goal));
                let steps = steps.collect::<Outcome<Vec<_>>>()?;
                program.raise(program.call(Constant::Induction(sort), &steps, goal.ty), &[])
            }
            Rule::CompleteInduction(number, hypothesis, body) => {
                self.complete_induction(number, hypothesis, body, goal)?
            }
            _ => self.infer(derivation)?.0,
        })
    }

    /// `λα. r₁` and `λα. r₂`, for the two branches of a `cases`.
    fn branches(&mut self, disjunction: &Goal, left: &Branch, right: &Branch, goal: &Goal) -> Outcome<(Term, Term)> {
        let (first, second) = self.sides(disjunction)?;
        Ok((self.assuming(&left.0, first, &left.1, goal)?, self.assuming(&right.0, second, &right.1, goal)?))
    }

    fn arm(&mut self, subject: &Expression, constructor: usize, case: &Case, goal: &Goal) -> Outcome<Arm> {
        let program = self.program;
        let (fields, parts) = self.declare_fields(subject.sort(), constructor, case);
        let equation = self.goal(&Expression::equal(subject.clone(), subject.sort().construct(constructor, &parts)));
        let (alpha, body) = self.check_under(parts.len(), vec![(&case.hypotheses[0], equation)], &case.body, goal)?;
        Ok(Arm { fields: fields.into(), body: program.apply(program.lambdas(&alpha, body), &[program.trivial()]) })
    }

    fn step(&mut self, sort: &Sort, constructor: usize, case: &Case, goal: &Goal) -> Outcome<Term> {
        let program = self.program;
        let (fields, parts) = self.declare_fields(sort, constructor, case);
        let smaller = parts.iter().filter(|part| part.sort() == sort).zip(&case.hypotheses);
        let hypotheses =
            smaller.map(|(part, name)| Ok((name, self.open(goal, part.clone())?))).collect::<Outcome<_>>()?;
        let instance = self.open(goal, sort.construct(constructor, &parts))?;
        let (alphas, body) = self.check_under(parts.len(), hypotheses, &case.body, &instance)?;
        if fields.is_empty() {
            return Ok(program.ignoring(program.unit_type(), body));
        }
        Ok(program.lambdas(&fields, program.lambdas(&alphas, body)))
    }

    /// `raise₀ (crec (λn β. (λα. r) (λz. raise₀ (λ_. β z))))`
    fn complete_induction(
        &mut self,
        number: &Name,
        hypothesis: &Name,
        body: &Derivation,
        goal: &Goal,
    ) -> Outcome<Term> {
        let program = self.program;
        let whole = self.expose(goal)?.force();
        let (n, variable) = self.declare(number, &Sort::Nat);
        let z = program.individual(self.variables.len(), "z", &Sort::Nat);
        let below = Expression::less(Expression::bound(0, Sort::Nat), variable.clone());
        let earlier = whole.with_parts([Expression::implies(below, whole.parts()[0].clone())].into_iter().collect());
        let (alpha, body) =
            self.check_under(1, vec![(hypothesis, self.goal(&earlier))], body, &self.open(goal, variable)?)?;
        let step = program.function("β", goal.ty, |beta| {
            let guarded = program.ignoring(program.unit_type(), program.apply(beta, &[program.variable(&z)]));
            program.apply(program.lambdas(&alpha, body), &[program.lambda(z.clone(), program.raise(guarded, &[]))])
        });
        Ok(program.raise(program.call(Constant::Recursor, &[program.lambda(n, step)], goal.ty), &[]))
    }

    /// `λα. r`, where `r` decorates `body` under one more hypothesis.
    fn assuming(&mut self, name: &Name, hypothesis: Goal, body: &Derivation, goal: &Goal) -> Outcome<Term> {
        let (alpha, body) = self.check_under(0, vec![(name, hypothesis)], body, goal)?;
        Ok(self.program.lambdas(&alpha, body))
    }

    /// Decorates `body` under more hypotheses, and then discharges them and the `variables` just declared.
    fn check_under(
        &mut self,
        variables: usize,
        hypotheses: Vec<(&Name, Goal)>,
        body: &Derivation,
        goal: &Goal,
    ) -> Outcome<(Vec<Binder>, Term)> {
        let (outside, shared) = (self.hypotheses.len(), std::mem::take(&mut self.shared));
        for (name, Goal { formula, ty }) in hypotheses {
            let variable = Variable::Hypothesis(self.hypotheses.len() as u32);
            self.hypotheses.push((Binder { variable, name: name.clone(), ty }, formula));
        }
        let body = self.check(body, goal)?;
        self.variables.truncate(self.variables.len() - variables);
        self.shared = shared;
        Ok((self.hypotheses.drain(outside..).map(|(binder, _)| binder).collect(), body))
    }

    fn declare(&mut self, name: &Name, sort: &Sort) -> (Binder, Expression) {
        let level = self.variables.len();
        self.variables.push(name.clone());
        (self.program.individual(level, name.clone(), sort), Expression::variable(level, sort.clone()))
    }

    fn declare_fields(&mut self, sort: &Sort, constructor: usize, case: &Case) -> (Vec<Binder>, Vec<Expression>) {
        case.fields.iter().zip(sort.fields(constructor)).map(|(name, field)| self.declare(name, &field)).unzip()
    }

    fn carry(&self, expression: &Expression) -> Result<Expression, Error> {
        self.instantiation.apply(self.program, expression)
    }

    fn carry_all(&self, expressions: &[Expression]) -> Result<Vec<Expression>, Error> {
        expressions.iter().map(|expression| self.carry(expression)).collect()
    }

    fn place(&self, derivation: &Derivation) -> Place {
        Place { theorem: self.instantiation.theorem.clone(), mark: derivation.mark() }
    }

    fn goal(&self, formula: &Formula) -> Goal {
        Goal { formula: formula.clone().into(), ty: self.program.realizer_type(formula) }
    }

    fn expose(&self, goal: &Goal) -> Result<Delayed, Error> {
        self.program.pay(|budget| goal.formula.clone().expose(budget))
    }

    /// The two sides of a connective or of an equation.
    fn sides(&self, goal: &Goal) -> Result<(Goal, Goal), Error> {
        let (left, right) = self.expose(goal)?.sides().ok_or(Error::NoGoal)?;
        let (first, second) = self.program.components(goal.ty);
        Ok((Goal { formula: left, ty: first }, Goal { formula: right, ty: self.program.yielded(second) }))
    }

    /// The body of a quantifier, at `term`.
    fn open(&self, goal: &Goal, term: Expression) -> Result<Goal, Error> {
        let formula = self.expose(goal)?.open(term).ok_or(Error::NoGoal)?;
        Ok(Goal { formula, ty: self.program.yielded(self.program.components(goal.ty).1) })
    }

    fn bound_sort(&self, goal: &Goal) -> Result<Sort, Error> {
        Ok(self.expose(goal)?.head().binder().ok_or(Error::NoGoal)?.sort.clone())
    }
}

/// A branch of a `cases`: the name of its hypothesis, and its derivation.
type Branch = (Name, Derivation);
