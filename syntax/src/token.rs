//! The words and symbols of the language.

use crate::Span;
use crate::tree::Keyword;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// A Unicode spelling has the kind of its ASCII counterpart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    /// A name with a character outside ASCII or an escape, which may need normalising.
    UnicodeName,
    Underscore,
    Numeral,
    String,

    Import,
    Data,
    Param,
    Def,
    Pred,
    Theorem,
    Decreasing,
    Forall,
    Exists,
    True,
    False,
    If,
    Then,
    Else,
    Match,
    As,
    Let,
    In,
    Fun,
    Have,
    Cases,
    Induction,
    StrongInduction,
    Rewrite,
    At,
    Unfold,
    Calc,
    By,

    OpenParenthesis,
    CloseParenthesis,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    Dot,
    DoubleDot,
    Colon,
    DoubleColon,
    Assign,
    FatArrow,
    Bar,
    Question,
    Tilde,
    Iff,
    Arrow,
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Plus,
    DoublePlus,
    Minus,
    Star,
    Slash,
    Percent,
    Caret,

    LineComment,
    DocComment,
    BlockComment,

    UnknownCharacter,
    /// A character that reorders the display of the text around it, or a comment or string that holds one.
    Bidirectional,
    UnclosedComment,
    UnclosedString,
    End,
}

macro_rules! reserved_words {
    ($($word:literal => $kind:ident,)*) => {
        /// The words that cannot be names.
        pub const RESERVED_WORDS: &[&str] = &[$($word),*];

        impl TokenKind {
            #[inline]
            pub(crate) fn of_word(word: &str) -> Self {
                match word {
                    $($word => Self::$kind,)*
                    "_" => Self::Underscore,
                    _ => Self::Name,
                }
            }

            pub fn is_reserved_word(self) -> bool {
                matches!(self, $(Self::$kind)|*)
            }
        }
    };
}

reserved_words! {
    "import" => Import,
    "data" => Data,
    "param" => Param,
    "def" => Def,
    "pred" => Pred,
    "theorem" => Theorem,
    "decreasing" => Decreasing,
    "forall" => Forall,
    "exists" => Exists,
    "true" => True,
    "false" => False,
    "if" => If,
    "then" => Then,
    "else" => Else,
    "match" => Match,
    "as" => As,
    "let" => Let,
    "in" => In,
    "fun" => Fun,
    "have" => Have,
    "cases" => Cases,
    "induction" => Induction,
    "strong_induction" => StrongInduction,
    "rewrite" => Rewrite,
    "at" => At,
    "unfold" => Unfold,
    "calc" => Calc,
    "by" => By,
}

impl TokenKind {
    pub fn is_name(self) -> bool {
        matches!(self, Self::Name | Self::UnicodeName)
    }

    pub fn is_comment(self) -> bool {
        matches!(self, Self::LineComment | Self::DocComment | Self::BlockComment)
    }

    /// The kind of declaration that this token starts, if it is a reserved word. `sort` is none.
    pub fn keyword(self) -> Option<Keyword> {
        Some(match self {
            Self::Import => Keyword::Import,
            Self::Data => Keyword::Data,
            Self::Param => Keyword::Param,
            Self::Def => Keyword::Def,
            Self::Pred => Keyword::Pred,
            Self::Theorem => Keyword::Theorem,
            _ => return None,
        })
    }

    /// The ASCII and the Unicode spelling of a token that has both.
    pub fn spellings(self) -> Option<(&'static str, &'static str)> {
        Some(match self {
            Self::Forall => ("forall", "∀"),
            Self::Exists => ("exists", "∃"),
            Self::True => ("true", "⊤"),
            Self::False => ("false", "⊥"),
            Self::Fun => ("fun", "λ"),
            Self::FatArrow => ("=>", "⇒"),
            Self::Tilde => ("~", "¬"),
            Self::Iff => ("<->", "↔"),
            Self::Arrow => ("->", "→"),
            Self::Or => ("\\/", "∨"),
            Self::And => ("/\\", "∧"),
            Self::NotEqual => ("!=", "≠"),
            Self::LessEqual => ("<=", "≤"),
            Self::GreaterEqual => (">=", "≥"),
            Self::Star => ("*", "·"),
            _ => return None,
        })
    }
}
