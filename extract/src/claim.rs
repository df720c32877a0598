//! Claims: what `em` guesses, and what the knowledge state holds counterexamples to.

use hae_kernel::{Error, Expression, Formula, Head, Parts, Sort, deep, unfold_predicates};
use hae_package::{Role, role};

use crate::{Claim, ClaimData, Program};

impl Program {
    /// The shape of the left disjunct of an `em`, and the terms that fill its holes.
    ///
    /// Each largest subterm that mentions no variable bound in the claim is a hole, even a numeral. So two claims are
    /// one when their values are the same, however those were written.
    pub fn claim_of(&self, universal: &Formula) -> Result<(Claim, Vec<Expression>), Error> {
        let unfolded = self.pay(|budget| {
            unfold_predicates(universal, budget)?.fold(
                |part, _| part.is_value().then(|| part.clone()),
                |part, parts, _| match (part.head(), &parts[..]) {
                    (Head::Let(_), [value, body]) => {
                        budget.spend(body.size().min(4096))?;
                        Ok(body.instantiate(std::slice::from_ref(value)))
                    }
                    _ => Ok(part.with_parts(parts)),
                },
            )
        })?;
        let mut fillers = Vec::new();
        let formula = self.cut_holes(&unfolded, &mut fillers)?;
        Ok((self.claim_over(fillers.iter().map(|filler| filler.sort().clone()).collect(), formula)?, fillers))
    }

    /// The claim whose holes are the variables of a universal formula that has no predicate.
    pub fn claim_over(&self, holes: Vec<Sort>, formula: Formula) -> Result<Claim, Error> {
        let (Head::Forall(binder), [matrix]) = (formula.head(), formula.parts()) else {
            return Err(Error::WrongShape { needed: "a universal formula", found: formula });
        };
        let matrix = matrix.instantiate(&[Expression::variable(holes.len(), binder.sort.clone())]);
        Ok(Claim(self.claims.intern(ClaimData { holes, sort: binder.sort.clone(), matrix, formula })))
    }

    fn cut_holes(&self, part: &Expression, fillers: &mut Vec<Expression>) -> Result<Expression, Error> {
        self.pay(|budget| budget.spend(32))?;
        // An attempt is a part of a `match`, and no value that the author could name.
        let is_term = *part.sort() != Sort::Prop
            && role(part.sort()) != Some(Role::Attempt)
            && !matches!(part.head(), Head::Lambda(_));
        if is_term && part.loose_range() == 0 {
            fillers.push(part.clone());
            return Ok(Expression::variable(fillers.len() - 1, part.sort().clone()));
        }
        let parts = part.parts().iter().map(|inner| deep(|| self.cut_holes(inner, fillers)));
        Ok(part.with_parts(parts.collect::<Result<Parts, _>>()?))
    }
}
