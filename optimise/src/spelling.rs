//! Spells code with no regard to the names of the variables that it binds, so that two blocks can be compared.

use hae_kernel::deep;
use hashbrown::HashMap;

use crate::form::{Atom, Block, Operator, Variable, Variables};
use crate::types::Type;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Token {
    Operator(Operator),
    Binder(Type),
    /// The variable of the binder at this position among the tokens.
    Own(usize),
    Outer(Atom),
    End,
}

/// Stands for the position of the subject's binder.
const SUBJECT: usize = usize::MAX;

/// All but the block's own parameters. The `subjects` count as one variable, and a statement that binds one is left out.
pub fn spell(block: &Block, subjects: impl IntoIterator<Item = Variable>, variables: &Variables) -> Vec<Token> {
    let own = subjects.into_iter().map(|subject| (subject, SUBJECT)).collect();
    let mut speller = Speller { variables, own, tokens: Vec::new() };
    speller.block(block);
    speller.tokens
}

struct Speller<'m> {
    variables: &'m Variables,
    own: HashMap<Variable, usize>,
    tokens: Vec<Token>,
}

impl Speller<'_> {
    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            if statement.binds.first().is_some_and(|bound| self.own.get(bound) == Some(&SUBJECT)) {
                continue;
            }
            self.tokens.push(Token::Operator(statement.operator.clone()));
            self.mention(&statement.operands);
            for inner in &statement.blocks {
                self.bind(&inner.parameters);
                deep(|| self.block(inner));
            }
            self.bind(&statement.binds);
        }
        self.mention(&block.results);
        self.tokens.push(Token::End);
    }

    fn mention(&mut self, atoms: &[Atom]) {
        let binder = |atom: &Atom| self.own.get(&atom.variable()?).copied();
        self.tokens
            .extend(atoms.iter().map(|atom| binder(atom).map_or_else(|| Token::Outer(atom.clone()), Token::Own)));
    }

    fn bind(&mut self, variables: &[Variable]) {
        for &variable in variables {
            self.own.insert(variable, self.tokens.len());
            self.tokens.push(Token::Binder(self.variables[variable].ty));
        }
        self.tokens.push(Token::End);
    }
}
