//! The comment that begins each file, and tells a sceptic what has to be read.

use super::code::Code;
use super::names::comment;

/// A corollary with more bytes than this is not copied, so that the guide stays short.
const LONGEST_COPY: usize = 1500;

const COMPILE: &str = "Compile this file. Each Print Assumptions at its end must find nothing.";
const DEFINITIONS: &str = "Read the definitions that it mentions. They follow the module Hae, and may use
   the operations at the top of that module, such as Hae.div and Hae.recurse.";
const EVIDENCE: &str = "
4. A hypothesis says that some evidence realizes a formula. For what that means, read
   Hae from its definition of T to that of Exists.";

pub fn of_export() -> Code {
    let text = format!(
        "Definitions, theorems and proofs from hae. Nat is N here, and Int is Z.

To believe a theorem:
1. {COMPILE}
2. Read its statement. Nothing is assumed, except that a theorem may begin with the
   excluded middle as a hypothesis: Hae.EM at any formula, or Hae.EM1 for one quantifier
   over a Boolean test. The last part of the module Hae defines both.
3. {DEFINITIONS}
Skip the rest. Coq checks it."
    );
    comment(&text).into()
}

/// What a certificate ends with.
pub struct Corollary {
    /// Its name and statement.
    pub heading: Code,
    /// Whether it is about the learning loop.
    pub learns: bool,
    /// Whether one of its hypotheses is stated of a realizer.
    pub has_evidence: bool,
}

/// The guide to the certificate of the theorem `name`.
pub fn of_certificate(name: &str, corollary: &Corollary) -> Code {
    let claim = match corollary.learns {
        true => format!(
            "{name}'learn runs the extracted program, and backtracks at most the'fuel times.
Whatever it returns satisfies the formula. That some fuel is enough is not shown."
        ),
        false => format!("The extracted program {name} is a total function. Its results satisfy the formula."),
    };
    let copy = match corollary.heading.text() {
        text if text.len() <= LONGEST_COPY => format!("  {}\n\n", text.replace('\n', "\n  ")),
        _ => String::new(),
    };
    let evidence = if corollary.has_evidence { EVIDENCE } else { "" };
    let text = format!(
        "A certificate from hae, for the theorem {name}. Nat is N here, and Int is Z.

{claim}

{copy}To believe that:
1. {COMPILE}
2. Read {name}'witnesses, the last corollary of the file. It holds for all
   values of the variables that begin its section.
3. {DEFINITIONS}{evidence}
Skip the rest, the program too. Coq checks it, and Eval vm_compute runs it."
    );
    comment(&text).into()
}
