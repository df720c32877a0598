//! The grammar of declarations.

use bumpalo::collections::Vec as ArenaVec;

use super::complaints::complaint;
use super::cursor::{Cursor, Node, Parse};
use crate::TokenKind;
use crate::tree::{Constructor, DeclarationKind, Function, Keyword, Name, Rule};

impl<'a> Cursor<'a> {
    pub fn declaration(&mut self) -> Parse<DeclarationKind<'a>> {
        let keyword = self.keyword().ok_or_else(|| self.not_a_declaration())?;
        let is_classical = self.eat_classical();
        self.advance();
        let kind = match keyword {
            Keyword::Import => self.import(),
            Keyword::Data => self.data(),
            Keyword::Sort => self.abbreviation(),
            Keyword::Param => self.parameter(),
            Keyword::Def => self.functions(keyword).map(|functions| DeclarationKind::Definition { functions }),
            Keyword::Pred => self.functions(keyword).map(|functions| DeclarationKind::Predicate { functions }),
            Keyword::Inductive => self.inductive(),
            Keyword::Theorem => self.theorem(is_classical),
        }?;
        let ends_in_brace = self.lexer.text().as_bytes()[self.previous_end as usize - 1] == b'}';
        if self.eat(TokenKind::Semicolon) || ends_in_brace && (self.at(TokenKind::End) || self.keyword().is_some()) {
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
        let variables = self.sort_variables()?;
        self.expect(TokenKind::Equal, "`=` and the constructors")?;
        self.eat(TokenKind::Bar);
        let mut constructors = ArenaVec::new_in(self.arena);
        loop {
            constructors.push(Constructor { name: self.name("a constructor")?, fields: self.sorts()? });
            if !self.eat(TokenKind::Bar) {
                break;
            }
        }
        if self.at_contextual("and") {
            return Err(complaint(
                self.token.span,
                "sorts cannot mention each other",
                Some(crate::MUTUAL_SORTS_ADVICE),
            ));
        }
        Ok(DeclarationKind::Data { name, variables, constructors: constructors.into_bump_slice() })
    }

    fn abbreviation(&mut self) -> Parse<DeclarationKind<'a>> {
        let (name, variables) = (self.name("the name of the sort")?, self.sort_variables()?);
        self.expect(TokenKind::Assign, "`:=` and a sort")?;
        Ok(DeclarationKind::Abbreviation { name, variables, sort: self.sort()? })
    }

    fn sort_variables(&mut self) -> Parse<&'a [Name<'a>]> {
        self.parenthesized(|cursor| cursor.name("a name for a sort, such as `A`"))
    }

    fn parameter(&mut self) -> Parse<DeclarationKind<'a>> {
        let name = self.name("the name of the parameter")?;
        let arguments = self.sorts()?;
        self.expect(TokenKind::Colon, "`:` and a sort or `Prop`")?;
        let result = self.simple_sort()?;
        if self.at(TokenKind::Arrow) {
            let help = "the sorts of the arguments go in parentheses: `param f(Nat): Nat;`";
            return Err(complaint(self.token.span, "a `param` has no function sort", Some(help)));
        }
        Ok(DeclarationKind::Parameter { name, arguments, result })
    }

    fn functions(&mut self, keyword: Keyword) -> Parse<&'a [Function<'a>]> {
        let mut functions = ArenaVec::with_capacity_in(1, self.arena);
        functions.push(self.function_definition(keyword)?);
        while self.at_contextual("and") {
            self.advance();
            functions.push(self.function_definition(keyword).map_err(|mut error| {
                let help = "`and` starts another function of a mutual recursion; conjunction is written `/\\`";
                error.help.get_or_insert_with(|| help.to_owned());
                error
            })?);
        }
        Ok(functions.into_bump_slice())
    }

    fn function_definition(&mut self, keyword: Keyword) -> Parse<Function<'a>> {
        let is_predicate = keyword == Keyword::Pred;
        let name = self.name(if is_predicate { "the name of the predicate" } else { "the name of the function" })?;
        let binders = self.parenthesized(Self::sorted_group)?;
        let (result, measure) = (if is_predicate { None } else { self.sort_annotation()? }, self.measure()?);
        let descent = (measure.is_some() && self.at(TokenKind::By)).then(|| self.expression()).transpose()?;
        Ok(Function { name, binders, result, measure, descent, body: self.assigned()? })
    }

    fn inductive(&mut self) -> Parse<DeclarationKind<'a>> {
        let advise = |mut error: Box<crate::SyntaxError>| {
            let help = "a relation is declared as `inductive R(Nat, Nat) { rule : forall x. R(x, x), … }`, and a sort by `data`";
            error.help.get_or_insert_with(|| help.to_owned());
            error
        };
        let (name, arguments) = (self.name("the name of the relation")?, self.sorts().map_err(advise)?);
        let open = self.expect(TokenKind::OpenBrace, "`{` and the rules").map_err(advise)?.span;
        let rules = self.list_until(TokenKind::CloseBrace, |cursor| {
            let name = cursor.name("the name of a rule").map_err(advise)?;
            cursor.expect(TokenKind::Colon, "`:` and the rule").map_err(advise)?;
            Ok(Rule { name, statement: cursor.expression()? })
        })?;
        self.close(open, TokenKind::CloseBrace, "`,` and the next rule, or `}`")?;
        if self.at_contextual("and") {
            let help = "join them into one relation, with one more argument that says which is meant";
            return Err(complaint(self.token.span, "inductive relations cannot mention each other", Some(help)));
        }
        Ok(DeclarationKind::Inductive { name, arguments, rules })
    }

    fn theorem(&mut self, is_classical: bool) -> Parse<DeclarationKind<'a>> {
        let name = self.name("the name of the theorem")?;
        let binders = self.parenthesized(Self::theorem_group)?;
        self.expect(TokenKind::Colon, "`:` and the statement")?;
        let statement = self.expression()?;
        self.expect(TokenKind::Assign, "`:=` and the proof")?;
        Ok(DeclarationKind::Theorem { is_classical, name, binders, statement, proof: self.expression()? })
    }

    /// `:= expression`
    pub fn assigned(&mut self) -> Parse<Node<'a>> {
        self.expect(TokenKind::Assign, "`:=`")?;
        self.expression()
    }

    /// An optional `decreasing t`.
    pub fn measure(&mut self) -> Parse<Option<Node<'a>>> {
        let outer = std::mem::replace(&mut self.in_measure, true);
        let measure = self.eat(TokenKind::Decreasing).then(|| self.expression()).transpose();
        self.in_measure = outer;
        measure
    }
}
