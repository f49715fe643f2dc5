//! Parses DIM, LOCAL, STATIC and CONST, the headings of routines, and the members of a TYPE.

use super::{INVALID_SYNTAX, Parsed, Parser};
use crate::image::{Token, TokenKind};
use crate::{
    Constant, Declaration, Initial, MemberDeclaration, Name, Parameter, Passing, Routine,
    RoutineKind, Scalar, StatementId, StatementKind, Storage, TypeName, keywords,
};

const VARIABLE_TYPE: &str = "Variable type";
const INVALID_MEMBER: &str = "Invalid member definition in TYPE";

impl<'a> Parser<'a> {
    pub(super) fn declare(&mut self, storage: Storage) -> Parsed<StatementKind> {
        let shared = self.shared_type();
        let declarations = self.non_empty_list(|parser| parser.declaration(shared))?;
        Ok(StatementKind::Declare(storage, declarations))
    }

    /// Parses the type word that may follow DIM, which applies to all its variables.
    fn shared_type(&mut self) -> Option<TypeName> {
        self.eat("As");
        let next = self.token(self.at + 1)?;
        let name_follows = next.is_word() || next.kind == TokenKind::Reserved && !next.is("As");
        if name_follows { self.type_name() } else { None }
    }

    /// Calls `found` for each array that the rest of a DIM, LOCAL or STATIC declares.
    pub fn declared_arrays(&mut self, mut found: impl FnMut(Name, Option<Scalar>)) {
        self.shared_type();
        while let Some(word) = self.peek() {
            if word.is_word() && self.is_open_bracket(self.at + 1) {
                found(self.intern(word.name()), word.suffix());
            }
            self.at = self.next_comma(self.at) + 1;
        }
    }

    /// Returns the names starting with `MM.` that the rest of a declaration or an assignment gives
    /// to variables.
    pub fn system_names(&mut self) -> Vec<Name> {
        let mut names = Vec::new();
        self.shared_type();
        while let Some(word) = self.peek() {
            if word.kind == TokenKind::Word && keywords::starts_system_name(word.bytes) {
                names.push(self.intern(word.name()));
            }
            self.at = self.next_comma(self.at) + 1;
        }
        names
    }

    fn type_name(&mut self) -> Option<TypeName> {
        let word = self.peek().filter(|word| word.is_word())?;
        let program = self.context.program;
        let type_name = match word {
            _ if word.is("Integer") => TypeName::Scalar(Scalar::Int),
            _ if word.is("Float") => TypeName::Scalar(Scalar::Float),
            _ if word.is("String") => TypeName::Scalar(Scalar::Text),
            _ => {
                let name = program.names.find(word.text())?;
                TypeName::Structure(*program.structures_by_name.get(&name)?)
            }
        };
        self.at += 1;
        Some(type_name)
    }

    /// Parses `AS type`, if that is next.
    fn stated_type(&mut self) -> Parsed<Option<TypeName>> {
        if !self.eat("As") {
            return Ok(None);
        }
        match self.type_name() {
            Some(type_name) => Ok(Some(type_name)),
            None => self.fail(VARIABLE_TYPE),
        }
    }

    /// Combines the suffix of the name at `at` with a stated type, and fails if they disagree.
    fn agreed_type(&self, at: usize, stated: Option<TypeName>) -> Parsed<Option<TypeName>> {
        match (self.tokens[at].suffix().map(TypeName::Scalar), stated) {
            (Some(suffix), Some(stated)) if suffix != stated => {
                Err(self.error(at..at, "Conflicting variable type"))
            }
            (suffix, stated) => Ok(suffix.or(stated)),
        }
    }

    fn declared_name(&mut self) -> Parsed<&'a Token<'a>> {
        self.check_variable_name()?;
        self.warn_if_function_keyword(self.at);
        self.variable_name()
    }

    fn warn_if_function_keyword(&mut self, at: usize) {
        if let Some(word) = self.token(at)
            && word.kind == TokenKind::Function
            && !self.is_absent_keyword(at)
        {
            let title = keywords::title(word.text());
            let message = format!("{title} is a function in firmware 6.03, not a free name");
            self.warn(at..at, message);
        }
    }

