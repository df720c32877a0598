//! From the kernel's derivations to templates: graphs that are never reduced, only instantiated.

use std::rc::Rc;

use hae_kernel::{Delayed, Expression, Head, Limits, Rule, Sort, Theorem, deep};
use hae_sequent::{Sequent, children, sides, states_conclusion};
use hashbrown::HashMap;

use super::conclusion::{Instance, Statement, is_large};
use super::proof::{Inference, Kind, Place, Premise, Proof};
use super::substitution::{Substitution, Value};
use super::symbol::{Identity, Symbol, assumed_at, assumption_at, is_variable, variable_at, visit_variables};
use crate::Error;

/// The instances of theorems that have been unfolded.
#[derive(Default)]
pub(crate) struct Library {
    templates: HashMap<(Theorem, Vec<Expression>), Proof>,
    theorems: Vec<Theorem>,
    /// How many hypotheses of the first theorem are assumed.
    assumed: usize,
}

impl Library {
    /// The first theorem to be unfolded is the one that is normalised, which begins with `assumed` hypotheses.
    pub fn new(assumed: usize) -> Self {
        Library { assumed, ..Library::default() }
    }

    /// The derivation of `theorem`, with these values for its parameters.
    pub fn unfold(&mut self, theorem: &Theorem, values: &[Expression], limits: Limits) -> Result<Proof, Error> {
        let key = (theorem.clone(), values.to_vec());
        if !self.templates.contains_key(&key) {
            if theorem.derivation().is_none() {
                return Err(Error::NoDerivation(theorem.clone()));
            }
            let mut loader = Loader {
                theorem: self.theorems.len() as u32,
                instance: Rc::new(Instance { parameters: theorem.parameters().to_vec(), values: values.to_vec() }),
                assumed: std::mem::take(&mut self.assumed),
                variables: 0,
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

struct Loader {
    theorem: u32,
    instance: Rc<Instance>,
    /// The hypotheses below this level are assumed.
    assumed: usize,
    /// How many variables are in scope.
    variables: usize,
    /// For each assumption in scope whose formula is large, at least the variables of that.
    assumptions: Vec<Option<Vec<Identity>>>,
    /// The steps that state their conclusion, by number.
    stated: HashMap<usize, Proof>,
    limits: Limits,
}

impl Loader {
    fn proof(&mut self, step: &Sequent) -> Result<Proof, Error> {
        if let Some(known) = step.number().and_then(|number| self.stated.get(&number)) {
            return Ok(known.clone());
        }
        let mut premises = Vec::with_capacity(step.premises().len());
        for _ in step.premises() {
            premises.push(deep(|| self.next_premise(step, &premises))?);
        }
        let Some(kind) = kind(step.rule(), self.assumed) else { return Ok(premises.swap_remove(0).proof) };
        let terms = terms(step).iter().map(|term| self.expression(term)).collect::<Result<_, _>>()?;
        let place = Place { theorem: self.theorem, mark: step.derivation().mark() };
        let inference = Inference { kind, terms, premises, place };
        let inference = as_excluded_middle_rule(&inference).unwrap_or(inference);
        let proof = match self.variables_if_postponed(step)? {
            Some(variables) => {
                let statement = Statement::postponed(step.conclusion().clone(), self.instance.clone());
                Proof::template(statement, &variables, inference)
            }
            None => Proof::new(self.expression(&step.conclusion().force())?, inference),
        };
        self.stated.extend(step.number().map(|number| (number, proof.clone())));
        Ok(proof)
    }

    fn next_premise(&mut self, step: &Sequent, earlier: &[Premise]) -> Result<Premise, Error> {
        let (premise, heights) = (&step.premises()[earlier.len()], (self.variables, self.assumptions.len()));
        let mut binds = Vec::new();
        for binder in &premise.variables {
            binds.push(Symbol {
                identity: variable_at(self.variables),
                name: binder.name.clone(),
                sort: binder.sort.clone(),
            });
            self.variables += 1;
        }
        for (name, formula) in &premise.hypotheses {
            let variables = match earlier.first() {
                _ if !is_large(formula) => None,
                // The hypothesis is a part of the major premise, or an instance at the new variable.
                Some(major) if !step.premises()[0].is_checked && is_concluded(&step.premises()[0]) => {
                    let new = binds.iter().map(|symbol| symbol.identity);
                    Some(major.proof.free().iter().chain(new).filter(|identity| is_variable(*identity)).collect())
                }
                _ => Some(self.variables_of(formula)?),
            };
            binds.push(Symbol {
                identity: assumption_at(self.assumptions.len()),
                name: name.clone(),
                sort: Sort::Prop,
            });
            self.assumptions.push(variables);
        }
        let proof = self.proof(&step.premise(earlier.len())?)?;
        self.variables = heights.0;
        self.assumptions.truncate(heights.1);
        Ok(Premise { binds, proof })
    }

    /// If the conclusion is to be postponed, those of its variables that may not be free in the inference.
    ///
    /// Most rules make their conclusion of their premises' formulas and their own terms, and so bring in no other.
    fn variables_if_postponed(&self, step: &Sequent) -> Result<Option<Vec<Identity>>, Error> {
        let mut variables = match step.rule() {
            Rule::Hypothesis(level) => return Ok(self.assumptions[*level].clone()),
            Rule::Absurdity(_) | Rule::Law(..) | Rule::Arithmetic(..) | Rule::Rewrite(..) => return Ok(None),
            _ if step.premises().is_empty() || !is_large(step.conclusion()) => return Ok(None),
            Rule::ImpliesIntroduction(..) => self.variables_of(&sides(step.conclusion())?.0)?,
            Rule::OrIntroduction(side, _) => {
                let (left, right) = sides(step.conclusion())?;
                self.variables_of(&side.choose((right, left)))?
            }
            _ => Vec::new(),
        };
        for premise in step.premises().iter().filter(|premise| !is_concluded(premise)) {
            variables.extend(self.variables_of(&premise.formula)?);
        }
        variables.retain(|identity| *identity < variable_at(self.variables));
        Ok(Some(variables))
    }

    fn variables_of(&self, formula: &Delayed) -> Result<Vec<Identity>, Error> {
        let mut variables = Vec::new();
        visit_variables(&self.expression(&formula.force())?, &mut |identity, _| variables.push(identity));
        variables.sort_unstable();
        variables.dedup();
        Ok(variables)
    }

    fn expression(&self, expression: &Expression) -> Result<Expression, Error> {
        Ok(self.instance.carry(expression, self.limits)?)
    }
}

/// Whether the node of a premise concludes the very formula that its rule takes. Computation may drop a variable.
fn is_concluded(premise: &hae_sequent::Premise) -> bool {
    match premise.derivation.rule() {
        Rule::Stated(..) => false,
        rule if states_conclusion(rule) => !premise.is_checked,
        _ => !matches!(premise.formula.head(), Head::Call(_)),
    }
}

/// An ascription has no kind, since every node of a graph knows its conclusion.
fn kind(rule: &Rule, assumed: usize) -> Option<Kind> {
    Some(match rule {
        Rule::Stated(..) => return None,
        Rule::Hypothesis(level) if *level < assumed => Kind::Assumption(assumed_at(*level)),
        Rule::Hypothesis(level) => Kind::Assumption(assumption_at(*level)),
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
