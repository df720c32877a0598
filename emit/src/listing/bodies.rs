//! Translates the statements of one function. A small pure value that is used once is written where it is used.

use std::collections::BTreeMap;
use std::rc::Rc;

use hae_kernel::deep;
use hae_optimise::{self as form, Atom, Block, Cases, FunctionId, Names, Origin, Primitive, Statement, Variable};
use hashbrown::HashMap;

use super::calls::{Behaviour, Callee, Recursion};
use super::messages;
use super::survey::{Hidden, Survey};
use super::tree::{Body, Compound, Expression, Local, Operator, Step, Type};
use super::types::Types;
use crate::names::fresh;

/// A larger expression is given a name.
const LARGEST_OPERAND: usize = 9;

/// How each variable of a module is used.
pub struct Usage(Vec<Uses>);

#[derive(Clone, Copy, Default)]
struct Uses {
    count: usize,
    /// How many loops and closures are around its binder, and the most that are around a use.
    bound_under: usize,
    used_under: usize,
}

impl Usage {
    pub fn of(survey: &Survey) -> Self {
        let mut usage = Self(vec![Uses::default(); survey.module.variables.count()]);
        for function in &survey.module.functions {
            usage.visit(&function.body, 0);
            function.body.each_statement(&mut |statement| {
                if survey.is_noted(statement) {
                    usage.0[statement.binds[0].index()].count += 2;
                }
            });
        }
        usage
    }

    fn visit(&mut self, block: &Block, under: usize) {
        for bound in block.parameters.iter().chain(block.statements.iter().flat_map(|statement| &statement.binds)) {
            self.0[bound.index()].bound_under = under;
        }
        let operands = block.statements.iter().flat_map(|statement| &statement.operands);
        for variable in operands.chain(&block.results).filter_map(Atom::variable) {
            let uses = &mut self.0[variable.index()];
            (uses.count, uses.used_under) = (uses.count + 1, uses.used_under.max(under));
        }
        for statement in &block.statements {
            let under = under + usize::from(!statement.operator.is_choice());
            statement.blocks.iter().for_each(|inner| deep(|| self.visit(inner, under)));
        }
    }

    fn is_used(&self, variable: Variable) -> bool {
        self.0[variable.index()].count > 0
    }

    fn is_linear(&self, variable: Variable) -> bool {
        let uses = self.0[variable.index()];
        uses.count == 1 && uses.used_under == uses.bound_under
    }
}

pub struct Translator<'t, 'm> {
    pub survey: &'t Survey<'m>,
    pub types: &'t mut Types<'m>,
    pub function: FunctionId,
    usage: &'t Usage,
    names: Names,
    hidden: BTreeMap<Hidden, Rc<Local>>,
    /// In a recursion that is memoised, the name of each function's worker, and the tables that they all take.
    pub workers: &'t [(FunctionId, &'t str)],
    tables: Vec<Rc<Local>>,
    /// The names of the joins around the statement at hand.
    joins: Vec<String>,
    locals: HashMap<Variable, Rc<Local>>,
    /// Values that wait for their one use.
    waiting: HashMap<Variable, Expression>,
    /// Variants without fields, which are written at every use.
    constants: HashMap<Variable, (Type, usize)>,
}

impl<'t, 'm> Translator<'t, 'm> {
    pub fn new(survey: &'t Survey<'m>, usage: &'t Usage, types: &'t mut Types<'m>, function: FunctionId) -> Self {
        let (names, hidden, workers, tables, joins, locals, waiting, constants) = Default::default();
        Self { survey, types, function, usage, names, hidden, workers, tables, joins, locals, waiting, constants }
    }

    fn local(&mut self, name: &str, ty: Type, is_used: bool, is_linear: bool) -> Rc<Local> {
        let lexicon = self.survey.lexicon;
        let name = fresh(&mut self.names, &lexicon.spell(name, lexicon.values), &self.survey.globals);
        Rc::new(Local { name, ty, is_used, is_linear })
    }

    pub fn declare_hidden(&mut self, hidden: Hidden) -> Rc<Local> {
        let (name, ty) = match hidden {
            Hidden::Parameter(index) => {
                let parameter = &self.survey.parameters[index];
                (parameter.name().as_str(), self.types.parameter(parameter))
            }
            Hidden::Knowledge => ("known", Type::Knowledge),
            Hidden::Journal => ("output", Type::Journal),
            Hidden::Guesses => {
                ("guesses", Type::Table(Rc::new(Compound { sides: [vec![], vec![Type::Bool]], alias: None })))
            }
        };
        let local = self.local(name, ty, self.survey.hidden[self.function.0].contains(&hidden), false);
        self.hidden.insert(hidden, Rc::clone(&local));
        local
    }

