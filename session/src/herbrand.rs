//! The Herbrand disjunction of a theorem: the terms that its witnesses can be.

use hae_elab::Expected;
use hae_extract::driver::Signature;
use hae_herbrand::{Disjunction, Error, Instance, Options, disjunction};
use hae_kernel::{Binder, Expression};
use hae_notation::{DEFAULT_MAX_SOURCE_SIZE, Printer};
use hae_package::Generic;
use serde_json::{Value, json};

use crate::call::{Binding, Reader, Request};
use crate::describe::told_apart;
use crate::{Describe, Failure, Problem, Session, Status, counted};

/// Longer lists of witnesses have a line for each.
const LONGEST_LINE: usize = 100;

pub struct Herbrand<'s> {
    session: &'s Session<'s>,
    name: String,
    disjunction: Disjunction,
}

impl<'h> Session<'h> {
    /// A parameter without a value stays a symbol, and so does an argument that is missing or `_`.
    pub fn herbrand(&'h self, request: &Request, keeps_inductions: bool) -> Result<Herbrand<'h>, Failure> {
        let Request { theorem, arguments, parameters, .. } = request;
        if let Some((name, _)) = parameters.values.iter().find(|(_, binding)| !matches!(binding, Binding::Term(_))) {
            return Err(Failure::usage(format!(
                "`hae herbrand` runs on terms, so `{name}` cannot be read from a table"
            )));
        }
        let (mut reader, budget) = (Reader::new(self, parameters)?.leaving_symbols(), &mut self.budget());
        theorem.parameters().iter().try_for_each(|parameter| reader.require(parameter))?;
        let signature = Signature::of(&reader.values().substitute(theorem.statement(), budget)?, budget)?;
        if arguments.len() > signature.arguments().count() {
            self.expect_arguments(theorem, &signature, arguments.len())?;
        }
        let mut terms = Vec::new();
        for ((number, text), binder) in (1..).zip(arguments).zip(signature.arguments()) {
            let read = || self.read(&format!("<argument {number}>"), text.trim(), Expected::Term(&binder.sort));
            let term = (text.trim() != "_").then(read).transpose()?;
            term.iter().try_for_each(|term| reader.require_those_of(term))?;
            terms.push(term.map(|term| reader.values().substitute(&term, budget)).transpose()?);
        }
        let given = reader.finish(theorem.name(), theorem.sort_variables(), theorem.parameters())?;
        let values = given.for_extraction(theorem).into_iter().map(|(_, value)| given.substitute(&value, budget));
        let values = values.collect::<Result<Vec<_>, _>>()?;

        let options = Options { limits: self.limits.kernel, keeps_inductions };
        let found =
            self.host.watch(|| "following the cases".to_owned(), || disjunction(theorem, &values, &terms, options));
        let disjunction = found.map_err(|error| self.herbrand_failure(theorem.name(), error, keeps_inductions))?;
        let witnesses = disjunction.instances.iter().flat_map(|instance| &instance.witnesses).map(|(_, term)| term);
        let size =
            witnesses.chain([disjunction.theorem.statement()]).fold(0usize, |size, it| size.saturating_add(it.size()));
        self.expect_printable((size as u64).saturating_mul(16))?;
        Ok(Herbrand { session: self, name: theorem.name().to_string(), disjunction })
    }

    fn herbrand_failure(&self, name: &str, error: Error, keeps_inductions: bool) -> Failure {
        let show = |it: &Expression, variables: &[Binder]| Printer::new(&self.names(), variables).brief(it);
        match error {
            Error::NotConcrete(part, variables) => {
                let message = format!(
                    "`{name}` has no Herbrand disjunction, since this is not concrete: {}",
                    show(&part, &variables)
                );
                Failure::call("not-concrete", message)
                    .help("state a corollary that takes each `forall` of the answer at a parameter, as in `g(x)`")
            }
            Error::SymbolicInduction { place, term, variables } => {
                let (owner, term) = (place.theorem.name(), show(&term, &variables));
                let message = format!("an induction in `{owner}` is taken at `{term}`, which is a symbolic value");
                let problem = Problem { is_limit: true, ..Problem::new("symbolic-induction", message) };
                let other = if keeps_inductions { "" } else { ", or `--keep-inductions` if it gives no witness" };
                Failure::of(Status::Limit, vec![self.located(problem, &place)])
                    .help(format!("give an `ARG` or a `--param` that makes it a value{other}"))
            }
            Error::NoTerm { witness, existential, variables } => {
                let message = format!(
                    "there is no term for `{witness}`: it rests on the witness of `{}`",
                    show(&existential, &variables)
                );
                Failure::limit("nameless-witness", message)
                    .help("give its bound a value, or state the hypothesis with a parameter for its witness")
            }
            Error::Contradictory => {
                Failure::input("false-hypothesis", format!("the hypotheses of `{name}` cannot all hold"))
            }
            Error::Kernel(error) => error.into(),
            Error::Bug(cause) => Failure::bug(cause),
        }
    }
}

impl Herbrand<'_> {
    /// A `.hae` file that proves the disjunction.
    pub fn certificate(&self) -> Result<String, Failure> {
        let text = self.session.source_of(&self.disjunction.theorem, DEFAULT_MAX_SOURCE_SIZE);
        let text = text.map_err(|error| Failure::limit("certificate", error.to_string()))?;
        Ok(format!("// The Herbrand disjunction of `{}`, as `hae herbrand` found it.\n\n{text}", self.name))
    }

