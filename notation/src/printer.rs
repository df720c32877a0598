//! Terms and formulas in `.hae` syntax. What is printed parses back to the same expression.

use std::cell::OnceCell;

use hae_kernel::{Binder, Bounded, Definition, Expression, Head, Integer, Name, Operator, Parameter, Sort, deep};
use hashbrown::HashSet;

use crate::names::{Names, OwnNames, Taken};

/// Prints expressions over the variables of a sequent.
pub struct Printer<'a> {
    names: &'a dyn Names,
    variables: &'a [Binder],
    /// The names of the variables by level, if the caller has chosen them.
    given_names: &'a [Name],
    variable_names: OnceCell<Vec<Name>>,
}

impl Default for Printer<'_> {
    fn default() -> Self {
        Printer::new(&OwnNames, &[])
    }
}

impl<'a> Printer<'a> {
    /// Costs nothing until something is printed.
    pub fn new(names: &'a dyn Names, variables: &'a [Binder]) -> Self {
        Printer { names, variables, given_names: &[], variable_names: OnceCell::new() }
    }

    /// For variables that already have distinct names, by level.
    pub fn with_variable_names(names: &'a dyn Names, given_names: &'a [Name]) -> Self {
        Printer { given_names, ..Printer::new(names, &[]) }
    }

    /// A printer with the same names of declarations, for a sequent with other variables.
    pub fn over<'b>(&'b self, variables: &'b [Binder]) -> Printer<'b> {
        Printer::new(self.names, variables)
    }

    /// The whole expression, as `(t : Int)` if it would otherwise read as a `Nat`.
    pub fn print_sorted(&self, expression: &Expression) -> String {
        let text = self.print(expression);
        let is_plain = *expression.sort() != Sort::Int || shows_int(expression, &mut (text.len() + 1));
        if is_plain { text } else { format!("({text} : {})", self.sort(&Sort::Int)) }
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
        match sort {
            Sort::Nat => self.names.built_in("Nat"),
            Sort::Int => self.names.built_in("Int"),
            Sort::Prop => self.names.built_in("Prop"),
            Sort::Data(data) => self.names.data_type(data),
        }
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
        let mut writer =
            Writer { printer: self, text: String::new(), room, bound: Vec::new(), taken: Taken::default() };
        if !binders.is_empty() || !expression.is_value() {
            writer.reserve_free_names(expression, &mut HashSet::new());
        }
        let names = binders.iter().map(|binder| writer.bind(binder)).collect();
        writer.whole(expression);
        if writer.text.len() > room {
            writer.text.truncate(writer.text.floor_char_boundary(room));
            writer.text.push('…');
        }
        (names, writer.text)
    }
}

/// How tightly a form binds, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Whole,
    Equivalence,
    Implication,
    Disjunction,
    Conjunction,
    Relation,
    Negation,
    Sum,
    Product,
    Minus,
    Power,
    Atom,
}

struct Writer<'a> {
    printer: &'a Printer<'a>,
    text: String,
    room: usize,
    /// For each enclosing binder, the name that it wanted and the one that it got.
    bound: Vec<(Name, Name)>,
    taken: Taken,
}

