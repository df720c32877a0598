//! The simplex method with bounds that can be asserted and retracted.
//!
//! Each linear form gets a variable of its own, so every inequality is a bound on one variable. Bounds are integers
//! and a non-basic variable only ever moves to a bound, so it stays an integer. The one denominator of a row is then
//! all the rational arithmetic that there is.

use dashu_int::IBig;
use dashu_int::ops::{Abs, Gcd};
use hashbrown::HashMap;

use super::{Combination, Form, Inequality, Point, Reason, combine, content, opposite, weight};
use crate::budget::{Budget, Exhausted};

/// An inequality as the tableau sees it.
#[derive(Clone)]
pub(crate) struct Bound {
    variable: usize,
    upper: bool,
    value: IBig,
}

#[derive(Clone, Default)]
pub(crate) struct Simplex {
    variables: Vec<Variable>,
    rows: Vec<Row>,
    /// The variable of each unknown.
    unknowns: Vec<usize>,
    /// The variable of each form whose first coefficient is positive.
    slacks: HashMap<Form, usize>,
    /// The limits that assertions have replaced.
    trail: Vec<(usize, bool, Limit)>,
}

type Limit = Option<(IBig, Reason)>;

#[derive(Clone, Default)]
struct Variable {
    /// The lower and the upper limit.
    limits: [Limit; 2],
    /// The value; for a basic variable, times the denominator of its row.
    value: IBig,
    row: Option<usize>,
}

/// `denominator * basic = entries`, with a positive denominator.
#[derive(Clone, Default)]
struct Row {
    basic: usize,
    denominator: IBig,
    entries: Form,
}

impl Simplex {
    /// Adds the next unknown, with a first guess at its value and perhaps a reason why it is never negative.
    pub fn add_unknown(&mut self, value: IBig, natural: Option<Reason>) {
        self.unknowns.push(self.variables.len());
        self.variables.push(Variable { value, limits: [natural.map(|reason| (IBig::ZERO, reason)), None], row: None });
    }

    /// Whether the bounds on an unknown leave it only one value.
    pub fn is_pinned(&self, unknown: usize) -> bool {
        matches!(&self.variables[self.unknowns[unknown]].limits, [Some((low, _)), Some((high, _))] if low == high)
    }

    /// Prepares an inequality, whose form is not empty, to be asserted.
    pub fn bound(&mut self, inequality: &Inequality) -> Bound {
        let upper = inequality.form[0].1 < IBig::ZERO;
        let value = if upper { inequality.constant.clone() } else { -&inequality.constant };
        if let [(unknown, _)] = inequality.form[..] {
            return Bound { variable: self.unknowns[unknown], upper, value };
        }
        let form = if upper { opposite(&inequality.form) } else { inequality.form.clone() };
        let variable = self.slacks.get(&form).copied().unwrap_or_else(|| self.add_slack(form));
        Bound { variable, upper, value }
    }

    /// Fails if the bound crosses the opposite one on the same form.
    pub fn assert(&mut self, bound: &Bound, reason: Reason) -> Result<(), Combination> {
        let Bound { variable, upper, ref value } = *bound;
        let beyond = |other: &IBig| if upper { value < other } else { value > other };
        let state = &mut self.variables[variable];
        if state.limits[usize::from(upper)].as_ref().is_some_and(|(limit, _)| !beyond(limit)) {
            return Ok(());
        }
        if let Some((limit, other)) = &state.limits[usize::from(!upper)]
            && beyond(limit)
        {
            return Err(vec![(reason, IBig::ONE), (*other, IBig::ONE)]);
        }
        let replaced = state.limits[usize::from(upper)].replace((value.clone(), reason));
        self.trail.push((variable, upper, replaced));
        if state.row.is_none() && beyond(&state.value) {
            self.shift(variable, value.clone());
        }
        Ok(())
    }

