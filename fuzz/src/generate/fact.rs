//! Facts: derivations built forwards, from hypotheses, lemmas, laws and `em`.

use hae_kernel::{Delayed, Derivation, Expression, Formula, Head, Law, Rule, Side, Sort, Term};
use hae_kernel::{Logic, Theorem, evaluate, excluded_middle, reduce};
use hae_notation::LAWS;
use hae_sequent::abstracted;

use super::numbering::{bind, binder_of, label_of};
use super::{Derived, Generated, Generator};

/// A fact with a larger formula is dropped, since formulas would otherwise grow with every step.
const LARGEST_FORMULA: usize = 120;

impl Generator<'_, '_> {
    pub(super) fn fact(&mut self, size: usize) -> Generated<Derived> {
        self.part(|it| {
            let source = it.source(size)?;
            let fact = it.eliminate(source)?;
            Ok(if fact.formula.size() > LARGEST_FORMULA { truth() } else { fact })
        })
    }

    fn source(&mut self, size: usize) -> Generated<Derived> {
        match self.choices.below(if size == 0 { 17 } else { 27 }) {
            0 => Ok(truth()),
            1..5 if let Some(hypothesis) = self.hypothesis_that(|_| true) => Ok(hypothesis),
            1..8 if let Some(lemma) = self.citable_lemma() => {
                let values: Vec<_> = lemma.parameters().iter().map(|parameter| self.value(parameter, 1)).collect();
                let formula =
                    lemma.statement().instantiate_parameters(lemma.parameters(), &values, &mut self.budget)?;
                Ok(Derived { derivation: Rule::Theorem(lemma, values).into(), formula })
            }
            1..11 => self.law(),
            11..13 => Ok(self.arithmetic()),
            13 => self.rewritten(),
            14 => Ok(self.infinite_descent()),
            15 => self.computed_under_a_binder(),
            16..19 => self.guess(),
            _ => {
                let goal = self.goal(2, false)?;
                Ok(Derived::stated(goal.formula.clone(), self.prove(&goal, size - 1)?))
            }
        }
    }

    fn citable_lemma(&mut self) -> Option<Theorem> {
        let citable = self.lemmas.iter().filter(|lemma| self.is_classical || lemma.logic() != Logic::Peano);
        self.choices.pick(&Vec::from_iter(citable)).cloned()
    }

    /// Takes a fact apart, for as long as that needs no case split.
    pub(super) fn eliminate(&mut self, mut fact: Derived) -> Generated<Derived> {
        while self.choices.below(5) > 0 {
            let (exposed, major) = (self.expose(&fact.formula)?, fact.derivation.clone());
            let (rule, formula) = match (exposed.head(), exposed.parts()) {
                (Head::And, [left, right]) => {
                    let side = self.choices.among([Side::Left, Side::Right]);
                    (Rule::AndElimination(side, major), side.choose((left, right)).clone())
                }
                (Head::Forall(binder), [body]) => {
                    let term = self.term(&binder.sort, 1);
                    (Rule::ForallElimination(major, term.clone()), body.instantiate(&[term]))
                }
                (Head::Implies, [antecedent, consequent]) if let Some(minor) = self.at_hand(antecedent)? => {
                    (Rule::ImpliesElimination(major, minor), consequent.clone())
                }
                _ => break,
            };
            fact = Derived { derivation: rule.into(), formula };
        }
        Ok(fact)
    }

    pub(super) fn expose(&mut self, formula: &Formula) -> Generated<Formula> {
        Ok(Delayed::from(formula.clone()).expose(&mut self.budget)?.force())
    }

    pub(super) fn hypothesis_that(&mut self, fits: impl Fn(&Formula) -> bool) -> Option<Derived> {
        let fitting: Vec<&Derived> = self.hypotheses.iter().filter(|hypothesis| fits(&hypothesis.formula)).collect();
        self.choices.pick(&fitting).cloned()
    }

    /// A derivation of a hypothesis, or of a true closed atom.
    fn at_hand(&mut self, formula: &Formula) -> Generated<Option<Derivation>> {
        let is_atom = matches!(formula.head(), Head::True | Head::Equal | Head::Less | Head::LessEqual);
        if is_atom && formula.is_closed() && *evaluate(formula, &mut self.budget)?.head() == Head::True {
            return Ok(Some(Rule::Compute.into()));
        }
        Ok(self.hypothesis_that(|hypothesis| hypothesis == formula).map(|hypothesis| hypothesis.derivation))
    }

    /// A decidable formula that most likely holds at some values of the variable, and not at others.
    pub(super) fn matrix(&mut self, variable: &Term) -> Formula {
        let sort = variable.sort();
        match self.choices.below(4) {
            0 => self.formula(2, true),
            1 | 2 if sort.is_number() => Expression::less(variable.clone(), self.term(sort, 1)),
            _ => Expression::negation(Expression::equal(variable.clone(), self.term(sort, 0))),
        }
    }

    pub(super) fn guess(&mut self) -> Generated<Derived> {
        if self.is_classical && !self.choices.one_in(3) {
            let claim = self.formula(3, false);
            return Ok(self.choice_at(&claim)?.0);
        }
        let sort = self.sort();
        let variable = self.variable(&sort);
        let matrix = self.matrix(&variable);
        let claim = bind(if self.choices.one_in(3) { Head::Exists } else { Head::Forall }, &variable, &matrix);
        self.variables.pop();
        Ok(Derived {
            formula: excluded_middle(&claim, &mut self.budget)?,
            derivation: Rule::ExcludedMiddle(claim).into(),
        })
    }

