//! `match`, with each shared arm written once.
//!
//! Coq copies an arm for each constructor that it serves, so nested matches would be exponential there. A large shared
//! arm is therefore a function of `tt`, passed in from outside:
//! `Hae.share (fun _ => arm) (fun rest => match t with c => u | _ => rest tt end)`.

use hae_kernel::{Expression, Head, Sort, Term};
use hae_package::{Arm, arms};
use hashbrown::HashMap;

use super::Result;
use super::code::{Code, apply, code, tuple};
use super::conversion::{Proof, then};
use super::expression::{BINDER, Place};
use super::writer::Writer;

/// An arm of more nodes than this is not left for Coq to copy.
const LARGEST_COPIED: usize = 16;

impl Writer {
    /// A `match` on `subject` instead of its own.
    pub fn print_match(&mut self, subject: Code, term: &Term, place: Place) -> Result<Code> {
        let arms = arms(term);
        if !arms.iter().any(is_passed_in) {
            return self.print_arms(subject, term, &arms, Vec::new(), place);
        }
        Ok(code!("Hae.share ", self.print_shared(subject, term, &arms, place)?))
    }

    /// The two arguments of `Hae.share`.
    fn print_shared(&mut self, subject: Code, term: &Term, arms: &[Arm], place: Place) -> Result<Code> {
        let mut bodies = Vec::new();
        for arm in arms.iter().filter(|arm| is_passed_in(arm)) {
            bodies.push(Code::function(["(_ : unit)".into()], self.print(&arm.function, place, BINDER)?));
        }
        self.nested(|writer| {
            let names: Vec<Code> = bodies.iter().map(|_| writer.field("rest").into()).collect();
            let matching = writer.print_arms(subject, term, arms, names.clone(), place)?;
            Ok(code!(tuple(&bodies), " ", Code::function([binder_of(&names)], matching)))
        })
    }

    /// `passed` has the names of the arms that are passed in. Without them, all are written in place.
    fn print_arms(
        &mut self,
        subject: Code,
        term: &Term,
        arms: &[Arm],
        passed: Vec<Code>,
        place: Place,
    ) -> Result<Code> {
        let (sort, mut passed, mut written) = (term.parts()[0].sort(), passed.into_iter(), Vec::new());
        for (position, arm) in arms.iter().enumerate() {
            written.push(self.nested(|writer| {
                let (mut fields, mut body) = (Vec::new(), &arm.function);
                while let (Head::Lambda(binder), [inner]) = (body.head(), body.parts()) {
                    let name = writer.field(&binder.name);
                    writer.scope.bound.push(name.clone());
                    fields.push(name.into());
                    body = inner;
                }
                let pattern = match arm.constructors[..] {
                    [only] => writer.pattern(sort, only, fields)?,
                    // Coq would drop a `match` that has nothing but `_`.
                    _ if position > 0 && position + 1 == arms.len() => "_".into(),
                    _ => writer.alternatives(sort, &arm.constructors)?,
                };
                let body = match is_passed_in(arm).then(|| passed.next()).flatten() {
                    Some(name) => code!(name, " tt"),
                    None => writer.print(body, place, BINDER)?,
                };
                Ok(code!(" | ", pattern, " => ", body))
            })?);
        }
        Ok(code!("match ", subject, " return ", self.sort(term.sort())?, " with", Code::concat(written), " end"))
    }

    fn alternatives(&mut self, sort: &Sort, constructors: &[usize]) -> Result<Code> {
        let pattern = |&index: &usize| self.pattern(sort, index, vec!["_".into(); sort.fields(index).len()]);
        Ok(Code::join(" | ", constructors.iter().map(pattern).collect::<Result<Vec<_>>>()?))
    }

    /// A proof that a `match` which passes arms in equals one that Coq can reduce. Left to itself, Coq would first try
    /// to take it for the `Hae.share` inside an arm, and then fail at each level in turn.
    pub fn opening(&mut self, term: &Term) -> Result<Proof> {
        let arms = arms(term);
        if !arms.iter().any(is_passed_in) {
            return Ok(None);
        }
        self.admit(term)?;
        let subject = self.term(&term.parts()[0])?;
        Ok(Some(apply!("Hae.shared", self.print_shared(subject, term, &arms, Place::TERM)?)))
    }

