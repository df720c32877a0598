//! The theorems about one recursive function, each made when it is first needed.

use std::sync::OnceLock;

use hae_kernel::{
    Budget, Definition, Derivation, Error, Expression, Head, Law, Limits, Recursion, Rule, Term, Theorem, deep,
};
use hae_package::{Generic, Group, projection, without_guards};
use hae_sequent::{abstracted, replace};

use crate::calls::Calls;
use crate::equation::plain_equation;
use crate::induction::{NoInduction, Principle, principle};
use crate::lemma::{Descent, call_of, own_values};
use crate::prover::{Method, Prover};
use hae_package::{Count, Sizes};
use hae_sequent::build::{applied, for_all, hole, introducing, law, reflexivity, rewrite, variables};

/// Each theorem is a template in the function's sort variables. They hold the function, so it must not hold them.
pub struct Theory {
    /// For a mutual recursion, the joint function.
    function: Definition,
    members: Vec<(Definition, OnceLock<Option<Theorem>>)>,
    descent: OnceLock<Option<Descent>>,
    equation: OnceLock<Option<Theorem>>,
    principle: OnceLock<Result<Principle, NoInduction>>,
}

/// Proves the descent of a finished definition by arithmetic. A structural one descends in the size of its argument.
pub fn prove_again(function: &Definition) -> Option<Descent> {
    let measure = match function.recursion() {
        Recursion::Guarded(measure) => measure.clone(),
        Recursion::None => Expression::natural(0),
        Recursion::Structural(position) => {
            let (arguments, mut sizes) = (variables(function.arguments(), 0), Sizes::default());
            sizes.ranked_as = Some(function.clone());
            abstracted(&sizes.of(arguments[*position].clone(), Count::Spine).ok()?, &arguments)
        }
    };
    let calls = Calls::of(function.arguments(), &without_guards(function)).ok()?;
    Prover::new(function.name(), function.parameters(), calls).ok()?.prove(&measure, Method::Automatic).ok()
}

impl Theory {
    /// Unless it is [told](Theory::tell) first, it proves the descent by arithmetic when it needs it.
    pub fn new(function: Definition) -> Theory {
        let (members, descent, equation, principle) = Default::default();
        Theory { function, members, descent, equation, principle }
    }

    pub fn add_member(&mut self, member: Definition) {
        self.members.push((member, OnceLock::new()));
    }

    /// Settles the descent by this attempt, unless it is settled. Says whether it is proved.
    pub fn tell(&self, attempt: impl FnOnce() -> Option<Descent>) -> bool {
        self.descent.get_or_init(|| self.declared(attempt())).is_some()
    }

    pub fn function(&self) -> &Definition {
        &self.function
    }

    pub fn members(&self) -> impl Iterator<Item = &Definition> {
        self.members.iter().map(|(member, _)| member)
    }

    fn declared(&self, descent: Option<Descent>) -> Option<Descent> {
        descent.inspect(|descent| descent.lemmas.iter().for_each(|lemma| self.declare(lemma)))
    }

    fn declare(&self, theorem: &Theorem) {
        theorem.declare(self.function.sort_variables().to_vec(), Vec::new(), Limits::default());
    }

    fn descent(&self) -> Option<&Descent> {
        self.descent.get_or_init(|| self.declared(prove_again(&self.function))).as_ref()
    }

    /// `forall x…. f(x…) = body`, where the kernel's own law would show guards that cannot fail, or a joint function.
    ///
    /// For a member of a mutual recursion it speaks of the members, and has guards if the descent is not proved.
    pub fn equation(&self, function: &Definition) -> Option<&Theorem> {
        match self.members.iter().position(|(member, _)| member == function) {
            Some(position) => self.members[position].1.get_or_init(|| self.member_equation(position).ok()).as_ref(),
            None => self.plain_equation(),
        }
    }

    pub fn principle(&self) -> Result<&Principle, NoInduction> {
        let make = || principle(&self.function, self.descent().ok_or(NoInduction::Unproved)?);
        self.principle.get_or_init(make).as_ref().map_err(NoInduction::clone)
    }

    fn plain_equation(&self) -> Option<&Theorem> {
        let make = || {
            let Recursion::Guarded(_) = self.function.recursion() else { return None };
            let (body, proof) = plain_equation(&self.function, self.descent()?);
            self.conclude(&self.function, body, proof).ok()
        };
        self.equation.get_or_init(make).as_ref()
    }

    fn member_equation(&self, position: usize) -> Result<Theorem, Error> {
        let (joint, member) = (&self.function, &self.members[position].0);
        let (group, _) = Group::of(joint).ok_or(Error::NoGoal)?;
        let own = variables(member.arguments(), 0);
        let mut arguments = Vec::new();
        group.call(position, &own, joint.arguments(), |all| {
            arguments = all;
            call_of(joint, arguments.clone())
        });
        let call = call_of(joint, arguments.clone());
        let (body, proof) = match self.plain_equation() {
            Some(plain) => {
                let equation = arguments.iter().fold(plain.statement(), |formula, _| &formula.parts()[0]);
                let cited = Rule::Theorem(plain.clone(), own_values(joint.parameters())).into();
                (equation.parts()[1].instantiate(&arguments), applied(cited, &arguments, []))
            }
            None => (joint.unfold(call.parts(), &mut Budget::new(Limits::default()))?, law(Law::Unfold, &call)),
        };
        let result = group.members[position].part.iter().fold(hole(joint.result()), |it, part| projection(it, *part));
        let proof = rewrite(joint.result(), Expression::equal(call_of(member, own), result), proof, reflexivity());
        self.conclude(member, self.in_members(group, group.body(position, &body)), proof)
    }

    /// With a call of a member for each use of the joint function.
    fn in_members(&self, group: &Group, term: &Term) -> Term {
        replace(term, |part, _| {
            let call = group.as_call(part, &self.function)?;
            let values = call.joint.parts()[..self.function.parameters().len()].iter().cloned();
            let arguments = call.arguments.iter().map(|argument| deep(|| self.in_members(group, argument)));
            Some(Expression::new(Head::Call(self.members[call.member].0.clone()), values.chain(arguments)))
        })
    }

    fn conclude(&self, function: &Definition, body: Term, proof: Derivation) -> Result<Theorem, Error> {
        let (binders, arguments) = (function.arguments(), variables(function.arguments(), 0));
        let statement = for_all(binders, &arguments, &Expression::equal(call_of(function, arguments.clone()), body));
        let (name, proof) = (format!("{}_equation", function.name()), introducing(binders, 0, proof));
        Theorem::check(name, function.parameters(), statement, proof, Limits::default()).inspect(|it| self.declare(it))
    }
}
