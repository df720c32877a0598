//! Gives a function the parameters of the closures that it returns, when it does next to nothing before returning them.
//!
//! That is η on a value, up to a few tests that have no effect, so the rounds are kept. It turns
//! `insert(x)(list)(floor)`, which would first build a closure for each element of the list, into one recursive function
//! of three parameters.

mod closures;

use std::mem::take;

use hae_kernel::{Name, deep};
use hashbrown::HashMap;

pub use self::closures::uncurry_closures;
use super::form::{Atom, Block, FunctionId, Module, Operator, Primitive, Statement, Variable, Variables, atoms};
use super::types::{Type, TypeNode, Types};

/// No function gains more levels at once. It bounds the work on a very long chain of `fun`s.
const MOST_LEVELS: usize = 64;

/// Returns whether anything changed. The result needs simplifying.
pub fn uncurry_functions(module: &mut Module) -> bool {
    let mut levels = vec![0; module.functions.len()];
    let mut closures = Vec::new();
    for (index, function) in module.functions.iter().enumerate() {
        let mut types = curried(&module.types, &function.results);
        // The greatest fixed point: assume the most of the recursive calls, and lower it until it is borne out.
        levels[index] = types.len();
        while levels[index] > 0 {
            let found = Levels { functions: &levels, variables: HashMap::new() }.of_block(&function.body, 0);
            if found >= levels[index] {
                break;
            }
            levels[index] = found;
        }
        types.truncate(levels[index]);
        closures.push(types);
    }
    if levels.iter().all(|&gained| gained == 0) {
        return false;
    }

    let Module { functions, variables, types, .. } = module;
    let mut rewriter = Rewriter { variables, types };
    for (function, gained) in functions.iter_mut().zip(&closures) {
        let names = parameter_names(&function.body, rewriter.variables, MOST_LEVELS);
        function.body.each_block_mut(&mut |block| {
            for statement in &mut block.statements {
                if let Operator::Call(callee) = statement.operator
                    && !closures[callee.0].is_empty()
                {
                    let arguments = take(&mut statement.operands);
                    *statement = rewriter.wrapper(statement.binds[0], callee, arguments, &closures[callee.0]);
                }
            }
        });
        let Some(&last) = gained.last() else { continue };
        let groups: Vec<_> = gained.iter().map(|&closure| rewriter.fresh(closure, 0)).collect();
        for (&parameter, name) in groups.iter().flatten().zip(names) {
            rewriter.variables[parameter].name = name;
        }
        rewriter.apply_result(&mut function.body, gained, &groups);
        function.body.parameters.extend(groups.iter().flatten());
        function.results = rewriter.side(last, 1).to_vec();
    }
    true
}

/// The types of the closures, as long as each is the only result of the one before.
fn curried<'t>(types: &'t Types, mut results: &'t [Type]) -> Vec<Type> {
    let mut closures = Vec::new();
    while let [only] = results
        && let TypeNode::Function([_, next]) = &types[*only]
        && closures.len() < MOST_LEVELS
    {
        closures.push(*only);
        results = next;
    }
    closures
}

/// Counts the applications that a value can take before it does any real work.
struct Levels<'a> {
    functions: &'a [usize],
    variables: HashMap<Variable, usize>,
}

impl Levels<'_> {
    /// Zero unless every statement is cheap. `depth` counts the closures around the block.
    fn of_block(&mut self, block: &Block, depth: usize) -> usize {
        let all_cheap = block.statements.iter().all(|statement| deep(|| self.is_cheap(statement, depth)));
        match &block.results[..] {
            [result] if all_cheap => self.of_atom(result),
            _ => 0,
        }
    }

    fn of_atom(&self, atom: &Atom) -> usize {
        atom.variable().and_then(|variable| self.variables.get(&variable)).copied().unwrap_or(0)
    }

    fn is_cheap(&mut self, statement: &Statement, depth: usize) -> bool {
        let levels = match statement.operator {
            Operator::Lambda if depth >= MOST_LEVELS => 1,
            Operator::Lambda => 1 + self.of_block(&statement.blocks[0], depth + 1),
            Operator::Call(callee) => self.functions[callee.0],
            Operator::Apply => self.of_atom(&statement.operands[0]).saturating_sub(1),
            Operator::Match(_) => statement.blocks.iter().map(|arm| self.of_block(arm, depth)).min().unwrap_or(0),
            Operator::Unreachable => MOST_LEVELS,
            Operator::Primitive(Primitive::Equal) => return statement.operands.iter().any(|x| x.number().is_some()),
            Operator::Primitive(Primitive::Multiply | Primitive::Divide | Primitive::Power) => return false,
            Operator::Primitive(_) | Operator::Construct(_) | Operator::Unpack | Operator::Descend => return true,
            _ => 0,
        };
        self.variables.extend(statement.binds.iter().map(|&bound| (bound, levels)));
        levels > 0
    }
}

/// The author's names for the first parameters of the closures that a block returns.
fn parameter_names(mut block: &Block, variables: &Variables, wanted: usize) -> Vec<Option<Name>> {
    let mut names = Vec::new();
    while names.len() < wanted
        && let Some(last) = block.statements.last().filter(|_| block.ends_in_tail())
        && let Some(inner) = last.blocks.last()
    {
        if last.operator == Operator::Lambda {
            names.extend(inner.parameters.iter().map(|&parameter| variables[parameter].name.clone()));
        }
        block = inner;
    }
    names
}

struct Rewriter<'m> {
    variables: &'m mut Variables,
    types: &'m Types,
}

impl<'m> Rewriter<'m> {
    fn side(&self, closure: Type, side: usize) -> &'m [Type] {
        &self.types[closure].sides().expect("it is the type of a closure")[side]
    }

    fn fresh(&mut self, closure: Type, side: usize) -> Vec<Variable> {
        self.variables.fresh(self.side(closure, side))
    }

    /// `bound = λx. λy. callee(arguments, x, y)`, in place of a call that now lacks arguments.
    fn wrapper(&mut self, bound: Variable, callee: FunctionId, mut arguments: Vec<Atom>, gained: &[Type]) -> Statement {
        let parameters = self.fresh(gained[0], 0);
        let binds = self.fresh(gained[0], 1);
        arguments.extend(atoms(&parameters));
        let results = atoms(&binds);
        let inner = match &gained[1..] {
            [] => Statement::new(binds, Operator::Call(callee), arguments),
            rest => self.wrapper(binds[0], callee, arguments, rest),
        };
        Statement::lambda(bound, Block { parameters, statements: vec![inner], results })
    }

    /// Applies the block's result to each group of arguments in turn, inside the arms of a final match.
    fn apply_result(&mut self, block: &mut Block, closures: &[Type], groups: &[Vec<Variable>]) {
        let in_tail = block.ends_in_tail();
        if let Some(last) = block.statements.last_mut()
            && in_tail
            && matches!(last.operator, Operator::Match(_) | Operator::Unreachable)
        {
            last.blocks.iter_mut().for_each(|arm| deep(|| self.apply_result(arm, closures, groups)));
            last.binds = self.fresh(closures[closures.len() - 1], 1);
            block.results = atoms(&last.binds);
            return;
        }
        for (&closure, group) in closures.iter().zip(groups) {
            let binds = self.fresh(closure, 1);
            let operands = std::mem::replace(&mut block.results, atoms(&binds)).into_iter().chain(atoms(group));
            block.statements.push(Statement::new(binds, Operator::Apply, operands.collect()));
        }
    }
}
