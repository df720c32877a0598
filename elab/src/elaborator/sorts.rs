//! Sorts as they are written, and the declarations of sorts.

use hae_kernel::{Constructor, DataType, Error, Field, Sort, deep};
use hae_package::{
    Copied, Generic, Role, Substitution, instance, is_variable, sort_variable, tuple_sort, variables_of,
};
use hae_syntax::tree::{self, ExpressionKind as Kind, Keyword, Operator, Path};
use hae_syntax::{MUTUAL_SORTS_ADVICE, Span};

use super::names::{Named, path_of};
use super::{Elaborator, Local, Node};
use crate::built_in::BuiltIn;
use crate::diagnostic::{Failure, Fallible, counted, mistake};
use crate::{Abbreviation, Declaration, Meaning};

impl<'a> Elaborator<'a> {
    /// A sort of terms.
    pub fn sort(&mut self, node: Node<'a>) -> Fallible<Sort> {
        match self.any_sort(node)? {
            Sort::Prop => Err(mistake("wrong-sort", node.span, "`Prop` is not a sort of terms").help(
                "the logic is first order: `Bool` has the truth values, `pred` names a formula, and `param A: Prop;` is any",
            )),
            sort => Ok(sort),
        }
    }

    /// A sort, which may be `Prop`.
    pub(super) fn any_sort(&mut self, node: Node<'a>) -> Fallible<Sort> {
        let (head, arguments) = match node.kind {
            Kind::Call(head, arguments) => (head, arguments),
            Kind::Tuple(components) => {
                let components = self.sorts(components)?;
                return tuple_sort(&components).map_err(|refusal| Failure::from(refusal).at(node.span));
            }
            Kind::Binary(Operator::Implies, ..) => return Err(misplaced_function(node.span)),
            _ => (node, &[][..]),
        };
        let Some((path, [])) = path_of(head) else {
            return Err(mistake("wrong-kind", node.span, format!("expected a sort, found {}", self.quote(node.span))));
        };
        if self.declaring.is_some_and(|own| path.module.is_none() && path.name.text == own) {
            let message = format!("`{}` cannot stand inside another sort in its own declaration", path.name.text);
            let help = format!("give a tuple's parts fields of their own; for a list of trees, {MUTUAL_SORTS_ADVICE}");
            return Err(mistake("unsupported-sort", node.span, message).help(help));
        }
        let is_letter = path.module.is_none() && path.name.text.len() == 1;
        let declare = || format!("an arbitrary sort is declared as `param {}: Sort;`", path.name.text);
        match self.resolve(&path).map_err(|failure| failure.maybe_help(is_letter.then(declare)))? {
            Named::Sort(sort) if arguments.is_empty() => Ok(sort),
            Named::Sort(_) => Err(sort_count(&path, 0, arguments.len(), node.span)),
            Named::Family(variables, sort, declaration) => {
                let mut sorts = self.sorts(arguments)?;
                let listed = variables.iter().filter(|variable| !is_file_parameter(declaration, variable)).count();
                if sorts.len() > variables.len() || (1..listed).contains(&sorts.len()) {
                    return Err(sort_count(&path, listed, sorts.len(), node.span));
                }
                for (position, variable) in variables.iter().enumerate().skip(sorts.len()) {
                    let own = if position < listed { None } else { self.own_sort_parameter(&variable.to_string()) };
                    sorts.push(own.unwrap_or(Sort::Nat));
                }
                Substitution::new(variables, &sorts).sort(&sort).map_err(|it| Failure::from(it).at(node.span))
            }
            Named::BuiltIn(BuiltIn::Sort) => Err(mistake("wrong-sort", node.span, "`Sort` is not a sort of terms")
                .help("declare `param A: Sort;` above, and then use `A` as a sort; each use infers it")),
            other => Err(self.wrong_kind(path.span(), &other, "a sort")),
        }
    }

    pub(super) fn sorts(&mut self, nodes: &[Node<'a>]) -> Fallible<Vec<Sort>> {
        deep(|| nodes.iter().map(|node| self.sort(node)).collect())
    }

    /// The domain and the result of `A -> B` or `(A, B) -> C`. `None` for any other sort.
    pub(super) fn function_sort(&mut self, node: Node<'a>) -> Fallible<Option<(Vec<Sort>, Sort)>> {
        let Kind::Binary(Operator::Implies, domain, result) = node.kind else { return Ok(None) };
        if let Kind::Binary(Operator::Implies, ..) = result.kind {
            return Err(mistake("unsupported-sort", node.span, "a function cannot give a function")
                .help("write `(A, B) -> C` for a function of two arguments"));
        }
        let domain =
            if let Kind::Tuple(several) = domain.kind { self.sorts(several)? } else { vec![self.sort(domain)?] };
        Ok(Some((domain, self.any_sort(result)?)))
    }

    /// Whether what follows a theorem's binder is a sort, and not a formula.
    pub(super) fn is_sort(&mut self, mut node: Node<'a>) -> bool {
        while let Kind::Call(first, _) | Kind::Binary(Operator::Implies, first, _) = node.kind {
            node = first;
        }
        let named = path_of(node).and_then(|(path, _)| self.peek(&path));
        matches!(node.kind, Kind::Tuple(_))
            || matches!(named, Some(Named::Sort(_) | Named::Family(..) | Named::BuiltIn(BuiltIn::Sort)))
    }

    fn own_sort_parameter(&mut self, name: &str) -> Option<Sort> {
        let own = self.find(None, name, Span::default()).ok()??;
        let Meaning::SortParameter(sort) = own.meaning()? else { return None };
        self.depend_on_sorts([sort]);
        Some(sort.clone())
    }

    /// Makes the declaration generic in the variables of these sorts.
    pub(super) fn depend_on_sorts<'s>(&mut self, sorts: impl IntoIterator<Item = &'s Sort>) {
        let variables = variables_of(sorts);
        if !variables.iter().all(|variable| self.sort_parameters.contains(variable)) {
            self.sort_parameters = variables_of(self.sort_parameters.iter().chain(&variables));
        }
    }