    fn declaration(&mut self, shared: Option<TypeName>) -> Parsed<Declaration> {
        let start = self.at;
        let name = self.declared_name()?.name();
        let bounds = self.indices()?;
        if bounds.as_ref().is_some_and(|bounds| bounds.is_empty()) {
            return Err(self.error(start..self.at, "Dimensions"));
        }
        let equals = self.next_outside_brackets(self.at, |token| token.is("="));
        // The board reads LENGTH only before AS.
        let (length, stated) = self.within(self.at..equals, |parser| {
            let length = parser.expression_after("Length", Self::expression)?;
            Ok((length, parser.declared_type(shared)?))
        })?;
        let type_name = self.agreed_type(start, stated)?;
        let is_structure = matches!(type_name, Some(TypeName::Structure(_)));
        let initial = if !self.eat("=") {
            Initial::None
        } else if self.is_open_bracket(self.at) && (is_structure || bounds.is_some()) {
            Initial::List(self.bracketed(|parser| parser.list(Self::complete_expression))?)
        } else if is_structure {
            return self.fail("Expected '(' for structure initialisation");
        } else {
            Initial::One(self.expression()?)
        };
        let name = self.intern(name);
        let span = self.span(start..self.at);
        self.ignore_until(self.end);
        Ok(Declaration {
            name,
            type_name,
            implied: stated.is_some(),
            bounds,
            length,
            initial,
            span,
        })
    }

    /// Parses any `AS type` and skips the text around it. `shared` is the type word after DIM.
    fn declared_type(&mut self, shared: Option<TypeName>) -> Parsed<Option<TypeName>> {
        self.ignore_until(self.find("As").unwrap_or(self.end));
        if shared.is_some() && !self.at_end() {
            return self.fail("Type specified twice");
        }
        let stated = self.stated_type()?;
        self.ignore_until(self.end);
        Ok(shared.or(stated))
    }

    pub(super) fn constant(&mut self) -> Parsed<Constant> {
        let start = self.at;
        let word = self.declared_name()?;
        if self.is_open_bracket(self.at) {
            return self.fail("Invalid constant");
        }
        if !self.eat("=") {
            return self.fail(INVALID_SYNTAX);
        }
        let value = self.last_expression()?;
        Ok(Constant {
            name: self.intern(word.name()),
            suffix: word.suffix(),
            value,
            span: self.span(start..self.at),
        })
    }

    /// Parses what follows SUB, FUNCTION or CSUB. The position of the body is filled in later.
    pub fn heading(&mut self, kind: RoutineKind) -> Parsed<Routine> {
        let start = self.at;
        let Some(word) = self.eat_if(|word| word.is_word()) else {
            return self.fail("Invalid identifier");
        };
        if self.dialect().shorter_names && self.is_too_long(word.name()) {
            return Err(self.error(start..start, "Function name too long"));
        }
        self.warn_if_function_keyword(start);
        let mut type_name = word.suffix().map(TypeName::Scalar);
        let mut argument_types = Vec::new();
        let parameters = match kind {
            RoutineKind::CSub => self.csub_types(&mut argument_types),
            RoutineKind::Sub => self.argument_list(Self::parameter),
            RoutineKind::Function => self.function_parameters(start, &mut type_name),
        };
        let returns_array = kind == RoutineKind::Function && parameters.is_ok() && !self.at_end();
        Ok(Routine {
            name: self.intern(word.name()),
            spelling: word.name().into(),
            kind,
            suffix: word.suffix(),
            type_name,
            returns_array,
            parameters,
            argument_types: argument_types.into(),
            body: StatementId(0),
            end: StatementId(0),
            loop_count: 0,
            span: self.span(0..self.end),
        })
    }

    /// Parses the types after a CSUB's name into `types`. A CSUB has no named parameters. As on the
    /// board, a list that does not start with a type is ignored.
    fn csub_types(&mut self, types: &mut Vec<Scalar>) -> Parsed<Box<[Parameter]>> {
        if self.is_open_bracket(self.at) {
            self.at += 1;
        }
        while let Some(TypeName::Scalar(scalar)) = self.type_name() {
            types.push(scalar);
            while self
                .eat_if(|token| token.kind != TokenKind::Comma)
                .is_some()
            {}
            if !self.eat(",") {
                return Ok(Box::default());
            }
        }
        if types.is_empty() {
            Ok(Box::default())
        } else {
            self.fail(VARIABLE_TYPE)
        }
    }