impl Writer<'_> {
    /// Keeps binders from capturing a name that the expression uses.
    fn reserve_free_names(&mut self, expression: &Expression, seen: &mut HashSet<usize>) {
        if expression.is_large() && !seen.insert(expression.address()) {
            return;
        }
        if let Some(name) = self.free_name(expression.head()) {
            self.taken.reserve(name);
        }
        // A quantifier names its sort, and so may a relation or a `let` on `Int`.
        match expression.head().binder().map_or(expression.sort(), |binder| &binder.sort) {
            Sort::Nat | Sort::Prop => {}
            sort => self.taken.reserve(self.printer.sort(sort)),
        }
        if let (Head::Match, [subject, ..]) = (expression.head(), expression.parts()) {
            for index in 0..subject.sort().constructor_count() {
                self.taken.reserve(self.constructor(subject.sort(), index));
            }
        }
        deep(|| expression.parts().iter().for_each(|part| self.reserve_free_names(part, seen)));
    }

    fn free_name(&self, head: &Head) -> Option<Name> {
        let names = self.printer.names;
        Some(match head {
            Head::Variable(level, _) => self.printer.variable(*level),
            Head::Construct(data, index) => names.constructor(data, *index),
            Head::Parameter(parameter) => names.parameter(parameter),
            Head::Call(definition) => names.definition(definition),
            Head::Recurse(_) => names.recursion(),
            Head::Operator(Operator::Embed) => names.built_in("int"),
            Head::Operator(Operator::Clamp) => names.built_in("nat"),
            _ => return None,
        })
    }

    fn constructor(&self, sort: &Sort, index: usize) -> Name {
        match sort {
            Sort::Data(data) => self.printer.names.constructor(data, index),
            _ if index == 0 => "0".into(),
            _ => self.printer.names.built_in("S"),
        }
    }

    fn put(&mut self, text: &str) {
        self.text.push_str(text);
    }

    fn bind(&mut self, binder: &Binder) -> Name {
        let name = self.taken.take(&binder.name);
        self.bound.push((binder.name.clone(), name.clone()));
        name
    }

    fn unbind_to(&mut self, height: usize) {
        for (wanted, name) in self.bound.drain(height..) {
            self.taken.release(&wanted, &name);
        }
    }

    fn whole(&mut self, expression: &Expression) {
        self.operand(expression, Level::Whole, true);
    }

    /// Writes a form that must bind at least as tightly as `needed`. `last` says that nothing follows it.
    fn operand(&mut self, expression: &Expression, needed: Level, last: bool) {
        if self.text.len() > self.room {
            return;
        }
        let runs_on =
            last && needed <= Level::Relation && matches!(expression.head(), Head::Forall(_) | Head::Exists(_));
        let bracketed = level(expression) < needed && !runs_on;
        let height = self.bound.len();
        self.put(if bracketed { "(" } else { "" });
        deep(|| self.form(expression, last || bracketed));
        self.put(if bracketed { ")" } else { "" });
        self.unbind_to(height);
    }

    fn form(&mut self, expression: &Expression, last: bool) {
        use Level::*;
        let mut infix = |left: (&Expression, Level), symbol: &str, right: (&Expression, Level)| {
            self.operand(left.0, left.1, false);
            self.put(symbol);
            self.operand(right.0, right.1, last);
        };
        match (expression.head(), expression.parts()) {
            _ if let Some((a, b)) = as_equivalence(expression) => infix((a, Implication), " <-> ", (b, Implication)),
            (Head::Implies, [denied, absurd]) if *absurd.head() == Head::False => match (denied.head(), denied.parts())
            {
                (Head::Equal, [left, right]) => self.relation(left, " != ", right),
                _ => {
                    self.put("~");
                    self.operand(denied, Negation, last);
                }
            },
            (Head::Implies, [a, b]) => infix((a, Disjunction), " -> ", (b, Implication)),
            (Head::Or, [a, b]) => infix((a, Conjunction), " \\/ ", (b, Disjunction)),
            (Head::And, [a, b]) => infix((a, Relation), " /\\ ", (b, Conjunction)),
            (Head::Operator(Operator::Add), [t, u]) => infix((t, Sum), " + ", (u, Product)),
            (Head::Operator(Operator::Subtract), [t, u]) => infix((t, Sum), " - ", (u, Product)),
            (Head::Operator(Operator::Multiply), [t, u]) => infix((t, Product), " * ", (u, Minus)),
            (Head::Operator(Operator::Divide), [t, u]) => infix((t, Product), " / ", (u, Minus)),
            (Head::Operator(Operator::Remainder), [t, u]) => infix((t, Product), " % ", (u, Minus)),
            (Head::Operator(Operator::Power), [t, u]) => infix((t, Atom), " ^ ", (u, Power)),
            (Head::Operator(Operator::Negate), [operand]) => {
                self.put("-");
                self.operand(operand, Power, last);
            }
            (Head::Equal, [left, right]) => self.relation(left, " = ", right),
            (Head::Less, [left, right]) => self.relation(left, " < ", right),
            (Head::LessEqual, [left, right]) => self.relation(left, " <= ", right),
            (Head::True, _) => self.put("true"),
            (Head::False, _) => self.put("false"),
            (Head::Numeral(value, _), _) => self.put(&value.to_string()),
            (Head::Bound(index, _), _) => {
                let name = self.bound.iter().nth_back(*index).map(|(_, name)| name.clone());
                self.put(&name.unwrap_or_else(|| format!("bound_{}", index - self.bound.len()).into()));
            }
            (Head::Forall(_) | Head::Exists(_), [_]) => self.quantifier(expression),
            (Head::Lambda(_), [_]) => {
                self.put("fun ");
                let body = self.lambda_binders(expression);
                self.put(" => ");
                self.whole(body);
            }
            (Head::If, [condition, yes, no]) => {
                for (word, part) in [("if ", condition), (" then ", yes), (" else ", no)] {
                    self.put(word);
                    self.whole(part);
                }
            }
            (Head::Let(binder), [value, body]) => {
                let name = self.taken.take(&binder.name);
                self.put(&format!("let {name} := "));
                self.sorted(value, Whole, false);
                self.put(" in ");
                self.bound.push((binder.name.clone(), name));
                self.whole(body);
            }
            (Head::Match, [subject, arms @ ..]) => self.arms(subject, arms),
            (head, mut arguments) => {
                let name = self.free_name(head).unwrap_or_else(|| format!("{head:?}").into());
                self.put(&name);
                if let Head::Call(definition) = head {
                    let values;
                    (values, arguments) = arguments.split_at(definition.parameters().len().min(arguments.len()));
                    self.instance(definition, values);
                }
                for (position, argument) in arguments.iter().enumerate() {
                    self.put(if position == 0 { "(" } else { ", " });
                    self.whole(argument);
                }
                self.put(if arguments.is_empty() { "" } else { ")" });
            }
        }
    }

    fn relation(&mut self, left: &Expression, symbol: &str, right: &Expression) {
        let known = *left.sort() != Sort::Int || shows_int(right, &mut self.room.clone());
        self.sorted(left, Level::Sum, known);
        self.put(symbol);
        self.operand(right, Level::Sum, false);
    }

    /// Writes a term, with its sort if a reader would take it for a `Nat` and the sort is not `known` otherwise.
    fn sorted(&mut self, term: &Expression, needed: Level, known: bool) {
        if known || *term.sort() != Sort::Int || shows_int(term, &mut self.room.clone()) {
            return self.operand(term, needed, false);
        }
        self.put("(");
        self.whole(term);
        self.put(&format!(" : {})", self.printer.sort(&Sort::Int)));
    }

    /// Writes a run of like quantifiers as one.
    fn quantifier(&mut self, mut formula: &Expression) {
        let is_universal = |formula: &Expression| matches!(formula.head(), Head::Forall(_));
        let universal = is_universal(formula);
        let mut separator = if universal { "forall " } else { "exists " };
        while let (Head::Forall(binder) | Head::Exists(binder), [body]) = (formula.head(), formula.parts())
            && is_universal(formula) == universal
        {
            let name = self.bind(binder);
            self.put(&format!("{separator}{name}"));
            separator = ", ";
            formula = match Bounded::of(formula) {
                Some(Bounded { limit, inclusive, body }) => {
                    self.put(if inclusive { " <= " } else { " < " });
                    self.operand(limit, Level::Sum, false);
                    body
                }
                None if binder.sort == Sort::Nat => body,
                None => {
                    self.put(&format!(": {}", self.printer.sort(&binder.sort)));
                    body
                }
            };
        }
        self.put(". ");
        self.whole(formula);
    }

    /// Writes and binds the names of a function's arguments, and gives its body.
    fn lambda_binders<'e>(&mut self, mut function: &'e Expression) -> &'e Expression {
        let mut separator = "";
        while let (Head::Lambda(binder), [body]) = (function.head(), function.parts()) {
            let unused = binder.name == "_" && !body.mentions_bound(0);
            let name = self.bind(binder);
            self.put(separator);
            self.put(if unused { "_" } else { &name });
            (separator, function) = (", ", body);
        }
        function
    }

    fn arms(&mut self, subject: &Expression, arms: &[Expression]) {
        self.put("match ");
        self.operand(subject, Level::Sum, false);
        for (index, arm) in arms.iter().enumerate() {
            let (height, has_fields) = (self.bound.len(), matches!(arm.head(), Head::Lambda(_)));
            self.put(if index == 0 { " { " } else { ", " });
            self.put(&self.constructor(subject.sort(), index));
            self.put(if has_fields { "(" } else { "" });
            let body = self.lambda_binders(arm);
            self.put(if has_fields { ") => " } else { " => " });
            self.whole(body);
            self.unbind_to(height);
        }
        self.put(" }");
    }

    /// Writes `[f := …]` for the parameters that do not stand for the file's own of the same name.
    fn instance(&mut self, definition: &Definition, values: &[Expression]) {
        let mut separator = "[";
        for (parameter, value) in definition.parameters().iter().zip(values) {
            let label = self.printer.names.parameter_label(parameter);
            let passed = as_parameter(value).map(|passed| self.printer.names.parameter(passed));
            if passed.as_ref() == Some(&label) {
                continue;
            }
            self.put(&format!("{separator}{label} := "));
            separator = ", ";
            match passed.or_else(|| self.as_definition(value)) {
                Some(name) => self.put(&name),
                None => self.whole(value),
            }
        }
        self.put(if separator == "[" { "" } else { "]" });
    }

    /// The name `f`, if the value is `fun x, y => f(x, y)` and `f` needs no `[…]` of its own.
    fn as_definition(&self, value: &Expression) -> Option<Name> {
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
        let is_plain = rest.address() == call.address() && definition.parameters().iter().zip(values).all(is_own);
        is_plain.then(|| names.definition(definition))
    }
}

