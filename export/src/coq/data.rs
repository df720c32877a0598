//! Sorts: Coq's own types for `Bool` and tuples, a section variable for an arbitrary sort, and otherwise an inductive.

use std::mem;

use hae_kernel::{DataType, Sort, deep};
use hae_package::{Generic, Role, role};
use hashbrown::HashSet;

use super::code::{Code, apply, code, numbered, tuple};
use super::names::Identifier;
use super::writer::Writer;
use super::{Error, Result};

impl Writer {
    pub fn sort(&mut self, sort: &Sort) -> Result<Code> {
        match sort {
            Sort::Nat => Ok("N".into()),
            Sort::Int => Ok("Z".into()),
            Sort::Prop => Ok("Prop".into()),
            Sort::Data(data) => self.data(data),
        }
    }

    fn sorts(&mut self, sorts: &[Sort]) -> Result<Vec<Code>> {
        self.grow(sorts.len())?;
        deep(|| sorts.iter().map(|sort| self.sort(sort)).collect())
    }

    /// The name that a sort's lemmas begin with.
    pub fn stem(&mut self, sort: &Sort) -> Identifier {
        match sort {
            Sort::Data(data) => self.data_names(data)[0].clone(),
            Sort::Int => "Z".into(),
            _ => "N".into(),
        }
    }

    /// `A -> B -> result`
    pub fn signature(&mut self, domain: &[Sort], result: Code) -> Result<Code> {
        let domain = domain.iter().map(|sort| self.sort(sort)).collect::<Result<Vec<_>>>()?;
        Ok(Code::join(" -> ", domain.into_iter().chain([result])))
    }

    /// A constructor as a function of its fields.
    pub fn constructor(&mut self, data: &DataType, index: usize) -> Result<Code> {
        let sort = Sort::Data(data.clone());
        Ok(match role(&sort) {
            Some(Role::Variable) if index == 0 => code!(self.data(data)?, "'default"),
            Some(Role::Attempt) => {
                code!("@", self.pattern(&sort, index, Vec::new())?).apply(self.sorts(data.sort_arguments())?)
            }
            Some(Role::Tuple) => {
                let fields: Vec<Code> = numbered("x", 1..=data.sort_arguments().len()).collect();
                let binders = fields.iter().zip(data.sort_arguments()).map(|(name, sort)| self.typed(name, sort));
                Code::function(binders.collect::<Result<Vec<_>>>()?, tuple(&fields))
            }
            _ => self.pattern(&sort, index, Vec::new())?,
        })
    }

    /// A constructor on these fields, with no brackets around it. A number is matched through `Hae.view`.
    pub fn pattern(&mut self, sort: &Sort, index: usize, fields: Vec<Code>) -> Result<Code> {
        let constructor: Code = match (sort, role(sort)) {
            (_, Some(Role::Variable)) => return Err(Error::Internal("an arbitrary sort is taken apart")),
            (_, Some(Role::Tuple)) => return Ok(tuple(&fields)),
            (_, Some(Role::Bool)) => ["false", "true"][index].into(),
            (_, Some(Role::Attempt)) => ["Datatypes.None", "Datatypes.Some"][index].into(),
            (Sort::Data(data), _) => {
                self.data(data)?;
                self.data_names(data)[index + 1].clone().into()
            }
            _ => ["Hae.Zero", "Hae.Succ"][index].into(),
        };
        Ok(code!(constructor, Code::spaced(fields)))
    }

    pub fn data(&mut self, data: &DataType) -> Result<Code> {
        let sort = Sort::Data(data.clone());
        let name = self.stem(&sort);
        match role(&sort) {
            Some(Role::Bool) => Ok("bool".into()),
            Some(Role::Tuple) => Ok(code!("(", Code::join(" * ", self.sorts(data.sort_arguments())?), ")%type")),
            Some(Role::Attempt) => Ok(Code::from("Datatypes.option").apply(self.sorts(data.sort_arguments())?)),
            Some(Role::Variable) => self.once(name, |writer, name| {
                if !mem::replace(&mut writer.has_sort_variables, true) {
                    writer.declarations.push("Section the'sorts.".into());
                }
                let others = code!(" (", name, "'default : ", name, ") (", name, "'equal : Hae.Equality ", name, ").");
                writer.declarations.push(code!("Context (", name, " : Set)", others));
                Ok(())
            }),
            _ => self.once(name, |writer, name| {
                let mut lines = Vec::new();
                for index in 0..sort.constructor_count() {
                    let signature = writer.signature(&sort.fields(index), name.clone())?;
                    lines.push(code!("\n  | ", writer.constructor(data, index)?, " : ", signature));
                }
                let comment = writer.comment(data.identity());
                writer.declarations.push(code!(comment, "Inductive ", name, " : Set :=", Code::concat(lines), "."));
                Ok(())
            }),
        }
    }

