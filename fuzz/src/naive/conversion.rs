//! Equality up to computation, by full normal forms. It identifies at least what the kernel does.

use hae_kernel::{Head, Operator, Sort};
use num_bigint::{BigInt, Sign};

use super::definition::Unfolding;
use super::tree::Tree;
use super::{Checked, Naive, Refusal, require};

/// What one level of normalisation costs, which also bounds its depth.
const FUEL_FOR_A_STEP: usize = 4;

impl Naive {
    pub(super) fn require_convertible(&self, left: &Tree, right: &Tree) -> Checked {
        let same = left.is_alike(right) || self.normalize(left)?.is_alike(&self.normalize(right)?);
        require(same, "two expressions differ even after computation")
    }

    fn normalize(&self, tree: &Tree) -> Checked<Tree> {
        (0..FUEL_FOR_A_STEP).try_for_each(|_| self.burn())?;
        let (head, parts) = match tree {
            Tree::Apply(head, parts) => {
                (head, parts.iter().map(|part| self.normalize(part)).collect::<Checked<Vec<_>>>()?)
            }
            Tree::Bind(binding, variable, body) => {
                return Ok(Tree::Bind(*binding, variable.clone(), self.normalize(body)?.into()));
            }
            _ => return Ok(tree.clone()),
        };
        let rebuilt = Tree::Apply(head.clone(), parts[..].into());
        let contractum = match head {
            Head::Construct(..) => None,
            _ if rebuilt.sort() != Sort::Prop && rebuilt.is_closed() => {
                return self.evaluate(&rebuilt).ok_or(Refusal::OutOfFuel);
            }
            Head::Call(definition) => match self.definitions[definition].unfolding {
                Unfolding::Never => None,
                Unfolding::OnConstructor(position)
                    if constructor(&parts[definition.parameters().len() + position]).is_none() =>
                {
                    None
                }
                _ => Some(self.unfold(definition, &parts)),
            },
            Head::Let(_) => Some(parts[1].at(&parts[..1])),
            Head::If if parts[0].is_closed() => {
                Some(parts[if self.decide(&parts[0]).ok_or(Refusal::OutOfFuel)? { 1 } else { 2 }].clone())
            }
            Head::Match => constructor(&parts[0]).map(|(index, fields)| parts[1 + index].at(&fields)),
            Head::Operator(Operator::Add) if rebuilt.sort() == Sort::Nat => {
                let ((left, first), (right, second)) = (offset(&parts[0]), offset(&parts[1]));
                let both = left.zip(right).map(|(left, right)| Tree::operate(Operator::Add, [left, right]));
                return Ok(with_offset(both.as_ref().or(left).or(right), first + second));
            }
            _ => None,
        };
        contractum.map_or(Ok(rebuilt), |contractum| self.normalize(&contractum))
    }
}

/// The constructor and the fields of a normal term, if it shows them.
fn constructor(term: &Tree) -> Option<(usize, Vec<Tree>)> {
    match (term, offset(term)) {
        (Tree::Apply(Head::Construct(_, index), fields), _) => Some((*index, fields.to_vec())),
        (_, (base, number)) if number.sign() == Sign::Plus => Some((1, vec![with_offset(base, number - 1)])),
        (_, (base, _)) => base.is_none().then_some((0, Vec::new())),
    }
}

/// A normal `Nat` as `base + number`.
fn offset(term: &Tree) -> (Option<&Tree>, BigInt) {
    match (term, term.under(&Head::Operator(Operator::Add))) {
        (Tree::Number(number, _), _) => (None, number.clone()),
        (_, Some([base, Tree::Number(number, _)])) => (Some(base), number.clone()),
        _ => (Some(term), BigInt::ZERO),
    }
}

fn with_offset(base: Option<&Tree>, number: BigInt) -> Tree {
    match base {
        None => Tree::natural(number),
        Some(base) if number == BigInt::ZERO => base.clone(),
        Some(base) => Tree::operate(Operator::Add, [base, &Tree::natural(number)]),
    }
}
