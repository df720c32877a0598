//! From the kernel's derivations to templates: graphs that are never reduced, only instantiated.

use std::rc::Rc;

use hae_kernel::{Budget, Expression, Limits, Parameter, Rule, Theorem, deep};
use hae_sequent::{Sequent, children, replace_variables};
use hashbrown::HashMap;

use super::proof::{Inference, Kind, Place, Premise, Proof};
use super::substitution::{Substitution, Value};
use super::symbol::{Identity, Symbol, visit_variables};
use crate::Error;

/// The instances of theorems that have been unfolded.
#[derive(Default)]
pub(crate) struct Library {
    templates: HashMap<(Theorem, Vec<Expression>), Proof>,
    theorems: Vec<Theorem>,
}

impl Library {
    /// The derivation of `theorem`, with these values for its parameters.
    pub fn unfold(&mut self, theorem: &Theorem, values: &[Expression], limits: Limits) -> Result<Proof, Error> {
        let key = (theorem.clone(), values.to_vec());
        if !self.templates.contains_key(&key) {
            if theorem.derivation().is_none() {
                return Err(Error::NoDerivation(theorem.clone()));
            }
            let mut loader = Loader {
                theorem: self.theorems.len() as u32,
                parameters: theorem.parameters(),
                values,
                variables: Vec::new(),
                assumptions: Vec::new(),
                stated: HashMap::new(),
                limits,
            };
            self.templates.insert(key.clone(), loader.proof(&Sequent::of(theorem)?)?);
            self.theorems.push(theorem.clone());
        }
        // The only free symbols are the variables in the values, which stand for themselves.
        let mut variables = HashMap::new();
        for value in values {
            visit_variables(value, &mut |identity, term| drop(variables.insert(identity, Value::Term(term.clone()))));
        }
        Ok(Proof::suspended(&self.templates[&key], Substitution::new(variables)))
    }

    pub fn theorem_at(&self, place: Place) -> &Theorem {
        &self.theorems[place.theorem as usize]
    }
}

struct Loader<'a> {
    theorem: u32,
    parameters: &'a [Parameter],
    values: &'a [Expression],
    /// The symbol at each level of the kernel's two stacks.
    variables: Vec<Expression>,
    assumptions: Vec<Identity>,
    /// The steps that state their conclusion, by number.
    stated: HashMap<usize, Proof>,
    limits: Limits,
}

