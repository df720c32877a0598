//! Refuses, before a run, a file that could not be written after it or would destroy something.

use std::path::Path;

use super::Arguments;
use crate::call::Call;
use crate::shell::{Context, Failure, files};

pub fn expect_writable(arguments: &Arguments, call: &Call, context: &Context) -> Result<(), Failure> {
    let modules = call.module.modules();
    let sources = modules.iter().filter(|it| !it.is_in_library()).map(|it| Path::new(&it.source().name));
    let inputs = sources.chain(arguments.call.parameters.files()).chain(arguments.state.as_deref());
    let mut taken: Vec<_> = inputs.filter(|it| !files::is_standard_stream(it)).map(|it| (it, "reads")).collect();
    for (what, path) in [("certificate", &arguments.certificate), ("report", &arguments.report.path)] {
        let Some(path) = path.as_deref() else { continue };
        let name = path.display();
        if context.json && files::is_standard_stream(path) {
            return Err(Failure::usage(format!(
                "with `--json`, standard output holds one object, so the {what} needs a file"
            )));
        }
        let is_same =
            |other: &Path| other == path || path.canonicalize().is_ok_and(|it| other.canonicalize().ok() == Some(it));
        if let Some((_, verb)) = taken.iter().find(|(other, _)| is_same(other)) {
            return Err(Failure::usage(format!("the {what} would replace `{name}`, which the run {verb}")));
        }
        let lacks_folder = path.parent().is_some_and(|folder| folder != Path::new("") && !folder.is_dir());
        if lacks_folder || path.is_dir() {
            let cause = if lacks_folder { "its folder does not exist" } else { "it is a folder" };
            return Err(
                Failure::call("cannot-write", format!("cannot write `{name}`: {cause}")).in_file(files::name(path))
            );
        }
        taken.push((path, "also writes"));
    }
    Ok(())
}
