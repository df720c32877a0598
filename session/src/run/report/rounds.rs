//! Turns the journal of a round into what the page says of it.

use std::collections::{HashMap, HashSet, VecDeque};
use std::convert::Infallible;
use std::fmt;

use hae_eval::{Answer, Control, Evaluator, Fact, Journal, Limits, Value, fill};
use hae_extract::{Claim, Event, Place, Program};
use hae_kernel::{Binder, Expression, Formula, Head, Name, Sort, Theorem};
use hae_notation::Printer;
use hae_report::{
    Candidate, Change, Diagram, Edge, Element, Excerpt, Known, Lemma, LemmaCall, Refutation, Round, Sample, Standing,
    Test, Text,
};

use crate::call::Call;
use crate::describe::{side_names, told_apart};
use crate::run::changes::Told;
use crate::session::write_value;

const LONGEST_VALUE: usize = 200;
/// The characters of a source line that are shown on each side of a step.
const CONTEXT: usize = 56;
const MOST_MARKED: usize = 6;
/// Of the terms of a failed instance that are evaluated, and of the steps that they may take together.
const MOST_VALUES: usize = 6;
const MOST_STEPS: u64 = 1_000_000;

#[derive(Clone, Copy)]
pub struct Describer<'a> {
    pub call: &'a Call<'a>,
    pub program: &'a Program,
}

/// A claim, with the values in its holes.
type Key<'j> = (Claim, &'j [Value]);

/// A theorem that gave witnesses.
#[derive(Clone, Copy)]
struct Application<'j> {
    theorem: &'j Theorem,
    arguments: (&'j [Binder], &'j [Value]),
    witnesses: (&'j [Binder], &'j [Value]),
}

/// The observations of a round, sorted by kind. A claim counts where it is first looked up.
#[derive(Default)]
struct Observations<'j> {
    guessed: Vec<(Key<'j>, &'j Place)>,
    recalled: Vec<Key<'j>>,
    consulted: HashSet<Key<'j>>,
    /// By theorem, in the order in which those first gave witnesses.
    applications: Vec<Vec<Application<'j>>>,
    last: Option<Application<'j>>,
    last_classical: Option<Application<'j>>,
}

impl<'j> Observations<'j> {
    fn of(journal: &'j Journal, program: &'j Program) -> Self {
        let (mut all, mut positions) = (Observations::default(), HashMap::new());
        for (event, values) in journal.observations(program) {
            match event {
                Event::Guess(claim, place) if all.consulted.insert((*claim, values)) => {
                    all.guessed.push(((*claim, values), place));
                }
                Event::Recall(claim, _) => {
                    let key = (*claim, &values[..values.len() - 1]);
                    all.recalled.extend(all.consulted.insert(key).then_some(key));
                }
                Event::Lemma { theorem, arguments, witnesses } => {
                    let (given, found) = values.split_at(arguments.len());
                    let application =
                        Application { theorem, arguments: (arguments, given), witnesses: (witnesses, found) };
                    let position = *positions.entry(theorem).or_insert_with(|| {
                        all.applications.push(Vec::new());
                        all.applications.len() - 1
                    });
                    all.applications[position].push(application);
                    all.last = Some(application);
                    if theorem.uses_excluded_middle() {
                        all.last_classical = Some(application);
                    }
                }
                _ => {}
            }
        }
        all
    }
}

