//! The corollary for a proof without `em`: the statement as an ordinary proposition, with the program's results put
//! for its witnesses.
//!
//! A quantifier is passed by declaring a variable. Its body keeps the loose index, until a part of it is written.

use hae_kernel::{Expression, Formula, Head, Sort, deep, is_decidable, unfold_predicates};
use hae_sequent::{is_atom, replace};

use super::Certifier;
use crate::coq::Result;
use crate::coq::code::{Code, apply, code};
use crate::coq::expression::Reading;

/// A part of the realizer that takes this many steps to reach gets a name, so that the parts after it start from there.
pub(super) const LONGEST_PATH: usize = 16;

impl Certifier<'_> {
    /// What `realizer` shows about `formula`, and a proof of that from `proof` that it realizes it.
    ///
    /// A hypothesis that has witnesses of its own to give cannot be had from its truth, so it stays a realizer.
    pub(super) fn plainly(&mut self, formula: &Formula, realizer: Code, proof: Code) -> Result<(Code, Code)> {
        self.part(formula, realizer, proof, 0)
    }

    /// The same for a part that `steps` projections and applications lead to.
    fn part(&mut self, formula: &Formula, realizer: Code, proof: Code, steps: usize) -> Result<(Code, Code)> {
        let exposed = self.expose(formula)?;
        if !self.has_witness(&exposed)?
            && let Some(reads) = self.reads(&exposed)?
        {
            return Ok((self.proposition(formula)?, apply!("Hae.read_off", reads, proof)));
        }
        let next = steps + 1;
        self.nested(|this| match (exposed.head(), exposed.parts()) {
            (Head::And | Head::Exists(_), _) if steps >= LONGEST_PATH => {
                let (rest, realizes) = (Code::from(this.local("rest")), Code::from(this.local("realizes")));
                let named = code!("let ", &rest, " := ", realizer, " in\n  ");
                let (outer, inner) = (this.begin(), this.begin());
                let (statement, shown) = this.plainly(formula, rest.clone(), realizes.clone())?;
                let shown = apply!("Hae.given_that", proof, this.hole(inner, [realizes], shown));
                Ok((code!(named, statement), this.hole(outer, [rest], shown)))
            }
            (Head::And, [left, right]) => {
                let (left, first) = this.part(left, apply!("fst", &realizer), apply!("Hae.former", &proof), next)?;
                let (right, second) = this.part(right, apply!("snd", realizer), apply!("Hae.latter", proof), next)?;
                Ok((code!("(", left, ") /\\ (", right, ")"), apply!("Hae.plain_and", first, second)))
            }
            (Head::Or, [left, right]) => {
                let (side, chosen) = (Code::from(this.field("side")), Code::from(this.local("chosen")));
                let mut arm = |formula| -> Result<(Code, Code)> {
                    let (outer, (statement, proof)) =
                        (this.begin(), this.plainly(formula, side.clone(), chosen.clone())?);
                    // The goal is a redex, in which `intros` would pass over a `let`.
                    let proof = code!("(", proof, " : ", &statement, ")");
                    Ok((statement, this.hole(outer, [side.clone(), chosen.clone()], proof)))
                };
                let ((left, first), (right, second)) = (arm(left)?, arm(right)?);
                let statement = code!(
                    "match ",
                    realizer,
                    " with inl ",
                    &side,
                    " => ",
                    &left,
                    " | inr ",
                    &side,
                    " => ",
                    &right,
                    " end"
                );
                let [left, right] = [left, right].map(|it| Code::function([side.clone()], it));
                Ok((statement, apply!("Hae.by_choice", left, right, proof, first, second)))
            }
            (Head::Implies, [premise, conclusion]) => {
                let (given, value) = (Code::from(this.local("given")), Code::from(this.local("evidence")));
                let (binder, antecedent, value, evidence) = match this.gives(premise)? {
                    Some((value, gives)) => {
                        let antecedent = code!("(", this.proposition(premise)?, ") -> ");
                        (given.clone(), antecedent, value, apply!("Hae.made_from", gives, given))
                    }
                    None => {
                        this.has_evidence = true;
                        let antecedent =
                            code!("forall ", &value, ", ", this.predicate(&this.closed(premise))?, " ", &value, " -> ");
                        (code!(&value, " ", &given), antecedent, value, given)
                    }
                };
                let outer = this.begin();
                let (statement, proof) = this.part(
                    conclusion,
                    apply!(realizer, &value),
                    apply!("Hae.applied", proof, value, evidence),
                    next,
                )?;
                Ok((code!(antecedent, statement), this.hole(outer, [binder], proof)))
            }
            (Head::Forall(binder), [body]) => {
                let (variable, typed) = this.variable(&binder.name, &binder.sort)?;
                let (name, outer) = (this.term(&variable)?, this.begin());
                let (statement, proof) =
                    this.part(body, apply!(realizer, &name), apply!("Hae.instance", proof, &name), next)?;
                Ok((Code::for_all([typed], statement), this.hole(outer, [name], proof)))
            }
            (Head::Exists(binder), [body]) => {
                let (variable, _) = this.variable(&binder.name, &binder.sort)?;
                let (name, outer) = (this.term(&variable)?, this.begin());
                let witness = code!("let ", &name, " := fst ", &realizer, " in\n  ");
                let (statement, proof) =
                    this.part(body, apply!("snd", realizer), apply!("Hae.witnessed", proof), next)?;
                Ok((code!(witness, statement), this.hole(outer, [name], proof)))
            }
            _ => Ok((code!(this.predicate(&this.closed(&exposed))?, " ", realizer), proof)),
        })
    }

    /// A predicate keeps its name, unless it might be handed an arbitrary formula, which has no truth value here.
    pub(super) fn proposition(&mut self, formula: &Formula) -> Result<Code> {
        let formula = &self.closed(formula);
        if formula.has_parameter() && self.parameters.keys().any(|parameter| *parameter.result() == Sort::Prop) {
            let unfolded = unfold_predicates(formula, &mut self.writer.budget)?;
            return self.bare(&unfolded, Reading::Truth);
        }
        self.bare(formula, Reading::Truth)
    }

    /// Whether a realizer of the formula yields a witness or a choice.
    pub(super) fn has_witness(&mut self, formula: &Formula) -> Result<bool> {
        if let Some(&known) = self.has_witness.get(formula) {
            return Ok(known);
        }
        let exposed = self.expose(formula)?;
        self.grow(1)?;
        let has_witness = deep(|| match (exposed.head(), exposed.parts()) {
            (Head::And, [left, right]) => Ok(self.has_witness(left)? || self.has_witness(right)?),
            (Head::Implies | Head::Forall(_), [.., conclusion]) => self.has_witness(conclusion),
            _ => Ok(!is_atom(&exposed)),
        })?;
        self.has_witness.insert(formula.clone(), has_witness);
        Ok(has_witness)
    }

    /// A proof that the formula is true if it has a realizer.
    fn reads(&mut self, formula: &Formula) -> Result<Option<Code>> {
        let formula = self.expose(formula)?;
        self.grow(1)?;
        let both = |lemma: &'static str, one: Option<Code>, other: Option<Code>| {
            one.zip(other).map(|(a, b)| apply!(lemma, a, b))
        };
        self.nested(|this| {
            Ok(match (formula.head(), formula.parts()) {
                _ if is_atom(&formula) => Some(apply!("Hae.reads_atom", this.atom(&formula)?)),
                (Head::And, [left, right]) => both("Hae.reads_and", this.reads(left)?, this.reads(right)?),
                (Head::Or, [left, right]) => both("Hae.reads_or", this.reads(left)?, this.reads(right)?),
                (Head::Implies, [left, right]) => {
                    both("Hae.reads_implies", this.gives(left)?.map(|it| it.1), this.reads(right)?)
                }
                (head @ (Head::Forall(bound) | Head::Exists(bound)), [body]) => {
                    let (_, binder) = this.variable("x", &bound.sort)?;
                    let lemma = if matches!(head, Head::Forall(_)) { "Hae.reads_all" } else { "Hae.reads_some" };
                    this.reads(body)?.map(|each| apply!(lemma, Code::function([binder], each)))
                }
                _ => None,
            })
        })
    }

    /// A term, and a proof that it realizes the formula if that is true.
    pub(super) fn gives(&mut self, formula: &Formula) -> Result<Option<(Code, Code)>> {
        let formula = self.expose(formula)?;
        let learns = self.state.is_some();
        self.grow(1)?;
        self.nested(|this| {
            Ok(match (formula.head(), formula.parts()) {
                _ if is_atom(&formula) => Some(("tt".into(), apply!("Hae.gives_atom", this.atom(&formula)?))),
                _ if (learns || this.has_witness(&formula)?) && this.is_decidable(&formula)? => Some((
                    this.node(this.program.canonical(&this.closed(&formula)))?,
                    apply!("Hae.gives_decided", this.decided(&this.closed(&formula))?),
                )),
                (Head::And, [left, right]) => this
                    .gives(left)?
                    .zip(this.gives(right)?)
                    .map(|((a, one), (b, other))| (code!("(", a, ", ", b, ")"), apply!("Hae.gives_and", one, other))),
                // A realizer of the premise may rest on a guess, so only a test shows that the premise is true.
                (Head::Implies, [left, right]) if learns => match this.gives(right)? {
                    Some((value, gives)) if this.is_decidable(left)? => {
                        let ([test, refutation], [decides, decided]) = this.trial(left)?;
                        let proof = apply!(this.with_state("Hae.gives_provided"), decides, decided, gives);
                        Some((apply!("Hae.provided", test, refutation, value), proof))
                    }
                    _ => None,
                },
                (Head::Implies, [left, right]) => {
                    this.reads(left)?.zip(this.gives(right)?).map(|(reads, (value, gives))| {
                        (Code::function(["_".into()], value), apply!("Hae.gives_implies", reads, gives))
                    })
                }
                (Head::Forall(bound), [body]) => {
                    let (_, binder) = this.variable("x", &bound.sort)?;
                    let each = |code| Code::function([binder.clone()], code);
                    this.gives(body)?.map(|(value, gives)| {
                        let result = if learns { apply!("Hae.ret", value) } else { value };
                        (each(result), apply!(this.with_state("Hae.gives_all"), each(gives)))
                    })
                }
                _ => None,
            })
        })
    }

    /// The test and the refutation of a decidable formula, and the proof that each is right.
    pub(super) fn trial(&mut self, formula: &Formula) -> Result<([Code; 2], [Code; 2])> {
        let formula = &self.closed(formula);
        let refutation = self.program.refutation(&unfold_predicates(formula, &mut self.writer.budget)?);
        Ok(([self.test(formula)?, self.node(refutation)?], [self.decides(formula)?, self.decided(formula)?]))
    }

    pub(super) fn is_decidable(&mut self, formula: &Formula) -> Result<bool> {
        Ok(is_decidable(formula, &mut self.writer.budget)?)
    }

    pub(super) fn atom(&mut self, atom: &Formula) -> Result<Code> {
        let atom = self.closed(atom);
        self.term(&atom)
    }

    /// A part of the statement, at the variables of the quantifiers that have been passed.
    pub(super) fn closed(&self, formula: &Formula) -> Formula {
        replace(formula, |part, depth| match part.head() {
            _ if part.loose_range() <= depth => Some(part.clone()),
            Head::Bound(index, sort) => {
                Some(Expression::variable(self.scope.variables.len() + depth - 1 - index, sort.clone()))
            }
            _ => None,
        })
    }
}
