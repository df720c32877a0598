//! The program form: typed, direct-style, call-by-value code in which every intermediate value has a name.
//!
//! The products of a realizer leave no trace: functions, variants and blocks carry any number of values instead.

use std::ops::{Index, IndexMut};

use hae_extract::{Claim, Instance, Signal};
use hae_kernel::{Definition, Integer, Name, Parameter, Sort, Term, deep};

use crate::cases::Cases;
use crate::types::{Type, Types};

/// A whole program. Each variable is bound exactly once in it, so no binder shadows another.
#[derive(Default)]
pub struct Module {
    pub functions: Vec<Function>,
    pub entry: FunctionId,
    pub variables: Variables,
    pub types: Types,
    /// What `LookUp` searches. Each row is a key of any length, and then its value.
    pub tables: Vec<Vec<Vec<Integer>>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FunctionId(pub usize);

/// A closed function. All recursion goes through these.
pub struct Function {
    /// Not unique: two instances of a theorem have the same name.
    pub name: Name,
    /// For an instance of a generic declaration, its sorts.
    pub sorts: Vec<Sort>,
    pub origin: Origin,
    pub results: Vec<Type>,
    pub body: Block,
    pub memoise: Memoise,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Theorem(Instance),
    /// An induction, lifted out of the function whose name it bears.
    Induction,
    /// A `def`, a `pred`, or the value of a parameter. It has no effect.
    Definition,
    /// The driver of a run.
    Driver,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memoise {
    Never,
    /// Its recursion may meet an argument twice. The optimiser turns this into one of `Never` and `Always`.
    IfBranching,
    /// The same, unless its calls seem to work on different parts of its arguments.
    IfOverlapping,
    /// The same again, but a last call on the result of another does not count, as in Ackermann's function.
    UnlessNested,
    /// It recurses on data, and its calls overlap if two of them are on one subtree or its parts.
    IfRepeating,
    /// One call may lead to several with the same arguments, so its results should be remembered.
    Always,
}

/// Binds its parameters, runs its statements in order, and gives its results.
#[derive(Default)]
pub struct Block {
    pub parameters: Vec<Variable>,
    pub statements: Vec<Statement>,
    pub results: Vec<Atom>,
}

/// `let binds = operator(operands) blocks`
pub struct Statement {
    pub binds: Vec<Variable>,
    pub operator: Operator,
    pub operands: Vec<Atom>,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Primitive(Primitive),
    /// Builds this variant of a sum or a `data` sort from the operands.
    Construct(usize),
    /// Runs the block of its operand's variant, whose parameters are the fields unless the block is shared.
    Match(Cases),
    /// The components of a tuple.
    Unpack,
    /// Runs its first block, which may go on with the second by a `Jump`. Neither has an effect.
    Join,
    /// It stands in tail position in the first block of a `Join`, and means the nearest such.
    Jump,
    /// A closure, whose code is its one block.
    Lambda,
    /// Applies the first operand, a closure, to the others.
    Apply,
    Call(FunctionId),
    /// Applies a parameter whose value is not known yet.
    Parameter(Parameter),
    /// The value of a key in this table of the module, or else the last operand. The others are the key. All are `Int`.
    LookUp(usize),
    /// The operands are a count and the first accumulators. For each index below the count, the block takes the index
    /// and the accumulators, and gives the next accumulators.
    Loop,
    /// The least number from the first operand and below the second for which the block gives true, or else the second.
    Least,
    /// Looks up the claim with these values in its holes: variant 0 is a guess, and variant 1 holds a counterexample.
    Consult(Claim),
    /// Raises an exception. The operands are the values in the claim's holes, then the counterexample.
    Raise(Claim),
    /// Runs its first block. If that refutes the claim with these values, runs the second on the counterexample.
    Handle(Claim),
    /// Tells the journal of a run about an event.
    Signal(Signal),
    /// Whether `em` has guessed in this round.
    Guessed,
    /// Shows that the walk is at the first operand, of as many instances as the second. It is no reason to keep a loop.
    Progress,
    /// Stops a run, since a hypothesis has let it down.
    Abort(Signal),
    /// Reached only if a hypothesis is false.
    Unreachable,
    /// The guard of a recursive call: as `Unreachable`, unless the first operand is below the second.
    Descend,
    /// Tells that this guard has failed. The operands are the caller's arguments that the measure is taken of.
    Guard(Box<Guard>),
}

/// The test that the kernel has put around a recursive call of a definition, where no proof says that it holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Guard {
    pub definition: Definition,
    /// The whole `if`, as a part of the definition's evaluable body.
    pub guarded_call: Term,
}

/// The operations of the logic. Both operands have the same sort, except that an exponent is a `Nat`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Add,
    /// On `Int`.
    Subtract,
    /// Subtraction on `Nat`, truncated at zero.
    Monus,
    Multiply,
    /// Gives the Euclidean quotient and remainder, which for `x` and 0 are 0 and `x`.
    Divide,
    Power,
    Negate,
    ToInt,
    /// Clamps at zero.
    ToNat,
    /// On numbers, on `data` and on truth values.
    Equal,
    Less,
    LessOrEqual,
    Not,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Variable(Variable),
    Nat(Integer),
    Int(Integer),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(u32);

#[derive(Clone)]
pub struct Declaration {
    /// The author's name, if the variable stands for one of theirs. Not unique.
    pub name: Option<Name>,
    pub ty: Type,
}

#[derive(Default)]
pub struct Variables(Vec<Declaration>);

/// The variants of [`Type::BOOL`], which is the sum of nothing and nothing.
pub const TRUE: usize = 0;
pub const FALSE: usize = 1;

impl Module {
    pub fn type_of(&self, atom: &Atom) -> Type {
        self.variables.type_of(atom)
    }

