//! DIM, LOCAL, STATIC and CONST, the headings of routines, and the members of a TYPE.

use super::{
    Constant, Declaration, Expression, INVALID_SYNTAX, Initial, Kind, MemberDeclaration, Name,
    Parameter, Parsed, Parser, Passing, Routine, RoutineKind, Scalar, StatementId, StatementKind,
    Storage, Token, TypeName, keywords,
};

const VARIABLE_TYPE: &str = "Variable type";
const INVALID_MEMBER: &str = "Invalid member definition in TYPE";

impl<'a> Parser<'a> {
    pub(super) fn declare(&mut self, storage: Storage) -> Parsed<StatementKind> {
        let shared = self.shared_type();
        Ok(StatementKind::Declare(
            storage,
            self.filled_list(|parser| parser.declaration(shared))?,
        ))
    }

    /// The type word that may follow DIM.
    fn shared_type(&mut self) -> Option<TypeName> {
        self.eat("As");
        self.token(self.at + 1)
            .filter(|name| name.is_word() || name.kind == Kind::Reserved && !name.is("As"))?;
        self.type_name()
    }

    /// The arrays that the rest of a DIM, LOCAL or STATIC declares.
    pub fn declared_arrays(&mut self, mut found: impl FnMut(Name, Option<Scalar>)) {
        self.shared_type();
        while let Some(word) = self.peek() {
            if word.is_word() && self.opens(self.at + 1) {
                found(self.intern(word.name()), word.suffix());
            }
            self.at = self.next_comma(self.at) + 1;
        }
    }

    fn type_name(&mut self) -> Option<TypeName> {
        let word = self.peek().filter(|word| word.is_word())?;
        let program = self.context.program;
        let type_name = match word {
            _ if word.is("Integer") => TypeName::Scalar(Scalar::Int),
            _ if word.is("Float") => TypeName::Scalar(Scalar::Float),
            _ if word.is("String") => TypeName::Scalar(Scalar::Text),
            _ => TypeName::Structure(
                *program
                    .structures_by_name
                    .get(&program.names.find(word.text())?)?,
            ),
        };
        self.at += 1;
        Some(type_name)
    }

    /// `AS type`, if that is next.
    fn stated_type(&mut self) -> Parsed<Option<TypeName>> {
        if !self.eat("As") {
            return Ok(None);
        }
        self.type_name()
            .map_or_else(|| self.fail(VARIABLE_TYPE), |type_name| Ok(Some(type_name)))
    }

    /// The type that the suffix of the name at `at` and a type word agree on.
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
        if let Some(word) = self.peek().filter(|word| word.kind == Kind::Function) {
            let title = keywords::title(word.text());
            self.remark(
                self.at..self.at,
                format!("{title} is a function in firmware 6.03, not a free name"),
            );
        }
        self.variable_name()
    }

    fn declaration(&mut self, shared: Option<TypeName>) -> Parsed<Declaration> {
        let start = self.at;
        let name = self.declared_name()?.name();
        let bounds = self.indices()?;
        if bounds.as_ref().is_some_and(|bounds| bounds.is_empty()) {
            return Err(self.error(start..self.at, "Dimensions"));
        }
        let equals = self.next_outside_brackets(self.at, |token| token.is("="));
        let (length, stated) =
            self.within(self.at..equals, |parser| parser.length_and_type(shared))?;
        let type_name = self.agreed_type(start, stated)?;
        let is_structure = matches!(type_name, Some(TypeName::Structure(_)));
        let initial = match self.eat("=") {
            false => Initial::None,
            true if self.opens(self.at) && (is_structure || bounds.is_some()) => {
                Initial::List(self.bracketed(|parser| parser.list(Self::whole_expression))?)
            }
            true if is_structure => return self.fail("Expected '(' for structure initialisation"),
            true => Initial::One(self.expression()?),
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

    /// What stands between a declared name and any `=`. The board reads LENGTH only before AS.
    fn length_and_type(
        &mut self,
        shared: Option<TypeName>,
    ) -> Parsed<(Option<Expression>, Option<TypeName>)> {
        let length = self.eat("Length").then(|| self.expression()).transpose()?;
        self.ignore_until(self.find("As").unwrap_or(self.end));
        if shared.is_some() && !self.at_end() {
            return self.fail("Type specified twice");
        }
        let stated = self.stated_type()?;
        self.ignore_until(self.end);
        Ok((length, shared.or(stated)))
    }

    pub(super) fn constant(&mut self) -> Parsed<Constant> {
        let start = self.at;
        let word = self.declared_name()?;
        if !self.eat("=") {
            return self.fail(if self.opens(self.at) {
                "Invalid constant"
            } else {
                INVALID_SYNTAX
            });
        }
        let value = self.last_expression()?;
        Ok(Constant {
            name: self.intern(word.name()),
            suffix: word.suffix(),
            value,
            span: self.span(start..self.at),
        })
    }

    /// What follows SUB, FUNCTION or CSUB. The body's place is filled in later.
    pub fn heading(&mut self, kind: RoutineKind) -> Parsed<Routine> {
        let start = self.at;
        let Some(word) = self.eat_if(|word| word.is_word()) else {
            return self.fail("Invalid identifier");
        };
        if word.kind == Kind::Function {
            let title = keywords::title(word.text());
            self.remark(
                start..start,
                format!("{title} is a function in firmware 6.03, not a free name"),
            );
        }
        let mut type_name = word.suffix().map(TypeName::Scalar);
        let parameters = match kind {
            RoutineKind::CSub => Ok(Box::default()),
            RoutineKind::Sub => self.argument_list(Self::parameter),
            RoutineKind::Function => self.function_parameters(start, &mut type_name),
        };
        Ok(Routine {
            name: self.intern(word.name()),
            spelling: word.name().into(),
            kind,
            suffix: word.suffix(),
            type_name,
            parameters,
            body: StatementId(0),
            end: StatementId(0),
            loop_count: 0,
            span: self.span(0..self.end),
        })
    }

    fn function_parameters(
        &mut self,
        name: usize,
        result: &mut Option<TypeName>,
    ) -> Parsed<Box<[Parameter]>> {
        if !self.opens(self.at) {
            return self.fail("Function definition");
        }
        let parameters = self.bracketed(|parser| parser.list(Self::parameter))?;
        let stated = self.stated_type()?;
        *result = self.agreed_type(name, stated)?;
        self.ignore_until(self.end);
        Ok(parameters)
    }

    fn parameter(&mut self) -> Parsed<Parameter> {
        let passing = match self.token(self.at + 1).is_some_and(Token::is_word) {
            true if self.eat("ByVal") => Passing::ByValue,
            true if self.eat("ByRef") => Passing::ByReference,
            _ => Passing::Unmarked,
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

    /// A line of a TYPE block.
    pub fn member(&mut self) -> Parsed<MemberDeclaration> {
        let Some(word) = self.eat_if(|word| word.is_bare_name()) else {
            return self.fail(INVALID_MEMBER);
        };
        let bounds = self
            .opens(self.at)
            .then(|| self.bracketed(|parser| parser.filled_list(Self::member_bound)));
        let bounds = bounds.transpose()?.unwrap_or_default().into();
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
        let length = match (self.eat("Length"), self.kind(self.at)) {
            (false, _) => u8::MAX,
            (true, Some(Kind::Int(length))) => length.clamp(1, u8::MAX.into()) as u8,
            (true, _) => return self.fail(INVALID_MEMBER),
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
            Some(Kind::Int(bound @ 1..=0x7FFF_FFFF)) if self.at + 1 == self.end => Ok(bound as u32),
            _ => self.fail("Dimensions"),
        }
    }
}
