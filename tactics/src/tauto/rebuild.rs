//! From the solver's log to a kernel derivation.
//!
//! Each needed clause that was derived becomes one lemma, `n₁ -> … -> nₖ -> p₁ \/ … \/ pₘ`. Its proof follows the unit
//! propagation that justified it: a true variable is a hypothesis, and a false one is a way to reach the lemma's
//! conclusion from it.

use super::clause::{Clause, Origin};
use super::formula::{Node, Shape};
use super::search::Proof;
use crate::budget::{Exhausted, Steps};
use crate::build::{absurd, apply, assuming, cases, hypothesis, stated};
use hae_kernel::{Derivation, Expression, Formula, Name, Rule, Side, deep};
use hashbrown::HashMap;

/// What it costs to build and to check the use of one literal of a premise.
const STEPS_FOR_A_LITERAL: usize = 50;
const HYPOTHESIS: Name = Name::new_static("h");
const LEMMA: Name = Name::new_static("lemma");
const CONTINUATION: Name = Name::new_static("suffices");

/// A derivation of the goal under the `depth` hypotheses of the sequent. `formulas` has those of the sequent's nodes.
pub fn rebuild(
    proof: &Proof,
    formulas: Vec<Formula>,
    mut depth: usize,
    steps: &Steps,
) -> Result<Derivation, Exhausted> {
    let log = &proof.log;
    let mut lemmas = log.support(proof.conclusion);
    let uses = lemmas.iter().flat_map(|&lemma| log.premises(lemma)).map(|&premise| log.literals(premise).len());
    steps.spend(uses.sum::<usize>().saturating_mul(STEPS_FOR_A_LITERAL))?;
    lemmas.retain(|&clause| !log.premises(clause).is_empty());
    let last = match log.origin(proof.conclusion) {
        Origin::Resolution(_) => lemmas.pop().map_or(&[][..], |conclusion| log.premises(conclusion)),
        _ => std::slice::from_ref(&proof.conclusion),
    };

    let mut builder = Builder::new(proof, formulas);
    let mut proved = Vec::new();
    for lemma in lemmas {
        proved.push(builder.lemma(lemma, depth));
        builder.lemmas.insert(lemma, hypothesis(depth));
        depth += 1;
    }
    builder.facts.clear();
    builder.aim_at(builder.sides(proof.conclusion).1);
    let mut body = builder.propagate(last, depth);
    if builder.disjuncts.is_empty() {
        body = absurd(body);
    }
    Ok(proved.into_iter().rfold(body, |body, lemma| Rule::Have(LEMMA, lemma, body).into()))
}

struct Builder<'a> {
    proof: &'a Proof,
    formulas: Vec<Formula>,
    lemmas: HashMap<Clause, Derivation>,
    /// The disjuncts, and the whole, of what is being derived.
    disjuncts: Vec<Node>,
    target: Formula,
    facts: HashMap<Node, Evidence>,
}

/// What is known of a formula. The derivations bind nothing, so they hold at any depth.
enum Evidence {
    Holds(Derivation),
    /// It is the disjunct of the target at this position.
    Disjunct(usize),
    /// It implies the target.
    Suffices(Derivation),
}

impl<'a> Builder<'a> {
    fn new(proof: &'a Proof, mut formulas: Vec<Formula>) -> Self {
        for node in proof.graph.nodes().skip(formulas.len()) {
            let part = |part: Node| formulas[part.index()].clone();
            formulas.push(match proof.graph.shape(node) {
                Shape::And(a, b) => Expression::and(part(a), part(b)),
                Shape::Or(a, b) => Expression::or(part(a), part(b)),
                _ => unreachable!("the search adds only conjunctions and disjunctions"),
            });
        }
        let target = Expression::truth(false);
        Self { proof, formulas, lemmas: HashMap::new(), disjuncts: Vec::new(), target, facts: HashMap::new() }
    }

