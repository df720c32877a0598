//! Bases of the integer lattice, and their reduction.

use std::ops::Range;

use dashu_int::IBig;
use dashu_int::ops::{Abs, DivEuclid};

use super::{Form, combine, weight};
use crate::budget::{Budget, Exhausted};

/// A point `x` is the sum of the `vectors[i]` times `coordinates[i](x)`, so it is integral just when those are.
pub(super) struct Basis {
    pub vectors: Vec<Form>,
    pub coordinates: Vec<Form>,
}

impl Basis {
    pub fn standard(dimension: usize) -> Self {
        let vectors: Vec<Form> = (0..dimension).map(|unknown| vec![(unknown, IBig::ONE)]).collect();
        Basis { coordinates: vectors.clone(), vectors }
    }

    /// Changes the vectors from `start` on, by Euclid's algorithm, until `form` vanishes on all but the first.
    /// Gives where the vectors on which it vanishes begin.
    pub fn isolate(&mut self, form: &Form, start: usize, budget: &Budget) -> Result<usize, Exhausted> {
        budget.spend(self.vectors.len() * form.len())?;
        let images = (start..self.vectors.len()).map(|index| (index, dot(form, &self.vectors[index])));
        let mut images: Vec<(usize, IBig)> = images.filter(|(_, image)| !image.is_zero()).collect();
        while let Some((pivot, least)) = images.iter().min_by_key(|(_, image)| image.abs()).cloned() {
            if images.len() == 1 {
                self.swap(start, pivot);
                return Ok(start + 1);
            }
            for (index, image) in images.iter_mut().filter(|(index, _)| *index != pivot) {
                let quotient = nearest(image, &least);
                *image -= &quotient * &least;
                self.subtract(*index, &quotient, pivot, budget)?;
            }
            images.retain(|(_, image)| !image.is_zero());
        }
        Ok(start)
    }

    /// The Lenstra–Lenstra–Lovász reduction of the vectors in `range`, in integer arithmetic. A vector is as long
    /// as its image under the `forms`, and those images are independent.
    pub fn reduce(&mut self, range: Range<usize>, forms: &[Form], budget: &Budget) -> Result<(), Exhausted> {
        let (start, count) = (range.start, range.len());
        budget.spend(count * forms.len())?;
        let image = |vector: &Form| -> Form {
            forms.iter().map(|form| dot(form, vector)).enumerate().filter(|(_, value)| !value.is_zero()).collect()
        };
        let images: Vec<Form> = self.vectors[range].iter().map(image).collect();
        // `volumes[i]` is the Gram determinant of the first `i` vectors, and `shares[i][j]` is the Gram–Schmidt
        // coefficient of vector `i` along `j`, times `volumes[j + 1]`.
        let mut volumes = vec![IBig::ONE];
        let mut shares: Vec<Vec<IBig>> = vec![Vec::new(); count];
        for i in 0..count {
            budget.spend(i * i * weight(&volumes[i]))?;
            for j in 0..=i {
                let share = (0..j).fold(dot(&images[i], &images[j]), |share, k| {
                    (&volumes[k + 1] * share - &shares[i][k] * &shares[j][k]) / &volumes[k]
                });
                if j < i { shares[i].push(share) } else { volumes.push(share) }
            }
        }
        let mut i = 1;
        while i < count {
            budget.spend(4 * count * weight(&volumes[i]))?;
            for j in (0..i).rev() {
                let quotient = nearest(&shares[i][j], &volumes[j + 1]);
                if !quotient.is_zero() {
                    self.subtract(start + i, &quotient, start + j, budget)?;
                    let (earlier, later) = shares.split_at_mut(i);
                    for (share, other) in later[0].iter_mut().zip(earlier[j].iter().chain([&volumes[j + 1]])) {
                        *share -= &quotient * other;
                    }
                }
            }
            let share = shares[i][i - 1].clone();
            let swapped = (&volumes[i - 1] * &volumes[i + 1] + &share * &share) / &volumes[i];
            if &swapped * 4u8 >= &volumes[i] * 3u8 {
                i += 1;
                continue;
            }
            self.swap(start + i - 1, start + i);
            shares.swap(i - 1, i);
            shares[i - 1].pop();
            shares[i].push(share.clone());
            for later in &mut shares[i + 1..] {
                let old = later[i].clone();
                later[i] = (&volumes[i + 1] * &later[i - 1] - &share * &old) / &volumes[i];
                later[i - 1] = (&swapped * old + &share * &later[i]) / &volumes[i + 1];
            }
            volumes[i] = swapped;
            i = 1.max(i - 1);
        }
        Ok(())
    }

    fn swap(&mut self, first: usize, second: usize) {
        self.vectors.swap(first, second);
        self.coordinates.swap(first, second);
    }

    /// Takes a multiple of vector `source` from vector `target`.
    fn subtract(&mut self, target: usize, times: &IBig, source: usize, budget: &Budget) -> Result<(), Exhausted> {
        let vector = std::mem::take(&mut self.vectors[target]);
        self.vectors[target] = combine(&IBig::ONE, vector, &-times, &self.vectors[source]);
        let coordinate = std::mem::take(&mut self.coordinates[source]);
        self.coordinates[source] = combine(&IBig::ONE, coordinate, times, &self.coordinates[target]);
        budget.spend(self.vectors[target].iter().chain(&self.coordinates[source]).map(|(_, entry)| weight(entry)).sum())
    }
}

pub(super) fn dot(first: &Form, second: &Form) -> IBig {
    let product = |(unknown, factor): &(usize, IBig)| {
        let position = second.binary_search_by_key(unknown, |(other, _)| *other).ok()?;
        Some(factor * &second[position].1)
    };
    first.iter().filter_map(product).sum()
}

/// The integer nearest to a fraction.
fn nearest(numerator: &IBig, denominator: &IBig) -> IBig {
    (numerator * 2u8 + denominator.abs()).div_euclid(denominator * 2u8)
}
