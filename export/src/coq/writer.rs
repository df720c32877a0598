//! The state of a Coq file being written. Each declaration is written when it is first needed.

use std::mem;

use hae_kernel::{Budget, Definition, Expression, Formula, Limits, Parameter, Sort, Term, deep};
use hashbrown::{HashMap, HashSet};

use super::code::{Code, code};
use super::names::{Identifier, Locals, Names, comment};
use super::{Error, Result};

/// How one file is written.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The limits under which the kernel accepted the derivations.
    pub limits: Limits,
    /// The most nodes of terms and proofs that the file may have.
    pub max_size: u64,
    /// Whether a certificate is that of a translation. Its answer is then abbreviated, which halves Coq's work.
    pub is_translated: bool,
}

pub const DEFAULT_MAX_SIZE: u64 = 10_000_000;

impl Default for Options {
    fn default() -> Self {
        Options { limits: Limits::default(), max_size: DEFAULT_MAX_SIZE, is_translated: false }
    }
}

pub struct Writer {
    pub names: Names,
    pub scope: Surroundings,
    pub budget: Budget,
    /// The finished declarations, each after those that it needs.
    pub declarations: Vec<Code>,
    /// The realizability predicates of the `pred`s, which stand in a certificate's section.
    pub predicates: Vec<Code>,
    /// The state that realizability is relative to, if there is one.
    pub state: Option<Identifier>,
    /// The name of each declaration, by its identity, and the names of a sort's constructors after it.
    pub identifiers: HashMap<u64, Vec<Identifier>>,
    /// The declarations that were asked for, by identity.
    pub listed: HashSet<u64>,
    /// The templates of which an instance has the name as it stands.
    pub named_plainly: HashSet<u64>,
    /// Whether the section of the arbitrary sorts has begun.
    pub has_sort_variables: bool,
    pub documentation: HashMap<u64, String>,
    /// The sorts at which each theorem needs EM1.
    pub omniscience: HashMap<u64, Vec<Sort>>,
    pub costs: Costs,
    pub options: Options,
    written: HashSet<Identifier>,
    size: u64,
}

/// What the variables mean at a place in one declaration.
#[derive(Default)]
pub struct Surroundings {
    pub locals: Locals,
    pub variables: Vec<Identifier>,
    /// How many of `variables` come before level zero.
    pub shift: usize,
    pub bound: Vec<Identifier>,
    pub hypotheses: Vec<Identifier>,
    pub parameters: HashMap<Parameter, Code>,
    /// What a recursive call is applied to.
    pub recursion: Option<Code>,
    pub pointwise: Option<Pointwise>,
    /// The scripts for the holes of the term being written.
    pub holes: Vec<Code>,
    /// The sorts at which EM1 has been used.
    pub omniscience: Vec<Sort>,
    /// Whether the excluded middle at any formula is a hypothesis.
    pub is_classical: bool,
}

/// Two copies of a function's body are being compared, which differ in their parameters and recursive calls.
pub struct Pointwise {
    /// For each parameter on the left, the hypothesis that it agrees with its twin.
    pub agreements: HashMap<Parameter, Code>,
    pub descent: Descent,
}

/// Why the recursive calls agree.
pub enum Descent {
    /// By this recursive proof, which Coq sees to be structural.
    Tree(Code),
    /// By `below`, as the argument at `position` is a variable that is `smaller`, by level, than the function's own.
    Number { below: Code, position: usize, smaller: HashMap<usize, Code> },
    /// By `below`, as the innermost `guard` has passed: its formula, and the proof that its test is true.
    Guarded { below: Code, guard: Option<(Formula, Code)> },
}

/// What is known of the cost of evaluating without memory.
#[derive(Default)]
pub struct Costs {
    /// Whether a function, or one that it calls, takes a power, compares values of an arbitrary sort, or can make
    /// several recursive calls at once.
    pub suspects: HashMap<Definition, bool>,
    /// The value of each call on values, and the number of calls that it makes.
    pub calls: HashMap<Term, (Term, u64)>,
    pub lemmas: HashMap<Term, Code>,
    /// Whether such a lemma is being written, so that remembering is known to pay.
    pub is_in_lemma: bool,
}

impl Writer {
    pub fn new(options: Options) -> Self {
        Writer {
            names: Names::new(),
            scope: Surroundings::default(),
            budget: replay_budget(options.limits),
            declarations: Vec::new(),
            predicates: Vec::new(),
            state: None,
            identifiers: HashMap::new(),
            listed: HashSet::new(),
            named_plainly: HashSet::new(),
            has_sort_variables: false,
            documentation: HashMap::new(),
            omniscience: HashMap::new(),
            costs: Costs::default(),
            written: HashSet::new(),
            options,
            size: 0,
        }
    }