    pub fn declare_table(&mut self, ty: Type) -> Rc<Local> {
        let table = self.local("memory", ty, true, false);
        self.tables.push(Rc::clone(&table));
        table
    }

    fn declare(&mut self, variables: &[Variable]) -> Vec<Rc<Local>> {
        let declare = |&variable: &Variable| {
            let declaration = &self.survey.module.variables[variable];
            let (name, ty) = (declaration.name.as_deref().unwrap_or("v"), self.types.of(declaration.ty));
            let local = self.local(name, ty, self.usage.is_used(variable), self.usage.is_linear(variable));
            self.locals.insert(variable, Rc::clone(&local));
            local
        };
        variables.iter().map(declare).collect()
    }

    pub fn body(&mut self, block: &Block) -> Body {
        let (parameters, mut steps) = (self.declare(&block.parameters), Vec::new());
        let has_tail = block.ends_in_tail() && !block.statements.last().is_some_and(|last| self.survey.is_noted(last));
        let (before, tail) = block.statements.split_at(block.statements.len() - usize::from(has_tail));
        for statement in before {
            let (binds, value) = self.statement(statement);
            match (&binds[..], &value.operator) {
                (&[bound], Operator::Construct(ty, variant)) if value.operands.is_empty() => {
                    self.constants.insert(bound, (ty.clone(), *variant));
                }
                (&[bound], _) if self.usage.is_linear(bound) && self.is_operand(statement, &value) => {
                    self.waiting.insert(bound, value);
                }
                _ => steps.push(Step { binds: self.declare(&binds), value }),
            }
            steps.extend(self.survey.is_noted(statement).then(|| self.note_guess(statement.binds[0])));
        }
        let result = match tail {
            [tail] => self.statement(tail).1,
            _ => Expression::tuple(self.atoms(&block.results)),
        };
        Body { parameters, steps, result }
    }

    /// Stores true among the guesses, if the state's answer is a guess.
    fn note_guess(&mut self, answer: Variable) -> Step {
        let answer = Rc::clone(&self.locals[&answer]);
        let Type::Sum(sides) = &answer.ty else { unreachable!("the state answers with a sum") };
        let counterexample = self.local("known", sides.sides[1][0].clone(), false, false);
        let bodies = vec![
            Body::of(Vec::new(), self.has_guessed(form::TRUE)),
            Body::of(vec![counterexample], truth(form::FALSE)),
        ];
        let (operator, operands) =
            (Operator::Match(answer.ty.clone(), Cases::default()), vec![Expression::local(&answer)]);
        Step {
            binds: vec![self.local("noted", Type::Bool, false, false)],
            value: Expression { operator, operands, bodies },
        }
    }

    /// What the table of guesses holds, once `first` has been stored there if it was empty.
    fn has_guessed(&self, first: usize) -> Expression {
        let operands = vec![self.hidden(Hidden::Guesses), Expression::default()];
        let bodies = vec![Body::of(Vec::new(), truth(first))];
        Expression { operator: Operator::Remember { is_observed: true }, operands, bodies }
    }

    fn is_operand(&self, statement: &Statement, value: &Expression) -> bool {
        let is_pure = match statement.operator {
            form::Operator::Primitive(_) | form::Operator::Construct(_) | form::Operator::Parameter(_) => true,
            form::Operator::Call(callee) => {
                // A deep recursion needs a step of its own, whose sequel may become a continuation.
                let Behaviour { has_effect, recursion, .. } = self.survey.behaviour(callee);
                self.survey.module[callee].origin == Origin::Definition && !has_effect && recursion != Recursion::Deep
            }
            _ => false,
        };
        is_pure && value.size() <= LARGEST_OPERAND
    }

    fn atoms(&mut self, atoms: &[Atom]) -> Vec<Expression> {
        let translate = |atom: &Atom| match atom {
            Atom::Nat(number) => Expression::new(Operator::Number(number.clone(), Type::Nat), Vec::new()),
            Atom::Int(number) => Expression::new(Operator::Number(number.clone(), Type::Int), Vec::new()),
            Atom::Variable(variable) => match self.constants.get(variable) {
                Some((ty, variant)) => Expression::new(Operator::Construct(ty.clone(), *variant), Vec::new()),
                None => self.waiting.remove(variable).unwrap_or_else(|| Expression::local(&self.locals[variable])),
            },
        };
        atoms.iter().map(translate).collect()
    }

    fn hidden(&self, hidden: Hidden) -> Expression {
        Expression::local(&self.hidden[&hidden])
    }

    fn join(&mut self, attempt: &Block, rest: &Block) -> Expression {
        let name = self.local("fallback", Type::Bool, true, false).name.clone();
        self.joins.push(name.clone());
        let attempt = self.body(attempt);
        self.joins.pop();
        Expression { operator: Operator::Join(name), operands: Vec::new(), bodies: vec![attempt, self.body(rest)] }
    }