    /// A place to `retract` to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn retract(&mut self, mark: usize) {
        for (variable, upper, limit) in self.trail.drain(mark..).rev() {
            self.variables[variable].limits[usize::from(upper)] = limit;
        }
    }

    /// Moves to a rational solution, or shows that there is none.
    pub fn check(&mut self, budget: &Budget) -> Result<Option<Combination>, Exhausted> {
        // Short rows and free variables keep the tableau sparse, but only Bland's rule is sure not to cycle.
        let mut patience = 2 * self.variables.len();
        loop {
            budget.spend(1 + self.rows.len())?;
            let bland = patience == 0;
            patience = patience.saturating_sub(1);
            let violations = self.rows.iter().filter_map(|row| Some((row, self.violation(row)?)));
            let chosen = violations.min_by_key(|(row, _)| (if bland { 0 } else { row.entries.len() }, row.basic));
            let Some((row, (upper, limit, reason))) = chosen else { return Ok(None) };
            let rises = |coefficient: &IBig| (*coefficient > IBig::ZERO) != upper;
            let movable = row.entries.iter().filter(|(variable, factor)| self.can_move(*variable, rises(factor)));
            let limits = |variable: usize| self.variables[variable].limits.iter().flatten().count();
            let entering = movable.min_by_key(|(variable, _)| if bland { 0 } else { limits(*variable) });
            let Some(&(entering, _)) = entering else {
                let blockers = row.entries.iter().filter_map(|(variable, factor)| {
                    let (_, reason) = self.variables[*variable].limits[usize::from(rises(factor))].as_ref()?;
                    Some((*reason, factor.abs()))
                });
                return Ok(Some(blockers.chain([(reason, row.denominator.clone())]).collect()));
            };
            self.pivot(row.basic, entering, limit.clone(), budget)?;
        }
    }

    /// From a solution, moves to one where the form of `bound` is greatest, if `rising`, or least.
    /// Gives its value there as a fraction, or nothing if it has no extreme.
    pub fn extreme(&mut self, bound: &Bound, rising: bool, budget: &Budget) -> Result<Option<[IBig; 2]>, Exhausted> {
        let objective = bound.variable;
        loop {
            budget.spend(1 + self.rows.len())?;
            let itself = vec![(objective, IBig::ONE)];
            let gradient = self.variables[objective].row.map_or(&itself, |row| &self.rows[row].entries);
            let mut moves = gradient.iter().map(|(variable, factor)| (*variable, (*factor > IBig::ZERO) == rising));
            let Some((entering, up)) = moves.find(|&(variable, up)| self.can_move(variable, up)) else {
                return Ok(Some([self.variables[objective].value.clone(), self.denominator(objective).clone()]));
            };
            match self.first_obstacle(entering, up) {
                None => return Ok(None),
                Some((variable, limit)) if variable == entering => self.shift(entering, limit),
                Some((variable, limit)) => self.pivot(variable, entering, limit, budget)?,
            }
        }
    }

    pub fn point(&self) -> Point {
        let mut denominator = IBig::ONE;
        for &variable in &self.unknowns {
            let own = self.denominator(variable);
            if !own.is_one() {
                let reduced = own / own.gcd(&self.variables[variable].value);
                denominator *= &reduced / (&reduced).gcd(&denominator);
            }
        }
        let scaled = |&variable: &usize| &self.variables[variable].value * &denominator / self.denominator(variable);
        Point { numerators: self.unknowns.iter().map(scaled).collect(), denominator }
    }

    /// Moves to an integer point that respects every bound.
    pub fn move_to(&mut self, point: &Point) {
        for (&variable, value) in self.unknowns.iter().zip(&point.numerators) {
            self.variables[variable].value = value.clone();
        }
        for (form, &variable) in &self.slacks {
            self.variables[variable].value = point.scaled(form, &IBig::ZERO);
        }
        for row in &self.rows {
            self.variables[row.basic].value *= &row.denominator;
        }
    }

    fn add_slack(&mut self, form: Form) -> usize {
        let basic = self.variables.len();
        let entries = form.iter().map(|(unknown, factor)| (self.unknowns[*unknown], factor.clone())).collect();
        let mut row = Row { basic, denominator: IBig::ONE, entries };
        for (unknown, _) in &form {
            if let Some(definition) = self.variables[self.unknowns[*unknown]].row {
                row.substitute(&self.rows[definition]);
            }
        }
        let value = row.value(&self.variables);
        self.variables.push(Variable { limits: [None, None], value, row: Some(self.rows.len()) });
        self.rows.push(row);
        self.slacks.insert(form, basic);
        basic
    }

    fn denominator(&self, variable: usize) -> &IBig {
        static ONE: IBig = IBig::ONE;
        self.variables[variable].row.map_or(&ONE, |row| &self.rows[row].denominator)
    }

    /// The limit that the basic variable of a row is beyond, and whether it is the upper one.
    fn violation(&self, row: &Row) -> Option<(bool, &IBig, Reason)> {
        let Variable { limits, value, .. } = &self.variables[row.basic];
        match limits {
            [Some((limit, reason)), _] if *value < limit * &row.denominator => Some((false, limit, *reason)),
            [_, Some((limit, reason))] if *value > limit * &row.denominator => Some((true, limit, *reason)),
            _ => None,
        }
    }

    fn can_move(&self, variable: usize, up: bool) -> bool {
        let Variable { limits, value, .. } = &self.variables[variable];
        limits[usize::from(up)].as_ref().is_none_or(|(limit, _)| limit != value)
    }

    /// The variable that first meets a limit as `entering` moves, the least such for Bland's rule, and that limit.
    fn first_obstacle(&self, entering: usize, up: bool) -> Option<(usize, IBig)> {
        let one = IBig::ONE;
        let rates = self.rows.iter().filter_map(|row| Some((row.basic, &row.entries[row.position(entering)?].1)));
        let obstacles = rates.chain([(entering, &one)]).filter_map(|(variable, rate)| {
            let state = &self.variables[variable];
            let (limit, _) = state.limits[usize::from((*rate > IBig::ZERO) == up)].as_ref()?;
            Some(((limit * self.denominator(variable) - &state.value).abs(), rate.abs(), variable, limit))
        });
        let first = obstacles.min_by(|(gap, rate, variable, _), (other_gap, other_rate, other, _)| {
            (gap * other_rate).cmp(&(other_gap * rate)).then(variable.cmp(other))
        });
        first.map(|(_, _, variable, limit)| (variable, limit.clone()))
    }

    /// Gives a non-basic variable a new value.
    fn shift(&mut self, variable: usize, value: IBig) {
        let change = &value - &self.variables[variable].value;
        self.variables[variable].value = value;
        for row in &self.rows {
            if let Some(position) = row.position(variable) {
                self.variables[row.basic].value += &row.entries[position].1 * &change;
            }
        }
    }

    /// Exchanges a basic variable, which takes `value`, with one that occurs in its row.
    fn pivot(&mut self, leaving: usize, entering: usize, value: IBig, budget: &Budget) -> Result<(), Exhausted> {
        let index = self.variables[leaving].row.take().expect("the leaving variable is basic");
        let mut solved = std::mem::take(&mut self.rows[index]);
        solved.solve_for(entering);
        self.variables[leaving].value = value;
        self.variables[entering].row = Some(index);
        self.variables[entering].value = solved.value(&self.variables);
        let mut work = 0;
        for row in &mut self.rows {
            if row.substitute(&solved) {
                self.variables[row.basic].value = row.value(&self.variables);
                work += row.entries.iter().map(|(_, factor)| weight(factor)).sum::<usize>();
            }
        }
        self.rows[index] = solved;
        budget.spend(work)
    }
}

