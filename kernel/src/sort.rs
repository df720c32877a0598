//! Sorts: the natural numbers, the integers, and finite trees.

use std::{fmt, mem, sync::Arc};

use crate::identity::{Note, declaration, fresh};
use crate::{Error, Expression, Head, Name, Term, deep};

/// What an expression stands for. Every sort of terms is inhabited.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    /// The natural numbers, with the constructors zero and successor.
    Nat,
    /// The integers.
    Int,
    /// Finite trees.
    Data(DataType),
    /// The sort of a formula. No variable has it.
    Prop,
}

/// A sort of finite trees.
#[derive(Clone)]
pub struct DataType(Arc<DataTypeContent>);
declaration!(DataType);

struct DataTypeContent {
    identity: u64,
    name: Name,
    note: Note,
    constructors: Vec<Constructor>,
    /// The first constructor with no field of the sort itself, and the defaults of its fields.
    default: (usize, Vec<Term>),
}

/// One way to make a tree.
#[derive(Clone, Debug)]
pub struct Constructor {
    /// Its name, which has no logical meaning.
    pub name: Name,
    /// What it takes.
    pub fields: Vec<Field>,
}

/// The sort of a constructor's argument.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Field {
    /// The sort being declared.
    Recursive,
    /// An earlier sort.
    Of(Sort),
}

impl DataType {
    /// Declares a new sort. Some constructor must have no recursive field.
    pub fn new(name: impl Into<Name>, constructors: Vec<Constructor>) -> Result<Self, Error> {
        let name = name.into();
        if constructors.iter().any(|constructor| constructor.fields.contains(&Field::Of(Sort::Prop))) {
            return Err(Error::NotFirstOrder);
        }
        let default = constructors.iter().enumerate().find_map(|(index, constructor)| {
            let defaults = constructor.fields.iter().map(|field| match field {
                Field::Recursive => None,
                Field::Of(sort) => Some(sort.default_value()),
            });
            Some((index, defaults.collect::<Option<_>>()?))
        });
        let default = default.ok_or_else(|| Error::EmptySort(name.clone()))?;
        Ok(DataType(Arc::new(DataTypeContent { identity: fresh(), name, note: Note::new(), constructors, default })))
    }

    /// The constructors, in the order of declaration.
    pub fn constructors(&self) -> &[Constructor] {
        &self.0.constructors
    }
}

impl Sort {
    /// Whether this is `Nat` or `Int`.
    pub fn is_number(&self) -> bool {
        matches!(self, Sort::Nat | Sort::Int)
    }

    /// How many constructors there are: two for `Nat`, and none for `Int`.
    pub fn constructor_count(&self) -> usize {
        match self {
            Sort::Nat => 2,
            Sort::Data(data) => data.constructors().len(),
            Sort::Int | Sort::Prop => 0,
        }
    }

    /// The sorts of a constructor's arguments.
    pub fn fields(&self, constructor: usize) -> Vec<Sort> {
        let resolve = |field: &Field| match field {
            Field::Recursive => self.clone(),
            Field::Of(sort) => sort.clone(),
        };
        match self {
            Sort::Nat if constructor == 1 => vec![Sort::Nat],
            Sort::Data(data) => {
                data.constructors().get(constructor).iter().flat_map(|it| &it.fields).map(resolve).collect()
            }
            _ => Vec::new(),
        }
    }

    /// A constructor applied to its arguments. On `Nat` that is `0`, or `n + 1`.
    pub fn construct(&self, constructor: usize, fields: &[Term]) -> Term {
        match (self, fields) {
            (Sort::Data(data), _) => Expression::new(Head::Construct(data.clone(), constructor), fields.to_vec()),
            (_, [predecessor]) => Expression::successor(predecessor.clone()),
            _ => Expression::numeral(0, self.clone()),
        }
    }

    /// What a guarded call gives when its measure does not drop.
    pub fn default_value(&self) -> Term {
        match self {
            Sort::Data(data) => self.construct(data.0.default.0, &data.0.default.1),
            _ => Expression::numeral(0, self.clone()),
        }
    }

    pub(crate) fn expect_first_order(&self) -> Result<(), Error> {
        if *self == Sort::Prop { Err(Error::NotFirstOrder) } else { Ok(()) }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sort::Data(data) => formatter.write_str(data.name()),
            _ => write!(formatter, "{self:?}"),
        }
    }
}

impl Drop for DataTypeContent {
    fn drop(&mut self) {
        deep(|| drop((mem::take(&mut self.constructors), mem::take(&mut self.default), self.note.take())));
    }
}
