//! What terms and formulas say of their sorts.

use hae_kernel::{Definition, Parameter, Sort, deep};
use hae_package::{Generic, bool_sort};
use hae_syntax::Span;
use hae_syntax::tree::{self, Annotation, Assignment, BinderGroup, ExpressionKind as Kind, Operator, Path};

use super::Inference;
use super::unifier::{Open, Use};
use crate::built_in::BuiltIn;
use crate::elaborator::Node;
use crate::elaborator::aggregates::list_constructors;
use crate::elaborator::function::{Positional, arranged};
use crate::elaborator::names::{Named, path_of};

/// The sorts of what a name takes and gives. A function among its arguments has a domain of its own.
#[derive(Clone)]
pub struct Signature {
    domain: Vec<Signature>,
    result: Open,
}

impl From<Open> for Signature {
    fn from(result: Open) -> Self {
        Signature { domain: Vec::new(), result }
    }
}

impl<'a> Inference<'_, 'a> {
    /// Terms of one sort: `sort` if that is given, and otherwise `preferred` if they leave it open.
    pub fn alike(&mut self, nodes: &[Node<'a>], sort: Option<&Sort>, preferred: Option<&Sort>) {
        let open = self.written(sort);
        nodes.iter().for_each(|node| self.term(node, open));
        let preferred = self.written(preferred);
        self.sorts.unify(open, preferred);
    }

    /// A function of `domain`, written as a `fun` or as a name.
    pub fn abstraction(&mut self, node: Node<'a>, domain: &[Sort], result: Option<&Sort>) {
        let domain = domain.iter().map(|sort| self.written(Some(sort)).into()).collect();
        let signature = Signature { domain, result: self.written(result) };
        self.value(node, &signature);
    }

    /// A formula under the binders of a `pred` or a `theorem`.
    pub fn formula_under(&mut self, groups: &'a [BinderGroup<'a>], formula: Node<'a>) {
        self.binders(groups);
        self.formula(formula);
    }

    /// `let f(x) := t;`
    pub fn abbreviation(&mut self, binding: &tree::LetBinding<'a>) {
        self.binders(binding.arguments);
        self.subject(binding.value, binding.sort);
    }

    /// The functions of one `def`.
    pub fn functions(&mut self, functions: &'a [tree::Function<'a>]) {
        let mut signatures = Vec::new();
        for function in functions {
            let outside = self.locals.len();
            let domain = self.binders(function.binders);
            self.locals.truncate(outside);
            let result = match self.elaborator.defines_predicate {
                true => self.sorts.known(bool_sort()),
                false => self.annotation(function.name, function.result),
            };
            signatures.push(Signature { domain, result });
            self.locals.push(function.name, signatures[signatures.len() - 1].clone());
        }
        for (function, Signature { domain, result }) in functions.iter().zip(signatures) {
            let (outside, measure) = (self.locals.len(), self.sorts.unknown());
            let names = function.binders.iter().flat_map(|group| group.names);
            names.zip(domain).for_each(|(name, signature)| self.locals.push(*name, signature));
            self.term(function.body, result);
            function.measure.inspect(|node| self.term(node, measure));
            self.locals.truncate(outside);
        }
    }

    fn written(&mut self, sort: Option<&Sort>) -> Open {
        match sort {
            Some(sort) => self.sorts.at(sort, &Use::default()),
            None => self.sorts.unknown(),
        }
    }

    pub(super) fn sort(&mut self, node: Node<'a>) -> Open {
        let sort = self.elaborator.any_sort(node).ok();
        self.written(sort.as_ref())
    }

    fn annotation(&mut self, name: tree::Name<'a>, sort: Option<Node<'a>>) -> Open {
        let Some(sort) = sort else {
            let omitted = if self.frees_binders { self.sorts.omitted() } else { self.sorts.known(&Sort::Nat) };
            self.hints.push((name.span, vec![omitted]));
            return omitted;
        };
        self.sort(sort)
    }

    fn binders(&mut self, groups: &'a [BinderGroup<'a>]) -> Vec<Signature> {
        let mut signatures = Vec::new();
        for group in groups {
            let shared = match group.annotation {
                Annotation::None => None,
                Annotation::Bound { limit, .. } => Some(self.term_of(limit, &Sort::Nat).into()),
                Annotation::Sort(node) if !self.elaborator.is_sort(node) => {
                    self.formula(node);
                    Some(self.sorts.unknown().into())
                }
                Annotation::Sort(node) => Some(match self.elaborator.function_sort(node) {
                    Ok(Some((domain, result))) => self.signature(&domain, &result, &Use::default()),
                    _ => self.sort(node).into(),
                }),
            };
            for name in group.names {
                signatures.push(shared.clone().unwrap_or_else(|| self.annotation(*name, None).into()));
                self.locals.push(*name, signatures[signatures.len() - 1].clone());
            }
        }
        signatures
    }

    fn signature(&mut self, domain: &[Sort], result: &Sort, using: &Use) -> Signature {
        let domain = domain.iter().map(|sort| self.sorts.at(sort, using).into()).collect();
        Signature { domain, result: self.sorts.at(result, using) }
    }

    fn formula(&mut self, node: Node<'a>) {
        self.term_of(node, bool_sort());
    }

    fn term_of(&mut self, node: Node<'a>, sort: &Sort) -> Open {
        let open = self.sorts.known(sort);
        self.term(node, open);
        open
    }

    pub(super) fn is(&mut self, open: Open, sort: &Sort) {
        let known = self.sorts.known(sort);
        self.sorts.unify(open, known);
    }

    pub(super) fn is_number(&mut self, open: Open) {
        let number = self.sorts.number();
        self.sorts.unify(open, number);
    }

    /// A term that is given a name, or is taken apart.
    fn subject(&mut self, node: Node<'a>, sort: Option<Node<'a>>) -> Open {
        let open = match sort {
            Some(sort) => self.sort(sort),
            None => self.sorts.unknown(),
        };
        self.term(node, open);
        self.sorts.settle_number(open);
        open
    }

    /// What is expected comes first, so that a mistake is found in the part that has it.
    pub(super) fn term(&mut self, node: Node<'a>, expected: Open) {
        let outside = self.locals.len();
        deep(|| self.form(node, expected));
        self.locals.truncate(outside);
    }

    fn form(&mut self, node: Node<'a>, expected: Open) {
        if matches!(node.kind, Kind::Tuple(_) | Kind::List(..) | Kind::Match(_) | Kind::Let(..)) {
            self.hints.push((node.span, vec![expected]));
        }
        match node.kind {
            Kind::Numeral(_) => self.is_number(expected),
            Kind::Name(_) | Kind::Qualified(_) | Kind::Instance(..) => self.call(node, &[], expected),
            Kind::Call(callee, arguments) => self.call(callee, arguments, expected),
            Kind::True | Kind::False => self.is(expected, bool_sort()),
            Kind::Not(denied) => {
                self.is(expected, bool_sort());
                self.formula(denied);
            }
            Kind::Negate(operand) => {
                self.is(expected, &Sort::Int);
                self.term_of(operand, &Sort::Int);
            }
            Kind::Binary(operator, left, right) => self.binary(node.span, operator, [left, right], expected),
            Kind::Quantified(_, groups, body) => {
                self.is(expected, bool_sort());
                self.formula_under(groups, body);
            }
            Kind::Ascription(term, sort) if self.elaborator.is_sort(sort) => {
                let sort = self.sort(sort);
                self.sorts.unify(expected, sort);
                self.term(term, sort);
            }
            Kind::If(conditional) => {
                self.formula(conditional.condition);
                self.term(conditional.then, expected);
                self.term(conditional.otherwise, expected);
            }
            Kind::Let(binding, body) => {
                let value = self.subject(binding.value, binding.sort);
                self.pattern(&binding.pattern, value, false);
                self.term(body, expected);
            }
            Kind::Match(matching) => {
                let subjects: Vec<Open> = matching.subjects.iter().map(|it| self.subject(it, None)).collect();
                let subject = if let [only] = subjects[..] { only } else { self.sorts.tuple(subjects) };
                // A later arm may show that a name in an earlier one is a constructor.
                let outside = self.locals.len();
                matching.arms.iter().for_each(|arm| self.pattern(&arm.pattern, subject, true));
                for arm in matching.arms {
                    self.locals.truncate(outside);
                    self.pattern(&arm.pattern, subject, true);
                    self.term(arm.body, expected);
                }
            }
            Kind::Tuple(parts) => {
                let components = self.components(expected, parts.len());
                parts.iter().zip(components).for_each(|(part, component)| self.term(part, component));
            }
            Kind::Projection(tuple, index) => {
                let tuple = self.subject(tuple, None);
                self.project(tuple, index, expected);
            }
            Kind::List(items, rest) => {
                let element = self.element(expected);
                items.iter().for_each(|item| self.term(item, element));
                rest.inspect(|rest| self.term(rest, expected));
            }
            _ => {}
        }
    }

    fn binary(&mut self, span: Span, operator: Operator, operands: [Node<'a>; 2], expected: Open) {
        let sort = match operator {
            Operator::Append => {
                let path = Path { module: None, name: tree::Name { text: "append", span } };
                let named = self.elaborator.resolve_unwritten(path.name).ok().flatten();
                let signature = self.callee(&path, named, &[], &operands);
                return self.apply(signature, expected);
            }
            Operator::Iff | Operator::Implies | Operator::Or | Operator::And => {
                self.is(expected, bool_sort());
                self.sorts.known(bool_sort())
            }
            _ if operator.is_relation() => {
                self.is(expected, bool_sort());
                if matches!(operator, Operator::Equal | Operator::NotEqual) {
                    self.sorts.unknown()
                } else {
                    self.sorts.number()
                }
            }
            _ => {
                let number = self.sorts.number();
                self.sorts.unify(expected, number);
                number
            }
        };
        self.term(operands[0], sort);
        if operator == Operator::Power {
            _ = self.term_of(operands[1], &Sort::Nat)
        } else {
            self.term(operands[1], sort)
        }
    }

    pub(super) fn components(&mut self, tuple: Open, count: usize) -> Vec<Open> {
        let components: Vec<Open> = (0..count).map(|_| self.sorts.unknown()).collect();
        let shape = self.sorts.tuple(components.clone());
        self.sorts.unify(tuple, shape);
        components
    }

    /// The sort of the elements of a list in brackets.
    pub(super) fn element(&mut self, list: Open) -> Open {
        if self.sorts.is_unknown(list) {
            self.named_constructor("cons", None, list);
        }
        let data = self.sorts.data(list).map(|(data, using)| (Sort::Data(data), using));
        match data.and_then(|(sort, using)| Some((list_constructors(&sort)?, sort, using))) {
            Some(((_, cons), sort, using)) => self.sorts.at(&sort.fields(cons)[0], &using),
            None => self.sorts.unknown(),
        }
    }

    fn call(&mut self, callee: Node<'a>, arguments: &[Node<'a>], expected: Open) {
        let Some((path, assignments)) = path_of(callee) else { return };
        let named = self.named(&path);
        let signature = self.callee(&path, named, assignments, arguments);
        self.apply(signature, expected);
    }

    pub(super) fn named(&mut self, path: &Path<'a>) -> Option<Named<'a>> {
        let is_local = path.module.is_none() && self.locals.find(path.name.text).is_some();
        if is_local { None } else { self.elaborator.peek(path) }
    }

    fn apply(&mut self, call: Option<Call<'a>>, expected: Open) {
        let Some(Call { signature, arguments, schema }) = call else { return };
        self.sorts.unify(expected, signature.result);
        // The terms show the sorts of the functions' arguments.
        for wants_function in [false, true] {
            let wanted =
                arguments.iter().zip(&signature.domain).filter(|(_, it)| it.domain.is_empty() != wants_function);
            wanted.for_each(|(argument, signature)| self.value(argument, signature));
        }
        if let Some((parameters, using, assignments, positional)) = schema {
            self.values(parameters, &using, assignments, &positional);
            self.own_values(parameters, &using, assignments, &positional);
        }
    }

    fn callee(
        &mut self,
        path: &Path<'a>,
        named: Option<Named<'a>>,
        assignments: &'a [Assignment<'a>],
        arguments: &[Node<'a>],
    ) -> Option<Call<'a>> {
        let (plain, mut arguments, mut schema) = (&Use::default(), arguments.to_vec(), None);
        let mut signature = match named {
            _ if let Some(local) = self.locals.find(path.name.text).filter(|_| path.module.is_none()) => {
                local.local.clone()
            }
            Some(Named::Term(term)) => self.sorts.known(term.sort()).into(),
            Some(Named::Parameter(parameter)) => self.signature(parameter.domain(), parameter.result(), plain),
            Some(Named::Abbreviation(function, domain)) => self.signature(&domain, function.sort(), plain),
            Some(Named::BuiltIn(BuiltIn::Successor)) => self.signature(&[Sort::Nat], &Sort::Nat, plain),
            Some(Named::BuiltIn(BuiltIn::Embed)) => self.signature(&[Sort::Nat], &Sort::Int, plain),
            Some(Named::BuiltIn(BuiltIn::Clamp)) => self.signature(&[Sort::Int], &Sort::Nat, plain),
            Some(Named::BuiltIn(BuiltIn::Default)) => {
                let sort = self.sorts.unknown();
                self.hints.push((path.span(), vec![sort]));
                sort.into()
            }
            Some(Named::Constructor(data, index)) => {
                let (using, sort) = (self.hinted_use(data.sort_variables(), path.span()), Sort::Data(data.clone()));
                self.signature(&sort.fields(index), &sort, &using)
            }
            Some(Named::Definition(definition, _)) => {
                let (using, positional);
                (positional, arguments) = arranged(definition, assignments, &arguments);
                using = self.hinted_use(definition.sort_variables(), path.span());
                self.given_sorts(&using, assignments);
                let signature = self.signature(&domain_of(definition), definition.result(), &using);
                schema = Some((definition.parameters(), using, assignments, positional));
                signature
            }
            _ => return None,
        };
        // A recursive call may leave its functions out.
        if arguments.len() < signature.domain.len() {
            signature.domain.retain(|argument| argument.domain.is_empty());
        }
        Some(Call { signature, arguments, schema })
    }

    fn hinted_use(&mut self, variables: &[Sort], span: Span) -> Use {
        let using = self.sorts.new_use(variables);
        self.hints.extend((!variables.is_empty()).then(|| (span, using.variables.iter().map(|it| it.1).collect())));
        using
    }

    /// The `[A := Int]` among the assignments.
    pub(super) fn given_sorts(&mut self, using: &Use, assignments: &[Assignment<'a>]) {
        for Assignment { parameter, value } in assignments {
            if let Some((_, open)) = using.variables.iter().find(|(variable, _)| variable.to_string() == parameter.text)
            {
                let sort = self.sort(value);
                self.sorts.unify(*open, sort);
            }
        }
    }

    /// The values that a use gives to parameters.
    pub(super) fn values(
        &mut self,
        parameters: &[Parameter],
        using: &Use,
        assignments: &[Assignment<'a>],
        positional: &Positional<'a>,
    ) {
        for (position, parameter) in parameters.iter().enumerate() {
            if let Some(node) = given(position, parameter, assignments, positional) {
                let signature = self.signature(parameter.domain(), parameter.result(), using);
                self.value(node, &signature);
            }
        }
    }

    /// A parameter that is left out stands for its namesake here, where that fits.
    pub(super) fn own_values(
        &mut self,
        parameters: &[Parameter],
        using: &Use,
        assignments: &[Assignment<'a>],
        positional: &Positional<'a>,
    ) {
        for (position, parameter) in parameters.iter().enumerate().filter(|_| !using.variables.is_empty()) {
            let own = match self.locals.find(parameter.name()).map(|binding| binding.local.clone()) {
                _ if given(position, parameter, assignments, positional).is_some() => continue,
                Some(local) if !local.domain.is_empty() => local,
                _ if let Some(own) = self.elaborator.own_parameter(parameter.name()) => {
                    self.signature(own.domain(), own.result(), &Use::default())
                }
                _ => continue,
            };
            let wanted = self.signature(parameter.domain(), parameter.result(), using);
            self.unify_signatures(&own, &wanted);
        }
    }

    fn unify_signatures(&mut self, one: &Signature, other: &Signature) {
        let [one, other] =
            [one, other].map(|it| self.sorts.tuple(it.domain.iter().chain([it]).map(|it| it.result).collect()));
        self.sorts.unify(one, other);
    }

    /// A term, or where the signature has a domain, a `fun` or the name of a function.
    fn value(&mut self, mut node: Node<'a>, signature: &Signature) {
        if signature.domain.is_empty() {
            return self.term(node, signature.result);
        }
        if let Some((path, assignments)) = path_of(node) {
            let named = self.named(&path);
            let Some(call) = self.callee(&path, named, assignments, &[]) else { return };
            self.unify_signatures(&call.signature, signature);
            let unknown = self.sorts.unknown();
            return self.apply(Some(call), unknown);
        }
        let (outside, mut domain) = (self.locals.len(), signature.domain.iter());
        while let Kind::Fun(binders, body) = node.kind {
            for (binder, argument) in binders.iter().zip(&mut domain) {
                if let Some(written) = binder.sort.map(|sort| self.sort(sort)) {
                    self.sorts.unify(argument.result, written);
                }
                self.pattern(&binder.pattern, argument.result, false);
            }
            node = body;
        }
        self.term(node, signature.result);
        self.locals.truncate(outside);
    }
}

/// A use of a name: its signature, its term arguments, and for a definition what is given to its parameters.
struct Call<'a> {
    signature: Signature,
    arguments: Vec<Node<'a>>,
    schema: Option<(&'a [Parameter], Use, &'a [Assignment<'a>], Positional<'a>)>,
}

fn given<'a>(
    position: usize,
    parameter: &Parameter,
    assignments: &[Assignment<'a>],
    positional: &Positional<'a>,
) -> Option<Node<'a>> {
    let named = assignments.iter().find(|it| it.parameter.text == parameter.name()).map(|it| it.value);
    named.or_else(|| positional.iter().find(|(own, _)| *own == position).map(|(_, node)| *node))
}

fn domain_of(definition: &Definition) -> Vec<Sort> {
    definition.arguments().iter().map(|argument| argument.sort.clone()).collect()
}
