//! The induction that follows a function's recursion.
//!
//! It has a case for each leaf of the function's matches on its arguments, and in each a hypothesis for every call. The
//! proof is by complete induction on a bound for each component of the measure. A call that lowers a component lowers
//! its bound by one, so a program computes a size only at the start, and where an earlier component has dropped.

use std::slice::from_ref;

use hae_kernel::{
    Binder, Case, Definition, Derivation, Error, Expression, Formula, Head, Limits, Operator, Parameter, Rule, Side,
    Sort, Step, Term, Theorem, deep,
};
use hae_notation::Printer;
use hae_package::{Generic, Role, role};
use hae_sequent::{abstracted, replace_variables};
use hae_tactics::{Problem, decide};

use crate::attempt::no_arm_fits;
use crate::calls::{Branch, Node};
use crate::cases::{Tree, constructor, with_numerals};
use crate::lemma::{Descent, tied};
use crate::prover::GLANCE;
use hae_sequent::build::*;

/// `case -> … -> case -> forall x…. P(x…)`, where each case is `forall y…. hypothesis -> … -> P(patterns)`.
pub struct Principle {
    /// Its parameters are those of the function, and then `P`.
    pub theorem: Theorem,
    /// For each case, how many variables and how many hypotheses it has.
    pub cases: Vec<(usize, usize)>,
}

#[derive(Clone, Debug)]
pub enum NoInduction {
    /// The descent of some call is not proved.
    Unproved,
    /// It has too many cases, or the kernel needs too many steps for it.
    TooLarge,
    Kernel(Error),
}

impl From<Error> for NoInduction {
    fn from(error: Error) -> Self {
        if let Error::Limit(_) = error { NoInduction::TooLarge } else { NoInduction::Kernel(error) }
    }
}

pub(crate) fn principle(function: &Definition, descent: &Descent) -> Result<Principle, NoInduction> {
    let (binders, components) = (function.arguments(), descent.measure.0.len());
    let property = Parameter::new("P", binders.iter().map(|it| it.sort.clone()).collect(), Sort::Prop)?;
    let bounds = vec![Binder::new("bound", Sort::Nat); components];
    let scope = [&bounds[..], binders].concat();
    let arguments = variables(binders, components);
    let body = tied(function, &abstracted(&descent.calls.root.term, &variables(binders, 0)));
    let tree = Tree::of(function, body, scope, arguments.clone()).ok_or(NoInduction::TooLarge)?;

    // The hypotheses are the step, the cases, and then one of complete induction for each component.
    let mut writer = Writer { function, descent, property, first_induction: 1 + tree.leaves(), cases: Vec::new() };
    let proof = writer.tree(&tree, writer.first_induction + components);
    let complete = |body, _| Rule::CompleteInduction("bound".into(), "smaller".into(), body).into();
    let proof = (0..components).fold(introducing(binders, 0, proof), complete);
    let bounded = for_all(
        &[&bounds[..], binders].concat(),
        &[variables(&bounds, 0), arguments.clone()].concat(),
        &writer.claim(&arguments),
    );

    let arguments = variables(binders, 0);
    let sizes = descent.measure.at(&arguments);
    let start = applied(
        hypothesis(writer.first_induction),
        &[&sizes[..], &arguments].concat(),
        sizes.iter().map(at_most_itself),
    );
    let proof = having(stated(bounded, proof), introducing(binders, 0, start));
    let proof = having(step()?, introducing(&[], writer.cases.len(), proof));
    let (formulas, cases): (Vec<_>, _) = writer.cases.iter().cloned().unzip();
    let statement = implying(&formulas, for_all(binders, &arguments, &writer.holds(&arguments)));
    let (name, parameters) =
        (format!("{}_induction", function.name()), [function.parameters(), &[writer.property]].concat());
    let theorem = Theorem::check(name, &parameters, statement, proof, Limits::default())?;
    theorem.declare(function.sort_variables().to_vec(), Vec::new(), Limits::default());
    Ok(Principle { theorem, cases })
}

