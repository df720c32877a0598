//! Pieces of Coq source that are joined without being copied.

use std::rc::Rc;

/// A rope, so that deep nesting costs no more than its text.
#[derive(Clone)]
pub struct Code(Piece);

#[derive(Clone)]
enum Piece {
    Fixed(&'static str),
    Text(Rc<str>),
    Joined(Rc<Joined>),
}

struct Joined {
    parts: Vec<Code>,
}

/// Joins its arguments: strings, names and other code.
macro_rules! code {
    ($($part:expr),* $(,)?) => { $crate::coq::code::Code::concat([$($crate::coq::code::Code::from($part)),*]) };
}

/// `(function argument …)`
macro_rules! apply {
    ($function:expr $(, $argument:expr)* $(,)?) => {
        $crate::coq::code::Code::from($function).apply([$($crate::coq::code::Code::from($argument)),*])
    };
}

pub(super) use {apply, code};

impl Code {
    pub fn concat(parts: impl IntoIterator<Item = Code>) -> Code {
        Code(Piece::Joined(Rc::new(Joined { parts: parts.into_iter().collect() })))
    }

    pub fn join(separator: &'static str, parts: impl IntoIterator<Item = Code>) -> Code {
        Code::concat(parts.into_iter().flat_map(|part| [separator.into(), part]).skip(1))
    }

    /// Each part after a space.
    pub fn spaced(parts: impl IntoIterator<Item = Code>) -> Code {
        Code::concat(parts.into_iter().flat_map(|part| [" ".into(), part]))
    }

    pub fn apply(self, arguments: impl IntoIterator<Item = Code>) -> Code {
        let arguments = Code::spaced(arguments);
        if arguments.has_no_parts() { self } else { code!("(", self, arguments, ")") }
    }

    /// `(fun binder … => body)`, or just the body if there is no binder.
    pub fn function(binders: impl IntoIterator<Item = Code>, body: Code) -> Code {
        let binders = Code::spaced(binders);
        if binders.has_no_parts() { body } else { code!("(fun", binders, " => ", body, ")") }
    }

    /// `forall binder …, body`, or just the body if there is no binder.
    pub fn for_all(binders: impl IntoIterator<Item = Code>, body: Code) -> Code {
        let binders = Code::spaced(binders);
        if binders.has_no_parts() { body } else { code!("forall", binders, ", ", body) }
    }

    pub fn list(items: impl IntoIterator<Item = Code>) -> Code {
        code!("[", Code::join("; ", items), "]")
    }

    /// Whether it is one piece, as a name is.
    pub fn is_identifier(&self) -> bool {
        matches!(&self.0, Piece::Text(text) if !text.starts_with(|letter: char| letter.is_ascii_digit()))
    }

    pub fn is(&self, text: &str) -> bool {
        matches!(self.0, Piece::Fixed(piece) if piece == text)
    }

    fn has_no_parts(&self) -> bool {
        matches!(&self.0, Piece::Joined(joined) if joined.parts.is_empty())
    }

    pub fn text(&self) -> String {
        let (mut text, mut pending) = (String::new(), vec![self]);
        while let Some(code) = pending.pop() {
            match &code.0 {
                Piece::Fixed(piece) => text.push_str(piece),
                Piece::Text(piece) => text.push_str(piece),
                Piece::Joined(joined) => pending.extend(joined.parts.iter().rev()),
            }
        }
        text
    }
}

pub fn tuple(parts: &[Code]) -> Code {
    match parts {
        [] => "tt".into(),
        [only] => only.clone(),
        _ => code!("(", Code::join(", ", parts.to_vec()), ")"),
    }
}

/// `x'1`, `x'2` and so on, which no name of the source can be.
pub fn numbered(stem: &'static str, numbers: impl Iterator<Item = usize>) -> impl Iterator<Item = Code> {
    numbers.map(move |number| format!("{stem}'{number}").into())
}

impl Drop for Joined {
    fn drop(&mut self) {
        while let Some(part) = self.parts.pop() {
            if let Piece::Joined(joined) = part.0
                && let Some(mut last) = Rc::into_inner(joined)
            {
                self.parts.append(&mut last.parts);
            }
        }
    }
}

impl From<&'static str> for Code {
    fn from(text: &'static str) -> Code {
        Code(Piece::Fixed(text))
    }
}

impl From<String> for Code {
    fn from(text: String) -> Code {
        Code(Piece::Text(text.into()))
    }
}

impl From<Rc<str>> for Code {
    fn from(text: Rc<str>) -> Code {
        Code(Piece::Text(text))
    }
}

impl From<&Code> for Code {
    fn from(code: &Code) -> Code {
        code.clone()
    }
}