    /// A proof that two matches on trees are equal, whose subjects and arms are.
    pub fn same_match(&mut self, left: &Term, right: &Term) -> Result<Proof> {
        let (subject, mut same_arms) = (&left.parts()[0], None);
        if left.parts()[1..] != right.parts()[1..] {
            let right = with_subject(right, subject);
            let (opened, by_cases) = (self.opening(left)?, self.nested(|writer| writer.same_arms(left, &right))?);
            let closed = self.opening(&right)?.map(|proof| apply!("eq_sym", proof));
            same_arms = then(then(opened, Some(by_cases)), closed);
        }
        let same_subject = self.conversion(subject, &right.parts()[0])?;
        Ok(then(same_arms, same_subject.map(|proof| self.under_match(right, proof)).transpose()?))
    }

    /// For matches on one subject. What several constructors share on both sides is proved once.
    fn same_arms(&mut self, left: &Term, right: &Term) -> Result<Code> {
        let (subject, (ones, others)) = (&left.parts()[0], (arms(left), arms(right)));
        let (mut cases, mut names, mut proofs) = (Vec::new(), Vec::new(), Vec::new());
        for (constructors, one, other) in joint_arms(&ones, &others) {
            let [index] = constructors[..] else {
                proofs.push(self.equation(one, other)?);
                let name = Code::from(self.field("same"));
                cases.push(code!(" | ", self.alternatives(subject.sort(), &constructors)?, " => ", &name));
                names.push(name);
                continue;
            };
            let (one, other) = (&left.parts()[1 + index], &right.parts()[1 + index]);
            cases.push(self.nested(|writer| {
                let (_, variables) = writer.open_function(one)?;
                let fields = writer.terms(&variables)?;
                let pattern = writer.pattern(subject.sort(), index, fields)?;
                Ok(code!(" | ", pattern, " => ", writer.equation(&one.apply(&variables), &other.apply(&variables))?))
            })?);
        }
        let name = Code::from(self.local("subject"));
        let mut side = |term: &Term, arms: &[Arm]| {
            self.admit(term)?;
            self.print_arms(name.clone(), term, arms, Vec::new(), Place::TERM)
        };
        let motive = code!(" as ", &name, " return ", side(left, &ones)?, " = ", side(right, &others)?);
        let whole = code!("(match ", self.term(subject)?, motive, " with", Code::concat(cases), " end)");
        let passed = names.into_iter().zip(proofs);
        Ok(passed.rfold(whole, |rest, (name, proof)| apply!("Hae.share", proof, Code::function([name], rest))))
    }

    /// Puts both sides of an equation for the subject of a `match`. On a number, the sides are its views.
    pub fn under_match(&mut self, term: &Term, equation: Code) -> Result<Code> {
        let sort = term.parts()[0].sort();
        let sort = if *sort == Sort::Nat { "Hae.shape".into() } else { self.sort(sort)? };
        self.admit(term)?;
        self.nested(|writer| {
            let name = Code::from(writer.local("subject"));
            let context = Code::function(
                [code!("(", &name, " : ", sort, ")")],
                code!("Hae.held (", writer.print_match(name, term, Place::TERM)?, ")"),
            );
            Ok(apply!("f_equal", context, equation))
        })
    }
}

pub fn with_subject(matching: &Term, subject: &Term) -> Term {
    Expression::new(Head::Match, [subject].into_iter().chain(&matching.parts()[1..]).cloned())
}

fn is_passed_in(arm: &Arm) -> bool {
    arm.constructors.len() > 1 && arm.function.size() > LARGEST_COPIED
}

/// `x`, or `'(x, y)`.
pub fn binder_of(names: &[Code]) -> Code {
    code!(if names.len() == 1 { "" } else { "'" }, tuple(names))
}

/// The groups of constructors that share an arm in both matches, each with those two arms.
fn joint_arms<'a>(ones: &'a [Arm], others: &'a [Arm]) -> Vec<(Vec<usize>, &'a Expression, &'a Expression)> {
    let places = others.iter().enumerate().flat_map(|(at, arm)| arm.constructors.iter().map(move |&index| (index, at)));
    let (places, mut joint) = (HashMap::<usize, usize>::from_iter(places), Vec::new());
    for one in ones {
        let mut constructors = one.constructors.clone();
        constructors.sort_by_key(|index| places[index]);
        let groups = constructors.chunk_by(|first, second| places[first] == places[second]);
        joint.extend(groups.map(|group| (group.to_vec(), &one.function, &others[places[&group[0]]].function)));
    }
    joint
}
