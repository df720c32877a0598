//! The wording of mistakes, in the user's own names.

use hae_kernel::{Bounded, Delayed, Expression, Formula, Head, Name, Sort, convertible};
use hae_notation::Printer;
use hae_package::unfolded_as_written;
use hae_syntax::tree::ExpressionKind as Kind;
use hae_syntax::{Span, reveal_names};
use hashbrown::HashMap;

use super::names::Named;
use super::unknowns::has_unknown;
use super::{Elaborator, Local, Node};
use crate::Goal;
use crate::built_in::BuiltIn;
use crate::diagnostic::{Failure, mistake};

/// How many characters of a formula or of the source fit in a one-line message.
const INLINE: usize = 60;

impl<'a> Elaborator<'a> {
    pub(super) fn printer(&self) -> Printer<'_> {
        Printer::new(&self.scope, &self.variables)
    }

    pub(super) fn show(&self, expression: &Expression) -> String {
        self.printer().brief(&self.unknowns.printable(expression))
    }

    pub(super) fn show_sort(&self, sort: &Sort) -> Name {
        self.printer().sort(sort)
    }

    /// The expression in backquotes, cut short to fit in a message.
    pub(super) fn inline(&self, expression: &Expression) -> String {
        shortened(&self.show(expression))
    }

    /// The source text in backquotes, cut short to fit in a message.
    pub(super) fn quote(&self, span: Span) -> String {
        let text = self.text.get(span.range()).unwrap_or_default();
        shortened(&reveal_names(&text[..text.floor_char_boundary(INLINE * 16)]))
    }

    /// A line for each labelled formula, if the message had to cut any of them short.
    pub(super) fn in_full(&self, formulas: &[(&str, &Expression)]) -> Vec<String> {
        let shown: Vec<_> = formulas.iter().map(|(label, formula)| (label, self.show(formula))).collect();
        let any_cut = shown.iter().any(|(_, text)| text.chars().count() > INLINE);
        shown.iter().filter(|_| any_cut).map(|(label, text)| format!("{label}: {text}")).collect()
    }

    pub(super) fn describe(&self, name: &str, local: &Local) -> String {
        match local {
            Local::Term(term) if !self.is_variable_named(term, name) => format!("{name} := {}", self.show(term)),
            Local::Term(term) => format!("{name}: {}", self.show_sort(term.sort())),
            Local::Bound(_, sort) => format!("{name}: {}", self.show_sort(sort)),
            Local::Hypothesis(level) => format!("{name} : {}", self.show(&self.hypotheses[*level].formula.force())),
            Local::Function(function) => {
                let domain: Vec<Name> = function.domain().iter().map(|sort| self.show_sort(sort)).collect();
                let domain = if let [only] = &domain[..]
                    && !only.starts_with('(')
                {
                    only.to_string()
                } else {
                    format!("({})", domain.join(", "))
                };
                format!("{name}: {domain} -> {}", self.show_sort(function.result()))
            }
            Local::Abbreviation(function, _) => {
                let lambdas = std::iter::successors(Some(function), |it| it.parts().first());
                let binders: Vec<_> = lambdas
                    .map_while(|it| if let Head::Lambda(binder) = it.head() { Some(binder.clone()) } else { None })
                    .collect();
                let (names, body) = self.printer().print_under(&binders, function.under_lambdas());
                if names.is_empty() {
                    format!("{name} := {body}")
                } else {
                    format!("{name}({}) := {body}", names.join(", "))
                }
            }
            Local::Sort(_) => format!("{name}: Sort"),
        }
    }

    fn is_variable_named(&self, term: &Expression, name: &str) -> bool {
        matches!(term.head(), Head::Variable(level, _) if self.variables.get(*level).is_some_and(|it| it.name == name))
    }

    /// The variables, abbreviations and hypotheses that the user can speak of.
    pub(super) fn context(&self) -> Vec<String> {
        const SHOWN: usize = 200;
        let printer = self.printer();
        let newest = |count: usize| count.saturating_sub(SHOWN)..count;
        let hypotheses = newest(self.hypotheses.len()).map(|level| &self.hypotheses[level]).filter(|it| !it.hidden);
        let shown = |level: &usize| !self.origins[*level].hidden;
        let mut lines: Vec<String> =
            self.in_place.iter().map(|it| self.describe(it.name(), &Local::Function(it.clone()))).collect();
        let variables = newest(self.variables.len()).filter(shown);
        lines.extend(
            variables
                .map(|level| format!("{}: {}", printer.variable(level), printer.sort(&self.variables[level].sort))),
        );
        for binding in self.locals.visible(newest(self.locals.len()).start) {
            match &binding.local {
                Local::Term(term) if !self.is_variable_named(term, binding.name.text) => {
                    lines.push(format!("{} := {}", binding.name.text, printer.brief(term)));
                }
                local @ Local::Abbreviation(..) => lines.push(self.describe(binding.name.text, local)),
                _ => {}
            }
        }
        lines.extend(hypotheses.map(|it| format!("{} : {}", it.name, printer.brief(&it.formula.force()))));
        lines
    }

    pub(super) fn snapshot(&self, span: Span, goal: &Delayed) -> Goal {
        let (formula, names) = (goal.force(), self.locals.visible(0).map(|it| Name::new(it.name.text)).collect());
        let (context, target) = (self.context(), self.show(&formula));
        let hypotheses = self.locals.visible(0).filter_map(|binding| match binding.local {
            Local::Hypothesis(level) => Some((Name::new(binding.name.text), self.hypotheses[level].formula.force())),
            _ => None,
        });
        let (variables, hypotheses) = (self.variables.clone(), hypotheses.collect());
        Goal { span, context, target, formula, variables, names, hypotheses }
    }

    #[cold]
    pub(super) fn hole(&self, span: Span, goal: &Formula) -> Failure {
        let failure = mistake("hole", span, format!("unfinished proof of {}", self.inline(goal)))
            .notes(self.context())
            .notes([format!("goal: {}", self.show(goal))]);
        match self.probe.is_none().then(|| self.refutation(goal)).flatten() {
            Some(refutation) => failure.notes([refutation.note]).counterexample(refutation.assignments),
            None => failure,
        }
    }

    /// A proof of `found` stands where one of `goal` is needed.
    #[cold]
    pub(super) fn mismatch(&mut self, span: Span, goal: &Formula, found: &Formula) -> Failure {
        let message = format!("the goal is {}, but this proves {}", self.inline(goal), self.inline(found));
        let notes = self.in_full(&[("goal", goal), ("found", found)]);
        let advice = self.advice(goal, found);
        let is_open = [goal, found].iter().any(|formula| has_unknown(&self.unknowns.resolve(formula)));
        let unknown =
            is_open.then(|| "no value for the names with `?` was found; if there is one, write it out".to_owned());
        mistake("mismatch", span, message)
            .notes(notes)
            .notes(self.difference(goal, found).filter(|_| !is_open))
            .notes(self.shadowing(goal, found))
            .maybe_help(unknown.or(advice))
    }

    /// The first place where two long formulas of one shape differ.
    fn difference(&mut self, goal: &Formula, found: &Formula) -> Option<String> {
        const SHORT: usize = 12;
        const LEVELS: usize = 64;
        let (outside, whole) = (self.checkpoint(), goal.size());
        let (mut goal, mut found) = (self.unknowns.printable(goal), self.unknowns.printable(found));
        for _ in 0..LEVELS {
            if goal.head() != found.head() || goal.parts().len() != found.parts().len() || goal.size() <= SHORT / 2 {
                break;
            }
            let mut differs = |(one, other): &(&Expression, &Expression)| {
                one.sort() != other.sort() || convertible(one, other, &mut self.budget) == Ok(false)
            };
            let Some((position, (one, other))) =
                goal.parts().iter().zip(found.parts()).enumerate().find(|(_, pair)| differs(pair))
            else {
                break;
            };
            let binder = goal.head().binder().filter(|_| position + 1 == goal.parts().len());
            let variable = binder.map(|binder| self.declare(&binder.name, binder.sort.clone()));
            (goal, found) = (one.instantiate(variable.as_slice()), other.instantiate(variable.as_slice()));
        }
        let note = format!("where the goal has {}, this has {}", self.inline(&goal), self.inline(&found));
        self.restore(outside);
        Some(note).filter(|_| whole > SHORT && goal.size() < whole && goal.size() <= LEVELS)
    }

    /// Explains a primed name that the user never wrote.
    fn shadowing(&self, goal: &Formula, found: &Formula) -> Option<String> {
        let (printer, mut levels) = (self.printer(), HashMap::new());
        for formula in [goal, found] {
            let Ok(()) = formula.fold::<(), std::convert::Infallible>(
                |part, _| (part.variable_range() == 0).then_some(()),
                |part, _, _| {
                    if let Head::Variable(level, _) = part.head()
                        && let Some(variable) = self.variables.get(*level)
                    {
                        levels.insert(*level, &variable.name);
                    }
                    Ok(())
                },
            );
        }
        let (level, name) =
            levels.into_iter().filter(|(level, name)| *name != "_" && printer.variable(*level) != **name).min()?;
        Some(format!("`{}` is an earlier `{name}`, which a later binder shadows", printer.variable(level)))
    }

    fn advice(&mut self, goal: &Formula, found: &Formula) -> Option<String> {
        let goal = self.expose(self.unknowns.printable(goal).into()).ok()?.force();
        let found = self.expose(self.unknowns.printable(found).into()).ok()?.force();
        let mut same = |one: &Expression, other: &Expression| {
            one.sort() == other.sort() && convertible(one, other, &mut self.budget) == Ok(true)
        };
        let is_comparison = |formula: &Formula| {
            matches!(formula.head(), Head::Equal | Head::Less | Head::LessEqual)
                && formula.parts()[0].sort().is_number()
        };
        let advice = match (goal.head(), goal.parts(), found.head(), found.parts()) {
            (Head::Equal, [a, b], Head::Equal, [c, d]) if same(a, d) && same(b, c) => "`symm(…)` turns it round",
            (_, _, Head::False, _) => "`absurd(…)` proves anything from `false`",
            (_, _, Head::And, [first, _]) if same(&goal, first) => "`.1` takes the first half",
            (_, _, Head::And, [_, second]) if same(&goal, second) => "`.2` takes the second half",
            (Head::Or, [first, _], ..) if same(first, &found) => "`left(…)` gives the disjunction",
            (Head::Or, [_, second], ..) if same(second, &found) => "`right(…)` gives the disjunction",
            (Head::Forall(_) | Head::Implies, _, Head::Forall(_) | Head::Implies, _) => return None,
            (_, _, Head::Forall(_) | Head::Implies, _) => {
                "it takes more arguments; `_` stands for a term to be inferred"
            }
            (Head::Forall(_) | Head::Implies, ..) => "`fun … =>` introduces what the goal begins with",
            _ if is_comparison(&goal) && is_comparison(&found) => {
                "if the goal follows by arithmetic, write `by arith […]`"
            }
            _ => return None,
        };
        Some(advice.to_owned())
    }

    /// A step proves only goals of another shape.
    #[cold]
    pub(super) fn wrong_goal(&self, span: Span, what: &str, goal: &Delayed) -> Failure {
        let way = match goal.head() {
            Head::Forall(_) | Head::Implies => Some("begin with `fun … =>`"),
            Head::And => Some("a conjunction is proved by a pair `(p, q)`"),
            Head::Exists(_) => Some("an `exists` is proved by a pair `(witness, p)`"),
            Head::Or => Some("a disjunction is proved by `left(p)` or `right(p)`"),
            Head::True => Some("`true` is proved by `trivial`"),
            Head::Call(_) => Some("an inductive fact is proved by one of its rules, or `by auto`"),
            _ => None,
        };
        self.wrong_shape("wrong-goal", span, what, "goal", &goal.force()).maybe_help(way.map(str::to_owned))
    }

    /// A step uses only facts of another shape.
    #[cold]
    pub(super) fn wrong_fact(&self, span: Span, what: &str, found: &Delayed) -> Failure {
        let way = match found.head() {
            Head::Forall(_) | Head::Implies => Some("apply it to its arguments first"),
            Head::And => Some("`.1` and `.2` take a conjunction apart"),
            Head::Exists(_) => Some("`have (x, h) := …;` takes an `exists` apart"),
            Head::Or => Some("`cases` takes a disjunction apart"),
            Head::Call(_) => Some("`match` and `induction` take an inductive fact apart, by its rules"),
            _ => None,
        };
        self.wrong_shape("wrong-fact", span, what, "fact", &found.force()).maybe_help(way.map(str::to_owned))
    }

    fn wrong_shape(&self, code: &'static str, span: Span, what: &str, role: &str, formula: &Formula) -> Failure {
        let message = format!("{what}, but the {role} is {}", self.inline(formula));
        mistake(code, span, message).notes(self.in_full(&[(role, formula)]))
    }

    #[cold]
    pub(super) fn needs_goal(&self, node: Node<'a>) -> Failure {
        mistake("needs-goal", node.span, format!("cannot tell what {} is meant to prove", self.quote(node.span)))
            .help("state the formula, as in `have h : A := …;` or `(… : A)`")
    }

    #[cold]
    pub(super) fn wrong_sort(&self, node: Node<'a>, found: &Sort, expected: &Sort) -> Failure {
        let text = self.quote(node.span);
        let (found_name, expected_name) = (self.show_sort(found), self.show_sort(expected));
        let message = match (found, expected) {
            (_, Sort::Prop) => format!("expected a formula, but {text} is a term of sort `{found_name}`"),
            (Sort::Prop, _) => format!("expected a term of sort `{expected_name}`, but {text} is a formula"),
            _ => format!("expected the sort `{expected_name}`, but {text} has the sort `{found_name}`"),
        };
        let inner = text.trim_matches('`');
        let help = match (found, expected) {
            (Sort::Nat, Sort::Int) => Some(format!("nothing is coerced: write `int({inner})`")),
            (Sort::Int, Sort::Nat) => {
                Some(format!("nothing is coerced: `int(…)` embeds a `Nat`, and `nat({inner})` clamps at zero"))
            }
            (Sort::Nat, _) if hae_package::is_variable(expected) => {
                Some(format!("nothing is known of `{expected_name}` but `=`, and that it has the value `default`"))
            }
            _ => None,
        };
        mistake("wrong-sort", node.span, message).notes(self.unsorted_name(node, found, expected)).maybe_help(help)
    }

    /// Points out that `a, b: Int` leaves `a` a `Nat`, where that may be the cause.
    fn unsorted_name(&self, node: Node<'a>, found: &Sort, expected: &Sort) -> Option<String> {
        let (name, sorted, sort) = self.unsorted.iter().rfind(|(name, _, sort)| {
            let concerned = match node.kind {
                Kind::Name(text) if text == name.text => sort == expected,
                _ => sort == found && *expected == Sort::Nat,
            };
            concerned && self.locals.find(name.text).is_some_and(|binding| binding.name.span == name.span)
        })?;
        let (a, b, sort) = (name.text, sorted.text, self.show_sort(sort));
        Some(format!("`{a}, {b}: {sort}` makes `{a}` a `Nat`; `{a} {b}: {sort}`, with no comma, gives both the sort"))
    }

    #[cold]
    pub(super) fn wrong_kind(&self, span: Span, found: &Named, expected: &str) -> Failure {
        let kind = match found {
            Named::Term(_) | Named::BuiltIn(BuiltIn::Default) => "a term",
            Named::Hypothesis(_) => "a hypothesis",
            Named::Parameter(parameter) if *parameter.result() == Sort::Prop => "a formula",
            Named::Definition(definition, _) if definition.is_predicate() => "a formula",
            Named::Abbreviation(function, _) if *function.sort() == Sort::Prop => "a formula",
            Named::Abbreviation(..) => "a function",
            Named::Parameter(_) => "a parameter",
            Named::Itself(_) | Named::Definition(..) => "a function",
            Named::BuiltIn(BuiltIn::Successor | BuiltIn::Embed | BuiltIn::Clamp) => "a function",
            Named::Constructor(..) => "a constructor",
            Named::Theorem(_) => "a theorem",
            Named::Sort(_) | Named::Family(..) | Named::BuiltIn(BuiltIn::Sort) => "a sort",
            Named::BuiltIn(_) => "a form of proof",
        };
        mistake("wrong-kind", span, format!("expected {expected}, but {} is {kind}", self.quote(span)))
    }

    #[cold]
    pub(super) fn not_an_expression(&self, node: Node<'a>, expected: Option<&Sort>) -> Failure {
        let expected = match expected {
            Some(Sort::Prop) => "a formula".to_owned(),
            Some(sort) => format!("a term of sort `{}`", self.show_sort(sort)),
            None => "a term".to_owned(),
        };
        match node.kind {
            Kind::Hole => mistake("hole", node.span, format!("{expected} is missing here")).notes(self.context()),
            Kind::Wildcard => mistake("cannot-infer", node.span, format!("cannot infer {expected} here"))
                .help("`_` stands for a whole argument of a proof, or for a witness"),
            Kind::Fun(..) => mistake("wrong-kind", node.span, format!("expected {expected}, but found a `fun`")).help(
                "a function is no term: it can be named by a `def`, or given to an argument such as `f: Nat -> Nat`",
            ),
            _ => mistake(
                "wrong-kind",
                node.span,
                format!("expected {expected}, but {} is a proof", self.quote(node.span)),
            ),
        }
    }

    #[cold]
    pub(super) fn undecidable(&mut self, span: Span, subject: &str, formula: &Formula) -> Failure {
        let culprit = unfolded_as_written(formula, &mut self.budget).ok().and_then(|formula| {
            let Ok(culprit) = formula.fold::<Option<Head>, std::convert::Infallible>(
                |part, _| match part.head() {
                    Head::And | Head::Or | Head::Implies => None,
                    Head::Forall(_) | Head::Exists(_) if Bounded::of(part).is_some() => None,
                    head @ (Head::Forall(_) | Head::Exists(_) | Head::Parameter(_) | Head::Call(_)) => {
                        Some(Some(head.clone()))
                    }
                    _ => Some(None),
                },
                |_, parts, _| Ok(parts.into_iter().flatten().next()),
            );
            culprit
        });
        if let Some(Head::Call(relation)) = &culprit {
            return mistake("not-decidable", span, format!("{subject} is not decidable: `{}` is an inductive relation", relation.name()))
                .help("state it as a recursive `pred`, or prove that it holds or does not; `em` applies if its premises are decidable");
        }
        let reason = match &culprit {
            Some(Head::Parameter(parameter)) => format!(": `{}` is an arbitrary formula", parameter.name()),
            Some(head) if let Some(binder) = head.binder() => {
                format!(": the quantifier on `{}` has no bound", binder.name)
            }
            _ => String::new(),
        };
        mistake("not-decidable", span, format!("{subject} is not decidable{reason}")).help(
            "a decidable formula has no `Prop` parameter, and only quantifiers such as `forall x < t` on `Nat`, \
             with no `x` in `t`",
        )
    }
}

fn shortened(text: &str) -> String {
    let start = &text[..text.floor_char_boundary(INLINE * 16)];
    let line = start.split_whitespace().collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(INLINE) {
        Some((end, _)) => format!("`{}…`", &line[..end]),
        None => format!("`{line}`"),
    }
}
