//! Names applied to arguments, tuples and lists, and the values of parameters.

use hae_kernel::{DataType, Definition, Expression, Head, Name, Operator, Parameter, Sort, Term};
use hae_package::{Generic, Group, MemberCall, Slot, as_projection, is_variable, slots, variables_of};

use super::Style;
use super::evidence::{Guess, Use};
use super::operators::Level;
use super::writer::{Assignment, Site, Writer};
use crate::Lists;

/// A call as it is written.
struct Call<'e> {
    name: Name,
    definition: &'e Definition,
    /// One for each parameter.
    values: &'e [Expression],
    arguments: &'e [Term],
    /// The sorts of the arguments and of the result, in the template.
    signature: (Vec<&'e Sort>, &'e Sort),
    slots: &'e [Slot],
}

impl<'a> Writer<'a> {
    /// The name of the declaration, or of the sequent's variable, with which this begins.
    pub fn free_name(&self, expression: &Expression) -> Option<Name> {
        let names = self.printer.names;
        match expression.head() {
            _ if let Some((joint, _, call)) = self.as_member(expression) => Some(names.member(joint, call.member)),
            Head::Variable(level, _) => Some(self.printer.variable(*level)),
            Head::Construct(_, index) => Some(self.printer.constructor(expression.sort(), *index)),
            Head::Parameter(parameter) => Some(names.parameter(parameter)),
            Head::Call(definition) if is_joint(definition) && !names.is_exact() => Some(definition.name().clone()),
            Head::Call(definition) => Some(names.definition(definition)),
            Head::Recurse(_) => Some(names.recursion()),
            Head::Operator(Operator::Embed) => Some(names.built_in("int")),
            Head::Operator(Operator::Clamp) => Some(names.built_in("nat")),
            _ => None,
        }
    }

