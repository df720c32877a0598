//! Chooses an induction for a closed statement, and proves its cases. Every other variable is generalised.

use std::cmp::Reverse;

use hae_kernel::{Binder, Case, Definition, Expression, Formula, Head, Recursion, Rule, Term, deep};
use hae_package::{Group, is_variable};
use hae_sequent::abstracted;
use hae_sequent::build::*;

use super::branch::{Branch, Origin};
use super::rewriter::{Obstacle, Rewriter};
use super::splits::is_finite;
use super::theory::{is_guarded, structural_argument};
use super::{Found, Prover, unless_endless};
use crate::Failure;
use crate::matching::{subexpressions, under_quantifiers};
use crate::sequent::Block;

/// How many inductions are tried for one statement.
const MOST_SCHEMES: usize = 4;

#[derive(PartialEq)]
enum Scheme {
    Variable(Term),
    /// The induction that follows the recursion of this call.
    Function(Term),
}

impl Prover<'_> {
    /// `depth` is how many inductions the lemmas for its cases may nest.
    pub(super) fn by_induction(&mut self, statement: &Formula, depth: usize) -> Found {
        let (mut branch, mut block) = (Branch::at_root(self.problem, statement.clone()), Block::default());
        while matches!(branch.goal.head(), Head::Forall(_)) {
            self.budget.spend(branch.goal.size().min(65_536))?;
            branch.introduce_one(&mut block, Origin::Given);
        }
        let own = variables(&branch.variables, 0).split_off(self.problem.variables.len());
        for scheme in unless_endless(self.schemes(&branch, &own).map(Some))?.unwrap_or_default() {
            let open = self.open.len();
            self.budget.renew()?;
            let found = unless_endless(match &scheme {
                Scheme::Variable(variable) => self.on_variable(&branch, &own, variable, depth),
                Scheme::Function(call) => self.on_function(&branch, &own, call, depth),
            })?;
            self.open.truncate(open);
            if let Some(proof) = found {
                return Ok(Some(block.around(proof)));
            }
        }
        Ok(None)
    }

    /// The best is the one that most calls wait for.
    fn schemes(&self, branch: &Branch, own: &[Term]) -> Result<Vec<Scheme>, Failure> {
        let is_inductive = |term: &Term| {
            let sort = term.sort();
            own.contains(term) && sort.constructor_count() > 0 && !is_finite(sort) && !is_variable(sort)
        };
        let mut votes: Vec<(Scheme, usize)> = Vec::new();
        let mut vote = |scheme: Scheme, weight: usize| match votes.iter_mut().find(|(known, _)| *known == scheme) {
            Some((_, total)) => *total += weight,
            None => votes.push((scheme, weight)),
        };
        let mut rewriter = Rewriter::new(&self.theory, &[], branch.depth);
        let mut conclusion = &branch.goal;
        while let (Head::Implies, [_, rest]) = (conclusion.head(), conclusion.parts()) {
            conclusion = rest;
        }
        for formula in [conclusion, &branch.goal] {
            for (part, _) in subexpressions(formula).into_iter().filter(|(it, _)| it.loose_range() == 0) {
                self.budget.spend(4)?;
                let simpler = rewriter.term(part)?.term;
                let Some(stuck) = rewriter.stuck_at(&simpler) else { continue };
                if let Head::Call(function) = simpler.head()
                    && needs_own_induction(function)
                    && followed(function, &simpler).any(|(_, argument)| own.contains(argument))
                {
                    vote(Scheme::Function(simpler.clone()), if is_guarded(function) { 6 } else { 1 });
                }
                if let Obstacle::Cases(subject) = stuck.obstacle
                    && is_inductive(&subject)
                {
                    vote(Scheme::Variable(subject), 2);
                }
            }
        }
        // Arithmetic, or a witness, can call for an induction that no function does.
        if votes.is_empty() || matches!(conclusion.head(), Head::Exists(_) | Head::Or) {
            let others = own.iter().filter(|it| is_inductive(it)).map(|it| (Scheme::Variable(it.clone()), 0));
            votes.extend(others.filter(|(new, _)| votes.iter().all(|(known, _)| known != new)).collect::<Vec<_>>());
        }
        votes.sort_by_key(|(_, weight)| Reverse(*weight));
        Ok(votes.into_iter().take(MOST_SCHEMES).map(|(scheme, _)| scheme).collect())
    }

    fn on_variable(&mut self, branch: &Branch, own: &[Term], variable: &Term, depth: usize) -> Found {
        let (others, claim) = generalised(branch, own, std::slice::from_ref(variable));
        let (sort, mut found) = (variable.sort(), Vec::new());
        for constructor in 0..sort.constructor_count() {
            let mut case = branch.clone();
            let fields = case.declare_fields(variable, constructor, 0);
            for field in fields.iter().filter(|field| field.sort() == sort) {
                case.assume(claim.instantiate(std::slice::from_ref(field)), Origin::Derived);
            }
            case.goal = claim.instantiate(&[sort.construct(constructor, &fields)]);
            let fields = case.variables[branch.variables.len()..].iter().map(|it| it.name.clone()).collect();
            let hypotheses = vec!["ih".into(); case.facts.len()];
            let Some(body) = self.case(case, others.len(), depth)? else { return Ok(None) };
            found.push(Case { fields, hypotheses, body });
        }
        let universal = Expression::forall(binder_of(branch, variable), claim);
        let arguments = [std::slice::from_ref(variable), &others].concat();
        Ok(Some(applied(stated(universal, Rule::Induction(found)), &arguments, [])))
    }

    fn on_function(&mut self, branch: &Branch, own: &[Term], call: &Term, depth: usize) -> Found {
        let Head::Call(function) = call.head() else { return Ok(None) };
        let Some((theorem, shapes)) = self.theory.induction(function) else { return Ok(None) };
        let (values, arguments) = call.parts().split_at(function.parameters().len());
        // The claim ignores any argument that is not a variable of its own.
        let mut chosen = variables(function.arguments(), branch.variables.len());
        for (position, argument) in followed(function, call) {
            if own.contains(argument) && !chosen.contains(argument) && !values.iter().any(|it| mentions(it, argument)) {
                chosen[position] = argument.clone();
            }
        }
        // The values of the function's parameters are the same in every case.
        let free: Vec<Term> =
            own.iter().filter(|it| !values.iter().any(|value| mentions(value, it))).cloned().collect();
        let (others, claim) = generalised(branch, &free, &chosen);
        let values = [values, &[lambdas(function.arguments(), claim)]].concat();
        let principle =
            self.budget.compute(|it| theorem.statement().instantiate_parameters(theorem.parameters(), &values, it))?;
        self.budget.spend(4 * principle.size().min(1 << 20))?;
        let (mut rest, mut proofs) = (&principle, Vec::new());
        for (variables, hypotheses) in shapes {
            let (mut case, mut block) = (branch.with_goal(rest.parts()[0].clone()), Block::default());
            (0..variables + hypotheses).for_each(|_| _ = case.introduce_one(&mut block, Origin::Derived));
            let Some(body) = self.case(case, others.len(), depth)? else { return Ok(None) };
            proofs.push(block.around(body));
            rest = &rest.parts()[1];
        }
        let universal = applied(Rule::Theorem(theorem, values).into(), &[], proofs);
        Ok(Some(applied(universal, &[arguments, &others].concat(), [])))
    }

    /// Introduces the generalised variables again, and takes each hypothesis at those, since that is the likeliest instance.
    fn case(&mut self, mut case: Branch, generalised: usize, depth: usize) -> Found {
        let (mut block, outside) = (Block::default(), case.variables.len());
        (0..generalised).for_each(|_| _ = case.introduce_one(&mut block, Origin::Given));
        let others = variables(&case.variables[outside..], outside);
        for fact in case.facts.clone().into_iter().filter(|_| generalised > 0) {
            if let Some(matrix) = under_quantifiers(&fact.formula, &others) {
                case.have(&mut block, matrix.instantiate(&others), applied(fact.proof, &others, []), Origin::Derived);
            }
        }
        Ok(self.solve(case, depth)?.map(|body| block.around(body)))
    }
}

