//! The constructive proof that a classical one is translated to.

use hae_kernel::{Expression, Logic, Parameter, Rule, Sort, Theorem};
use hae_notation::{Printer, SourceError};
use hae_translate::{Detail, Failure as Untranslated, Obstacle, Translator};

use crate::{Failure, Session};

/// The start of the first line of a translated file.
pub const HEADING: &str = "// The translation of `";

/// The monads that a proof can be run in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Monad {
    Identity,
    Exception,
    Interactive,
    /// The proof is translated, and the result runs in the identity monad.
    Continuation,
}

impl Monad {
    /// The one that was asked for, or else the simplest that realizes the logic.
    pub(crate) fn choose(asked: Option<Monad>, logic: Logic) -> Result<Monad, Failure> {
        match (asked, logic) {
            (None, Logic::Heyting) => Ok(Monad::Identity),
            (None, Logic::FirstLevel) => Ok(Monad::Interactive),
            (Some(asked), Logic::Heyting | Logic::FirstLevel) => Ok(asked),
            (None | Some(Monad::Continuation), _) => Ok(Monad::Continuation),
            (Some(_), _) => Err(Failure::input("monad", "this monad does not realize the excluded middle beyond EM1")
                .help("`--monad cont` realizes every classical proof")),
        }
    }

    /// That of the realizer, once any translation is done.
    pub(crate) fn of_realizer(self) -> hae_extract::Monad {
        match self {
            Monad::Identity | Monad::Continuation => hae_extract::Monad::Identity,
            Monad::Exception => hae_extract::Monad::Exception,
            Monad::Interactive => hae_extract::Monad::Interactive,
        }
    }
}

impl Session<'_> {
    /// A theorem of the same name and concrete statement, with no `em`.
    pub fn translated(&self, theorem: &Theorem) -> Result<Theorem, Failure> {
        let made = self.translating(Detail::Nothing, |translator| translator.translate(theorem));
        made.map_err(|failure| self.translation_failure(theorem, failure))
    }

    /// The translation as a file that checks by itself.
    pub fn translation(&self, theorem: &Theorem, max_size: u64) -> Result<String, Failure> {
        let translated = self.translated(theorem)?;
        let text = self.source_of(&translated, usize::try_from(max_size).unwrap_or(usize::MAX));
        let text = text.map_err(|error| match error {
            SourceError::TooLarge(_) => Failure::beyond("file-size-limit", error, "--max-file-size"),
            _ => Failure::bug(error),
        })?;
        Ok(format!("{HEADING}{}`, which needs no `em`.\n\n{text}", theorem.name()))
    }

    /// The theorem itself if it is within EM1, and otherwise its translation.
    pub(crate) fn within_em1(&self, theorem: Theorem) -> Result<Theorem, Failure> {
        if theorem.logic() == Logic::Peano { self.translated(&theorem) } else { Ok(theorem) }
    }

    /// The translation, after the formulas among `values` have been put in: they may be what makes it concrete.
    pub(crate) fn translated_at(
        &self,
        theorem: &Theorem,
        values: &[(Parameter, Expression)],
    ) -> Result<Theorem, Failure> {
        let formulas = || values.iter().filter(|(it, value)| *it.result() == Sort::Prop && !it.is_itself(value));
        if formulas().next().is_none() {
            return self.translated(theorem);
        }
        let value =
            |it: &Parameter| formulas().find(|(own, _)| own == it).map_or_else(|| it.as_value(), |it| it.1.clone());
        let (mut parameters, given) =
            (theorem.parameters().to_vec(), Vec::from_iter(theorem.parameters().iter().map(value)));
        for mentioned in formulas().flat_map(|(_, formula)| hae_sequent::parameters_of(formula)) {
            if !parameters.contains(&mentioned) {
                parameters.push(mentioned);
            }
        }
        let statement = theorem.statement().instantiate_parameters(theorem.parameters(), &given, &mut self.budget())?;
        let (name, citation) = (theorem.name().clone(), Rule::Theorem(theorem.clone(), given).into());
        self.translated(&Theorem::check_classically(name, &parameters, statement, citation, self.limits.kernel)?)
    }

    /// Does some work with a new translator.
    pub(crate) fn translating<T>(&self, detail: Detail, work: impl FnOnce(&mut Translator) -> T) -> T {
        self.host.watch(|| "translating".to_owned(), || work(&mut Translator::new(self.limits.kernel, detail)))
    }

    pub(crate) fn show_obstacle(&self, obstacle: &Obstacle) -> String {
        Printer::new(&self.names(), &obstacle.variables).brief(&obstacle.part)
    }

    pub(crate) fn translation_failure(&self, theorem: &Theorem, failure: Untranslated) -> Failure {
        match failure {
            Untranslated::NotConcrete(obstacle) => {
                let part = self.show_obstacle(&obstacle);
                let message = format!("`{}` cannot be translated, since it is not concrete", theorem.name());
                let failure = Failure::call("not-concrete", message).note(obstacle.reason(&part));
                failure.help("`hae run` takes any statement; for the rest, state a concrete corollary")
            }
            Untranslated::NoDerivation(lemma) => {
                Failure::bug(format!("the derivation of `{}` was not kept", lemma.name()))
            }
            Untranslated::Refused(refusal) => refusal.into(),
        }
    }
}
