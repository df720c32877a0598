//! The type checker of the program form. It also checks that each variable is bound once and used in its scope.

use hae_extract::{Claim, Program};
use hae_kernel::{Sort, deep};

use crate::form::{Atom, Block, Module, Operator, Primitive, Statement, Variable};
use crate::request::IllTyped;
use crate::types::{Type, TypeNode};

impl Module {
    /// `program` is the one that the module came from, which knows the claims.
    pub fn check(&self, program: &Program) -> Result<(), IllTyped> {
        let mut checker = Checker { module: self, program, states: vec![State::Unbound; self.variables.count()] };
        self.functions.iter().try_for_each(|function| {
            let parameters = checker.declared(&function.body.parameters);
            let outcome = checker.block(&function.body, &parameters, &function.results, false);
            outcome.map_err(|fault| IllTyped { function: function.name.clone(), fault })
        })
    }
}

struct Checker<'m> {
    module: &'m Module,
    program: &'m Program,
    states: Vec<State>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unbound,
    InScope,
    OutOfScope,
}

type Checked<T = ()> = Result<T, String>;

impl Checker<'_> {
    /// With `may_jump`, the block is in tail position in the first block of a `Join`.
    fn block(&mut self, block: &Block, parameters: &[Type], results: &[Type], may_jump: bool) -> Checked {
        self.bind(&block.parameters)?;
        for (count, statement) in (1..).zip(&block.statements) {
            let may_jump = may_jump && count == block.statements.len() && block.ends_in_tail();
            deep(|| self.statement(statement, may_jump))?;
            self.bind(&statement.binds)?;
        }
        if self.declared(&block.parameters) != parameters || self.used(&block.results)? != results {
            return Err("a block has the wrong parameters or results".into());
        }
        for variable in block.parameters.iter().chain(block.statements.iter().flat_map(|statement| &statement.binds)) {
            self.states[variable.index()] = State::OutOfScope;
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement, may_jump: bool) -> Checked {
        if statement.operator == Operator::Jump && !may_jump {
            return Err("a jump is not at the end of an attempt".into());
        }
        let (operands, binds) = (self.used(&statement.operands)?, self.declared(&statement.binds));
        let blocks = self.expected_blocks(&statement.operator, &operands, &binds);
        let blocks = blocks.filter(|blocks| blocks.len() == statement.blocks.len());
        let blocks =
            blocks.ok_or_else(|| format!("{:?} has the wrong operands, results or blocks", statement.operator))?;
        statement.blocks.iter().zip(blocks).enumerate().try_for_each(|(position, (block, [from, to]))| {
            let is_attempt = statement.operator == Operator::Join && position == 0;
            self.block(block, &from, &to, is_attempt || may_jump && statement.operator.is_choice())
        })
    }

    /// The parameters and results that each block must have, if the operator fits the operands and what it binds.
    fn expected_blocks(&self, operator: &Operator, operands: &[Type], binds: &[Type]) -> Option<Vec<[Vec<Type>; 2]>> {
        let types = &self.module.types;
        let closure = |ty: Type| match &types[ty] {
            TypeNode::Function(sides) => Some(sides),
            _ => None,
        };
        let fits = match (operator, operands, binds) {
            (Operator::Match(cases), &[subject], _) => {
                let variants: Vec<_> = (0..).map_while(|variant| types.variant(subject, variant)).collect();
                let count = (1..=variants.len()).find(|&count| cases.is_default(count - 1)).unwrap_or(variants.len());
                let covers = cases.by_variant(count).iter().map(|(variant, _)| *variant).eq(0..variants.len());
                let fields = |arm| cases.only(arm).map_or_else(Vec::new, |variant| variants[variant].clone());
                return (covers && count > 0).then(|| (0..count).map(|arm| [fields(arm), binds.to_vec()]).collect());
            }
            (Operator::Join, [], _) => return Some(vec![[Vec::new(), binds.to_vec()]; 2]),
            (Operator::Unpack, &[tuple], _) => types.is_tuple(tuple) && types.variant(tuple, 0)? == binds,
            (Operator::Lambda, [], &[ty]) => return Some(vec![closure(ty)?.clone()]),
            (Operator::Loop, [Type::NAT, accumulators @ ..], _) if accumulators == binds => {
                return Some(vec![[operands.to_vec(), binds.to_vec()]]);
            }
            (Operator::Least, [Type::NAT, Type::NAT], [Type::NAT]) => {
                return Some(vec![[vec![Type::NAT], vec![Type::BOOL]]]);
            }
            (Operator::Handle(claim), ..) => {
                let (holes, counterexample) = self.claim(*claim)?;
                let blocks = vec![[Vec::new(), binds.to_vec()], [vec![counterexample], binds.to_vec()]];
                return (holes == operands).then_some(blocks);
            }
            (Operator::Primitive(primitive), ..) => self.primitive_fits(*primitive, operands, binds),
            (Operator::Construct(variant), _, &[ty]) => types.variant(ty, *variant)? == operands,
            (Operator::Apply, [function, arguments @ ..], _) => closure(*function)?.each_ref() == [arguments, binds],
            (Operator::Call(callee), ..) => {
                let callee = self.module.functions.get(callee.0)?;
                self.declared(&callee.body.parameters) == operands && callee.results == binds
            }
            (Operator::Parameter(parameter), _, &[result]) => {
                self.sorts(parameter.domain())? == operands && types.find_sort(parameter.result())? == result
            }
            (Operator::LookUp(table), [_, ..], [Type::INT]) => {
                *table < self.module.tables.len() && operands.iter().all(|&ty| ty == Type::INT)
            }
            (Operator::Consult(claim), _, &[answer]) => {
                let (holes, counterexample) = self.claim(*claim)?;
                holes == operands && types[answer] == TypeNode::Sum([Vec::new(), vec![counterexample]])
            }
            (Operator::Raise(claim), [holes @ .., counterexample], _) => {
                self.claim(*claim)? == (holes.to_vec(), *counterexample)
            }
            (Operator::Signal(_) | Operator::Guard(_), _, []) | (Operator::Abort(_), ..) => {
                operands.iter().all(|&ty| self.is_sort(ty))
            }
            (Operator::Unreachable | Operator::Jump, [], _)
            | (Operator::Descend | Operator::Progress, [Type::NAT, Type::NAT], [])
            | (Operator::Guessed, [], [Type::BOOL]) => true,
            _ => false,
        };
        fits.then(Vec::new)
    }

    fn primitive_fits(&self, primitive: Primitive, operands: &[Type], binds: &[Type]) -> bool {
        let same_number = |count| {
            operands.len() == 2
                && binds.len() == count
                && operands.iter().chain(binds).all(|&ty| ty == operands[0] && ty.is_number())
        };
        match (primitive, operands, binds) {
            (Primitive::Add | Primitive::Multiply, ..)
            | (Primitive::Subtract, [Type::INT, _], _)
            | (Primitive::Monus, [Type::NAT, _], _) => same_number(1),
            (Primitive::Divide, ..) => same_number(2),
            (Primitive::Power, [base, Type::NAT], [result]) => base.is_number() && base == result,
            (Primitive::Equal, [left, right], [Type::BOOL]) => left == right && self.is_sort(*left),
            (Primitive::Less | Primitive::LessOrEqual, [left, right], [Type::BOOL]) => {
                left == right && left.is_number()
            }
            (Primitive::Negate, [Type::INT], [Type::INT])
            | (Primitive::ToInt, [Type::NAT], [Type::INT])
            | (Primitive::ToNat, [Type::INT], [Type::NAT])
            | (Primitive::Not, [Type::BOOL], [Type::BOOL]) => true,
            _ => false,
        }
    }

    fn is_sort(&self, ty: Type) -> bool {
        self.module.types.as_sort(ty).is_some()
    }

    fn sorts(&self, sorts: &[Sort]) -> Option<Vec<Type>> {
        sorts.iter().map(|sort| self.module.types.find_sort(sort)).collect()
    }

    fn claim(&self, claim: Claim) -> Option<(Vec<Type>, Type)> {
        let claim = self.program.claim(claim);
        Some((self.sorts(&claim.holes)?, self.module.types.find_sort(&claim.sort)?))
    }

    fn bind(&mut self, variables: &[Variable]) -> Checked {
        variables.iter().try_for_each(|variable| {
            let before = std::mem::replace(&mut self.states[variable.index()], State::InScope);
            if before == State::Unbound { Ok(()) } else { Err(format!("{variable:?} is bound twice")) }
        })
    }

    fn declared(&self, variables: &[Variable]) -> Vec<Type> {
        variables.iter().map(|&variable| self.module.variables[variable].ty).collect()
    }

    fn used(&self, atoms: &[Atom]) -> Checked<Vec<Type>> {
        match atoms.iter().filter_map(Atom::variable).find(|it| self.states[it.index()] != State::InScope) {
            Some(variable) => Err(format!("{variable:?} is used outside its scope")),
            None => Ok(atoms.iter().map(|atom| self.module.type_of(atom)).collect()),
        }
    }
}
