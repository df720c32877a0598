//! Builds a listing: the order of the functions, their names, their hidden arguments and their memories.

use std::collections::BTreeSet;
use std::rc::Rc;

use hae_extract::Program;
use hae_kernel::{Binder, Head, Parameter, Sort, deep};
use hae_optimise::{self as form, FunctionId, Memoise, Module, Origin, TypeNode, Variable};
use hashbrown::HashMap;

use super::bodies::{Translator, Usage};
use super::calls::{self, Behaviour, Callee};
use super::types::Types;
use super::{Argument, Body, Claim, Compound, Expression, Function, Group, Listing, Local, Operator, Type};
use super::{messages, prune};
use crate::names::{Lexicon, Scope};
use crate::{EmitError, Interface, Request};

/// An argument that the program form leaves implicit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hidden {
    Parameter(usize),
    Knowledge,
    Journal,
}

/// What is known of the whole module before any body is translated.
pub struct Survey<'m> {
    pub module: &'m Module,
    pub program: &'m Program,
    pub lexicon: &'m Lexicon,
    pub behaviours: &'m HashMap<Callee, Behaviour>,
    pub globals: Scope,
    pub names: Vec<String>,
    pub parameters: Vec<Parameter>,
    pub claims: HashMap<hae_extract::Claim, usize>,
    pub hidden: Vec<BTreeSet<Hidden>>,
    is_main: bool,
}

pub fn build(
    program: &Program,
    mut module: Module,
    request: &Request<'_>,
    lexicon: &Lexicon,
) -> Result<Listing, EmitError> {
    if module.functions.iter().any(|function| prune::depth(&function.body) > request.max_depth) {
        return Err(EmitError::TooDeep(request.max_depth));
    }
    let (parameters, arguments) = match request.interface {
        Interface::Module(parameters) => (parameters.to_vec(), None),
        Interface::Main(binders) => (Vec::new(), Some(binders.iter().map(argument).collect::<Result<_, _>>()?)),
    };
    prune::prune(&mut module, program);
    name_arguments(&mut module, program);
    let (module, is_main) = (&module, arguments.is_some());
    let behaviours = &calls::behaviours(module, program, is_main);

    // Backwards, so that the entry keeps its own name, and a theorem rather than its wrapper.
    let (mut globals, shadowed) = (lexicon.forbidden(), lexicon.shadowed());
    let name = |function: &form::Function| globals.fresh(&lexicon.spell(&function.name, lexicon.values), &shadowed);
    let mut names: Vec<_> = module.functions.iter().rev().map(name).collect();
    names.reverse();
    let workers = module.functions.iter().zip(&names).map(|(function, name)| {
        (function.memoise == Memoise::Always).then(|| globals.fresh(&format!("{name}_memoised"), &shadowed))
    });
    let workers: Vec<_> = workers.collect();

    let edges: Vec<Vec<_>> = module.functions.iter().map(|it| it.callees().iter().map(|id| id.0).collect()).collect();
    let components = calls::components(&edges);
    let (claims, hidden) = Default::default();
    let mut survey =
        Survey { module, program, lexicon, behaviours, globals, names, parameters, claims, hidden, is_main };
    survey.find_hidden_arguments(&components);

    let (mut types, usage) = (Types::new(&module.types, behaviours, lexicon), Usage::of(module));
    let mut groups = Vec::new();
    for members in &components {
        let mut functions = Vec::new();
        for &index in members {
            let translator = Translator::new(&survey, &usage, &mut types, FunctionId(index));
            functions.extend(translate(translator, workers[index].as_deref()));
        }
        groups.push(Group { functions, is_recursive: members.len() > 1 || edges[members[0]].contains(&members[0]) });
    }
    let mut claims: Vec<_> = survey.claims.iter().collect();
    claims.sort_by_key(|&(_, number)| number);
    let claims = claims.into_iter().map(|(&claim, _)| declare_claim(program, claim, &mut types)).collect();
    if types.depth > request.max_depth {
        return Err(EmitError::TooDeep(request.max_depth));
    }
    let Types { data, aliases, opaque, .. } = types;
    let entry = survey.names[module.entry.0].clone();
    Ok(Listing { name: request.name.to_owned(), entry, data, aliases, opaque, claims, groups, arguments })
}

fn argument(binder: &Binder) -> Result<Argument, EmitError> {
    let argument = Argument { name: binder.name.to_string(), is_natural: binder.sort == Sort::Nat };
    binder.sort.is_number().then_some(argument).ok_or_else(|| EmitError::NotNumeric(binder.clone()))
}

/// A proof by induction does not name its argument, but the statement does.
fn name_arguments(module: &mut Module, program: &Program) {
    for function in &module.functions {
        let Origin::Theorem(instance) = function.origin else { continue };
        let mut statement = &program.instance(instance).statement;
        for &parameter in &function.body.parameters {
            let (Head::Forall(binder), [rest]) = (statement.head(), statement.parts()) else { break };
            let declaration = &mut module.variables[parameter];
            if module.types.find_sort(&binder.sort) != Some(declaration.ty) {
                break;
            }
            declaration.name.get_or_insert_with(|| binder.name.clone());
            statement = rest;
        }
    }
}