    fn lemma(&mut self, clause: Clause, depth: usize) -> Derivation {
        let (mut antecedents, mut disjuncts) = self.sides(clause);
        if let Origin::Discharge(implication, _) = *self.proof.log.origin(clause) {
            let (antecedent, consequent) = self.parts(implication);
            antecedents.push(antecedent);
            disjuncts = vec![consequent];
        }
        self.facts.clear();
        self.aim_at(disjuncts);
        for (position, &antecedent) in antecedents.iter().enumerate() {
            self.facts.insert(antecedent, Evidence::Holds(hypothesis(depth + position)));
        }
        let body = self.propagate(self.proof.log.premises(clause), depth + antecedents.len());
        let (statement, body) = antecedents.iter().rfold((self.target.clone(), body), |(statement, body), &node| {
            (Expression::implies(self.formula(node), statement), assuming(body))
        });
        stated(statement, body)
    }

    fn aim_at(&mut self, disjuncts: Vec<Node>) {
        self.facts.extend(disjuncts.iter().enumerate().map(|(position, &node)| (node, Evidence::Disjunct(position))));
        self.target = self.disjunction(&disjuncts);
        self.disjuncts = disjuncts;
    }

    /// Derives the target. Each premise but the last has one literal of which nothing is known yet.
    fn propagate(&mut self, premises: &[Clause], depth: usize) -> Derivation {
        let (&premise, rest) = premises.split_first().expect("the last premise has no open literal");
        let open = self.proof.log.literals(premise).iter().find(|literal| !self.facts.contains_key(&literal.node()));
        deep(|| match open {
            Some(open) if !open.is_positive() => self.suffices(open.node(), premise, rest, depth),
            _ => self.apply(premise, rest, depth),
        })
    }

    /// Shows by `premise` that `node` implies the target, and goes on with the `rest`.
    fn suffices(&mut self, node: Node, premise: Clause, rest: &[Clause], depth: usize) -> Derivation {
        self.facts.insert(node, Evidence::Holds(hypothesis(depth)));
        let body = assuming(self.apply(premise, &[], depth + 1));
        let continuation = stated(Expression::implies(self.formula(node), self.target.clone()), body);
        self.facts.insert(node, Evidence::Suffices(hypothesis(depth)));
        Rule::Have(CONTINUATION, continuation, self.propagate(rest, depth + 1)).into()
    }

    /// Derives the target from a clause whose antecedents hold.
    fn apply(&mut self, clause: Clause, rest: &[Clause], depth: usize) -> Derivation {
        let (conclusion, disjuncts) = self.conclusion(clause, depth);
        self.eliminate(conclusion, &disjuncts, rest, depth)
    }

    /// Derives the target from a disjunction. The `rest` of the premises deal with the one disjunct that may be open.
    fn eliminate(&mut self, derivation: Derivation, disjuncts: &[Node], rest: &[Clause], depth: usize) -> Derivation {
        match *disjuncts {
            [] => absurd(derivation),
            [node] => match self.facts.get(&node) {
                Some(Evidence::Disjunct(position)) => inject(derivation, *position, self.disjuncts.len()),
                Some(Evidence::Suffices(continuation)) => apply(continuation.clone(), derivation),
                _ => self.bind(node, derivation, rest, depth),
            },
            _ => {
                let (left, right) = disjuncts.split_at(disjuncts.len() / 2);
                let mut case = |half| self.eliminate(hypothesis(depth), half, rest, depth + 1);
                cases(derivation, case(left), case(right))
            }
        }
    }

    /// Takes `node` as proved, and goes on with the `rest`.
    fn bind(&mut self, node: Node, derivation: Derivation, rest: &[Clause], depth: usize) -> Derivation {
        let lemma = match derivation.rule() {
            Rule::Hypothesis(_) => {
                self.facts.insert(node, Evidence::Holds(derivation));
                return self.propagate(rest, depth);
            }
            Rule::AndElimination(..) | Rule::ImpliesElimination(..) => derivation,
            _ => stated(self.formula(node), derivation),
        };
        self.facts.insert(node, Evidence::Holds(hypothesis(depth)));
        Rule::Have(HYPOTHESIS, lemma, self.propagate(rest, depth + 1)).into()
    }

