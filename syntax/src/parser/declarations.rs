//! The grammar of declarations.

use bumpalo::collections::Vec as ArenaVec;

use super::complaints::complaint;
use super::cursor::{Cursor, Node, Parse};
use crate::TokenKind;
use crate::tree::{Constructor, DeclarationKind, Keyword};

impl<'a> Cursor<'a> {
    pub fn declaration(&mut self) -> Parse<DeclarationKind<'a>> {
        let keyword = self.token.kind.keyword().ok_or_else(|| self.not_a_declaration())?;
        self.advance();
        let kind = match keyword {
            Keyword::Import => self.import(),
            Keyword::Data => self.data(),
            Keyword::Param => self.parameter(),
            Keyword::Def => self.definition(),
            Keyword::Pred => self.predicate(),
            Keyword::Theorem => self.theorem(),
        }?;
        let ends_in_brace = self.lexer.text().as_bytes()[self.previous_end as usize - 1] == b'}';
        if self.eat(TokenKind::Semicolon)
            || ends_in_brace && (self.at(TokenKind::End) || self.token.kind.keyword().is_some())
        {
            Ok(kind)
        } else {
            Err(self.unexpected("`;`"))
        }
    }

    fn import(&mut self) -> Parse<DeclarationKind<'a>> {
        if self.at(TokenKind::String) {
            let span = self.advance().span;
            let mut path = self.text(span).chars();
            path.next();
            path.next_back();
            return Ok(DeclarationKind::ImportFile { path: path.as_str(), span });
        }
        let mut segments = ArenaVec::new_in(self.arena);
        segments.push(self.name("a module such as `std.nat`, or a file name in quotes")?);
        while self.eat(TokenKind::Dot) {
            segments.push(self.word("the name of a module")?);
        }
        Ok(DeclarationKind::ImportModule { segments: segments.into_bump_slice() })
    }

    fn data(&mut self) -> Parse<DeclarationKind<'a>> {
        let name = self.name("the name of the sort")?;
        self.expect(TokenKind::Equal, "`=` and the constructors")?;
        self.eat(TokenKind::Bar);
        let mut constructors = ArenaVec::new_in(self.arena);
        loop {
            constructors
                .push(Constructor { name: self.name("a constructor")?, fields: self.parenthesized(Self::sort)? });
            if !self.eat(TokenKind::Bar) {
                return Ok(DeclarationKind::Data { name, constructors: constructors.into_bump_slice() });
            }
        }
    }

    fn parameter(&mut self) -> Parse<DeclarationKind<'a>> {
        let name = self.name("the name of the parameter")?;
        let arguments = self.parenthesized(Self::sort)?;
        self.expect(TokenKind::Colon, "`:` and a sort or `Prop`")?;
        let result = self.sort()?;
        if self.at(TokenKind::Arrow) {
            let help = "the sorts of the arguments go in parentheses: `param f(Nat): Nat;`";
            return Err(complaint(self.token.span, "there are no function sorts", Some(help)));
        }
        Ok(DeclarationKind::Parameter { name, arguments, result })
    }

    fn definition(&mut self) -> Parse<DeclarationKind<'a>> {
        let name = self.name("the name of the function")?;
        let binders = self.parenthesized(Self::sorted_group)?;
        let result = self.sort_annotation()?.copied();
        let measure = self.measure()?;
        Ok(DeclarationKind::Definition { name, binders, result, measure, body: self.assigned()? })
    }

    fn predicate(&mut self) -> Parse<DeclarationKind<'a>> {
        let name = self.name("the name of the predicate")?;
        let binders = self.parenthesized(Self::sorted_group)?;
        Ok(DeclarationKind::Predicate { name, binders, body: self.assigned()? })
    }

    fn theorem(&mut self) -> Parse<DeclarationKind<'a>> {
        let name = self.name("the name of the theorem")?;
        if self.at(TokenKind::OpenParenthesis) {
            let help = "bind the variables in the statement: `theorem name : forall x. A := fun x => p;`";
            return Err(complaint(self.token.span, "a theorem takes no arguments", Some(help)));
        }
        self.expect(TokenKind::Colon, "`:` and the statement")?;
        let statement = self.expression()?;
        self.expect(TokenKind::Assign, "`:=` and the proof")?;
        Ok(DeclarationKind::Theorem { name, statement, proof: self.expression()? })
    }

    /// `:= expression`
    pub fn assigned(&mut self) -> Parse<Node<'a>> {
        self.expect(TokenKind::Assign, "`:=`")?;
        self.expression()
    }

    /// An optional `decreasing t`.
    pub fn measure(&mut self) -> Parse<Option<Node<'a>>> {
        self.eat(TokenKind::Decreasing).then(|| self.expression()).transpose()
    }
}