/// `forall new, old, bound. new < old -> old <= bound -> bound - 1 < bound /\ new <= bound - 1`
fn step() -> Result<Derivation, NoInduction> {
    let binders = ["new", "old", "bound"].map(|name| Binder::new(name, Sort::Nat));
    let [new, old, bound] = [0, 1, 2].map(|level| Expression::variable(level, Sort::Nat));
    let premises = [Expression::less(new.clone(), old.clone()), Expression::less_equal(old, bound.clone())];
    let lower =
        Expression::and(Expression::less(lowered(&bound), bound.clone()), Expression::less_equal(new, lowered(&bound)));
    let goal = &for_all(&binders, &variables(&binders, 0), &implying(&premises, lower));
    let (printer, limits, budget) = (&Printer::default(), GLANCE, GLANCE.steps);
    let problem =
        Problem { variables: &[], hypotheses: &[], listed: 0, goal, printer, limits, budget, classical: false };
    Ok(stated(goal.clone(), decide(&problem, &mut { budget }).ok_or(NoInduction::Unproved)?))
}

fn lowered(bound: &Term) -> Term {
    Expression::binary(Operator::Subtract, bound.clone(), Expression::natural(1))
}

fn at_most_itself(number: &Term) -> Derivation {
    let comparison = Expression::less_equal(number.clone(), number.clone());
    Rule::Arithmetic(comparison, Vec::new(), vec![vec![Step::Denial]]).into()
}

struct Writer<'a> {
    function: &'a Definition,
    descent: &'a Descent,
    property: Parameter,
    first_induction: usize,
    /// The formula of each case so far, with its numbers of variables and hypotheses.
    cases: Vec<(Formula, (usize, usize))>,
}

/// The way from a case to a part of the body.
#[derive(Clone)]
struct Way {
    /// What each variable of the body is here.
    values: Vec<Term>,
    /// For each condition, a proof by computation or the premise that it has become.
    proofs: Vec<Derivation>,
    /// What a hypothesis is quantified over, and its premises. `first` has the levels at which they begin.
    binders: Vec<Binder>,
    premises: Vec<Formula>,
    first: (usize, usize),
}