impl Describer<'_> {
    /// The round ran in the state `facts`, and raised `learned`.
    pub fn round(self, number: u64, journal: &Journal, facts: &[Fact], learned: &[Fact]) -> Round {
        let seen = Observations::of(journal, self.program);
        // Until there is an answer, the guesses show in the last witnesses that may rest on them.
        let candidate = journal.answer(self.program).map(|answer| self.answer(&answer)).or_else(|| {
            let Application { theorem, witnesses, .. } = seen.last_classical?;
            Some(self.candidate(Some(Text::new(theorem.name())), &[], &named(witnesses)))
        });
        let last_applied = seen.last.filter(|_| !learned.is_empty()).and_then(|last| {
            Some((Text::new(last.theorem.name()), last.arguments.1.iter().map(element).collect::<Option<_>>()?))
        });
        let refutation = |fact: &Fact| {
            let guess = seen.guessed.iter().find(|((claim, holes), _)| fact.refutes(*claim, holes));
            // Where exceptions were merged, the journal cannot tell which instance raised which.
            let tested_at = match (self.program.merge_policy(), journal.last_instantiation(self.program)) {
                (hae_extract::Merge::All, _) => Test::Unknown,
                (_, Some(place)) => self.excerpt(place).map_or(Test::Unknown, Test::Proof),
                (_, None) => Test::Walk,
            };
            self.refutation(fact, guess.and_then(|(_, place)| self.excerpt(place)), tested_at)
        };
        let is_own = |applications: &&Vec<Application>| {
            let declaration = self.call.session.module.declaration_of(applications[0].theorem);
            *applications[0].theorem == self.call.theorem || declaration.is_none_or(|it| !it.module().is_in_library())
        };
        let (own, of_library): (Vec<_>, Vec<_>) = seen.applications.iter().partition(is_own);
        Round {
            number,
            candidate,
            lemmas: Sample::of(&own, 4, 4, |applications| self.lemma(applications)),
            library_lemmas: Sample::of(&of_library, 4, 4, |applications| self.lemma(applications)),
            guesses: Sample::of(&seen.guessed, 2, 3, |&(key, _)| self.claim(key)),
            facts: Sample::of(facts, 1, 4, |fact| Known {
                claim: self.claim((fact.claim, &fact.holes)),
                counterexample: Text::new(&self.counterexample(fact)),
                is_used: seen.consulted.contains(&(fact.claim, &*fact.holes)),
            }),
            diagram: self.diagram(&seen, learned),
            refutations: Sample::of(learned, 2, 1, refutation),
            last_applied,
            change: None,
        }
    }

    /// A round that ends in a change of mind.
    pub fn change(self, number: u64, told: Told<'_>) -> Round {
        let [formula, asserted] = told.formulas();
        let change = Change {
            em: self.excerpt(told.place),
            formula: self.formula(&formula),
            side: told.stand.side.choose(("left", "right")),
            holds: told.stand.affirms,
            asserted: self.formula(&asserted),
            is_guess: told.stand.is_guess,
            values: if told.stand.is_guess { Vec::new() } else { self.values_in(&asserted) },
        };
        Round { change: Some(change), ..self.round(number, &Journal::default(), &[], &[]) }
    }

    pub fn answer(self, answer: &Answer) -> Candidate {
        self.candidate(
            None,
            &side_names(&answer.choices),
            &answer.witnesses.iter().map(|it| (&it.name, &it.value)).collect::<Vec<_>>(),
        )
    }

    fn candidate(self, lemma: Option<Text>, choices: &[&str], witnesses: &[(&Name, &Value)]) -> Candidate {
        let parts = choices.iter().map(ToString::to_string).chain(self.assignments(witnesses));
        let text = parts.collect::<Vec<_>>().join(", ");
        let names = told_apart(witnesses.iter().map(|(name, _)| name.as_str()));
        let elements =
            names.iter().zip(witnesses).filter_map(|(name, (_, value))| Some((Text::cut(name, 20), element(value)?)));
        let text = Text::new(if text.is_empty() { "no witness" } else { &text });
        Candidate { lemma, text, elements: elements.take(MOST_MARKED).collect() }
    }

    fn lemma(self, applications: &[Application<'_>]) -> Lemma {
        let list = |part| self.assignments(&named(part)).collect::<Vec<_>>().join(", ");
        let calls = Sample::of(applications, 1, 2, |it| LemmaCall {
            arguments: Text::new(&if it.arguments.0.is_empty() {
                String::new()
            } else {
                format!("({})", list(it.arguments))
            }),
            witnesses: Text::new(&list(it.witnesses)),
        });
        Lemma { name: Text::new(applications[0].theorem.name()), calls }
    }

    fn refutation(self, fact: &Fact, guessed_at: Option<Excerpt>, tested_at: Test) -> Refutation {
        let claim = self.program.claim(fact.claim);
        let values = [&fact.holes[..], std::slice::from_ref(&fact.counterexample)].concat();
        let is_argument = arguments_in(&claim.matrix).contains(&claim.holes.len());
        let instance = fill(&claim.matrix, &values);
        Refutation {
            claim: self.claim((fact.claim, &fact.holes)),
            instance: self.formula(&instance),
            values: self.values_in(&instance),
            counterexample: Text::new(&self.counterexample(fact)),
            element: element(&fact.counterexample).filter(|_| is_argument),
            guessed_at,
            tested_at,
        }
    }

    /// What the sides of each relation in a closed formula come to, and then the calls that they are made of.
    fn values_in(self, formula: &Formula) -> Vec<(Text, Text)> {
        let (mut terms, mut seen) = (Vec::new(), HashSet::new());
        let unfolded = hae_package::unfolded_as_written(formula, &mut self.call.session.budget());
        let mut pending = VecDeque::from_iter(unfolded.iter().map(|formula| (formula, true)));
        while let Some((part, is_in_formula)) = pending.pop_front().filter(|_| terms.len() < MOST_VALUES) {
            if part.is_value() || !seen.insert(part) {
                continue;
            }
            let (is_term, head) = (*part.sort() != Sort::Prop, part.head());
            let is_telling = is_in_formula || matches!(head, Head::Call(_) | Head::Parameter(_));
            terms.extend((is_term && is_telling).then_some(part));
            // Under a binder a term has no one value, and a branch that is not taken may have none.
            if head.binder().is_none() && !matches!(head, Head::If | Head::Match) {
                let open = |it: &&Expression| !matches!(it.head(), Head::Lambda(_));
                pending.extend(part.parts().iter().filter(open).map(|it| (it, !is_term)));
            }
        }
        let control = &Control::new(Limits { max_steps: Some(MOST_STEPS), ..Limits::default() });
        let evaluated = |term: &Expression| {
            let value = Evaluator::new(&self.call.parameters.meanings, control).value(term, &|_| None).ok()?;
            let (term, value) = (self.brief(term), self.value(&value));
            (term != value).then(|| (Text::new(&term), Text::new(&value)))
        };
        terms.into_iter().filter_map(evaluated).collect()
    }

    /// A claim relates two elements if they are all that its functions are applied to, apart from its own variable.
    fn diagram(self, seen: &Observations<'_>, learned: &[Fact]) -> Diagram {
        let refuted: HashSet<Key<'_>> = learned.iter().map(|fact| (fact.claim, &*fact.holes)).collect();
        let guessed = seen
            .guessed
            .iter()
            .map(|(key, _)| (key, if refuted.contains(key) { Standing::Refuted } else { Standing::Guessed }));
        let mut arguments = HashMap::new();
        let edges = guessed.chain(seen.recalled.iter().map(|key| (key, Standing::Known))).filter_map(
            |(&(claim, holes), standing)| {
                let levels = arguments.entry(claim).or_insert_with(|| arguments_in(&self.program.claim(claim).formula));
                let mut elements = levels.iter().map(|&level| element(&holes[level])).collect::<Option<Vec<_>>>()?;
                elements.sort_unstable();
                elements.dedup();
                Some(Edge { ends: elements.try_into().ok()?, standing })
            },
        );
        let mut edges: Vec<_> = edges.collect();
        // The refuted guesses come last, where a figure that cannot draw all the edges starts.
        edges.sort_by_key(|edge| std::cmp::Reverse(edge.standing));
        Diagram { edges }
    }

    fn excerpt(self, place: &Place) -> Option<Excerpt> {
        let (source, span) = self.call.session.module.place(&place.theorem, place.mark)?;
        let (text, position) = (&source.text, source.position(span.start));
        let (start, end) = (span.start as usize, span.end as usize);
        let line = text[..start].rsplit('\n').next().unwrap_or_default().trim_start();
        let before = match line.char_indices().nth_back(CONTEXT) {
            Some((cut, _)) => format!("… {}", line[cut..].split_once(' ').unwrap_or_default().1),
            None => line.to_owned(),
        };
        let after = text[end..].split(['\r', '\n']).next().unwrap_or_default();
        let step = hae_syntax::reveal_names(&text[start..end]);
        let step = step.split_whitespace().take(Text::LONGEST).collect::<Vec<_>>().join(" ");
        Some(Excerpt {
            theorem: Text::new(place.theorem.name()),
            place: Text::new(&format!("{}:{}:{}", source.name, position.line, position.column)),
            before: Text::new(&before),
            step: Text::new(&step),
            after: Text::cut(after, CONTEXT),
        })
    }

    fn claim(self, (claim, holes): Key<'_>) -> Text {
        self.formula(&fill(&self.program.claim(claim).formula, holes))
    }

    fn formula(self, formula: &Formula) -> Text {
        Text::new(&self.brief(formula))
    }

    /// A page is for a person, whoever reads the run's own output.
    pub fn brief(self, expression: &Expression) -> String {
        Printer::new(&self.call.session.module.names(), &[]).brief(expression)
    }

    fn counterexample(self, fact: &Fact) -> String {
        let variable = self.program.claim(fact.claim).formula.head().binder().map_or("", |binder| &binder.name);
        format!("{variable} = {}", self.value(&fact.counterexample))
    }

    fn assignments(self, values: &[(&Name, &Value)]) -> impl Iterator<Item = String> {
        let names = told_apart(values.iter().map(|(name, _)| name.as_str()));
        names
            .into_iter()
            .zip(values)
            .take(Text::LONGEST)
            .map(move |(name, (_, value))| format!("{name} = {}", self.value(value)))
    }

    /// Stops early, since shared subtrees can make the whole text vast.
    fn value(self, value: &Value) -> String {
        struct Short(String);
        impl fmt::Write for Short {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                let room = text.floor_char_boundary(LONGEST_VALUE - self.0.len());
                self.0.push_str(&text[..room]);
                if room < text.len() { Err(fmt::Error) } else { Ok(()) }
            }
        }
        let (mut text, names) = (Short(String::new()), self.call.session.module.names());
        let written = write_value(value, &names, &mut text);
        text.0 + if written.is_ok() { "" } else { "…" }
    }
}

fn named<'j>((binders, values): (&'j [Binder], &'j [Value])) -> Vec<(&'j Name, &'j Value)> {
    binders.iter().map(|binder| &binder.name).zip(values).collect()
}

pub fn element(value: &Value) -> Option<Element> {
    value.as_number()?.try_into().ok()
}

/// The levels of the variables that are themselves arguments of a parameter or a definition.
fn arguments_in(formula: &Formula) -> Vec<usize> {
    let mut levels = Vec::new();
    let level = |part: &Expression| if let Head::Variable(level, _) = part.head() { Some(*level) } else { None };
    let Ok(()) = formula.fold::<(), Infallible>(
        |part, _| (part.variable_range() == 0).then_some(()),
        |part, _, _| {
            if matches!(part.head(), Head::Parameter(_) | Head::Call(_)) {
                levels.extend(part.parts().iter().filter_map(level));
            }
            Ok(())
        },
    );
    levels
}
