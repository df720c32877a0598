//! The library's theorems that bear on a goal. They are chosen by their text, so no other is ever checked.

use hae_kernel::{Delayed, Formula, Head, Operator};
use hae_package::Generic;
use hae_syntax::tree::Keyword;
use hae_syntax::{Lexer, Span, TokenKind};
use hae_tactics::Lemma;

use super::Elaborator;
use super::listed::Mention;
use super::sorting::parts;
use super::unfolding::Guards;
use crate::scope::Scope;
use crate::{Declaration, Meaning, Module};

/// How many theorems `simp` takes unasked, and how many of the user's definitions are looked into.
const MOST_LEMMAS: usize = 32;
const DEFINITIONS_SEEN: usize = 32;

/// What a sequent speaks of.
#[derive(Default)]
struct Vocabulary<'a> {
    /// The library's functions and predicates, and the operators.
    words: Vec<&'a str>,
    /// The modules of those functions.
    modules: Vec<&'a Module>,
}

/// What a theorem speaks of.
#[derive(Default)]
struct Wording<'a> {
    words: Vec<&'a str>,
    /// If it may be an equation or an equivalence, how many of the words stand to the left.
    left_side: Option<usize>,
}

impl<'a> Elaborator<'a> {
    /// The equations and equivalences that could rewrite the sequent, from the modules of the functions in it.
    pub(super) fn default_lemmas(&mut self, goal: &Delayed, span: Span) -> Vec<Lemma> {
        let Vocabulary { mut words, modules } = self.vocabulary(goal);
        let (mut theorems, mut lemmas) = (Vec::from_iter(modules.into_iter().flat_map(theorems)), Vec::new());
        // The second round has the functions that the right sides of the first bring in.
        let mut chosen = Vec::new();
        for _ in 0..2 {
            let fits = |(_, it): &mut (_, Wording)| {
                let left = &it.words[..it.left_side.unwrap_or(0)];
                left.iter().any(|it| is_function(it)) && left.iter().all(|it| words.contains(it) || is_linear(it))
            };
            chosen.extend(theorems.extract_if(.., fits));
            words.extend(chosen.iter().flat_map(|(_, it)| &it.words));
        }
        for (declaration, _) in chosen.into_iter().take(MOST_LEMMAS) {
            lemmas.extend(self.instances_of(declaration, goal, span, false));
        }
        lemmas
    }

