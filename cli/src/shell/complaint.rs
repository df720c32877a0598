//! Shows errors and warnings on standard error.

use std::fmt::{self, Write};
use std::process::ExitCode;

use hae_session::{Excerpt, Failure, Problem, is_unprintable};
use hae_syntax::Position;
use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents};
use miette::{SourceCode, SourceSpan, SpanContents};

use super::output;

/// On a terminal more than this many errors only bury the first.
const MOST_SHOWN: usize = 100;
/// A line of a message is cut in the middle when it has more bytes than this.
const LONGEST_LINE: usize = 2000;

/// Shows the problems, prints the JSON object if one is due, and gives the exit status.
pub fn report(failure: Failure, json: bool) -> ExitCode {
    show(&failure);
    let status = ExitCode::from(failure.status as u8);
    if json && let Err(unprinted) = output::print_json(failure.into_json()) {
        show(&unprinted);
    }
    status
}

/// Shows the problems, and gives a failure that has nothing more to say.
pub fn show(failure: &Failure) -> Failure {
    show_all("error", &failure.problems);
    Failure::of(failure.status, Vec::new())
}

/// `kind` is `error` or `warning`.
pub fn show_all(kind: &str, problems: &[Problem]) {
    problems.iter().take(MOST_SHOWN).for_each(|problem| output::tell(&render(kind, problem, output::colored())));
    if let Some(more @ 1..) = problems.len().checked_sub(MOST_SHOWN) {
        output::tell(&format!("{more} more {kind}s are not shown; `--json` lists them all"));
    }
}

fn render(kind: &str, problem: &Problem, colored: bool) -> String {
    let mut theme = if colored { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
    theme.characters.error = format!("{kind}[{}]:", problem.code);
    if kind == "warning" {
        theme.styles.error = theme.styles.warning;
    }
    let (help_style, handler) = (theme.styles.help, GraphicalReportHandler::new_themed(theme));
    let mut text = String::new();
    _ = handler.with_wrap_lines(false).render_report(&mut text, &Shown(problem));
    if let (None, Some(file), Some(Position { line, column })) = (&problem.excerpt, &problem.file, problem.position) {
        _ = writeln!(text, "  at {}:{line}:{column}", printable(file));
    }
    // miette has no place for notes, and the help is to come after them.
    problem.notes.iter().flat_map(|note| note.lines()).for_each(|line| _ = writeln!(text, "  {}", printable(line)));
    problem.help.iter().for_each(|help| _ = writeln!(text, "  {} {}", help_style.style("help:"), printable(help)));
    text.trim_start().to_owned() + if problem.excerpt.is_some() { "\n" } else { "" }
}

/// The text within bounds, and without the characters that a terminal would take for commands.
pub fn printable(text: &str) -> String {
    let lines = text.lines().map(|line| {
        if line.len() <= LONGEST_LINE {
            return line.to_owned();
        }
        let head = line.floor_char_boundary(LONGEST_LINE / 2);
        format!("{} … {}", &line[..head], &line[line.ceil_char_boundary(line.len() - LONGEST_LINE / 2)..])
    });
    lines.collect::<Vec<_>>().join("\n").replace(is_unprintable, "\u{fffd}")
}

/// A problem as miette sees it.
#[derive(Debug)]
struct Shown<'a>(&'a Problem);

impl fmt::Display for Shown<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&printable(&self.0.message))
    }
}

impl std::error::Error for Shown<'_> {}

impl miette::Diagnostic for Shown<'_> {
    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let Excerpt { span, related, .. } = self.0.excerpt.clone()?;
        let related = related.map(|(span, remark)| LabeledSpan::at(span, remark));
        Some(Box::new([LabeledSpan::new_primary_with_span(None, span)].into_iter().chain(related)))
    }
}

impl SourceCode for Shown<'_> {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        lines_before: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let Problem { excerpt: Some(Excerpt { text, first_line, .. }), position: Some(at), file: Some(file), .. } =
            self.0
        else {
            return Err(MietteError::OutOfBounds);
        };
        // miette asks without context for the place in the heading, and with context for the lines to show.
        let (line, column) = if lines_before == 0 { (at.line, at.column) } else { (*first_line, 1) };
        let (line, column, whole) = (line as usize - 1, column as usize - 1, (0..text.len()).into());
        let lines = text.lines().count();
        Ok(Box::new(MietteSpanContents::new_named(printable(file), text.as_bytes(), whole, line, column, lines)))
    }
}
