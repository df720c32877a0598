//! Arms that are one constructor deep, as those of an `induction` are: which one serves each constructor.

use hae_kernel::{DataType, Name, Sort};
use hae_package::{Generic, Role, bool_sort, is_variable, role};
use hae_syntax::Span;
use hae_syntax::tree::{self, Arm, Keyword, Path, Pattern};

use super::Elaborator;
use super::aggregates::{CONS_ADVICE, list_constructors};
use super::names::Named;
use crate::diagnostic::{Failure, Fallible, counted, did_you_mean, listed, mistake};
use crate::{Declaration, Meaning};

/// What a pattern that is one constructor deep tests for.
#[derive(Clone, Copy)]
enum Label<'a> {
    Wildcard,
    Named(Path<'a>),
    Index(usize),
}

/// The label of a pattern and the names of its fields, if it is one constructor deep.
fn one_level<'a>(pattern: &Pattern<'a>, sort: &Sort) -> Option<(Label<'a>, Vec<tree::Name<'a>>)> {
    let (label, fields): (_, Vec<&Pattern>) = match *pattern {
        Pattern::Name(name) if name.is_wildcard() => (Label::Wildcard, Vec::new()),
        Pattern::Name(name) => (Label::Index(constant_named(sort, name.text)?), Vec::new()),
        Pattern::Constructor(path, fields, _) => (Label::Named(*path), fields.iter().collect()),
        Pattern::Numeral(digits, _) if *sort == Sort::Nat && digits.bytes().all(|it| it == b'0') => {
            (Label::Index(0), Vec::new())
        }
        Pattern::Offset(rest, "1", _) if *sort == Sort::Nat => (Label::Index(1), vec![rest]),
        Pattern::Truth(value, _) if sort == bool_sort() => (Label::Index(usize::from(value)), Vec::new()),
        Pattern::Tuple(parts, _) if role(sort) == Some(Role::Tuple) && parts.len() == sort.fields(0).len() => {
            (Label::Index(0), parts.iter().collect())
        }
        Pattern::List([], None, _) => (Label::Index(list_constructors(sort)?.0), Vec::new()),
        Pattern::List([first], Some(rest), _) => (Label::Index(list_constructors(sort)?.1), vec![first, rest]),
        _ => return None,
    };
    let label = if let (Pattern::Name(name), Label::Index(_)) = (pattern, label) {
        Label::Named(Path { module: None, name: *name })
    } else {
        label
    };
    let names = fields.into_iter().map(|field| if let Pattern::Name(name) = field { Some(*name) } else { None });
    Some((label, names.collect::<Option<_>>()?))
}

pub(super) fn is_one_level(pattern: &Pattern, sort: &Sort) -> bool {
    one_level(pattern, sort).is_some()
}

/// The constructor of this name, if it has no fields.
pub(super) fn constant_named(sort: &Sort, name: &str) -> Option<usize> {
    let Sort::Data(data) = sort else { return None };
    data.constructors().iter().position(|it| it.name == name && it.fields.is_empty()).filter(|_| !is_variable(sort))
}

/// Whether a sort can be written with no generic declaration, `Bool` or tuple. The library's `List` can, at `Nat`.
fn is_simple(sort: &Sort) -> bool {
    match (sort, role(sort)) {
        (Sort::Data(data), Some(Role::List)) => data.sort_arguments().iter().all(|it| *it == Sort::Nat),
        (Sort::Data(data), role) => role == Some(Role::Declared) && !data.is_generic(),
        _ => true,
    }
}

pub(super) struct Covering<'a> {
    /// For each arm, the names of its fields.
    fields: Vec<Vec<tree::Name<'a>>>,
    /// For each arm, the constructors that it serves. Only `_` can have none, or several.
    constructors: Vec<Vec<usize>>,
}

impl<'a> Covering<'a> {
    pub fn constructors(&self, arm: usize) -> &[usize] {
        &self.constructors[arm]
    }

    /// The name that an arm gives to a field. The arm `_` names none.
    pub fn field_name(&self, arm: usize, position: usize) -> tree::Name<'a> {
        self.fields[arm].get(position).copied().unwrap_or(tree::Name { text: "_", span: Span::default() })
    }
}