impl Loader<'_> {
    fn proof(&mut self, step: &Sequent) -> Result<Proof, Error> {
        if let Some(known) = step.number().and_then(|number| self.stated.get(&number)) {
            return Ok(known.clone());
        }
        let premises = (0..step.premises().len()).map(|position| deep(|| self.premise(step, position)));
        let mut premises = premises.collect::<Result<Vec<_>, _>>()?;
        let proof = match self.kind(step.rule()) {
            Some(kind) => {
                let terms = terms(step).iter().map(|term| self.expression(term)).collect::<Result<_, _>>()?;
                let place = Place { theorem: self.theorem, mark: step.derivation().mark() };
                let inference = Inference { kind, terms, premises, place };
                Proof::new(
                    self.expression(&step.conclusion().force())?,
                    as_excluded_middle_rule(&inference).unwrap_or(inference),
                )
            }
            None => premises.swap_remove(0).proof,
        };
        self.stated.extend(step.number().map(|number| (number, proof.clone())));
        Ok(proof)
    }

    fn premise(&mut self, step: &Sequent, position: usize) -> Result<Premise, Error> {
        let premise = &step.premises()[position];
        let heights = (self.variables.len(), self.assumptions.len());
        let mut binds: Vec<Symbol> = premise.variables.iter().map(Symbol::variable).collect();
        self.variables.extend(binds.iter().map(Symbol::term));
        for (name, _) in &premise.hypotheses {
            let assumption = Symbol::assumption(name.clone());
            self.assumptions.push(assumption.identity);
            binds.push(assumption);
        }
        let proof = self.proof(&step.premise(position)?)?;
        self.variables.truncate(heights.0);
        self.assumptions.truncate(heights.1);
        Ok(Premise { binds, proof })
    }

    fn expression(&self, expression: &Expression) -> Result<Expression, Error> {
        let named = replace_variables(expression, |level, _| self.variables.get(level).cloned());
        Ok(named.instantiate_parameters(self.parameters, self.values, &mut Budget::new(self.limits))?)
    }

    /// An ascription has no kind, since every node of a graph knows its conclusion.
    fn kind(&self, rule: &Rule) -> Option<Kind> {
        Some(match rule {
            Rule::Stated(..) => return None,
            Rule::Hypothesis(level) => Kind::Assumption(self.assumptions[*level]),
            Rule::Theorem(theorem, _) => Kind::Theorem(theorem.clone()),
            Rule::AndElimination(side, _) => Kind::AndElimination(*side),
            Rule::ImpliesElimination(..) => Kind::ImpliesElimination,
            Rule::ForallElimination(..) => Kind::ForallElimination,
            Rule::Rewrite(..) => Kind::Rewrite,
            Rule::ExcludedMiddle(_) => Kind::ExcludedMiddleAxiom,
            Rule::Law(law, ..) => Kind::Law(*law),
            Rule::Arithmetic(_, _, refutations) => Kind::Arithmetic(Rc::new(refutations.clone())),
            Rule::Truth => Kind::Truth,
            Rule::Reflexivity => Kind::Reflexivity,
            Rule::Compute => Kind::Compute,
            Rule::Absurdity(_) => Kind::Absurdity,
            Rule::Have(..) => Kind::Have,
            Rule::AndIntroduction(..) => Kind::AndIntroduction,
            Rule::OrIntroduction(side, _) => Kind::OrIntroduction(*side),
            Rule::OrElimination(..) => Kind::OrElimination,
            Rule::ImpliesIntroduction(..) => Kind::ImpliesIntroduction,
            Rule::ForallIntroduction(..) => Kind::ForallIntroduction,
            Rule::ExistsIntroduction(..) => Kind::ExistsIntroduction,
            Rule::ExistsElimination(..) => Kind::ExistsElimination,
            Rule::Match(..) => Kind::Match,
            Rule::Induction(_) => Kind::Induction,
            Rule::CompleteInduction(..) => Kind::CompleteInduction,
        })
    }
}

/// The expressions that the rule holds, and what [`Kind`] says that a node keeps of its premises' formulas.
fn terms(step: &Sequent) -> Vec<Expression> {
    let mut terms: Vec<Expression> = children(step.rule()).expressions.into_iter().cloned().collect();
    let formulas = step.premises().iter().map(|premise| premise.formula.force());
    match step.rule() {
        Rule::Rewrite(..) => terms.extend(formulas.take(1).flat_map(|equation| equation.parts().to_vec())),
        Rule::Arithmetic(..) => drop(terms.splice(1..1, formulas)),
        _ => {}
    }
    terms
}

/// Recognises the derivation of the EM1 rule: ∨E on the axiom, with ∃E on the right assumption and no other use of it.
fn as_excluded_middle_rule(inference: &Inference) -> Option<Inference> {
    let (Kind::OrElimination, [axiom, left, right]) = (&inference.kind, &inference.premises[..]) else { return None };
    let (major, opening) = (axiom.proof.inference(), right.proof.inference());
    let (Kind::ExcludedMiddleAxiom, Kind::ExistsElimination) = (&major.kind, &opening.kind) else { return None };
    let existential = right.binds[0].identity;
    let opens_it = matches!(opening.premise(0).inference().kind, Kind::Assumption(opened) if opened == existential);
    (opens_it && !opening.premise(1).may_mention(existential)).then(|| Inference {
        kind: Kind::ExcludedMiddleRule,
        terms: major.terms.iter().chain(axiom.proof.conclusion().parts()).cloned().collect(),
        premises: vec![left.clone(), opening.premises[1].clone()],
        place: major.place,
    })
}
