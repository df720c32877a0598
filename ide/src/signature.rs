//! What the checker has found out about a declaration: the sorts that its author left out, and why it terminates.

use std::convert::Infallible;
use std::fmt;

use hae_kernel::{Definition, Expression, Head, Name, Parameter, Recursion, Sort};
use hae_notation::{Names, Printer};
use hae_package::{Generic, Group, Relation, Role, Slot, components, descends, role, slots};

/// `def map(f: A -> B, l: List(A)): List(B)`
pub fn of_definition(definition: &Definition, names: &dyn Names) -> String {
    let printer = Printer::new(names, &[]);
    let mut arguments = definition.arguments().iter().map(|it| format!("{}: {}", it.name, printer.sort(&it.sort)));
    let slot = |slot: &Slot| match slot {
        Slot::Argument => arguments.next(),
        Slot::Function(position) => {
            let function = &definition.parameters()[*position];
            let domain = match function.domain() {
                [only] if role(only) != Some(Role::Tuple) => printer.sort(only).to_string(),
                several => listed(several, &printer),
            };
            Some(format!("{}: {domain} -> {}", function.name(), printer.sort(function.result())))
        }
    };
    let mut binders: Vec<String> = slots(definition).iter().filter_map(slot).collect();
    binders.extend(arguments);
    let binders = if binders.is_empty() { String::new() } else { format!("({})", binders.join(", ")) };
    match definition.result() {
        Sort::Prop if Relation::is(definition) => {
            let sorts: Vec<Sort> = definition.arguments().iter().map(|argument| argument.sort.clone()).collect();
            format!("inductive {}{}", definition.name(), listed(&sorts, &printer))
        }
        _ if definition.is_predicate() || definition.traits().is_some_and(|it| it.is_predicate) => {
            format!("pred {}{binders}", definition.name())
        }
        result => format!("def {}{binders}: {}", definition.name(), printer.sort(result)),
    }
}

/// `f(Nat, Nat): Int`
pub fn of_parameter(parameter: &Parameter, printer: &Printer) -> String {
    format!("{}{}: {}", parameter.name(), listed(parameter.domain(), printer), printer.sort(parameter.result()))
}

fn listed(sorts: &[Sort], printer: &Printer) -> String {
    let sorts: Vec<Name> = sorts.iter().map(|sort| printer.sort(sort)).collect();
    if sorts.is_empty() { String::new() } else { format!("({})", sorts.join(", ")) }
}

/// Why a recursive function is total.
pub enum Termination {
    /// Each call passes a proper part of this argument.
    Structural(Name),
    /// Each call is guarded by this measure. Unless the descent is proved, a guard may fail.
    Measured { measure: String, is_proved: bool },
}

impl Termination {
    /// `None` for a definition that is not recursive. That of a mutual recursion is told in this member's arguments.
    pub fn of(definition: &Definition, names: &dyn Names) -> Option<Termination> {
        let member = definition.traits().and_then(|function| function.member).zip(Group::of(definition));
        let joint = member.map_or(definition, |(_, (_, joint))| joint);
        let own =
            definition.arguments().iter().enumerate().map(|(level, it)| Expression::variable(level, it.sort.clone()));
        let mut arguments: Vec<Expression> = own.collect();
        if let Some((member, (group, _))) = member {
            let mut all = Vec::new();
            group.call(member, &arguments, joint.arguments(), |terms| {
                all = terms;
                joint.result().default_value()
            });
            arguments = all;
        }
        let printer = Printer::new(names, definition.arguments());
        Some(match joint.recursion() {
            Recursion::None => return None,
            Recursion::Structural(position) => Termination::Structural(printer.print(&arguments[*position]).into()),
            Recursion::Guarded(measure) => {
                let measure = for_member(&measure.instantiate(&arguments));
                let parts: Vec<String> = components(&measure).iter().map(|part| printer.brief(part)).collect();
                let measure = if let [only] = &parts[..] { only.clone() } else { format!("({})", parts.join(", ")) };
                Termination::Measured { measure, is_proved: descends(joint) }
            }
        })
    }
}

impl fmt::Display for Termination {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Structural(argument) => write!(formatter, "structural, on `{argument}`"),
            Self::Measured { measure, is_proved: true } => write!(formatter, "`{measure}` decreases, which is proved"),
            Self::Measured { measure, is_proved: false } => {
                write!(formatter, "guarded by `{measure}`, which is not proved to decrease")
            }
        }
    }
}

/// A measure in which the member is known, without its choices between members.
fn for_member(measure: &Expression) -> Expression {
    let Ok(chosen) = measure.fold::<Expression, Infallible>(
        |_, _| None,
        |part, mut parts, _| {
            Ok(match (part.head(), parts.first().map(|subject| (subject.head(), role(subject.sort())))) {
                (Head::Match, Some((&Head::Construct(_, member), Some(Role::Tag)))) => parts.swap_remove(1 + member),
                _ => part.with_parts(parts),
            })
        },
    );
    chosen
}
