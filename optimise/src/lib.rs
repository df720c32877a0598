//! The optimiser: from a raw T′ term to a [`Module`], which the fast engine runs and the emitters translate.
//!
//! Every pass keeps the types, and keeps the rounds of a run under `--merge first`.

mod alike;
mod cases;
mod check;
mod erase;
mod flow;
mod fold;
mod form;
mod horn;
mod joins;
mod lower;
mod memoise;
mod names;
mod order;
mod print;
mod request;
mod simplify;
mod spelling;
mod types;
mod uncurry;

use hae_extract::Program;

pub use cases::Cases;
pub use form::{
    Atom, Block, Declaration, FALSE, Function, FunctionId, Guard, Memoise, Module, Operator, Origin, Primitive,
    Statement, TRUE, Variable, Variables,
};
pub use names::{Names, sort_stem};
pub use order::components;
pub use request::{IllTyped, OptimiseError, Options, Root, Table};
pub use types::{Type, TypeNode, Types, variant_of};

use self::erase::erase;
use self::simplify::{Allowance, simplify};
use self::uncurry::{uncurry_closures, uncurry_functions};

/// Erasure uncovers closures to uncurry and inline, which uncovers more to erase. Few programs gain from a fourth turn.
const MOST_TURNS: usize = 4;

pub fn optimise(program: &Program, root: Root<'_>, options: Options<'_>) -> Result<Module, OptimiseError> {
    let mut module = lower::lower(program, root, options)?;
    module.sort_functions();
    let allowance = &mut Allowance::new(&module);
    simplify(&mut module, options.flatten, allowance);
    for turn in 0..MOST_TURNS {
        let mut changed = turn == 0;
        for uncurry in [uncurry_functions, uncurry_closures] {
            if uncurry(&mut module) {
                changed = true;
                simplify(&mut module, options.flatten, allowance);
            }
        }
        erase(&mut module, options.check_assumed);
        if !changed || turn + 1 == MOST_TURNS {
            break;
        }
        simplify(&mut module, options.flatten, allowance);
    }
    alike::join_arms(&mut module);
    joins::inline_lone_jumps(&mut module);
    memoise::choose(&mut module);
    module.merge_wrappers();
    module.name_instances();
    module.check(program).map_err(OptimiseError::IllTyped)?;
    Ok(module)
}
