//! The page. Each round follows a radio button, and the style sheet shows the one that is checked.

use std::fmt::{self, Write};

use crate::contents::{Change, Ending, Excerpt, Lemma, Refutation, Report, Round, Sample, Test};
use crate::diagram;
use crate::plot::Canvas;

pub fn render(report: &Report) -> String {
    let mut out = String::new();
    page(&mut out, report).expect("a string takes any text");
    out
}

fn page(out: &mut String, report: &Report) -> fmt::Result {
    let Report { theorem, statement, command, backtracks, .. } = report;
    let (status, result) = match &report.ending {
        Ending::Final(answer) => ("final", answer),
        Ending::Provisional(answer) => ("provisional", answer),
        Ending::Stopped(reason) => ("stopped", reason),
    };
    let style = concat!(include_str!("colours.css"), "\n", include_str!("page.css"));
    let plural = if *backtracks == 1 { "" } else { "s" };
    write!(
        out,
        include_str!("head.html"),
        theorem = theorem,
        style = style,
        statement = statement,
        status = status,
        result = result,
        backtracks = backtracks,
        plural = plural,
    )?;
    let canvases: Vec<_> = report.plots.iter().enumerate().map(|(index, plot)| Canvas::new(index, plot)).collect();
    out.push_str("<svg class='shared' aria-hidden='true'><defs>");
    canvases.iter().try_for_each(|canvas| canvas.background(out))?;
    out.push_str("</defs></svg>\n<main><span class='lead'>Round</span>\n");
    (0..report.rounds.len()).try_for_each(|index| round(out, report, index, &canvases))?;
    out.push_str("</main>\n<footer><dl>");
    let (shown, all) = (report.rounds.len() as u64, report.rounds.last().map_or(0, |round| round.number));
    if shown < all {
        write!(out, "<dt>rounds<dd>{shown} of {all} are shown; <code>--trace</code> lists them all")?;
    }
    report.hypotheses.iter().try_for_each(|(how, formula)| write!(out, "<dt>{how}<dd><code>{formula}</code>"))?;
    writeln!(out, "<dt>command<dd><code>{command}</code></dl></footer>\n</body></html>")
}