impl<'a> Elaborator<'a> {
    /// Checks that the arms cover `sort` once, with the right numbers of fields and of induction hypotheses.
    ///
    /// `None` if they are more than one constructor deep. A field with the name of a constant constructor is a variable
    /// where the arms are right that way and have only labels and names, as they always could.
    pub(super) fn cover(
        &mut self,
        heading: Span,
        sort: &Sort,
        arms: &[Arm<'a>],
        is_induction: bool,
    ) -> Fallible<Option<Covering<'a>>> {
        let patterns = arms.iter().map(|arm| one_level(&arm.pattern, sort));
        let Some(patterns) =
            patterns.collect::<Option<Vec<_>>>().filter(|_| sort.constructor_count() > 0 && !is_variable(sort))
        else {
            return Ok(None);
        };
        let (mut constructors, mut constants) = (Vec::new(), Vec::new());
        for (position, (arm, (label, fields))) in arms.iter().zip(&patterns).enumerate() {
            constructors.push(match label {
                Label::Wildcard => Vec::new(),
                Label::Index(index) => vec![*index],
                Label::Named(path) => vec![self.labelled_constructor(sort, path, position)?],
            });
            for &index in &constructors[position] {
                check_counts(sort, index, arm, fields.len(), is_induction)?;
                let named = fields
                    .iter()
                    .zip(sort.fields(index))
                    .filter(|(name, sort)| constant_named(sort, name.text).is_some());
                constants.extend(named.map(|(name, sort)| (*name, sort)));
            }
        }
        let covered = distribute(heading, sort, arms, &mut constructors);
        let is_labelled = |arm: &Arm| match arm.pattern {
            Pattern::Constructor(_, fields, span) => !fields.is_empty() || !self.text[span.range()].ends_with(')'),
            pattern => matches!(pattern, Pattern::Name(_) | Pattern::Numeral(..)),
        };
        let is_old =
            || is_simple(sort) && constants.iter().all(|(_, sort)| is_simple(sort)) && arms.iter().all(is_labelled);
        if !constants.is_empty() && (covered.is_err() || !is_old()) {
            return Ok(None);
        }
        covered?;
        for (name, sort) in constants {
            let message = format!("`{}` is a variable here, and fits any `{}`", name.text, self.show_sort(&sort));
            let help = format!("write `{}()` for the constructor, or give the variable another name", name.text);
            self.warn(mistake("pattern-variable", name.span, message).help(help));
        }
        Ok(Some(Covering { fields: patterns.into_iter().map(|(_, fields)| fields).collect(), constructors }))
    }

    /// The sort and the position of the constructor that a name refers to among the declarations.
    pub(super) fn constructor_in_scope(
        &mut self,
        qualifier: Option<&str>,
        name: &str,
    ) -> Option<(&'a DataType, usize)> {
        let declaration =
            self.find(qualifier, name, Span::default()).ok()?.filter(|it| it.keyword() == Keyword::Data)?;
        if let Meaning::Data(data) = declaration.meaning()? { Some((data, declaration.constructor()?)) } else { None }
    }

    pub(super) fn is_constant(&mut self, name: &str) -> bool {
        let is_constructor =
            matches!(self.scope.find(None, name, Span::default()), Ok(Some(it)) if it.constructor().is_some());
        let found = (is_constructor || self.dependencies.is_some()).then(|| self.constructor_in_scope(None, name));
        found.flatten().is_some_and(|(data, index)| data.constructors()[index].fields.is_empty())
    }

    /// A label names a constructor of the subject's sort, whatever else its name may mean here.
    pub(super) fn labelled_constructor(&mut self, sort: &Sort, path: &Path<'a>, position: usize) -> Fallible<usize> {
        let index = self.constructor_index(sort, path.name.text, path.span(), position).map_err(|failure| {
            failure.maybe_help(path.module.and(list_constructors(sort)).map(|_| CONS_ADVICE.to_owned()))
        })?;
        if path.module.is_some() {
            match self.resolve(path)? {
                Named::Constructor(data, _) if matches!(sort, Sort::Data(own) if own.template() == data) => {}
                Named::BuiltIn(_) if *sort == Sort::Nat => {}
                other => {
                    let wanted = format!("a constructor of `{}`", self.show_sort(sort));
                    return Err(self.wrong_kind(path.span(), &other, &wanted));
                }
            }
        } else if let (Some(_), Sort::Data(data)) = (&self.probe, sort) {
            let is_it = |it: &Declaration| matches!(it.meaning(), Some(Meaning::Data(own)) if own == data.template());
            self.note_use(path.name.span, self.scope.module.namesakes(path.name.text).find(is_it));
        }
        Ok(index)
    }

