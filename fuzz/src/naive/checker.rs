//! The rules of natural deduction, restated.

use std::slice::from_ref;

use hae_kernel::{Case, Derivation, Head, Logic, Rule, Side, Sort};

use super::arithmetic::Replay;
use super::formation::NaiveFormation;
use super::tree::{Binding, Substitution, Tree, Variable, constructors};
use super::{Checked, Naive, Refusal, require};
use crate::case::Claim;

/// Returns the logic that the claim rests on.
pub fn check(naive: &Naive, claim: &Claim) -> Checked<Logic> {
    let scope = NaiveFormation::new(naive, &claim.parameters)?;
    let mut checker = Checker { naive, scope, hypotheses: Vec::new(), needed: Vec::new() };
    let statement = checker.scope.formula(&claim.statement)?;
    checker.check(&claim.derivation, &statement)?;
    require(claim.is_classical || !checker.needed.contains(&Logic::Peano), "a plain theorem rests on more than EM1")?;
    let strongest = [Logic::Peano, Logic::FirstLevel].into_iter().find(|logic| checker.needed.contains(logic));
    Ok(strongest.unwrap_or(Logic::Heyting))
}

struct Checker<'a> {
    naive: &'a Naive,
    scope: NaiveFormation<'a>,
    hypotheses: Vec<Tree>,
    /// The logic of each `em` and each citation so far.
    needed: Vec<Logic>,
}

