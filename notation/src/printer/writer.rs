//! The text of one expression as it grows: the names of its binders, and the places where it may have to state a sort.

use std::cmp::Reverse;

use hae_kernel::{Binder, Expression, Head, Name, Sort, deep};
use hae_package::Generic;
use hashbrown::HashSet;

use super::Printer;
use super::evidence::{Evidence, Guess};
use super::operators::Level;
use crate::names::Taken;

pub struct Writer<'a> {
    pub printer: &'a Printer<'a>,
    pub evidence: Evidence,
    /// Whether a `.` here would end the binders of a quantifier.
    pub is_in_bound: bool,
    text: String,
    room: usize,
    /// For each enclosing binder that the text names, the name that it wanted and the one that it got.
    bound: Vec<Option<(Name, Name)>>,
    taken: Taken,
    /// Outermost first. Which of them are needed is known only when all the text has been seen.
    sites: Vec<Site>,
}

/// A place where the text can state sorts.
pub enum Site {
    /// `(t : Int)`, around this part of the text. With `is_bracketed` it stands in brackets already.
    Term { start: usize, end: usize, is_bracketed: bool, sort: Sort, guess: Guess },
    /// `[A := Int]`, after a name that ends here. With `has_values` a `[` follows it already.
    Instance { end: usize, has_values: bool, sorts: Vec<Assignment> },
}

/// The sort that a use has for a variable of its template.
pub struct Assignment {
    pub variable: Sort,
    pub sort: Sort,
    pub guess: Guess,
    pub is_stated: bool,
}

impl<'a> Writer<'a> {
    pub fn new(printer: &'a Printer<'a>, expression: &Expression, has_binders: bool, room: usize) -> Self {
        let (evidence, text, bound, taken, sites) = Default::default();
        let mut writer = Writer { printer, evidence, is_in_bound: false, text, room, bound, taken, sites };
        if has_binders || !expression.is_value() {
            writer.reserve_free_names(expression, &mut HashSet::new(), &mut HashSet::new());
        }
        writer
    }

    /// Keeps binders from capturing a name that the expression uses.
    fn reserve_free_names(&mut self, expression: &Expression, seen: &mut HashSet<usize>, sorts: &mut HashSet<Sort>) {
        if expression.is_large() && !seen.insert(expression.address()) {
            return;
        }
        self.free_name(expression).into_iter().for_each(|name| self.taken.reserve(name));
        // A quantifier names its sort, and so may any term.
        match expression.head().binder().map_or(expression.sort(), |binder| &binder.sort) {
            Sort::Nat | Sort::Prop => {}
            sort => self.reserve_sort(sort, sorts),
        }
        match (expression.head(), expression.parts()) {
            (Head::Match, [subject, ..]) => {
                for index in 0..subject.sort().constructor_count() {
                    self.taken.reserve(self.printer.constructor(subject.sort(), index));
                }
            }
            (Head::Call(definition), _) => {
                let stated = definition.sort_arguments().iter().filter(|sort| **sort != Sort::Nat);
                stated.for_each(|sort| self.reserve_sort(sort, sorts));
            }
            _ => {}
        }
        deep(|| expression.parts().iter().for_each(|part| self.reserve_free_names(part, seen, sorts)));
    }

    fn reserve_sort(&mut self, sort: &Sort, seen: &mut HashSet<Sort>) {
        if seen.insert(sort.clone()) {
            let (name, arguments) = self.printer.sort_parts(sort);
            self.taken.reserve(name);
            deep(|| arguments.iter().for_each(|argument| self.reserve_sort(argument, seen)));
        }
    }