    /// Arms tend to come in the order of the constructors, so the search starts at `likely`.
    fn constructor_index(&self, sort: &Sort, name: &str, span: Span, likely: usize) -> Fallible<usize> {
        let count = sort.constructor_count();
        let found = (likely..count).chain(0..likely.min(count)).find(|index| constructor_name(sort, *index) == name);
        if matches!(role(sort), Some(Role::Tuple | Role::Bool)) {
            return Err(self.misfit(span, sort));
        }
        found.ok_or_else(|| {
            let names: Vec<Name> = (0..count).map(|index| constructor_name(sort, index)).collect();
            let all = || format!("its constructors are {}, and `_` stands for the rest", listed(&names));
            mistake("bad-pattern", span, format!("`{name}` is not a constructor of `{}`", self.show_sort(sort)))
                .help(did_you_mean(name, names.iter().map(Name::as_str)).unwrap_or_else(all))
        })
    }
}

/// Gives a last `_` the constructors that no other arm has, and checks that each then has one arm.
fn distribute(heading: Span, sort: &Sort, arms: &[Arm], constructors: &mut [Vec<usize>]) -> Fallible<()> {
    let mut chosen: Vec<Option<usize>> = vec![None; sort.constructor_count()];
    for (position, (arm, served)) in arms.iter().zip(constructors).enumerate() {
        if arm.pattern.is_wildcard() {
            if position + 1 < arms.len() {
                return Err(mistake("bad-pattern", arm.span, "`_` must be the last case"));
            }
            served.extend((0..chosen.len()).filter(|index| chosen[*index].is_none()));
        }
        for &index in &*served {
            if let Some(earlier) = chosen[index].replace(position) {
                let message = format!("there is already a case for `{}`", constructor_name(sort, index));
                return Err(mistake("bad-pattern", arm.span, message).related(arms[earlier].span, "it is here"));
            }
        }
    }
    let mut missing = (0..chosen.len()).filter(|index| chosen[*index].is_none()).peekable();
    if missing.peek().is_none() {
        return Ok(());
    }
    let names = listed(missing.map(|index| constructor_name(sort, index)));
    Err(mistake("missing-case", heading, format!("there is no case for {names}")).help("add one, or end with `_ => …`"))
}

pub(super) fn wrong_field_count(sort: &Sort, index: usize, found: usize, span: Span) -> Failure {
    let (name, fields) = (constructor_name(sort, index), counted(sort.fields(index).len(), "field"));
    mistake("bad-pattern", span, format!("`{name}` has {fields}, but the pattern has {found}"))
}

fn check_counts(sort: &Sort, index: usize, arm: &Arm, named: usize, is_induction: bool) -> Fallible<()> {
    let fields = sort.fields(index);
    if named != fields.len() {
        return Err(wrong_field_count(sort, index, named, arm.span));
    }
    let needed = if is_induction { fields.iter().filter(|field| *field == sort).count() } else { 0 };
    if arm.hypotheses.len() != needed {
        let hypotheses = if needed == 1 { "hypothesis" } else { "hypotheses" };
        let message = format!("this case has {needed} induction {hypotheses}, but names {}", arm.hypotheses.len());
        return Err(mistake("bad-pattern", arm.span, message)
            .help("`induction` gives one for each recursive field, as in `S(n), ih => …`; `_` leaves it unnamed"));
    }
    Ok(())
}

fn constructor_name(sort: &Sort, index: usize) -> Name {
    match sort {
        Sort::Data(data) => data.constructors()[index].name.clone(),
        _ => Name::new_static(if index == 0 { "0" } else { "S" }),
    }
}
