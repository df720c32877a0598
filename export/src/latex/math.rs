//! Typesetting of formulas and names. No character of the user's reaches LaTeX unless it is known to be harmless.

use std::fmt::Write;

use hae_kernel::{Expression, Name};
use hae_notation::{Names, Printer, unescape_name};

/// Material for math mode, in pieces between which a line may break. Widths are estimates, in points at 10 pt.
#[derive(Clone, Default)]
pub(super) struct Math {
    pieces: Vec<(String, f32)>,
}

/// A typeset box.
#[derive(Clone)]
pub(super) struct Block {
    pub latex: String,
    pub width: f32,
    pub lines: usize,
}

const LETTER: f32 = 5.2;

/// The symbols of `.hae`, longer ones first.
const SYMBOLS: &[(&str, &str, f32)] = &[
    ("<->", r"\leftrightarrow", 15.6),
    ("->", r"\to", 15.6),
    ("=>", r"\Rightarrow", 15.6),
    ("<=", r"\le", 13.4),
    ("!=", r"\ne", 13.4),
    (":=", r"\mathrel{:=}", 16.2),
    ("::", r"{::}", 5.6),
    ("/\\", r"\land", 11.2),
    ("\\/", r"\lor", 11.2),
    ("++", r"\mathbin{+\mkern-8mu+}", 15.6),
    ("..", r"{..}", 5.6),
    ("|", r"\mid", 8.4),
    ("~", r"\lnot", 6.7),
    ("*", r"\cdot", 7.3),
    ("%", r"\bmod", 25.0),
    ("^", r"\uparrow", 10.6),
    ("<", "<", 13.4),
    ("=", "=", 13.4),
    ("+", "+", 12.3),
    ("-", "-", 12.3),
    ("/", "/", 5.0),
    (":", r"\colon", 7.3),
    (",", ",", 4.5),
    (".", r".\;", 5.6),
    ("(", "(", 3.9),
    (")", ")", 3.9),
    ("[", "[", 2.8),
    ("]", "]", 2.8),
    ("{", r"\{", 5.0),
    ("}", r"\}", 5.0),
    ("…", r"\dots", 12.0),
];

/// The characters beyond ASCII that have a command in math mode.
const COMMANDS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa
    λ\lambda μ\mu ν\nu ξ\xi π\pi ρ\rho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Γ\Gamma
    Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega ℕ\mathbb{N} ℤ\mathbb{Z} ℚ\mathbb{Q}
    ℝ\mathbb{R} ℓ\ell ∧\land ∨\lor →\to ∀\forall ∃\exists ⊥\bot ⊤\top ¬\lnot";

/// A long numeral or name is cut into pieces of this many characters, so that it can be wrapped.
const LONGEST_PIECE: usize = 40;

/// An expression over these variables in `.hae` syntax, cut short where it would fill a page. The two `Bool`s are
/// marked, since the formulas of the same names become symbols.
pub fn brief(names: &dyn Names, variables: &[Name], expression: &Expression) -> String {
    let printer = Printer::with_variable_names(names, variables).with_brackets(true);
    printer.with_truth_values(["#false", "#true"]).brief(expression)
}

impl Math {
    /// A formula or term, as [`brief`] writes it.
    pub fn of_source(source: &str) -> Math {
        let source = unescape_name(source);
        let (mut math, mut rest) = (Math::default(), source.trim_start());
        while !rest.is_empty() {
            let is_projection = rest.strip_prefix('.').is_some_and(|it| it.starts_with(|it: char| it.is_ascii_digit()));
            let length = if is_projection {
                math.put("{.}", 2.8);
                1
            } else if let Some((symbol, latex, width)) = starts_symbol(rest) {
                math.put(latex, *width);
                symbol.len()
            } else {
                let ends_word = |&(at, letter): &(usize, char)| letter == ' ' || starts_symbol(&rest[at..]).is_some();
                let length = rest.char_indices().find(ends_word).map_or(rest.len(), |(at, _)| at);
                math.word(&rest[..length]);
                length
            };
            rest = rest[length..].trim_start();
        }
        math
    }

    /// Adds LaTeX that is ours.
    pub fn put(&mut self, latex: &str, width: f32) -> &mut Self {
        self.pieces.push((latex.to_owned(), width));
        self
    }

    pub fn append(&mut self, other: &Math) -> &mut Self {
        self.pieces.extend_from_slice(&other.pieces);
        self
    }

    fn word(&mut self, word: &str) -> &mut Self {
        match word {
            "forall" => self.put(r"\forall", 5.6),
            "exists" => self.put(r"\exists", 5.6),
            "true" => self.put(r"\top", 7.8),
            "false" => self.put(r"\bot", 7.8),
            "fun" => self.put(r"\lambda", 5.9),
            "Nat" => self.put(r"\mathbb{N}", 7.3),
            "Int" => self.put(r"\mathbb{Z}", 6.7),
            "Bool" => self.put(r"\mathbb{B}", 6.7),
            "#true" | "#false" => self.in_font("mathsf", &word[1..]),
            "if" | "let" | "match" => self.put(&format!(r"\mathsf{{{word}}}\;"), width_of(word) + 2.8),
            "then" | "else" | "in" => self.put(&format!(r"\;\mathsf{{{word}}}\;"), width_of(word) + 5.6),
            _ if word.starts_with(|first: char| first.is_ascii_digit()) => self.in_font("mathrm", word),
            _ => self.name(word),
        }
    }

