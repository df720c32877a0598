//! Writes each kind of declaration.

use hae_kernel::{Binder, DataType, Definition, Expression, Head, Name, Parameter, Recursion, Sort, Term, Theorem};
use hae_package::{Generic, Group, Hint, Slot, components, hint, is_variable, slots, tuple_components, without_guards};
use hae_sequent::Sequent;

use super::inventory::{Declaration, in_place};
use super::vocabulary::{identity, reserve_built_in};
use super::{Draft, File, Written};
use crate::Names;
use crate::names::Taken;

impl File {
    pub(super) fn declaration(&mut self, declaration: &Declaration) -> Written {
        self.scoped(|file| match declaration {
            Declaration::SortVariable(it) => file.put(&format!("param {}: Sort;\n", file.vocabulary.data_type(it))),
            Declaration::Data(data) => file.data(data),
            Declaration::Parameter(parameter) => file.parameter(parameter),
            Declaration::Definition(definition) => file.definition(definition),
            Declaration::Mutual(joint, group) => file.mutual(joint, group),
            Declaration::Theorem(lemma) => file.lemma(lemma),
        })?;
        self.vocabulary.locals.clear();
        self.put("\n")
    }

    /// `heading` is the name, with any binders.
    pub(super) fn theorem(&mut self, heading: &str, draft: Draft) -> Written {
        self.put(&format!("{}theorem {heading} : ", if draft.is_classical { "classical " } else { "" }))?;
        self.expression(draft.statement)?;
        self.put(" := ")?;
        self.proof(&Sequent::root(draft.derivation, draft.statement)?)?;
        self.put(";\n")
    }

    fn lemma(&mut self, lemma: &Theorem) -> Written {
        self.vocabulary.mentioned.take();
        let slots = lemma.traits().map_or(&[][..], Vec::as_slice);
        let binders: Vec<_> = in_place(lemma.parameters(), slots).map(|it| self.function_argument(it)).collect();
        let heading = format!("{}{}", self.vocabulary.name(lemma.identity()), bracketed(&binders));
        self.theorem(&heading, Draft::of(lemma)?)?;

        let (mentioned, vocabulary) = (self.vocabulary.mentioned.take(), &self.vocabulary);
        let listed =
            lemma.sort_variables().iter().map(identity).chain(lemma.parameters().iter().map(Parameter::identity));
        let label = |it: u64| vocabulary.locals.get(&it).cloned().unwrap_or_else(|| vocabulary.name(it));
        self.labels.insert(lemma.clone(), listed.map(|it| mentioned.contains(&it).then(|| label(it))).collect());
        Ok(())
    }

    fn data(&mut self, data: &DataType) -> Written {
        let sort = Sort::Data(data.clone());
        // Its variables may hide any declaration that it does not name.
        let (mut taken, mut pending) = (Taken::default(), vec![sort.clone()]);
        reserve_built_in(&mut taken);
        pending.extend((0..sort.constructor_count()).flat_map(|index| sort.fields(index)));
        while let Some(named) = pending.pop() {
            if let (Sort::Data(other), false) = (&named, is_variable(&named)) {
                taken.reserve(self.vocabulary.data_type(other));
                pending.extend_from_slice(other.sort_arguments());
            }
        }
        let variables = data.sort_variables().iter().map(|it| (identity(it), taken.take(&it.to_string())));
        self.vocabulary.locals.extend(variables);

        let constructors = (0..sort.constructor_count())
            .map(|index| format!("{}{}", self.vocabulary.constructor(data, index), self.sorts(&sort.fields(index))));
        let constructors = constructors.collect::<Vec<_>>().join(" | ");
        self.put(&format!("data {} = {constructors};\n", self.printer().sort(&sort)))
    }

    fn parameter(&mut self, parameter: &Parameter) -> Written {
        let (name, result) = (self.vocabulary.name(parameter.identity()), self.printer().sort(parameter.result()));
        self.put(&format!("param {name}{}: {result};\n", self.sorts(parameter.domain())))
    }

    fn definition(&mut self, definition: &Definition) -> Written {
        self.vocabulary.defining = Some(definition.clone());
        let (mut binders, arguments) = self.arguments(definition.arguments());
        for (place, slot) in slots(definition).iter().enumerate() {
            if let Slot::Function(position) = slot {
                binders.insert(place, self.function_argument(&definition.parameters()[*position]));
            }
        }
        let keyword = if definition.is_predicate() { "pred" } else { "def" };
        let (name, result) = (self.vocabulary.recursion(), self.annotation(definition.result()));
        self.put(&format!("{keyword} {name}{}{result}", bracketed(&binders)))?;
        if let Recursion::Guarded(measure) = definition.recursion() {
            self.measure(components(measure).iter().map(|number| number.instantiate(&arguments)).collect())?;
            self.hint(definition, &arguments)?;
        }
        self.put(" := ")?;
        self.expression(&without_guards(definition).instantiate(&arguments))?;
        self.put(";\n")
    }

