//! `hae run --report` and `--plot`.

use std::fs;
use std::process::Command;

use hae_tests::{Outcome, Scratch, assert_includes, execute, on_both_engines, root};
use serde_json::{Value, json};

const HOSTILE_HEADER: &str = "</text></svg><img src=x onerror=document.title=1>&amp;";

fn example(name: &str) -> String {
    fs::read_to_string(root().join("examples").join(name)).unwrap()
}

/// Runs `no_descent 1` with this `f`, and gives the page if there is one.
fn descend(f: &str, words: &[&str]) -> (Outcome, String) {
    let (scratch, f) = (Scratch::new(), format!("f={f}"));
    scratch.write("a.hae", example("minimum.hae")).write("f.csv", format!("{HOSTILE_HEADER}\n5\n4\n3\n7\n"));
    let outcome = scratch.hae(&[&["run", "a.hae", "no_descent", "1", "--param", &f], words].concat());
    assert_eq!(scratch.read("a.hae"), example("minimum.hae"));
    (outcome, fs::read_to_string(scratch.path().join("r.html")).unwrap_or_default())
}

/// The markup of each round.
fn rounds(page: &str) -> Vec<&str> {
    page.split("<section class='round'>").skip(1).collect()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "{part:?} is not in\n{text:.6000}"));
}

#[test]
fn a_round_shows_the_candidate_the_failed_instance_and_the_fact() {
    let (plain, _) = descend("fun x => 2 - x", &["--trace", "--json"]);
    let reported = on_both_engines(|engine| {
        let words = ["--report", "r.html", "--plot", "f", "--trace", "--json"];
        let (outcome, page) = descend("fun x => 2 - x", &[&words, engine].concat());
        let [_, second, last] = rounds(&page)[..] else { panic!("{page}") };
        let parts = [
            "<code>x = 1</code> <small>from <code>minimum</code>",
            "<code class='false'>1 &lt;= f(2)</code> is false",
            "<ul class='values'><li><code>f(2) = <b>0</b></code></ul>",
            "Used in <code>no_descent</code>, a.hae:",
            "<mark>least(x + step)</mark>",
            "<mark>em(forall y. f(x) &lt;= f(y))</mark>",
            "known'><li><code>forall y. 2 &lt;= f(y)</code> fails at <code>y = 1</code></ul>",
            "guessed'><li><code>forall y. 1 &lt;= f(y)</code></ul>",
            "<circle class='counterexample'",
        ];
        assert_has(second, &parts);
        assert_has(last, &["the answer is final", ">x = 2</text>"]);
        outcome
    });
    assert_eq!(reported.exits(0).json(), plain.json());
}

#[test]
fn the_witnesses_of_the_library_are_folded_away() {
    let scratch = Scratch::new();
    let own = "theorem own : exists q, r. 7 = 2 * q + r /\\ r < 2 := { have (q, r, h) := exists_div_mod(7, 2, compute); (q, r, by arith) };";
    scratch
        .write("a.hae", format!("import std.nat; {own}"))
        .hae(&["run", "a.hae", "own", "--report", "r.html"])
        .exits(0);
    let page = scratch.read("r.html");
    let (open, folded) = rounds(&page)[0].split_once("<details>").unwrap();
    assert!(
        open.contains("'name'>own<") && !open.contains("exists_div_mod") && folded.contains("'name'>exists_div_mod<"),
        "{page}"
    );
}

#[test]
fn a_long_run_makes_a_small_page() {
    let (outcome, page) = descend("fun x => 20000 - x", &["--report", "r.html", "--plot", "f"]);
    outcome.exits(0);
    assert!(page.len() < 300_000, "{}", page.len());
    assert_has(&page, &["Round 50:", "Round 7000:", "Round 20001: the answer is final", "75 of 20001 are shown"]);
}

#[test]
fn a_run_that_is_stopped_still_has_its_page() {
    let (outcome, page) = descend("fun x => 1000 - x", &["--report", "r.html", "--max-backtracks", "76"]);
    outcome.exits(3);
    assert_has(&page, &["more than 76 backtracks", "Round 77: a guess is refuted"]);
    let (outcome, page) = descend("fun x => 10^9 - x", &["--report", "r.html", "--max-steps", "50000"]);
    outcome.exits(3);
    assert_has(rounds(&page).last().unwrap(), &["the run is stopped"]);
}

#[test]
fn a_proof_without_em_has_one_round() {
    let scratch = Scratch::new();
    scratch.write("a.hae", "theorem next : forall n. exists m. n < m := fun n => (n + 1, by arith);");
    let page = scratch.hae(&["run", "a.hae", "next", "10^900", "--report", "-"]).exits(0).says("final").stdout;
    assert_eq!(rounds(&page).len(), 1);
    assert_has(&page, &["m = 1000", "0…"]);
    assert!(page.ends_with("</html>\n"));
}

#[test]
fn a_header_stays_text() {
    let (outcome, page) = descend(&format!("@f.csv:{HOSTILE_HEADER}"), &["--report", "r.html", "--plot", "f"]);
    outcome.exits(0);
    assert_has(&page, &["↑ f = @f.csv:&lt;/text&gt;&lt;/svg&gt;&lt;img src=x onerror=document.title=1&gt;&amp;amp;"]);
    assert!(!page.contains("<img"));
}