/// The variables that are not chosen, and the goal for all of those, with a hole for each chosen one.
fn generalised(branch: &Branch, own: &[Term], chosen: &[Term]) -> (Vec<Term>, Formula) {
    let others: Vec<Term> = own.iter().filter(|it| !chosen.contains(it)).cloned().collect();
    let binders: Vec<Binder> = others.iter().map(|it| binder_of(branch, it)).collect();
    let claim = abstracted(&for_all(&binders, &others, &branch.goal), chosen);
    (others, claim)
}

fn binder_of(branch: &Branch, variable: &Term) -> Binder {
    branch.variables[variable.variable_range() - 1].clone()
}

fn mentions(expression: &Expression, variable: &Term) -> bool {
    hae_sequent::variables_in(expression).contains(variable)
}

/// The arguments that a function's induction is to follow, with their positions.
fn followed<'t>(function: &Definition, call: &'t Term) -> impl Iterator<Item = (usize, &'t Term)> {
    let structural = structural_argument(function, call);
    let arguments = call.parts()[function.parameters().len()..].iter().enumerate();
    arguments.filter(move |(_, argument)| structural.is_none_or(|it| std::ptr::eq(it, *argument)))
}

/// Whether it recurses on anything but the fields of one argument, as `half` does on a field of a field.
fn needs_own_induction(function: &Definition) -> bool {
    /// `distances` says how many fields each bound variable is below the argument at `position`.
    fn skips(term: &Term, position: usize, distances: &mut Vec<Option<usize>>, fields: Option<usize>) -> bool {
        let distance = |term: &Term, distances: &[Option<usize>]| match term.head() {
            Head::Bound(index, _) => *distances.iter().nth_back(*index)?,
            _ => None,
        };
        let below = match (term.head(), term.parts()) {
            _ if !term.has_recursion() => return false,
            (Head::Recurse(_), arguments) if distance(&arguments[position], distances) != Some(1) => return true,
            (Head::Match, [subject, ..]) => distance(subject, distances).map(|it| it + 1),
            (Head::Lambda(_), _) => fields,
            _ => None,
        };
        term.parts().iter().enumerate().any(|(index, part)| {
            let outside = distances.len();
            distances.resize(outside + term.head().binders_over(index, term.parts().len()), below);
            let found = deep(|| skips(part, position, distances, below));
            distances.truncate(outside);
            found
        })
    }
    match function.recursion() {
        _ if Group::of(function).is_some() => false,
        Recursion::Structural(position) if function.body().size() < 10_000 => {
            let mut distances = (0..function.arguments().len()).map(|it| (it == *position).then_some(0)).collect();
            skips(function.body(), *position, &mut distances, None)
        }
        recursion => *recursion != Recursion::None,
    }
}