    /// For each instance, the names and the terms of its witnesses.
    fn witnesses(&self) -> Vec<Vec<(&str, String)>> {
        let names = self.session.names();
        let printer = Printer::new(&names, &self.disjunction.symbols);
        let instances = self.disjunction.instances.iter();
        instances
            .map(|Instance { witnesses, .. }| {
                witnesses.iter().map(|(name, term)| (name.as_str(), printer.print(term))).collect()
            })
            .collect()
    }
}

impl Describe for Herbrand<'_> {
    fn json(&self) -> Value {
        let witness = |(name, value): &(&str, String)| json!({ "name": name, "value": value });
        let instances: Value = self.witnesses().iter().map(|it| it.iter().map(witness).collect::<Value>()).collect();
        json!({ "instances": instances, "statement": self.session.print(self.disjunction.theorem.statement()) })
    }

    fn text(&self) -> String {
        let tuple =
            |parts: Vec<String>| if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) };
        let mut groups: Vec<(String, Vec<String>)> = Vec::new();
        for witnesses in self.witnesses().into_iter().filter(|witnesses| !witnesses.is_empty()) {
            let names = tuple(told_apart(witnesses.iter().map(|(name, _)| *name)));
            let terms = format!("`{}`", tuple(witnesses.into_iter().map(|(_, term)| term).collect()));
            match groups.iter_mut().find(|(known, _)| *known == names) {
                Some((_, all)) => all.push(terms),
                None => groups.push((names, vec![terms])),
            }
        }
        let mut lines: Vec<_> = groups
            .iter()
            .map(|(names, terms)| match (&terms[..], terms.join(", ")) {
                ([only], _) => format!("`{names}` is {only}"),
                (_, line) if line.len() <= LONGEST_LINE => format!("`{names}` is one of {line}"),
                _ => format!("`{names}` is one of\n  {}", terms.join("\n  ")),
            })
            .collect();
        let Disjunction { instances, theorem, .. } = &self.disjunction;
        lines.extend(
            instances.iter().any(|it| it.witnesses.is_empty()).then(|| "the answer needs no witness".to_owned()),
        );
        let (count, statement) = (counted(instances.len(), "instance"), self.session.brief(theorem.statement()));
        format!("{}\nThe kernel has checked the disjunction of {count}:\n  {statement}\n", lines.join("\nor "))
    }
}