#[test]
fn a_bad_call_is_refused_before_the_run() {
    let refused =
        |words: &[&str], cause| _ = descend(&format!("@f.csv:{HOSTILE_HEADER}"), words).0.exits(2).says(cause);
    refused(&["--plot", "f"], "--report");
    refused(&["--report", "r.html", "--plot", "minimum"], "cannot draw `minimum`");
    refused(&["--report", "r.html", "--plot", "f,f,f"], "one function or two");
    refused(&["--report", "./a.hae"], "which the run reads");
    refused(&["--report", "f.csv"], "which the run reads");
    refused(&["--report", "r.html", "--certificate", "r.html"], "which the run also writes");
    refused(&["--report", "nowhere/r.html"], "its folder does not exist");
    refused(&["--report", "-", "--json"], "needs a file");
}

/// Loads `r.html` in Chromium, presses Next as long as it can and then Previous, and tells what showed each time.
fn browse(scratch: &Scratch) -> Value {
    const VISITOR: &str = "<!DOCTYPE html><iframe src='r.html' width='1240' height='900'></iframe><pre></pre><script>
        onload = () => {
          const page = frames[0].document, all = (root, selector) => [...root.querySelectorAll(selector)];
          const visible = () => all(page, '.round').filter(round => round.checkVisibility());
          const look = () => visible().map(round => ({
            text: round.innerText,
            lines: all(round, 'figure:last-child path').map(path => frames[0].getComputedStyle(path).strokeDasharray)
              .map(dashes => dashes === 'none' ? 'solid' : 'dotted').sort(),
            nodes: all(round, '.node').map(node => node.textContent),
            angles: all(round, '.angle').length,
          }));
          const steps = [look()];
          for (let next; (next = visible()[0].querySelector('.next')); steps.push(look())) next.click();
          visible()[0].querySelector('.previous').click();
          document.querySelector('pre').textContent = JSON.stringify({
            steps, back: look(), title: page.title, footer: page.querySelector('footer').innerText,
            axes: all(page, '.axis').map(axis => axis.textContent),
            foreign: all(page, 'script, img, link, iframe, [src], [onerror], [href]:not([href^=\"#\"])').length,
          });
        };</script>";
    scratch.write("visitor.html", VISITOR);
    let mut chromium = Command::new("chromium");
    chromium.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    chromium.args(["--disable-background-networking", "--disable-component-update", "--allow-file-access-from-files"]);
    // Chromium will not start as root with its sandbox.
    if execute(Command::new("id").arg("-u"), b"").stdout.trim() == "0" {
        chromium.arg("--no-sandbox");
    }
    let folder = scratch.path().display();
    chromium.args([
        format!("--user-data-dir={folder}/profile"),
        "--dump-dom".into(),
        format!("file://{folder}/visitor.html"),
    ]);
    let dom = execute(&mut chromium, b"").exits(0).stdout;
    let told = dom.split_once("<pre>").and_then(|(_, rest)| rest.split_once("</pre>")).expect("the page has loaded").0;
    serde_json::from_str(&told.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&"))
        .expect("the visit has ended")
}

#[test]
#[ignore = "needs chromium"]
fn a_browser_steps_through_the_convex_angle() {
    let (scratch, table) = (Scratch::new(), "<script>'.csv");
    scratch
        .write("a.hae", example("convex_angle.hae"))
        .write(table, example("points.csv").replacen('x', &format!("\"{HOSTILE_HEADER}\""), 1));
    let (px, py) = (format!("px=@{table}:{HOSTILE_HEADER}"), format!("py=@{table}:y"));
    let call = ["run", "a.hae", "convex_angle_of_points", "5", "--param", &px, "--param", &py, "--search", "200"];
    scratch.hae(&[&call[..], &["--report", "r.html", "--plot", "px,py"]].concat()).exits(0);

    let visit = browse(&scratch);
    let steps = json!([
        [{ "lines": ["dotted", "dotted"], "nodes": ["0", "1", "2–5"], "angles": 0 }],
        [{ "lines": ["dotted", "dotted", "solid"], "nodes": ["1", "5", "0", "2–4"], "angles": 0 }],
        [{ "lines": ["dotted", "solid", "solid"], "nodes": ["5", "1", "0", "2–4"], "angles": 1 }],
    ]);
    assert_includes(&visit, &json!({ "steps": steps, "foreign": 0, "title": "convex_angle_of_points · hae run" }));
    assert_eq!(visit["back"], visit["steps"][1]);
    let text = |step: usize| visit["steps"][step][0]["text"].as_str().unwrap();
    assert_has(
        text(0),
        &["Round 1", "i = 0 from least_element", "~(y_hi(1, 2) < y_lo(0, 2)) is false", "no_cycle, std/plane.hae:"],
    );
    assert_has(
        text(1),
        &["Round 2", "i = 1 from least_element", "Learned forall k. ~(y_hi(5, k) < y_lo(1, k)) fails at k = 2"],
    );
    assert_has(text(2), &["Round 3", "i = 5, j = 3, k = 4"]);
    assert_has(visit["axes"][0].as_str().unwrap(), &["px = @<script>'.csv:</text></svg><img"]);
    assert_has(visit["footer"].as_str().unwrap(), &[HOSTILE_HEADER]);
}

#[test]
#[ignore = "needs chromium"]
fn a_browser_shows_a_file_name_and_a_comment_as_text() {
    let (scratch, file) = (Scratch::new(), "<img src=x onerror=document.title=1>\".hae");
    scratch.write(file, example("minimum.hae").replace("least(x + step))", "least(x + step)) // </pre><script>"));
    scratch.hae(&["run", file, "no_descent", "1", "--param", "f=fun x => 1 - x", "--report", "r.html"]).exits(0);
    let visit = browse(&scratch);
    assert_includes(&visit, &json!({ "foreign": 0, "title": "no_descent · hae run" }));
    assert_has(visit["steps"][0][0]["text"].as_str().unwrap(), &[file, "// </pre><script>"]);
}
