//! A sort parameter has no values that a user could write, so a counterexample takes `Nat` for it.

use hae_kernel::{Expression, Head, Sort};
use hae_package::{Substitution, is_variable};
use hae_sequent::{replace, replace_variables};

/// A closed value or function, with `Nat` for each of these sort variables and a distinct numeral for each of their values.
pub fn at_numbers(value: &Expression, variables: &[Sort]) -> Option<Expression> {
    // Until the sorts are replaced, the variable of level `n` stands for the numeral `n`.
    let marked = replace(value, |part, _| match (part.head(), part.parts()) {
        (Head::Construct(..), [index]) if is_variable(part.sort()) => {
            let Head::Numeral(index, _) = index.head() else { return None };
            Some(Expression::variable(usize::try_from(index).ok()? + 1, part.sort().clone()))
        }
        _ => None,
    });
    let changed = Substitution::new(variables, &vec![Sort::Nat; variables.len()]).expression(&marked).ok()?;
    Some(replace_variables(&changed, |level, _| Expression::natural(level)))
}
