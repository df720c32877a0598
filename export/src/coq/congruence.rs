//! Proofs that two expressions with the same head are the same, from proofs for their parts.

use hae_kernel::{Expression, Formula, Head, Parameter, Sort, Term, deep, unfold_predicates};

use super::code::{Code, apply, code, tuple};
use super::conversion::{Proof, then};
use super::expression::{Reading, kept_parts};
use super::writer::{Descent, Pointwise, Writer};
use super::{Error, Result};

impl Writer {
    /// A proof that two convertible formulas are equivalent, or have the same realizers.
    pub fn equivalence(&mut self, left: &Formula, right: &Formula, reading: Reading) -> Result<Proof> {
        if left == right {
            return Ok(None);
        }
        self.grow(1)?;
        // The later predicate may unfold to the earlier.
        let height = |formula: &Formula| if let Head::Call(predicate) = formula.head() { predicate.rank() } else { 0 };
        deep(|| match (left.head(), right.head()) {
            (Head::Call(predicate), _) if height(left) >= height(right) => {
                let left = predicate.unfold(left.parts(), &mut self.budget)?;
                self.equivalence(&left, right, reading)
            }
            (_, Head::Call(predicate)) => {
                let right = predicate.unfold(right.parts(), &mut self.budget)?;
                self.equivalence(left, &right, reading)
            }
            _ => self.same_connective(left, right, reading),
        })
    }

    fn same_connective(&mut self, left: &Formula, right: &Formula, reading: Reading) -> Result<Proof> {
        let module = if reading == Reading::Truth { "Hae.Truth." } else { "Hae." };
        let (lemma, premises) = match (left.head(), left.parts(), right.parts()) {
            (Head::Equal, [one, other], []) => return self.settled_equation(one, other, right).map(Some),
            (head, ..) if head != right.head() => return Err(Error::Internal("two formulas are not convertible")),
            (head @ (Head::And | Head::Or | Head::Implies), [a, b], [c, d]) => {
                let proofs = [self.equivalence(a, c, reading)?, self.equivalence(b, d, reading)?];
                if proofs.iter().all(Option::is_none) {
                    return Ok(None);
                }
                let mut premises = Vec::new();
                for (proof, side) in proofs.into_iter().zip([a, b]) {
                    premises.push(match proof {
                        Some(proof) => proof,
                        None => apply!(code!(module, "same_refl"), self.read(side, reading)?),
                    });
                }
                let lemma = match head {
                    Head::And => "same_and",
                    Head::Or => "same_or",
                    _ => "same_implies",
                };
                (lemma, Some(premises))
            }
            (head @ (Head::Forall(binder) | Head::Exists(binder)), [a], [b]) => {
                let each = self.nested(|writer| {
                    let (variable, binder) = writer.variable(&binder.name, &binder.sort)?;
                    let (a, b) = (a.instantiate(std::slice::from_ref(&variable)), b.instantiate(&[variable]));
                    Ok(writer.equivalence(&a, &b, reading)?.map(|proof| vec![Code::function([binder], proof)]))
                })?;
                (if matches!(head, Head::Forall(_)) { "same_all" } else { "same_some" }, each)
            }
            (Head::Parameter(_), ..) => ("same_equal", self.same_operands(left, right, 0)?.map(|proof| vec![proof])),
            (head, a @ [first, _], b) => {
                let sort = self.sort(first.sort())?;
                let relation = match head {
                    Head::Equal => apply!("@eq", sort),
                    Head::Less => code!(sort, ".lt"),
                    _ => code!(sort, ".le"),
                };
                ("same_atom", self.same_arguments(relation, a, b)?.map(|proof| vec![proof]))
            }
            _ => return Ok(None),
        };
        let is_relative = reading == Reading::Realizability && matches!(lemma, "same_implies" | "same_all");
        let state = if is_relative { self.in_state() } else { "".into() };
        Ok(premises.map(|premises| code!(module, lemma, state).apply(premises)))
    }

    /// A proof that two terms are equal, whose parts are.
    pub fn congruence(&mut self, left: &Term, right: &Term) -> Result<Proof> {
        match (left.head(), left.parts(), right.parts()) {
            (Head::Operator(_) | Head::Construct(..), ..) => self.same_operands(left, right, 0),
            (Head::Parameter(parameter), a, _) => {
                let Head::Parameter(twin) = right.head() else { return Err(Error::Internal("two bodies differ")) };
                let agreement = if parameter == twin { None } else { Some(self.agreement_at(parameter, a)?) };
                Ok(then(agreement, self.same_operands(left, right, 0)?))
            }
            (Head::Call(definition), a, b) => {
                let count = definition.parameters().len();
                let (values, others) = (kept_parts(definition, &a[..count]), kept_parts(definition, &b[..count]));
                let mut extensional = None;
                if values != others {
                    let mut given = [self.terms(&values)?, self.terms(&others)?].concat();
                    for (value, other) in values.iter().zip(&others) {
                        given.push(self.same_function(value, other)?);
                    }
                    given.extend(self.terms(&a[count..])?);
                    extensional = Some(self.extensionality(definition)?.apply(given));
                }
                Ok(then(extensional, self.same_operands(left, right, count)?))
            }
            (Head::If, a, b) => self.same_conditional(a, b).map(Some),
            (Head::Let(binder), [value, body], [other, rest]) => {
                let function = |body: &Term| Expression::lambda(binder.clone(), body.clone());
                Ok(Some(apply!(
                    "Hae.same_let",
                    self.equation(value, other)?,
                    self.same_function(&function(body), &function(rest))?
                )))
            }
            (Head::Match, [subject, ..], _) if *subject.sort() == Sort::Nat => {
                self.same_view(left.parts(), right.parts()).map(Some)
            }
            (Head::Match, ..) => self.same_match(left, right),
            _ => Ok(None),
        }
    }

