//! Sorts, and the inductive types of `data` declarations.

use hae_kernel::{DataType, Sort};

use super::Result;
use super::code::{Code, code};
use super::names::Identifier;
use super::writer::Writer;

impl Writer {
    pub fn sort(&mut self, sort: &Sort) -> Result<Code> {
        match sort {
            Sort::Nat => Ok("N".into()),
            Sort::Int => Ok("Z".into()),
            Sort::Prop => Ok("Prop".into()),
            Sort::Data(data) => self.data(data),
        }
    }

    /// `A -> B -> result`
    pub fn signature(&mut self, domain: &[Sort], result: Code) -> Result<Code> {
        let domain = domain.iter().map(|sort| self.sort(sort)).collect::<Result<Vec<_>>>()?;
        Ok(Code::join(" -> ", domain.into_iter().chain([result])))
    }

    pub fn constructor(&mut self, data: &DataType, index: usize) -> Result<Code> {
        self.data(data)?;
        Ok(self.data_names(data)[index + 1].clone().into())
    }

    /// The constructor that a `match` tests for. A number is matched through `Hae.view`.
    pub fn shape(&mut self, sort: &Sort, index: usize) -> Result<Code> {
        match sort {
            Sort::Data(data) => self.constructor(data, index),
            _ => Ok(if index == 0 { "Hae.Zero" } else { "Hae.Succ" }.into()),
        }
    }

    /// The name of the type, and then those of its constructors.
    pub fn data_names(&mut self, data: &DataType) -> &[Identifier] {
        self.identifiers.entry(data.identity()).or_insert_with(|| {
            let mut names = vec![self.names.inductive(data.name())];
            names.extend(data.constructors().iter().map(|constructor| self.names.global(&constructor.name)));
            names
        })
    }

    pub fn data(&mut self, data: &DataType) -> Result<Code> {
        let name = self.data_names(data)[0].clone();
        self.once(name, |writer, name| {
            let (sort, mut lines) = (Sort::Data(data.clone()), Vec::new());
            for index in 0..sort.constructor_count() {
                let signature = writer.signature(&sort.fields(index), name.clone())?;
                lines.push(code!("\n  | ", writer.constructor(data, index)?, " : ", signature));
            }
            let comment = writer.comment(data.identity());
            writer.declarations.push(code!(comment, "Inductive ", name, " : Set :=", Code::concat(lines), "."));
            Ok(())
        })
    }

    /// The lemma that a tree is made by one of the constructors.
    pub fn exhaustion(&mut self, data: &DataType) -> Result<Code> {
        let name = format!("{}'cases", self.data_names(data)[0]);
        self.once(name.into(), |writer, name| {
            let (sort, mut premises, mut proofs) = (Sort::Data(data.clone()), Vec::new(), Vec::new());
            for index in 0..sort.constructor_count() {
                let fields: Vec<Code> = (1..=sort.fields(index).len()).map(|at| format!("x'{at}").into()).collect();
                let case = code!("t'1 = ", writer.constructor(data, index)?.apply(fields.clone()), " -> G'1");
                premises.push(code!(format!("\n  (p'{index} : "), Code::for_all(fields, case), ")"));
                proofs.push(format!("eapply p'{index}").into());
            }
            let statement =
                code!(" {G'1 : Prop} (t'1 : ", writer.data(data)?, ")", Code::concat(premises), " : G'1.\n");
            let proof = code!("Proof. destruct t'1; [", Code::join(" | ", proofs), "]; reflexivity. Qed.");
            writer.declarations.push(code!("Lemma ", name, statement, proof));
            Ok(())
        })
    }

    /// A function of type `forall a b, {a = b} + {a <> b}`.
    pub fn equality_decider(&mut self, data: &DataType) -> Result<Code> {
        let name = format!("{}'equal", self.data_names(data)[0]);
        self.once(name.into(), |writer, name| {
            let sort = Sort::Data(data.clone());
            let mut deciders = vec![Code::from("apply N.eq_dec"), "apply Z.eq_dec".into()];
            let mut met = vec![sort.clone()];
            for field in (0..sort.constructor_count()).flat_map(|index| sort.fields(index)) {
                if let (Sort::Data(other), false) = (&field, met.contains(&field)) {
                    deciders.push(code!("apply ", writer.equality_decider(other)?));
                    met.push(field);
                }
            }
            let statement = code!(" (a'1 a'2 : ", writer.data(data)?, ") : {a'1 = a'2} + {a'1 <> a'2}.\n");
            let proof = code!("Proof. decide equality; first [", Code::join(" | ", deciders), "]. Defined.");
            writer.declarations.push(code!("Definition ", name, statement, proof));
            Ok(())
        })
    }
}