    /// A derivation of the disjunction that a clause gives when its antecedents hold, and the disjuncts.
    fn conclusion(&self, clause: Clause, depth: usize) -> (Derivation, Vec<Node>) {
        let (antecedents, disjuncts) = self.sides(clause);
        let holds = |node: Node| match &self.facts[&node] {
            Evidence::Holds(derivation) => derivation.clone(),
            _ => unreachable!("the antecedents of a unit or a conflict are true"),
        };
        let (first, second) = (|node| holds(self.parts(node).0), |node| holds(self.parts(node).1));
        let newest = || (HYPOTHESIS, hypothesis(depth));
        let rule = match *self.proof.log.origin(clause) {
            Origin::Hypothesis(level) => Rule::Hypothesis(level),
            Origin::Truth => Rule::Truth,
            Origin::Falsity(node) => return (holds(node), disjuncts),
            Origin::Pair(node) => Rule::AndIntroduction(first(node), second(node)),
            Origin::First(node) => Rule::AndElimination(Side::Left, holds(node)),
            Origin::Second(node) => Rule::AndElimination(Side::Right, holds(node)),
            Origin::Left(node) => Rule::OrIntroduction(Side::Left, first(node)),
            Origin::Right(node) => Rule::OrIntroduction(Side::Right, second(node)),
            Origin::Cases(node) if disjuncts.len() == 1 => Rule::OrElimination(holds(node), newest(), newest()),
            Origin::Cases(node) => return (holds(node), <[Node; 2]>::from(self.parts(node)).to_vec()),
            Origin::Application(node) => Rule::ImpliesElimination(holds(node), first(node)),
            Origin::Weakening(node) => Rule::ImpliesIntroduction(HYPOTHESIS, second(node)),
            Origin::Identity => Rule::ImpliesIntroduction(HYPOTHESIS, newest().1),
            Origin::Discharge(..) | Origin::Resolution(_) => {
                let apply = |major, &node: &Node| apply(major, holds(node));
                return (antecedents.iter().fold(self.lemmas[&clause].clone(), apply), disjuncts);
            }
            Origin::Classical => unreachable!("a classical refutation is never rebuilt"),
        };
        (rule.into(), disjuncts)
    }

    /// The antecedents and the disjuncts of a clause, in an order that does not depend on the solver's watches.
    fn sides(&self, clause: Clause) -> (Vec<Node>, Vec<Node>) {
        let side = |positive: bool| {
            let literals = self.proof.log.literals(clause).iter().filter(|literal| literal.is_positive() == positive);
            let mut nodes: Vec<Node> = literals.map(|literal| literal.node()).collect();
            nodes.sort_unstable();
            nodes
        };
        (side(false), side(true))
    }

    fn parts(&self, node: Node) -> (Node, Node) {
        match self.proof.graph.shape(node) {
            Shape::And(a, b) | Shape::Or(a, b) | Shape::Implies(a, b) => (a, b),
            _ => unreachable!("only a connective has rules that name its parts"),
        }
    }

    fn formula(&self, node: Node) -> Formula {
        self.formulas[node.index()].clone()
    }

    /// A balanced disjunction, so that an injection takes logarithmically many rules.
    fn disjunction(&self, disjuncts: &[Node]) -> Formula {
        match *disjuncts {
            [] => Expression::truth(false),
            [node] => self.formula(node),
            _ => {
                let (left, right) = disjuncts.split_at(disjuncts.len() / 2);
                Expression::or(self.disjunction(left), self.disjunction(right))
            }
        }
    }
}

/// From the disjunct at `position` to the balanced disjunction of `count`.
fn inject(derivation: Derivation, position: usize, count: usize) -> Derivation {
    match count / 2 {
        0 => derivation,
        half if position < half => Rule::OrIntroduction(Side::Left, inject(derivation, position, half)).into(),
        half => Rule::OrIntroduction(Side::Right, inject(derivation, position - half, count - half)).into(),
    }
}
