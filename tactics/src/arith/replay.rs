//! The derivation behind a settled literal. It has only the nogoods that the literal rests on.

use hae_kernel::{Binder, Case, Derivation, Expression, Formula, Head, Law, Rule, Side, Sort, Term, deep};
use hashbrown::{HashMap, HashSet};

use super::certificate::{antisymmetry, impossible};
use super::nogoods::{Literal, Nogood, Origin};
use super::solver::{Solver, Why};
use crate::build::{absurd, apply, assuming, cases, having, hypothesis, law, project, rewrite, stated, symmetry};

/// Each method writes a derivation for the present `depth`, and leaves `depth` and `evidence` as it found them,
/// except that those named `need_…` add to the `lemmas` at the top.
pub(super) struct Replay<'a> {
    pub solver: &'a Solver<'a>,
    pub depth: usize,
    /// For each literal, the hypothesis that proves its formula.
    evidence: HashMap<Literal, usize>,
    lemmas: Vec<Derivation>,
    /// The hypothesis `l1 -> … -> ln -> false` of a learned nogood.
    learned: HashMap<usize, usize>,
}

impl Solver<'_> {
    /// A derivation that states the goal, which is settled unless the facts are contradictory.
    pub fn replay(&self, goal: Literal) -> Derivation {
        let evidence = HashMap::new();
        let mut replay =
            Replay { solver: self, depth: self.depth, evidence, lemmas: Vec::new(), learned: HashMap::new() };
        let body = match self.contradiction.filter(|_| self.nogoods.value(goal) != Some(true)) {
            Some(conflict) => {
                replay.need_premises(conflict, None);
                absurd(replay.refute(conflict))
            }
            None => {
                let reason = self.nogoods.reason(goal);
                replay.need_premises(reason, Some(goal));
                // Deciding a disjunction gives its leftmost true side, whichever side the search happened to prove.
                let is_right = matches!(self.nogoods.all[reason].origin, Origin::Given(Why::Injection(Side::Right)));
                let proof = if is_right { replay.by_contradiction(goal, reason) } else { replay.derive(goal, reason) };
                if replay.lemmas.is_empty() {
                    return proof;
                }
                proof
            }
        };
        stated(self.formula(goal), having(replay.lemmas, body))
    }
}

impl<'a> Replay<'a> {
    pub fn evidence(&self, literal: Literal) -> Derivation {
        hypothesis(*self.evidence.get(&literal).expect("a literal is derived before it is used"))
    }

    /// Writes `body` under one more hypothesis, whose level it is given.
    pub fn under(&mut self, body: impl FnOnce(&mut Self, usize) -> Derivation) -> Derivation {
        self.depth += 1;
        let level = self.depth - 1;
        let derivation = deep(|| body(self, level));
        self.depth -= 1;
        derivation
    }

    /// `false`, from a proof that states `literal` and the evidence for its opposite.
    pub fn clash(&self, literal: Literal, proof: Derivation) -> Derivation {
        if literal.is_positive() {
            apply(self.evidence(!literal), proof)
        } else {
            apply(proof, self.evidence(!literal))
        }
    }