impl Row {
    fn position(&self, variable: usize) -> Option<usize> {
        self.entries.binary_search_by_key(&variable, |(other, _)| *other).ok()
    }

    fn value(&self, variables: &[Variable]) -> IBig {
        let moved = self.entries.iter().filter(|(variable, _)| !variables[*variable].value.is_zero());
        moved.map(|(variable, factor)| factor * &variables[*variable].value).sum()
    }

    fn solve_for(&mut self, variable: usize) {
        let (_, factor) = self.entries.remove(self.position(variable).expect("the entering variable is in the row"));
        let place = self.entries.partition_point(|(other, _)| *other < self.basic);
        self.entries.insert(place, (self.basic, -&self.denominator));
        if factor > IBig::ZERO {
            self.entries.iter_mut().for_each(|(_, entry)| *entry = -std::mem::take(entry));
        }
        self.basic = variable;
        self.denominator = factor.abs();
    }

    /// Replaces the basic variable of `definition`, and says whether it occurred.
    fn substitute(&mut self, definition: &Row) -> bool {
        let Some(position) = self.position(definition.basic) else { return false };
        let (_, factor) = self.entries.remove(position);
        self.entries =
            combine(&definition.denominator, std::mem::take(&mut self.entries), &factor, &definition.entries);
        self.denominator *= &definition.denominator;
        if !self.denominator.is_one() {
            let divisor = content([&self.denominator].into_iter().chain(self.entries.iter().map(|(_, entry)| entry)));
            if !divisor.is_one() {
                self.denominator /= &divisor;
                self.entries.iter_mut().for_each(|(_, entry)| *entry /= &divisor);
            }
        }
        true
    }
}