fn level(expression: &Expression) -> Level {
    match (expression.head(), expression.parts()) {
        _ if as_equivalence(expression).is_some() => Level::Equivalence,
        (Head::Implies, [denied, absurd]) if *absurd.head() == Head::False => {
            if *denied.head() == Head::Equal {
                Level::Relation
            } else {
                Level::Negation
            }
        }
        (Head::Forall(_) | Head::Exists(_) | Head::Lambda(_) | Head::If | Head::Let(_), _) => Level::Whole,
        (Head::Implies, _) => Level::Implication,
        (Head::Or, _) => Level::Disjunction,
        (Head::And, _) => Level::Conjunction,
        (Head::Equal | Head::Less | Head::LessEqual, _) => Level::Relation,
        (Head::Operator(Operator::Add | Operator::Subtract), _) => Level::Sum,
        (Head::Operator(Operator::Multiply | Operator::Divide | Operator::Remainder), _) => Level::Product,
        (Head::Operator(Operator::Negate), _) => Level::Minus,
        (Head::Numeral(value, _), _) if *value < Integer::ZERO => Level::Minus,
        (Head::Operator(Operator::Power), _) => Level::Power,
        _ => Level::Atom,
    }
}

fn as_equivalence(formula: &Expression) -> Option<(&Expression, &Expression)> {
    let (Head::And, [forth, back]) = (formula.head(), formula.parts()) else { return None };
    match ((forth.head(), forth.parts()), (back.head(), back.parts())) {
        ((Head::Implies, [a, b]), (Head::Implies, [c, d])) if a == d && b == c => Some((a, b)),
        _ => None,
    }
}

/// The parameter that a value merely passes on.
fn as_parameter(value: &Expression) -> Option<&Parameter> {
    match value.under_lambdas().head() {
        Head::Parameter(parameter) if parameter.as_value() == *value => Some(parameter),
        _ => None,
    }
}

/// Whether the text of an `Int` term shows that it is one. It looks at no more than `fuel` nodes.
fn shows_int(term: &Expression, fuel: &mut usize) -> bool {
    let deciding = match (term.head(), term.parts()) {
        _ if *fuel == 0 => return true,
        (Head::Numeral(value, _), _) => return *value < Integer::ZERO,
        (Head::Operator(Operator::Power), [base, _]) => std::slice::from_ref(base),
        (Head::Operator(_), operands @ [_, _]) => operands,
        (Head::If | Head::Let(_) | Head::Match, [_, results @ ..]) | (Head::Lambda(_), results) => results,
        _ => return true,
    };
    *fuel -= 1;
    deep(|| deciding.iter().any(|part| shows_int(part, fuel)))
}
