//! What each function takes besides its own arguments.

use std::collections::{BTreeMap, BTreeSet};

use hae_extract::Program;
use hae_kernel::{Parameter, deep};
use hae_optimise::{self as form, FunctionId, Module, Names, TypeNode};
use hashbrown::HashMap;

use super::calls::{Behaviour, Callee};
use super::prune;
use crate::names::Lexicon;

/// An argument that the program form leaves implicit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hidden {
    Parameter(usize),
    Knowledge,
    Journal,
    /// A table with one key, under which the first guess of a round stores true. The entry makes it.
    Guesses,
}

/// What is known of the whole module before any body is translated.
pub struct Survey<'m> {
    pub module: &'m Module,
    pub program: &'m Program,
    pub lexicon: &'m Lexicon,
    pub behaviours: &'m HashMap<Callee, Behaviour>,
    pub globals: Names,
    pub names: Vec<String>,
    pub parameters: Vec<Parameter>,
    pub claims: HashMap<hae_extract::Claim, usize>,
    /// The number of each table of the module that is searched.
    pub tables: BTreeMap<usize, usize>,
    pub hidden: Vec<BTreeSet<Hidden>>,
    pub is_main: bool,
    /// Whether the program asks if there has been a guess.
    pub notes_guesses: bool,
}

impl Survey<'_> {
    pub fn find_hidden_arguments(&mut self, components: &[Vec<usize>]) {
        self.hidden = vec![BTreeSet::new(); self.module.functions.len()];
        for members in components {
            let mut needs = BTreeSet::new();
            for &member in members {
                self.module.functions[member].body.each_statement(&mut |statement| match &statement.operator {
                    form::Operator::Call(callee) => needs.extend(&self.hidden[callee.0]),
                    form::Operator::Parameter(parameter) => {
                        if !self.parameters.contains(parameter) {
                            self.parameters.push(parameter.clone());
                        }
                        needs.insert(self.hidden_parameter(parameter));
                    }
                    form::Operator::Consult(claim) | form::Operator::Raise(claim) | form::Operator::Handle(claim) => {
                        let next = self.claims.len() + 1;
                        self.claims.entry(*claim).or_insert(next);
                        needs.insert(Hidden::Knowledge);
                        needs.extend(self.is_noted(statement).then_some(Hidden::Guesses));
                    }
                    form::Operator::LookUp(table) => {
                        let next = self.tables.len() + 1;
                        self.tables.entry(*table).or_insert(next);
                    }
                    form::Operator::Guessed => _ = needs.insert(Hidden::Guesses),
                    form::Operator::Signal(signal) if !prune::is_failure(self.program.signal(*signal)) => {
                        needs.insert(Hidden::Journal);
                    }
                    _ => {}
                });
            }
            let entry = self.module.entry;
            if members.contains(&entry.0) && (members.len() > 1 || self.module[entry].callees().contains(&entry)) {
                needs.extend(self.interface());
            }
            members.iter().for_each(|&member| self.hidden[member].clone_from(&needs));
        }
    }

    /// The hidden arguments of the entry, which it takes whether or not it uses them.
    pub fn interface(&self) -> Vec<Hidden> {
        let parameters = (0..self.parameters.len()).map(Hidden::Parameter);
        let knowledge = (!self.claims.is_empty()).then_some(Hidden::Knowledge);
        parameters.chain(knowledge).chain(self.is_main.then_some(Hidden::Journal)).collect()
    }

    pub fn hidden_parameter(&self, parameter: &Parameter) -> Hidden {
        Hidden::Parameter(self.parameters.iter().position(|it| it == parameter).expect("the survey met it"))
    }

    pub fn is_noted(&self, statement: &form::Statement) -> bool {
        self.notes_guesses && matches!(statement.operator, form::Operator::Consult(_))
    }

    pub fn behaviour(&self, function: FunctionId) -> Behaviour {
        self.behaviours[&Callee::Function(function)]
    }

    pub fn is_first_order(&self, ty: form::Type) -> bool {
        match &self.module.types[ty] {
            TypeNode::Sort(_) => true,
            TypeNode::Sum(sides) => sides.iter().flatten().all(|&part| deep(|| self.is_first_order(part))),
            TypeNode::Function(_) | TypeNode::Opaque(_) => false,
        }
    }
}
