//! Translates a function, with its hidden arguments and its memory.

use std::collections::BTreeSet;
use std::rc::Rc;

use hae_optimise::{self as form, FunctionId, Origin, Variable};

use super::bodies::Translator;
use super::survey::Hidden;
use super::tree::{Body, Compound, Expression, Function, Local, Operator, Type};

/// A memoised function becomes two. The worker recurses with a table, and the other makes the table, which so lives
/// for one call from outside. Its keys need only the arguments that vary in that call.
pub fn translate(mut translator: Translator<'_, '_>, worker: Option<&str>) -> Vec<Function> {
    let (survey, id) = (translator.survey, translator.function);
    let (source, behaviour) = (&survey.module[id], survey.behaviour(id));
    let (name, results) = (survey.names[id.0].clone(), translator.types.all(&source.results));
    let comment = match source.origin {
        Origin::Theorem(instance) => Some(survey.program.show_statement(instance)),
        Origin::Driver => Some("One round of the run: applies the theorem, reports its answer, and tests it.".into()),
        Origin::Induction | Origin::Definition => None,
    };

    let mut hidden = survey.hidden[id.0].clone();
    let mut guesses = None;
    if id == survey.module.entry {
        hidden.extend(survey.interface());
        guesses = hidden.take(&Hidden::Guesses).map(|it| translator.declare_hidden(it));
    }
    let hidden: Vec<_> = hidden.into_iter().map(|it| translator.declare_hidden(it)).collect();
    let varying = varying_positions(id, source);
    let key: Vec<Variable> = varying.iter().map(|&position| source.body.parameters[position]).collect();
    let key_types: Vec<_> = key.iter().map(|&variable| survey.module.variables[variable].ty).collect();

    let Some(worker) = worker.filter(|_| key_types.iter().all(|&ty| survey.is_first_order(ty))) else {
        let mut body = translator.body(&source.body);
        if let Some(guesses) = guesses {
            let own = std::mem::replace(&mut body.parameters, vec![guesses]);
            body = Body::of(own, with_table(body));
        }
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
    let start = with_table(Body::of(vec![Rc::clone(&table)], call));
    let remember = Expression {
        operator: Operator::Remember { is_observed: false },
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

fn with_table(body: Body) -> Expression {
    Expression { operator: Operator::WithTable, operands: Vec::new(), bodies: vec![body] }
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