fn round(out: &mut String, report: &Report, index: usize, canvases: &[Canvas<'_>]) -> fmt::Result {
    let round = &report.rounds[index];
    let (previous, next) = (index.checked_sub(1).map(|index| &report.rounds[index]), report.rounds.get(index + 1));
    let number = round.number;
    if previous.is_some_and(|previous| previous.number + 1 < number) {
        out.push_str("<span class='gap'>…</span>");
    }
    let (class, verdict) = match (&report.ending, round.refutations.count()) {
        _ if round.change.is_some() => ("backtracks", "an <code>em</code> changes its mind"),
        (_, 1..) => ("backtracks", "a guess is refuted, and the run backtracks"),
        (Ending::Stopped(_), _) => ("stopped", "the run is stopped"),
        (Ending::Provisional(_), _) => ("provisional", "the answer meets every question asked"),
        (Ending::Final(_), _) => ("final", "the answer is final"),
    };
    let checked = if index == 0 { " checked autofocus" } else { "" };
    write!(out, "<input type='radio' name='round' id='round-{number}'{checked}>")?;
    write!(out, "<label class='tab {class}' for='round-{number}'>{number}</label>")?;
    write!(out, "<section class='round'><div class='title'><h2>Round {number}: {verdict}</h2>")?;
    for (neighbour, class, words) in [(previous, "previous", "← Previous"), (next, "next", "Next →")] {
        match neighbour {
            Some(Round { number, .. }) => {
                write!(out, "<label class='step {class}' for='round-{number}'>{words}</label>")?
            }
            None => write!(out, "<span class='step'>{words}</span>")?,
        }
    }
    out.push_str("</div><div class='columns'><div class='figures'>");
    canvases.iter().try_for_each(|canvas| canvas.figure(out, round))?;
    diagram::figure(out, round)?;
    out.push_str("</div><div class='story'>");
    story(out, round, report.has_state)?;
    writeln!(out, "</div></div></section>")
}

fn story(out: &mut String, round: &Round, has_state: bool) -> fmt::Result {
    if let Some(change) = &round.change {
        return change_of_mind(out, change);
    }
    if let Some(candidate) = &round.candidate {
        write!(out, "<div class='card'><h3>Candidate</h3><p class='candidate'><code>{}</code>", candidate.text)?;
        candidate.lemma.iter().try_for_each(|lemma| write!(out, " <small>from <code>{lemma}</code></small>"))?;
        out.push_str("</p></div>");
    }
    if round.refutations.count() > 0 {
        out.push_str("<div class='card failure'><h3>The instance that failed</h3>");
        list(out, "refutations", &round.refutations, refutation)?;
        out.push_str("</div>");
    }
    if !has_state {
        return Ok(());
    }
    write!(out, "<div class='card'><h3>Known facts <b>{}</b></h3>", round.facts.count())?;
    list(out, "claims known", &round.facts, |out, fact| {
        let remark = if fact.is_used { "" } else { " <small>not used</small>" };
        write!(out, "<code>{}</code> fails at <code>{}</code>{remark}", fact.claim, fact.counterexample)
    })?;
    write!(out, "<h3>Guesses <b>{}</b></h3>", round.guesses.count())?;
    list(out, "claims guessed", &round.guesses, |out, claim| write!(out, "<code>{claim}</code>"))?;
    out.push_str("</div>");
    if round.lemmas.count() + round.library_lemmas.count() > 0 {
        out.push_str("<div class='card'><h3>Witnesses on the way</h3>");
        list(out, "lemmas", &round.lemmas, lemma)?;
        if let count @ 1.. = round.library_lemmas.count() {
            write!(out, "<details><summary>From the library <b>{count}</b></summary>")?;
            list(out, "lemmas", &round.library_lemmas, lemma)?;
            out.push_str("</details>");
        }
        out.push_str("</div>");
    }
    Ok(())
}

fn change_of_mind(out: &mut String, change: &Change) -> fmt::Result {
    let Change { formula, side, asserted, .. } = change;
    let (before, now) = if change.holds { ("false", "true") } else { ("true", "false") };
    write!(out, "<div class='card failure'><h3>The change of mind</h3>")?;
    write!(out, "<p><code class='false'>{formula}</code> was taken to be {before}, and is now taken to be {now}.</p>")?;
    change.em.iter().try_for_each(|excerpt| source(out, "Chosen", excerpt))?;
    write!(out, "<p class='place'>The proof goes on with the {side} side.</p></div><div class='card'><h3>Why</h3>")?;
    if change.is_guess {
        write!(out, "<p>The other side was asked for something that it does not have yet. So the guess is now</p>")?;
    } else {
        write!(out, "<p>The other side was put to the test, and this turned out to be true:</p>")?;
    }
    write!(out, "<p class='learned'><code>{asserted}</code></p><ul class='values'>")?;
    change.values.iter().try_for_each(|(term, value)| write!(out, "<li><code>{term} = <b>{value}</b></code>"))?;
    out.write_str("</ul></div>")
}

fn lemma(out: &mut String, lemma: &Lemma) -> fmt::Result {
    write!(out, "<code class='name'>{}</code>", lemma.name)?;
    list(out, "calls", &lemma.calls, |out, call| {
        write!(out, "<code>{}</code> gives <code class='witness'>{}</code>", call.arguments, call.witnesses)
    })
}

fn refutation(out: &mut String, refutation: &Refutation) -> fmt::Result {
    let Refutation { claim, instance, counterexample, .. } = refutation;
    write!(out, "<p><code class='false'>{instance}</code> is false.</p><ul class='values'>")?;
    refutation.values.iter().try_for_each(|(term, value)| write!(out, "<li><code>{term} = <b>{value}</b></code>"))?;
    out.push_str("</ul>");
    match &refutation.tested_at {
        Test::Proof(excerpt) => source(out, "Used", excerpt)?,
        Test::Walk => out.push_str("<p class='place'>Used by a question put to the answer.</p>"),
        Test::Unknown => {}
    }
    refutation.guessed_at.iter().try_for_each(|excerpt| source(out, "Guessed", excerpt))?;
    write!(out, "<p class='learned'><b>Learned</b> <code>{claim}</code> fails at <code>{counterexample}</code></p>")
}

fn source(out: &mut String, verb: &str, Excerpt { theorem, place, before, step, after }: &Excerpt) -> fmt::Result {
    write!(
        out,
        "<p class='place'>{verb} in <code>{theorem}</code>, {place}</p><pre>{before}<mark>{step}</mark>{after}</pre>"
    )
}

fn list<T>(out: &mut String, class: &str, sample: &Sample<T>, item: fn(&mut String, &T) -> fmt::Result) -> fmt::Result {
    let items = |out: &mut String, items: &[T]| {
        items.iter().try_for_each(|it| {
            out.push_str("<li>");
            item(out, it)
        })
    };
    write!(out, "<ul class='{class}'>")?;
    items(out, &sample.first)?;
    if sample.omitted > 0 {
        write!(out, "<li class='omitted'>… {} more", sample.omitted)?;
    }
    items(out, &sample.last)?;
    out.write_str("</ul>")
}
