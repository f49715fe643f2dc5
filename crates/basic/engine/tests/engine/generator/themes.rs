//! The rarer constructs. A program that has a theme uses its constructs often, so that they meet
//! each other.

use super::{Generator, Kind};
use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Theme {
    /// What changes the meaning of a name, and so upsets what compiled code assumes.
    Rebinding,
    OnError,
    /// EVAL, EXECUTE and CALL.
    Texts,
    /// PEEK and POKE.
    Addresses,
    /// Long strings, bits and flags.
    Bytes,
    Structures,
    /// Assignments of whole arrays, FUNCTIONs that return them, and arrays of one element.
    WholeArrays,
    /// Infinities and NaNs.
    UnusualFloats,
}

impl Theme {
    const ALL: [Self; 8] = [
        Self::Rebinding,
        Self::OnError,
        Self::Texts,
        Self::Addresses,
        Self::Bytes,
        Self::Structures,
        Self::WholeArrays,
        Self::UnusualFloats,
    ];

    pub fn choose(random: &mut Rng) -> Vec<Self> {
        let count = [0, 0, 1, 1, 1, 2, 2, 3][random.usize(..8)];
        (0..count)
            .map(|_| Self::ALL[random.usize(..Self::ALL.len())])
            .collect()
    }
}

const REBINDING: &[&str] = &[
    "ReDim Preserve ai%(3 + X)",
    "ReDim af!(9)",
    "Erase i3% : Dim i3% = I",
    "Erase af! : Dim af!(4 + X)",
    "Erase f3!",
    "Option Angle Degrees",
    "Option Angle Radians",
    "Option Default Integer",
    "Option Default Float",
    "Option Escape",
    "items = 2",
    "Print Pos; Tab(X) + S",
    "Restore Choice(C, \"items\", \"none\")",
    "Pause 0",
];

const ON_ERROR: &[&str] = &[
    "On Error Skip",
    "On Error Skip 2",
    "On Error Skip 3",
    "On Error Skip X",
    "On Error Skip 40",
    "On Error Skip : i0% = I \\ (X - 2)",
    "On Error Skip : f0! = Sqr(N - 2) + N",
    "On Error Skip 2 : s2$ = S + S : ai%(X + 5) = N",
    "On Error Ignore",
    "On Error Abort",
    "On Error Clear",
    "Error S",
];

const ADDRESSES: &[&str] = &[
    "Poke Byte address% + X - 1, I",
    "Poke Short address% + 2 * X, I",
    "Poke Word address% + X * X, I",
    "Poke Integer address%, I",
    "Poke Float address% + 8 * X, N",
    "Poke Var ai%(), X * X, I",
    "Poke Var af!(X), X - 5, I",
    "Poke Var at$(), 14 + X, I",
    "Poke Var p, X, I",
    "Memory Copy address%, address% + 1, X",
    "address% = Peek(VarAddr ai%())",
];

const BYTES: &[&str] = &[
    "LongString Append long%(), S",
    "LongString Append long%(), LGetStr$(long%(), D, D)",
    "LongString Append ai%(), S + S",
    "LongString Clear long%()",
    "LongString Resize long%(), X * X",
    "LongString SetByte long%(), X * X, I And 263",
    "Byte(s0$, X) = 40 + X",
    "Byte(at$(X), D) = I",
    "Bit(i0%, X * X) = C",
    "Bit(ai%(X), X) = X And 1",
    "Flag(X * X) = C",
    "Flags = I",
    "Mid$(s2$, D, X) = S",
    "Math Add ai%(), X, ai%()",
    "Math Scale af!(), N, af!()",
];

const STRUCTURES: &[&str] = &[
    "Struct Copy p To ps(X Mod 4)",
    "Struct Swap ps(1 + X Mod 3), p",
    "Struct Clear ps(X Mod 4)",
    "p = ps(X Mod 4)",
    "ps(X Mod 4) = Changed(p, N)",
    "p = Changed(Changed(ps(1), N), N)",
    "ps(1 + X Mod 3).ma(1 + Abs(I) Mod 3) = I",
    "Math Set I, ps().mi",
    "Struct Sort ps().mi",
    "Read p.mf, ps(2).ms",
];

