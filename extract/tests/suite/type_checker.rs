use hae_extract::{Arm, Constant, Merge, Monad, Node, Program, TypeError, Variable};
use hae_kernel::{Expression, Sort};

#[test]
fn ill_typed_terms_are_refused() {
    let program = &Program::new(Monad::Interactive, Merge::First);
    let (unit, nat) = (program.unit_type(), program.sort_type(&Sort::Nat));
    let (trivial, one) = (program.trivial(), program.logic(Expression::natural(1)));
    let identity = program.function("x", nat, |x| x);
    assert_eq!(program.check(program.apply(identity, &[one])), Ok(nat));

    let wrong = [
        program.apply(identity, &[trivial]),
        program.apply(one, &[one]),
        program.first(one),
        program.conditional(one, one, one),
        program.conditional(program.logic(Expression::truth(true)), one, trivial),
        program.case(program.left(one, unit), identity, identity),
        program.constant(Constant::Trivial, nat),
        program.constant(Constant::Pair, program.arrow(&[nat, unit], program.product(unit, nat))),
        program.constant(Constant::Left, program.arrow(&[nat], program.sum(unit, nat))),
        program.term(Node::Logic(Expression::natural(1)), unit),
        // `star` needs a function into computations, and a computation.
        program.star(identity, &[program.unit(one)]),
        program.raise(identity, &[one]),
        program.matching(one, vec![Arm { fields: [].into(), body: one }]),
        program.matching(one, vec![Arm { fields: [].into(), body: one }; 2]),
    ];
    for term in wrong {
        assert!(program.check(term).is_err(), "{} was accepted", program.show(term));
    }
}

#[test]
fn a_variable_must_be_bound_at_its_sort_wherever_a_shared_term_occurs() {
    let program = &Program::new(Monad::Identity, Merge::First);
    let x = program.logic(Expression::variable(0, Sort::Nat));
    let under = |sort| program.lambda(program.individual(0, "x", &sort), x);
    assert!(program.check(under(Sort::Nat)).is_ok());
    for term in
        [x, under(Sort::Int), program.pair(under(Sort::Nat), x), program.pair(under(Sort::Nat), under(Sort::Int))]
    {
        assert_eq!(program.check(term), Err(TypeError::Unbound(Variable::Individual(0))));
    }
}
