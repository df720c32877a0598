//! M1 to M3, as equations between what computations give when they are run.

use hae_extract::{Constant, Merge, Monad, Program, Term, TypeNode};
use hae_kernel::{Binder, Expression, Sort};

use super::{normal_form, numeral};

fn programs() -> impl Iterator<Item = Program> {
    let monads = [Monad::Identity, Monad::Exception, Monad::Interactive];
    monads.into_iter().flat_map(|monad| [Merge::First, Merge::All].map(|merge| Program::new(monad, merge)))
}

fn run(program: &Program, computation: Term) -> String {
    let state = (program.monad() == Monad::Interactive).then(|| program.dummy(program.ty(TypeNode::State)));
    program.show(normal_form(program, program.apply(computation, state.as_slice())))
}

/// Asserts `forall y. y < 5` at `instance`, and returns `instance`. It raises from 5 on, unless the monad cannot.
fn testing(program: &Program, instance: Term) -> Term {
    if program.monad() == Monad::Identity {
        return program.unit(instance);
    }
    let small = Expression::less(Expression::bound(0, Sort::Nat), Expression::natural(5));
    let (claim, _) = program.claim_of(&Expression::forall(Binder::new("y", Sort::Nat), small)).unwrap();
    let test = program.call(
        Constant::Assert(claim),
        &[numeral(program, 5), instance],
        program.computation(program.unit_type()),
    );
    program.then(test, program.unit(instance))
}

#[test]
fn m1_star_of_unit_changes_nothing() {
    for program in programs() {
        let nat = program.sort_type(&Sort::Nat);
        let unit = program.constant(Constant::Unit, program.arrow(&[nat], program.computation(nat)));
        let outcomes = [3, 7].map(|instance| {
            let computation = testing(&program, numeral(&program, instance));
            assert_eq!(run(&program, program.star(unit, &[computation])), run(&program, computation));
            run(&program, computation)
        });
        let expected =
            if program.monad() == Monad::Identity { ["3", "7"] } else { ["inl 3", "inr (throw[claim₁] 5 7)"] };
        assert_eq!(outcomes, expected);
    }
}

#[test]
fn m2_star_on_a_unit_is_application() {
    for program in programs() {
        let function = program.function("x", program.sort_type(&Sort::Nat), |x| testing(&program, x));
        for argument in [3, 7].map(|value| numeral(&program, value)) {
            let bound = program.star(function, &[program.unit(argument)]);
            assert_eq!(run(&program, bound), run(&program, program.apply(function, &[argument])));
        }
    }
}

#[test]
fn m3_merge_of_units_is_the_unit_of_the_pair() {
    for program in programs() {
        let (one, two) = (numeral(&program, 1), numeral(&program, 2));
        let merged = program.merge(program.unit(one), program.unit(two));
        assert_eq!(run(&program, merged), run(&program, program.unit(program.pair(one, two))));
    }
}

#[test]
fn raise_k_passes_its_arguments_in_order() {
    for program in programs() {
        let nat = program.sort_type(&Sort::Nat);
        let rotate = program.functions("x", &[nat; 3], |x| program.pair(x[2], program.pair(x[0], x[1])));
        let raised = program.raise(rotate, &[1, 2, 3].map(|value| program.unit(numeral(&program, value))));
        assert!(run(&program, raised).contains("pair 3 (pair 1 2)"));
    }
}

#[test]
fn merge_keeps_the_first_exception_or_both() {
    for program in programs().filter(|program| program.monad() != Monad::Identity) {
        let [fine, seven, eight] = [3, 7, 8].map(|instance| testing(&program, numeral(&program, instance)));
        assert_eq!(run(&program, program.merge(fine, eight)), "inr (throw[claim₁] 5 8)");
        assert_eq!(run(&program, program.merge(seven, fine)), "inr (throw[claim₁] 5 7)");
        let expected = match program.merge_policy() {
            Merge::First => "inr (throw[claim₁] 5 7)",
            Merge::All => "inr (exmerge (throw[claim₁] 5 7) (throw[claim₁] 5 8))",
        };
        assert_eq!(run(&program, program.merge(seven, eight)), expected);
    }
}
