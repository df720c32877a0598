//! One pass of local rewriting: inlining, known cases, constants and common subterms.
//!
//! No rewrite reorders an effect or moves work into or out of a closure, so the rounds are kept. A closure's body waits
//! until its scope ends. If its only use turns out to be an application, the body moves there and is simplified there,
//! once; that keeps a long chain of curried applications linear.

mod inline;
mod search;

use std::mem::take;

use hae_kernel::deep;
use hashbrown::{HashMap, HashSet};

pub use self::inline::Allowance;
use super::fold::{Folded, fold};
use super::form::{Atom, Block, FALSE, Memoise, Module, Operator, Origin, Primitive, Statement, TRUE, Variable, atoms};
use super::spelling::Token;
use super::types::Type;

/// With `flatten`, small theorems and definitions are inlined as well, which suits a machine but not a reader.
pub fn simplify(module: &mut Module, flatten: bool, allowance: &mut Allowance) {
    allowance.begin_pass(module);
    let uses = module.use_counts();
    let recursive = module.recursive_functions();
    let mut simplifier = Simplifier {
        inlinable: vec![false; module.functions.len()],
        replacements: vec![None; uses.len()],
        module,
        uses,
        waiting: HashMap::new(),
        available: HashMap::new(),
        known: HashMap::new(),
        arrivals: Vec::new(),
        allowance,
        copies_open: 0,
        jumps: 0,
    };
    for (index, recursive) in recursive.into_iter().enumerate() {
        let body = take(&mut simplifier.module.functions[index].body);
        let body = simplifier.block(body);
        let function = &mut simplifier.module.functions[index];
        let anonymous = function.origin == Origin::Induction;
        simplifier.inlinable[index] = (flatten || anonymous) && !recursive && function.memoise != Memoise::Always;
        function.body = body;
    }
    module.sort_functions();
}

struct Simplifier<'m> {
    module: &'m mut Module,
    inlinable: Vec<bool>,
    /// At least the number of uses of each variable.
    uses: Vec<usize>,
    replacements: Vec<Option<Atom>>,
    /// The bodies of the closures in scope, not yet simplified.
    waiting: HashMap<Variable, Block>,
    /// The results of the pure operations in scope.
    available: HashMap<Computation, Vec<Variable>>,
    /// The operation that gave a variable in scope, where that is a constructor or a negation.
    known: HashMap<Variable, (Operator, Vec<Atom>)>,
    /// The keys of the last two tables in the order of their arrival, to forget them when their scope ends.
    arrivals: Vec<Arrival>,
    allowance: &'m mut Allowance,
    /// How many copies the statement at hand is inside.
    copies_open: usize,
    /// How many jumps to the nearest `Join` have been kept.
    jumps: usize,
}

/// An operation, its operands, the type of its first result, and any code that it holds.
type Computation = (Operator, Vec<Atom>, Type, Vec<Token>);

enum Arrival {
    Available(Computation),
    Known(Variable),
}

/// The statements so far, each with the number of arrivals before it.
type Output = Vec<(Statement, usize)>;

