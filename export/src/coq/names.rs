//! Coq identifiers for the author's names.
//!
//! A name of ours never has a letter or digit after a prime. So `gcd'unfold` and `x'2` can clash with none of them,
//! and the prelude's own names are always qualified.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

pub type Identifier = Rc<str>;

/// The keywords of Coq 8.16 to Rocq 9.3, and what the generated text takes from its library without a qualifier.
const RESERVED: &str = "Axiom CoFixpoint Definition Fixpoint Hypothesis IF Parameter Prop SProp Set Theorem Type \
    Variable as at by cofix discriminated else end exists exists2 fix for forall fun if in is lazymatch let ltac \
    match mod multimatch of return struct then using where with Eval Inline \
    False I N True Z bool eq eq_refl eq_sym eq_trans f_equal f_equal2 false fst inl inr pair prod snd sum true tt unit";

/// The constructors of Coq's library that are plain lower-case words. In a pattern they would not bind a variable.
const CONSTRUCTORS: &str = "conj cons exist exist2 inhabits inleft inright left nil right";

/// What Coq defines beside each inductive type.
const SCHEMES: [&str; 4] = ["_ind", "_rec", "_rect", "_sind"];

pub struct Names {
    globals: HashSet<Identifier>,
    /// How many binders have each name, in the declaration being written and in those that wait for it.
    bound: HashMap<Identifier, usize>,
}

/// The binders around a place in one declaration.
#[derive(Default)]
pub struct Locals {
    stack: Vec<Identifier>,
    set: HashSet<Identifier>,
}

impl Names {
    pub fn new() -> Self {
        Names { globals: RESERVED.split_whitespace().map(Identifier::from).collect(), bound: HashMap::new() }
    }

    pub fn global(&mut self, name: &str) -> Identifier {
        self.marked(name, "")
    }

    /// The `mark` is empty, or a prime and then letters of ours, as in `length'of_Int`.
    pub fn marked(&mut self, name: &str, mark: &str) -> Identifier {
        self.global_with(&(spell(name) + mark), &[])
    }

    pub fn inductive(&mut self, name: &str, mark: &str) -> Identifier {
        self.global_with(&(spell(name) + mark), &SCHEMES)
    }

    fn global_with(&mut self, name: &str, suffixes: &[&str]) -> Identifier {
        let family =
            |stem: &str| [""].iter().chain(suffixes).map(|suffix| format!("{stem}{suffix}")).collect::<Vec<_>>();
        let is_free = |name: &String| !self.globals.contains(&**name) && !self.bound.contains_key(&**name);
        let chosen = first_free(name, "v", 2, |stem| family(stem).iter().all(is_free));
        self.globals.extend(family(&chosen).into_iter().map(Identifier::from));
        chosen
    }

    /// Names a binder, which hides nothing. One that stands `in_pattern` must not read as a constructor either.
    pub fn bind(&mut self, locals: &mut Locals, name: &str, in_pattern: bool) -> Identifier {
        let is_free = |name: &str| {
            !(self.globals.contains(name) || locals.set.contains(name) || in_pattern && may_be_constructor(name))
        };
        let chosen = first_free(&spell(name), "", locals.depth() + 1, is_free);
        *self.bound.entry(chosen.clone()).or_default() += 1;
        locals.set.insert(chosen.clone());
        locals.stack.push(chosen.clone());
        chosen
    }

    /// Leaves all binders but the outermost `depth`.
    pub fn unbind(&mut self, locals: &mut Locals, depth: usize) {
        for name in locals.stack.drain(depth..) {
            locals.set.remove(&name);
            match self.bound.get_mut(&name) {
                Some(count) if *count > 1 => *count -= 1,
                _ => drop(self.bound.remove(&name)),
            }
        }
    }
}

impl Locals {
    pub fn depth(&self) -> usize {
        self.stack.len()
    }
}

fn first_free(stem: &str, mark: &str, mut number: usize, is_free: impl Fn(&str) -> bool) -> Identifier {
    let mut name = stem.to_string();
    while !is_free(&name) {
        name = format!("{stem}'{mark}{number}");
        number += 1;
    }
    name.into()
}

fn may_be_constructor(name: &str) -> bool {
    let is_plain = !name.contains(|letter: char| letter == '_' || letter.is_ascii_uppercase());
    !name.contains('\'') && (!is_plain || CONSTRUCTORS.split(' ').any(|constructor| constructor == name))
}

/// Keeps the letters that every version of Coq reads as such, and spells out the rest.
pub fn spell(name: &str) -> String {
    let stem = name.trim_end_matches('\'');
    let mut spelled = String::new();
    for letter in hae_notation::unescape_name(stem).chars() {
        match letter {
            'a'..='z' | 'A'..='Z' | '_' | 'α'..='ω' | 'А'..='я' | 'à'..='ö' | 'ø'..='ÿ' => spelled.push(letter),
            '0'..='9' if !spelled.is_empty() => spelled.push(letter),
            _ => spelled.push_str(&format!("u{:04X}", u32::from(letter))),
        }
    }
    if matches!(&*spelled, "" | "_") {
        spelled = "x".into();
    }
    spelled + &name[stem.len()..]
}

/// A comment that holds any text. Coq nests comments, and reads string literals inside them.
pub fn comment(text: &str) -> String {
    let text = text.trim().replace("(*", "( *").replace("*)", "* )").replace('"', "''");
    let text = text.replace(|letter: char| letter.is_control() && letter != '\n', " ");
    format!("(** {} *)\n", text.replace('\n', "\n    ").replace("\n    \n", "\n\n"))
}
