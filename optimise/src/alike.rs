//! Joins the arms of a match that do the same. The cases of a proof differ until what computes nothing is erased.

use hae_kernel::deep;
use hashbrown::{HashMap, HashSet};

use crate::cases::Cases;
use crate::form::{Atom, Block, Module, Operator, Statement, Variable, Variables};
use crate::spelling::spell;

pub fn join_arms(module: &mut Module) {
    let uses = module.use_counts();
    let joiner = Joiner { uses, variables: &module.variables };
    module.functions.iter_mut().for_each(|function| _ = joiner.block(&mut function.body));
}

struct Joiner<'m> {
    uses: Vec<usize>,
    variables: &'m Variables,
}

impl Joiner<'_> {
    /// Gives the number of statements that are left in it, other than constants.
    fn block(&self, block: &mut Block) -> usize {
        let statement = |statement: &mut Statement| {
            let mut sizes: Vec<_> = statement.blocks.iter_mut().map(|inner| deep(|| self.block(inner))).collect();
            for generalises in [false, true] {
                sizes = self.join(statement, &sizes, generalises).unwrap_or(sizes);
            }
            usize::from(constant(statement).is_none()) + sizes.iter().sum::<usize>()
        };
        block.statements.iter_mut().map(statement).sum()
    }

    /// If it joins any arms, gives the sizes of those that stay. A case of a proof has its constructor in place of the
    /// subject, and with `generalises` that counts as the subject.
    fn join(&self, statement: &mut Statement, sizes: &[usize], generalises: bool) -> Option<Vec<usize>> {
        let Operator::Match(cases) = statement.operator.clone() else { return None };
        if sizes.len() < 3 && !cases.are_shared() {
            return None;
        }
        let subject = statement.operands[0].variable()?;
        let aliases = |position: usize, arm: &Block| {
            let mut aliases = HashSet::new();
            if let Some(variant) = cases.only(position).filter(|_| generalises) {
                arm.each_statement(&mut |inner| {
                    if constant(inner) == Some(variant)
                        && self.variables[inner.binds[0]].ty == self.variables[subject].ty
                    {
                        aliases.insert(inner.binds[0]);
                    }
                });
            }
            aliases
        };
        let mut of_size = HashMap::<usize, usize>::new();
        sizes.iter().for_each(|&size| *of_size.entry(size).or_default() += 1);
        // Each has the position of its first arm, and its variants.
        let (mut groups, mut spellings) = (Vec::<(usize, Vec<usize>)>::new(), HashMap::new());
        for (position, arm) in statement.blocks.iter().enumerate() {
            // An arm that is alone in its size is not spelled, which spares the long one in a chain of matches.
            let may_join = of_size[&sizes[position]] > 1 && arm.parameters.iter().all(|it| self.uses[it.index()] == 0);
            let group = may_join.then(|| {
                let tokens = spell(arm, aliases(position, arm).into_iter().chain([subject]), self.variables);
                *spellings.entry(tokens).or_insert(groups.len())
            });
            match group.and_then(|group| groups.get_mut(group)) {
                Some((_, variants)) => variants.extend(cases.variants(position)),
                None => groups.push((position, cases.variants(position))),
            }
        }
        if groups.len() == sizes.len() {
            return None;
        }
        let largest = (0..groups.len()).max_by_key(|&group| groups[group].1.len())?;
        groups[largest..].rotate_left(1);
        let mut arms = std::mem::take(&mut statement.blocks);
        for (position, variants) in &mut groups {
            variants.sort_unstable();
            let mut arm = std::mem::take(&mut arms[*position]);
            if variants.len() > 1 {
                let aliases = aliases(*position, &arm);
                arm.parameters.clear();
                replace(&mut arm, &aliases, subject);
            }
            statement.blocks.push(arm);
        }
        let sizes = groups.iter().map(|(position, _)| sizes[*position]).collect();
        statement.operator = Operator::Match(Cases::new(groups.into_iter().map(|(_, variants)| variants).collect()));
        Some(sizes)
    }
}

/// The variant that it builds, if that has no fields.
fn constant(statement: &Statement) -> Option<usize> {
    if let (&Operator::Construct(variant), []) = (&statement.operator, &statement.operands[..]) {
        Some(variant)
    } else {
        None
    }
}

/// Puts `subject` for its aliases, and drops the statements that bind those.
fn replace(arm: &mut Block, aliases: &HashSet<Variable>, subject: Variable) {
    if aliases.is_empty() {
        return;
    }
    arm.each_block_mut(&mut |block| {
        block.statements.retain(|statement| !statement.binds.iter().any(|bound| aliases.contains(bound)));
        for atom in block.statements.iter_mut().flat_map(|statement| &mut statement.operands).chain(&mut block.results)
        {
            if atom.variable().is_some_and(|variable| aliases.contains(&variable)) {
                *atom = Atom::Variable(subject);
            }
        }
    });
}
