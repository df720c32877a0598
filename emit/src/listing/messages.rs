//! What a whole program says of the events of its run.

use hae_extract::{Event, OpenFormula};
use hae_kernel::Binder;
use hae_notation::{OwnNames, Printer};

use super::tree::{Operator, Piece};
use super::types::Types;

pub fn unreachable() -> Operator {
    Operator::Fail { message: vec![Piece::Text("a hypothesis is false".to_owned())], status: 1 }
}

pub fn of_event(event: &Event, types: &mut Types<'_>) -> Operator {
    let remark = |text: &str| Operator::Report { message: vec![Piece::Text(text.to_owned())], is_witness: false };
    match event {
        Event::Witness(Binder { name, sort }) => {
            // The value of a definition has no name.
            let mut message = Vec::from_iter((!name.is_empty()).then(|| Piece::Text(format!("{name} = "))));
            message.push(Piece::Value(1, types.displayed(sort)));
            Operator::Report { message, is_witness: true }
        }
        Event::Choice(side) => remark(side.choose(("choice: left", "choice: right"))),
        Event::LeftOpen => remark("note: a part of the answer was left open, and has not been tested"),
        Event::Untested(open) => {
            let opening =
                "note: this part of the answer rests on the hypotheses, and only its first instances were tested";
            Operator::Report { message: instance(opening, open, 1, types), is_witness: false }
        }
        Event::FalseHypothesis(open) => failure("a hypothesis is false", open, 1, types),
        Event::FalseAtom(open) => failure("an assumed hypothesis is false, since this is", open, 1, types),
        Event::NotFound { sought, bound } => {
            let opening =
                format!("the search below {} (`--search`) found no witness", Printer::new(&OwnNames, &[]).brief(bound));
            failure(&opening, sought, 3, types)
        }
        // The others come only with challenges and observers, which an emitted program does not have.
        _ => unreachable(),
    }
}

fn failure(opening: &str, open: &OpenFormula, status: u8, types: &mut Types<'_>) -> Operator {
    Operator::Fail { message: instance(opening, open, 0, types), status }
}

/// The values of the formula's variables are the operands from `first` on.
fn instance(opening: &str, open: &OpenFormula, first: usize, types: &mut Types<'_>) -> Vec<Piece> {
    let printer = Printer::new(&OwnNames, &open.variables);
    let mut message = vec![Piece::Text(format!("{opening}: {}", printer.brief(&open.formula)))];
    for (position, binder) in open.variables.iter().enumerate() {
        let before = format!("{} {} = ", if position == 0 { ", where" } else { "," }, printer.variable(position));
        message.extend([Piece::Text(before), Piece::Value(first + position, types.displayed(&binder.sort))]);
    }
    message
}
