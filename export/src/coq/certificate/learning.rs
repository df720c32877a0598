//! The corollary for a proof with `em`: the learning loop, and what is plainly true of whatever it returns.
//!
//! A returned realizer may rest on a guess, so the loop also *walks* it. Each `forall` is taken at an argument of the
//! loop, and each decidable part is tested. As in `plain`, a quantifier is passed by declaring a variable.

use hae_kernel::{Expression, Formula, Head, Sort, unfold_predicates};
use hae_sequent::is_atom;

use super::Certifier;
use super::plain::LONGEST_PATH;
use crate::coq::Result;
use crate::coq::code::{Code, apply, code};
use crate::coq::definition::Binders;

/// The definitions of the loop, and the statement and script of its corollary.
pub(super) struct Learning {
    pub definitions: [Code; 2],
    pub statement: Code,
    pub script: Code,
}

struct Walk {
    /// From realizers to results.
    function: Code,
    /// What is true of its result: as the corollary says it, and as a predicate in the prelude's forms.
    statement: Code,
    predicate: Code,
    /// Of `Hae.Shows`, for the function and the predicate.
    proof: Code,
}

impl Walk {
    /// One whose result is `tt`.
    fn to_truth(function: Code, statement: Code, proof: Code) -> Walk {
        Walk { function, predicate: Code::function(["(_ : unit)".into()], statement.clone()), statement, proof }
    }
}

/// What a walk has met so far.
#[derive(Default)]
struct Route {
    /// The arguments of the loop.
    arguments: Binders,
    /// The witnesses around the present part of the formula.
    witnesses: Vec<(Code, Sort)>,
    /// How many of the arguments have no name from the source.
    asks: usize,
}

/// Where a part of the formula is.
#[derive(Clone)]
struct Position {
    /// Its part of the loop's result, and how many projections lead there.
    result: Code,
    steps: usize,
    /// Whether only `forall`s and hypotheses stand before it.
    is_leading: bool,
}

impl Position {
    fn at(result: Code) -> Position {
        Position { result, steps: 0, is_leading: false }
    }

    fn then(&self, projection: &'static str) -> Position {
        Position { steps: self.steps + 1, ..Position::at(apply!(projection, &self.result)) }
    }
}

