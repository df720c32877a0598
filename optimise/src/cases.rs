//! Which arm of a match each variant takes.

/// The variants of each arm. By default each variant has an arm of its own, in order.
///
/// An arm of several variants has no parameters. If there is such an arm then the last is one, and can be written `_`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cases(Vec<Vec<usize>>);

impl Cases {
    /// Arms that have one variant each must be in order, if they are all that there is.
    pub fn new(arms: Vec<Vec<usize>>) -> Self {
        Self(if arms.iter().all(|variants| variants.len() == 1) { Vec::new() } else { arms })
    }

    pub fn are_shared(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn variants(&self, arm: usize) -> Vec<usize> {
        self.0.get(arm).cloned().unwrap_or_else(|| vec![arm])
    }

    /// The variant of an arm that has just one.
    pub fn only(&self, arm: usize) -> Option<usize> {
        self.0.get(arm).map_or(Some(arm), |variants| (variants.len() == 1).then(|| variants[0]))
    }

    /// Whether the arm is shared, and takes all that the earlier ones leave.
    pub fn is_default(&self, arm: usize) -> bool {
        arm + 1 == self.0.len()
    }

    pub fn arm_of(&self, variant: usize) -> usize {
        self.0.iter().position(|variants| variants.contains(&variant)).unwrap_or(variant)
    }

    /// Each variant with its arm, in the order of the variants, for a match with `count` arms.
    pub fn by_variant(&self, count: usize) -> Vec<(usize, usize)> {
        let mut pairs: Vec<_> =
            (0..count).flat_map(|arm| self.variants(arm).into_iter().map(move |variant| (variant, arm))).collect();
        pairs.sort_unstable();
        pairs
    }
}
