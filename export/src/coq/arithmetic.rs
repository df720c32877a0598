//! Certificates of the arithmetic rule, as data for the checker in the prelude.

use hae_kernel::{Formula, Head, Integer, Operator, Sort, Step, Term, deep};
use hashbrown::HashMap;

use super::code::{Code, apply, code};
use super::expression::Reading;
use super::writer::Writer;
use super::{Error, Result};

impl Writer {
    /// A proof of `conclusion`, from comparisons and their proofs.
    pub fn arithmetic(
        &mut self,
        conclusion: &Formula,
        premises: &[(Formula, Code)],
        refutations: &[Vec<Step>],
    ) -> Result<Code> {
        let mut atoms = Atoms::default();
        let mut reflect = |formula: &Formula| self.admit(formula).and_then(|()| atoms.comparison(formula));
        let facts = premises.iter().map(|(premise, _)| reflect(premise)).collect::<Result<Vec<_>>>()?;
        let goal = reflect(conclusion)?;
        let mut certificates = Vec::new();
        for steps in refutations {
            certificates.push(self.refutation(steps, premises.len(), &mut atoms)?);
        }
        let (naturals, integers) = (Code::list(self.terms(&atoms.naturals)?), Code::list(self.terms(&atoms.integers)?));
        let data = [naturals, integers, Code::list(facts), goal, Code::list(certificates), "Hae.verified".into()];
        let proofs = premises.iter().map(|(_, proof)| proof.clone());
        let proof = code!("Hae.arithmetic", Code::spaced(data.into_iter().chain(proofs)));
        Ok(code!("(", proof, " : ", self.bare(conclusion, Reading::Truth)?, ")"))
    }

    /// The checker's stack of facts starts with the denial on top of the premises, and each step pushes one.
    fn refutation(&mut self, steps: &[Step], premises: usize, atoms: &mut Atoms) -> Result<Code> {
        let (mut heights, mut written) = (Vec::<usize>::new(), Vec::new());
        for (position, step) in steps.iter().enumerate() {
            let top = premises + written.len();
            let back = |height: usize| Code::from((top - height + 1).to_string());
            let earlier = |position: &usize| back(heights[*position]);
            if let Step::Natural(term) | Step::Square(term) | Step::Multiple(term, _) = step {
                self.admit(term)?;
            }
            let line = match step {
                Step::Premise(_) | Step::Denial => {
                    let height = if let Step::Premise(index) = step { premises - 1 - index } else { premises };
                    if position + 1 < steps.len() {
                        heights.push(height);
                        continue;
                    }
                    code!("Hae.Sum [Hae.Times 1 ", back(height), "]")
                }
                Step::Natural(term) => code!("Hae.Natural ", atoms.term(term)),
                Step::Square(term) => code!("Hae.Square ", atoms.integer(term)),
                Step::Product(left, right) => code!("Hae.Product ", earlier(left), " ", earlier(right)),
                Step::Multiple(term, fact) => code!("Hae.Multiple ", atoms.integer(term), " ", earlier(fact)),
                Step::Sum(multiples) => {
                    let multiples =
                        multiples.iter().map(|(factor, fact)| code!("Hae.Times ", numeral(factor), " ", earlier(fact)));
                    code!("Hae.Sum ", Code::list(multiples))
                }
                Step::Cut(fact, divisor) => code!("Hae.Cut ", earlier(fact), " ", numeral(divisor)),
            };
            written.push(line);
            heights.push(top + 1);
        }
        self.grow(written.len())?;
        Ok(Code::list(written))
    }
}

/// The terms that are not multiplied out.
#[derive(Default)]
struct Atoms {
    naturals: Vec<Term>,
    integers: Vec<Term>,
    positions: HashMap<Term, usize>,
}

impl Atoms {
    fn comparison(&mut self, formula: &Formula) -> Result<Code> {
        let (relation, left, right) = match (formula.head(), formula.parts()) {
            (Head::False, _) => return Ok("Hae.Absurd".into()),
            (Head::Less, [left, right]) => ("Hae.Less", left, right),
            (Head::LessEqual, [left, right]) => ("Hae.AtMost", left, right),
            (Head::Equal, [left, right]) => ("Hae.Equal", left, right),
            _ => return Err(Error::Internal("a premise is not a comparison")),
        };
        let sort = if *left.sort() == Sort::Nat { "Hae.OnNat" } else { "Hae.OnInt" };
        Ok(apply!(sort, relation, self.term(left), self.term(right)))
    }

    fn integer(&mut self, term: &Term) -> Code {
        if *term.sort() == Sort::Nat { apply!("Hae.Embed", self.term(term)) } else { self.term(term) }
    }

    fn term(&mut self, term: &Term) -> Code {
        let is_natural = *term.sort() == Sort::Nat;
        let named = |name: &'static str| code!(if is_natural { "Hae.Nat" } else { "Hae.Int" }, name);
        deep(|| match (term.head(), term.parts()) {
            (Head::Numeral(value, _), _) => apply!(named("Const"), numeral(value)),
            (Head::Operator(Operator::Embed), [operand]) => self.integer(operand),
            (Head::Operator(Operator::Negate), [operand]) => apply!(named("Opp"), self.term(operand)),
            (Head::Operator(Operator::Add), [left, right]) => apply!(named("Add"), self.term(left), self.term(right)),
            (Head::Operator(Operator::Multiply), [left, right]) => {
                apply!(named("Mul"), self.term(left), self.term(right))
            }
            (Head::Operator(Operator::Subtract), [left, right]) if !is_natural => {
                apply!(named("Sub"), self.term(left), self.term(right))
            }
            (Head::Operator(Operator::Power), [base, exponent]) if let Head::Numeral(exponent, _) = exponent.head() => {
                apply!(named("Pow"), self.term(base), numeral(exponent))
            }
            _ => {
                let list = if is_natural { &mut self.naturals } else { &mut self.integers };
                let position = self.positions.entry(term.clone()).or_insert_with(|| {
                    list.push(term.clone());
                    list.len()
                });
                apply!(named("Atom"), position.to_string())
            }
        })
    }
}

/// A number in a place whose type tells Coq how to read it.
fn numeral(value: &Integer) -> Code {
    if *value < Integer::ZERO { format!("({value})") } else { value.to_string() }.into()
}
