//! The arms of a `match` or an `induction`: which one serves each constructor.

use hae_kernel::{Name, Sort};
use hae_syntax::Span;
use hae_syntax::tree::{self, Arm, Label, Path, Pattern};

use super::Elaborator;
use super::names::Named;
use crate::diagnostic::{Fallible, counted, did_you_mean, listed, mistake};
use crate::{Declaration, Meaning};

pub(super) struct Covering {
    /// For each constructor, the position of its arm.
    pub arms: Vec<usize>,
    /// For each arm, the constructors that it serves. Only `_` can have none, or several.
    constructors: Vec<Vec<usize>>,
}

impl Covering {
    pub fn constructors(&self, arm: usize) -> &[usize] {
        &self.constructors[arm]
    }

    pub fn sole_constructor(&self, arm: usize) -> Option<usize> {
        if let [only] = self.constructors[arm][..] { Some(only) } else { None }
    }
}

impl<'a> Elaborator<'a> {
    /// Checks that the arms cover `sort` once, with the right numbers of fields and of induction hypotheses.
    pub(super) fn cover(
        &mut self,
        whole: Span,
        subject: Span,
        sort: &Sort,
        arms: &'a [Arm<'a>],
        is_induction: bool,
    ) -> Fallible<Covering> {
        if sort.constructor_count() == 0 {
            let message = format!("`{}` has no constructors to tell apart", self.show_sort(sort));
            return Err(
                mistake("wrong-sort", subject, message).help("test an integer with `if`, or go through `nat(…)`")
            );
        }
        let mut chosen: Vec<Option<usize>> = vec![None; sort.constructor_count()];
        let mut constructors = Vec::new();
        for (position, arm) in arms.iter().enumerate() {
            let served = match arm.label {
                Label::Wildcard if position + 1 < arms.len() => {
                    return Err(mistake("bad-pattern", arm.span, "`_` must be the last case"));
                }
                Label::Wildcard => (0..chosen.len()).filter(|index| chosen[*index].is_none()).collect(),
                Label::Zero => vec![self.constructor_index(sort, "0", arm.span, position)?],
                Label::Named(path) => vec![self.labelled_constructor(sort, &path, position)?],
            };
            for &index in &served {
                if let Some(earlier) = chosen[index].replace(position) {
                    let message = format!("there is already a case for `{}`", constructor_name(sort, index));
                    return Err(mistake("bad-pattern", arm.span, message).related(arms[earlier].span, "it is here"));
                }
                if !matches!(arm.label, Label::Wildcard) {
                    check_counts(sort, index, arm, is_induction)?;
                }
            }
            constructors.push(served);
        }
        let missing = || (0..chosen.len()).filter(|index| chosen[*index].is_none());
        if missing().next().is_some() {
            let names = listed(missing().map(|index| constructor_name(sort, index)));
            let heading = Span::new(whole.start, subject.end.max(whole.start));
            return Err(mistake("missing-case", heading, format!("there is no case for {names}"))
                .help("add one, or end with `_ => …`"));
        }
        Ok(Covering { arms: chosen.into_iter().flatten().collect(), constructors })
    }

    /// The name that an arm gives to a field. The arm `_` names none.
    pub(super) fn field_name(&self, arm: &Arm<'a>, position: usize) -> Fallible<tree::Name<'a>> {
        match arm.fields.get(position) {
            Some(Pattern::Name(name)) => Ok(*name),
            Some(Pattern::Tuple(_, span)) => {
                Err(mistake("bad-pattern", *span, "a field is bound to a name, or to `_`"))
            }
            None => Ok(tree::Name { text: "_", span: arm.span }),
        }
    }

    /// A label names a constructor of the subject's sort, whatever else its name may mean here.
    fn labelled_constructor(&mut self, sort: &Sort, path: &Path<'a>, position: usize) -> Fallible<usize> {
        let index = self.constructor_index(sort, path.name.text, path.span(), position)?;
        if path.module.is_some() {
            match self.resolve(path)? {
                Named::Constructor(data, _) if matches!(sort, Sort::Data(own) if own == data) => {}
                Named::BuiltIn(_) if *sort == Sort::Nat => {}
                other => {
                    let wanted = format!("a constructor of `{}`", self.show_sort(sort));
                    return Err(self.wrong_kind(path.span(), &other, &wanted));
                }
            }
        } else if let (Some(_), Sort::Data(data)) = (&self.probe, sort) {
            let is_it = |it: &Declaration| matches!(it.meaning(), Some(Meaning::Data(own)) if own == data);
            self.note_use(path.name.span, self.scope.module.namesakes(path.name.text).find(is_it));
        }
        Ok(index)
    }

    /// Arms tend to come in the order of the constructors, so the search starts at `likely`.
    fn constructor_index(&self, sort: &Sort, name: &str, span: Span, likely: usize) -> Fallible<usize> {
        let count = sort.constructor_count();
        let found = (likely..count).chain(0..likely.min(count)).find(|index| constructor_name(sort, *index) == name);
        found.ok_or_else(|| {
            let names: Vec<Name> = (0..count).map(|index| constructor_name(sort, index)).collect();
            let all = || format!("its constructors are {}, and `_` stands for the rest", listed(&names));
            mistake("bad-pattern", span, format!("`{name}` is not a constructor of `{}`", self.show_sort(sort)))
                .help(did_you_mean(name, names.iter().map(Name::as_str)).unwrap_or_else(all))
        })
    }
}

fn check_counts(sort: &Sort, index: usize, arm: &Arm, is_induction: bool) -> Fallible<()> {
    let (name, fields) = (constructor_name(sort, index), sort.fields(index));
    if arm.fields.len() != fields.len() {
        let message =
            format!("`{name}` has {}, but the pattern has {}", counted(fields.len(), "field"), arm.fields.len());
        return Err(mistake("bad-pattern", arm.span, message));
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
