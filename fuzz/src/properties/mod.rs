//! The properties, and the trial of one case against them.

mod engines;
mod kernel;
mod normalising;
mod printing;
mod running;
mod translating;

use std::panic::{AssertUnwindSafe, catch_unwind};

use hae_kernel::{Error, Expression, Formula, Head, Logic, Rule, Term, Theorem};
use hae_notation::{DEFAULT_MAX_SOURCE_SIZE, Printer, Spelling};

use crate::Coverage;
use crate::case::{Case, Claim};
use crate::choices::{Choices, Genome};
use crate::generate::generate;
use crate::naive::Naive;

pub struct Violation {
    pub property: &'static str,
    pub message: String,
    subject: Option<Claim>,
    program: String,
}

/// What went wrong, if anything.
type Verdict<T = ()> = Result<T, String>;

struct Trial<'a> {
    choices: Choices<'a>,
    coverage: &'a mut Coverage,
    naive: Naive,
    /// What is being tested, and on what. They are kept here so that a panic, too, can be laid at their door.
    property: &'static str,
    subject: Option<Claim>,
    /// The source, if the subject is an ordinary program.
    program: String,
}

pub fn try_case(genome: &Genome, coverage: &mut Coverage) -> Result<(), Box<Violation>> {
    let (naive, subject, program) = Default::default();
    let mut trial = Trial { choices: genome.choices(), coverage, naive, property: "accepted", subject, program };
    let verdict = catch_unwind(AssertUnwindSafe(|| trial.run())).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(format!("a panic: {}", text.unwrap_or("no message")))
    });
    verdict.map_err(|message| {
        Box::new(Violation { property: trial.property, message, subject: trial.subject, program: trial.program })
    })
}

impl Trial<'_> {
    fn run(&mut self) -> Verdict {
        let is_classical = self.choices.one_in(3);
        let case = match generate(&mut self.choices, is_classical).map_err(|refused| *refused) {
            Ok(case) => case,
            Err((Error::Limit(_), _)) => return self.inconclusive(),
            Err((error, claim)) => {
                self.subject = claim;
                return Err(format!("the kernel refuses a valid declaration: {error}"));
            }
        };
        self.valid_declarations(&case)?;
        self.mutants(&case)?;
        // The later stages cost several times the kernel's, so only some cases go on, to one of them.
        match (self.choices.below(7), is_classical) {
            (0, _) => self.printing(&case),
            (1, false) => self.running(&case),
            (2, false) => self.normalising(&case),
            (3, _) | (1..6, true) => self.translating(&case),
            _ if self.choices.one_in(12) => self.computing(),
            _ => Ok(()),
        }
    }

    fn test(&mut self, property: &'static str, subject: &Claim) {
        (self.property, self.subject) = (property, Some(subject.clone()));
    }

    fn passed(&mut self, check: &'static str) -> Verdict {
        self.coverage.count(check);
        Ok(())
    }

    fn inconclusive(&mut self) -> Verdict {
        self.passed("checks cut short by a limit")
    }

    /// Whether these witnesses, for the leading `exists` of a closed formula, make the rest true.
    fn witnesses_hold(&mut self, formula: &Formula, witnesses: &[Term]) -> Verdict {
        let (mut rest, mut witnesses) = (formula.clone(), witnesses.iter());
        while let (Head::Exists(_), [body]) = (rest.head(), rest.parts()) {
            rest = body.instantiate(std::slice::from_ref(witnesses.next().ok_or("a witness is missing")?));
        }
        match self.naive.truth(&rest, &[]) {
            Some(true) => self.passed("witnesses found true"),
            Some(false) => Err(format!("the witnesses are wrong: `{}` is false", Printer::default().brief(&rest))),
            None => self.inconclusive(),
        }
    }
}

impl Case {
    fn values_for(&self, theorem: &Theorem) -> Vec<Expression> {
        let given = theorem.parameters().iter().filter_map(|wanted| self.values.iter().find(|(it, _)| it == wanted));
        given.map(|(_, value)| value.clone()).collect()
    }

    /// The last theorem, at the values of its parameters and at the arguments.
    fn instance(&self) -> Result<Claim, Error> {
        let (_, theorem) = self.theorems.last().ok_or(Error::NoGoal)?;
        let (values, budget) = (self.values_for(theorem), &mut hae_kernel::Budget::new(crate::case::LIMITS));
        let mut statement = theorem.statement().instantiate_parameters(theorem.parameters(), &values, budget)?;
        let mut derivation = Rule::Theorem(theorem.clone(), values).into();
        for argument in &self.arguments {
            statement = statement.parts()[0].instantiate(std::slice::from_ref(argument));
            derivation = Rule::ForallElimination(derivation, argument.clone()).into();
        }
        let is_classical = theorem.logic() == Logic::Peano;
        Ok(Claim { is_classical, name: "instance".into(), parameters: Vec::new(), statement, derivation })
    }
}

impl Violation {
    /// The theorem at fault as a file. A derivation too broken to be printed is shown as the kernel holds it.
    pub fn source(&self, command: &str) -> String {
        let comment = |text: &str| text.lines().map(|line| format!("// {line}\n")).collect::<String>();
        let header =
            comment(&format!("The property `{}` fails: {}\nTo repeat: {command}", self.property, self.message));
        let Some(claim) = &self.subject else { return format!("{header}\n{}", self.program) };
        let text =
            catch_unwind(AssertUnwindSafe(|| claim.draft().source(Spelling::Exact, DEFAULT_MAX_SOURCE_SIZE).ok()));
        let raw = || comment(&format!("{}\n{:?}", Printer::default().brief(&claim.statement), claim.derivation));
        format!("{header}\n{}", text.ok().flatten().unwrap_or_else(raw))
    }
}
