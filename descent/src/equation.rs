//! The equation of a function without its guards.
//!
//! Each part of the body is proved the *same* with its guards as without: equal if it is a term, and equivalent if it
//! is a formula. The conditions around it are hypotheses, so at a call its lemma applies.

use hae_kernel::{Case, Definition, Derivation, Expression, Formula, Head, Law, Parts, Rule, Side, Sort, Term, deep};
use hae_sequent::abstracted;

use crate::calls::{Branch, Node};
use crate::lemma::{Descent, call_of, drops, tied};
use crate::marks::with_calls;
use hae_sequent::build::*;

/// The body without guards and the proof that the call equals it, both over a variable for each argument.
pub(crate) fn plain_equation(function: &Definition, descent: &Descent) -> (Term, Derivation) {
    let arguments = variables(function.arguments(), 0);
    let (call, before) = (call_of(function, arguments.clone()), descent.measure.at(&arguments));
    let mut writer = Writer { function, descent, before, variables: arguments, conditions: Vec::new() };
    let Same { plain, guarded, proof } = writer.node(&descent.calls.root, 0);
    let proof = transitivity([&call, &guarded, &plain], law(Law::Unfold, &call), symmetry(&plain, &guarded, proof));
    (plain, proof)
}

struct Writer<'a> {
    function: &'a Definition,
    descent: &'a Descent,
    /// The measure at the arguments.
    before: Vec<Term>,
    variables: Vec<Term>,
    conditions: Vec<Derivation>,
}

/// A part in its two forms, and a derivation that states that they are the same.
struct Same {
    plain: Expression,
    guarded: Expression,
    proof: Derivation,
}

/// The hypothesis that a branch is the same in both forms, for all its variables and under its condition.
struct Lemma<'a> {
    branch: &'a Branch,
    level: usize,
    plain: Expression,
    guarded: Expression,
}

