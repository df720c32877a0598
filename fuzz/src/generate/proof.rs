//! Proves a goal, by a random choice among the rules that can end in it.

use hae_kernel::{Case, Derivation, Expression, Formula, Head, Law, Name, Rule, Side, Sort, Term, is_decidable};

use super::goal::{Goal, Reason};
use super::numbering::{bind, label_of, substitute};
use super::{Derived, Generated, Generator, is_inductive};

impl Generator<'_, '_> {
    /// `size` bounds the rules that the goal's reason does not call for.
    pub(super) fn prove(&mut self, goal: &Goal, size: usize) -> Generated<Derivation> {
        self.part(|it| {
            if it.choices.one_in(2)
                && let Some(hypothesis) = it.hypothesis_that(|formula| *formula == goal.formula)
            {
                return Ok(hypothesis.derivation);
            }
            let Some(rest) = size.checked_sub(1) else { return it.introduce(goal, 0) };
            match it.choices.below(if it.is_classical { 19 } else { 14 }) {
                0..5 => it.introduce(goal, size),
                5..9 => {
                    let fact = it.fact(size / 2)?;
                    it.prove_from(fact, goal, rest / 2 + 1)
                }
                9 | 10 => it.by_cases(goal, rest),
                11..14 => it.detour(goal, rest),
                _ => it.by_contradiction(goal, rest),
            }
        })
    }

    fn introduce(&mut self, goal: &Goal, size: usize) -> Generated<Derivation> {
        let rule = match &*goal.reason {
            Reason::Given(derivation) => return Ok(derivation.clone()),
            Reason::Both(first, second) => {
                Rule::AndIntroduction(self.prove(first, size / 2)?, self.prove(second, size / 2)?)
            }
            Reason::Either(left, right) => {
                let sides = [(Side::Left, left), (Side::Right, right)];
                let provable: Vec<_> = sides.iter().filter_map(|(side, goal)| Some((*side, goal.as_ref()?))).collect();
                let (side, disjunct) = self.choices.pick(&provable).expect("one disjunct is provable");
                Rule::OrIntroduction(side, self.prove(disjunct, size)?)
            }
            Reason::Assuming(name, hypothesis, body) => {
                self.hypotheses.push(hypothesis.clone());
                let is_cut = branches(&hypothesis.formula) && self.choices.one_in(2);
                Rule::ImpliesIntroduction(
                    name.clone(),
                    if is_cut { self.detour(body, size)? } else { self.prove(body, size)? },
                )
            }
            Reason::ForAll(variable, body) => self.generalize(variable, body, size)?,
            Reason::Witness { slack, term, instance } => {
                let value = self.term(slack.sort(), 1);
                let premise = self.prove(&instance.substitute(slack, &value), size / 2)?;
                Rule::ExistsIntroduction(substitute(term, slack, &value), premise)
            }
        };
        Ok(rule.into())
    }

    fn generalize(&mut self, variable: &Term, body: &Goal, size: usize) -> Generated<Rule> {
        let sort = variable.sort();
        match self.choices.below(4) {
            2 if *sort == Sort::Nat => {
                let smaller = self.unknown(sort);
                let below = Expression::less(smaller.clone(), variable.clone());
                let earlier = Expression::implies(below, substitute(&body.formula, variable, &smaller));
                self.variables.push(variable.clone());
                let (name, premise) = self.under(bind(Head::Forall, &smaller, &earlier), body, size)?;
                Ok(Rule::CompleteInduction(label_of(variable), name, premise))
            }
            2 | 3 if is_inductive(sort) => {
                let cases = self.cases(sort, size, |fields, built| {
                    let smaller = fields.iter().filter(|field| field.sort() == sort);
                    let hypotheses = smaller.map(|field| substitute(&body.formula, variable, field));
                    (hypotheses.collect(), body.substitute(variable, &built))
                });
                cases.map(Rule::Induction)
            }
            _ => {
                self.variables.push(variable.clone());
                Ok(Rule::ForallIntroduction(label_of(variable), self.prove(body, size)?))
            }
        }
    }

    /// Ends in a rule with branches. Under an elimination, that makes a permutation apply.
    fn by_cases(&mut self, goal: &Goal, size: usize) -> Generated<Derivation> {
        let fact = match self.hypothesis_that(branches).filter(|_| self.choices.below(4) > 0) {
            Some(hypothesis) => hypothesis,
            None if self.choices.one_in(3) => return self.by_constructors(goal, size),
            None => self.guess()?,
        };
        self.prove_from(fact, goal, size + 1)
    }

    fn by_constructors(&mut self, goal: &Goal, size: usize) -> Generated<Derivation> {
        let sort = self.inductive_sort();
        let subject = self.term(&sort, 1);
        let cases =
            self.cases(&sort, size, |_, built| (vec![Expression::equal(subject.clone(), built)], goal.clone()))?;
        Ok(Rule::Match(subject, cases).into())
    }

    /// A case for each constructor. `sequent` gives its hypotheses and its goal, from the fields and the whole.
    fn cases(
        &mut self,
        sort: &Sort,
        size: usize,
        sequent: impl Fn(&[Term], Term) -> (Vec<Formula>, Goal),
    ) -> Generated<Vec<Case>> {
        let case = |constructor| {
            self.part(|it| {
                let fields: Vec<Term> = sort.fields(constructor).iter().map(|field| it.variable(field)).collect();
                let (formulas, goal) = sequent(&fields, sort.construct(constructor, &fields));
                let (hypotheses, facts): (Vec<Name>, Vec<Derived>) =
                    formulas.into_iter().map(|each| it.assume(each)).unzip();
                let body = match it.choices.pick(&facts) {
                    Some(hypothesis) => it.prove_using(hypothesis, &goal, size / 2)?,
                    None => it.prove(&goal, size / 2)?,
                };
                Ok(Case { fields: fields.iter().map(label_of).collect(), hypotheses, body })
            })
        };
        (0..sort.constructor_count()).map(case).collect()
    }

