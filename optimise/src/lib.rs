//! The optimiser: from a raw T′ term to a [`Module`], which the fast engine runs and the emitters translate.
//!
//! Every pass keeps the types, and keeps the rounds of a run under `--merge first`.

mod check;
mod erase;
mod flow;
mod fold;
mod form;
mod horn;
mod lower;
mod memoise;
mod names;
mod order;
mod print;
mod simplify;
mod types;
mod uncurry;

use std::fmt;

use hae_extract::{Instance, Program, Term};
use hae_kernel::{Expression, Parameter};

pub use check::IllTyped;
pub use form::{
    Atom, Block, Declaration, FALSE, Function, FunctionId, Memoise, Module, Operator, Origin, Primitive, Statement,
    TRUE, Variable, Variables,
};
pub use names::Names;
pub use types::{Type, TypeNode, Types};

use self::erase::erase;
use self::simplify::{Allowance, simplify};
use self::uncurry::{uncurry_closures, uncurry_functions};

/// What becomes the entry of the module.
#[derive(Clone, Copy)]
pub enum Root<'a> {
    /// The realizer of a theorem.
    Theorem(Instance),
    /// A closed term. If it is a function, its parameters are the entry's.
    Driver(Term),
    /// A closed term or decidable formula of the logic.
    Expression(&'a Expression),
}

#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    /// Parameters to specialise the program to, with values that mention no parameter.
    pub values: &'a [(Parameter, Expression)],
    /// Keeps the check of every assumed instance, needed or not.
    pub check_assumed: bool,
    /// Keeps the guard of `crec`, which can fail only if something false is assumed.
    pub guard_recursion: bool,
    /// Inlines small theorems and definitions, for speed. Otherwise each keeps a function of its own, for the reader.
    pub flatten: bool,
}

#[derive(Debug)]
pub enum OptimiseError {
    /// The term shares its parts, and is too large once they are written out.
    TooLarge,
    /// The term is not of the kind that the decoration gives.
    Unsupported(&'static str),
    /// A bug in the optimiser.
    IllTyped(IllTyped),
}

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
    memoise::choose(&mut module);
    module.merge_wrappers();
    module.check(program).map_err(OptimiseError::IllTyped)?;
    Ok(module)
}

impl fmt::Display for OptimiseError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLarge => write!(formatter, "the program has more than {} variables", lower::MOST_VARIABLES),
            Self::Unsupported(what) => write!(formatter, "the optimiser met {what}"),
            Self::IllTyped(error) => write!(formatter, "the optimised program is ill typed: {error}"),
        }
    }
}

impl std::error::Error for OptimiseError {}