    fn nogood(&self, index: usize) -> &'a Nogood<Why> {
        &self.solver.nogoods.all[index]
    }

    fn supposing(&mut self, literal: Literal, body: impl FnOnce(&mut Self) -> Derivation) -> Derivation {
        self.under(|replay, level| {
            let outer = replay.evidence.insert(literal, level);
            let derivation = body(replay);
            match outer {
                Some(outer) => replay.evidence.insert(literal, outer),
                None => replay.evidence.remove(&literal),
            };
            derivation
        })
    }

    fn add_lemma(&mut self, lemma: Derivation) -> usize {
        if let Rule::Hypothesis(level) = lemma.rule() {
            return *level;
        }
        self.lemmas.push(lemma);
        self.depth += 1;
        self.depth - 1
    }

    fn need_settled(&mut self, literal: Literal) {
        if !self.evidence.contains_key(&literal) {
            let reason = self.solver.nogoods.reason(literal);
            deep(|| self.need_premises(reason, Some(literal)));
            let proof = self.derive(literal, reason);
            let level = self.add_lemma(proof);
            self.evidence.insert(literal, level);
        }
    }

    /// Prepares a nogood whose literals are settled, but for the opposite of `forced`.
    fn need_premises(&mut self, index: usize, forced: Option<Literal>) {
        let premises = self.nogood(index).literals.iter().filter(|&&literal| Some(!literal) != forced);
        premises.for_each(|&literal| self.need_settled(literal));
        self.need_history(index);
    }

    /// Prepares the settled literals and the earlier lessons from which a nogood was learned.
    fn need_history(&mut self, index: usize) {
        let Nogood { literals, origin: Origin::Learned { steps, conflict } } = self.nogood(index) else { return };
        let local: HashSet<Literal> = literals.iter().copied().chain(steps.iter().map(|step| step.0)).collect();
        for (forced, used) in steps.iter().map(|&(literal, used)| (Some(literal), used)).chain([(None, *conflict)]) {
            for &literal in &self.nogood(used).literals {
                if Some(!literal) != forced && !local.contains(&literal) {
                    self.need_settled(literal);
                }
            }
            if matches!(self.nogood(used).origin, Origin::Learned { .. }) && !self.learned.contains_key(&used) {
                deep(|| self.need_history(used));
                let literals = &self.nogood(used).literals;
                let implies = |rest, &literal| Expression::implies(self.solver.formula(literal), rest);
                let statement = literals.iter().rfold(Expression::truth(false), implies);
                let proof = self.discharge(literals, used);
                let level = self.add_lemma(stated(statement, proof));
                self.learned.insert(used, level);
            }
        }
    }

    fn discharge(&mut self, literals: &[Literal], index: usize) -> Derivation {
        let [first, rest @ ..] = literals else { return self.refute(index) };
        assuming(self.supposing(*first, |replay| replay.discharge(rest, index)))
    }

    fn follow(&mut self, steps: &[(Literal, usize)], conflict: usize) -> Derivation {
        let [(literal, reason), rest @ ..] = steps else { return self.refute(conflict) };
        let proof = self.derive(*literal, *reason);
        Rule::Have("h".into(), proof, self.supposing(*literal, |replay| replay.follow(rest, conflict))).into()
    }

    /// States `literal`, from a nogood that has its opposite and evidence for the rest.
    fn derive(&mut self, literal: Literal, index: usize) -> Derivation {
        let Nogood { literals, origin: Origin::Given(why) } = self.nogood(index) else {
            return self.by_contradiction(literal, index);
        };
        let direct = match (why, &literals[..]) {
            (Why::Disjunction, [whole, ..]) if *whole != !literal => {
                Some(stated(self.solver.formula(literal), self.by_cases(literals, Some(literal))))
            }
            (Why::Linear(refutation), _) => self.by_combination(refutation, literals, literal),
            (_, [premises @ .., last]) if *last == !literal && !premises.contains(last) => {
                self.conclude(why, premises, literal)
            }
            _ => None,
        };
        direct.unwrap_or_else(|| self.by_contradiction(literal, index))
    }

    fn by_contradiction(&mut self, literal: Literal, index: usize) -> Derivation {
        let formula = self.solver.formula(literal);
        let contradiction = self.supposing(!literal, |replay| replay.refute(index));
        let proof = if !literal.is_positive() {
            assuming(contradiction)
        } else {
            cases(law(Law::Decide, std::slice::from_ref(&formula)), hypothesis(self.depth), absurd(contradiction))
        };
        stated(formula, proof)
    }

    /// `false`, from evidence for all the literals of a nogood.
    fn refute(&mut self, index: usize) -> Derivation {
        let Nogood { literals, origin } = self.nogood(index);
        match origin {
            Origin::Learned { steps, conflict } => match self.learned.get(&index) {
                Some(&level) => literals.iter().fold(hypothesis(level), |lemma, &it| apply(lemma, self.evidence(it))),
                None => self.follow(steps, *conflict),
            },
            Origin::Given(Why::Falsity) => self.evidence(literals[0]),
            Origin::Given(Why::Disjunction) => self.by_cases(literals, None),
            Origin::Given(Why::Impossible(divisor)) => impossible(self.evidence(literals[0]), divisor),
            Origin::Given(Why::Linear(refutation)) => self.by_refutation(refutation, literals),
            Origin::Given(Why::Distinctness) => self.distinctness(literals[0]),
            Origin::Given(Why::Exhaustion(term)) => {
                let case = |&literal: &Literal| {
                    let body = self.clash(!literal, hypothesis(self.depth));
                    Case { fields: Vec::new(), hypotheses: vec!["h".into()], body }
                };
                Rule::Match(term.clone(), literals.iter().map(case).collect()).into()
            }
            Origin::Given(why) => {
                let (last, premises) = literals.split_last().expect("a nogood has a literal");
                let proof = self.conclude(why, premises, !*last).expect("every other nogood has a conclusion");
                self.clash(!*last, proof)
            }
        }
    }

    /// From a disjunction, one side if the other is denied, or `false` if both are.
    fn by_cases(&self, literals: &[Literal], wanted: Option<Literal>) -> Derivation {
        let side = |denied: Literal| match wanted {
            Some(wanted) if wanted == !denied => hypothesis(self.depth),
            _ => absurd(self.clash(!denied, hypothesis(self.depth))),
        };
        cases(self.evidence(literals[0]), side(literals[1]), side(literals[2]))
    }

    /// States the conclusion of a nogood that has one.
    fn conclude(&mut self, why: &Why, premises: &[Literal], conclusion: Literal) -> Option<Derivation> {
        if let Why::Fact(proof) = why {
            return Some(proof.clone());
        }
        let formula = self.solver.formula(conclusion);
        let premise = |position: usize| self.evidence(premises[position]);
        Some(match why {
            Why::Projection(side) => project(*side, premise(0)),
            Why::Pair => stated(formula, Rule::AndIntroduction(premise(0), premise(1))),
            Why::Injection(side) => stated(formula, Rule::OrIntroduction(*side, premise(0))),
            Why::ModusPonens => apply(premise(0), premise(1)),
            Why::TrueConclusion => stated(formula, assuming(premise(0))),
            Why::FalsePremise => stated(formula, assuming(absurd(self.clash(!premises[0], hypothesis(self.depth))))),
            Why::Antisymmetry => antisymmetry(&formula, vec![premise(0), premise(1)]),
            Why::Chain(directions) => self.chain(formula, premises, directions),
            Why::Congruence(symbol, pairs) => self.congruence(formula, premises, symbol, pairs),
            Why::Injectivity(field) => self.injectivity(formula, premises[0], *field),
            Why::Product(product) => self.by_product(product, premises, formula),
            _ => return None,
        })
    }

    fn sides(&self, equation: Literal) -> (&'a Term, &'a Term) {
        let parts = self.solver.propositions[equation.proposition()].formula.parts();
        (&parts[0], &parts[1])
    }

    fn chain(&self, formula: Formula, links: &[Literal], directions: &[bool]) -> Derivation {
        let mut oriented = links.iter().zip(directions).map(|(&link, &backwards)| match self.sides(link) {
            (left, right) if backwards => (left, symmetry(left, right, self.evidence(link))),
            (_, right) => (right, self.evidence(link)),
        });
        let Some(first) = oriented.next() else { return stated(formula, Rule::Reflexivity) };
        let (_, proof) = oriented.fold(first, |(middle, so_far), (end, link)| {
            let terms = vec![formula.parts()[0].clone(), middle.clone(), end.clone()];
            (end, Rule::Law(Law::Transitivity, terms, vec![so_far, link]).into())
        });
        proof
    }

    /// Rewrites the right side of `f(a) = f(a)`, one argument at a time.
    fn congruence(
        &self,
        formula: Formula,
        equations: &[Literal],
        symbol: &Expression,
        pairs: &[[Term; 2]],
    ) -> Derivation {
        let mut arguments: Vec<Term> = pairs.iter().map(|[left, _]| left.clone()).collect();
        let mut proof = Rule::Reflexivity.into();
        let differing = pairs.iter().enumerate().filter(|(_, [left, right])| left != right);
        for ((position, [_, right]), &equation) in differing.zip(equations) {
            arguments[position] = Expression::bound(0, right.sort().clone());
            let motive = Expression::equal(formula.parts()[0].clone(), symbol.instantiate(&arguments));
            proof = rewrite(right.sort(), motive, self.evidence(equation), proof);
            arguments[position] = right.clone();
        }
        stated(formula, proof)
    }

    fn injectivity(&self, formula: Formula, equation: Literal, field: usize) -> Derivation {
        let (left, _) = self.sides(equation);
        let selected = Expression::bound(left.parts().len() - 1 - field, left.parts()[field].sort().clone());
        self.observe(formula, equation, selected, left.parts()[field].clone())
    }

    fn distinctness(&self, equation: Literal) -> Derivation {
        let [zero, one] = [0, 1].map(Expression::natural);
        impossible(self.observe(Expression::equal(zero.clone(), one.clone()), equation, zero, one), &1.into())
    }

    /// Proves `formula` by applying, to both sides of an equation between constructors, the `match` that gives `own`
    /// for the left one and `otherwise` for any other.
    fn observe(&self, formula: Formula, equation: Literal, own: Term, otherwise: Term) -> Derivation {
        let (left, _) = self.sides(equation);
        let sort = left.sort();
        let arms = (0..sort.constructor_count()).map(|index| {
            let body = if matches!(left.head(), Head::Construct(_, it) if *it == index) { &own } else { &otherwise };
            let bind = |body, field: Sort| Expression::lambda(Binder::new("x", field), body);
            sort.fields(index).into_iter().rfold(body.clone(), bind)
        });
        let observed = Expression::new(Head::Match, [Expression::bound(0, sort.clone())].into_iter().chain(arms));
        let motive = Expression::equal(formula.parts()[0].clone(), observed);
        stated(formula, rewrite(sort, motive, self.evidence(equation), Rule::Reflexivity.into()))
    }
}