    /// The variables that get its results, and its value.
    fn statement(&mut self, statement: &Statement) -> (Vec<Variable>, Expression) {
        let Survey { module, program, behaviours, .. } = self.survey;
        if statement.operator == form::Operator::Join {
            return (statement.binds.clone(), deep(|| self.join(&statement.blocks[0], &statement.blocks[1])));
        }
        let (mut binds, mut operands) = (statement.binds.clone(), self.atoms(&statement.operands));
        let mut bodies: Vec<_> = statement.blocks.iter().map(|block| deep(|| self.body(block))).collect();
        let operand_type = statement.operands.first().map_or(Type::Nat, |it| self.types.of(module.type_of(it)));
        let operator = match &statement.operator {
            form::Operator::Primitive(Primitive::Divide) if !self.usage.is_used(binds[1]) => {
                binds.remove(1);
                Operator::Quotient(operand_type)
            }
            form::Operator::Primitive(Primitive::Divide) if !self.usage.is_used(binds[0]) => {
                binds.remove(0);
                Operator::Remainder(operand_type)
            }
            form::Operator::Primitive(primitive) => Operator::Primitive(*primitive, operand_type),
            form::Operator::Construct(variant) => {
                Operator::Construct(self.types.of(module.variables[binds[0]].ty), *variant)
            }
            form::Operator::Match(cases) => Operator::Match(operand_type, cases.clone()),
            form::Operator::Unpack => Operator::Unpack,
            form::Operator::Jump => Operator::Jump(self.joins.last().expect("the module has been checked").clone()),
            form::Operator::Lambda => {
                let ty = module.variables[binds[0]].ty;
                Operator::Lambda(self.types.of(ty), behaviours[&Callee::Closure(ty)])
            }
            form::Operator::Apply => {
                Operator::Apply(behaviours[&Callee::Closure(module.type_of(&statement.operands[0]))])
            }
            form::Operator::Call(callee) => {
                let worker = self.workers.iter().find(|(function, _)| function == callee).map(|(_, worker)| *worker);
                let hidden = self.survey.hidden[callee.0].iter().map(|&hidden| self.hidden(hidden));
                operands
                    .splice(0..0, hidden.chain(self.tables.iter().filter(|_| worker.is_some()).map(Expression::local)));
                Operator::Call(
                    worker.unwrap_or(&self.survey.names[callee.0]).to_owned(),
                    self.survey.behaviour(*callee),
                )
            }
            form::Operator::Parameter(parameter) => {
                let function = self.hidden(self.survey.hidden_parameter(parameter));
                if operands.is_empty() {
                    return (binds, function);
                }
                operands.insert(0, function);
                Operator::Apply(Behaviour::default())
            }
            form::Operator::LookUp(table) => Operator::LookUp(self.survey.tables[table]),
            form::Operator::Loop => Operator::Loop,
            form::Operator::Least => Operator::Least,
            form::Operator::Consult(claim) | form::Operator::Raise(claim) | form::Operator::Handle(claim) => {
                let counterexample = operands.split_off(program.claim(*claim).holes.len());
                operands = vec![self.hidden(Hidden::Knowledge), Expression::tuple(operands)];
                operands.extend(counterexample);
                match statement.operator {
                    form::Operator::Consult(_) => Operator::Consult(self.survey.claims[claim]),
                    form::Operator::Raise(_) => Operator::Refute(self.survey.claims[claim]),
                    _ => Operator::Handle(self.survey.claims[claim]),
                }
            }
            form::Operator::Signal(signal) | form::Operator::Abort(signal) => {
                let operator = messages::of_event(program.signal(*signal), self.types);
                if let Operator::Report { .. } = operator {
                    operands.insert(0, self.hidden(Hidden::Journal));
                }
                operator
            }
            form::Operator::Guessed => return (binds, self.has_guessed(form::FALSE)),
            form::Operator::Progress => unreachable!("it has been pruned"),
            form::Operator::Join | form::Operator::Guard(_) => unreachable!("one is dealt with, and one not asked for"),
            form::Operator::Unreachable => messages::unreachable(),
            form::Operator::Descend => {
                let arms = [Expression::default(), Expression::new(messages::unreachable(), Vec::new())];
                bodies.extend(arms.map(|arm| Body::of(Vec::new(), arm)));
                operands = vec![Expression::new(Operator::Primitive(Primitive::Less, Type::Nat), operands)];
                Operator::Match(Type::Bool, Cases::default())
            }
        };
        (binds, Expression { operator, operands, bodies })
    }
}

fn truth(variant: usize) -> Expression {
    Expression::new(Operator::Construct(Type::Bool, variant), Vec::new())
}
