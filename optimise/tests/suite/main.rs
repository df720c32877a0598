//! The type checker of the program form. Whole optimisations are tested from source text, with the product.

use hae_extract::{Merge, Monad, Program};
use hae_kernel::{Expression, Operator};
use hae_optimise::{Atom, Block, Options, Root, optimise};

#[test]
fn damage_is_noticed() {
    let program = Program::new(Monad::Identity, Merge::First);
    let power = Expression::binary(Operator::Power, Expression::natural(2), Expression::natural(3));
    let fault = |damage: fn(&mut Block)| {
        let term = Expression::successor(power.clone());
        let mut module = optimise(&program, Root::Expression(&term), Options::default()).unwrap();
        damage(&mut module.functions[0].body);
        module.check(&program).unwrap_err().fault
    };
    assert!(fault(|body| body.statements[1].operands[1] = Atom::Int(1.into())).contains("wrong operands"));
    assert!(fault(|body| body.statements.reverse()).contains("outside its scope"));
    assert!(fault(|body| body.statements[1].binds = body.statements[0].binds.clone()).contains("bound twice"));
    assert!(fault(|body| body.results.clear()).contains("wrong parameters or results"));
}
