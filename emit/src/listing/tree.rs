//! The declarations, types and expressions of a listing.

use std::rc::Rc;

use hae_kernel::{Integer, deep};
use hae_optimise::{Cases, Primitive};

use super::calls::Behaviour;
use super::data::{Data, Heading};

pub struct Listing {
    pub name: String,
    pub entry: String,
    /// Each after those that it mentions, as are the aliases and the groups.
    pub data: Vec<Rc<Data>>,
    /// The sorts whose values are printed, and those whose values are read from the command line.
    pub shown: Vec<Rc<Data>>,
    pub read: Vec<Rc<Data>>,
    pub aliases: Vec<Type>,
    /// A type variable for the realizers of each `Prop` parameter.
    pub opaque: Vec<String>,
    pub claims: Vec<Claim>,
    /// The tables of integers, by number. Each row is a key and then its value.
    pub tables: Vec<(usize, Vec<Vec<Integer>>)>,
    pub groups: Vec<Group>,
    /// Those of the command line, if this is a whole program.
    pub arguments: Option<Vec<Argument>>,
}

pub struct Argument {
    pub name: String,
    /// Its place on the command line, from 1.
    pub number: usize,
    pub ty: Type,
}

/// The knowledge state has a table for each claim, from the values in its holes to a counterexample.
pub struct Claim {
    pub number: usize,
    pub comment: String,
    pub holes: Vec<Type>,
    pub counterexample: Type,
}

/// Functions that mention each other.
pub struct Group {
    pub functions: Vec<Function>,
    pub is_recursive: bool,
}

pub struct Function {
    pub name: String,
    pub comment: Option<String>,
    pub results: Vec<Type>,
    pub body: Body,
    pub behaviour: Behaviour,
    /// The positions of the arguments that change when it calls itself.
    pub varying: Vec<usize>,
}

#[derive(Clone)]
pub enum Type {
    Nat,
    Int,
    Bool,
    Data(Rc<Data>),
    /// In a field, the sort itself, or one that has type variables.
    Named(Rc<Heading>),
    /// In the declaration of a generic type.
    Variable(String),
    Opaque(String),
    Sum(Rc<Compound>),
    Closure(Rc<Compound>, Behaviour),
    /// A function that the user supplies, from the first side to the second.
    Parameter(Rc<Compound>),
    /// The memory of a function, from the first side to the second.
    Table(Rc<Compound>),
    Knowledge,
    Journal,
}

pub struct Compound {
    pub sides: [Vec<Type>; 2],
    /// A large type has a name, since written out it could be exponentially long.
    pub alias: Option<String>,
}

/// Its name is unique in its function, and is that of no function.
pub struct Local {
    pub name: String,
    pub ty: Type,
    pub is_used: bool,
    /// It is used in one place, and no more often than it is bound.
    pub is_linear: bool,
}

pub struct Body {
    pub parameters: Vec<Rc<Local>>,
    pub steps: Vec<Step>,
    pub result: Expression,
}

pub struct Step {
    pub binds: Vec<Rc<Local>>,
    pub value: Expression,
}

/// An operand is always small, has no effect and has no bodies, so the order in which operands run is immaterial.
#[derive(Default)]
pub struct Expression {
    pub operator: Operator,
    pub operands: Vec<Expression>,
    pub bodies: Vec<Body>,
}

#[derive(Default)]
pub enum Operator {
    Local(Rc<Local>),
    Number(Integer, Type),
    /// No results, or several.
    #[default]
    Tuple,
    /// On operands of this type.
    Primitive(Primitive, Type),
    /// These two give one result of a division.
    Quotient(Type),
    Remainder(Type),
    Construct(Type, usize),
    Match(Type, Cases),
    /// The components of a tuple, as several results.
    Unpack,
    /// Runs its first body, which may go on with the second by a `Jump` to this name, in tail position.
    Join(String),
    Jump(String),
    Lambda(Type, Behaviour),
    Call(String, Behaviour),
    /// The value of a key in the table of this number, or else the last operand. The others are the key.
    LookUp(usize),
    /// Applies its first operand, a closure or a parameter, to the others.
    Apply(Behaviour),
    /// The operands are a count and the first accumulators. The body takes an index and the accumulators.
    Loop,
    /// The least number from the first operand and below the second for which the body holds, or else the second.
    Least,
    /// The operands of these three are the knowledge and the claim's holes. `Refute` has the counterexample next.
    Consult(usize),
    Refute(usize),
    Handle(usize),
    /// Runs its body on a new table.
    WithTable,
    /// The operands are a table and a key. The body runs only if the table lacks the key.
    Remember {
        /// Whether the program can tell what the table holds, so that this is an effect.
        is_observed: bool,
    },
    /// Adds a line to the journal, its first operand. Only a witness is for standard output.
    Report {
        message: Vec<Piece>,
        is_witness: bool,
    },
    Fail {
        message: Vec<Piece>,
        status: u8,
    },
}

