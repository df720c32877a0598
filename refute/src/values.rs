//! Values that are one word each, and equal only if those words are.

use hae_kernel::{Expression, Head, Sort, Term, deep};
use hashbrown::HashMap;
use smallvec::SmallVec;

/// A number, or the index of a tree. The sort tells which.
pub type Value = i64;
pub type Fields = SmallVec<[Value; 4]>;

/// The trees met so far, each once.
#[derive(Default)]
pub struct Values {
    trees: Vec<(usize, Fields)>,
    indices: HashMap<(usize, Fields), Value>,
    /// Some of the values of each sort and size.
    pub(crate) by_size: HashMap<(Sort, usize), Vec<Value>>,
}

impl Values {
    pub fn tree(&mut self, constructor: usize, fields: Fields) -> Value {
        *self.indices.entry((constructor, fields)).or_insert_with_key(|tree| {
            self.trees.push(tree.clone());
            self.trees.len() as Value - 1
        })
    }

    /// The constructor and the fields of a `Nat` or a tree.
    pub fn parts(&self, value: Value, sort: &Sort) -> (usize, Fields) {
        match sort {
            Sort::Data(_) => self.trees[value as usize].clone(),
            _ if value == 0 => (0, Fields::new()),
            _ => (1, Fields::from_slice(&[value - 1])),
        }
    }

    /// The value of a term of numerals and constructors, unless a number is too large.
    pub fn of(&mut self, term: &Term) -> Option<Value> {
        let value = term.fold(
            |_, _| None,
            |part, fields, _| match part.head() {
                Head::Numeral(number, _) => Value::try_from(number).map_err(drop),
                Head::Construct(_, constructor) => Ok(self.tree(*constructor, Fields::from_slice(&fields))),
                _ => Err(()),
            },
        );
        value.ok()
    }

    pub fn term(&self, value: Value, sort: &Sort) -> Term {
        self.shared_term(value, sort, &mut HashMap::new())
    }

    fn shared_term(&self, value: Value, sort: &Sort, known: &mut HashMap<(Value, Sort), Term>) -> Term {
        if sort.is_number() {
            return Expression::numeral(value, sort.clone());
        }
        if let Some(term) = known.get(&(value, sort.clone())) {
            return term.clone();
        }
        let (constructor, fields) = self.parts(value, sort);
        let fields = fields.iter().zip(sort.fields(constructor));
        let fields: Vec<Term> = fields.map(|(field, sort)| deep(|| self.shared_term(*field, &sort, known))).collect();
        let term = sort.construct(constructor, &fields);
        known.insert((value, sort.clone()), term.clone());
        term
    }
}