const WHOLE_ARRAYS: &[&str] = &[
    "bi%() = ai%()",
    "ai%() = bi%()",
    "ai%() = ai%()",
    "af!() = bf!()",
    "bf!() = af!() : Inc bf!(X), N",
    "bt$() = at$()",
    "at$() = bt$()",
    "qs() = ps()",
    "ps() = qs()",
    "af!() = grid!()",
    "ai%() = af!()",
    "ai%() = Series(I, 9)",
    "bi%() = Series(N, Bound(bi%()))",
    "ai%() = Series(I, 7 + X Mod 3)",
    "one%() = Series(I, Bound(one%()))",
    "wide%() = Series(X, 600)",
    "af!() = Scaled(af!(), N)",
    "bf!() = Scaled(af!(), N)",
    "grid!() = Turned(N)",
    "Move ai%(), bi%()",
    "Move ai%(X), bi%(X)",
    "Move ai%(2), ai%(2)",
    "Move wide%(), wide%()",
    "Move one%(), one%()",
    "ReDim bi%(8 + X Mod 2)",
    "On Error Skip : ai%() = Series(9 \\ (X Mod 2), 8 + X Mod 2)",
];

/// The routines that [`WHOLE_ARRAYS`] calls. `Series` has a further statement before its end.
const ARRAY_ROUTINES: &str = "\
Sub Move into%(), from%()
into%() = from%()
End Sub
Function Scaled(old!(), by!) As Float(Bound(old!()))
Scaled() = old!()
Math Scale Scaled(), by!, Scaled()
End Function
Function Turned(by!) As Float(4, 3)
Local own!(3, 4)
own!(2, 3) = by! : Turned() = own!() : Inc Turned(1, 1), by!
End Function
Function Series(first%, last%) As Integer(last%)
Series(last%) = first% : Inc Series(Bound(Series(), 0)), i1%";

const UNUSUAL_FLOATS: &[&str] = &[
    "f1! = Sin(Exp(999))",
    "f2! = -1e308 * D",
    "f0! = Exp(X * 200)",
    "f1! = 1e308",
    "f2! = -1e308",
    "f0! = N - f2! - f2!",
    "i1% = F - f1!",
];

impl Generator {
    pub(super) fn declare_for_themes(&mut self) {
        for theme in Theme::ALL {
            let declaration = match theme {
                _ if !self.themes.contains(&theme) => continue,
                Theme::Addresses => "Dim address% = Peek(VarAddr ai%())",
                Theme::Bytes => "Dim long%(5)",
                Theme::WholeArrays => {
                    "Dim bi%(9), bf!(9), bt$(9) Length 12, qs(3) As Pair, wide%(600), \
                     one%(Bound(ai%(), 0))"
                }
                _ => continue,
            };
            self.line(declaration);
        }
    }

    pub(super) fn define_for_themes(&mut self) {
        if self.themes.contains(&Theme::WholeArrays) {
            for line in ARRAY_ROUTINES.lines() {
                self.line(line);
            }
            let statement = self.themed_statement(Kind::Int, "i1%");
            // It must not call itself for ever.
            if self.chance(50) && !statement.contains("Series(") {
                self.line(statement);
            }
            self.line("End Function");
        }
        if self.themes.contains(&Theme::Structures) {
            self.line("Function Changed(old As Pair, by!) As Pair");
            self.line("Changed = old : Inc Changed.mf, by! : Inc p.mi");
            if self.chance(40) {
                let statement = self.themed_statement(Kind::Int, "i1%");
                // It must not call itself for ever.
                if !statement.contains("Changed(") {
                    self.line(statement);
                }
            }
            self.line("End Function");
        }
    }

    pub(super) fn themed_statement(&mut self, kind: Kind, target: &str) -> String {
        let template = match self.pick(&self.themes.clone()) {
            Theme::Rebinding if self.chance(10) => return format!("Restore : Read {target}"),
            Theme::Rebinding => self.pick(REBINDING),
            Theme::OnError if self.chance(30) => {
                return format!("On Error Skip : {target} = {}", self.value(kind, 2));
            }
            Theme::OnError => self.pick(ON_ERROR),
            Theme::Texts => return self.statement_from_text(kind, target),
            Theme::Addresses if self.chance(25) => {
                return format!("address% = Peek(VarAddr {target})");
            }
            Theme::Addresses if self.chance(20) => {
                return format!("Poke Var {target}, {}", self.fill("X, I And 63", 1));
            }
            Theme::Addresses => self.pick(ADDRESSES),
            Theme::Bytes => self.pick(BYTES),
            Theme::Structures => self.pick(STRUCTURES),
            Theme::WholeArrays => self.pick(WHOLE_ARRAYS),
            Theme::UnusualFloats => self.pick(UNUSUAL_FLOATS),
        };
        self.fill(template, 1)
    }

