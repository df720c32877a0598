//! Reads the challenges to an answer.

use std::collections::HashSet;

use hae_elab::Expected;
use hae_extract::driver::Ask;
use hae_kernel::{Expression, Formula, Head, Sort};

use crate::{Failure, Session};

impl Session<'_> {
    /// Reads `V,V,…`. Which `forall` of the answer a value meets is known only in the run, so it is read at each of their
    /// sorts that it can have: `[1]` may be a `List` and a `List(Int)`.
    pub(crate) fn read_ask(&self, text: &str, answer: &Formula) -> Result<Ask, Failure> {
        if text.trim().is_empty() {
            return Ok(Ask::default());
        }
        let sorts = challenged_sorts(answer);
        let readings = |value: &String| {
            if let arity @ 1.. = self.module.arity(value) {
                return self.read_counterfunction(value, arity, answer);
            }
            let plain = self.read("<ask>", value, Expected::Anything);
            let others = sorts.iter().filter(|sort| !plain.as_ref().is_ok_and(|term| term.sort() == *sort));
            let others: Vec<_> =
                others.filter_map(|sort| self.module.expression("<ask>", value, Some(sort)).ok()).collect();
            match plain {
                Ok(term) if *term.sort() != Sort::Prop => Ok([term].into_iter().chain(others).collect()),
                Err(failure) if others.is_empty() || failure.problems[0].code == "denied-warning" => Err(failure),
                Ok(_) if others.is_empty() => {
                    let message = format!("`{value}` in `--ask` is a formula, but a challenge is a term");
                    Err(Failure::input("unfit-ask", message))
                }
                _ => Ok(others),
            }
        };
        Ok(Ask(self.module.expressions("<ask>", text.trim())?.iter().map(readings).collect::<Result<_, _>>()?))
    }
}

/// The sort of each `forall` in a formula or in a predicate that it uses, once.
fn challenged_sorts(answer: &Formula) -> Vec<Sort> {
    let (mut pending, mut seen): (Vec<&Expression>, _) = (vec![answer], HashSet::new());
    let (mut sorts, mut met) = (Vec::new(), HashSet::new());
    while let Some(part) = pending.pop() {
        if *part.sort() != Sort::Prop || !seen.insert(part.address()) {
            continue;
        }
        match part.head() {
            Head::Forall(binder) if met.insert(&binder.sort) => sorts.push(binder.sort.clone()),
            Head::Call(predicate) => pending.push(predicate.body()),
            _ => {}
        }
        pending.extend(part.parts());
    }
    sorts
}