fn declare_claim(program: &Program, claim: hae_extract::Claim, types: &mut Types<'_>) -> Claim {
    let claim = program.claim(claim);
    let holes: Vec<_> = (1..).zip(&claim.holes).map(|(at, sort)| Binder::new(format!("x{at}"), sort.clone())).collect();
    Claim {
        comment: messages::show(&holes, &claim.formula),
        holes: claim.holes.iter().map(|sort| types.sort(sort)).collect(),
        counterexample: types.sort(&claim.sort),
    }
}

impl Survey<'_> {
    fn find_hidden_arguments(&mut self, components: &[Vec<usize>]) {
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
                    }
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
    fn interface(&self) -> Vec<Hidden> {
        let parameters = (0..self.parameters.len()).map(Hidden::Parameter);
        let knowledge = (!self.claims.is_empty()).then_some(Hidden::Knowledge);
        parameters.chain(knowledge).chain(self.is_main.then_some(Hidden::Journal)).collect()
    }

    pub fn hidden_parameter(&self, parameter: &Parameter) -> Hidden {
        Hidden::Parameter(self.parameters.iter().position(|it| it == parameter).expect("the survey met it"))
    }

    pub fn behaviour(&self, function: FunctionId) -> Behaviour {
        self.behaviours[&Callee::Function(function)]
    }

    fn is_first_order(&self, ty: form::Type) -> bool {
        match &self.module.types[ty] {
            TypeNode::Sort(_) => true,
            TypeNode::Sum(sides) => sides.iter().flatten().all(|&part| deep(|| self.is_first_order(part))),
            TypeNode::Function(_) | TypeNode::Opaque(_) => false,
        }
    }
}

/// A memoised function becomes two. The worker recurses with a table, and the other makes the table, which so lives
/// for one call from outside. Its keys need only the arguments that vary in that call.
fn translate(mut translator: Translator<'_, '_>, worker: Option<&str>) -> Vec<Function> {
    let (survey, id) = (translator.survey, translator.function);
    let (source, behaviour) = (&survey.module[id], survey.behaviour(id));
    let (name, results) = (survey.names[id.0].clone(), translator.types.all(&source.results));
    let comment = match source.origin {
        Origin::Theorem(instance) => Some(survey.program.show_statement(instance)),
        Origin::Driver => Some("One round of the run: applies the theorem, reports its answer, and tests it.".into()),
        Origin::Induction | Origin::Definition => None,
    };

    let mut hidden = survey.hidden[id.0].clone();
    if id == survey.module.entry {
        hidden.extend(survey.interface());
    }
    let hidden: Vec<_> = hidden.into_iter().map(|it| translator.declare_hidden(it)).collect();
    let varying = varying_positions(id, source);
    let key: Vec<Variable> = varying.iter().map(|&position| source.body.parameters[position]).collect();
    let key_types: Vec<_> = key.iter().map(|&variable| survey.module.variables[variable].ty).collect();

    let Some(worker) = worker.filter(|_| key_types.iter().all(|&ty| survey.is_first_order(ty))) else {
        let mut body = translator.body(&source.body);
        let varying = varying.iter().map(|position| position + hidden.len()).collect();
        body.parameters.splice(0..0, hidden);
        return vec![Function { name, comment, results, body, behaviour, varying }];
    };
    let sides = [translator.types.all(&key_types), results.clone()];
    let table = translator.declare_table(worker, Type::Table(Rc::new(Compound { sides, alias: None })));
    let mut inner = translator.body(&source.body);
    let own = std::mem::take(&mut inner.parameters);
    let used = |local: &Rc<Local>| {
        Rc::new(Local { name: local.name.clone(), ty: local.ty.clone(), is_used: true, is_linear: false })
    };
    let key = Expression::tuple(varying.iter().map(|&position| Expression::local(&used(&own[position]))).collect());
    let keyed = own.iter().enumerate().map(|(at, it)| if varying.contains(&at) { used(it) } else { Rc::clone(it) });
    let parameters: Vec<_> = hidden.iter().cloned().chain([Rc::clone(&table)]).chain(keyed).collect();

    let arguments = parameters.iter().map(|it| Expression::local(&used(it))).collect();
    let call = Expression::new(Operator::Call(worker.to_owned(), behaviour), arguments);
    let start = Body::of(vec![Rc::clone(&table)], call);
    let start = Expression { operator: Operator::WithTable, operands: Vec::new(), bodies: vec![start] };
    let remember = Expression {
        operator: Operator::Remember,
        operands: vec![Expression::local(&table), key],
        bodies: vec![inner],
    };
    let function = |name, comment, body| Function {
        name,
        comment,
        results: results.clone(),
        body,
        behaviour,
        varying: Vec::new(),
    };
    vec![
        function(worker.to_owned(), None, Body::of(parameters, remember)),
        function(name, comment, Body::of(hidden.iter().chain(&own).map(used).collect(), start)),
    ]
}

fn varying_positions(id: FunctionId, function: &form::Function) -> Vec<usize> {
    let mut varying = BTreeSet::new();
    function.body.each_statement(&mut |statement| {
        if statement.operator == form::Operator::Call(id) {
            let pairs = statement.operands.iter().zip(&function.body.parameters).enumerate();
            varying.extend(pairs.filter(|(_, (given, own))| given.variable() != Some(**own)).map(|(at, _)| at));
        }
    });
    varying.into_iter().collect()
}