    /// How often each variable is used, by its index.
    pub fn use_counts(&self) -> Vec<usize> {
        let mut uses = vec![0; self.variables.count()];
        self.functions.iter().for_each(|function| function.body.each_use(&mut |variable| uses[variable.index()] += 1));
        uses
    }
}

impl Index<FunctionId> for Module {
    type Output = Function;

    fn index(&self, id: FunctionId) -> &Function {
        &self.functions[id.0]
    }
}

impl IndexMut<FunctionId> for Module {
    fn index_mut(&mut self, id: FunctionId) -> &mut Function {
        &mut self.functions[id.0]
    }
}

impl Block {
    /// Whether the results are just what the last statement binds, which puts that statement in tail position.
    pub fn ends_in_tail(&self) -> bool {
        self.statements.last().is_some_and(|last| {
            last.binds.len() == self.results.len()
                && last.binds.iter().zip(&self.results).all(|(bound, result)| result.variable() == Some(*bound))
        })
    }

    /// Visits every statement, each before those inside it.
    pub fn each_statement<'a>(&'a self, visit: &mut impl FnMut(&'a Statement)) {
        for statement in &self.statements {
            visit(statement);
            for block in &statement.blocks {
                deep(|| block.each_statement(visit));
            }
        }
    }

    /// Visits this block and every block in it, each after those inside it.
    pub fn each_block_mut(&mut self, visit: &mut impl FnMut(&mut Block)) {
        for block in self.statements.iter_mut().flat_map(|statement| &mut statement.blocks) {
            deep(|| block.each_block_mut(visit));
        }
        visit(self);
    }

    /// Visits every use of a variable.
    pub fn each_use(&self, visit: &mut impl FnMut(Variable)) {
        self.each_statement(&mut |statement| {
            let results = statement.blocks.iter().flat_map(|block| &block.results);
            statement.operands.iter().chain(results).filter_map(Atom::variable).for_each(&mut *visit);
        });
        self.results.iter().filter_map(Atom::variable).for_each(visit);
    }

