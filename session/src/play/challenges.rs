//! The challenges of a game, kept as data.
//!
//! Each new candidate must meet them all. Written into the program, they would all be compiled again each time.

use std::collections::HashMap;
use std::sync::{Arc, PoisonError, RwLock};

use hae_eval::{Meaning, Parameters, Stop, Value};
use hae_extract::driver::{Ask, Series};
use hae_kernel::{Budget, Error, Expression, Head, Parameter, Sort, evaluate};

/// One reading of one value of a challenge.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Slot {
    Fetched(Sort),
    /// It has no value before the run, so it stays in the program.
    Written(Expression),
}

/// A challenge: the number of its form, and then the values that the form fetches.
type Row = Vec<Value>;

#[derive(Default)]
pub struct Challenges {
    rows: Arc<RwLock<Vec<Row>>>,
    numbers: HashMap<Vec<Vec<Slot>>, usize>,
    /// For each form, its first challenge, and an ask that fetches the values of any.
    forms: Vec<(usize, Ask)>,
    /// The function that fetches each column of the rows, at each sort.
    columns: HashMap<(usize, Sort), Parameter>,
}

impl Challenges {
    /// `index` is the variable by which the program counts them. `meanings` learns how to fetch.
    pub fn push(
        &mut self,
        ask: &Ask,
        index: &Expression,
        meanings: &mut Parameters,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let mut row = vec![0.into()];
        let mut value_of = |term: &Expression| match term.head() {
            Head::Lambda(_) => None,
            _ => Value::of(&evaluate(term, budget).ok()?),
        };
        let mut slot = |term: &Expression| match value_of(term) {
            Some(value) => {
                row.push(value);
                Slot::Fetched(term.sort().clone())
            }
            None => Slot::Written(term.clone()),
        };
        let form: Vec<Vec<_>> = ask.0.iter().map(|readings| readings.iter().map(&mut slot).collect()).collect();
        if !self.numbers.contains_key(&form) {
            self.fetch(0, &Sort::Nat, index, meanings)?;
            let mut columns = 1..;
            let mut term = |slot: &Slot| match slot {
                Slot::Fetched(sort) => self.fetch(columns.next().unwrap_or_default(), sort, index, meanings),
                Slot::Written(term) => Ok(term.clone()),
            };
            let ask = Ask(form.iter().map(|slots| slots.iter().map(&mut term).collect()).collect::<Result<_, _>>()?);
            self.numbers.insert(form.clone(), self.forms.len());
            self.forms.push((self.count() + 1, ask));
        }
        row[0] = Value::Number(self.numbers[&form].into());
        self.rows.write().unwrap_or_else(PoisonError::into_inner).push(row);
        Ok(())
    }

    pub fn pop(&mut self) {
        self.rows.write().unwrap_or_else(PoisonError::into_inner).pop();
    }

    fn count(&self) -> usize {
        self.rows.read().unwrap_or_else(PoisonError::into_inner).len()
    }

    /// A term for one column of the challenge at `index`.
    fn fetch(
        &mut self,
        column: usize,
        sort: &Sort,
        index: &Expression,
        meanings: &mut Parameters,
    ) -> Result<Expression, Error> {
        let fresh = Parameter::new("challenge", vec![Sort::Nat], sort.clone())?;
        let (parameter, rows) = (self.columns.entry((column, sort.clone())).or_insert(fresh), self.rows.clone());
        let cell = move |arguments: &[Value]| {
            let rows = rows.read().unwrap_or_else(PoisonError::into_inner);
            let row = arguments[0].as_number().and_then(|index| rows.get(usize::try_from(index).ok()?));
            row.and_then(|row| row.get(column)).cloned().ok_or(Stop::Bug("a challenge was fetched that was never made"))
        };
        meanings.insert(parameter.clone(), Meaning::Function(Arc::new(cell)));
        Ok(Expression::new(Head::Parameter(parameter.clone()), [index.clone()]))
    }

    pub fn series(&self, index: &Expression) -> Option<Series> {
        let form = Expression::new(Head::Parameter(self.columns.get(&(0, Sort::Nat))?.clone()), [index.clone()]);
        Some(Series { count: self.count(), form, forms: self.forms.clone() })
    }
}
