//! The values of the logic's sorts. Nothing here recurses, so a tree may be as deep as memory allows.

use std::convert::Infallible;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use hae_kernel::{DataType, Expression, Head, Integer, Sort, deep};
use hae_package::{Generic, Role, list_constructors, role};
use hashbrown::{HashMap, HashSet};
use rustc_hash::FxBuildHasher;

#[derive(Clone)]
pub enum Value {
    /// A `Nat` or an `Int`.
    Number(Integer),
    Data(Arc<Tree>),
}

pub struct Tree {
    pub data: DataType,
    pub constructor: usize,
    pub fields: Vec<Value>,
    hash: u64,
    size: u64,
}

impl Value {
    pub fn data(data: DataType, constructor: usize, fields: Vec<Value>) -> Value {
        let hash = FxBuildHasher.hash_one((constructor, &fields));
        let size = fields.iter().map(Value::size).fold(1, u64::saturating_add);
        Value::Data(Arc::new(Tree { data, constructor, fields, hash, size }))
    }

    /// The number of constructors and numbers, counting a shared one each time it occurs.
    pub fn size(&self) -> u64 {
        match self {
            Value::Number(_) => 1,
            Value::Data(tree) => tree.size,
        }
    }

    /// The value that numerals and constructors spell, or `None` for any other expression.
    pub fn of(expression: &Expression) -> Option<Value> {
        let Ok(value) = expression.fold::<Option<Value>, Infallible>(
            |part, _| match part.head() {
                Head::Numeral(number, _) => Some(Some(Value::Number(number.clone()))),
                _ => (!part.is_value()).then_some(None),
            },
            |part, fields, _| {
                let Head::Construct(data, constructor) = part.head() else { return Ok(None) };
                Ok(fields
                    .into_iter()
                    .collect::<Option<_>>()
                    .map(|fields| Value::data(data.clone(), *constructor, fields)))
            },
        );
        value
    }

    /// The term that spells this value, which must be of `sort`.
    pub fn to_expression(&self, sort: &Sort) -> Expression {
        self.spell(sort, &mut HashMap::new())
    }

    fn spell(&self, sort: &Sort, known: &mut HashMap<*const Tree, Expression>) -> Expression {
        let tree = match self {
            Value::Number(number) => return Expression::numeral(number.clone(), sort.clone()),
            Value::Data(tree) => tree,
        };
        if let Some(expression) = known.get(&Arc::as_ptr(tree)) {
            return expression.clone();
        }
        let fields = tree.fields.iter().zip(sort.fields(tree.constructor));
        let fields: Vec<_> = fields.map(|(field, sort)| deep(|| field.spell(&sort, known))).collect();
        let expression = sort.construct(tree.constructor, &fields);
        if Arc::strong_count(tree) > 1 {
            known.insert(Arc::as_ptr(tree), expression.clone());
        }
        expression
    }

    /// Reads what `Display` writes, and lists in brackets.
    pub fn parse(text: &str, sort: &Sort) -> Option<Value> {
        let mut rest = text;
        Value::read(&mut rest, sort).filter(|_| rest.trim().is_empty())
    }

    fn read(text: &mut &str, sort: &Sort) -> Option<Value> {
        let (word, rest) = text.split_at(text.find(['(', ',', ')', '[', ']']).unwrap_or(text.len()));
        let word = word.trim();
        *text = rest;
        let Sort::Data(data) = sort else { return word.parse().ok().map(Value::Number).filter(|it| it.fits(sort)) };
        let constructor = match role(sort) {
            Some(Role::Tuple) => word.is_empty().then_some(0)?,
            _ if word.is_empty() => return Value::read_brackets(text, data),
            _ => data.constructors().iter().position(|constructor| constructor.name == word)?,
        };
        let mut fields = Vec::new();
        for field in sort.fields(constructor) {
            skip(text, if fields.is_empty() { '(' } else { ',' })?;
            fields.push(deep(|| Value::read(text, &field))?);
        }
        if !fields.is_empty() {
            skip(text, ')')?;
        }
        Some(Value::data(data.clone(), constructor, fields))
    }

    fn read_brackets(text: &mut &str, list: &DataType) -> Option<Value> {
        let [nil, cons] = list_constructors(list)?;
        let (sort, mut elements) = (Sort::Data(list.clone()).fields(cons).swap_remove(0), Vec::new());
        skip(text, '[')?;
        while skip(text, ']').is_none() {
            if !elements.is_empty() {
                skip(text, ',')?;
            }
            elements.push(deep(|| Value::read(text, &sort))?);
        }
        Some(linked(list, [nil, cons], elements))
    }