    /// Adds a name in italics. Digits at its end become a subscript.
    pub fn name(&mut self, name: &str) -> &mut Self {
        let name = &unescape_name(name);
        let unprimed = name.trim_end_matches('\'');
        let stem = unprimed.trim_end_matches(|letter: char| letter.is_ascii_digit());
        let (digits, primes) = (&unprimed[stem.len()..], &name[unprimed.len()..]);
        if stem.is_empty() || stem.ends_with('_') || name.len() > LONGEST_PIECE {
            return self.in_font("mathit", name);
        }
        let font = if stem.chars().count() == 1 { "" } else { r"\mathit" };
        let subscript = if digits.is_empty() { String::new() } else { format!("_{{{digits}}}") };
        let latex = format!("{font}{{{}}}{subscript}{primes}", letters(stem));
        self.put(&latex, width_of(stem) + 4.2 * digits.len() as f32 + 2.8 * primes.len() as f32)
    }

    pub fn in_font(&mut self, font: &str, word: &str) -> &mut Self {
        let characters: Vec<char> = word.chars().collect();
        for piece in characters.chunks(LONGEST_PIECE).map(String::from_iter) {
            self.put(&format!("\\{font}{{{}}}", letters(&piece)), width_of(&piece));
        }
        self
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    pub fn width(&self) -> f32 {
        self.pieces.iter().map(|(_, width)| width).sum()
    }

    /// The material on one line, for use inside math mode.
    pub fn latex(&self) -> String {
        join(&self.pieces, " ")
    }

    /// For a paragraph, which may break it anywhere.
    pub fn inline(&self) -> String {
        let lines: Vec<String> = self.pieces.chunks(6).map(|pieces| join(pieces, " ")).collect();
        format!("${}$", lines.join("\\allowbreak\n  "))
    }

    /// A box of lines no wider than `limit`.
    pub fn block(&self, limit: f32) -> Block {
        let (mut lines, mut widest, mut rest) = (Vec::new(), 0.0_f32, &self.pieces[..]);
        while !rest.is_empty() {
            let (line, others) = rest.split_at(line_length(rest, limit));
            widest = widest.max(line.iter().map(|(_, width)| width).sum());
            lines.push(join(line, " "));
            rest = others;
        }
        let latex = match &lines[..] {
            [] => String::new(),
            [line] => format!("${line}$"),
            _ => format!("$\\begin{{array}}{{@{{}}l@{{}}}}{{}}{}{{}}\\end{{array}}$", lines.join("{}\\\\\n  {}")),
        };
        Block { latex, width: widest, lines: lines.len() }
    }
}

/// How many pieces go on a line. It ends after a connective, if there is one in its second half.
fn line_length(pieces: &[(String, f32)], limit: f32) -> usize {
    let (mut width, mut good_end) = (0.0, None);
    for (position, (latex, piece_width)) in pieces.iter().enumerate() {
        width += piece_width;
        if width > limit && position > 0 {
            return good_end.unwrap_or(position);
        }
        if width > limit / 2.0 && [r"\land", r"\lor", r"\to", r"\vdash", r"\Vdash"].contains(&latex.as_str()) {
            good_end = Some(position + 1);
        }
    }
    pieces.len()
}

fn join(pieces: &[(String, f32)], separator: &str) -> String {
    pieces.iter().map(|(latex, _)| latex.as_str()).collect::<Vec<_>>().join(separator)
}

fn starts_symbol(text: &str) -> Option<&'static (&'static str, &'static str, f32)> {
    let first = text.bytes().next().filter(|first| !first.is_ascii_alphanumeric())?;
    SYMBOLS.iter().find(|(symbol, ..)| symbol.as_bytes()[0] == first && text.starts_with(symbol))
}

fn width_of(word: &str) -> f32 {
    let width = |letter: char| match letter {
        _ if letter.is_uppercase() => 7.6,
        _ if letter.is_ascii() || command(letter).is_some() || is_latin(letter) => LETTER,
        _ => 8.0 * LETTER,
    };
    word.chars().map(width).sum()
}

fn command(letter: char) -> Option<&'static str> {
    if letter.is_ascii() { None } else { COMMANDS.split_whitespace().find_map(|entry| entry.strip_prefix(letter)) }
}

/// Whether it is an accented letter that LaTeX's default fonts can show.
fn is_latin(letter: char) -> bool {
    ('À'..='ÿ').contains(&letter) && !"×÷ÐðÞþ".contains(letter)
}

/// Characters for math mode. One that LaTeX has no glyph for is shown by its code point.
fn letters(word: &str) -> String {
    let mut latex = String::new();
    for letter in word.chars() {
        _ = match (letter, command(letter)) {
            _ if letter.is_ascii_alphanumeric() => write!(latex, "{letter}"),
            ('_', _) => write!(latex, r"\_"),
            ('\'', _) => write!(latex, "{{}}'"),
            (_, Some(command)) => write!(latex, "{{{command}}}"),
            _ if is_latin(letter) => write!(latex, r"\mbox{{\itshape {letter}}}"),
            _ => write!(latex, r"\mathrm{{[U{{+}}{:04X}]}}", u32::from(letter)),
        };
    }
    latex
}

/// Plain text, for text mode.
pub(super) fn text(plain: &str) -> String {
    let character = |letter: char| match letter {
        _ if letter.is_ascii_alphanumeric() || " .,:;()-/'".contains(letter) || is_latin(letter) => letter.to_string(),
        '_' => r"\_".to_owned(),
        _ => format!("${}$", letters(&letter.to_string())),
    };
    unescape_name(plain).chars().map(character).collect()
}
