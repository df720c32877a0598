//! Small values in order, random values, and the values that are a little smaller than a given one.

use fastrand::Rng;
use hae_kernel::{Field, Sort, deep};

use crate::values::{Fields, Value, Values};

/// How many values of one sort and size are listed.
const MOST_OF_A_SIZE: usize = 256;
const LARGEST_LISTED: usize = 40;
/// How many constructors a random value may have. Nested sorts would otherwise multiply.
const MOST_NODES: usize = 400;

impl Values {
    /// The default value has the size 0. A number is its own size, and any other constructor adds 1.
    fn of_size(&mut self, sort: &Sort, size: usize) -> Vec<Value> {
        match sort {
            Sort::Int if size > 0 => return vec![size as Value, -(size as Value)],
            Sort::Data(_) => {}
            _ => return vec![size as Value],
        }
        if let Some(known) = self.by_size.get(&(sort.clone(), size)) {
            return known.clone();
        }
        let (default, mut found) = (leaves(sort)[0], Vec::new());
        for constructor in 0..sort.constructor_count() {
            if let Some(left) = size.checked_sub(usize::from(constructor != default)) {
                let rows = deep(|| self.rows(&sort.fields(constructor), left, MOST_OF_A_SIZE - found.len()));
                found.extend(rows.into_iter().map(|fields| self.tree(constructor, fields)));
            }
        }
        self.by_size.insert((sort.clone(), size), found.clone());
        found
    }

    /// At most `most` ways to give each sort a value, with sizes that add up to `size`.
    pub(crate) fn rows(&mut self, sorts: &[Sort], size: usize, most: usize) -> Vec<Fields> {
        let mut by_size: Vec<Vec<Fields>> = vec![Vec::new(); size + 1];
        by_size[0].extend((most > 0).then(Fields::new));
        for sort in sorts {
            let values: Vec<_> = (0..=size).map(|own| self.of_size(sort, own)).collect();
            let extended = |total: usize| {
                let pairs = (0..=total).flat_map(|own| {
                    let values = &values[own];
                    by_size[total - own].iter().flat_map(move |row| values.iter().map(move |value| (row, value)))
                });
                pairs.take(most).map(|(row, value)| row.iter().chain([value]).copied().collect()).collect()
            };
            by_size = (0..=size).map(extended).collect();
        }
        by_size.swap_remove(size)
    }

    /// The smallest values of a sort, at most `count`. The first is the default.
    pub fn smallest(&mut self, sort: &Sort, count: usize) -> Vec<Value> {
        let mut found = Vec::new();
        for size in 0..=LARGEST_LISTED {
            let more = self.of_size(sort, size);
            found.extend(more.iter().take(count - found.len()));
            if more.is_empty() || found.len() == count {
                break;
            }
        }
        found
    }

    /// A value with at most `length` recursive constructors, whose other fields are at most so `wide`.
    pub fn random(&mut self, sort: &Sort, length: u32, width: u32, random: &mut Rng) -> Value {
        let length = random.u32(0..=length);
        self.grown(sort, length, width, &mut { MOST_NODES }, random)
    }

    fn grown(&mut self, sort: &Sort, length: u32, width: u32, nodes: &mut usize, random: &mut Rng) -> Value {
        let data = match sort {
            Sort::Data(data) => data,
            Sort::Int if random.bool() => return -Value::from(length),
            _ => return Value::from(length),
        };
        let Some(left) = nodes.checked_sub(1) else { return self.of_size(sort, 0)[0] };
        *nodes = left;
        let leaves = leaves(sort);
        let branches: Vec<usize> = (0..sort.constructor_count()).filter(|it| !leaves.contains(it)).collect();
        let choices = if length == 0 || branches.is_empty() { &leaves } else { &branches };
        let constructor = choices[random.u32(0..choices.len() as u32) as usize];
        let kinds = &data.constructors()[constructor].fields;
        let (mut left, mut values) = (length.saturating_sub(1), Fields::new());
        for (position, kind) in kinds.iter().enumerate() {
            let (sort, length) = match kind {
                // What a tuple or an option holds is as large as the whole may be.
                Field::Of(field) if branches.is_empty() => (field, random.u32(0..=length.max(width))),
                Field::Of(field) => (field, random.u32(0..=width)),
                Field::Recursive => {
                    let is_last = !kinds[position + 1..].contains(&Field::Recursive);
                    let share = if is_last { left } else { random.u32(0..=left) };
                    left -= share;
                    (sort, share)
                }
            };
            values.push(deep(|| self.grown(sort, length, width, nodes, random)));
        }
        self.tree(constructor, values)
    }

    /// Values that are smaller in one place, the boldest first.
    pub(crate) fn shrunk(&mut self, value: Value, sort: &Sort) -> Vec<Value> {
        let default = self.of_size(sort, 0)[0];
        if value == default {
            return Vec::new();
        }
        if sort.is_number() {
            let steps = std::iter::successors(Some(value), |step| Some(step / 2).filter(|half| *half != 0));
            return steps.map(|step| value - step).chain(value.checked_neg().filter(|_| value < 0)).collect();
        }
        let (constructor, fields) = self.parts(value, sort);
        let sorts = sort.fields(constructor);
        let mut found = vec![default];
        found.extend(fields.iter().zip(&sorts).filter(|(_, own)| *own == sort).map(|(field, _)| *field));
        for (position, own) in sorts.iter().enumerate() {
            if found.len() > MOST_OF_A_SIZE {
                break;
            }
            for smaller in deep(|| self.shrunk(fields[position], own)) {
                let mut fields = fields.clone();
                fields[position] = smaller;
                found.push(self.tree(constructor, fields));
            }
        }
        found
    }
}

/// The constructors with no recursive field, of which there is at least one.
fn leaves(sort: &Sort) -> Vec<usize> {
    let Sort::Data(data) = sort else { return vec![0] };
    (0..sort.constructor_count()).filter(|it| !data.constructors()[*it].fields.contains(&Field::Recursive)).collect()
}