    pub fn put(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn position(&self) -> usize {
        self.text.len()
    }

    pub fn is_full(&self) -> bool {
        self.text.len() > self.room
    }

    /// Chooses the name of a binder that is not entered yet.
    pub fn choose(&mut self, binder: &Binder) -> Name {
        self.taken.take(&binder.name)
    }

    /// Gives back a name that was chosen and will not be used.
    pub fn withdraw(&mut self, binder: &Binder, name: &Name) {
        self.taken.release(&binder.name, name);
    }

    /// Enters a binder, under the name chosen for it if the text has one.
    pub fn enter(&mut self, binder: &Binder, name: Option<Name>) {
        self.bound.push(name.map(|name| (binder.name.clone(), name)));
    }

    pub fn bind(&mut self, binder: &Binder) -> Name {
        let name = self.choose(binder);
        self.enter(binder, Some(name.clone()));
        name
    }

    pub fn height(&self) -> usize {
        self.bound.len()
    }

    pub fn unbind_to(&mut self, height: usize) {
        for (wanted, name) in self.bound.drain(height..).flatten() {
            self.taken.release(&wanted, &name);
        }
    }

    pub fn bound_name(&self, index: usize) -> Name {
        match self.bound.iter().nth_back(index) {
            Some(Some((_, name))) => name.clone(),
            _ => format!("bound_{}", index.saturating_sub(self.bound.len())).into(),
        }
    }

    /// Writes a term in a place that needs this sort.
    pub fn expect(&mut self, term: &Expression, sort: Guess) {
        let found = self.whole(term);
        self.evidence.unify(found, sort);
    }

    /// Writes a term whose place says nothing of its sort.
    pub fn alone(&mut self, term: &Expression) {
        self.sorted(term, Level::Whole);
    }

    /// Writes an operand that will state its sort unless the rest of the text determines it.
    pub fn sorted(&mut self, term: &Expression, needed: Level) -> Guess {
        if matches!(term.sort(), Sort::Nat | Sort::Prop) {
            return self.operand(term, needed, needed == Level::Whole);
        }
        let (start, is_bracketed, sort) =
            (self.position(), self.is_bracketed(term, needed, false), term.sort().clone());
        let site = self.add_site(Site::Term { start, end: start, is_bracketed, sort, guess: Guess::KNOWN });
        let found = self.operand(term, needed, false);
        if let Site::Term { end, guess, .. } = &mut self.sites[site] {
            (*end, *guess) = (self.text.len(), found);
        }
        found
    }

    pub fn add_site(&mut self, site: Site) -> usize {
        self.sites.push(site);
        self.sites.len() - 1
    }

    /// Makes an instance state those of these variables' sorts that the text so far does not determine.
    pub fn settle(&mut self, site: usize, variables: &[Sort]) {
        let Site::Instance { sorts, .. } = &mut self.sites[site] else { return };
        for assignment in sorts.iter_mut().filter(|assignment| variables.contains(&assignment.variable)) {
            assignment.is_stated |= self.evidence.must_state(assignment.guess);
        }
    }

    /// The text, with the sorts that nothing else in it determines.
    pub fn finish(mut self) -> String {
        let mut insertions: Vec<(usize, Reverse<usize>, String)> = Vec::new();
        for (number, site) in self.sites.iter().enumerate() {
            let mut insert = |position: usize, text: String| insertions.push((position, Reverse(number), text));
            match site {
                Site::Term { guess, .. } if !self.evidence.must_state(*guess) => {}
                Site::Term { end, is_bracketed: true, sort, .. } => {
                    insert(end - 1, format!(" : {}", self.printer.sort(sort)));
                }
                Site::Term { start, end, sort, .. } => {
                    insert(*start, "(".into());
                    insert(*end, format!(" : {})", self.printer.sort(sort)));
                }
                Site::Instance { end, has_values, sorts } => {
                    let stated = sorts.iter().filter(|it| it.is_stated || self.evidence.must_state(it.guess));
                    let label = |it: &Assignment| self.printer.names.sort_label(&it.variable);
                    let stated: Vec<_> =
                        stated.map(|it| format!("{} := {}", label(it), self.printer.sort(&it.sort))).collect();
                    match (stated.join(", "), has_values) {
                        (stated, _) if stated.is_empty() => {}
                        (stated, true) => insert(end + 1, format!("{stated}, ")),
                        (stated, false) => insert(*end, format!("[{stated}]")),
                    }
                }
            }
        }
        let mut text = self.text;
        if !insertions.is_empty() {
            insertions.sort();
            let (plain, mut copied) = (std::mem::take(&mut text), 0);
            for (position, _, inserted) in insertions {
                text.extend([&plain[copied..position], &inserted]);
                copied = position;
            }
            text.push_str(&plain[copied..]);
        }
        if text.len() > self.room {
            text.truncate(text.floor_char_boundary(self.room));
            text.push('…');
        }
        text
    }
}
