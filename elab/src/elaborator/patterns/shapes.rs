//! Reading a pattern at a sort.

use hae_kernel::{Integer, Sort, deep};
use hae_package::{bool_sort, is_variable};
use hae_syntax::Span;
use hae_syntax::tree::{self, Arm, Path, Pattern};
use hashbrown::HashMap;

use super::{Row, Shape, Table};
use crate::diagnostic::{Failure, Fallible, mistake, nearest};
use crate::elaborator::Elaborator;
use crate::elaborator::aggregates::list_constructors;
use crate::elaborator::arms::{constant_named, wrong_field_count};

/// The kernel takes one successor off at a time.
const LARGEST_OFFSET: usize = 256;

/// The variables that a pattern has bound so far.
type Variables<'a> = HashMap<&'a str, (Sort, Span)>;

struct Reading<'t, 'a> {
    table: &'t mut Table<'a>,
    arm: Arm<'a>,
    has_constructors: bool,
    /// The first variable of each name. Its namesakes in other alternatives are the same variable.
    firsts: HashMap<&'a str, tree::Name<'a>>,
    tests: usize,
    choices: usize,
}

impl<'a> Elaborator<'a> {
    /// Adds the row of an arm, or one for each of its alternatives if it has several subjects.
    pub(super) fn add_rows(
        &mut self,
        table: &mut Table<'a>,
        position: usize,
        arm: &Arm<'a>,
        has_constructors: bool,
    ) -> Fallible<()> {
        let sorts: Vec<Sort> = table.places[..table.subjects].iter().map(|(sort, _)| sort.clone()).collect();
        let rows = match &arm.pattern {
            Pattern::Alternatives(rows, _) if sorts.len() > 1 => rows,
            whole => std::slice::from_ref(whole),
        };
        let (mut reading, mut first) = (
            Reading { table, arm: *arm, has_constructors, firsts: HashMap::new(), tests: 0, choices: rows.len() },
            None,
        );
        for whole in rows {
            let patterns = match whole {
                Pattern::Tuple(parts, _) if sorts.len() > 1 => parts,
                _ if sorts.len() > 1 => &[][..],
                only => std::slice::from_ref(only),
            };
            let mut variables = Variables::new();
            let shapes = self.shapes(&mut reading, patterns, &sorts, &mut variables)?;
            self.expect_same_variables(first.get_or_insert_with(|| variables.clone()), &variables, whole.span())?;
            let mut row = Row { arm: position, tests: Vec::new(), bindings: Vec::new(), is_telling: true };
            shapes
                .into_iter()
                .enumerate()
                .rev()
                .for_each(|(place, shape)| reading.table.require(&mut row, place, shape));
            reading.table.rows.push(row);
        }
        reading.table.measures.push((reading.tests, reading.choices));
        Ok(())
    }

    fn shapes(
        &mut self,
        reading: &mut Reading<'_, 'a>,
        patterns: &[Pattern<'a>],
        sorts: &[Sort],
        variables: &mut Variables<'a>,
    ) -> Fallible<Vec<usize>> {
        patterns.iter().zip(sorts).map(|(pattern, sort)| self.shape(reading, pattern, sort, 0, variables)).collect()
    }

    /// The shape of `pattern + offset`.
    fn shape(
        &mut self,
        reading: &mut Reading<'_, 'a>,
        pattern: &Pattern<'a>,
        sort: &Sort,
        offset: usize,
        variables: &mut Variables<'a>,
    ) -> Fallible<usize> {
        let mut raised = |this: &mut Self, rest: &Pattern<'a>, more: usize| {
            if offset.saturating_add(more) > LARGEST_OFFSET {
                let message = format!("a pattern can add at most {LARGEST_OFFSET}");
                return Err(mistake("bad-pattern", pattern.span(), message).help("test with `if`, and subtract"));
            }
            deep(|| this.shape(reading, rest, sort, offset + more, variables))
        };
        let shape = match *pattern {
            Pattern::Offset(rest, digits, _) if *sort == Sort::Nat => {
                return raised(self, rest, digits.parse().unwrap_or(usize::MAX));
            }
            Pattern::Constructor(path, fields, span) if sort.constructor_count() > 0 && !is_variable(sort) => {
                let index = self.labelled_constructor(sort, path, 0)?;
                match (sort.fields(index), fields) {
                    (_, [rest]) if *sort == Sort::Nat => return raised(self, rest, 1),
                    (sorts, _) if sorts.len() != fields.len() => {
                        return Err(wrong_field_count(sort, index, fields.len(), span));
                    }
                    (sorts, _) => Shape::Constructor(index, deep(|| self.shapes(reading, fields, &sorts, variables))?),
                }
            }
            Pattern::Name(name) if reading.has_constructors && constant_named(sort, name.text).is_some() => {
                Shape::Constructor(self.labelled_constructor(sort, &Path { module: None, name }, 0)?, Vec::new())
            }
            Pattern::Name(name) => {
                self.add_variable(reading, name, sort, variables)?;
                let (own, name) = (name.span, *reading.firsts.entry(name.text).or_insert(name));
                if own != name.span && !name.is_wildcard() {
                    self.note_namesake(own, name.span);
                }
                if offset == 0 { Shape::Any(name) } else { Shape::AtLeast(offset, name) }
            }
            Pattern::Numeral(digits, _) if *sort == Sort::Int || *sort == Sort::Nat && !digits.starts_with('-') => {
                let size: Integer = self.numeral(digits.trim_start_matches('-'))?;
                Shape::Number(if digits.starts_with('-') { -size } else { size + offset })
            }
            Pattern::Truth(value, _) if sort == bool_sort() => Shape::Constructor(usize::from(value), Vec::new()),
            Pattern::Tuple(..) => {
                let parts = self.tuple_patterns(pattern, sort)?;
                Shape::Constructor(0, deep(|| self.shapes(reading, parts, &sort.fields(0), variables))?)
            }
            Pattern::List(items, rest, _) if let Some((nil, cons)) = list_constructors(sort) => {
                let items =
                    deep(|| self.shapes(reading, items, &vec![sort.fields(cons).remove(0); items.len()], variables))?;
                let rest = rest.map(|rest| deep(|| self.shape(reading, rest, sort, 0, variables))).transpose()?;
                let rest = rest.unwrap_or_else(|| reading.add(Shape::Constructor(nil, Vec::new())));
                return Ok(items
                    .into_iter()
                    .rfold(rest, |rest, item| reading.add(Shape::Constructor(cons, vec![item, rest]))));
            }
            Pattern::Alternatives(all, _) => {
                let (mut shapes, mut first) = (Vec::new(), None);
                for one in all {
                    let mut own = Variables::new();
                    shapes.push(deep(|| self.shape(reading, one, sort, offset, &mut own))?);
                    self.expect_same_variables(first.get_or_insert_with(|| own.clone()), &own, one.span())?;
                }
                let mut bound: Vec<_> = first.into_iter().flatten().collect();
                bound.sort_by_key(|(_, (_, span))| span.start);
                bound
                    .into_iter()
                    .try_for_each(|(text, (sort, span))| bind_once(tree::Name { text, span }, &sort, variables))?;
                reading.choices = reading.choices.saturating_mul(all.len());
                Shape::Either(shapes)
            }
            _ => return Err(self.misfit(pattern.span(), sort)),
        };
        Ok(reading.add(shape))
    }

