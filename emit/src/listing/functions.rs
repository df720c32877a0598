//! Translates a function, with its hidden arguments and its memory.

use std::collections::BTreeSet;
use std::rc::Rc;

use hae_optimise::{self as form, FunctionId, Memoise, Origin};

use super::bodies::Translator;
use super::survey::{Hidden, Survey};
use super::tree::{Body, Compound, Expression, Function, Local, Operator, Type};

/// The functions that pass memo tables on with `id`, which is in this cycle of calls: none, itself, or all those of a
/// mutual definition.
pub fn remembering(module: &form::Module, cycle: &[usize], id: FunctionId) -> Vec<FunctionId> {
    let is_mutual = cycle.iter().all(|&member| module.functions[member].origin == Origin::Definition);
    let members = if is_mutual { cycle.iter().copied().map(FunctionId).collect() } else { vec![id] };
    if members.iter().any(|&member| module[member].memoise == Memoise::Always) { members } else { Vec::new() }
}

/// A memoised function becomes two. The worker recurses with a table, and the other makes the table, which so lives
/// for one call from outside. In a mutual recursion, every worker takes the tables of all.
pub fn translate<'t>(mut translator: Translator<'t, '_>, workers: &'t [(FunctionId, &'t str)]) -> Vec<Function> {
    let (survey, id) = (translator.survey, translator.function);
    let (source, behaviour) = (&survey.module[id], survey.behaviour(id));
    let (name, results) = (survey.names[id.0].clone(), translator.types.all(&source.results));
    let comment = match source.origin {
        Origin::Theorem(instance) => Some(survey.program.show_statement(instance)),
        Origin::Driver if survey.program.instances().next().is_some() => {
            Some("One round of the run: applies the theorem, reports its answer, and tests it.".into())
        }
        Origin::Driver | Origin::Induction | Origin::Definition => None,
    };

    let mut hidden = survey.hidden[id.0].clone();
    let mut guesses = None;
    if id == survey.module.entry {
        hidden.extend(survey.interface());
        guesses = hidden.take(&Hidden::Guesses).map(|it| translator.declare_hidden(it));
    }
    let hidden: Vec<_> = hidden.into_iter().map(|it| translator.declare_hidden(it)).collect();
    let varying = varying_positions(id, source);
    let memoised = workers.iter().map(|(member, _)| *member).filter(|&it| survey.module[it].memoise == Memoise::Always);
    let keys: Option<Vec<_>> = memoised.map(|it| Some((it, key_positions(survey, it, workers.len() > 1)?))).collect();

    let (Some(&(_, worker)), Some(keys)) = (workers.iter().find(|(member, _)| *member == id), keys) else {
        let mut body = translator.body(&source.body);
        if let Some(guesses) = guesses {
            let own = std::mem::replace(&mut body.parameters, vec![guesses]);
            body = Body::of(own, with_table(body));
        }
        let varying = varying.iter().map(|position| position + hidden.len()).collect();
        body.parameters.splice(0..0, hidden);
        return vec![Function { name, comment, results, body, behaviour, varying }];
    };
    translator.workers = workers;
    let mut tables = Vec::new();
    for (member, key) in &keys {
        let form::Function { body, results, .. } = &survey.module[*member];
        let key: Vec<_> = key.iter().map(|&position| survey.module.variables[body.parameters[position]].ty).collect();
        let sides = [translator.types.all(&key), translator.types.all(results)];
        tables.push(translator.declare_table(Type::Table(Rc::new(Compound { sides, alias: None }))));
    }
    let mut inner = translator.body(&source.body);
    let own = std::mem::take(&mut inner.parameters);
    let used = |local: &Rc<Local>| {
        Rc::new(Local { name: local.name.clone(), ty: local.ty.clone(), is_used: true, is_linear: false })
    };
    let memory = keys.iter().zip(&tables).find(|((member, _), _)| *member == id).map(|((_, key), table)| (key, table));
    let is_key = |position| memory.is_some_and(|(key, _)| key.contains(&position));
    let keyed = own.iter().enumerate().map(|(at, it)| if is_key(at) { used(it) } else { Rc::clone(it) });
    let parameters: Vec<_> = hidden.iter().chain(&tables).cloned().chain(keyed).collect();

    let arguments = parameters.iter().map(|it| Expression::local(&used(it))).collect();
    let call = Expression::new(Operator::Call(worker.to_owned(), behaviour), arguments);
    let start = tables.iter().rfold(call, |rest, table| with_table(Body::of(vec![Rc::clone(table)], rest)));
    if let Some((key, table)) = memory {
        let key = Expression::tuple(key.iter().map(|&position| Expression::local(&used(&own[position]))).collect());
        let (operator, operands) = (Operator::Remember { is_observed: false }, vec![Expression::local(table), key]);
        inner = Body::of(Vec::new(), Expression { operator, operands, bodies: vec![inner] });
    }
    inner.parameters = parameters;
    let function = |name, comment, body| Function {
        name,
        comment,
        results: results.clone(),
        body,
        behaviour,
        varying: Vec::new(),
    };
    vec![
        function(worker.to_owned(), None, inner),
        function(name, comment, Body::of(hidden.iter().chain(&own).map(used).collect(), start)),
    ]
}

/// The arguments that can differ in one call from outside, unless a function is among those. A definition passes its
/// functions on unchanged.
fn key_positions(survey: &Survey, id: FunctionId, is_mutual: bool) -> Option<Vec<usize>> {
    let parameters = &survey.module[id].body.parameters;
    let is_first_order = |&position: &usize| survey.is_first_order(survey.module.variables[parameters[position]].ty);
    if is_mutual {
        return Some((0..parameters.len()).filter(is_first_order).collect());
    }
    Some(varying_positions(id, &survey.module[id])).filter(|varying| varying.iter().all(is_first_order))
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
