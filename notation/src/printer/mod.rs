//! Terms and formulas in `.hae` syntax. What is printed parses back to the same expression.

mod calls;
mod evidence;
mod matches;
mod operators;
mod writer;

use std::cell::OnceCell;

use hae_kernel::{Binder, Expression, Name, Sort, deep};
use hae_package::{Generic, Role, role};
use hashbrown::HashSet;

use self::evidence::Guess;
use self::operators::reads_as_formula;
use self::writer::Writer;
use crate::names::{Lists, Names, OwnNames, Taken};

/// A stored expression of more nodes has its shared arms written once, since as a tree it may be exponential.
const MOST_STORED_NODES: usize = 1 << 22;

/// Prints expressions over the variables of a sequent.
pub struct Printer<'a> {
    names: &'a dyn Names,
    variables: &'a [Binder],
    /// The names of the variables by level, if the caller has chosen them.
    given_names: &'a [Name],
    variable_names: OnceCell<Vec<Name>>,
    style: Style,
    /// The `Bool`s, `false` first.
    truth_values: [&'static str; 2],
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Brackets,
    Constructors,
    /// With constructors, an arm for each of them, and every function argument in `[…]`.
    Stored,
}

impl Default for Printer<'_> {
    fn default() -> Self {
        Printer::new(&OwnNames, &[])
    }
}

impl<'a> Printer<'a> {
    /// Costs nothing until something is printed.
    pub fn new(names: &'a dyn Names, variables: &'a [Binder]) -> Self {
        let style = if names.wants_brackets() { Style::Brackets } else { Style::Constructors };
        Printer {
            names,
            variables,
            given_names: &[],
            variable_names: OnceCell::new(),
            style,
            truth_values: ["false", "true"],
        }
    }

    /// The same printer, with lists in brackets or as constructors, whatever its names want.
    pub fn with_brackets(self, is_wanted: bool) -> Self {
        Printer { style: if is_wanted { Style::Brackets } else { Style::Constructors }, ..self }
    }

    /// The same printer, for a reader who must tell the two `Bool`s from the formulas `false` and `true`.
    pub fn with_truth_values(self, truth_values: [&'static str; 2]) -> Self {
        Printer { truth_values, ..self }
    }

    /// The text by which a file identifies an expression. It must never change, and need not parse.
    pub fn stored(variables: &[Binder], expression: &Expression) -> String {
        let style = if expression.size() <= MOST_STORED_NODES { Style::Stored } else { Style::Constructors };
        Printer { style, ..Printer::new(&OwnNames, variables) }.print(expression)
    }

    /// For variables that already have distinct names, by level.
    pub fn with_variable_names(names: &'a dyn Names, given_names: &'a [Name]) -> Self {
        Printer { given_names, ..Printer::new(names, &[]) }
    }

    /// A printer with the same names of declarations, for a sequent with other variables.
    pub fn over<'b>(&'b self, variables: &'b [Binder]) -> Printer<'b> {
        Printer { style: self.style, ..Printer::new(self.names, variables) }
    }

    /// The whole expression, as `(t : Int)` if a reader could not tell its sort.
    pub fn print_sorted(&self, expression: &Expression) -> String {
        let mut writer = Writer::new(self, expression, false, usize::MAX);
        if reads_as_formula(expression) {
            writer.stated(expression);
        } else {
            writer.alone(expression);
        }
        writer.finish()
    }

    /// The whole expression.
    pub fn print(&self, expression: &Expression) -> String {
        self.write(&[], expression, usize::MAX).1
    }

    /// The expression for a message: cut short with `…` where it would fill a screen.
    pub fn brief(&self, expression: &Expression) -> String {
        self.write(&[], expression, 2_000).1
    }

    /// An expression that stands under `binders`, outermost first, and the names that those were given.
    pub fn print_under(&self, binders: &[Binder], expression: &Expression) -> (Vec<Name>, String) {
        self.write(binders, expression, usize::MAX)
    }

    pub fn sort(&self, sort: &Sort) -> Name {
        let (name, arguments) = self.sort_parts(sort);
        if arguments.is_empty() {
            return name;
        }
        let arguments: Vec<Name> = arguments.iter().map(|argument| deep(|| self.sort(argument))).collect();
        format!("{name}({})", arguments.join(", ")).into()
    }

    /// The name of a sort, which is empty for a tuple, and the arguments that are written after it.
    fn sort_parts<'s>(&self, sort: &'s Sort) -> (Name, &'s [Sort]) {
        match (sort, role(sort)) {
            (Sort::Nat, _) => (self.names.built_in("Nat"), &[]),
            (Sort::Int, _) => (self.names.built_in("Int"), &[]),
            (Sort::Prop, _) => (self.names.built_in("Prop"), &[]),
            (_, Some(Role::Bool)) => (self.names.built_in("Bool"), &[]),
            (Sort::Data(data), Some(Role::Tuple)) => (Name::default(), data.sort_arguments()),
            (Sort::Data(data), Some(Role::Attempt | Role::Tag)) if !self.names.is_exact() => {
                (data.name().clone(), data.sort_arguments())
            }
            (Sort::Data(data), Some(Role::Derivation)) if !self.names.declares_encodings() => {
                (data.name().clone(), data.sort_arguments())
            }
            (Sort::Data(data), Some(Role::List)) if data.sort_arguments() == [Sort::Nat] => {
                (self.names.data_type(data), &[])
            }
            (Sort::Data(data), _) => (self.names.data_type(data), data.sort_arguments()),
        }
    }

