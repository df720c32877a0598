//! The constants of T′ that come in families, by number of premises or by sort, each with the lemma of its rule.

use hae_kernel::{DataType, Sort};

use super::Certifier;
use crate::coq::Result;
use crate::coq::code::{Code, apply, code, numbered};

/// A constructor, with generated names for what its case is given.
struct Shape {
    /// The constructor on its fields.
    built: Code,
    fields: Vec<Code>,
    sorts: Vec<Sort>,
    /// The fields of the sort itself.
    smaller: Vec<Code>,
    case: Code,
}

impl Shape {
    /// The case on its fields, or on `tt` if there is none.
    fn taken(&self) -> Code {
        self.case.clone().apply(if self.fields.is_empty() { vec!["tt".into()] } else { self.fields.clone() })
    }
}

impl Certifier<'_> {
    /// `raise_k`. With more than two premises, it only ever runs atomic ones.
    pub(super) fn raise(&mut self, count: usize) -> Result<Code> {
        if count <= 2 {
            return Ok(format!("Hae.raise_{count}").into());
        }
        let name = format!("the'raise_{count}");
        if self.is_new(&name) {
            self.grow(count * 4)?;
            let monad = self.monad.clone();
            let function = code!(" (f'1 : ", "unit -> ".repeat(count), "unit)");
            let heading =
                code!(name.clone(), function, " (", Code::join(" ", numbered("m", 1..=count)), " : ", monad, " unit)");
            let result = apply!("Hae.raise_0", Code::from("f'1").apply(numbered("x", 1..=count)));
            let run = |rest, at| code!(format!("(Hae.star_1 (fun x'{at} => "), rest, format!(") m'{at})"));
            self.constants.push(code!("Definition ", heading, " :=\n  ", (1..=count).rfold(result, run), "."));
        }
        Ok(name.into())
    }

    /// The lemma of an atomic rule with this many premises.
    pub(super) fn atomic_rule(&mut self, count: usize) -> Result<Code> {
        if count == 0 {
            return Ok("Hae.rule_fact".into());
        }
        let name = format!("the'rule_{count}");
        if self.is_new(&name) {
            self.grow(count * 8)?;
            let all = |stem| Code::spaced(numbered(stem, 1..=count));
            let premise = |at: usize| {
                let (formula, computation) = (format!("(Hae.Atom P'{at})"), format!("m'{at}"));
                code!(format!(" (p'{at} : "), self.realizes(formula.into(), computation.into()), ")")
            };
            let premises = Code::concat((1..=count).map(premise));
            let conclude = Code::join(" -> ", numbered("P", 1..=count).chain(["Q'1".into()]));
            let program = apply!(self.raise(count)?, Code::function(vec!["_".into(); count], "tt".into()), all("m"));
            let binders =
                code!(" {Q'1 : Prop} {", all("m"), "} (", all("P"), " : Prop)", premises, " (c'1 : ", conclude, ")");
            let run = |at| format!("\n  apply (Hae.star_spec _ _ _ _ p'{at}). intros x'{at} [h'{at}].").into();
            let proof = code!(Code::concat((1..=count).map(run)), "\n  exact (Hae.rule_fact (c'1", all("h"), ")).");
            let lemma = code!(
                code!(
                    "Lemma ",
                    name.clone(),
                    binders,
                    " :\n  ",
                    self.realizes("(Hae.Atom Q'1)".into(), program),
                    ".\n"
                ),
                code!("Proof.", proof, "\nQed.\n"),
                code!("Arguments ", name.clone(), " {Q'1", all("m"), "} &", " _".repeat(2 * count + 1), "."),
            );
            self.lemmas.push(lemma);
        }
        Ok(name.into())
    }

    /// The function that is a `match`, with one function for each arm.
    pub(super) fn case_analysis(&mut self, sort: &Sort) -> Result<Code> {
        let Sort::Data(data) = sort else { return Ok("Hae.nat_match".into()) };
        let (name, rule) = (code!(self.stem(sort), "'match"), self.rule_of(sort, "match"));
        if self.is_new(&name.text()) {
            let (shapes, destruction, sort) = (self.shapes(data)?, self.destruction("t'1", sort)?, self.sort(sort)?);
            let (mut cases, mut arms, mut premises, mut proofs) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
            for (index, shape) in shapes.iter().enumerate() {
                cases.push(code!("(", &shape.case, " : ", self.case_type(shape, "R'1".into())?, ")"));
                arms.push(code!("\n  | ", &shape.built, " => ", shape.taken()));
                let premise = code!("t'1 = ", &shape.built, " -> ", self.realizes("G'1".into(), shape.taken()));
                premises.push(code!(format!("\n  (p'{index} : "), Code::for_all(shape.fields.clone(), premise), ")"));
                proofs.push(format!("apply p'{index}").into());
            }
            let names = Code::spaced(shapes.iter().map(|shape| shape.case.clone()));
            let heading = code!("Definition ", &name, " {R'1} (t'1 : ", &sort, ")", Code::spaced(cases), " : R'1");
            self.constants.push(code!(heading, " :=\n  match t'1 with", Code::concat(arms), "\n  end."));
            let binders = code!(" (t'1 : ", sort, ") {X'1} {G'1 : X'1 -> Prop} {", &names, "}", Code::concat(premises));
            let conclusion = self.realizes("G'1".into(), code!("(", &name, " t'1", &names, ")"));
            self.lemmas.push(code!(
                code!("Lemma ", &rule, binders, " :\n  ", conclusion, ".\n"),
                code!("Proof. ", destruction, "; [", Code::join(" | ", proofs), "]; reflexivity. Qed.\n"),
                code!("Arguments ", rule, " t'1 {X'1 G'1", names, "} &", " _".repeat(shapes.len()), "."),
            ));
        }
        Ok(name)
    }

    /// Structural recursion, which runs each hypothesis once before the step.
    pub(super) fn induction(&mut self, sort: &Sort) -> Result<Code> {
        let Sort::Data(data) = sort else { return Ok("Hae.nat_induction".into()) };
        let (name, rule) = (code!(self.stem(sort), "'induction"), self.rule_of(sort, "induction"));
        if self.is_new(&name.text()) {
            let principle = self.induction_principle(sort)?;
            let (shapes, sort, result) = (self.shapes(data)?, self.sort(sort)?, code!(self.monad.clone(), " X'1"));
            let (mut cases, mut arms, mut premises, mut proofs) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
            for (index, shape) in shapes.iter().enumerate() {
                let step = code!("X'1 -> ".repeat(shape.smaller.len()), &result);
                cases.push(code!("(", &shape.case, " : ", self.case_type(shape, step)?, ")"));
                let mut body = shape.taken().apply(shape.smaller.iter().map(|field| code!(field, "'r")));
                let mut premise = self.realizes(apply!("A'1", &shape.built), body.clone());
                let mut proof = code!(format!("apply p'{index}; assumption"));
                for field in shape.smaller.iter().rev() {
                    body = code!("Hae.star_1 (fun ", field, "'r => ", body, ") (go'1 ", field, ")");
                    premise = code!("forall ", field, "'r, A'1 ", field, " ", field, "'r -> ", premise);
                    proof = code!("refine (Hae.star_spec _ _ _ _ ", field, "'ih _); intros; ", proof);
                }
                let is_smaller = |sort: &Sort| matches!(sort, Sort::Data(other) if other == data);
                let introduced = shape.fields.iter().zip(&shape.sorts).map(|(field, sort)| match is_smaller(sort) {
                    true => code!(" ", field, " ", field, "'ih"),
                    false => code!(" ", field),
                });
                arms.push(code!("\n  | ", &shape.built, " => ", body));
                premises.push(code!(format!("\n  (p'{index} : "), Code::for_all(shape.fields.clone(), premise), ")"));
                proofs.push(code!("\n  - intros", Code::concat(introduced), "; ", proof, "."));
            }
            let names = Code::spaced(shapes.iter().map(|shape| shape.case.clone()));
            let heading = match shapes.iter().all(|shape| shape.smaller.is_empty()) {
                true => code!("fun (t'1 : ", &sort, ") => match t'1 return ", result),
                false => code!("fix go'1 (t'1 : ", &sort, ") : ", result, " := match t'1"),
            };
            let recursion = code!(heading, " with", Code::concat(arms), "\n  end.");
            self.constants.push(code!("Definition ", &name, " {X'1}", Code::spaced(cases), " :=\n  ", recursion));
            let binders = code!(" {X'1} {A'1 : ", &sort, " -> X'1 -> Prop} {", &names, "}", Code::concat(premises));
            let all = apply!(
                "Hae.All",
                Code::join(" ", self.state.clone().map(Code::from).into_iter().chain(["A'1".into()]))
            );
            let conclusion = self.realizes(all, code!("(Hae.raise_0 (", &name, &names, "))"));
            self.lemmas.push(code!(
                code!("Lemma ", &rule, binders, " :\n  ", conclusion, ".\n"),
                code!(
                    "Proof.\n  apply Hae.rule_all. refine (",
                    principle,
                    " _",
                    " _".repeat(shapes.len()),
                    ").",
                    Code::concat(proofs)
                ),
                code!("\nQed.\nArguments ", rule, " {X'1 A'1", names, "} &", " _".repeat(shapes.len()), "."),
            ));
        }
        Ok(name)
    }

    /// The name of the lemma for `match` or `induction` on a sort.
    pub(super) fn rule_of(&mut self, sort: &Sort, rule: &'static str) -> Code {
        if *sort == Sort::Nat { code!("Hae.rule_nat_", rule) } else { code!(self.stem(sort), "'rule_", rule) }
    }

    fn shapes(&mut self, data: &DataType) -> Result<Vec<Shape>> {
        let sort = Sort::Data(data.clone());
        let shape = |index: usize| {
            let sorts = sort.fields(index);
            let fields: Vec<Code> = numbered("x", 1..=sorts.len()).collect();
            let smaller =
                fields.iter().zip(&sorts).filter(|(_, field)| **field == sort).map(|(name, _)| name.clone()).collect();
            let built = code!("(", self.pattern(&sort, index, fields.clone())?, ")");
            Ok(Shape { built, fields, sorts, smaller, case: format!("c'{index}").into() })
        };
        (0..sort.constructor_count()).map(shape).collect()
    }

    fn case_type(&mut self, shape: &Shape, result: Code) -> Result<Code> {
        if shape.sorts.is_empty() { Ok(code!("unit -> ", result)) } else { self.signature(&shape.sorts, result) }
    }
}