impl Certifier<'_> {
    /// `correct` shows that the program `name` realizes `formula`, in a state of which `is'sound` holds.
    pub(super) fn learning(&mut self, name: &Code, formula: &Formula, correct: Code) -> Result<Learning> {
        self.renew_budget();
        let (mut route, whole) = (Route::default(), Position { is_leading: true, ..Position::at("the'answer".into()) });
        let (lemma_holes, walk_holes) = (self.begin(), self.begin());
        let Walk { function, statement, predicate, proof } = self.walk(formula, &whole, &mut route)?;
        let (binders, names) = (route.arguments.declared(), Code::spaced(route.arguments.names));
        let body = code!("Hae.learn the'world the'recall the'fuel ", name, "\n  ", function);
        let learn = code!("Definition ", name, "'learn (the'fuel : N)", &binders, " :=\n  ", body, ".");
        let returns = code!(name, "'learn the'fuel", &names, " = Datatypes.Some the'answer");
        let state = self.state.clone().map(Code::from);
        let realizes = Code::function(state.clone().into_iter().chain(["is'sound".into()]), correct);
        let lemma = apply!("Hae.learned", predicate, realizes, self.hole(walk_holes, state, proof));
        Ok(Learning {
            definitions: [self.recall()?, learn],
            statement: code!("forall (the'fuel : N)", binders, " the'answer,\n  ", returns, " ->\n  ", statement),
            script: code!("intros the'fuel", names, ".\n  ", self.script(lemma_holes, lemma)),
        })
    }

    /// The function by which a state finds what it knows of a claim.
    fn recall(&mut self) -> Result<Code> {
        let (mut arms, count) = (Vec::new(), self.program.claims().count());
        for claim in self.program.claims() {
            arms.push(self.nested(|this| {
                let (mut ones, mut others, mut test) = (Vec::new(), Vec::new(), Code::from("(Datatypes.Some y'1)"));
                for sort in &this.program.claim(claim).holes {
                    let (one, other) = (this.field("a"), this.field("b"));
                    let same = Expression::equal(this.declare(one.clone(), sort), this.declare(other.clone(), sort));
                    test = code!("(if ", this.test(&same)?, " then ", test, " else Datatypes.None)");
                    ones.push(one.into());
                    others.push(other.into());
                }
                let name = this.claim(claim);
                Ok(code!(
                    "\n  | ",
                    &name,
                    Code::spaced(ones),
                    ", ",
                    name,
                    Code::spaced(others),
                    " => fun y'1 => ",
                    test
                ))
            })?);
        }
        arms.extend((count > 1).then(|| "\n  | _, _ => fun _ => Datatypes.None".into()));
        Ok(code!(
            "Definition the'recall (c'1 c'2 : the'claims) : the'instances c'1 -> Datatypes.option (the'instances c'2) :=\n",
            code!("  match c'1, c'2 with", Code::concat(arms), "\n  end.")
        ))
    }

    fn walk(&mut self, formula: &Formula, position: &Position, route: &mut Route) -> Result<Walk> {
        let exposed = self.expose(formula)?;
        self.grow(1)?;
        if is_atom(&exposed) {
            let proof = apply!(self.with_state("Hae.shows_atom"), self.atom(&exposed)?);
            return Ok(Walk::to_truth("Hae.walk_end".into(), self.proposition(formula)?, proof));
        }
        let is_function = matches!(exposed.head(), Head::Implies | Head::Forall(_));
        if (is_function && !position.is_leading || !self.has_witness(&exposed)?) && self.is_decidable(&exposed)? {
            let (functions, proofs) = self.trial(&exposed)?;
            let proof = self.with_state("Hae.shows_decided").apply(proofs);
            return Ok(Walk::to_truth(
                Code::from("Hae.walk_decided").apply(functions),
                self.proposition(formula)?,
                proof,
            ));
        }
        self.nested(|this| match (exposed.head(), exposed.parts()) {
            (Head::And | Head::Exists(_), _) if position.steps >= LONGEST_PATH => {
                let rest = Code::from(this.local("rest"));
                let walk = this.walk(formula, &Position::at(rest.clone()), route)?;
                Ok(Walk { statement: code!("let ", rest, " := ", &position.result, " in\n  ", walk.statement), ..walk })
            }
            (Head::And, [left, right]) => {
                let left = this.walk(left, &position.then("fst"), route)?;
                let right = this.walk(right, &position.then("snd"), route)?;
                Ok(Walk {
                    function: apply!("Hae.walk_and", left.function, right.function),
                    statement: code!("(", left.statement, ") /\\ (", right.statement, ")"),
                    predicate: apply!("Hae.of_both", left.predicate, right.predicate),
                    proof: apply!(this.with_state("Hae.shows_and"), left.proof, right.proof),
                })
            }
            (Head::Or, [left, right]) => {
                let side = Position::at(this.field("side").into());
                let (left, right) = (this.walk(left, &side, route)?, this.walk(right, &side, route)?);
                let arms = [("inl ", left.statement), ("inr ", right.statement)];
                let arms = arms.map(|(constructor, statement)| code!(constructor, &side.result, " => ", statement));
                Ok(Walk {
                    function: apply!("Hae.walk_or", left.function, right.function),
                    statement: code!("match ", &position.result, " with ", Code::join(" | ", arms), " end"),
                    predicate: apply!("Hae.of_either", left.predicate, right.predicate),
                    proof: apply!(this.with_state("Hae.shows_or"), left.proof, right.proof),
                })
            }
            (Head::Exists(binder), [body]) => {
                let (variable, typed) = this.variable(&binder.name, &binder.sort)?;
                let name = this.term(&variable)?;
                route.witnesses.push((name.clone(), binder.sort.clone()));
                let (outer, body) = (this.begin(), this.walk(body, &position.then("snd"), route)?);
                route.witnesses.pop();
                Ok(Walk {
                    function: apply!("Hae.walk_exists", Code::function([typed.clone()], body.function)),
                    statement: code!("let ", &name, " := fst ", &position.result, " in\n  ", body.statement),
                    predicate: apply!("Hae.of_witness", Code::function([typed], body.predicate)),
                    proof: apply!(this.with_state("Hae.shows_exists"), this.hole(outer, [name], body.proof)),
                })
            }
            (Head::Forall(binder), [body]) if position.is_leading => {
                let (variable, typed) = this.variable(&binder.name, &binder.sort)?;
                let name = this.term(&variable)?;
                route.arguments.typed.push(typed);
                route.arguments.names.push(name.clone());
                let body = this.walk(body, position, route)?;
                let proof = apply!(this.with_state("Hae.shows_at"), body.proof);
                Ok(Walk { function: apply!("Hae.walk_at", name, body.function), proof, ..body })
            }
            (Head::Forall(binder), [body]) => {
                let ((variable, typed), sort) = (this.variable(&binder.name, &binder.sort)?, this.sort(&binder.sort)?);
                let (name, value) = (this.term(&variable)?, this.ask("the'ask", sort, route)?);
                let (outer, body) = (this.begin(), this.walk(body, position, route)?);
                Ok(Walk {
                    function: apply!("Hae.walk_all", &value, Code::function([typed.clone()], body.function)),
                    statement: code!("let ", &name, " := ", &value, " in\n  ", body.statement),
                    predicate: apply!("Hae.of_ask", value, Code::function([typed], body.predicate)),
                    proof: apply!(this.with_state("Hae.shows_all"), this.hole(outer, [name], body.proof)),
                })
            }
            (Head::Implies, [premise, conclusion]) => {
                let (value, antecedent, gives) = this.hypothesis_given(premise, route)?;
                let rest = this.walk(conclusion, position, route)?;
                Ok(Walk {
                    function: apply!("Hae.walk_at", value, rest.function),
                    statement: code!("(", &antecedent, ") -> ", rest.statement),
                    predicate: apply!("Hae.of_premise", code!("(", antecedent, ")"), rest.predicate),
                    proof: apply!(this.with_state("Hae.shows_implies"), gives, rest.proof),
                })
            }
            _ => {
                let predicate = this.predicate(&this.closed(&exposed))?;
                let proof = apply!(this.with_state("Hae.shows_itself"), &predicate);
                let statement = code!(&predicate, " ", &position.result);
                Ok(Walk { function: "Hae.walk_end".into(), statement, predicate, proof })
            }
        })
    }

    /// A realizer of a hypothesis, the proposition under which it is one, and a proof of `Hae.Gives` for the two.
    ///
    /// If the hypothesis has witnesses of its own to give, its realizer is an argument of the loop.
    fn hypothesis_given(&mut self, hypothesis: &Formula, route: &mut Route) -> Result<(Code, Code, Code)> {
        if let Some((value, gives)) = self.gives(hypothesis)? {
            return Ok((value, self.proposition(hypothesis)?, gives));
        }
        self.has_evidence = true;
        // Outside its section, the realizability predicate of a `pred` may or may not take a state.
        let unfolded = unfold_predicates(&self.closed(hypothesis), &mut self.writer.budget)?;
        let realizers = self.ty(self.program.realizer_type(&unfolded))?;
        let (value, predicate) = (self.ask("the'evidence", realizers, route)?, self.predicate(&unfolded)?);
        let state = code!(Code::spaced(self.state.clone().map(Code::from)), " : Hae.State the'world");
        let gives =
            apply!(self.with_state("Hae.gives_evidence"), code!("(fun", &state, " => ", &predicate, ")"), &value);
        Ok((value.clone(), code!("forall", state, ", ", predicate, " ", value), gives))
    }

    /// Adds an argument of the loop, which may depend on the witnesses so far, and gives its value at those.
    fn ask(&mut self, stem: &str, result: Code, route: &mut Route) -> Result<Code> {
        let (witnesses, sorts): (Vec<_>, Vec<_>) = route.witnesses.iter().cloned().unzip();
        self.grow(witnesses.len())?;
        route.asks += 1;
        let name = Code::from(format!("{stem}{}", route.asks));
        route.arguments.typed.push(code!("(", &name, " : ", self.signature(&sorts, result)?, ")"));
        route.arguments.names.push(name.clone());
        Ok(name.apply(witnesses))
    }
}
