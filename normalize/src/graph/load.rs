//! From the kernel's derivations to templates: graphs that are never reduced, only instantiated.

use std::rc::Rc;

use hae_kernel::{Budget, Expression, Limits, Parameter, Rule, Step, Theorem, deep};
use hae_notation::{Annotated, annotate_theorem};
use hae_sequent::replace_variables;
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
                limits,
            };
            self.templates.insert(key.clone(), loader.proof(&annotate_theorem(theorem)?)?);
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
    limits: Limits,
}

impl Loader<'_> {
    fn proof(&mut self, step: &Annotated) -> Result<Proof, Error> {
        let mut premises = Vec::with_capacity(step.premises.len());
        for premise in &step.premises {
            premises.push(deep(|| self.premise(premise))?);
        }
        let Some((kind, terms)) = self.rule(step) else { return Ok(premises.swap_remove(0).proof) };
        let terms = terms.iter().map(|term| self.expression(term)).collect::<Result<_, _>>()?;
        let place = Place { theorem: self.theorem, mark: step.derivation.mark() };
        let inference = Inference { kind, terms, premises, place };
        Ok(Proof::new(self.expression(&step.conclusion)?, as_excluded_middle_rule(&inference).unwrap_or(inference)))
    }

    fn premise(&mut self, premise: &hae_notation::Premise) -> Result<Premise, Error> {
        let heights = (self.variables.len(), self.assumptions.len());
        let mut binds: Vec<Symbol> = premise.variables.iter().map(Symbol::variable).collect();
        self.variables.extend(binds.iter().map(Symbol::term));
        for (name, _) in &premise.hypotheses {
            let assumption = Symbol::assumption(name.clone());
            self.assumptions.push(assumption.identity);
            binds.push(assumption);
        }
        let proof = self.proof(&premise.step)?;
        self.variables.truncate(heights.0);
        self.assumptions.truncate(heights.1);
        Ok(Premise { binds, proof })
    }

    fn expression(&self, expression: &Expression) -> Result<Expression, Error> {
        let named = replace_variables(expression, |level, _| self.variables.get(level).cloned());
        Ok(named.instantiate_parameters(self.parameters, self.values, &mut Budget::new(self.limits))?)
    }

    /// The kind and the terms of a step. An ascription has none, since every node of a graph knows its conclusion.
    fn rule(&self, step: &Annotated) -> Option<(Kind, Vec<Expression>)> {
        let used_as = |position: usize| &step.premises[position].step.used_as;
        let plain = |kind| (kind, Vec::new());
        Some(match step.derivation.rule() {
            Rule::Stated(..) => return None,
            Rule::Hypothesis(level) => plain(Kind::Assumption(self.assumptions[*level])),
            Rule::Theorem(theorem, values) => (Kind::Theorem(theorem.clone()), values.clone()),
            Rule::AndElimination(side, _) => plain(Kind::AndElimination(*side)),
            Rule::ImpliesElimination(..) => plain(Kind::ImpliesElimination),
            Rule::ForallElimination(_, term) => (Kind::ForallElimination, vec![term.clone()]),
            Rule::Rewrite(motive, ..) => {
                (Kind::Rewrite, [motive].into_iter().chain(used_as(0).parts()).cloned().collect())
            }
            Rule::ExcludedMiddle(formula) => (Kind::ExcludedMiddleAxiom, vec![formula.clone()]),
            Rule::Law(law, arguments, _) => (Kind::Law(*law), arguments.clone()),
            Rule::Arithmetic(conclusion, premises, refutations) => {
                let in_certificate = refutations.iter().flatten().filter_map(|step| match step {
                    Step::Natural(term) | Step::Square(term) | Step::Multiple(term, _) => Some(term),
                    _ => None,
                });
                let terms = [conclusion].into_iter().chain((0..premises.len()).map(used_as)).chain(in_certificate);
                (Kind::Arithmetic(Rc::new(refutations.clone())), terms.cloned().collect())
            }
            Rule::Truth => plain(Kind::Truth),
            Rule::Reflexivity => plain(Kind::Reflexivity),
            Rule::Compute => plain(Kind::Compute),
            Rule::Absurdity(_) => plain(Kind::Absurdity),
            Rule::Have(..) => plain(Kind::Have),
            Rule::AndIntroduction(..) => plain(Kind::AndIntroduction),
            Rule::OrIntroduction(side, _) => plain(Kind::OrIntroduction(*side)),
            Rule::OrElimination(..) => plain(Kind::OrElimination),
            Rule::ImpliesIntroduction(..) => plain(Kind::ImpliesIntroduction),
            Rule::ForallIntroduction(..) => plain(Kind::ForallIntroduction),
            Rule::ExistsIntroduction(witness, _) => (Kind::ExistsIntroduction, vec![witness.clone()]),
            Rule::ExistsElimination(..) => plain(Kind::ExistsElimination),
            Rule::Match(subject, _) => (Kind::Match, vec![subject.clone()]),
            Rule::Induction(_) => plain(Kind::Induction),
            Rule::CompleteInduction(..) => plain(Kind::CompleteInduction),
        })
    }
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
