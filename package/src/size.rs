//! The sizes of trees.

use hae_kernel::{Binder, Definition, Error, Expression, Head, Limits, Operator, Sort, Term, deep};
use hae_sequent::build::matching;
use hashbrown::HashMap;

use crate::{Function, Generic, is_variable, variables_of};

/// What a size counts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Count {
    /// The constructors of the sort itself that have fields: for a list, its length.
    Spine,
    /// Everything in the fields of other sorts: for a list, the sizes of its elements.
    Contents,
    /// Every constructor at any depth, and the value of each `Nat`.
    Everything,
}

/// The size functions made for one definition.
#[derive(Default)]
pub struct Sizes {
    made: HashMap<(Sort, Count), Definition>,
    /// The definition whose rank they take, if they are made after it, when some proof first needs them.
    pub ranked_as: Option<Definition>,
}

impl Sizes {
    /// A `Nat` is its own size.
    pub fn of(&mut self, term: Term, count: Count) -> Result<Term, Error> {
        let key = (term.sort().clone(), count);
        if key.0 == Sort::Nat {
            return Ok(term);
        }
        if !self.made.contains_key(&key) {
            let size = deep(|| self.define(&key.0, count))?;
            self.made.insert(key.clone(), size);
        }
        Ok(Expression::new(Head::Call(self.made[&key].clone()), [term]))
    }

    fn define(&mut self, sort: &Sort, count: Count) -> Result<Definition, Error> {
        let is_counted = |field: &Sort| count != Count::Spine && field != sort && has_size(field);
        let mut inner = HashMap::new();
        for field in (0..sort.constructor_count()).flat_map(|index| sort.fields(index)).filter(is_counted) {
            inner.insert(field.clone(), self.of(Expression::bound(0, field), Count::Everything)?);
        }
        inner.insert(sort.clone(), Expression::new(Head::Recurse(Sort::Nat), [Expression::bound(0, sort.clone())]));
        let body = matching(&Expression::bound(0, sort.clone()), |_, fields| {
            let sizes =
                fields.iter().filter_map(|it| Some(inner.get(it.sort())?.instantiate(std::slice::from_ref(it))));
            let own = Expression::natural(usize::from(
                count == Count::Everything || count == Count::Spine && !fields.is_empty(),
            ));
            sizes.rfold(own, |sum, size| Expression::binary(Operator::Add, size, sum))
        });
        let (arguments, limits) = (vec![Binder::new("tree", sort.clone())], Limits::default());
        let size = Definition::new("size", &[], arguments, None, body, limits)?;
        let size = self.ranked_as.iter().fold(size, Definition::ranked_as);
        size.declare(variables_of([sort]), Function { is_size: true, ..Function::default() }, limits);
        Ok(size)
    }
}

/// Whether its values differ in size.
pub fn has_size(sort: &Sort) -> bool {
    !is_variable(sort) && (0..sort.constructor_count()).any(|index| !sort.fields(index).is_empty())
}
