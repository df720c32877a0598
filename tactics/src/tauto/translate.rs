//! From kernel formulas to the propositional graph. Atoms that are the same up to computation become one.

use super::formula::{Graph, Node, Shape};
use hae_kernel::{Budget, Error, Expression, Formula, Head, Limits, Parts, convertible, deep, reduce};
use hashbrown::HashMap;

/// The steps that the normal form of an atom may take, for each of its symbols, and at most.
const STEPS_FOR_A_SYMBOL: u64 = 2_000;
const STEPS_FOR_AN_ATOM: u64 = 1_000_000;

pub struct Translation {
    pub graph: Graph,
    /// For each node, the first formula that was translated to it.
    pub formulas: Vec<Formula>,
    pub atoms: Vec<Formula>,
    /// Why two atoms were kept apart without being known to differ.
    pub doubt: Option<Error>,
    nodes: HashMap<Formula, Node>,
    /// The atoms by normal form, so that each is compared with few others. `None` is for those too costly to have one.
    by_normal_form: HashMap<Option<Formula>, Vec<usize>>,
    unfolding: Budget,
    comparison: Budget,
}

impl Translation {
    pub fn new(limits: Limits) -> Self {
        Self {
            graph: Graph::default(),
            formulas: Vec::new(),
            atoms: Vec::new(),
            doubt: None,
            nodes: HashMap::new(),
            by_normal_form: HashMap::new(),
            unfolding: Budget::new(limits),
            comparison: Budget::new(limits),
        }
    }

    pub fn node(&mut self, formula: &Formula) -> Result<Node, Error> {
        if let Some(&node) = self.nodes.get(formula) {
            return Ok(node);
        }
        let shape = deep(|| {
            Ok::<_, Error>(match (formula.head(), formula.parts()) {
                (Head::Call(predicate), parts) => {
                    let body = predicate.unfold(parts, &mut self.unfolding)?;
                    let node = self.node(&body)?;
                    self.graph.shape(node)
                }
                (Head::True, _) => Shape::True,
                (Head::False, _) => Shape::False,
                (Head::And, [a, b]) => Shape::And(self.node(a)?, self.node(b)?),
                (Head::Or, [a, b]) => Shape::Or(self.node(a)?, self.node(b)?),
                (Head::Implies, [a, b]) => Shape::Implies(self.node(a)?, self.node(b)?),
                _ => Shape::Atom(self.atom(formula)),
            })
        })?;
        let node = self.graph.node(shape);
        self.formulas.resize(self.graph.size(), formula.clone());
        self.nodes.insert(formula.clone(), node);
        Ok(node)
    }

    fn atom(&mut self, formula: &Formula) -> usize {
        let steps = STEPS_FOR_A_SYMBOL.saturating_mul(formula.size() as u64).min(STEPS_FOR_AN_ATOM);
        let budget = &mut Budget::new(Limits { steps, ..self.comparison.limits() });
        let key = normal_form(formula, &mut HashMap::new(), budget).ok();
        let candidates: Vec<usize> = match key {
            Some(_) => {
                [&key, &None].iter().filter_map(|key| self.by_normal_form.get(*key)).flatten().copied().collect()
            }
            None => (0..self.atoms.len()).collect(),
        };
        for atom in candidates {
            match convertible(&self.atoms[atom], formula, &mut self.comparison) {
                Ok(true) => return atom,
                Ok(false) => {}
                Err(error) => self.doubt = Some(error),
            }
        }
        self.by_normal_form.entry(key).or_default().push(self.atoms.len());
        self.atoms.push(formula.clone());
        self.atoms.len() - 1
    }
}

fn normal_form(
    expression: &Expression,
    known: &mut HashMap<Expression, Expression>,
    budget: &mut Budget,
) -> Result<Expression, Error> {
    if let Some(normal) = known.get(expression) {
        return Ok(normal.clone());
    }
    let normal = deep(|| match reduce(expression, budget)? {
        Some(reduced) => normal_form(&reduced, known, budget),
        None => {
            let parts = expression.parts().iter().map(|part| normal_form(part, known, budget));
            let rebuilt = expression.with_parts(parts.collect::<Result<Parts, _>>()?);
            // A part may have lost its variables, and then the whole computes further.
            if rebuilt == *expression { Ok(rebuilt) } else { normal_form(&rebuilt, known, budget) }
        }
    })?;
    known.insert(expression.clone(), normal.clone());
    known.insert(normal.clone(), normal.clone());
    Ok(normal)
}
