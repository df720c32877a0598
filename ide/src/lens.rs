//! The runs that are offered above a theorem.

use hae_elab::{Declaration, Module};
use hae_extract::driver::Signature;
use hae_kernel::{Budget, Limits, Theorem};

pub struct Lens<'a> {
    pub theorem: Declaration<'a>,
    pub title: String,
    /// The arguments as `hae run` takes them, or else which ones to ask the user for.
    pub arguments: Result<String, String>,
}

pub fn lenses(module: &Module) -> Vec<Lens<'_>> {
    if module.is_in_library() { Vec::new() } else { module.theorems().flat_map(lenses_of).collect() }
}

/// One for each `run:` line of the doc comment, or one alone if there is none.
pub fn lenses_of<'a>((declaration, theorem): (Declaration<'a>, &Theorem)) -> Vec<Lens<'a>> {
    let lens = |ending: &str, arguments| {
        let title = format!("Run {}{ending}", declaration.name()).trim_end().to_owned();
        Lens { theorem: declaration, title, arguments }
    };
    let documentation = declaration.documentation().unwrap_or_default();
    let examples = documentation.lines().filter_map(|line| line.trim().strip_prefix("run:")).map(str::trim);
    let mut lenses: Vec<_> = examples.map(|it| lens(&format!(" {it}"), Ok(it.to_owned()))).collect();
    if lenses.is_empty() {
        let signature = Signature::of(theorem.statement(), &mut Budget::new(Limits::default()));
        let variables = signature.iter().flat_map(Signature::arguments).map(|binder| binder.name.to_string());
        let parameters = theorem.parameters().iter().map(|parameter| format!("--param '{}=…'", parameter.name()));
        let expected = variables.chain(parameters).collect::<Vec<_>>().join(" ");
        lenses.push(if expected.is_empty() { lens("", Ok(expected)) } else { lens("…", Err(expected)) });
    }
    lenses
}