/// A part of a line for the user.
pub enum Piece {
    Text(String),
    /// The operand or the field at this position, in the syntax of `.hae`.
    Value(usize, Type),
}

impl Listing {
    pub fn functions(&self) -> impl Iterator<Item = &Function> {
        self.groups.iter().flat_map(|group| &group.functions)
    }

    pub fn entry(&self) -> &Function {
        self.functions().find(|function| function.name == self.entry).expect("a program has an entry")
    }

    /// What a whole program says when it is given too few or too many arguments.
    pub fn usage(&self) -> String {
        let names: Vec<_> = self.arguments.iter().flatten().map(|argument| argument.name.as_str()).collect();
        if names.is_empty() { "expected no argument".to_owned() } else { format!("expected: {}", names.join(" ")) }
    }

    pub fn learns(&self) -> bool {
        !self.claims.is_empty()
    }
}

impl Argument {
    /// A variable for it. No name of the program ends in an underscore.
    pub fn variable(&self, stem: &str) -> String {
        format!("{stem}{}_", self.number)
    }

    /// The helper that reads it, if it is a numeral.
    pub fn numeral_reader(&self) -> Option<&'static str> {
        self.ty.is_number().then_some(if let Type::Nat = self.ty { "natural" } else { "integer" })
    }
}

impl Type {
    pub fn alias(&self) -> Option<&str> {
        if let Self::Sum(compound) | Self::Closure(compound, _) = self { compound.alias.as_deref() } else { None }
    }
}

impl Local {
    /// How it is written where it is bound.
    pub fn pattern(&self) -> String {
        if self.is_used { self.name.clone() } else { "_".to_owned() }
    }
}

impl Body {
    pub fn of(parameters: Vec<Rc<Local>>, result: Expression) -> Self {
        Self { parameters, steps: Vec::new(), result }
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        self.steps.iter().map(|step| &step.value).chain([&self.result])
    }

    pub fn contains(&self, test: &impl Fn(&Expression) -> bool) -> bool {
        self.expressions().any(|expression| expression.contains(test))
    }
}

impl Drop for Body {
    fn drop(&mut self) {
        deep(|| (self.steps.clear(), self.result = Expression::default()));
    }
}

impl Expression {
    pub fn new(operator: Operator, operands: Vec<Expression>) -> Self {
        Self { operator, operands, bodies: Vec::new() }
    }

    pub fn local(local: &Rc<Local>) -> Self {
        Self::new(Operator::Local(Rc::clone(local)), Vec::new())
    }

    pub fn tuple(mut parts: Vec<Expression>) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Self::new(Operator::Tuple, parts) }
    }

    pub fn size(&self) -> usize {
        1 + self.operands.iter().map(Self::size).sum::<usize>()
    }

    /// Whether it or any expression in its bodies passes the test.
    pub fn contains(&self, test: &impl Fn(&Expression) -> bool) -> bool {
        test(self) || self.bodies.iter().any(|body| deep(|| body.contains(test)))
    }

    /// That of the function or closure that it calls.
    pub fn callee(&self) -> Option<Behaviour> {
        match self.operator {
            Operator::Call(_, behaviour) | Operator::Apply(behaviour) => Some(behaviour),
            _ => None,
        }
    }

    /// Whether running it may run a step that passes the test. Making a closure runs nothing.
    pub fn may_run(&self, test: &impl Fn(&Expression) -> bool) -> bool {
        let inside = || self.bodies.iter().flat_map(Body::expressions).any(|inner| deep(|| inner.may_run(test)));
        test(self) || !matches!(self.operator, Operator::Lambda(..)) && inside()
    }

    /// Whether it may touch the knowledge state or the journal.
    pub fn has_effect(&self) -> bool {
        self.may_run(&|step| match step.operator {
            Operator::Consult(_) | Operator::Refute(_) | Operator::Handle(_) | Operator::Report { .. } => true,
            Operator::Remember { is_observed } => is_observed,
            _ => step.callee().is_some_and(|callee| callee.has_effect),
        })
    }
}

impl Drop for Compound {
    fn drop(&mut self) {
        deep(|| self.sides = Default::default());
    }
}