impl Writer<'_> {
    /// Under `depth` hypotheses.
    fn node(&mut self, node: &Node, depth: usize) -> Same {
        let guarded = self.guarded(&node.term);
        if !node.term.has_recursion() {
            return Same { proof: unchanged(&guarded, depth), plain: guarded.clone(), guarded };
        }
        let mut lemmas = Vec::new();
        let mut proofs = Vec::new();
        // The only other branches are sealed.
        let is_control = matches!(node.term.head(), Head::If | Head::Match | Head::And | Head::Or | Head::Implies);
        for branch in node.branches.iter().filter(|_| is_control || node.term.head().binder().is_some()) {
            let (lemma, proof) = deep(|| self.branch(branch, depth + lemmas.len()));
            lemmas.push(lemma);
            proofs.push(proof);
        }
        let depth = depth + lemmas.len();
        let operands: Vec<Same> = node.operands.iter().map(|operand| deep(|| self.node(operand, depth))).collect();
        let mut values: Vec<Term> = operands.iter().map(|operand| operand.plain.clone()).collect();

        // First with the plain operands on both sides. Then those on the guarded side are rewritten one by one.
        let shell = self.guarded(&node.shell);
        let between = shell.instantiate(&values);
        let (plain, core) = match node.call {
            Some(call) => self.call(call, &between, depth),
            None => {
                let plain = self.rebuilt(&between, &lemmas);
                let core = self.join(&plain, &between, &lemmas, depth);
                (plain, core)
            }
        };
        let mut proof = core;
        for (position, operand) in operands.into_iter().enumerate().filter(|(_, it)| it.plain != it.guarded) {
            values[position] = hole(operand.plain.sort());
            proof = rewrite(operand.plain.sort(), same(&plain, &shell.instantiate(&values)), operand.proof, proof);
            values[position] = operand.guarded;
        }
        let proof = stated(same(&plain, &guarded), proofs.into_iter().rfold(proof, |body, it| having(it, body)));
        Same { plain, guarded, proof }
    }

    fn branch<'b>(&mut self, branch: &'b Branch, level: usize) -> (Lemma<'b>, Derivation) {
        let outside = (self.variables.len(), self.conditions.len());
        let own = variables(&branch.variables, outside.0);
        let conditions = Vec::from_iter(branch.condition.iter().map(|it| tied(self.function, it)));
        self.variables.extend(own.iter().cloned());
        self.conditions.extend(conditions.iter().map(|_| hypothesis(level)));
        let Same { plain, guarded, proof } = self.node(&branch.node, level + conditions.len());
        self.variables.truncate(outside.0);
        self.conditions.truncate(outside.1);
        let statement = for_all(&branch.variables, &own, &implying(&conditions, same(&plain, &guarded)));
        let proof = stated(statement, introducing(&branch.variables, conditions.len(), proof));
        (Lemma { branch, level, plain: abstracted(&plain, &own), guarded: abstracted(&guarded, &own) }, proof)
    }

    fn guarded(&self, part: &Expression) -> Expression {
        with_calls(part, self.function.arguments().len(), |_, arguments| {
            let guard = drops(&self.descent.measure.at(&arguments), &self.before);
            Expression::new(
                Head::If,
                [guard, call_of(self.function, arguments), self.function.result().default_value()],
            )
        })
    }

    /// The call under a guard, and the proof that it equals the whole `if`.
    fn call(&self, call: usize, guarded: &Term, depth: usize) -> (Term, Derivation) {
        let (plain, case) = (guarded.parts()[1].clone(), hypothesis(depth));
        let holds = symmetry(guarded, &plain, project(Side::Right, case.clone()));
        let guard = self.descent.cite(call, self.function, &self.variables, &self.conditions);
        (plain, cases(law(Law::Conditional, guarded), holds, clash(project(Side::Left, case), guard)))
    }

    /// With the plain form of each branch.
    fn rebuilt(&self, guarded: &Expression, lemmas: &[Lemma]) -> Expression {
        let mut parts = Parts::from(guarded.parts());
        for Lemma { branch, plain, .. } in lemmas {
            for &position in &branch.positions {
                parts[position] = lambdas(&binders_of(&parts[position]), plain.clone());
            }
        }
        guarded.with_parts(parts)
    }

    /// Proves two forms the same that differ only in their branches.
    fn join(&self, plain: &Expression, guarded: &Expression, lemmas: &[Lemma], depth: usize) -> Derivation {
        match (plain.head(), lemmas) {
            (_, []) => unchanged(plain, depth),
            (Head::If, [test, yes, no]) => conditional(plain, guarded, [test, yes, no], depth),
            (Head::Let(_), [body]) => body.at(&plain.parts()[..1], reflexivity()),
            (Head::Match, _) => self.arms(plain, guarded, lemmas, depth),
            _ => {
                let way = |way| assuming(self.connective(plain, lemmas, way, depth));
                pair(way(Side::Left), way(Side::Right))
            }
        }
    }

    fn arms(&self, plain: &Term, guarded: &Term, lemmas: &[Lemma], depth: usize) -> Derivation {
        let (subject, sort) = (&plain.parts()[0], plain.parts()[0].sort());
        let with_hole =
            |term: &Term| term.with_parts([hole(sort)].into_iter().chain(term.parts()[1..].to_vec()).collect());
        let mut lemma_of = vec![None; plain.parts().len()];
        lemmas.iter().for_each(|lemma| lemma.branch.positions.iter().for_each(|it| lemma_of[*it] = Some(lemma)));
        let motive = Expression::equal(with_hole(plain), with_hole(guarded));
        let case = |(index, arm): (usize, &Expression)| {
            let binders = binders_of(arm);
            let fields = variables(&binders, self.variables.len());
            let back = symmetry(subject, &sort.construct(index, &fields), hypothesis(depth));
            let proof = match lemma_of[index + 1] {
                None => unchanged(&arm.apply(&fields), depth + 1),
                Some(lemma) if lemma.branch.positions.len() == 1 => lemma.at(&fields, hypothesis(depth)),
                Some(lemma) => {
                    let is_among = |condition: &Formula| {
                        let motive = condition
                            .with_parts([with_hole(&condition.parts()[0]), condition.parts()[1].clone()].into());
                        rewrite(sort, motive, back.clone(), reflexivity())
                    };
                    applied(hypothesis(lemma.level), &[], lemma.branch.condition.iter().map(is_among))
                }
            };
            let body = rewrite(sort, motive.clone(), back, proof);
            Case { fields: binders.into_iter().map(|it| it.name).collect(), hypotheses: vec!["h".into()], body }
        };
        Rule::Match(subject.clone(), plain.parts()[1..].iter().enumerate().map(case).collect()).into()
    }

    /// One form of a formula from the other, which is the hypothesis at `depth`. The way `Left` leads to the guards.
    fn connective(&self, plain: &Formula, lemmas: &[Lemma], way: Side, depth: usize) -> Derivation {
        let (given, back) = (hypothesis(depth), way.choose((Side::Right, Side::Left)));
        let (first, last) = (&lemmas[0], &lemmas[lemmas.len() - 1]);
        let carry = |way, proof| apply(project(way, hypothesis(first.level)), proof);
        // The plain left side, from the form that a way starts with.
        let plainly = |from, proof| if from == Side::Left { proof } else { carry(Side::Right, proof) };
        let onward = |values: &[Term], condition, proof| apply(project(way, last.at(values, condition)), proof);
        let variable = variables(&first.branch.variables, self.variables.len());
        match plain.head() {
            Head::And => {
                let [left, right] = [Side::Left, Side::Right].map(|side| project(side, given.clone()));
                pair(carry(way, left.clone()), onward(&[], plainly(way, left), right))
            }
            Head::Implies => {
                let premise = hypothesis(depth + 1);
                assuming(onward(&[], plainly(back, premise.clone()), apply(given, carry(back, premise))))
            }
            Head::Or => {
                let (verdict, disjunct) = (hypothesis(depth + 1), hypothesis(depth + 2));
                let holds = if way == Side::Left { carry(way, verdict.clone()) } else { verdict.clone() };
                let right = inject(Side::Right, onward(&[], verdict, disjunct.clone()));
                let fails = cases(given, inject(Side::Left, carry(way, disjunct)), right);
                cases(law(Law::Decide, &first.plain), inject(Side::Left, holds), fails)
            }
            Head::Forall(_) => {
                introducing(&first.branch.variables, 0, onward(&variable, reflexivity(), applied(given, &variable, [])))
            }
            _ => {
                let body = onward(&variable, reflexivity(), hypothesis(depth + 1));
                let witness = Rule::ExistsIntroduction(variable[0].clone(), body).into();
                Rule::ExistsElimination(given, first.branch.variables[0].name.clone(), "h".into(), witness).into()
            }
        }
    }
}