    /// A name that is a slip for a constructor would fit anything. One that its arm never uses is taken for such a slip.
    fn add_variable(
        &mut self,
        reading: &Reading<'_, 'a>,
        name: tree::Name<'a>,
        sort: &Sort,
        variables: &mut Variables<'a>,
    ) -> Fallible<()> {
        if name.is_wildcard() {
            return Ok(());
        }
        let constructors =
            if let (Sort::Data(data), false) = (sort, is_variable(sort)) { data.constructors() } else { &[] };
        let is_own = constructors.iter().position(|constructor| constructor.name == name.text);
        let constants =
            constructors.iter().filter(|it| it.fields.is_empty() && it.name.len() > 2).map(|it| it.name.as_str());
        let is_whole = reading.arm.span == name.span && !constructors.is_empty();
        let (is_foreign, similar) = (self.is_constant(name.text), nearest(name.text, constants));
        if reading.has_constructors && is_foreign && *sort == Sort::Nat && self.may_infer_more() {
            return Err(Failure::Silent);
        }
        if reading.has_constructors
            && (is_own.is_some() || is_foreign || is_whole || similar.is_some())
            && !self.mentions(reading.arm.body, name.text)?
        {
            let sort_name = self.show_sort(sort);
            let help =
                similar.map_or_else(|| "write `_` for anything".to_owned(), |it| format!("did you mean `{it}`?"));
            if let Some(index) = is_own.filter(|_| is_whole) {
                return Err(wrong_field_count(sort, index, 0, name.span));
            } else if is_foreign || is_whole {
                let message = format!("`{}` is not a constructor of `{sort_name}`", name.text);
                return Err(mistake("bad-pattern", name.span, message).help(help));
            }
            let message = format!("`{}` is a variable here, and fits any `{sort_name}`", name.text);
            self.warn(mistake("pattern-variable", name.span, message).help(help));
        }
        bind_once(name, sort, variables)
    }

    fn mentions(&mut self, body: &tree::Expression, name: &str) -> Fallible<bool> {
        let text = self.text.get(body.span.range()).unwrap_or_default();
        let mut seen = 0;
        let found = hae_syntax::Lexer::new(text)
            .inspect(|_| seen += 1)
            .any(|token| token.kind.is_name() && hae_syntax::normalize_name(&text[token.span.range()]) == name);
        self.budget.spend(seen)?;
        Ok(found)
    }

    fn expect_same_variables(&self, first: &Variables<'a>, other: &Variables<'a>, span: Span) -> Fallible<()> {
        let differs = |these: &Variables<'a>, those: &Variables<'a>| {
            these
                .iter()
                .filter(|(name, (sort, _))| those.get(*name).is_none_or(|(own, _)| own != sort))
                .map(|(name, _)| *name)
                .min()
        };
        match differs(first, other).or_else(|| differs(other, first)) {
            Some(name) => {
                Err(mistake("bad-pattern", span, format!("every alternative must bind `{name}`, at one sort")))
            }
            None => Ok(()),
        }
    }
}

impl<'a> Reading<'_, 'a> {
    fn add(&mut self, shape: Shape<'a>) -> usize {
        self.tests += match &shape {
            Shape::AtLeast(offset, _) => *offset,
            Shape::Number(_) => super::split::SMALL,
            _ => 1,
        };
        self.table.add(shape)
    }
}

fn bind_once<'a>(name: tree::Name<'a>, sort: &Sort, variables: &mut Variables<'a>) -> Fallible<()> {
    match variables.insert(name.text, (sort.clone(), name.span)) {
        Some((_, first)) => {
            Err(mistake("bad-pattern", name.span, format!("`{}` is bound twice in this pattern", name.text))
                .related(first, "first here")
                .help("give the parts two names, and compare them with `if`"))
        }
        None => Ok(()),
    }
}