    /// The variables that it uses and does not bind, oldest first.
    pub fn free_variables(&self) -> Vec<Variable> {
        let mut seen: hashbrown::HashSet<Variable> = self.parameters.iter().copied().collect();
        self.each_statement(&mut |statement| {
            seen.extend(statement.binds.iter().chain(statement.blocks.iter().flat_map(|block| &block.parameters)));
        });
        let mut free = Vec::new();
        self.each_use(&mut |variable| {
            if seen.insert(variable) {
                free.push(variable);
            }
        });
        free.sort_unstable();
        free
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        if !self.statements.is_empty() {
            deep(|| self.statements.clear());
        }
    }
}

impl Guard {
    /// The positions of the arguments that the measure mentions.
    pub fn measured_arguments(&self) -> Vec<usize> {
        let hae_kernel::Recursion::Guarded(measure) = self.definition.recursion() else { return Vec::new() };
        let arity = self.definition.arguments().len();
        (0..arity).filter(|position| measure.mentions_bound(arity - 1 - position)).collect()
    }
}

impl Operator {
    /// Whether it runs one of its blocks, or for a `Join` a part of one and then the other, in its own place.
    pub fn is_choice(&self) -> bool {
        matches!(self, Operator::Match(_) | Operator::Join)
    }
}

impl Statement {
    pub fn new(binds: Vec<Variable>, operator: Operator, operands: Vec<Atom>) -> Self {
        Self { binds, operator, operands, blocks: Vec::new() }
    }

    pub fn lambda(closure: Variable, body: Block) -> Self {
        Self { binds: vec![closure], operator: Operator::Lambda, operands: Vec::new(), blocks: vec![body] }
    }
}

impl Atom {
    pub fn variable(&self) -> Option<Variable> {
        match self {
            Self::Variable(variable) => Some(*variable),
            Self::Nat(_) | Self::Int(_) => None,
        }
    }

    pub fn number(&self) -> Option<&Integer> {
        match self {
            Self::Variable(_) => None,
            Self::Nat(number) | Self::Int(number) => Some(number),
        }
    }
}

pub(super) fn atoms(variables: &[Variable]) -> Vec<Atom> {
    variables.iter().copied().map(Atom::Variable).collect()
}

impl Variable {
    /// Its place among the module's variables, for tables.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Variables {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn type_of(&self, atom: &Atom) -> Type {
        match atom {
            Atom::Variable(variable) => self[*variable].ty,
            Atom::Nat(_) => Type::NAT,
            Atom::Int(_) => Type::INT,
        }
    }

    pub(super) fn declare(&mut self, name: Option<Name>, ty: Type) -> Variable {
        self.0.push(Declaration { name, ty });
        Variable(u32::try_from(self.0.len() - 1).expect("the size of a module is limited"))
    }

    pub(super) fn fresh(&mut self, types: &[Type]) -> Vec<Variable> {
        types.iter().map(|&ty| self.declare(None, ty)).collect()
    }

    /// A new variable with the same name and type.
    pub(super) fn twin(&mut self, variable: Variable) -> Variable {
        let Declaration { name, ty } = self[variable].clone();
        self.declare(name, ty)
    }

    pub(super) fn twins(&mut self, variables: &[Variable]) -> Vec<Variable> {
        variables.iter().map(|&variable| self.twin(variable)).collect()
    }

    /// Gives the atom this name, if it is a variable that has none.
    pub(super) fn suggest(&mut self, atom: &Atom, name: Option<Name>) {
        if let Some(variable) = atom.variable()
            && self[variable].name.is_none()
        {
            self[variable].name = name;
        }
    }
}

impl Index<Variable> for Variables {
    type Output = Declaration;

    fn index(&self, variable: Variable) -> &Declaration {
        &self.0[variable.index()]
    }
}

impl IndexMut<Variable> for Variables {
    fn index_mut(&mut self, variable: Variable) -> &mut Declaration {
        &mut self.0[variable.index()]
    }
}