    /// Accounts for `nodes` more in the file. Shared parts are written out each time, so they can be very many.
    pub fn grow(&mut self, nodes: usize) -> Result<()> {
        self.size = self.size.saturating_add(nodes as u64);
        if self.size > self.options.max_size { Err(Error::TooLarge(self.options.max_size)) } else { Ok(()) }
    }

    /// Accounts for an expression that is written out.
    pub fn admit(&mut self, expression: &Expression) -> Result<()> {
        self.grow(hae_package::written_size(expression))
    }

    /// All the declarations. Those that mention an arbitrary sort are then general in it.
    pub fn finish(mut self) -> Vec<Code> {
        self.declarations.extend(self.has_sort_variables.then(|| "End the'sorts.".into()));
        self.declarations
    }

    pub fn renew_budget(&mut self) -> Budget {
        mem::replace(&mut self.budget, replay_budget(self.options.limits))
    }

    /// Runs `write`, and then leaves the binders that it entered.
    pub fn nested<T>(&mut self, write: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let depth = self.depth();
        let result = deep(|| write(self));
        self.leave(depth);
        result
    }

    /// How many binders of each kind are around.
    pub fn depth(&self) -> [usize; 4] {
        let Surroundings { locals, variables, bound, hypotheses, .. } = &self.scope;
        [locals.depth(), variables.len(), bound.len(), hypotheses.len()]
    }

    pub fn leave(&mut self, [locals, variables, bound, hypotheses]: [usize; 4]) {
        self.names.unbind(&mut self.scope.locals, locals);
        self.scope.variables.truncate(variables);
        self.scope.bound.truncate(bound);
        self.scope.hypotheses.truncate(hypotheses);
    }

    /// Whether the declaration called `name` is still to be written. It then counts as written.
    pub fn is_new(&mut self, name: &str) -> bool {
        !self.written.contains(name) && self.written.insert(name.into())
    }

    /// Tells a lemma of the prelude which state is meant, if there is one.
    pub fn in_state(&self) -> Code {
        self.state.clone().map_or("".into(), |state| code!(" (s := ", state, ")"))
    }

    /// Writes the declaration called `name` in a scope of its own, unless that has been done.
    pub fn once(&mut self, name: Identifier, write: impl FnOnce(&mut Self, &Code) -> Result<()>) -> Result<Code> {
        let code = Code::from(name.clone());
        if self.is_new(&name) {
            let (scope, budget) = (mem::take(&mut self.scope), self.renew_budget());
            self.nested(|writer| write(writer, &code))?;
            (self.scope, self.budget) = (scope, budget);
        }
        Ok(code)
    }

    /// The name of something that goes with a definition, such as `gcd'unfold`.
    pub fn companion(&mut self, definition: &Definition, role: &str) -> Identifier {
        format!("{}'{role}", self.definition_name(definition)).into()
    }

    /// The author's comment on a declaration, or nothing.
    pub fn comment(&self, identity: u64) -> Code {
        self.documentation.get(&identity).map_or("".into(), |text| comment(text).into())
    }

    pub fn local(&mut self, name: &str) -> Identifier {
        self.names.bind(&mut self.scope.locals, name, false)
    }

    /// A binder that may stand in a pattern.
    pub fn field(&mut self, name: &str) -> Identifier {
        self.names.bind(&mut self.scope.locals, name, true)
    }

    /// Makes `name` the sequent's next variable.
    pub fn declare(&mut self, name: Identifier, sort: &Sort) -> Term {
        self.scope.variables.push(name);
        Expression::variable(self.scope.variables.len() - 1 - self.scope.shift, sort.clone())
    }

    /// Adds a variable to the sequent, and gives it with its binder.
    pub fn variable(&mut self, name: &str, sort: &Sort) -> Result<(Term, Code)> {
        let name = self.local(name);
        Ok((self.declare(name.clone(), sort), self.typed(name, sort)?))
    }

    /// Adds a hypothesis to the sequent.
    pub fn assume(&mut self, name: &str) -> Code {
        let name = self.local(if matches!(name, "" | "_") { "h" } else { name });
        self.scope.hypotheses.push(name.clone());
        name.into()
    }

    /// `(name : sort)`
    pub fn typed(&mut self, name: impl Into<Code>, sort: &Sort) -> Result<Code> {
        Ok(code!("(", name.into(), " : ", self.sort(sort)?, ")"))
    }
}

/// Replaying a conversion asks the kernel about each level of it again, so it may take a multiple of the steps.
fn replay_budget(limits: Limits) -> Budget {
    Budget::new(Limits { steps: limits.steps.saturating_mul(16), ..limits })
}