    /// The name of a constructor, which is empty for a tuple.
    pub fn constructor(&self, sort: &Sort, index: usize) -> Name {
        match (sort, role(sort)) {
            (Sort::Data(data), Some(Role::Declared | Role::List)) => self.names.constructor(data, index),
            (Sort::Data(data), Some(Role::Attempt | Role::Tag)) if self.names.is_exact() => {
                self.names.constructor(data, index)
            }
            (Sort::Data(data), Some(Role::Derivation)) if self.names.declares_encodings() => {
                self.names.constructor(data, index)
            }
            (_, Some(Role::Bool)) => Name::new_static(self.truth_values[index.min(1)]),
            (_, Some(Role::Tuple)) => Name::default(),
            (_, Some(Role::Variable)) if index == 0 => self.names.built_in("default"),
            (Sort::Data(data), _) => OwnNames.constructor(data, index),
            _ if index == 0 => "0".into(),
            _ => self.names.built_in("S"),
        }
    }

    /// The constructors of this sort, if its values are written in brackets.
    pub fn lists(&self, sort: &Sort) -> Option<Lists> {
        if let (Sort::Data(data), Style::Brackets) = (sort, self.style) { Lists::of(self.names, data) } else { None }
    }

    /// The name of the variable at this level. Of several with one name the newest keeps it, and the rest get primes.
    pub fn variable(&self, level: usize) -> Name {
        let names = self.variable_names.get_or_init(|| {
            let (mut taken, mut met) = (Taken::default(), HashSet::new());
            self.variables.iter().for_each(|variable| taken.reserve(variable.name.clone()));
            let newest_first = self.variables.iter().rev().map(|Binder { name, .. }| {
                if met.insert(name) && name != "_" && !name.is_empty() { name.clone() } else { taken.take(name) }
            });
            newest_first.collect()
        });
        let name = self.given_names.get(level).or(names.iter().nth_back(level));
        name.cloned().unwrap_or_else(|| format!("variable_{level}").into())
    }

    fn write(&self, binders: &[Binder], expression: &Expression, room: usize) -> (Vec<Name>, String) {
        let mut writer = Writer::new(self, expression, !binders.is_empty(), room);
        let names = binders.iter().map(|binder| writer.bind(binder)).collect();
        writer.expect(expression, Guess::KNOWN);
        (names, writer.finish())
    }
}