    /// Proves the goal under one more hypothesis, and returns the name that binds it.
    fn under(&mut self, formula: Formula, goal: &Goal, size: usize) -> Generated<(Name, Derivation)> {
        self.part(|it| {
            let (name, hypothesis) = it.assume(formula);
            Ok((name, it.prove_using(hypothesis, goal, size)?))
        })
    }

    /// Most often takes the hypothesis apart first. So guesses are tested, and witnesses flow into the goal.
    fn prove_using(&mut self, hypothesis: Derived, goal: &Goal, size: usize) -> Generated<Derivation> {
        let is_compound = !matches!(hypothesis.formula.head(), Head::True | Head::Equal | Head::Less | Head::LessEqual);
        if is_compound && self.choices.below(if size == 0 { 2 } else { 6 }) > 0 {
            let fact = self.eliminate(hypothesis)?;
            return self.prove_from(fact, goal, size);
        }
        self.prove(goal, size)
    }

    /// Eliminates the fact's main connective, or else just keeps it.
    fn prove_from(&mut self, fact: Derived, goal: &Goal, size: usize) -> Generated<Derivation> {
        let (exposed, rest) = (self.expose(&fact.formula)?, size.saturating_sub(1));
        let rule = match (exposed.head(), exposed.parts()) {
            (Head::False, _) => Rule::Absurdity(fact.derivation),
            (Head::Or, [left, right]) if size > 0 => {
                let (left, right) =
                    (self.under(left.clone(), goal, rest / 2)?, self.under(right.clone(), goal, rest / 2)?);
                Rule::OrElimination(fact.derivation, left, right)
            }
            (Head::Exists(binder), [body]) => {
                let variable = self.variable(&binder.sort);
                let (name, premise) = self.under(body.instantiate(std::slice::from_ref(&variable)), goal, rest)?;
                Rule::ExistsElimination(fact.derivation, label_of(&variable), name, premise)
            }
            (Head::Implies, [condition, consequent]) if size > 0 && is_decidable(condition, &mut self.budget)? => {
                let holds = self.part(|it| {
                    let (name, minor) = it.assume(condition.clone());
                    let derivation = Rule::ImpliesElimination(fact.derivation, minor.derivation).into();
                    Generated::Ok((
                        name,
                        it.prove_from(Derived { derivation, formula: consequent.clone() }, goal, rest)?,
                    ))
                })?;
                let fails = self.under(Expression::negation(condition.clone()), goal, 0)?;
                Rule::OrElimination(Rule::Law(Law::Decide, vec![condition.clone()], Vec::new()).into(), holds, fails)
            }
            _ => Rule::Have(self.assume(fact.formula).0, fact.derivation, self.prove(goal, rest)?),
        };
        Ok(rule.into())
    }

    /// A proof of a goal that is about to be taken apart.
    fn major(&mut self, goal: &Goal, size: usize) -> Generated<Derived> {
        let derivation =
            self.part(|it| if it.choices.one_in(2) { it.by_cases(goal, size) } else { it.introduce(goal, size) })?;
        Ok(Derived::stated(goal.formula.clone(), derivation))
    }

    /// Introduces a connective only to eliminate it, or passes through another form of the goal.
    fn detour(&mut self, goal: &Goal, size: usize) -> Generated<Derivation> {
        let rule = match self.choices.below(7) {
            1 => {
                let minor = self.goal(1, false)?;
                let (name, hypothesis) = self.part(|it| it.assume(minor.formula.clone()));
                let major = self.major(&Goal::assuming(name, hypothesis, goal.clone()), size / 2)?;
                Rule::ImpliesElimination(major.derivation, self.prove(&minor, size / 2)?)
            }
            2 => {
                let (other, side) = (self.goal(0, false)?, self.choices.among([Side::Left, Side::Right]));
                let pair =
                    if side == Side::Left { Goal::both(goal.clone(), other) } else { Goal::both(other, goal.clone()) };
                Rule::AndElimination(side, self.major(&pair, size)?.derivation)
            }
            3 => {
                let term = self.any_term(1);
                let vacuous = Goal::for_all(self.unknown(term.sort()), goal.clone());
                Rule::ForallElimination(self.major(&vacuous, size)?.derivation, term)
            }
            5 => {
                let disjunction = self.disjunction(0, false)?;
                let major = self.major(&disjunction, size / 2)?;
                return self.prove_from(major, goal, size / 2 + 1);
            }
            4 if let Some(term) = self.subterm(&goal.formula) => {
                let equation =
                    Derived::stated(Expression::equal(self.variant(&term)?, term.clone()), Rule::Reflexivity);
                let premise = Rule::Stated(goal.formula.clone(), self.prove(goal, size)?);
                Rule::Rewrite(bind(Head::Lambda, &term, &goal.formula), equation.derivation, premise.into())
            }
            _ => {
                let stated = Rule::Stated(goal.formula.clone(), self.prove(goal, size)?);
                Rule::Stated(self.variant(&goal.formula)?, stated.into())
            }
        };
        Ok(rule.into())
    }
}

/// Whether the elimination of this formula can end in any goal.
fn branches(formula: &Formula) -> bool {
    matches!(formula.head(), Head::False | Head::Or | Head::Exists(_))
}
