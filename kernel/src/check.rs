//! The checker of derivations. Every formula that it holds is well formed in its scope.

use std::slice;

use hashbrown::HashMap;

use crate::error::expect_count;
use crate::formation::Formation;
use crate::{Binder, Budget, Case, Delayed, Derivation, Error, Expression, Formula, Head, Law, Limits, Parameter};
use crate::{
    Logic, Rule, Sort, Term, are_opposite, arithmetic, convertible, deep, evaluate, excluded_middle, is_decidable,
};

pub(crate) struct Checker<'a> {
    scope: Formation<'a>,
    hypotheses: Vec<Delayed>,
    budget: Budget,
    /// The conclusions of the shared derivations met in the present context, by address.
    shared: HashMap<usize, Delayed>,
    allows_peano: bool,
    /// The weakest logic that has all the rules and theorems met so far.
    pub logic: Logic,
}

impl<'a> Checker<'a> {
    pub fn new(parameters: &'a [Parameter], limits: Limits, allows_peano: bool) -> Result<Self, Error> {
        let (scope, budget) = (Formation::new(parameters)?, Budget::new(limits));
        Ok(Checker {
            scope,
            hypotheses: Vec::new(),
            budget,
            shared: HashMap::new(),
            allows_peano,
            logic: Logic::Heyting,
        })
    }

    /// Checks that `formula` is one, and that `derivation` proves it.
    pub fn check_stated(&mut self, formula: &Formula, derivation: &Derivation) -> Result<(), Error> {
        self.expect(formula, &Sort::Prop)?;
        self.check(derivation, formula.clone().into())
    }

    /// The formula that `derivation` states.
    fn infer(&mut self, derivation: &Derivation) -> Result<Delayed, Error> {
        self.budget.spend(1)?;
        if !derivation.is_shared() {
            return deep(|| self.infer_rule(derivation.rule()));
        }
        if let Some(conclusion) = self.shared.get(&derivation.address()) {
            return Ok(conclusion.clone());
        }
        let conclusion = deep(|| self.infer_rule(derivation.rule()))?;
        self.shared.insert(derivation.address(), conclusion.clone());
        Ok(conclusion)
    }

