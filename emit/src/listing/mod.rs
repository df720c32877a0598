//! A program as a person would write it, in no particular language.
//!
//! Nothing in it is global. A function takes the parameters of the theory, the knowledge state and the journal as
//! its first arguments, if it needs them.

mod bodies;
mod calls;
mod functions;
mod messages;
mod prune;
mod survey;
mod tree;
mod types;

use hae_extract::{ClaimData, Program};
use hae_kernel::{Binder, Head, Sort};
use hae_optimise::{self as form, FunctionId, Memoise, Module, Origin};

use self::bodies::{Translator, Usage};
pub use self::calls::{Behaviour, Recursion};
use self::functions::translate;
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
    let (parameters, arguments) = match request.interface {
        Interface::Module(parameters) => (parameters.to_vec(), None),
        Interface::Main(binders) => (Vec::new(), Some((1..).zip(binders).map(argument).collect::<Result<_, _>>()?)),
    };
    prune::prune(&mut module, program);
    name_arguments(&mut module, program);
    let (module, is_main) = (&module, arguments.is_some());
    let behaviours = &calls::behaviours(module, program, is_main);

    // Backwards, so that the entry keeps its own name, and a theorem rather than its wrapper.
    let (mut globals, shadowed) = (lexicon.forbidden(), lexicon.shadowed());
    let name =
        |function: &form::Function| fresh(&mut globals, &lexicon.spell(&function.name, lexicon.values), &shadowed);
    let mut names: Vec<_> = module.functions.iter().rev().map(name).collect();
    names.reverse();
    let workers = module.functions.iter().zip(&names).map(|(function, name)| {
        (function.memoise == Memoise::Always).then(|| fresh(&mut globals, &format!("{name}_memoised"), &shadowed))
    });
    let workers: Vec<_> = workers.collect();

    let edges: Vec<Vec<_>> = module.functions.iter().map(|it| it.callees().iter().map(|id| id.0).collect()).collect();
    let components = calls::components(&edges);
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

    let (mut types, usage) = (Types::new(&module.types, behaviours, lexicon), Usage::of(&survey));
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
    let claims =
        claims.into_iter().map(|(&claim, &number)| declare_claim(program.claim(claim), number, &mut types)).collect();
    if types.depth > request.max_depth {
        return Err(EmitError::TooDeep(request.max_depth));
    }
    let Types { data, aliases, opaque, .. } = types;
    let tables = survey.tables.iter().map(|(&table, &number)| (number, module.tables[table].clone())).collect();
    let entry = survey.names[module.entry.0].clone();
    Ok(Listing { name: request.name.to_owned(), entry, data, aliases, opaque, claims, tables, groups, arguments })
}

fn argument((number, binder): (usize, &Binder)) -> Result<Argument, EmitError> {
    let reader = if binder.sort == Sort::Nat { "natural" } else { "integer" };
    let argument = Argument { name: binder.name.to_string(), number, reader };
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

fn declare_claim(claim: &ClaimData, number: usize, types: &mut Types<'_>) -> Claim {
    Claim {
        number,
        comment: claim.brief(),
        holes: claim.holes.iter().map(|sort| types.sort(sort)).collect(),
        counterexample: types.sort(&claim.sort),
    }
}
