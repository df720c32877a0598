//! `match` and its patterns, projections, and `let` on a tuple.

use hae_kernel::{Binder, Expression, Head, Integer, Name, Sort, Term, deep};
use hae_package::{Role, as_projection, role};

use super::Style;
use super::evidence::Guess;
use super::operators::Level;
use super::writer::Writer;
use crate::{Pattern, Row, Rows};

impl Writer<'_> {
    /// Writes a `Match`, or a `Let` that names a subject. `None` if the term is written in another way.
    pub fn matching(&mut self, term: &Term) -> Option<Guess> {
        if self.as_member(term).is_some() {
            return None;
        }
        if let Some((tuple, index)) = as_projection(term) {
            self.sorted(tuple, Level::Atom);
            self.put(&format!(".{}", index + 1));
            return Some(Guess::KNOWN);
        }
        match (term.head(), term.parts()) {
            _ if self.printer.names.is_exact() => Rows::flat(term).map(|rows| self.rows(term, &rows)),
            _ if let Some(rows) = (self.printer.style != Style::Stored).then(|| Rows::of(term)).flatten() => {
                Some(self.rows(term, &rows))
            }
            (Head::Match, [subject, arms @ ..]) => Some(self.arms(subject, arms)),
            _ => None,
        }
    }

    /// Writes an arm for each constructor.
    fn arms(&mut self, subject: &Term, arms: &[Expression]) -> Guess {
        self.put("match ");
        self.sorted(subject, Level::Append);
        let mut result = None;
        for (index, arm) in arms.iter().enumerate() {
            let (height, has_fields) = (self.height(), matches!(arm.head(), Head::Lambda(_)));
            self.put(if index == 0 { " { " } else { ", " });
            self.put(&self.printer.constructor(subject.sort(), index));
            self.put(if has_fields { "(" } else { "" });
            let body = self.lambda_binders(arm);
            self.put(if has_fields { ") => " } else { " => " });
            let found = self.whole(body);
            self.evidence.unify(found, *result.get_or_insert(found));
            self.unbind_to(height);
        }
        self.put(" }");
        result.unwrap_or(Guess::KNOWN)
    }

    fn rows(&mut self, term: &Term, Rows { subjects, rows }: &Rows) -> Guess {
        if let ([subject], [row], Head::Match) = (&subjects[..], &rows[..], term.head())
            && role(subject.sort()) == Some(Role::Tuple)
            && only_names(&row.patterns[0])
        {
            self.put("let ");
            let names = self.patterns(row, false);
            self.put(" := ");
            self.alone(subject);
            self.put(" in ");
            row.binders.iter().zip(names).for_each(|(binder, name)| self.enter_field(binder, name));
            return self.tail(&row.body);
        }
        for (position, subject) in subjects.iter().enumerate() {
            self.put(if position == 0 { "match " } else { ", " });
            self.sorted(subject, Level::Append);
        }
        let (mut result, is_flat) = (None, subjects.len() == 1 && self.is_flat(rows));
        for (position, row) in rows.iter().enumerate() {
            if self.is_full() {
                break;
            }
            let height = self.height();
            self.put(if position == 0 { " { " } else { ", " });
            let names = self.patterns(row, is_flat);
            self.put(" => ");
            row.binders.iter().zip(names).for_each(|(binder, name)| self.enter_field(binder, name));
            let found = self.whole(&row.body);
            self.evidence.unify(found, *result.get_or_insert(found));
            self.unbind_to(height);
        }
        self.put(" }");
        result.unwrap_or(Guess::KNOWN)
    }

    /// Whether each row has a constructor of its own, on nothing but names. There a name is always a variable.
    fn is_flat(&self, rows: &[Row]) -> bool {
        let is_name = |pattern: &Pattern| match pattern {
            Pattern::Any | Pattern::Variable(_) => true,
            Pattern::Constructor(sort, _, fields) => fields.is_empty() && self.is_spelled_out(sort),
            _ => false,
        };
        let mut met = hashbrown::HashSet::new();
        rows.iter().all(|row| match &row.patterns[0] {
            Pattern::Constructor(sort, index, fields) => {
                self.is_spelled_out(sort) && met.insert(index) && fields.iter().all(is_name)
            }
            pattern => matches!(pattern, Pattern::Any),
        })
    }

    fn is_spelled_out(&self, sort: &Sort) -> bool {
        matches!(role(sort), Some(Role::Declared | Role::List)) && self.printer.lists(sort).is_none()
    }

    fn enter_field(&mut self, binder: &Binder, named: Option<(Binder, Name)>) {
        match named {
            Some((wanted, name)) => self.enter(&wanted, Some(name)),
            None => self.enter(binder, None),
        }
    }

    /// Writes a row's patterns. For each binder that they name, gives the name that it wanted and the one that it got.
    fn patterns(&mut self, row: &Row, is_flat: bool) -> Vec<Option<(Binder, Name)>> {
        let mut naming = Naming { binders: &row.binders, names: vec![None; row.binders.len()], is_flat };
        for (position, pattern) in row.patterns.iter().enumerate() {
            self.put(if position == 0 { "" } else { ", " });
            self.pattern(pattern, &mut naming, false);
        }
        naming.names
    }

    fn pattern(&mut self, pattern: &Pattern, naming: &mut Naming, is_field: bool) {
        deep(|| match pattern {
            Pattern::Any | Pattern::Except(..) => self.put("_"),
            Pattern::Variable(position) => {
                let mut binder = naming.binders[*position].clone();
                let constructors = if let Sort::Data(data) = &binder.sort { data.constructors() } else { &[] };
                let names = self.printer.names;
                let is_constant = |name: &str| {
                    names.is_constant(name) || constructors.iter().any(|it| it.name == name && it.fields.is_empty())
                };
                binder.name = if binder.name == "_" { "x".into() } else { binder.name.clone() };
                // The name that it gets may have primes, and be a constructor's only then.
                let mut name = self.choose(&binder);
                while is_constant(&name) {
                    self.withdraw(&binder, &name);
                    binder.name = format!("{}'", binder.name).into();
                    name = self.choose(&binder);
                }
                self.put(&name);
                naming.names[*position] = Some((binder, name));
            }
            Pattern::Numeral(value) => self.put(&value.to_string()),
            Pattern::Plus(rest, amount) if *amount == Integer::ONE => {
                self.put(&self.printer.constructor(&Sort::Nat, 1));
                self.items([rest], |this, rest| this.pattern(rest, naming, true));
            }
            Pattern::Plus(rest, amount) => {
                self.pattern(rest, naming, true);
                self.put(&format!(" + {amount}"));
            }
            Pattern::Alternatives(patterns) => {
                for (position, pattern) in patterns.iter().enumerate() {
                    self.put(if position == 0 { "" } else { " | " });
                    self.pattern(pattern, naming, is_field);
                }
            }
            Pattern::Constructor(sort, ..) if self.printer.lists(sort).is_some() => {
                let (mut separator, mut list) = ("", pattern);
                self.put("[");
                while let Pattern::Constructor(_, _, fields) = list
                    && let [first, rest] = &fields[..]
                {
                    self.put(separator);
                    self.pattern(first, naming, true);
                    (separator, list) = (", ", rest);
                }
                if !matches!(list, Pattern::Constructor(..)) {
                    self.put(", ..");
                    self.pattern(list, naming, true);
                }
                self.put("]");
            }
            Pattern::Constructor(sort, index, fields) => {
                self.put(&self.printer.constructor(sort, *index));
                self.put(if is_field && naming.is_flat { "()" } else { "" });
                self.items(fields, |this, field| this.pattern(field, naming, true));
            }
        });
    }
}

/// Whether a `let` can have this pattern.
fn only_names(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Constructor(sort, _, parts) => {
            role(sort) == Some(Role::Tuple) && deep(|| parts.iter().all(only_names))
        }
        other => matches!(other, Pattern::Any | Pattern::Variable(_)),
    }
}

/// The variables of the row that is being written.
struct Naming<'r> {
    binders: &'r [Binder],
    names: Vec<Option<(Binder, Name)>>,
    is_flat: bool,
}