    fn infer_rule(&mut self, rule: &Rule) -> Result<Delayed, Error> {
        match rule {
            //  ──────────
            //  Γ, A ⊢ A
            Rule::Hypothesis(level) => self.hypotheses.get(*level).cloned().ok_or(Error::NoHypothesis(*level)),

            //       ⊢ A
            //  ─────────────
            //  Γ ⊢ A[values]
            Rule::Theorem(theorem, values) => {
                self.scope.expect_values(theorem.parameters(), values, &mut self.budget)?;
                if theorem.logic() == Logic::Peano && !self.allows_peano {
                    return Err(Error::Classical(theorem.name().clone()));
                }
                self.logic = self.logic.max(theorem.logic());
                Ok(theorem.statement().instantiate_parameters(theorem.parameters(), values, &mut self.budget)?.into())
            }

            Rule::Stated(formula, premise) => {
                self.check_stated(formula, premise)?;
                Ok(formula.clone().into())
            }

            //  Γ ⊢ A ∧ B    Γ ⊢ A ∧ B
            //  ─────────    ─────────
            //    Γ ⊢ A        Γ ⊢ B
            Rule::AndElimination(side, major) => {
                let major = self.infer(major)?;
                Ok(side.choose(self.sides(major, Head::And, "a conjunction")?))
            }

            //  Γ ⊢ A → B    Γ ⊢ A
            //  ──────────────────
            //        Γ ⊢ B
            Rule::ImpliesElimination(major, minor) => {
                let major = self.infer(major)?;
                let (antecedent, consequent) = self.sides(major, Head::Implies, "an implication")?;
                self.check(minor, antecedent)?;
                Ok(consequent)
            }

            //  Γ ⊢ ∀x. A
            //  ─────────
            //  Γ ⊢ A[t]
            Rule::ForallElimination(major, term) => {
                let major = self.infer(major)?;
                let (sort, major) = self.universal(major)?;
                self.expect(term, &sort)?;
                open(&major, term.clone())
            }

            //  Γ ⊢ t = u    Γ ⊢ A[t]
            //  ─────────────────────
            //        Γ ⊢ A[u]
            Rule::Rewrite(motive, equation, premise) => {
                let equation = self.infer(equation)?;
                let (from, to) = self.sides(equation, Head::Equal, "an equation")?;
                let (from, to) = (from.force(), to.force());
                self.scope.expect_function(motive, slice::from_ref(from.sort()), &Sort::Prop, &mut self.budget)?;
                let motive = Delayed::from(motive.clone());
                self.check(premise, open(&motive, from)?)?;
                open(&motive, to)
            }

            //  ─────────  A and B opposite, in a classical theorem
            //  Γ ⊢ A ∨ B
            Rule::ExcludedMiddle(formula) if self.allows_peano && *formula.head() == Head::Or => {
                self.expect(formula, &Sort::Prop)?;
                self.logic = Logic::Peano;
                match formula.parts() {
                    [left, right] if are_opposite(left, right, &mut self.budget)? => Ok(formula.clone().into()),
                    _ => Err(Error::WrongShape { needed: "two opposite formulas", found: formula.clone() }),
                }
            }

            //  ───────────────────────  D decidable
            //  Γ ⊢ (∀y. D) ∨ (∃y. ¬D)
            Rule::ExcludedMiddle(formula) => {
                self.expect(formula, &Sort::Prop)?;
                self.logic = self.logic.max(Logic::FirstLevel);
                Ok(excluded_middle(formula, &mut self.budget)?.into())
            }

            //  Γ ⊢ P₁  …  Γ ⊢ Pₙ
            //  ─────────────────  an instance of a law
            //        Γ ⊢ D
            Rule::Law(law, arguments, premises) => self.infer_law(*law, arguments, premises),

            //  Γ ⊢ P₁  …  Γ ⊢ Pₙ
            //  ─────────────────  P₁, …, Pₙ and ¬P combine to a false fact on constants
            //        Γ ⊢ P
            Rule::Arithmetic(conclusion, premises, refutations) => {
                self.expect(conclusion, &Sort::Prop)?;
                let premises =
                    premises.iter().map(|premise| Ok(self.infer(premise)?.expose(&mut self.budget)?.force()));
                let premises = premises.collect::<Result<Vec<_>, _>>()?;
                arithmetic::check(conclusion, &premises, refutations, &mut self.scope, &mut self.budget)?;
                Ok(conclusion.clone().into())
            }

            _ => Err(Error::NoGoal),
        }
    }

    fn infer_law(&mut self, law: Law, arguments: &[Expression], premises: &[Derivation]) -> Result<Delayed, Error> {
        arguments.iter().try_for_each(|argument| self.expect(argument, argument.sort()))?;
        let (needed, conclusion) = law.instance(arguments, &mut self.budget)?;
        self.expect(&conclusion, &Sort::Prop)?;
        expect_count(needed.len(), premises.len())?;
        needed.iter().zip(premises).try_for_each(|(formula, premise)| self.check_stated(formula, premise))?;
        Ok(conclusion.into())
    }

    /// Checks that `derivation` proves `goal`.
    fn check(&mut self, derivation: &Derivation, goal: Delayed) -> Result<(), Error> {
        self.budget.spend(4)?;
        deep(|| self.check_rule(derivation, goal))
    }