    /// The principle of induction. Coq's own types get one whose cases are ours, in our order.
    pub fn induction_principle(&mut self, sort: &Sort) -> Result<Code> {
        if !is_coqs_own(sort) {
            return Ok(code!(self.sort(sort)?, "_ind"));
        }
        let name = format!("{}'principle", self.stem(sort));
        self.once(name.into(), |writer, name| {
            let (written, mut premises, mut arms) = (writer.sort(sort)?, Vec::new(), Vec::new());
            for index in 0..sort.constructor_count() {
                let fields: Vec<Code> = numbered("x", 1..=sort.fields(index).len()).collect();
                let (pattern, premise) = (writer.pattern(sort, index, fields.clone())?, format!("p'{index}"));
                let case = Code::for_all(fields.clone(), code!("P'1 (", &pattern, ")"));
                premises.push(code!(" (", premise.clone(), " : ", case, ")"));
                arms.push(code!(" | ", pattern, " => ", premise, Code::spaced(fields)));
            }
            let binders = code!(" (P'1 : ", &written, " -> Prop)", Code::concat(premises), " (t'1 : ", written, ")");
            let body = code!("match t'1 with", Code::concat(arms), " end.");
            writer.declarations.push(code!("Definition ", name, binders, " : P'1 t'1 :=\n  ", body));
            Ok(())
        })
    }

    /// The tactic that takes a variable apart, and leaves a goal for each constructor.
    pub fn destruction(&mut self, variable: impl Into<Code>, sort: &Sort) -> Result<Code> {
        let principle = if is_coqs_own(sort) { code!(" using ", self.induction_principle(sort)?) } else { "".into() };
        Ok(code!("destruct ", variable.into(), principle))
    }

    /// The lemma that a tree is made by one of the constructors.
    pub fn exhaustion(&mut self, sort: &Sort) -> Result<Code> {
        let name = format!("{}'cases", self.stem(sort));
        self.once(name.into(), |writer, name| {
            let (mut premises, mut proofs) = (Vec::new(), Vec::new());
            for index in 0..sort.constructor_count() {
                let fields: Vec<Code> = numbered("x", 1..=sort.fields(index).len()).collect();
                let case = code!("t'1 = ", writer.pattern(sort, index, fields.clone())?, " -> G'1");
                premises.push(code!(format!("\n  (p'{index} : "), Code::for_all(fields, case), ")"));
                proofs.push(format!("eapply p'{index}").into());
            }
            let statement =
                code!(" {G'1 : Prop} (t'1 : ", writer.sort(sort)?, ")", Code::concat(premises), " : G'1.\n");
            let proof = code!(writer.destruction("t'1", sort)?, "; [", Code::join(" | ", proofs), "]; reflexivity");
            writer.declarations.push(code!("Lemma ", name, statement, "Proof. ", proof, ". Qed."));
            Ok(())
        })
    }

    /// A function of type `forall a b, {a = b} + {a <> b}`.
    pub fn equality_decider(&mut self, sort: &Sort) -> Result<Code> {
        let name = match (sort, role(sort)) {
            (_, Some(Role::Bool)) => return Ok("Hae.equal_bools".into()),
            (_, Some(Role::Variable)) => return Ok(code!(self.sort(sort)?, "'equal")),
            (Sort::Data(_), _) => format!("{}'equal", self.stem(sort)),
            _ => return Ok(code!(self.stem(sort), ".eq_dec")),
        };
        self.once(name.into(), |writer, name| {
            let mut fields: Vec<Sort> = (0..sort.constructor_count()).flat_map(|index| sort.fields(index)).collect();
            if !is_coqs_own(sort) {
                let mut met = HashSet::<Sort>::from_iter([sort.clone()]);
                fields.retain(|field| met.insert(field.clone()));
            }
            let deciders = fields.iter().map(|field| writer.equality_decider(field)).collect::<Result<Vec<_>>>()?;
            let proof = match role(sort) {
                Some(Role::Attempt) => code!("exact ", Code::from("Hae.equal_options").apply(deciders)),
                Some(Role::Tuple) => {
                    let whole = deciders.into_iter().reduce(|first, last| apply!("Hae.equal_pairs", first, last));
                    code!("exact", Code::spaced(whole))
                }
                _ => {
                    let tactics = deciders.into_iter().map(|decider| code!("apply ", decider, " | "));
                    code!("intros a'1 a'2. decide equality; first [", Code::concat(tactics), "fail]")
                }
            };
            let statement = code!(" : Hae.Equality ", writer.sort(sort)?, ".\n");
            writer.declarations.push(code!("Definition ", name, statement, "Proof. ", proof, ". Defined."));
            Ok(())
        })
    }
}

fn is_coqs_own(sort: &Sort) -> bool {
    matches!(role(sort), Some(Role::Bool | Role::Tuple | Role::Attempt))
}
