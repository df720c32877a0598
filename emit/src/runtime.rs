//! The helpers of a target, of which a program gets only those that it uses.
//!
//! They are kept in one file of sections. Each opens with a comment `@ NAMES <- NEEDS`: the names that it defines, and
//! those of other sections that it uses.
//!
//! A helper's name is denied to the program's functions, so adding one would rename them in modules that people use.
//! Hence a new helper takes a name that no program has: one that ends in an underscore, or in Scheme has a hyphen. In
//! Haskell, so do its variables, unless an older helper has the same.

use std::cell::Cell;

pub struct Runtime {
    sections: Vec<Section>,
}

struct Section {
    names: Vec<&'static str>,
    needs: Vec<&'static str>,
    lines: Vec<&'static str>,
    is_used: Cell<bool>,
}

impl Runtime {
    pub fn new(source: &'static str) -> Self {
        let mut sections: Vec<Section> = Vec::new();
        for line in source.lines() {
            if let Some(marker) = ["-- @", "(* @", ";; @", "// @"].iter().find_map(|opening| line.strip_prefix(opening))
            {
                let marker = marker.trim_end_matches("*)");
                let (names, needs) = marker.split_once("<-").unwrap_or((marker, ""));
                let [names, needs] = [names, needs].map(|words| words.split_whitespace().collect());
                sections.push(Section { names, needs, lines: Vec::new(), is_used: Cell::new(false) });
            } else if let Some(section) = sections.last_mut() {
                section.lines.push(line);
            }
        }
        Self { sections }
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.sections.iter().flat_map(|section| section.names.iter().copied())
    }

    /// The words in the code of the helpers whose names a program could have.
    pub fn words(&self) -> impl Iterator<Item = &'static str> {
        let lines = self.sections.iter().filter(|section| !section.names[0].ends_with('_')).flat_map(|it| &it.lines);
        lines.filter(|line| !line.starts_with("--")).flat_map(|line| line.split(|it: char| !it.is_alphanumeric()))
    }

    /// Notes that the program uses this helper, and gives its name back.
    pub fn helper<'n>(&self, name: &'n str) -> &'n str {
        let section = self.sections.iter().find(|section| section.names.contains(&name));
        let section = section.expect("a target uses only the helpers that it has");
        if !section.is_used.replace(true) {
            section.needs.iter().for_each(|need| _ = self.helper(need));
        }
        name
    }

    /// The sections that have been used, in the order of the file.
    pub fn used(&self) -> impl Iterator<Item = String> {
        let used = self.sections.iter().filter(|section| section.is_used.get());
        used.map(|section| section.lines.join("\n").trim().to_owned())
    }
}