impl Writer<'_> {
    fn holds(&self, arguments: &[Term]) -> Formula {
        Expression::new(Head::Parameter(self.property.clone()), arguments.to_vec())
    }

    /// That the property holds if the measure is within the bounds, which are the first variables.
    fn claim(&self, arguments: &[Term]) -> Formula {
        let within = |(size, level)| Expression::less_equal(size, Expression::variable(level, Sort::Nat));
        let premises: Vec<_> = self.descent.measure.at(arguments).into_iter().zip(0..).map(within).collect();
        implying(&premises, self.holds(arguments))
    }

    /// The claim at the patterns of a tree.
    fn tree(&mut self, tree: &Tree, depth: usize) -> Derivation {
        let Some((variable, trees)) = &tree.split else { return self.leaf(tree, depth) };
        let motive = abstracted(&self.claim(&tree.patterns), from_ref(variable));
        let case = |(index, inner): (usize, &Tree)| {
            let binders = &inner.scope[tree.scope.len()..];
            let built = variable.sort().construct(index, &variables(binders, tree.scope.len()));
            let back = symmetry(variable, &built, hypothesis(depth));
            let body = rewrite(variable.sort(), motive.clone(), back, deep(|| self.tree(inner, depth + 1)));
            Case { fields: binders.iter().map(|it| it.name.clone()).collect(), hypotheses: vec!["h".into()], body }
        };
        Rule::Match(variable.clone(), trees.iter().enumerate().map(case).collect()).into()
    }

    fn leaf(&mut self, Tree { patterns, scope, .. }: &Tree, depth: usize) -> Derivation {
        let patterns: Vec<Term> = patterns.iter().map(with_numerals).collect();
        let (components, conclusion) = (self.descent.measure.0.len(), self.holds(&patterns));
        let (mut own, mut binders) = (Vec::new(), Vec::new());
        replace_variables(&conclusion, |level, sort| {
            own.push(Expression::variable(level, sort.clone()));
            binders.push(scope[level].clone());
            None
        });
        let (values, first) = (patterns.clone(), (scope.len(), depth + components));
        let way = Way { values, proofs: Vec::new(), binders: Vec::new(), premises: Vec::new(), first };
        let mut found = Vec::new();
        self.gather(&self.descent.calls.root, &way, &mut found);
        let (hypotheses, proofs): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        let formula = for_all(&binders, &own, &implying(&hypotheses, conclusion));
        self.cases.push((formula, (own.len(), hypotheses.len())));
        introducing(&[], components, applied(hypothesis(self.cases.len()), &own, proofs))
    }

    fn along(&self, way: &Way, part: &Expression) -> Expression {
        replace_variables(&tied(self.function, part), |level, _| way.values[level].clone())
    }

    /// Adds the hypothesis of each call in a part of the body, with its proof.
    fn gather(&self, node: &Node, way: &Way, found: &mut Vec<(Formula, Derivation)>) {
        if let Some(call) = node.call {
            found.push(self.hypothesis(call, way));
        }
        node.operands.iter().for_each(|operand| deep(|| self.gather(operand, way, found)));
        let first = || self.along(way, &node.term.parts()[0]);
        let known = match node.term.head() {
            Head::Let(_) => Some((0, vec![first()])),
            Head::Match if !node.branches.is_empty() => constructor(&first()),
            _ => None,
        };
        for branch @ Branch { positions, variables: binders, condition, node } in &node.branches {
            let mut way = way.clone();
            match &known {
                _ if !node.term.has_recursion() => continue,
                Some((index, _)) if !positions.contains(&(index + 1)) => continue,
                Some((_, fields)) => {
                    way.values.extend(fields[..binders.len()].iter().cloned());
                    way.proofs.extend(condition.iter().map(|_| reflexivity()));
                }
                None => self.suppose(branch, &mut way),
            }
            deep(|| self.gather(node, &way, found));
        }
    }

    /// Quantifies over the variables of a branch, and makes its condition a premise.
    fn suppose(&self, branch: &Branch, way: &mut Way) {
        way.values.extend(variables(&branch.variables, way.first.0 + way.binders.len()));
        way.binders.extend(branch.variables.iter().cloned());
        let Some(condition) = branch.condition.as_ref().map(|it| self.along(way, it)) else { return };
        let given = hypothesis(way.first.1 + way.premises.len());
        let is_attempt = *condition.head() == Head::Equal && role(condition.parts()[0].sort()) == Some(Role::Attempt);
        let shown = is_attempt.then(|| no_arm_fits(&condition, self.function)).flatten();
        let (premise, proof) =
            shown.map_or((condition, given.clone()), |(premise, lemma)| (premise, apply(lemma, given)));
        way.premises.push(premise);
        way.proofs.push(proof);
    }

    fn hypothesis(&self, call: usize, way: &Way) -> (Formula, Derivation) {
        let arguments: Vec<Term> =
            self.descent.calls.all[call].arguments.iter().map(|it| self.along(way, it)).collect();
        let conclusion = implying(&way.premises, self.holds(&arguments));
        let formula = for_all(&way.binders, &variables(&way.binders, way.first.0), &conclusion);
        let guard = self.descent.cite(call, self.function, &way.values, &way.proofs);
        let proof = self.descend(guard, &arguments, way, Vec::new(), way.first.1 + way.premises.len());
        (formula, introducing(&way.binders, way.premises.len(), proof))
    }

    /// The property at `arguments`, given that the first components are `within` their bounds and that the rest `drops`.
    fn descend(
        &self,
        drops: Derivation,
        arguments: &[Term],
        way: &Way,
        mut within: Vec<Derivation>,
        depth: usize,
    ) -> Derivation {
        let (measure, position) = (&self.descent.measure, within.len());
        let (new, old) = (measure.at(arguments), measure.0[position].instantiate(&way.values[..arguments.len()]));
        let (bound, was_within) =
            (Expression::variable(position, Sort::Nat), hypothesis(way.first.1 - new.len() + position));
        let values = [new[position].clone(), old.clone(), bound.clone()];
        let both = applied(hypothesis(0), &values, [hypothesis(depth), was_within.clone()]);
        let lower = applied(
            hypothesis(self.first_induction + position),
            &[lowered(&bound)],
            [project(Side::Left, both.clone())],
        );
        let later = new[position + 1..].iter().map(at_most_itself);
        let proofs = within.iter().cloned().chain([project(Side::Right, both)]).chain(later);
        let here = applied(lower, &[&new[position + 1..], arguments].concat(), proofs);
        if position + 1 == new.len() {
            return having(drops, here);
        }
        let tie = symmetry(&new[position], &old, project(Side::Left, hypothesis(depth)));
        within.push(rewrite(&Sort::Nat, Expression::less_equal(hole(&Sort::Nat), bound), tie, was_within));
        cases(
            drops,
            here,
            deep(|| self.descend(project(Side::Right, hypothesis(depth)), arguments, way, within, depth + 1)),
        )
    }
}
