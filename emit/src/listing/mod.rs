//! A program as a person would write it, in no particular language.
//!
//! Nothing in it is global. A function takes the parameters of the theory, the knowledge state and the journal as
//! its first arguments, if it needs them.

mod bodies;
mod calls;
mod data;
mod functions;
mod messages;
mod prune;
mod sorts;
mod survey;
mod tree;
mod types;

use hae_extract::{ClaimData, Program};
use hae_kernel::{Binder, Head};
use hae_optimise::{self as form, FunctionId, Module, Origin};

use self::bodies::{Translator, Usage};
pub use self::calls::{Behaviour, Recursion};
pub use self::data::{Constructor, Data, Heading};
use self::functions::{remembering, translate};
use self::sorts::Generics;
use self::survey::Survey;
pub use self::tree::*;
use self::types::Types;
use crate::names::{Lexicon, fresh};
use crate::request::{EmitError, Interface, Request};

pub fn build(
    program: &Program,
    mut module: Module,
    request: &Request<'_>,
    lexicon: &Lexicon,
) -> Result<Listing, EmitError> {
    if module.functions.iter().any(|function| prune::depth(&function.body) > request.max_depth) {
        return Err(EmitError::TooDeep(request.max_depth));
    }
    let (parameters, binders) = match request.interface {
        Interface::Module(parameters) => (parameters.to_vec(), None),
        Interface::Main(binders) => (Vec::new(), Some(binders)),
    };
    prune::prune(&mut module, program);
    name_arguments(&mut module, program);
    let (module, is_main) = (&module, binders.is_some());
    let behaviours = &calls::behaviours(module, program, is_main);

    // Backwards, so that the entry keeps its own name, and a theorem rather than its wrapper.
    let (mut globals, shadowed) = (lexicon.forbidden(), lexicon.shadowed());
    let name =
        |function: &form::Function| fresh(&mut globals, &lexicon.spell(&function.name, lexicon.values), &shadowed);
    let mut names: Vec<_> = module.functions.iter().rev().map(name).collect();
    names.reverse();
    let (components, mut workers) = (module.cycles(), vec![String::new(); names.len()]);
    for cycle in &components {
        for &index in cycle.iter().filter(|&&index| !remembering(module, cycle, FunctionId(index)).is_empty()) {
            workers[index] = fresh(&mut globals, &format!("{}_memoised", names[index]), &shadowed);
        }
    }
    let ((claims, tables, hidden), mut notes_guesses) = (Default::default(), false);
    for function in &module.functions {
        function.body.each_statement(&mut |statement| notes_guesses |= statement.operator == form::Operator::Guessed);
    }
    let mut survey = Survey {
        module,
        program,
        lexicon,
        behaviours,
        globals,
        names,
        parameters,
        claims,
        tables,
        hidden,
        is_main,
        notes_guesses,
    };
    survey.find_hidden_arguments(&components);

    // Which sorts are used at several arguments is known only once all have been met.
    let write = |generics| write(&survey, &components, &workers, binders, request, generics);
    match write(Generics::default())? {
        (_, Some(generics)) => Ok(write(generics)?.0),
        (listing, None) => Ok(listing),
    }
}

/// Also gives the generic types that the listing calls for.
fn write(
    survey: &Survey,
    cycles: &[Vec<usize>],
    workers: &[String],
    binders: Option<&[Binder]>,
    request: &Request<'_>,
    generics: Generics,
) -> Result<(Listing, Option<Generics>), EmitError> {
    let Survey { module, program, behaviours, lexicon, .. } = *survey;
    let (mut types, usage) = (Types::new(&module.types, behaviours, lexicon, generics), Usage::of(survey));
    let mut groups = Vec::new();
    for cycle in cycles {
        let mut functions = Vec::new();
        for id in cycle.iter().copied().map(FunctionId) {
            let workers: Vec<_> = remembering(module, cycle, id).into_iter().map(|it| (it, &*workers[it.0])).collect();
            functions.extend(translate(Translator::new(survey, &usage, &mut types, id), &workers));
        }
        groups.push(Group { functions, is_recursive: module.is_recursive(cycle) });
    }
    let mut claims: Vec<_> = survey.claims.iter().collect();
    claims.sort_by_key(|&(_, number)| number);
    let claims =
        claims.into_iter().map(|(&claim, &number)| declare_claim(program.claim(claim), number, &mut types)).collect();
    let argument =
        |(number, it): (_, &Binder)| Argument { name: it.name.to_string(), number, ty: types.sort(&it.sort) };
    let arguments = binders.map(|binders| (1..).zip(binders).map(argument).collect::<Vec<_>>());
    if types.depth.max(types.sorts.depth) > request.max_depth {
        return Err(EmitError::TooDeep(request.max_depth));
    }

    let Types { sorts, mut shown, aliases, opaque, .. } = types;
    shown.extend(sorts.declarations.iter().filter(|data| data.heading.is_plain()).cloned().map(Type::Data));
    let (shown, read) = (sorts.within(&shown), sorts.within(arguments.iter().flatten().map(|it| &it.ty)));
    let (generics, data) = (sorts.needed_generics(), sorts.declarations);
    let tables = survey.tables.iter().map(|(&table, &number)| (number, module.tables[table].clone())).collect();
    let (name, entry) = (request.name.to_owned(), survey.names[module.entry.0].clone());
    Ok((Listing { name, entry, data, shown, read, aliases, opaque, claims, tables, groups, arguments }, generics))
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

fn declare_claim(claim: &ClaimData, number: usize, types: &mut Types<'_>) -> Claim {
    Claim {
        number,
        comment: claim.brief(),
        holes: claim.holes.iter().map(|sort| types.sort(sort)).collect(),
        counterexample: types.sort(&claim.sort),
    }
}
