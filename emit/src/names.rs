//! The author's names, respelled so that a target accepts them and no two clash.

use hae_optimise::Names;

use crate::runtime::Runtime;

/// What a target allows in a name.
pub struct Lexicon {
    /// The keywords, and every name that emitted code uses without defining it.
    pub reserved: &'static str,
    pub runtime: &'static str,
    /// Whether a helper's own variables may not share a name with a function of the program.
    pub warns_of_shadowing: bool,
    /// What stands for a `'`.
    pub prime: &'static str,
    pub values: Case,
    pub types: Case,
    pub type_variables: Case,
    pub constructors: Case,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    /// The first letter is small.
    Lower,
    /// No letter is a capital.
    Snake,
    /// Each word starts with a capital, and there is no underscore.
    Camel,
    Any,
}

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma \
    sigma tau upsilon phi chi psi omega";

impl Lexicon {
    /// The names that nothing may take.
    pub fn forbidden(&self) -> Names {
        Names::avoiding(self.reserved.split_whitespace().chain(Runtime::new(self.runtime).names()))
    }

    /// The further names that a function may not take.
    pub fn shadowed(&self) -> Names {
        Names::avoiding(Runtime::new(self.runtime).words().filter(|_| self.warns_of_shadowing))
    }

    pub fn spell(&self, name: &str, case: Case) -> String {
        let mut plain = String::new();
        for character in hae_notation::unescape_name(name).chars() {
            let small = character.to_lowercase().next().unwrap_or(character);
            match (character, small) {
                ('\'', _) => plain.push_str(if case == Case::Camel { "_prime" } else { self.prime }),
                ('A'..='Z', _) if case == Case::Snake && plain.ends_with(char::is_lowercase) => {
                    plain.extend(['_', small]);
                }
                _ if character.is_ascii_alphanumeric() => plain.push(character),
                _ if character.is_ascii() => plain.push('_'),
                (_, 'α'..='ω') => plain.extend(GREEK.split_whitespace().nth(small as usize - 'α' as usize)),
                ('₀'..='₉', _) => plain.extend(char::from_digit(character as u32 - '₀' as u32, 10)),
                _ => plain.push_str(&format!("u{:x}", u32::from(character))),
            }
        }
        let words = plain.split('_').filter(|word| !word.is_empty());
        let mut spelled = match case {
            Case::Camel => words.map(|word| word[..1].to_uppercase() + &word[1..]).collect(),
            _ => words.collect::<Vec<_>>().join("_"),
        };
        if !spelled.starts_with(|first: char| first.is_ascii_alphabetic()) {
            spelled.insert(0, if case == Case::Camel { 'V' } else { 'v' });
        }
        match case {
            Case::Lower => spelled[..1].make_ascii_lowercase(),
            Case::Snake => spelled.make_ascii_lowercase(),
            Case::Camel | Case::Any => {}
        }
        // The tables of the knowledge state are `claim1`, `claim2` and so on.
        if spelled.strip_prefix("claim").is_some_and(|rest| rest.parse::<usize>().is_ok()) {
            spelled.insert("claim".len(), '_');
        }
        spelled
    }
}

/// `stem`, with a number if it is taken in `names` or in `outer`. A name in camel case has no underscore before that.
pub fn fresh(names: &mut Names, stem: &str, outer: &Names) -> String {
    names.fresh_beside(stem, if stem.starts_with(char::is_uppercase) { "" } else { "_" }, outer)
}
