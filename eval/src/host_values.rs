//! Truth values, tuples and lists, as a Rust program makes and reads them.
//!
//! A program has no sorts to name. So its tuples and lists are of templates, and take their sort where they are used.

use std::sync::LazyLock;

use hae_kernel::{Constructor, DataType, Field, Sort, deep};
use hae_package::{Generic, Role, bool_sort, list_constructors, sort_variable, tuple_components, tuple_sort};

use crate::value::{Value, linked};

static LIST: LazyLock<DataType> = LazyLock::new(|| {
    let constructor = |name: &str, fields| Constructor { name: name.into(), fields };
    let fields = vec![Field::Of(sort_variable("A")), Field::Recursive];
    DataType::new("List", vec![constructor("nil", Vec::new()), constructor("cons", fields)])
        .expect("`nil` has no field")
});

impl Value {
    /// A `Bool`. The `From<bool>` that numbers bring with them gives 0 or 1.
    pub fn boolean(value: bool) -> Value {
        let Sort::Data(data) = bool_sort() else { unreachable!("`Bool` is a data sort") };
        Value::data(data.clone(), usize::from(value), Vec::new())
    }

    /// A tuple, unless the sorts have none of so many components: there must be at least two.
    pub fn tuple(components: impl IntoIterator<Item = Value>) -> Option<Value> {
        let components: Vec<Value> = components.into_iter().collect();
        let sort = (components.len() > 1).then(|| tuple_sort(&vec![Sort::Nat; components.len()]).ok());
        let Sort::Data(data) = sort.flatten()? else { return None };
        Some(Value::data(data.template().clone(), 0, components))
    }

    /// A list, which serves for any sort that is made of `nil` and `cons`.
    pub fn list(elements: impl IntoIterator<Item = impl Into<Value>>) -> Value {
        linked(&LIST, [0, 1], elements.into_iter().map(Into::into).collect())
    }

    pub fn as_bool(&self) -> Option<bool> {
        let Value::Data(tree) = self else { return None };
        (tree.data.traits() == Some(&Role::Bool)).then_some(tree.constructor == 1)
    }

    pub fn as_tuple(&self) -> Option<&[Value]> {
        let Value::Data(tree) = self else { return None };
        (tree.data.traits() == Some(&Role::Tuple)).then_some(&tree.fields)
    }

    /// The elements, if its sort is made of `nil` and `cons`.
    pub fn as_list(&self) -> Option<Vec<&Value>> {
        let Value::Data(tree) = self else { return None };
        list_constructors(&tree.data)?;
        let (mut elements, mut list) = (Vec::new(), self);
        while let Value::Data(tree) = list
            && let [first, rest] = &tree.fields[..]
        {
            elements.push(first);
            list = rest;
        }
        Some(elements)
    }

    /// The same value as one of `sort`, if it is or can be one.
    #[doc(hidden)]
    pub fn at_sort(&self, sort: &Sort) -> Option<Value> {
        match (self, sort) {
            _ if self.fits(sort) => Some(self.clone()),
            (Value::Data(tree), Sort::Data(data)) if tree.data == *LIST => {
                let constructors = list_constructors(data)?;
                let sort = sort.fields(constructors[1]).swap_remove(0);
                let elements = self.as_list()?.into_iter().map(|element| deep(|| element.at_sort(&sort)));
                Some(linked(data, constructors, elements.collect::<Option<_>>()?))
            }
            (_, Sort::Data(data)) => {
                let (parts, sorts) =
                    self.as_tuple().zip(tuple_components(sort)).filter(|it| it.0.len() == it.1.len())?;
                let parts = parts.iter().zip(sorts).map(|(part, sort)| deep(|| part.at_sort(sort)));
                Some(Value::data(data.clone(), 0, parts.collect::<Option<_>>()?))
            }
            _ => None,
        }
    }
}