impl Lemma<'_> {
    /// The proof of the condition is left out if the branch has none.
    fn at(&self, values: &[Term], condition: Derivation) -> Derivation {
        applied(hypothesis(self.level), values, self.branch.condition.as_ref().map(|_| condition))
    }
}

fn conditional(plain: &Term, guarded: &Term, [test, yes, no]: [&Lemma; 3], depth: usize) -> Derivation {
    let [ours, theirs] = [depth, depth + 1].map(|level| move |side| project(side, hypothesis(level)));
    let agreed = |arm: &Lemma| {
        let across = transitivity([plain, &arm.plain, &arm.guarded], ours(Side::Right), arm.at(&[], ours(Side::Left)));
        transitivity([plain, &arm.guarded, guarded], across, symmetry(guarded, &arm.guarded, theirs(Side::Right)))
    };
    let carry = |way, proof| apply(project(way, hypothesis(test.level)), proof);
    let other = || law(Law::Conditional, guarded);
    let holds = cases(other(), agreed(yes), clash(theirs(Side::Left), carry(Side::Left, ours(Side::Left))));
    let fails = cases(other(), clash(ours(Side::Left), carry(Side::Right, theirs(Side::Left))), agreed(no));
    cases(law(Law::Conditional, plain), holds, fails)
}

fn same(plain: &Expression, guarded: &Expression) -> Formula {
    let implies = |premise: &Formula, conclusion: &Formula| Expression::implies(premise.clone(), conclusion.clone());
    match plain.sort() {
        Sort::Prop => Expression::and(implies(plain, guarded), implies(guarded, plain)),
        _ => Expression::equal(plain.clone(), guarded.clone()),
    }
}

fn unchanged(part: &Expression, depth: usize) -> Derivation {
    let identity = || assuming(hypothesis(depth));
    stated(same(part, part), if *part.sort() == Sort::Prop { pair(identity(), identity()) } else { reflexivity() })
}
