//! Substitution of terms for variables and of derivations for assumptions. It never captures, and it keeps sharing.

use hae_kernel::{Expression, Term, deep};
use hae_sequent::replace_variables;
use hashbrown::HashMap;

use super::proof::{Inference, Kind, Premise, Proof, State};
use super::symbol::{Identity, Symbol, Symbols, visit_variables};

/// What is put for a symbol.
#[derive(Clone)]
pub(crate) enum Value {
    Term(Term),
    Proof(Proof),
    /// Another assumption of the same formula.
    Assumption(Identity),
}

/// Values for symbols, in increasing order of symbol.
pub(super) struct Substitution(Vec<(Identity, Value)>);

impl Value {
    /// The value that renames a symbol to this one.
    fn renaming(symbol: &Symbol) -> Value {
        if symbol.is_assumption() { Value::Assumption(symbol.identity) } else { Value::Term(symbol.term()) }
    }
}

impl Substitution {
    pub fn new(pairs: impl IntoIterator<Item = (Identity, Value)>) -> Substitution {
        let mut pairs: Vec<_> = pairs.into_iter().collect();
        pairs.sort_by_key(|(identity, _)| *identity);
        Substitution(pairs)
    }

    pub fn get(&self, identity: Identity) -> Option<&Value> {
        self.0.binary_search_by_key(&identity, |(known, _)| *known).ok().map(|position| &self.0[position].1)
    }

    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.0.iter().map(|(_, value)| value)
    }

    /// The symbols that are free in the values.
    pub fn free(&self) -> Symbols {
        Symbols::gathered(|free| {
            for value in self.values() {
                match value {
                    Value::Term(term) => visit_variables(term, &mut |identity, _| free.push(identity)),
                    Value::Proof(proof) => free.extend(proof.resolved().free().iter()),
                    Value::Assumption(identity) => free.push(*identity),
                }
            }
        })
    }

    pub fn expression(&self, expression: &Expression) -> Expression {
        replace_variables(expression, |identity, _| match self.get(identity) {
            Some(Value::Term(term)) => Some(term.clone()),
            _ => None,
        })
    }

    /// What it does to terms, followed by `later`.
    pub fn on_terms(&self, later: &Substitution) -> Substitution {
        let terms = self.0.iter().filter_map(|(identity, value)| match value {
            Value::Term(term) => Some((*identity, Value::Term(later.expression(term)))),
            _ => None,
        });
        Substitution(terms.collect())
    }

    /// Pushes the substitution through the last inference of a template, and leaves it suspended on the premises.
    pub fn open(&self, template: &Inference) -> Inference {
        let open_premise = |premise: &Premise| {
            let binds: Vec<Symbol> = premise.binds.iter().map(Symbol::renewed).collect();
            let value = |identity| match premise.binds.iter().position(|symbol| symbol.identity == identity) {
                Some(position) => Some((identity, Value::renaming(&binds[position]))),
                None => Some((identity, self.get(identity)?.clone())),
            };
            let free = premise.proof.free();
            let mut restricted = Vec::with_capacity(free.iter().count());
            restricted.extend(free.iter().filter_map(value));
            Premise { proof: Proof::suspended(&premise.proof, Substitution(restricted)), binds }
        };
        self.rebuild(template, template.premises.iter().map(open_premise).collect())
    }

    /// The inference on other premises, with the substitution done on the rest of it.
    fn rebuild(&self, inference: &Inference, premises: Vec<Premise>) -> Inference {
        let kind = match &inference.kind {
            Kind::Assumption(old) if let Some(Value::Assumption(new)) = self.get(*old) => Kind::Assumption(*new),
            kind => kind.clone(),
        };
        let terms = inference.terms.iter().map(|term| self.expression(term)).collect();
        Inference { kind, terms, premises, place: inference.place }
    }
}

impl Premise {
    /// The derivation, with a value for each symbol that the rule binds in it.
    pub fn instantiate(&self, values: impl IntoIterator<Item = Value>) -> Proof {
        let substitution = Substitution::new(self.binds.iter().map(|symbol| symbol.identity).zip(values));
        Copier { substitution, introduced: None, copies: HashMap::new() }.proof(&self.proof)
    }

    /// The same premise, binding new symbols.
    pub fn renamed(&self) -> Premise {
        let binds: Vec<Symbol> = self.binds.iter().map(Symbol::renewed).collect();
        Premise { proof: self.instantiate(binds.iter().map(Value::renaming)), binds }
    }
}

/// Copies the part of a graph in which a substitution changes something.
struct Copier {
    substitution: Substitution,
    /// The symbols that are free in the values, once they have been needed.
    introduced: Option<Symbols>,
    /// By address, with the original, so that the address stays its own.
    copies: HashMap<usize, (Proof, Proof)>,
}

impl Copier {
    fn proof(&mut self, proof: &Proof) -> Proof {
        let proof = proof.resolved();
        if !self.substitution.0.iter().any(|(identity, _)| proof.free().contains(*identity)) {
            return proof;
        }
        match proof.state() {
            State::Suspended(template, values) => {
                let values = values.0.iter().map(|(identity, value)| (*identity, self.value(value)));
                Proof::suspended(&template, Substitution(values.collect()))
            }
            _ => self.inference(&proof),
        }
    }

    /// Like `proof`, for one that may be reached again.
    fn shared(&mut self, proof: &Proof) -> Proof {
        let proof = proof.resolved();
        if let Some((_, copy)) = self.copies.get(&proof.address()) {
            return copy.clone();
        }
        let copy = deep(|| self.proof(&proof));
        if copy.address() != proof.address() {
            self.copies.insert(proof.address(), (proof, copy.clone()));
        }
        copy
    }

    fn value(&mut self, value: &Value) -> Value {
        match value {
            Value::Term(term) => Value::Term(self.substitution.expression(term)),
            Value::Proof(proof) => Value::Proof(self.shared(proof)),
            Value::Assumption(identity) => self.substitution.get(*identity).unwrap_or(value).clone(),
        }
    }

    fn inference(&mut self, proof: &Proof) -> Proof {
        let inference = proof.inference();
        if let Kind::Assumption(identity) = inference.kind
            && let Some(Value::Proof(value)) = self.substitution.get(identity)
        {
            return value.clone();
        }
        let premises = inference.premises.iter().map(|premise| self.premise(premise)).collect();
        Proof::new(
            proof.same_conclusion().substituted(&self.substitution),
            self.substitution.rebuild(&inference, premises),
        )
    }

    fn premise(&mut self, premise: &Premise) -> Premise {
        let introduced = self.introduced.get_or_insert_with(|| self.substitution.free());
        let clashes =
            |symbol: &Symbol| introduced.contains(symbol.identity) || self.substitution.get(symbol.identity).is_some();
        let premise = if premise.binds.iter().any(clashes) { premise.renamed() } else { premise.clone() };
        Premise { proof: self.shared(&premise.proof), binds: premise.binds }
    }
}
