//! Reads a T′ term in direct style, and writes it in the program form.
//!
//! Under `--merge first` each monad is evaluation by value from left to right, so `unit`, `star` and `raise` leave no
//! code. Products are spread over several variables and `Unit` over none, so they leave none either.

mod build;
mod choices;
mod constants;
mod definitions;
mod harmless;
mod layout;
mod logic;
mod recursion;
mod sharing;
mod tables;
mod terms;

use hae_extract::{Instance, Program, Term};
use hae_kernel::{Expression, Name, Parameter, Sort};
use hashbrown::HashMap;

use self::definitions::{Fixed, Meaning, Specialisation};
use self::harmless::Suspects;
use self::layout::{Layout, Value};
use super::form::{Atom, Block, Function, FunctionId, Memoise, Module, Origin, Statement, Variable};
use super::request::{OptimiseError, Options, Root};

type Lowered<T> = Result<T, OptimiseError>;

pub fn lower(program: &Program, root: Root<'_>, options: Options<'_>) -> Lowered<Module> {
    let mut lowering = Lowering {
        program,
        options,
        module: Module::default(),
        functions: HashMap::new(),
        agenda: Vec::new(),
        specialisations: HashMap::new(),
        layouts: HashMap::new(),
        suspects: HashMap::new(),
        scope: FunctionScope::default(),
    };
    lowering.module.entry = match root {
        Root::Theorem(instance) => lowering.theorem(instance),
        Root::Driver(term) => lowering.function(Source::Driver(term), "main".into(), Origin::Driver),
        Root::Expression(expression) => {
            lowering.function(Source::Value(expression.clone(), Vec::new()), "main".into(), Origin::Driver)
        }
        Root::Definition(definition) => lowering.open_definition(definition),
    };
    while let Some((id, source)) = lowering.agenda.pop() {
        lowering.scope = FunctionScope { function: id, ..FunctionScope::default() };
        let body = match &source {
            Source::Theorem(instance) => lowering.theorem_body(*instance)?,
            Source::Driver(term) => lowering.driver_body(*term)?,
            Source::Definition(specialisation) => lowering.definition_body(specialisation)?,
            Source::Value(value, meanings) => lowering.value_body(value, meanings)?,
            Source::Table(table) => lowering.table_body(&options.tables[*table])?,
            Source::Encoder(sort, table) => lowering.encoder_body(sort, *table)?,
            Source::Decoder(sort, table) => lowering.decoder_body(sort, *table)?,
        };
        lowering.define(id, body);
    }
    Ok(lowering.module)
}

struct Lowering<'p> {
    program: &'p Program,
    options: Options<'p>,
    module: Module,
    functions: HashMap<Source, FunctionId>,
    /// The functions whose bodies are still to be written.
    agenda: Vec<(FunctionId, Source)>,
    /// How many copies there are of each definition, by its identity.
    specialisations: HashMap<u64, usize>,
    layouts: HashMap<hae_extract::Type, Layout>,
    suspects: HashMap<Term, Suspects>,
    scope: FunctionScope,
}

/// What a function is made from.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Source {
    Theorem(Instance),
    Driver(Term),
    Definition(Specialisation),
    /// The value of a parameter, and what the parameters in it mean.
    Value(Expression, Vec<(Parameter, Fixed)>),
    /// The parameter that has this table of the options.
    Table(usize),
    /// From a tree of this sort to its number, by this table of the module.
    Encoder(Sort, usize),
    /// The other way.
    Decoder(Sort, usize),
}

/// The state of the work on one function.
#[derive(Default)]
struct FunctionScope {
    function: FunctionId,
    /// The block being written.
    statements: Vec<Statement>,
    variables: HashMap<hae_extract::Variable, Value>,
    pairs: Vec<(Value, Value)>,
    /// The closures that stand for lifted inductions, which take their names from the hypotheses that hold them.
    inductions: HashMap<Variable, FunctionId>,
    /// In a definition, what its parameters mean.
    meanings: Vec<(Parameter, Meaning)>,
    /// The definition itself, and whether it is proved to descend.
    definition: Option<(Specialisation, bool)>,
    /// The variables bound inside the expression at hand, each with a number that no other binder has.
    bound: Vec<(Atom, usize)>,
    binders_met: usize,
    /// What the `let`s around the term at hand call expressions.
    abbreviations: HashMap<Expression, Name>,
    shared: sharing::Shared,
}

impl Lowering<'_> {
    fn function(&mut self, source: Source, name: Name, origin: Origin) -> FunctionId {
        if let Some(&id) = self.functions.get(&source) {
            return id;
        }
        let id = self.declare_function(name, origin);
        self.functions.insert(source.clone(), id);
        self.agenda.push((id, source));
        id
    }

    fn declare_function(&mut self, name: Name, origin: Origin) -> FunctionId {
        let (sorts, results, body) = Default::default();
        self.module.functions.push(Function { name, sorts, origin, results, body, memoise: Memoise::Never });
        FunctionId(self.module.functions.len() - 1)
    }

    fn define(&mut self, id: FunctionId, body: Block) {
        self.module[id].results = body.results.iter().map(|result| self.module.type_of(result)).collect();
        self.module[id].body = body;
    }
}