    /// Whether this is a value of `sort`, as far as its outermost part shows.
    pub fn fits(&self, sort: &Sort) -> bool {
        match (self, sort) {
            (Value::Number(number), Sort::Nat) => *number >= Integer::ZERO,
            (Value::Number(_), Sort::Int) => true,
            (Value::Data(tree), Sort::Data(data)) => tree.data == *data,
            _ => false,
        }
    }

    pub fn as_number(&self) -> Option<&Integer> {
        if let Value::Number(number) = self { Some(number) } else { None }
    }

    /// Writes the value as a term, with `name` for the constructors that were declared.
    pub fn write<N: fmt::Display>(
        &self,
        out: &mut dyn fmt::Write,
        name: impl Fn(&DataType, usize) -> N,
    ) -> fmt::Result {
        self.write_with_brackets(out, name, |_| false)
    }

    /// The same, but with the lists of the sorts that pass `in_brackets` as `[1, 2]`.
    pub fn write_with_brackets<N: fmt::Display>(
        &self,
        out: &mut dyn fmt::Write,
        name: impl Fn(&DataType, usize) -> N,
        in_brackets: impl Fn(&DataType) -> bool,
    ) -> fmt::Result {
        enum Piece<'v> {
            Value(&'v Value),
            Punctuation(&'static str),
            /// What is left of a list in brackets, and what goes before its next element.
            Elements(&'v Value, &'static str),
        }
        let mut pending = vec![Piece::Value(self)];
        while let Some(next) = pending.pop() {
            match next {
                Piece::Punctuation(text) => out.write_str(text)?,
                Piece::Elements(Value::Data(list), before) if let [first, rest] = &list.fields[..] => {
                    pending.extend([Piece::Elements(rest, ", "), Piece::Value(first), Piece::Punctuation(before)]);
                }
                Piece::Elements(..) => out.write_char(']')?,
                Piece::Value(Value::Number(number)) => write!(out, "{number}")?,
                Piece::Value(list @ Value::Data(tree))
                    if in_brackets(&tree.data) && list_constructors(&tree.data).is_some() =>
                {
                    pending.extend([Piece::Elements(list, ""), Piece::Punctuation("[")]);
                }
                Piece::Value(Value::Data(tree)) => {
                    match tree.data.traits() {
                        Some(Role::Tuple) => {}
                        Some(Role::Bool) => out.write_str(&tree.data.constructors()[tree.constructor].name)?,
                        _ => write!(out, "{}", name(&tree.data, tree.constructor))?,
                    }
                    pending.extend((!tree.fields.is_empty()).then_some(Piece::Punctuation(")")));
                    for (position, field) in tree.fields.iter().enumerate().rev() {
                        pending
                            .extend([Piece::Value(field), Piece::Punctuation(if position == 0 { "(" } else { ", " })]);
                    }
                }
            }
        }
        Ok(())
    }
}

/// The list of these elements, in a sort with `nil` and `cons` at these positions.
pub(crate) fn linked(list: &DataType, [nil, cons]: [usize; 2], elements: Vec<Value>) -> Value {
    let empty = Value::data(list.clone(), nil, Vec::new());
    elements.into_iter().rfold(empty, |rest, first| Value::data(list.clone(), cons, vec![first, rest]))
}

/// Passes a mark, if it comes next.
fn skip(text: &mut &str, mark: char) -> Option<()> {
    text.trim_start().strip_prefix(mark).map(|rest| *text = rest)
}

impl<T: Into<Integer>> From<T> for Value {
    fn from(number: T) -> Self {
        Value::Number(number.into())
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        if let (Value::Number(one), Value::Number(other)) = (self, other) {
            return one == other;
        }
        let (mut pending, mut compared) = (vec![(self, other)], HashSet::new());
        while let Some(pair) = pending.pop() {
            match pair {
                (Value::Number(one), Value::Number(other)) if one == other => {}
                (Value::Data(one), Value::Data(other))
                    if one.hash == other.hash && one.constructor == other.constructor =>
                {
                    // Shared subtrees are compared once.
                    let is_shared = Arc::strong_count(one) > 1 || Arc::strong_count(other) > 1;
                    if !Arc::ptr_eq(one, other)
                        && (!is_shared || compared.insert((Arc::as_ptr(one), Arc::as_ptr(other))))
                    {
                        pending.extend(one.fields.iter().zip(&other.fields));
                    }
                }
                _ => return false,
            }
        }
        true
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Value::Number(number) => number.hash(state),
            Value::Data(tree) => state.write_u64(tree.hash),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(formatter, |data, constructor| data.constructors()[constructor].name.clone())
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        while let Some(field) = self.fields.pop() {
            if let Value::Data(tree) = field
                && let Some(mut tree) = Arc::into_inner(tree)
            {
                self.fields.append(&mut tree.fields);
            }
        }
    }
}
