//! Which values some rows of patterns fit. A missing pattern at the end of a row is `_`.

use hae_kernel::{Integer, deep};

use super::Pattern;

const ANY: &Pattern = &Pattern::Any;

/// Whether some values fit both.
pub fn overlap(these: &[Pattern], those: &[Pattern]) -> bool {
    these.iter().zip(those).all(|(this, that)| deep(|| meet(this, that)))
}

fn meet(this: &Pattern, that: &Pattern) -> bool {
    match (this, that) {
        (Pattern::Alternatives(all), other) | (other, Pattern::Alternatives(all)) => {
            all.iter().any(|it| meet(it, other))
        }
        (Pattern::Numeral(value), other) | (other, Pattern::Numeral(value)) => takes(other, value),
        (Pattern::Constructor(_, one, these), Pattern::Constructor(_, other, those)) => {
            one == other && overlap(these, those)
        }
        _ => true,
    }
}

fn takes(pattern: &Pattern, value: &Integer) -> bool {
    match pattern {
        Pattern::Numeral(own) => own == value,
        Pattern::Plus(_, least) => least <= value,
        Pattern::Except(rest, values) => takes(rest, value) && !values.contains(value),
        _ => true,
    }
}

/// Whether some values fit `row` and none of `earlier`. `None` if the fuel does not suffice to tell.
pub fn is_reached(row: &[Pattern], earlier: &[&[Pattern]], fuel: &mut usize) -> Option<bool> {
    let width = earlier.iter().map(|it| it.len()).fold(row.len(), usize::max);
    let stacked = |row| stack(row, width);
    Search { fuel }.reaches(stacked(row), earlier.iter().copied().map(stacked).collect())
}

/// The patterns that are left to look at, the next one last.
type Stack<'p> = Vec<&'p Pattern>;

fn stack(row: &[Pattern], width: usize) -> Stack<'_> {
    (0..width).rev().map(|column| row.get(column).unwrap_or(ANY)).collect()
}

struct Search<'f> {
    fuel: &'f mut usize,
}

impl Search<'_> {
    fn reaches<'p>(&mut self, mut row: Stack<'p>, earlier: Vec<Stack<'p>>) -> Option<bool> {
        *self.fuel = self.fuel.checked_sub((1 + earlier.len()) * (1 + row.len()))?;
        let Some(first) = row.pop().filter(|_| !earlier.is_empty()) else { return Some(earlier.is_empty()) };
        let options = |pattern: &'p Pattern| match pattern {
            Pattern::Alternatives(all) => &all[..],
            only => std::slice::from_ref(only),
        };
        let heads: Vec<(&Pattern, &[&Pattern])> = (earlier.iter().filter_map(|it| it.split_last()))
            .flat_map(|(head, rest)| options(head).iter().map(move |head| (head, rest)))
            .collect();
        for first in options(first) {
            let all = || [first].into_iter().chain(heads.iter().map(|(head, _)| *head));
            let mut goes_on = |fields: &dyn Fn(&'p Pattern) -> Option<Stack<'p>>| {
                let Some(own) = fields(first) else { return Some(false) };
                *self.fuel = self.fuel.checked_sub(heads.len())?;
                let others = heads.iter().filter_map(|(head, rest)| Some([*rest, &fields(head)?].concat())).collect();
                deep(|| self.reaches([&row[..], &own].concat(), others))
            };
            if let Some(sort) =
                all().find_map(|it| if let Pattern::Constructor(sort, ..) = it { Some(sort) } else { None })
            {
                for index in 0..sort.constructor_count() {
                    let fields = |pattern: &'p Pattern| match pattern {
                        Pattern::Constructor(_, own, fields) => (*own == index).then(|| stack(fields, fields.len())),
                        _ => Some(vec![ANY; sort.fields(index).len()]),
                    };
                    if goes_on(&fields)? {
                        return Some(true);
                    }
                }
                continue;
            }
            // Between the numbers that are mentioned, all behave alike.
            let numbers =
                all().filter_map(|it| if let Pattern::Numeral(k) | Pattern::Plus(_, k) = it { Some(k) } else { None });
            let mut values: Vec<Integer> =
                numbers.flat_map(|number| [number.clone(), number + 1u8]).chain([Integer::ZERO]).collect();
            values.sort();
            values.dedup();
            for value in &values {
                if goes_on(&|pattern| takes(pattern, value).then(Vec::new))? {
                    return Some(true);
                }
            }
        }
        Some(false)
    }
}