    /// Applies the function of `right` to the operands of both, which start at the part `first`.
    fn same_operands(&mut self, left: &Expression, right: &Expression, first: usize) -> Result<Proof> {
        let function = self.function(right)?;
        self.same_arguments(function, &left.parts()[first..], &right.parts()[first..])
    }

    /// A proof of `function left… = function right…`.
    fn same_arguments(&mut self, function: Code, left: &[Term], right: &[Term]) -> Result<Proof> {
        let proofs = left.iter().zip(right).map(|(a, b)| self.conversion(a, b)).collect::<Result<Vec<_>>>()?;
        self.applied_to_equals(function, left, proofs)
    }

    /// Applies a function to both sides of equations, whose left sides are `arguments`.
    pub fn applied_to_equals(&mut self, function: Code, arguments: &[Term], proofs: Vec<Proof>) -> Result<Proof> {
        let Some(first) = proofs.iter().position(Option::is_some) else { return Ok(None) };
        let function = function.apply(self.terms(&arguments[..first])?);
        let mut whole: Proof = None;
        for (proof, argument) in proofs.into_iter().zip(arguments).skip(first) {
            let proof = self.or_reflexivity(proof, argument)?;
            whole = Some(match whole {
                None => apply!("f_equal", &function, proof),
                Some(whole) => apply!("Hae.same_call", whole, proof),
            });
        }
        Ok(whole)
    }

    /// A proof that two functions agree at every point.
    fn same_function(&mut self, left: &Expression, right: &Expression) -> Result<Code> {
        self.nested(|writer| {
            let (binders, variables) = writer.open_function(left)?;
            Ok(Code::function(binders, writer.equation(&left.apply(&variables), &right.apply(&variables))?))
        })
    }

    /// Adds a variable for each argument of an arm or of a parameter's value.
    pub fn open_function(&mut self, mut function: &Expression) -> Result<(Vec<Code>, Vec<Term>)> {
        let (mut binders, mut variables) = (Vec::new(), Vec::new());
        while let (Head::Lambda(binder), [body]) = (function.head(), function.parts()) {
            let name = self.field(&binder.name);
            variables.push(self.declare(name.clone(), &binder.sort));
            binders.push(self.typed(name, &binder.sort)?);
            function = body;
        }
        Ok((binders, variables))
    }

    fn same_conditional(&mut self, left: &[Expression], right: &[Expression]) -> Result<Code> {
        let (one, other) =
            (unfold_predicates(&left[0], &mut self.budget)?, unfold_predicates(&right[0], &mut self.budget)?);
        let tests = match self.equivalence(&one, &other, Reading::Truth)? {
            Some(same) => apply!("Hae.same_verdict", self.decides(&one)?, self.decides(&other)?, same),
            None => apply!("@eq_refl bool", self.test(&one)?),
        };
        let yes = self.nested(|writer| {
            let passed = Code::from(writer.local("passed"));
            if let Some(Pointwise { descent: Descent::Guarded { guard, .. }, .. }) = &mut writer.scope.pointwise {
                *guard = Some((one, passed.clone()));
            }
            Ok(Code::function([passed], writer.equation(&left[1], &right[1])?))
        })?;
        Ok(apply!("Hae.same_if", tests, yes, self.equation(&left[2], &right[2])?))
    }

    fn same_view(&mut self, left: &[Expression], right: &[Expression]) -> Result<Code> {
        let successor = self.nested(|writer| {
            let (mut binders, variables) = writer.open_function(&left[2])?;
            let (less, level) = (Code::from(writer.local("less")), writer.scope.variables.len() - 1);
            if let Some(Pointwise { descent: Descent::Number { position, smaller, .. }, .. }) =
                &mut writer.scope.pointwise
                && let Head::Variable(subject, _) = left[0].head()
            {
                let further = smaller.get(subject).map(|known| apply!("N.lt_trans _ _ _", &less, known));
                smaller
                    .extend(if subject == position { Some(less.clone()) } else { further }.map(|proof| (level, proof)));
            }
            binders.push(less);
            Ok(Code::function(binders, writer.equation(&left[2].apply(&variables), &right[2].apply(&variables))?))
        })?;
        Ok(apply!("Hae.same_view", self.equation(&left[0], &right[0])?, self.equation(&left[1], &right[1])?, successor))
    }

    /// A proof that a parameter, or the function being defined, agrees with its twin at these arguments.
    fn agreement_at(&mut self, parameter: &Parameter, arguments: &[Term]) -> Result<Code> {
        let written = self.terms(arguments)?;
        let unjustified = || Error::Internal("a recursive call is not smaller");
        let pointwise = self.scope.pointwise.as_ref().ok_or_else(unjustified)?;
        Ok(match (pointwise.agreements.get(parameter), &pointwise.descent) {
            (Some(hypothesis), _) | (None, Descent::Tree(hypothesis)) => hypothesis.clone().apply(written),
            (None, Descent::Number { below, position, smaller }) => {
                let Head::Variable(level, _) = arguments[*position].head() else { return Err(unjustified()) };
                apply!(below, tuple(&written), smaller.get(level).ok_or_else(unjustified)?)
            }
            (None, Descent::Guarded { below, guard }) => {
                let (below, (guard, passed)) = (below.clone(), guard.clone().ok_or_else(unjustified)?);
                let drops = match guard.head() {
                    Head::Less => apply!("Hae.guard_passed", passed),
                    _ => apply!("Hae.holds", self.decides(&guard)?, passed),
                };
                apply!(below, tuple(&written), drops)
            }
        })
    }
}
