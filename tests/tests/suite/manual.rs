//! The manual is true: its snippets check, its commands print what it shows, and what it points to exists.
//!
//! Each page gets an empty folder, with a copy of `examples/` unless it is the tutorial.
//!
//! - An `hae` or `csv` block whose fence has `file=NAME` is saved there under that name. Any other `hae` block must
//!   check alone.
//! - In a `console` block, each line `$ hae …` is run. It must print the lines that follow, where `…` alone stands for
//!   all the rest. With `HAE_BLESS=1` the page is corrected instead.
//! - In an `sh` block, each command must succeed.
//!
//! Commands of other programs are run only by the ignored test.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use hae_tests::{Outcome, Scratch, check, execute, root, words};

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|it| it == "md")).chain([root().join("README.md")]).collect()
}

#[test]
fn every_snippet_and_command_does_what_its_page_says() {
    confirm(pages(), false);
}

#[test]
#[ignore = "needs coqc and scheme"]
fn so_do_the_commands_of_other_programs() {
    confirm(["docs/coq.md", "docs/programs.md"].map(|page| root().join(page)).to_vec(), true);
}

fn confirm(pages: Vec<PathBuf>, other_programs: bool) {
    let mut outdated = Vec::new();
    for page in pages {
        let text = fs::read_to_string(&page).unwrap();
        let replayed = Reader::of(&page, other_programs).replay(&text);
        if std::env::var_os("HAE_BLESS").is_some() {
            fs::write(&page, replayed).unwrap();
        } else if let Some((shown, printed)) = text.lines().zip(replayed.lines()).find(|(old, new)| old != new) {
            outdated.push(format!("{} shows\n  {shown}\nwhere the command prints\n  {printed}", page.display()));
        }
    }
    assert!(outdated.is_empty(), "{}", outdated.join("\n"));
}

/// Someone who follows a page, in a folder of their own.
struct Reader {
    folder: Scratch,
    other_programs: bool,
}

impl Reader {
    fn of(page: &Path, other_programs: bool) -> Reader {
        let folder = Scratch::new();
        if !page.ends_with("tutorial.md") {
            for entry in fs::read_dir(root().join("examples")).unwrap().map(Result::unwrap) {
                folder.write(&format!("examples/{}", entry.file_name().display()), fs::read(entry.path()).unwrap());
            }
        }
        Reader { folder, other_programs }
    }

    /// The page, with the output that its commands really give.
    fn replay(&self, text: &str) -> String {
        let pieces = text.split("\n```").enumerate().map(|(position, piece)| {
            let Some((fence, block)) = piece.split_once('\n').filter(|_| position % 2 == 1) else {
                return piece.to_string();
            };
            match fence.split_once(" file=") {
                Some((_, name)) => _ = self.folder.write(name, format!("{block}\n")),
                None if fence == "hae" => _ = check(block).exits(0),
                None if fence == "console" => return format!("console{}", self.transcript(block)),
                None if fence == "sh" => {
                    let lines = block.replace("\\\n", " ").replace(" && ", "\n");
                    lines.lines().filter_map(|line| self.call(line)).for_each(|outcome| _ = outcome.exits(0));
                }
                None => {}
            }
            piece.to_string()
        });
        pieces.collect::<Vec<_>>().join("\n```")
    }

    fn transcript(&self, block: &str) -> String {
        let mut result = String::new();
        for entry in format!("\n{block}").split("\n$ ").skip(1) {
            let (line, shown) = entry.split_once('\n').unwrap_or((entry, ""));
            let printed = self.call(line).map_or(shown.to_string(), |it| it.stderr + &it.stdout);
            let mut lines: Vec<&str> = printed.trim_end().lines().map(str::trim_end).collect();
            if let Some(kept) = shown.lines().position(|line| line == "…") {
                lines.truncate(kept);
                lines.push("…");
            }
            result += &[&[format!("\n$ {line}").as_str()], &lines[..]].concat().join("\n");
        }
        result
    }

    fn call(&self, line: &str) -> Option<Outcome> {
        let words = words(
            &line.split(" # ").next().unwrap().replace("cargo run --no-default-features --features terminal --", "hae"),
        );
        match words.split_first()? {
            (program, arguments) if program == "hae" => Some(self.folder.hae(arguments)),
            (program, arguments) if self.other_programs => {
                Some(execute(Command::new(program).args(arguments).current_dir(self.folder.path()), b""))
            }
            _ => None,
        }
    }
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split('`').step_by(2).collect::<String>();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let exists = target.starts_with("https:") || page.parent().unwrap().join(target).exists();
            assert!(exists, "{} links to {target}", page.display());
        }
    }
}

/// The thesis's table names code as `path` and tests as `path::name`.
#[test]
fn the_thesis_table_names_real_code_and_tests() {
    let text = fs::read_to_string(root().join("docs/thesis.md")).unwrap();
    let is_path = |span: &&str| [".rs", ".hae", ".v"].iter().any(|ending| span.contains(ending)) && span.contains('/');
    let places: Vec<&str> = text.split('`').skip(1).step_by(2).filter(is_path).collect();
    assert!(places.len() > 40);
    for place in places {
        let (path, name) = place.split_once("::").unwrap_or((place, ""));
        assert!(fs::read_to_string(root().join(path)).expect(place).contains(name), "{place}");
    }
}