    fn check_rule(&mut self, derivation: &Derivation, goal: Delayed) -> Result<(), Error> {
        match derivation.rule() {
            //  ──────
            //  Γ ⊢ ⊤
            Rule::Truth => self.expect_convertible(goal.force(), Expression::truth(true)),

            //  ─────────  t and u the same up to computation
            //  Γ ⊢ t = u
            Rule::Reflexivity => {
                let (left, right) = self.sides(goal, Head::Equal, "an equation")?;
                self.expect_convertible(left.force(), right.force())
            }

            //  ─────  D closed, decidable and true
            //  Γ ⊢ D
            Rule::Compute => {
                let goal = goal.force();
                if !is_decidable(&goal, &mut self.budget)? {
                    return Err(Error::NotDecidable(goal));
                }
                if *evaluate(&goal, &mut self.budget)?.head() == Head::True { Ok(()) } else { Err(Error::False(goal)) }
            }

            //  Γ ⊢ ⊥
            //  ─────
            //  Γ ⊢ C
            Rule::Absurdity(premise) => self.check(premise, Expression::truth(false).into()),

            //  Γ ⊢ A    Γ, A ⊢ C
            //  ─────────────────
            //        Γ ⊢ C
            Rule::Have(_, lemma, body) => {
                let lemma = self.infer(lemma)?;
                self.check_under(0, [lemma], body, goal)
            }

            //  Γ ⊢ A    Γ ⊢ B
            //  ──────────────
            //    Γ ⊢ A ∧ B
            Rule::AndIntroduction(first, second) => {
                let (left, right) = self.sides(goal, Head::And, "a conjunction")?;
                self.check(first, left)?;
                self.check(second, right)
            }

            //    Γ ⊢ A        Γ ⊢ B
            //  ─────────    ─────────
            //  Γ ⊢ A ∨ B    Γ ⊢ A ∨ B
            Rule::OrIntroduction(side, premise) => {
                let disjuncts = self.sides(goal, Head::Or, "a disjunction")?;
                self.check(premise, side.choose(disjuncts))
            }

            //  Γ ⊢ A ∨ B    Γ, A ⊢ C    Γ, B ⊢ C
            //  ─────────────────────────────────
            //                Γ ⊢ C
            Rule::OrElimination(major, (_, first), (_, second)) => {
                let major = self.infer(major)?;
                let (left, right) = self.sides(major, Head::Or, "a disjunction")?;
                self.check_under(0, [left], first, goal.clone())?;
                self.check_under(0, [right], second, goal)
            }

            //  Γ, A ⊢ B
            //  ─────────
            //  Γ ⊢ A → B
            Rule::ImpliesIntroduction(_, body) => {
                let (antecedent, consequent) = self.sides(goal, Head::Implies, "an implication")?;
                self.check_under(0, [antecedent], body, consequent)
            }

            //  Γ, y ⊢ A[y]
            //  ───────────
            //   Γ ⊢ ∀x. A
            Rule::ForallIntroduction(_, body) => {
                let (sort, goal) = self.universal(goal)?;
                let variable = self.scope.declare(&sort);
                self.check_under(1, [], body, open(&goal, variable)?)
            }

            //  Γ ⊢ A[t]
            //  ─────────
            //  Γ ⊢ ∃x. A
            Rule::ExistsIntroduction(witness, premise) => {
                let (sort, goal) = self.existential(goal)?;
                self.expect(witness, &sort)?;
                self.check(premise, open(&goal, witness.clone())?)
            }

            //  Γ ⊢ ∃x. A    Γ, y, A[y] ⊢ C
            //  ───────────────────────────
            //             Γ ⊢ C
            Rule::ExistsElimination(major, _, _, body) => {
                let major = self.infer(major)?;
                let (sort, major) = self.existential(major)?;
                let variable = self.scope.declare(&sort);
                self.check_under(1, [open(&major, variable)?], body, goal)
            }

            //  Γ, x₁ … xₙ, t = c(x₁ … xₙ) ⊢ C    for each constructor c
            //  ──────────────────────────────
            //              Γ ⊢ C
            Rule::Match(subject, cases) => {
                self.expect(subject, subject.sort())?;
                self.check_cases(subject, cases, |_, built| {
                    Ok((vec![Expression::equal(subject.clone(), built).into()], goal.clone()))
                })
            }

            //  Γ, x₁ … xₙ, A[xᵢ] for each xᵢ of the sort ⊢ A[c(x₁ … xₙ)]    for each constructor c
            //  ─────────────────────────────────────────────────────────
            //                          Γ ⊢ ∀x. A
            Rule::Induction(cases) => {
                let (sort, goal) = self.universal(goal)?;
                self.check_cases(&Expression::bound(0, sort.clone()), cases, |fields, built| {
                    let smaller = fields.iter().filter(|field| *field.sort() == sort);
                    let hypotheses = smaller.map(|field| open(&goal, field.clone())).collect::<Result<_, _>>()?;
                    Ok((hypotheses, open(&goal, built)?))
                })
            }

            //  Γ, n, ∀m. m < n → A[m] ⊢ A[n]
            //  ─────────────────────────────
            //            Γ ⊢ ∀x. A
            Rule::CompleteInduction(_, _, body) => {
                let (sort, goal) = self.universal(goal)?;
                let whole = goal.force();
                let (Sort::Nat, [formula]) = (sort, whole.parts()) else {
                    return Err(wrong_shape("a universal formula on Nat", &goal));
                };
                let variable = self.scope.declare(&Sort::Nat);
                let below = Expression::less(Expression::bound(0, Sort::Nat), variable.clone());
                let earlier =
                    Expression::forall(Binder::new("m", Sort::Nat), Expression::implies(below, formula.clone()));
                self.check_under(1, [earlier.into()], body, open(&goal, variable)?)
            }

            //  Γ ⊢ A
            //  ─────  A and B the same up to computation
            //  Γ ⊢ B
            _ => {
                let found = self.infer(derivation)?;
                if goal.is_plainly(&found) { Ok(()) } else { self.expect_convertible(goal.force(), found.force()) }
            }
        }
    }

