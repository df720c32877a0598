use hae_extract::{Constant, Merge, Monad, Program, Term, TypeNode};
use hae_kernel::{Binder, Derivation, Expression, Limits, Operator, Rule, Side, Sort, Theorem};

use super::{Counterexamples, normal_form, normal_form_in, numeral};

/// `crec (λn earlier. (λx. x + 1) (earlier next)) 3`, where `next` is a term in `n`.
fn counting_calls(program: &Program, next: impl Fn(Expression) -> Expression) -> Term {
    let nat = program.sort_type(&Sort::Nat);
    let n = Expression::variable(0, Sort::Nat);
    let add_one =
        program.lambda(program.individual(0, "x", &Sort::Nat), program.logic(Expression::successor(n.clone())));
    let step = program.function("earlier", program.arrow(&[nat], nat), |earlier| {
        program.apply(add_one, &[program.apply(earlier, &[program.logic(next(n))])])
    });
    program.call(
        Constant::Recursor,
        &[program.lambda(program.individual(0, "n", &Sort::Nat), step), numeral(program, 3)],
        nat,
    )
}

#[test]
fn the_guard_of_crec_gives_a_dummy_where_the_argument_does_not_drop() {
    let program = &Program::new(Monad::Identity, Merge::First);
    let predecessor = |n| Expression::binary(Operator::Subtract, n, Expression::natural(1));
    assert_eq!(normal_form(program, counting_calls(program, predecessor)), numeral(program, 4));
    assert_eq!(normal_form(program, counting_calls(program, |n| n)), numeral(program, 1));
    assert_eq!(normal_form(program, counting_calls(program, Expression::successor)), numeral(program, 1));
}

#[test]
fn a_canonical_realizer_takes_the_leftmost_disjunct_and_the_least_witness() {
    let program = &Program::new(Monad::Identity, Merge::First);
    let (x, number) = (Expression::bound(0, Sort::Nat), Expression::natural);
    let either = Expression::or(Expression::less(number(6), x.clone()), Expression::less(number(3), x.clone()));
    let formula =
        Expression::exists(Binder::new("x", Sort::Nat), Expression::and(Expression::less(x, number(9)), either));
    assert_eq!(program.show(normal_form(program, program.canonical(&formula))), "pair 4 (pair * (inr *))");
}

#[test]
fn em_guesses_until_the_state_has_a_counterexample() {
    let small = Expression::less(Expression::bound(0, Sort::Nat), Expression::natural(5));
    let claimed = Expression::forall(Binder::new("y", Sort::Nat), small);
    let statement = hae_kernel::excluded_middle(&claimed, &mut hae_kernel::Budget::new(Limits::default())).unwrap();
    let derivation: Derivation = Rule::ExcludedMiddle(claimed.clone()).into();
    let theorem = Theorem::check("either", &[], statement, derivation, Limits::default()).unwrap();

    let program = &Program::new(Monad::Interactive, Merge::First);
    let realizer = program.realizer(program.extract(&theorem, &[]).unwrap());
    let (guess, refuted) = program.components(program.yielded(program.type_of(realizer)));
    // The guess is tested at 7, and a counterexample is returned.
    let test = program.function("guess", guess, |guess| {
        program.then(program.apply(guess, &[numeral(program, 7)]), program.unit(numeral(program, 0)))
    });
    let read = program.function("refuted", refuted, |pair| program.unit(program.first(pair)));
    let used = program.bind(realizer, "choice", |choice| program.case(choice, test, read));
    let run = program.apply(used, &[program.dummy(program.ty(TypeNode::State))]);

    assert_eq!(program.show(normal_form(program, run)), "inr (throw[claim₁] 5 7)");
    let state = Counterexamples::from_iter([(program.claim_of(&claimed).unwrap(), Expression::natural(7))]);
    assert_eq!(program.show(normal_form_in(program, run, &state)), "inl 7");
}

#[test]
fn a_derivation_nested_deeply_is_extracted_and_printed() {
    let truth = Expression::truth(true);
    let derivation = (0..25_000).fold(Derivation::from(Rule::Truth), |inner, _| {
        let pair = Rule::AndIntroduction(inner, Rule::Truth.into());
        Rule::AndElimination(
            Side::Left,
            Rule::Stated(Expression::and(truth.clone(), truth.clone()), pair.into()).into(),
        )
        .into()
    });
    let theorem = Theorem::check("detours", &[], truth, derivation, Limits::default()).unwrap();
    let program = Program::new(Monad::Identity, Merge::First);
    program.extract(&theorem, &[]).unwrap();
    assert_eq!(program.listing(&hae_notation::OwnNames).unwrap().matches("prl").count(), 25_000);
}