impl Checker<'_> {
    fn infer(&mut self, derivation: &Derivation) -> Checked<Tree> {
        match derivation.rule() {
            Rule::Hypothesis(level) => {
                self.hypotheses.get(*level).cloned().ok_or(Refusal::Wrong("there is no such hypothesis"))
            }
            Rule::Theorem(theorem, values) => {
                self.needed.push(*self.naive.theorems.get(theorem).ok_or(Refusal::OutOfFuel)?);
                let statement = NaiveFormation::new(self.naive, theorem.parameters())?.formula(theorem.statement())?;
                let parameters =
                    theorem.parameters().iter().cloned().zip(self.scope.values(theorem.parameters(), values)?);
                Ok(Substitution { parameters: parameters.collect(), variables: Vec::new() }.apply(&statement))
            }
            Rule::Stated(formula, premise) => {
                let formula = self.scope.formula(formula)?;
                self.check(premise, &formula).map(|()| formula)
            }
            Rule::AndElimination(side, major) => self.major(major, &Head::And).map(|sides| pick(*side, sides)),
            Rule::ImpliesElimination(major, minor) => {
                let (antecedent, consequent) = self.major(major, &Head::Implies)?;
                self.check(minor, &antecedent).map(|()| consequent)
            }
            Rule::ForallElimination(major, term) => {
                let major = self.infer(major)?;
                let (sort, major) = self.quantifier(&major, Binding::Forall)?;
                Ok(major.at(&[self.scope.of_sort(term, &sort)?]))
            }
            Rule::Rewrite(motive, equation, premise) => {
                let (from, to) = self.major(equation, &Head::Equal)?;
                let motive = self.scope.function(motive, &[from.sort()], &Sort::Prop)?;
                self.check(premise, &motive.at(&[from])).map(|()| motive.at(&[to]))
            }
            Rule::ExcludedMiddle(formula) => {
                let formula = self.scope.formula(formula)?;
                if let Some([left, right]) = formula.under(&Head::Or) {
                    require(self.are_opposite(left, right), "the excluded middle is used on no opposites")?;
                    self.needed.push(Logic::Peano);
                    return Ok(formula);
                }
                let Tree::Bind(binding, variable, matrix) = self.naive.expose(&formula) else {
                    return Err(Refusal::Wrong("EM1 is used on no quantifier"));
                };
                require(self.naive.is_decidable(&matrix), "EM1 is used on a matrix that is not decidable")?;
                self.needed.push(Logic::FirstLevel);
                let dual = |binding| Tree::Bind(binding, variable.clone(), matrix.negation().into());
                Ok(match binding {
                    Binding::Forall => Tree::apply(Head::Or, [&formula, &dual(Binding::Exists)]),
                    _ => Tree::apply(Head::Or, [&dual(Binding::Forall), &formula]),
                })
            }
            Rule::Law(law, arguments, premises) => {
                let arguments =
                    arguments.iter().map(|argument| self.scope.read(argument)).collect::<Checked<Vec<_>>>()?;
                let (needed, conclusion) = self.naive.law(*law, &arguments)?;
                require(needed.len() == premises.len(), "a law has the wrong number of premises")?;
                premises.iter().zip(&needed).try_for_each(|(premise, formula)| self.check(premise, formula))?;
                Ok(conclusion)
            }
            Rule::Arithmetic(conclusion, premises, refutations) => {
                let conclusion = self.scope.formula(conclusion)?;
                let premises = premises.iter().map(|premise| Ok(self.naive.expose(&self.infer(premise)?)));
                let premises = premises.collect::<Checked<Vec<_>>>()?;
                let mut replay = Replay { naive: self.naive, scope: &mut self.scope, indeterminates: Vec::new() };
                replay.check(&conclusion, &premises, refutations).map(|()| conclusion)
            }
            _ => Err(Refusal::Wrong("a premise does not state its formula")),
        }
    }

    fn check(&mut self, derivation: &Derivation, goal: &Tree) -> Checked {
        match derivation.rule() {
            Rule::Truth => require(self.naive.expose(goal).under(&Head::True).is_some(), "the goal is not `true`"),
            Rule::Reflexivity => {
                let (left, right) = self.sides(goal, &Head::Equal)?;
                self.naive.require_convertible(&left, &right)
            }
            Rule::Compute => {
                require(goal.is_closed() && self.naive.is_decidable(goal), "the goal cannot be computed")?;
                require(self.naive.decide(goal).ok_or(Refusal::OutOfFuel)?, "the goal computes to false")
            }
            Rule::Absurdity(premise) => self.check(premise, &Tree::falsity()),
            Rule::Have(_, lemma, body) => {
                let lemma = self.infer(lemma)?;
                self.under(&[], vec![lemma], body, goal)
            }
            Rule::AndIntroduction(first, second) => {
                let (left, right) = self.sides(goal, &Head::And)?;
                self.check(first, &left)?;
                self.check(second, &right)
            }
            Rule::OrIntroduction(side, premise) => self.check(premise, &pick(*side, self.sides(goal, &Head::Or)?)),
            Rule::OrElimination(major, (_, first), (_, second)) => {
                let (left, right) = self.major(major, &Head::Or)?;
                self.under(&[], vec![left], first, goal)?;
                self.under(&[], vec![right], second, goal)
            }
            Rule::ImpliesIntroduction(_, body) => {
                let (antecedent, consequent) = self.sides(goal, &Head::Implies)?;
                self.under(&[], vec![antecedent], body, &consequent)
            }
            Rule::ForallIntroduction(_, body) => {
                let (sort, goal) = self.quantifier(goal, Binding::Forall)?;
                let variable = Variable::fresh(&sort);
                self.under(from_ref(&variable), Vec::new(), body, &goal.at(&[variable.tree()]))
            }
            Rule::ExistsIntroduction(witness, premise) => {
                let (sort, goal) = self.quantifier(goal, Binding::Exists)?;
                let witness = self.scope.of_sort(witness, &sort)?;
                self.check(premise, &goal.at(&[witness]))
            }
            Rule::ExistsElimination(major, _, _, body) => {
                let major = self.infer(major)?;
                let (sort, major) = self.quantifier(&major, Binding::Exists)?;
                let variable = Variable::fresh(&sort);
                self.under(from_ref(&variable), vec![major.at(&[variable.tree()])], body, goal)
            }
            Rule::Match(subject, cases) => {
                let subject = self.scope.term(subject)?;
                self.cases(&subject.sort(), cases, |_, built| {
                    (vec![Tree::apply(Head::Equal, [&subject, &built])], goal.clone())
                })
            }
            Rule::Induction(cases) => {
                let (sort, goal) = self.quantifier(goal, Binding::Forall)?;
                self.cases(&sort, cases, |fields, built| {
                    let smaller = fields.iter().filter(|field| field.sort() == sort);
                    (smaller.map(|field| goal.at(from_ref(field))).collect(), goal.at(&[built]))
                })
            }
            Rule::CompleteInduction(_, _, body) => {
                let (sort, goal) = self.quantifier(goal, Binding::Forall)?;
                require(sort == Sort::Nat, "complete induction is not on Nat")?;
                let (m, n) = (Variable::fresh(&sort), Variable::fresh(&sort));
                let earlier = Tree::apply(
                    Head::Implies,
                    [&Tree::apply(Head::Less, [&m.tree(), &n.tree()]), &goal.at(&[m.tree()])],
                );
                self.under(
                    from_ref(&n),
                    vec![Tree::Bind(Binding::Forall, m, earlier.into())],
                    body,
                    &goal.at(&[n.tree()]),
                )
            }
            _ => self.naive.require_convertible(&self.infer(derivation)?, goal),
        }
    }

    fn are_opposite(&self, one: &Tree, other: &Tree) -> bool {
        let (one, other) = (self.naive.expose(one), self.naive.expose(other));
        self.denies(&one, &other) || self.denies(&other, &one)
    }

    /// Whether the one is the other's negation, or its denial that begins with `forall`, `->` or `\/`.
    fn denies(&self, one: &Tree, other: &Tree) -> bool {
        if let Some([denied, absurdity]) = one.under(&Head::Implies)
            && absurdity.under(&Head::False).is_some()
            && self.naive.expose(denied).is_alike(other)
        {
            return true;
        }
        match (one, other, other.under(&Head::And)) {
            (Tree::Bind(Binding::Forall, x, _), Tree::Bind(Binding::Exists, y, _), _) => {
                let fresh = [Variable::fresh(&x.sort).tree()];
                x.sort == y.sort && self.are_opposite(&one.at(&fresh), &other.at(&fresh))
            }
            (Tree::Apply(Head::Implies, parts), _, Some([first, second])) => {
                parts[0].is_alike(first) && self.are_opposite(&parts[1], second)
            }
            (Tree::Apply(Head::Or, parts), _, Some([first, second])) => {
                self.are_opposite(&parts[0], first) && self.are_opposite(&parts[1], second)
            }
            _ => false,
        }
    }

    fn cases(&mut self, sort: &Sort, cases: &[Case], sequent: impl Fn(&[Tree], Tree) -> (Vec<Tree>, Tree)) -> Checked {
        let constructors = constructors(sort);
        require(!cases.is_empty() && cases.len() == constructors.len(), "each constructor needs one case")?;
        for (index, (case, sorts)) in cases.iter().zip(constructors).enumerate() {
            let variables: Vec<Variable> = sorts.iter().map(Variable::fresh).collect();
            let fields: Vec<Tree> = variables.iter().map(Variable::tree).collect();
            let (hypotheses, goal) = sequent(&fields, Tree::construct(sort, index, &fields));
            self.under(&variables, hypotheses, &case.body, &goal)?;
        }
        Ok(())
    }

    /// The variables are fresh, which is the eigenvariable condition.
    fn under(&mut self, variables: &[Variable], hypotheses: Vec<Tree>, body: &Derivation, goal: &Tree) -> Checked {
        let outside = (self.scope.free.clone(), self.hypotheses.clone());
        self.scope.free.extend_from_slice(variables);
        self.hypotheses.extend(hypotheses);
        self.check(body, goal)?;
        (self.scope.free, self.hypotheses) = outside;
        Ok(())
    }

    fn major(&mut self, derivation: &Derivation, head: &Head) -> Checked<(Tree, Tree)> {
        let formula = self.infer(derivation)?;
        self.sides(&formula, head)
    }

    fn sides(&self, formula: &Tree, head: &Head) -> Checked<(Tree, Tree)> {
        match self.naive.expose(formula).under(head) {
            Some([left, right]) => Ok((left.clone(), right.clone())),
            _ => Err(Refusal::Wrong("a formula has the wrong connective for its rule")),
        }
    }

    fn quantifier(&self, formula: &Tree, wanted: Binding) -> Checked<(Sort, Tree)> {
        match &self.naive.expose(formula) {
            exposed @ Tree::Bind(binding, variable, _) if *binding == wanted => {
                Ok((variable.sort.clone(), exposed.clone()))
            }
            _ => Err(Refusal::Wrong("a formula has the wrong quantifier for its rule")),
        }
    }
}

fn pick(side: Side, (left, right): (Tree, Tree)) -> Tree {
    if side == Side::Left { left } else { right }
}