    /// Checks a case for each constructor. `sequent` gives its hypotheses and goal, from the fields and the whole.
    fn check_cases(
        &mut self,
        subject: &Term,
        cases: &[Case],
        sequent: impl Fn(&[Term], Term) -> Result<(Vec<Delayed>, Delayed), Error>,
    ) -> Result<(), Error> {
        let sort = subject.sort();
        if sort.constructor_count() == 0 {
            return Err(Error::NoConstructors(subject.clone()));
        }
        expect_count(sort.constructor_count(), cases.len())?;
        for (index, case) in cases.iter().enumerate() {
            let fields: Vec<Term> = sort.fields(index).iter().map(|field| self.scope.declare(field)).collect();
            let (hypotheses, goal) = sequent(&fields, sort.construct(index, &fields))?;
            expect_count(fields.len(), case.fields.len())?;
            expect_count(hypotheses.len(), case.hypotheses.len())?;
            self.check_under(fields.len(), hypotheses, &case.body, goal)?;
        }
        Ok(())
    }

    /// Checks `body` with more hypotheses, and then discharges them and the `variables` just declared.
    fn check_under(
        &mut self,
        variables: usize,
        hypotheses: impl IntoIterator<Item = Delayed>,
        body: &Derivation,
        goal: Delayed,
    ) -> Result<(), Error> {
        let (outside, shared) = (self.hypotheses.len(), std::mem::take(&mut self.shared));
        self.hypotheses.extend(hypotheses);
        self.check(body, goal)?;
        self.hypotheses.truncate(outside);
        self.scope.forget(variables);
        self.shared = shared;
        Ok(())
    }

    fn sides(&mut self, formula: Delayed, head: Head, needed: &'static str) -> Result<(Delayed, Delayed), Error> {
        let formula = formula.expose(&mut self.budget)?;
        formula.sides().filter(|_| *formula.head() == head).ok_or_else(|| wrong_shape(needed, &formula))
    }

    fn universal(&mut self, formula: Delayed) -> Result<(Sort, Delayed), Error> {
        let formula = formula.expose(&mut self.budget)?;
        let Head::Forall(binder) = formula.head() else { return Err(wrong_shape("a universal formula", &formula)) };
        Ok((binder.sort.clone(), formula))
    }

    fn existential(&mut self, formula: Delayed) -> Result<(Sort, Delayed), Error> {
        let formula = formula.expose(&mut self.budget)?;
        let Head::Exists(binder) = formula.head() else { return Err(wrong_shape("an existential formula", &formula)) };
        Ok((binder.sort.clone(), formula))
    }

    fn expect(&mut self, expression: &Expression, sort: &Sort) -> Result<(), Error> {
        self.scope.expect(expression, sort, &mut self.budget)
    }

    fn expect_convertible(&mut self, expected: Expression, found: Expression) -> Result<(), Error> {
        if convertible(&expected, &found, &mut self.budget)? {
            Ok(())
        } else {
            Err(Error::Mismatch { expected, found })
        }
    }
}

fn open(quantified: &Delayed, value: Term) -> Result<Delayed, Error> {
    quantified.open(value).ok_or_else(|| wrong_shape("a quantifier", quantified))
}

fn wrong_shape(needed: &'static str, found: &Delayed) -> Error {
    Error::WrongShape { needed, found: found.force() }
}
