//! Constructors are distinct and injective. The kernel has no rule for that: it follows from `match`.

use hae_kernel::{Budget, Derivation, Error, Expression, Formula, Head, Integer, Operator, Rule, Sort, Step, Term};
use hae_kernel::{constructor_form, convertible, reduce};

use crate::build::{hole, matching, reflexivity, refuted, rewrite, stated};

/// A decidable formula that computes to the truth if `subject` is built by this constructor.
pub fn is_built_by(subject: &Term, constructor: usize) -> Formula {
    let flag = matching(subject, |index, _| Expression::natural(usize::from(index == constructor)));
    Expression::equal(flag, Expression::natural(1))
}

/// States `false`, from [`is_built_by`] at a term that another constructor builds.
pub fn built_otherwise(proof: Derivation) -> Derivation {
    refuted(Expression::equal(Expression::natural(0), Expression::natural(1)), proof)
}

/// A term that computes to a field of `subject`, if that is built by this constructor.
pub fn field(subject: &Term, constructor: usize, position: usize) -> Term {
    let default = subject.sort().fields(constructor)[position].default_value();
    matching(subject, |index, fields| if index == constructor { fields[position].clone() } else { default.clone() })
}

/// What the constructors of its two sides say of an equation.
pub enum Verdict {
    /// The sides are the same up to computation.
    Trivial,
    /// This states `false`.
    Absurd(Derivation),
    /// It comes to these equations, each with a derivation that states it.
    Parts(Vec<(Formula, Derivation)>),
    Open,
}

/// `proof` states `left = right`. No derivation of the verdict binds anything, unless `proof` does.
pub fn verdict(left: &Term, right: &Term, proof: &Derivation, budget: &mut Budget) -> Result<Verdict, Error> {
    if convertible(left, right, budget)? {
        return Ok(Verdict::Trivial);
    }
    if left.is_closed() && right.is_closed() {
        return Ok(Verdict::Absurd(refuted(Expression::equal(left.clone(), right.clone()), proof.clone())));
    }
    let sort = left.sort();
    let forms =
        if *sort == Sort::Int { None } else { constructor_form(left, budget)?.zip(constructor_form(right, budget)?) };
    let Some(((one, ours), (other, theirs))) = forms else { return Ok(Verdict::Open) };
    let across = |motive| rewrite(sort, motive, proof.clone(), reflexivity());
    if one != other {
        return Ok(Verdict::Absurd(built_otherwise(across(is_built_by(&hole(sort), one)))));
    }
    if *sort == Sort::Nat {
        return Ok(Verdict::Parts(vec![cancelled(left, right, proof, budget)?]));
    }
    let part = |(position, (our, their)): (usize, (Term, Term))| {
        let equation = Expression::equal(our.clone(), their);
        (equation.clone(), stated(equation, across(Expression::equal(our, field(&hole(sort), one, position)))))
    };
    Ok(Verdict::Parts(ours.into_iter().zip(theirs).enumerate().map(part).collect()))
}

/// Whether two constructors clash at some depth of an equation.
pub fn clashes(left: &Term, right: &Term, budget: &mut Budget) -> Result<bool, Error> {
    let mut pending = vec![Expression::equal(left.clone(), right.clone())];
    while let Some(equation) = pending.pop() {
        match verdict(&equation.parts()[0], &equation.parts()[1], &reflexivity(), budget)? {
            Verdict::Absurd(_) => return Ok(true),
            Verdict::Parts(parts) => pending.extend(parts.into_iter().map(|(part, _)| part)),
            Verdict::Trivial | Verdict::Open => {}
        }
    }
    Ok(false)
}

/// Takes off all the successors that two numbers have in common, of which there may be very many.
fn cancelled(
    left: &Term,
    right: &Term,
    proof: &Derivation,
    budget: &mut Budget,
) -> Result<(Formula, Derivation), Error> {
    let ((left, ours), (right, theirs)) = (with_offset(left, budget)?, with_offset(right, budget)?);
    let less = |amount: &Integer| Expression::equal(plus(&left, &ours - amount), plus(&right, &theirs - amount));
    let (whole, rest) = (less(&Integer::ZERO), less((&ours).min(&theirs)));
    let refutation = |sign| vec![Step::Denial, Step::Premise(0), Step::Sum(vec![(Integer::ONE, 0), (sign, 1)])];
    let refutations = vec![refutation(Integer::NEG_ONE), refutation(Integer::ONE)];
    Ok((rest.clone(), Rule::Arithmetic(rest, vec![stated(whole, proof.clone())], refutations).into()))
}

/// A `Nat` as `base + offset`, up to computation. A numeral has no base.
pub fn with_offset(term: &Term, budget: &mut Budget) -> Result<(Option<Term>, Integer), Error> {
    let mut computed = term.clone();
    while let Some(reduced) = reduce(&computed, budget)? {
        computed = reduced;
    }
    Ok(match (computed.head(), computed.parts()) {
        (Head::Numeral(value, _), _) => (None, value.clone()),
        (Head::Operator(Operator::Add), [base, last]) if let Head::Numeral(offset, _) = last.head() => {
            (Some(base.clone()), offset.clone())
        }
        _ => (Some(term.clone()), Integer::ZERO),
    })
}

/// The reverse of [`with_offset`].
pub fn plus(base: &Option<Term>, offset: Integer) -> Term {
    match base {
        None => Expression::natural(offset),
        Some(base) if offset.is_zero() => base.clone(),
        Some(base) => Expression::binary(Operator::Add, base.clone(), Expression::natural(offset)),
    }
}