    /// A generic declaration at these sorts.
    pub(super) fn instance<T: Copied>(&mut self, template: &T, sorts: &[Sort]) -> Fallible<T> {
        let only_renames = sorts.len() < 4 && sorts.iter().all(is_variable);
        self.may_multiply |= !only_renames && !variables_of(sorts).is_empty();
        Ok(instance(template, sorts)?)
    }

    /// Binds the variables that follow the name of a sort.
    fn sort_variables(&mut self, names: &[tree::Name<'a>]) -> Fallible<Vec<Sort>> {
        let mut variables = Vec::new();
        for name in names {
            if self.locals.find(name.text).is_some() {
                return Err(mistake("duplicate-name", name.span, format!("`{}` is listed twice", name.text)));
            }
            variables.push(sort_variable(name.text));
            self.bind(*name, Local::Sort(variables[variables.len() - 1].clone()));
        }
        Ok(variables)
    }

    pub(super) fn abbreviation(&mut self, variables: &[tree::Name<'a>], sort: Node<'a>) -> Fallible<Abbreviation> {
        let (mut variables, sort) = (self.sort_variables(variables)?, self.sort(sort)?);
        variables.append(&mut self.sort_parameters);
        Ok(Abbreviation { variables, sort })
    }

    pub(super) fn data(
        &mut self,
        name: tree::Name<'a>,
        listed: &[tree::Name<'a>],
        written: &[tree::Constructor<'a>],
    ) -> Fallible<DataType> {
        let mut variables = self.sort_variables(listed)?;
        self.declaring = Some(name.text);
        let mut constructors = Vec::new();
        for constructor in written {
            let fields = constructor.fields.iter().map(|field| self.field(field, name, listed));
            let fields = fields.collect::<Fallible<_>>()?;
            constructors.push(Constructor { name: constructor.name.text.into(), fields });
        }
        let data = DataType::new(name.text, constructors).map_err(|error| match error {
            Error::EmptySort(_) => mistake("empty-sort", name.span, error.to_string())
                .help(format!("add a constructor with no field of the sort `{}`", name.text)),
            _ => error.into(),
        })?;
        variables.append(&mut self.sort_parameters);
        let role = if self.scope.module.in_library && name.text == "List" { Role::List } else { Role::Declared };
        data.declare(variables, role, self.budget.limits());
        Ok(data)
    }

    fn field(&mut self, node: Node<'a>, own: tree::Name<'a>, variables: &[tree::Name<'a>]) -> Fallible<Field> {
        let (head, arguments) =
            if let Kind::Call(head, arguments) = node.kind { (head, arguments) } else { (node, &[][..]) };
        if !matches!(head.kind, Kind::Name(name) if name == own.text) {
            return self.sort(node).map(Field::Of).map_err(|failure| self.blame_later_sort(failure));
        }
        let is_own =
            |(argument, variable): (&Node, &tree::Name)| matches!(argument.kind, Kind::Name(it) if it == variable.text);
        if arguments.len() != variables.len() || !arguments.iter().zip(variables).all(is_own) {
            let variables: Vec<&str> = variables.iter().map(|variable| variable.text).collect();
            let listed = if variables.is_empty() { String::new() } else { format!("({})", variables.join(", ")) };
            let message = format!("a sort can mention itself only at its own arguments, as `{}{listed}`", own.text);
            return Err(mistake("unsupported-sort", node.span, message));
        }
        self.note_use(head.span, self.scope.module.own(own.text));
        self.sorts(arguments).map(|_| Field::Recursive)
    }

    /// A field of a sort that is declared later is most likely half of a mutual declaration.
    fn blame_later_sort(&self, failure: Failure) -> Failure {
        let Failure::Mistake(unknown) = &failure else { return failure };
        let name = self.text.get(unknown.span.range()).unwrap_or_default();
        if unknown.code != "unknown-name" || !self.scope.is_declared_later(name) {
            return failure;
        }
        let message = format!("`{name}` is declared further down, and sorts cannot mention each other");
        mistake("unknown-name", unknown.span, message)
            .help(format!("move it up; if it needs this one, {MUTUAL_SORTS_ADVICE}"))
    }
}

/// Whether a variable of a sort is a `param` of its file, and not listed after its name.
fn is_file_parameter(sort: Declaration, variable: &Sort) -> bool {
    let namesake =
        sort.module.own(&variable.to_string()).filter(|it| it.keyword() == Keyword::Param && it.index < sort.index);
    matches!(namesake.and_then(Declaration::meaning), Some(Meaning::SortParameter(own)) if own == variable)
}

fn sort_count(path: &Path, expected: usize, found: usize, span: Span) -> Failure {
    let message = format!("`{}` takes {}, but is given {found}", path.name.text, counted(expected, "sort"));
    mistake("argument-count", span, message)
}

fn misplaced_function(span: Span) -> Failure {
    mistake(
        "unsupported-sort",
        span,
        "a function sort can stand only at an argument of a `def`, a `pred` or a `theorem`",
    )
    .help(
        "the logic is first order: write `theorem t(f: Nat -> Nat) : …` or `param f(Nat): Nat;` for an arbitrary \
             function, and to keep or return one, describe it by a `data` sort and a `def` that applies it",
    )
}