    /// The theorems that are most like the sequent, in any module of the library.
    pub(super) fn likely_lemmas(&self, goal: &Delayed, count: usize) -> Vec<Declaration<'a>> {
        let words = self.vocabulary(goal).words;
        if words.iter().all(|word| is_linear(word)) {
            return Vec::new();
        }
        let mut ranked = Vec::new();
        for (declaration, wording) in (self.scope.module.on_demand.library)().iter().flat_map(|it| theorems(it)) {
            let weight = |word: &&str| {
                if is_function(word) {
                    8
                } else if is_linear(word) {
                    1
                } else {
                    4
                }
            };
            let shared = words.iter().filter(|word| wording.words.contains(word));
            let foreign = wording.words.iter().filter(|word| !words.contains(word));
            if shared.clone().any(|word| !is_linear(word)) {
                let distance = foreign.map(weight).sum::<isize>() - shared.map(weight).sum::<isize>();
                ranked.insert(ranked.partition_point(|(other, _)| *other <= distance), (distance, declaration));
            }
        }
        ranked.into_iter().take(count).map(|(_, declaration)| declaration).collect()
    }

    /// The theorem at the sorts and the functions in sight, or else as a tactic would get it if it were listed.
    /// It is left out if it would give the declaration another parameter, or a stronger logic.
    pub(super) fn instances_of(
        &mut self,
        theorem: Declaration<'a>,
        goal: &Delayed,
        span: Span,
        is_listed: bool,
    ) -> Vec<Lemma> {
        if theorem.theorem().is_none_or(|it| it.uses_excluded_middle() && !(is_listed && self.is_classical)) {
            return Vec::new();
        }
        let (outside, parameters) = (self.checkpoint(), (self.parameters.clone(), self.sort_parameters.clone()));
        let instances = if is_listed { Self::listed_facts } else { Self::at_each_function };
        let mut facts = instances(self, Mention::Lemma(theorem, span), goal, Guards::Kept).unwrap_or_default();
        self.restore(outside);
        if self.parameters.len() > parameters.0.len() || self.sort_parameters.len() > parameters.1.len() {
            (self.parameters, self.sort_parameters) = parameters;
            facts.clear();
        }
        let mut hidden = |formula: Formula| self.stand_ins.hide(&formula, &mut self.budget).ok();
        facts.into_iter().filter_map(|(fact, _)| Some((hidden(fact.formula.force())?, fact.derivation))).collect()
    }

    fn vocabulary(&self, goal: &Delayed) -> Vocabulary<'a> {
        let (mut found, mut pending, mut seen) = (Vocabulary::default(), self.in_sight(goal, false), Vec::new());
        while let Some(formula) = pending.pop() {
            for part in parts([&formula]) {
                let word = match part.head() {
                    Head::Operator(Operator::Multiply) if part.parts().iter().any(|it| it.is_value()) => continue,
                    Head::Operator(Operator::Multiply) => "*",
                    Head::Operator(Operator::Divide) => "/",
                    Head::Operator(Operator::Remainder) => "%",
                    Head::Operator(Operator::Power) => "^",
                    Head::Operator(Operator::Add) => "+",
                    Head::Operator(Operator::Subtract) => "-",
                    Head::Less => "<",
                    Head::LessEqual => "<=",
                    Head::Call(callee) if seen.len() < DEFINITIONS_SEEN && !seen.contains(callee.template()) => {
                        seen.push(callee.template().clone());
                        let is_it = |it: &Declaration| matches!(it.meaning(), Some(Meaning::Definition(own)) if own == callee.template());
                        let is_imported = |it: &Declaration| !std::ptr::eq(it.module, self.scope.module);
                        let namesakes = self.scope.module.namesakes(callee.name()).filter(is_imported);
                        let Some(declaration) = namesakes.filter(|it| it.module.in_library).find(is_it) else {
                            pending.push(callee.body().clone());
                            continue;
                        };
                        let is_new = !found.modules.iter().any(|it| std::ptr::eq(*it, declaration.module));
                        found.modules.extend(is_new.then_some(declaration.module));
                        declaration.name()
                    }
                    _ => continue,
                };
                found.words.extend(Some(word).filter(|word| !found.words.contains(word)));
            }
        }
        found
    }
}

fn theorems(module: &Module) -> impl Iterator<Item = (Declaration<'_>, Wording<'_>)> {
    module.declarations().filter(|it| it.keyword() == Keyword::Theorem && !it.is_rule()).map(|it| (it, wording(it)))
}

fn wording(theorem: Declaration<'_>) -> Wording<'_> {
    let (text, scope) = (&theorem.module.source().text, Scope { module: theorem.module, position: theorem.index });
    let (mut found, mut depth, mut has_witness) = (Wording::default(), 0, false);
    let is_defined = |name| matches!(scope.find(None, name, Span::default()), Ok(Some(it)) if matches!(it.keyword(), Keyword::Def | Keyword::Pred));
    use TokenKind::*;
    for token in Lexer::at(text, theorem.name_span().end).take_while(|it| !matches!(it.kind, Assign | Semicolon | End))
    {
        let word = match token.kind {
            DoublePlus => Some("append"),
            Plus | Minus | Star | Slash | Percent | Caret | Less | LessEqual => Some(&text[token.span.range()]),
            Name => Some(&text[token.span.range()]).filter(|name| is_defined(name)),
            _ => None,
        };
        found.words.extend(word.filter(|word| !found.words.contains(word)));
        depth += i32::from(token.kind == OpenParenthesis) - i32::from(token.kind == CloseParenthesis);
        has_witness |= token.kind == Exists;
        if matches!(token.kind, Equal | Iff) && depth == 0 {
            found.left_side.get_or_insert(found.words.len());
        }
    }
    found.left_side.take_if(|_| has_witness);
    found
}

fn is_function(word: &str) -> bool {
    word.starts_with(char::is_alphabetic)
}

/// Whether `arith` knows all there is to know of it.
fn is_linear(word: &str) -> bool {
    matches!(word, "+" | "-" | "<" | "<=")
}