    pub(super) fn themed_value(&mut self, kind: Kind, depth: u8) -> String {
        let templates: &[&str] = match (self.pick(&self.themes.clone()), kind) {
            (Theme::Texts, _) => {
                let text = self.one_of_some_texts(|generator| generator.value(kind, depth.max(1)));
                return format!("Eval({text})");
            }
            (Theme::Addresses, Kind::Int) if self.chance(40) => {
                let kind = self.pick(&Kind::ALL);
                return format!("Peek(Var {}, {})", self.variable(kind), self.index(9));
            }
            (Theme::Addresses, Kind::Int) => &[
                "Peek(Byte address% + X)",
                "Peek(Short address% + X)",
                "Peek(Word address% + X * X)",
                "Peek(Integer address%)",
                "Peek(Var ai%(), X * X)",
                "Peek(Var ps(1), X)",
                "Peek(Byte Peek(VarAddr at$()) + X)",
            ],
            (Theme::Addresses, Kind::Float) => &["Peek(Float address% + X)"],
            (Theme::OnError, Kind::Text) => &["Left$(MM.ErrMsg$, 4)"],
            (Theme::OnError, _) => &[
                "MM.Errno",
                "MM.ErrLine",
                "(N / (X - 2))",
                "(9 \\ (X Mod 2))",
            ],
            (Theme::Bytes, Kind::Text) => &["LGetStr$(long%(), D, X)", "LGetStr$(ai%(), X, D)"],
            (Theme::Bytes, _) => &[
                "LLen(long%())",
                "LLen(ai%())",
                "LGetByte(long%(), X * X)",
                "Flag(X)",
                "MM.Flags",
                "MM.HRes",
            ],
            (Theme::Structures, Kind::Int) => &["ps(X Mod 4).ma(Abs(I) Mod 4)", "Bound(p.ma())"],
            (Theme::Structures, Kind::Float) => &["Math(Sum ps().mf)"],
            (Theme::WholeArrays, Kind::Int) => &["bi%(X)", "wide%(600)", "one%(Bound(one%()))"],
            (Theme::UnusualFloats, Kind::Int) => {
                &["Int(f1!)", "Fix(f2!)", "Int(F * 1e18)", "(Inv f0!)"]
            }
            (Theme::UnusualFloats, Kind::Float) => &[
                "(f1! - f2!)",
                "(f2! - 1e308)",
                "(1 / (f0! - F))",
                "Sin(f0!)",
            ],
            (Theme::Rebinding, Kind::Int) => &[
                "Bound(af!())",
                "Bound(grid!(), X Mod 4)",
                "MM.Info(Option Base)",
            ],
            _ => {
                return self
                    .function_call(kind, depth)
                    .unwrap_or_else(|| self.variable(kind));
            }
        };
        let template = self.pick(templates);
        self.fill(template, depth)
    }

    fn statement_from_text(&mut self, kind: Kind, target: &str) -> String {
        if let Some(routine) = self.callee(|result| result.is_none())
            && self.chance(50)
        {
            let name = self.routines[routine].name.clone();
            let names = self.one_of_some_texts(|generator| match generator.random.u8(..8) {
                0 => "Missing".to_owned(),
                1 | 2 => generator.pick(&generator.routines.clone()).name,
                3 => name.to_lowercase(),
                _ => name.clone(),
            });
            let arguments = self.arguments(routine, 1);
            return format!(
                "Call {names}{}{arguments}",
                if arguments.is_empty() { "" } else { ", " }
            );
        }
        let text = self.one_of_some_texts(|generator| match generator.random.u8(..6) {
            0 => generator.fill("If C Then Inc i2%", 1),
            1 => generator
                .pick(&["On Error Skip", "Erase f3!", "Print i0%", "Inc i1%"])
                .to_owned(),
            _ => format!("{target} = {}", generator.value(kind, 2)),
        });
        format!("Execute {text}")
    }

    /// An expression that gives one of a few texts, which one depending on the state of the
    /// program.
    fn one_of_some_texts(&mut self, mut write: impl FnMut(&mut Self) -> String) -> String {
        let mut quoted = |generator: &mut Self| {
            let text = write(generator);
            format!("\"{}\"", text.replace('"', "\" + Chr$(34) + \""))
        };
        let mut expression = quoted(self);
        for _ in 0..self.pick(&[0, 0, 1, 1, 2]) {
            expression = format!(
                "Choice({} And 1, {}, {expression})",
                self.index(9),
                quoted(self)
            );
        }
        expression
    }
}