    /// Parses a FUNCTION's parameters, and stores its type in `result`. `name` is the index of the
    /// FUNCTION's name. The bounds of a result that is an array are left unread.
    fn function_parameters(
        &mut self,
        name: usize,
        result: &mut Option<TypeName>,
    ) -> Parsed<Box<[Parameter]>> {
        if !self.is_open_bracket(self.at) {
            return self.fail("Function definition");
        }
        let parameters = self.bracketed(|parser| parser.list(Self::parameter))?;
        let stated = self.stated_type()?;
        *result = self.agreed_type(name, stated)?;
        if stated.is_none() || self.after_brackets(self.at).is_none() {
            self.ignore_until(self.end);
        }
        Ok(parameters)
    }

    /// Parses the heading of a FUNCTION that returns an array, and gives the statement that makes
    /// the array. The bounds may use the parameters, as those of a LOCAL may.
    pub fn result_declaration(&mut self, routine: &Routine) -> Parsed<StatementKind> {
        let type_word = self.next_outside_brackets(self.at, |token| token.is_reserved("As")) + 1;
        self.at = type_word;
        if !matches!(
            routine.type_name,
            Some(TypeName::Scalar(Scalar::Int | Scalar::Float))
        ) {
            return self.fail(VARIABLE_TYPE);
        }
        self.at += 1;
        let bounds = self.indices()?;
        if bounds.as_ref().is_none_or(|bounds| bounds.is_empty()) {
            return Err(self.error(type_word..self.at, "Dimensions"));
        }
        let declaration = Declaration {
            name: routine.name,
            type_name: routine.type_name,
            implied: true,
            bounds,
            length: None,
            initial: Initial::None,
            span: self.span(type_word..self.at),
        };
        self.ignore_until(self.end);
        Ok(StatementKind::Declare(
            Storage::Result,
            [declaration].into(),
        ))
    }

    /// Whether this name stands without brackets among the remaining tokens.
    pub fn uses_as_scalar(&self, name: Name) -> bool {
        let names = &self.context.program.names;
        (self.at..self.end).any(|at| {
            let word = &self.tokens[at];
            word.is_word() && !self.is_open_bracket(at + 1) && names.find(word.name()) == Some(name)
        })
    }

    fn parameter(&mut self) -> Parsed<Parameter> {
        let name_follows = self.token(self.at + 1).is_some_and(Token::is_word);
        let passing = if name_follows && self.eat("ByVal") {
            Passing::ByValue
        } else if name_follows && self.eat("ByRef") {
            Passing::ByReference
        } else {
            Passing::Unmarked
        };
        let start = self.at;
        let name = self.declared_name()?.name();
        let indices = self.indices()?;
        if indices.as_ref().is_some_and(|indices| !indices.is_empty()) {
            return Err(self.error(start..self.at, "Argument list"));
        }
        let stated = self.stated_type()?;
        let type_name = self.agreed_type(start, stated)?;
        self.ignore_until(self.end);
        let name = self.intern(name);
        let implied = stated.is_some();
        Ok(Parameter {
            name,
            type_name,
            implied,
            is_array: indices.is_some(),
            passing,
        })
    }

    /// Parses one line of a TYPE block.
    pub fn member(&mut self) -> Parsed<MemberDeclaration> {
        let Some(word) = self.eat_if(|word| word.is_bare_name()) else {
            return self.fail(INVALID_MEMBER);
        };
        let bounds = if self.is_open_bracket(self.at) {
            self.bracketed(|parser| parser.non_empty_list(Self::member_bound))?
                .into()
        } else {
            Vec::new()
        };
        if !self.eat("As") {
            return self.fail(INVALID_MEMBER);
        }
        let type_name = if self.eat("Int") {
            Some(TypeName::Scalar(Scalar::Int))
        } else {
            self.type_name()
        };
        let Some(type_name) = type_name else {
            return self.fail("Unknown type in TYPE definition");
        };
        let length = if !self.eat("Length") {
            u8::MAX
        } else if let Some(TokenKind::Int(length)) = self.kind(self.at) {
            length.clamp(1, u8::MAX.into()) as u8
        } else {
            return self.fail(INVALID_MEMBER);
        };
        Ok(MemberDeclaration {
            name: self.intern(word.name()),
            type_name,
            length,
            bounds,
        })
    }

    fn member_bound(&mut self) -> Parsed<u32> {
        match self.kind(self.at) {
            Some(TokenKind::Int(bound @ 0..=0x7FFF_FFFF)) if self.at + 1 == self.end => {
                Ok(bound as u32)
            }
            _ => self.fail("Dimensions"),
        }
    }
}
