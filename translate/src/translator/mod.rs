//! Translates theorems, and remembers the lemmas that it has made.

mod choice;
mod coercion;
mod collecting;
mod entry;
mod purity;
mod rules;
mod work;

use hae_kernel::{Budget, Derivation, Formula, Limits, Logic, Parameter, Sort, Theorem, deep};
use hae_package::{Generic, instance};
use hae_sequent::Sequent;
use hashbrown::HashMap;

use self::work::Work;
use crate::failure::Outcome;
use crate::image::Answer;
use crate::{Detail, Failure, obstacle};

pub struct Translator {
    /// Those of each declaration that it makes.
    limits: Limits,
    detail: Detail,
    answer: Answer,
    /// For each theorem, the one that states its image.
    lemmas: HashMap<Theorem, Theorem>,
    /// For each concrete theorem its translation, and the way back.
    translations: HashMap<Theorem, Theorem>,
    sources: HashMap<Theorem, Theorem>,
    collecting: Option<Theorem>,
}

impl Translator {
    /// With any `detail`, the programs are only for running: they [announce](crate::Announcement) each change of mind.
    pub fn new(limits: Limits, detail: Detail) -> Self {
        let (lemmas, translations, sources, collecting) = Default::default();
        Translator { limits, detail, answer: Answer::new(), lemmas, translations, sources, collecting }
    }

    pub(crate) fn limits(&self) -> Limits {
        self.limits
    }

    /// A theorem of the same name, parameters and concrete statement, with no excluded middle.
    pub fn translate(&mut self, theorem: &Theorem) -> Result<Theorem, Failure> {
        let made = self.for_citation(theorem)?;
        if made.parameters() == theorem.parameters() {
            return Ok(made);
        }
        let (name, statement) = (theorem.name().clone(), theorem.statement().clone());
        let derivation = Work::new(self, theorem, Vec::new()).closed(&last_step(theorem)?)?;
        Ok(Theorem::check(name, theorem.parameters(), statement, derivation, self.limits)?)
    }

    /// The same, but an instance gives an instance, which may have parameters of its own in the same order.
    pub fn for_citation(&mut self, theorem: &Theorem) -> Result<Theorem, Failure> {
        match obstacle(theorem.statement(), &mut Budget::new(self.limits))? {
            Some(obstacle) => Err(Failure::NotConcrete(obstacle)),
            None => self.closed(theorem),
        }
    }

    /// The same for any statement whose hypotheses imply their images, and whose answer follows from its image.
    pub(crate) fn closed(&mut self, theorem: &Theorem) -> Outcome<Theorem> {
        if theorem.logic() == Logic::Heyting {
            return Ok(theorem.clone());
        }
        if let Some(known) = self.translations.get(theorem) {
            return Ok(known.clone());
        }
        let made = if theorem.template() != theorem {
            instance(&self.closed(theorem.template())?, theorem.sort_arguments())?
        } else {
            let derivation = Work::new(self, theorem, Vec::new()).closed(&last_step(theorem)?)?;
            self.declared(theorem, theorem.parameters(), theorem.statement().clone(), derivation)?
        };
        self.sources.insert(made.clone(), theorem.clone());
        self.translations.insert(theorem.clone(), made.clone());
        Ok(made)
    }

    /// The theorem that states the image of this one. After the same parameters it has `G`, and then any shadows.
    fn lemma(&mut self, theorem: &Theorem) -> Outcome<Theorem> {
        if let Some(known) = self.lemmas.get(theorem) {
            return Ok(known.clone());
        }
        let made = if theorem.template() != theorem {
            instance(&self.lemma(theorem.template())?, theorem.sort_arguments())?
        } else if let Some(source) = self.sources.get(theorem).cloned() {
            // A translation rests on lemmas that mention `G`, so it cannot be translated again.
            self.lemma(&source)?
        } else {
            let shadow = |it: &Parameter| Parameter::new(it.name().clone(), it.domain().to_vec(), Sort::Prop);
            let shadowed = theorem.parameters().iter().filter(|it| self.is_shadowed(it));
            let shadows = shadowed.map(|it| Ok((it.clone(), shadow(it)?)));
            let shadows = shadows.collect::<Outcome<Vec<_>>>()?;
            let mut parameters = theorem.parameters().to_vec();
            parameters.push(self.answer.parameter.clone());
            parameters.extend(shadows.iter().map(|(_, shadow)| shadow.clone()));
            let (statement, derivation) = deep(|| Work::new(self, theorem, shadows).lemma(&last_step(theorem)?))?;
            self.declared(theorem, &parameters, statement, derivation)?
        };
        self.lemmas.insert(theorem.clone(), made.clone());
        Ok(made)
    }

    /// Has the kernel check a translation of `source`, which is as generic as that is.
    fn declared(
        &self,
        source: &Theorem,
        parameters: &[Parameter],
        claim: Formula,
        proof: Derivation,
    ) -> Outcome<Theorem> {
        let made = Theorem::check(source.name().clone(), parameters, claim, proof, self.limits)?;
        if let Some(slots) = source.traits() {
            made.declare(source.sort_variables().to_vec(), slots.clone(), self.limits);
        }
        Ok(made)
    }

    /// A `Prop` parameter is given an image. Its *shadow* is given the source formula, for announcements to show.
    fn is_shadowed(&self, parameter: &Parameter) -> bool {
        self.detail == Detail::Formulas && *parameter.result() == Sort::Prop
    }
}

fn last_step(theorem: &Theorem) -> Outcome<Sequent> {
    theorem.derivation().ok_or_else(|| Failure::NoDerivation(theorem.clone()))?;
    Ok(Sequent::of(theorem)?)
}
