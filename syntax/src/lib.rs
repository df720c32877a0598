//! Internal to hae: the lexer, parser and formatter.
