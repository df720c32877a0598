//! Decision trees, in which no place is tested twice.

use hae_kernel::{Budget, Error, deep};
use hae_syntax::tree;

use super::split::Split;
use super::{Binding, Row, Table};

/// A node of a tree. Its children are positions in [`Tree::nodes`].
pub enum Decision<'a> {
    Arm(usize, Vec<(tree::Name<'a>, Binding)>),
    /// No row fits.
    Failure,
    Test(Split<usize>),
}

pub struct Tree<'a> {
    /// The root comes last.
    pub nodes: Vec<Decision<'a>>,
    /// For each arm, at how many leaves it stands.
    pub copies: Vec<usize>,
}

/// Why a tree was given up.
enum Excess {
    /// This arm would be written again.
    Repeats(usize),
    Size,
    Limit(Error),
}

struct Growth<'g, 'a> {
    table: &'g mut Table<'a>,
    budget: &'g mut Budget,
    tree: Tree<'a>,
    /// How many copies each arm may have, and how many nodes the tree.
    allowance: Option<(&'g [usize], usize)>,
}

impl<'a> Table<'a> {
    /// One tree for all the rows, however often it repeats an arm.
    pub fn whole_tree(&mut self, budget: &mut Budget) -> Result<Tree<'a>, Error> {
        self.grow(self.rows.clone(), None, budget).map_err(|excess| match excess {
            Excess::Limit(error) => error,
            _ => Error::NoGoal,
        })
    }

    /// Trees to be tried in turn, which together are no larger than the patterns, and repeat no arm beyond `copies`.
    pub fn trees(&mut self, copies: &[usize], budget: &mut Budget) -> Result<Vec<Tree<'a>>, Error> {
        let (mut trees, mut start) = (Vec::new(), 0);
        while let Some(first) = self.rows.get(start).map(|row| row.arm) {
            let mut end = self.rows[self.rows.len() - 1].arm + 1;
            let tree = loop {
                let rows: Vec<Row> = self.rows[start..].iter().take_while(|row| row.arm < end).cloned().collect();
                let size = 64 + 4 * self.measures[first..end].iter().map(|(tests, _)| tests).sum::<usize>();
                match self.grow(rows, (end > first + 1).then_some((copies, size)), budget) {
                    Ok(tree) => break tree,
                    Err(Excess::Repeats(arm)) => end = arm.max(first + 1),
                    Err(Excess::Size) => end = first + (end - first) / 2,
                    Err(Excess::Limit(error)) => return Err(error),
                }
            };
            trees.push(tree);
            start = self.rows.partition_point(|row| row.arm < end);
        }
        Ok(trees)
    }

    fn grow(
        &mut self,
        rows: Vec<Row<'a>>,
        allowance: Option<(&[usize], usize)>,
        budget: &mut Budget,
    ) -> Result<Tree<'a>, Excess> {
        budget.spend(self.measures.len()).map_err(Excess::Limit)?;
        let tree = Tree { nodes: Vec::new(), copies: vec![0; self.measures.len()] };
        let mut growth = Growth { table: self, budget, tree, allowance };
        growth.node(rows)?;
        Ok(growth.tree)
    }
}

impl<'a> Growth<'_, 'a> {
    fn node(&mut self, mut rows: Vec<Row<'a>>) -> Result<usize, Excess> {
        rows.truncate(rows.iter().position(|row| row.tests.is_empty()).map_or(rows.len(), |first| first + 1));
        let node = match rows.first() {
            _ if self.allowance.is_some_and(|(_, size)| self.tree.nodes.len() > size) => return Err(Excess::Size),
            None => Decision::Failure,
            Some(row) if row.tests.is_empty() => {
                self.tree.copies[row.arm] += 1;
                if self.allowance.is_some_and(|(copies, _)| self.tree.copies[row.arm] > copies[row.arm]) {
                    return Err(Excess::Repeats(row.arm));
                }
                Decision::Arm(row.arm, row.bindings.clone())
            }
            Some(_) => {
                let split = self.table.split(rows, self.budget).map_err(Excess::Limit)?;
                Decision::Test(split.try_map(|rows| deep(|| self.node(rows)))?)
            }
        };
        self.tree.nodes.push(node);
        Ok(self.tree.nodes.len() - 1)
    }
}