    fn law(&mut self) -> Generated<Derived> {
        let (_, law) = self.choices.among(LAWS);
        let (any, number) = (self.sort(), self.number_sort());
        let arguments = match law {
            Law::Symmetry | Law::Transitivity if self.choices.below(3) > 0 => return self.chained(law),
            Law::Symmetry | Law::Transitivity => self.terms(&any, law.arity()),
            Law::Totality | Law::Division => self.terms(&number, 2),
            Law::Clamping => self.terms(&Sort::Int, 1),
            Law::PowerOfSum => vec![self.term(&number, 1), self.exponent(), self.exponent()],
            Law::PowerOfEmbedding => vec![self.term(&Sort::Nat, 1), self.exponent()],
            Law::Conditional => vec![self.conditional(&any, 1)],
            Law::Decide => vec![self.formula(2, true)],
            Law::Unfold => return self.unfolding(),
            _ => self.terms(&Sort::Nat, law.arity()),
        };
        let (needed, formula) = law.instance(&arguments, &mut self.budget)?;
        let assumed: Vec<_> = self.part(|it| needed.into_iter().map(|premise| it.assume(premise)).collect());
        let premises = assumed.iter().map(|(_, premise)| premise.derivation.clone()).collect();
        let fact = Derived { derivation: Rule::Law(law, arguments, premises).into(), formula };
        Ok(assumed.into_iter().fold(fact, |fact, (name, premise)| fact.discharge(name, premise.formula)))
    }

    fn terms(&mut self, sort: &Sort, count: usize) -> Vec<Term> {
        (0..count).map(|_| self.term(sort, 1)).collect()
    }

    /// Symmetry or transitivity, on premises that are proved.
    fn chained(&mut self, law: Law) -> Generated<Derived> {
        let equation = self.equation()?;
        let (mut arguments, mut premises) = (equation.formula.parts().to_vec(), vec![equation.derivation]);
        if law == Law::Transitivity {
            arguments.push(self.variant(&arguments[1])?);
            premises.push(Rule::Reflexivity.into());
        }
        let (_, formula) = law.instance(&arguments, &mut self.budget)?;
        Ok(Derived { derivation: Rule::Law(law, arguments, premises).into(), formula })
    }

    fn unfolding(&mut self) -> Generated<Derived> {
        let function = self.choices.pick(&self.definitions).filter(|definition| !definition.is_predicate());
        let Some(call) = function.and_then(|function| self.call(function.result(), 1)) else {
            return self.reflexive_equation();
        };
        let (_, formula) = Law::Unfold.instance(std::slice::from_ref(&call), &mut self.budget)?;
        Ok(Derived { derivation: Rule::Law(Law::Unfold, vec![call], Vec::new()).into(), formula })
    }

    fn equation(&mut self) -> Generated<Derived> {
        match self.choices.below(4) {
            0 => self.reflexive_equation(),
            1 | 2 if let Some(equation) = self.hypothesis_that(|formula| *formula.head() == Head::Equal) => {
                Ok(equation)
            }
            _ => self.unfolding(),
        }
    }

    pub(super) fn reflexive_equation(&mut self) -> Generated<Derived> {
        let term = self.any_term(2);
        let mut sides = [self.variant(&term)?, term];
        sides.rotate_left(self.choices.below(2));
        Ok(Derived::stated(Expression::new(Head::Equal, sides), Rule::Reflexivity))
    }

    /// `forall x. f[g := v](t) = body`, where the call is unfolded while `x` is still bound, and `v` mentions `x`.
    fn computed_under_a_binder(&mut self) -> Generated<Derived> {
        let schemas = self.definitions.iter().filter(|it| !it.parameters().is_empty() && !it.is_predicate());
        let Some(schema) = self.choices.pick(&schemas.cloned().collect::<Vec<_>>()) else { return self.unfolding() };
        let sort = schema.parameters()[0].result();
        let variable = self.variable(if *sort == Sort::Prop { &Sort::Nat } else { sort });
        let call = abstracted(&self.call_of(schema, 0), std::slice::from_ref(&variable));
        self.variables.pop();
        let equation = Expression::equal(reduce(&call, &mut self.budget)?.unwrap_or(call.clone()), call);
        let proof = Rule::ForallIntroduction(label_of(&variable), Rule::Reflexivity.into());
        Ok(Derived::stated(Expression::forall(binder_of(&variable), equation), proof))
    }

    /// A closed decidable formula that is true.
    pub(super) fn computed(&mut self) -> Generated<Derived> {
        let outer = (std::mem::take(&mut self.variables), std::mem::take(&mut self.parameters));
        let sort = self.number_sort();
        let closed = match self.choices.below(4) {
            0 | 1 => self.formula(2, true),
            2 => self.any_term(3),
            _ => self.wide_term(&sort, 1),
        };
        (self.variables, self.parameters) = outer;
        let value = evaluate(&closed, &mut self.budget)?;
        let formula = match value.head() {
            Head::True => closed,
            Head::False => Expression::negation(closed),
            _ => Expression::equal(closed, value),
        };
        Ok(Derived::stated(formula, Rule::Compute))
    }

    /// A fact about the left side of an equation, carried over to the right side.
    fn rewritten(&mut self) -> Generated<Derived> {
        let equation = self.equation()?;
        let (from, to) = (&equation.formula.parts()[0], &equation.formula.parts()[1]);
        let (motive, premise) = self.part(|it| {
            let hole = it.variable(from.sort());
            let goal = it.goal(1, false)?;
            it.variables.pop();
            Generated::Ok((bind(Head::Lambda, &hole, &goal.formula), it.prove(&goal.substitute(&hole, from), 0)?))
        })?;
        let formula = motive.apply(std::slice::from_ref(to));
        Ok(Derived { derivation: Rule::Rewrite(motive, equation.derivation, premise).into(), formula })
    }
}

fn truth() -> Derived {
    Derived::stated(Expression::truth(true), Rule::Truth)
}