    fn mutual(&mut self, joint: &Definition, group: &Group) -> Written {
        self.vocabulary.defining = Some(joint.clone());
        let (bodies, all) = (without_guards(joint), joint.arguments());
        for (position, member) in group.members.iter().enumerate() {
            self.scoped(|file| {
                let own =
                    member.arguments.iter().map(|(name, place)| Binder::new(name.clone(), all[*place].sort.clone()));
                let (binders, own) = file.arguments(&own.collect::<Vec<_>>());
                let mut arguments = Vec::new();
                group.call(position, &own, all, |given| {
                    arguments = given;
                    joint.result().default_value()
                });
                let body = group.body(position, &bodies).instantiate(&arguments);
                let (name, result) = (file.vocabulary.member(joint, position), file.annotation(body.sort()));
                let keyword = if position == 0 { "def" } else { "\nand" };
                file.put(&format!("{keyword} {name}{}{result}", bracketed(&binders)))?;
                if let Recursion::Guarded(measure) = joint.recursion() {
                    let number = |number: &Term| match (number.head(), number.parts()) {
                        (Head::Match, [which, arms @ ..]) if *which.sort() == all[0].sort => arms[position].clone(),
                        _ => number.clone(),
                    };
                    file.measure(components(measure).iter().map(|it| number(it).instantiate(&arguments)).collect())?;
                }
                file.put(" := ")?;
                file.expression(&body)
            })?;
        }
        self.put(";\n")
    }

    /// Binds the arguments of a function, and gives the text of each binder, and its variable.
    fn arguments(&mut self, binders: &[Binder]) -> (Vec<String>, Vec<Term>) {
        let argument = |(level, Binder { name, sort }): (usize, &Binder)| {
            (
                format!("{}{}", self.bind_variable(name), self.annotation(sort)),
                Expression::variable(level, sort.clone()),
            )
        };
        binders.iter().enumerate().map(argument).collect()
    }

    /// Binds a parameter in place, and gives its binder: `f: (A, B) -> C`.
    fn function_argument(&mut self, parameter: &Parameter) -> String {
        let name = self.bind(parameter.name(), "f");
        self.vocabulary.locals.insert(parameter.identity(), name);
        let domain = match parameter.domain() {
            [only] if tuple_components(only).is_none() => self.printer().sort(only).to_string(),
            domain @ [_] => format!("{}{}", self.whole, self.sorts(domain)),
            domain => self.sorts(domain),
        };
        format!("{}: {domain} -> {}", self.vocabulary.parameter(parameter), self.printer().sort(parameter.result()))
    }

    fn measure(&mut self, numbers: Vec<Term>) -> Written {
        let is_tuple = numbers.len() > 1;
        self.put(if is_tuple { " decreasing (" } else { " decreasing " })?;
        self.separated(&numbers, Self::expression)?;
        self.put(if is_tuple { ")" } else { "" })
    }

    /// `by tactic [facts]`, without which the descent might not be found again.
    fn hint(&mut self, definition: &Definition, arguments: &[Term]) -> Written {
        let Some(Hint { tactic, facts, functions }) = hint(definition) else { return Ok(()) };
        if facts.is_empty() && functions.is_empty() {
            return self.put(&format!(" by {tactic}"));
        }
        self.put(&format!(" by {tactic} ["))?;
        self.separated(functions, |file, function| file.put(&file.vocabulary.definition(function)))?;
        self.put(if facts.is_empty() || functions.is_empty() { "" } else { ", " })?;
        let names: Vec<String> = self.variables[..arguments.len()].iter().map(Name::to_string).collect();
        self.separated(facts, |file, fact| {
            file.citation(fact, &fact.parameters().iter().map(Parameter::as_value).collect::<Vec<_>>())?;
            file.put(&bracketed(&names))
        })?;
        self.put("]")
    }

    fn separated<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T) -> Written) -> Written {
        items.iter().enumerate().try_for_each(|(position, item)| {
            self.put(if position == 0 { "" } else { ", " })?;
            write(self, item)
        })
    }

    fn sorts(&self, sorts: &[Sort]) -> String {
        bracketed(&sorts.iter().map(|sort| self.printer().sort(sort).to_string()).collect::<Vec<_>>())
    }

    /// `: Sort`, unless that goes without saying.
    fn annotation(&self, sort: &Sort) -> String {
        if matches!(sort, Sort::Nat | Sort::Prop) { String::new() } else { format!(": {}", self.printer().sort(sort)) }
    }
}

/// `(a, b)`, or nothing for no items.
pub(super) fn bracketed(items: &[String]) -> String {
    if items.is_empty() { String::new() } else { format!("({})", items.join(", ")) }
}