impl Simplifier<'_> {
    fn block(&mut self, mut block: Block) -> Block {
        let scope = self.arrivals.len();
        let mut output = Output::new();
        block.results = self.statements(&mut block, &mut output);
        // Backwards, since a closure may be the only user of an earlier one.
        while let Some((mut statement, arrivals)) = output.pop() {
            if statement.operator == Operator::Lambda {
                self.forget(arrivals);
                match self.waiting.remove(&statement.binds[0]) {
                    Some(body) if self.uses[statement.binds[0].index()] > 0 => {
                        statement.blocks.push(deep(|| self.block(body)));
                    }
                    _ => continue,
                }
            }
            block.statements.push(statement);
        }
        block.statements.reverse();
        self.forget(scope);
        block
    }

    /// Moves the block's statements to the output, and gives its results.
    fn statements(&mut self, block: &mut Block, output: &mut Output) -> Vec<Atom> {
        let mut statements = take(&mut block.statements).into_iter().peekable();
        while let Some(mut statement) = statements.next() {
            if let Some(second) = statements.next_if(|second| self.selects_arm_of(&statement, second)) {
                self.fuse(&mut statement, second);
            }
            deep(|| self.statement(statement, output));
        }
        block.results.iter().map(|atom| self.resolve(atom)).collect()
    }

    fn statement(&mut self, mut statement: Statement, output: &mut Output) {
        statement.operands = statement.operands.iter().map(|atom| self.resolve(atom)).collect();
        let Statement { binds, operator, operands, blocks } = &mut statement;
        match *operator {
            Operator::Lambda if let Some(closure) = self.forwarded(binds[0], &blocks[0]) => {
                return self.replace(binds, &[closure]);
            }
            Operator::Lambda => {
                self.waiting.insert(binds[0], blocks.remove(0));
            }
            Operator::Apply => {
                if operands[0]
                    .variable()
                    .is_some_and(|closure| self.inline_closure(closure, &operands[1..], binds, output))
                {
                    return;
                }
            }
            Operator::Call(callee) if self.inline_function(callee, operands, binds, output) => return,
            Operator::Call(callee) if self.module[callee].origin != Origin::Definition => {}
            Operator::Match(_) => return self.case(statement, output),
            Operator::Least => return self.search(statement, output),
            Operator::Unpack => return self.unpack(statement, output),
            Operator::Join => return self.join(statement, output),
            Operator::Jump => self.jumps += 1,
            Operator::Primitive(Primitive::Equal) if let Some((variant, other)) = self.compared_truth(operands) => {
                if variant == TRUE {
                    return self.replace(binds, &[other]);
                }
                let not = Operator::Primitive(Primitive::Not);
                return self.statement(Statement::new(take(binds), not, vec![other]), output);
            }
            Operator::Primitive(primitive) => {
                if let Some((simpler, operands)) = self.negated(primitive, operands) {
                    return self.statement(Statement::new(take(binds), simpler, operands), output);
                }
                return match fold(primitive, operands) {
                    Some(Folded::Atom(result)) => self.replace(binds, &[result]),
                    Some(Folded::Truth(variant)) => {
                        self.share(Statement::new(take(binds), Operator::Construct(variant), Vec::new()), output)
                    }
                    None => self.share(statement, output),
                };
            }
            Operator::Construct(_) | Operator::Call(_) | Operator::Parameter(_) => {
                return self.share(statement, output);
            }
            _ => *blocks = take(blocks).into_iter().map(|block| self.block(block)).collect(),
        }
        output.push((statement, self.arrivals.len()));
    }

    /// Whether `first` is a match that serves only to choose an arm of `second`, and a different one in each of its own.
    fn selects_arm_of(&self, first: &Statement, second: &Statement) -> bool {
        let (Operator::Match(_), &[choice], Operator::Match(cases)) =
            (&first.operator, &first.binds[..], &second.operator)
        else {
            return false;
        };
        let mut chosen = HashSet::new();
        second.operands[0].variable() == Some(choice)
            && self.uses[choice.index()] == 1
            && first
                .blocks
                .iter()
                .all(|arm| final_variant(arm).is_some_and(|variant| chosen.insert(cases.arm_of(variant))))
    }

    /// Moves each arm of `second` to where it is chosen. There it is a match on a known variant, which leaves no trace.
    fn fuse(&mut self, first: &mut Statement, mut second: Statement) {
        let Operator::Match(cases) = second.operator else { unreachable!("it has arms to select") };
        for arm in &mut first.blocks {
            let chosen = cases.arm_of(final_variant(arm).expect("each arm chooses"));
            let mut blocks: Vec<Block> = (0..chosen).map(|_| Block::default()).collect();
            blocks.push(take(&mut second.blocks[chosen]));
            let binds = self.copy_binders(&second.binds, &mut HashMap::new());
            binds.iter().for_each(|bound| self.uses[bound.index()] = 1);
            let operands = std::mem::replace(&mut arm.results, atoms(&binds));
            arm.statements.push(Statement { binds, operator: Operator::Match(cases.clone()), operands, blocks });
        }
        first.binds = second.binds;
    }

    /// The negation of a known truth value is a constructor.
    fn negated(&self, primitive: Primitive, operands: &[Atom]) -> Option<(Operator, Vec<Atom>)> {
        match (primitive, self.known.get(&operands[0].variable()?)?) {
            (Primitive::Not, (Operator::Construct(variant), _)) => {
                Some((Operator::Construct(if *variant == TRUE { FALSE } else { TRUE }), Vec::new()))
            }
            _ => None,
        }
    }

    /// Of two truth values, the variant of one that is known, and the other.
    fn compared_truth(&self, operands: &[Atom]) -> Option<(usize, Atom)> {
        [(1, 0), (0, 1)].into_iter().find_map(|(one, other)| match self.known.get(&operands[one].variable()?)? {
            (Operator::Construct(variant), _) if self.module.type_of(&operands[one]) == Type::BOOL => {
                Some((*variant, operands[other].clone()))
            }
            _ => None,
        })
    }

    fn unpack(&mut self, statement: Statement, output: &mut Output) {
        let tuple = statement.operands[0].variable().expect("a number is not a tuple");
        if let Some((_, components)) = self.known.get(&tuple).cloned() {
            return self.replace(&statement.binds, &components);
        }
        let components = atoms(&statement.binds);
        output.push((statement, self.arrivals.len()));
        self.learn_fields(tuple, 0, components);
    }

    /// An attempt that is known to succeed, or to fail, needs no join.
    fn join(&mut self, mut statement: Statement, output: &mut Output) {
        let outer = take(&mut self.jumps);
        let (attempt, rest) = (self.block(take(&mut statement.blocks[0])), take(&mut statement.blocks[1]));
        if std::mem::replace(&mut self.jumps, outer) == 0 {
            self.inline(attempt, &[], &statement.binds, output);
        } else if attempt.statements.last().is_some_and(|last| last.operator == Operator::Jump) {
            self.inline(rest, &[], &statement.binds, output);
        } else {
            statement.blocks = vec![attempt, self.block(rest)];
            output.push((statement, self.arrivals.len()));
        }
    }

    /// Emits a pure statement, unless its results are already at hand.
    fn share(&mut self, statement: Statement, output: &mut Output) {
        self.share_as(statement, Vec::new(), output);
    }

    fn share_as(&mut self, statement: Statement, spelling: Vec<Token>, output: &mut Output) {
        let Statement { binds, operator, operands, .. } = &statement;
        let before = self.arrivals.len();
        if let Some(&first) = binds.first() {
            // A constant costs nothing, and sharing it would only keep a variable alive.
            let is_constant = operands.is_empty() && matches!(operator, Operator::Construct(_));
            let computation = (operator.clone(), operands.clone(), self.module.variables[first].ty, spelling);
            if let Some(earlier) = self.available.get(&computation) {
                return self.replace(binds, &atoms(earlier));
            } else if !is_constant {
                self.available.insert(computation.clone(), binds.clone());
                self.arrivals.push(Arrival::Available(computation));
            }
            if matches!(operator, Operator::Construct(_) | Operator::Primitive(Primitive::Not)) {
                self.learn(first, operator.clone(), operands.clone());
            }
        }
        output.push((statement, before));
    }

    fn case(&mut self, mut statement: Statement, output: &mut Output) {
        let subject = statement.operands[0].variable().expect("a number is not matched");
        let Operator::Match(cases) = statement.operator.clone() else { unreachable!("it has arms") };
        match self.known.get(&subject).cloned() {
            Some((Operator::Construct(variant), fields)) => {
                fields.iter().for_each(|field| self.count_use(field));
                return self.inline(
                    statement.blocks.swap_remove(cases.arm_of(variant)),
                    &fields,
                    &statement.binds,
                    output,
                );
            }
            Some((_, negated)) => {
                self.count_use(&negated[0]);
                statement.operands = negated;
                statement.blocks.swap(TRUE, FALSE);
                return self.case(statement, output);
            }
            None => {}
        }

        let ty = self.module.variables[subject].ty;
        for (position, arm) in statement.blocks.iter_mut().enumerate() {
            let scope = self.arrivals.len();
            if let Some(variant) = cases.only(position) {
                self.learn_fields(subject, variant, atoms(&arm.parameters));
            }
            *arm = self.block(take(arm));
            self.forget(scope);
        }

        // A match that only turns one truth value into another is what is left of a decision once its proofs are gone.
        if let ([bound], [yes, no], Type::BOOL) = (&statement.binds[..], &statement.blocks[..], ty)
            && self.module.variables[*bound].ty == Type::BOOL
        {
            match (constant_variant(yes), constant_variant(no)) {
                (Some(TRUE), Some(FALSE)) => return self.replace(&statement.binds, &statement.operands),
                (Some(FALSE), Some(TRUE)) => {
                    let not = Operator::Primitive(Primitive::Not);
                    return self.share(Statement::new(statement.binds, not, statement.operands), output);
                }
                _ => {}
            }
        }
        output.push((statement, self.arrivals.len()));
    }

    fn inline(&mut self, mut body: Block, arguments: &[Atom], binds: &[Variable], output: &mut Output) {
        self.pass(&body.parameters, arguments);
        let results = self.statements(&mut body, output);
        self.pass(binds, &results);
    }

    /// Replaces variables by atoms that were each used once, to give them their values.
    fn pass(&mut self, variables: &[Variable], values: &[Atom]) {
        self.replace(variables, values);
        for variable in values.iter().filter_map(Atom::variable) {
            self.uses[variable.index()] = self.uses[variable.index()].saturating_sub(1);
        }
    }

    fn replace(&mut self, variables: &[Variable], values: &[Atom]) {
        for (&variable, value) in variables.iter().zip(values) {
            if let Some(other) = value.variable() {
                self.uses[other.index()] += self.uses[variable.index()];
            }
            self.module.variables.suggest(value, self.module.variables[variable].name.clone());
            self.replacements[variable.index()] = Some(value.clone());
        }
    }

    fn resolve(&self, atom: &Atom) -> Atom {
        atom.variable().and_then(|variable| self.replacements[variable.index()].as_ref()).unwrap_or(atom).clone()
    }

    fn count_use(&mut self, atom: &Atom) {
        if let Some(variable) = atom.variable() {
            self.uses[variable.index()] += 1;
        }
    }

    fn learn(&mut self, variable: Variable, operator: Operator, operands: Vec<Atom>) {
        self.known.insert(variable, (operator, operands));
        self.arrivals.push(Arrival::Known(variable));
    }

    /// A value that has been taken apart need not be built again.
    fn learn_fields(&mut self, whole: Variable, variant: usize, fields: Vec<Atom>) {
        if !fields.is_empty() {
            let rebuilt = (Operator::Construct(variant), fields.clone(), self.module.variables[whole].ty, Vec::new());
            self.available.insert(rebuilt.clone(), vec![whole]);
            self.arrivals.push(Arrival::Available(rebuilt));
        }
        self.learn(whole, Operator::Construct(variant), fields);
    }

    fn forget(&mut self, scope: usize) {
        for arrival in self.arrivals.drain(scope..) {
            match arrival {
                Arrival::Available(computation) => drop(self.available.remove(&computation)),
                Arrival::Known(variable) => drop(self.known.remove(&variable)),
            }
        }
    }
}

/// The variant, if the block ends by building one.
fn final_variant(block: &Block) -> Option<usize> {
    match block.statements.last()?.operator {
        Operator::Construct(variant) if block.ends_in_tail() => Some(variant),
        _ => None,
    }
}

/// The variant, if all that the block does is to give one with no fields.
fn constant_variant(block: &Block) -> Option<usize> {
    final_variant(block).filter(|_| matches!(&block.statements[..], [only] if only.operands.is_empty()))
}
