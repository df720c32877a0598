//! The permutative reductions and the immediate simplifications.

use crate::graph::{Inference, Kind, Premise, Proof, Value};
use crate::reducer::Contraction;
use crate::{Connective, Reduction};

/// Moves an elimination into the branches of the rule `above` it, where it may meet an introduction.
pub(super) fn permutation(redex: &Proof, elimination: &Inference, above: &Inference) -> Contraction {
    let (reduction, first_branch) = match above.kind {
        Kind::ExcludedMiddleRule => (Reduction::ExcludedMiddlePermutation(eliminated(&elimination.kind)?), 0),
        Kind::OrElimination => (Reduction::OrPermutation, 1),
        Kind::ExistsElimination => (Reduction::ExistsPermutation, 1),
        Kind::Match => (Reduction::MatchPermutation, 0),
        // ⊥E is the elimination of a disjunction with no branches.
        Kind::Absurdity => (Reduction::AbsurdityPermutation, 1),
        _ => return None,
    };
    let mut permuted = above.clone();
    for branch in &mut permuted.premises[first_branch..] {
        // The minor premises come under the branch's binders, which must not capture them.
        if branch.binds.iter().any(|symbol| redex.may_mention(symbol.identity)) {
            *branch = branch.renamed();
        }
        let mut moved = elimination.clone();
        moved.premises[0].proof = branch.proof.clone();
        branch.proof = Proof::new(redex.same_conclusion(), moved);
    }
    Some((reduction, Proof::new(redex.same_conclusion(), permuted)))
}

fn eliminated(kind: &Kind) -> Option<Connective> {
    match kind {
        Kind::AndElimination(_) => Some(Connective::And),
        Kind::OrElimination => Some(Connective::Or),
        Kind::ImpliesElimination => Some(Connective::Implies),
        Kind::ForallElimination => Some(Connective::Forall),
        Kind::ExistsElimination => Some(Connective::Exists),
        _ => None,
    }
}

/// Replaces ∨E, ∃E or the EM1 rule by a branch that does not use its assumption.
pub(crate) fn simplification(inference: &Inference) -> Contraction {
    let (reduction, branches) = match inference.kind {
        Kind::OrElimination => (Reduction::OrSimplification, &inference.premises[1..]),
        Kind::ExistsElimination => (Reduction::ExistsSimplification, &inference.premises[1..]),
        Kind::ExcludedMiddleRule => (Reduction::ExcludedMiddleSimplification, &inference.premises[..]),
        _ => return None,
    };
    let branch: &Premise = branches.iter().find(|branch| !branch.uses_its_assumption())?;
    // The branch may still mention the eigenvariable, which must not become free.
    let variables = branch.binds.iter().take_while(|symbol| !symbol.is_assumption());
    Some((reduction, branch.instantiate(variables.map(|variable| Value::Term(variable.sort.default_value())))))
}