    /// A use of the joint function of a mutual recursion, as the call of a member.
    pub fn as_member<'e>(&self, term: &'e Term) -> Option<(&'e Definition, &'e Group, MemberCall<'e>)>
    where
        'a: 'e,
    {
        let joint = match as_projection(term).map_or(term, |(call, _)| call).head() {
            Head::Call(definition) => definition,
            Head::Recurse(_) => self.printer.names.defining()?,
            _ => return None,
        };
        let group = joint.traits()?.joins.as_ref().filter(|_| !self.printer.names.is_exact())?;
        Some((joint, group, group.as_call(term, joint)?))
    }

    /// The function of a call that is written `l ++ m`.
    pub fn as_append<'e>(&self, term: &'e Term) -> Option<&'e Definition> {
        let (Head::Call(definition), [left, right]) = (term.head(), term.parts()) else { return None };
        let is_append = definition.name() == "append"
            && definition.parameters().is_empty()
            && [left.sort(), right.sort()] == [term.sort(); 2]
            && variables_of([definition.template().result()]).len() == definition.sort_variables().len()
            && self.printer.lists(term.sort()).is_some()
            && self.printer.names.definition(definition) == "append";
        is_append.then_some(definition)
    }

    pub fn application(&mut self, term: &Expression, last: bool) -> Guess {
        let name = self.free_name(term).unwrap_or_else(|| format!("{:?}", term.head()).into());
        if let Some((joint, group, call)) = self.as_member(term) {
            let (member, template) = (&group.members[call.member], joint.template());
            let domain = member.arguments.iter().map(|(_, place)| &template.arguments()[*place].sort).collect();
            let result = match (member.part, template.result()) {
                (Some(part), Sort::Data(results)) => &results.sort_arguments()[part],
                (_, result) => result,
            };
            if let Head::Call(_) = call.joint.head() {
                let (values, arguments) = (&call.joint.parts()[..joint.parameters().len()], &call.arguments);
                return self.call(Call {
                    name,
                    definition: joint,
                    values,
                    arguments,
                    signature: (domain, result),
                    slots: &[],
                });
            }
            self.put(&name);
            self.items(&call.arguments, |this, argument| this.expect(argument, Guess::KNOWN));
            return Guess::KNOWN;
        }
        match (term.head(), term.parts()) {
            (_, [left, right]) if let Some(append) = self.as_append(term) => {
                let (used, template) = (self.evidence.use_of(append), append.template());
                let sides = [(left, Level::Sum, " ++ "), (right, Level::Append, "")];
                for ((side, level, symbol), binder) in sides.into_iter().zip(template.arguments()) {
                    let found = self.operand(side, level, last && symbol.is_empty());
                    self.fit(found, &used, &binder.sort);
                    self.put(symbol);
                }
                self.evidence.at(&used, template.result())
            }
            (Head::Construct(data, _), _) if let Some(lists) = self.printer.lists(term.sort()) => {
                self.list(data, lists, term)
            }
            (Head::Construct(data, index), fields) => {
                let (used, template) = (self.evidence.use_of(data), Sort::Data(data.template().clone()));
                self.put(&name);
                self.items(fields.iter().zip(template.fields(*index)), |this, (field, sort)| {
                    let found = this.whole(field);
                    this.fit(found, &used, &sort);
                });
                if is_variable(term.sort()) {
                    self.evidence.open(term.sort())
                } else {
                    self.evidence.at(&used, &template)
                }
            }
            (Head::Call(definition), parts) => {
                let (values, arguments) = parts.split_at(definition.parameters().len().min(parts.len()));
                let template = definition.template();
                let signature = (template.arguments().iter().map(|binder| &binder.sort).collect(), template.result());
                let slots = if self.printer.style == Style::Stored { &[] } else { slots(definition) };
                self.call(Call { name, definition, values, arguments, signature, slots })
            }
            (Head::Recurse(_), arguments)
                if let Some(definition) = self.printer.names.defining().filter(|it| !slots(it).is_empty()) =>
            {
                self.put(&name);
                let mut arguments = arguments.iter();
                self.items(slots(definition), |this, slot| match slot {
                    Slot::Function(position) => {
                        this.put(&this.printer.names.parameter(&definition.parameters()[*position]))
                    }
                    Slot::Argument => {
                        arguments.next().into_iter().for_each(|argument| this.expect(argument, Guess::KNOWN))
                    }
                });
                Guess::KNOWN
            }
            (_, arguments) => {
                self.put(&name);
                self.items(arguments, |this, argument| this.expect(argument, Guess::KNOWN));
                Guess::KNOWN
            }
        }
    }

    /// Writes `(a, b)`, or nothing for no items.
    pub fn items<T>(&mut self, items: impl IntoIterator<Item = T>, mut write: impl FnMut(&mut Self, T)) {
        let (was_in_bound, mut separator) = (std::mem::take(&mut self.is_in_bound), "(");
        for item in items {
            self.put(std::mem::replace(&mut separator, ", "));
            write(self, item);
        }
        self.put(if separator == "(" { "" } else { ")" });
        self.is_in_bound = was_in_bound;
    }

    /// Notes that a term stands where a template's signature has this sort.
    fn fit(&mut self, found: Guess, used: &Use, sort: &Sort) {
        let needed = self.evidence.at(used, sort);
        self.evidence.unify(found, needed);
    }

    fn list(&mut self, data: &DataType, lists: Lists, mut list: &Term) -> Guess {
        let (used, template) = (self.evidence.use_of(data), Sort::Data(data.template().clone()));
        let (item, whole) =
            (self.evidence.at(&used, &template.fields(lists.cons)[0]), self.evidence.at(&used, &template));
        let mut separator = "";
        self.put("[");
        while let (Head::Construct(..), [first, rest]) = (list.head(), list.parts())
            && !self.is_full()
        {
            self.put(separator);
            self.expect(first, item);
            (separator, list) = (", ", rest);
        }
        if !matches!(list.head(), Head::Construct(..)) {
            self.put(", ..");
            self.expect(list, whole);
        }
        self.put("]");
        whole
    }

    fn call(
        &mut self,
        Call { name, definition, values, arguments, signature: (domain, result), slots }: Call,
    ) -> Guess {
        let (names, parameters) = (self.printer.names, definition.template().parameters());
        // A parameter that is left out stands for the file's own of the same name.
        let is_own = |position: usize| {
            let label = names.parameter_label(&definition.parameters()[position]);
            as_parameter(&values[position]).is_some_and(|passed| names.parameter(passed) == label)
        };
        let named = (0..values.len()).filter(|position| !slots.contains(&Slot::Function(*position)));
        let (own, labelled): (Vec<usize>, Vec<usize>) = named.partition(|position| is_own(*position));
        let (used, site) = self.name_of_use(&name, definition, !labelled.is_empty());
        own.into_iter().for_each(|position| self.pass(&parameters[position], &used));

        let mut functions = Vec::new();
        for (count, &position) in labelled.iter().enumerate() {
            let label = names.parameter_label(&definition.parameters()[position]);
            self.put(&format!("{}{label} := ", if count == 0 { "[" } else { ", " }));
            functions.extend(self.value(&values[position], &parameters[position], &used));
        }
        self.put(if labelled.is_empty() { "" } else { "]" });
        let count = if slots.is_empty() { arguments.len() } else { slots.len() };
        let mut arguments = arguments.iter().zip(domain);
        self.items(0..count, |this, place| match slots.get(place) {
            Some(&Slot::Function(position)) => {
                functions.extend(this.value(&values[position], &parameters[position], &used))
            }
            _ => arguments.next().into_iter().for_each(|(argument, sort)| {
                let found = this.whole(argument);
                this.fit(found, &used, sort);
            }),
        });
        // The body of a `fun` is read when the sorts of its binders are known, so it cannot tell those.
        for (parameter, found) in functions {
            site.into_iter().for_each(|site| self.settle(site, &variables_of(parameter.domain())));
            self.fit(found, &used, parameter.result());
        }
        self.evidence.at(&used, result)
    }

    /// Writes the name of a definition, after which its sorts may come to be stated.
    fn name_of_use(&mut self, name: &str, definition: &Definition, has_values: bool) -> (Use, Option<usize>) {
        self.put(name);
        let used = self.evidence.use_of(definition);
        let sorts = used.variables.iter().zip(definition.sort_arguments()).zip(&used.guesses);
        let sorts = sorts.filter(|(_, guess)| **guess != Guess::KNOWN).map(|((variable, sort), guess)| Assignment {
            variable: variable.clone(),
            sort: sort.clone(),
            guess: *guess,
            is_stated: false,
        });
        let (end, sorts): (_, Vec<_>) = (self.position(), sorts.collect());
        let site = (!sorts.is_empty()).then(|| self.add_site(Site::Instance { end, has_values, sorts }));
        (used, site)
    }

    /// Notes that a template's parameter is given a function whose signature is known.
    fn pass(&mut self, parameter: &Parameter, used: &Use) {
        parameter.domain().iter().chain([parameter.result()]).for_each(|sort| self.fit(Guess::KNOWN, used, sort));
    }

    /// Writes the value of a template's parameter. Unless that is a name, gives what its body shows of the result.
    fn value<'p>(
        &mut self,
        value: &Expression,
        parameter: &'p Parameter,
        used: &Use,
    ) -> Option<(&'p Parameter, Guess)> {
        if let Some(passed) = as_parameter(value) {
            self.put(&self.printer.names.parameter(passed));
            self.pass(parameter, used);
            return None;
        }
        let Some(definition) = self.as_definition(value) else { return Some((parameter, self.whole(value))) };
        let (inner, _) = self.name_of_use(&self.printer.names.definition(definition), definition, false);
        let template = definition.template();
        template.parameters().iter().for_each(|own| self.pass(own, &inner));
        let signature = template.arguments().iter().map(|binder| &binder.sort).chain([template.result()]);
        for (sort, needed) in signature.zip(parameter.domain().iter().chain([parameter.result()])) {
            let found = self.evidence.at(&inner, sort);
            self.fit(found, used, needed);
        }
        None
    }

    /// The `f` of `fun x, y => f(x, y)`, if it needs no values of its own.
    fn as_definition<'e>(&self, value: &'e Expression) -> Option<&'e Definition> {
        let (names, call) = (self.printer.names, value.under_lambdas());
        let Head::Call(definition) = call.head() else { return None };
        let (values, arguments) = call.parts().split_at_checked(definition.parameters().len())?;
        let is_own = |(parameter, value): (&Parameter, &Expression)| {
            as_parameter(value).is_some_and(|passed| names.parameter(passed) == names.parameter_label(parameter))
        };
        let mut rest = value;
        for (index, argument) in (0..arguments.len()).rev().zip(arguments) {
            match (rest.head(), rest.parts(), argument.head()) {
                (Head::Lambda(_), [body], Head::Bound(bound, _)) if *bound == index => rest = body,
                _ => return None,
            }
        }
        let is_plain = rest.address() == call.address()
            && (self.printer.style == Style::Stored || slots(definition).is_empty())
            && !is_joint(definition)
            && definition.parameters().iter().zip(values).all(is_own);
        is_plain.then_some(definition)
    }
}

fn is_joint(definition: &Definition) -> bool {
    definition.traits().is_some_and(|function| function.joins.is_some())
}

/// The parameter that a value merely passes on.
fn as_parameter(value: &Expression) -> Option<&Parameter> {
    match value.under_lambdas().head() {
        Head::Parameter(parameter) if parameter.as_value() == *value => Some(parameter),
        _ => None,
    }
}
