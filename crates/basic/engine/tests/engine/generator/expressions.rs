//! Writes random expressions, variables and arguments.

use super::{Generator, Kind, Local, Parameter, Theme};

const WILD_NUMBERS: [&str; 14] = [
    "0",
    "-1",
    "255",
    "256",
    "64",
    "1e308",
    "-1e308",
    "1e-320",
    "9223372036854775807",
    "4503599627370497.0",
    "1e19",
    "-0.0",
    "2147483648",
    "0.49999999999999994",
];
const COMPARISONS: [&str; 6] = ["=", "<>", "<", "<=", ">", ">="];

impl Generator {
    pub(super) fn number_kind(&mut self) -> Kind {
        self.pick(&[Kind::Int, Kind::Float])
    }

    pub(super) fn number(&mut self, depth: u8) -> String {
        let kind = self.number_kind();
        self.value(kind, depth)
    }

    /// Writes a value, mostly of the kind asked for. A number may come as the other kind of number.
    pub(super) fn value(&mut self, kind: Kind, depth: u8) -> String {
        if depth == 0 || self.chance(20) {
            return self.leaf(kind);
        }
        if !self.themes.is_empty() && self.chance(25) {
            return self.themed_value(kind, depth - 1);
        }
        if self.chance(if self.themes.is_empty() { 12 } else { 30 })
            && let Some(call) = self.function_call(kind, depth - 1)
        {
            return call;
        }
        if self.chance(4) {
            let test = self.number(depth - 1);
            let first = self.value(kind, depth - 1);
            let second = self.leaf(kind);
            return format!("Choice({test}, {first}, {second})");
        }
        let template = match kind {
            Kind::Int => self.pick(&[
                "(I + I)",
                "(I - I)",
                "(I * I)",
                "(N \\ D)",
                "(N Mod D)",
                "(N And N)",
                "(I Or I)",
                "(I Xor N)",
                "(I << X)",
                "(N >> X)",
                "(-I)",
                "(Not I)",
                "(Inv N)",
                "C",
                "C",
                "Abs(I)",
                "Int(F)",
                "Fix(F)",
                "Cint(N)",
                "Sgn(N)",
                "Len(S)",
                "Asc(S)",
                "Instr(S, S)",
                "Instr(X, S, +S)",
                "Instr(\"3a.x\", Mid$(S, D, 1))",
                "(10 ^ X)",
                "(I ^ 3)",
                "(2 ^ X)",
                "(I ^ X)",
                "Val(S)",
                "Bound(ai%())",
                "RGB(X, X, 7)",
                "Bit(i0%, X)",
                "Byte(s0$, X)",
                "MM.Info(Heap)",
            ]),
            Kind::Float => self.pick(&[
                "(F + N)",
                "(F + N)",
                "(N - F)",
                "(F - N)",
                "(F * N)",
                "(N * F)",
                "(N / D)",
                "(N / 4)",
                "(-F)",
                "(Not F)",
                "Abs(F)",
                "Sqr(Abs(N))",
                "Sqr(N)",
                "Sin(N)",
                "Cos(N)",
                "Atn(N)",
                "Log(D)",
                "Exp(X)",
                "(F ^ 2)",
                "(F ^ X)",
                "(-F ^ 2)",
                "Max(N, N)",
                "Min(N, N, 2)",
                "Atan2(N, N)",
                "Rad(N)",
                "Rnd",
                "Int(Rnd * X)",
                "Asin(N / 9)",
                "Int(F)",
                "(Val(S) * N)",
                "Abs(Val(S))",
                "(-Val(S))",
                "(Val(S) + I)",
            ]),
            Kind::Text => self.pick(&[
                "(S + S)",
                "S + S",
                "Left$(S, X)",
                "Right$(S, X)",
                "Mid$(S, D, X)",
                "Mid$(S, D, 1)",
                "Mid$(S, D)",
                "Str$(N)",
                "Chr$(48 + X)",
                "UCase$(S)",
                "Hex$(I)",
                "String$(X, 120)",
                "String$(X, I And 127)",
                "Space$(X)",
                "Field$(S, D, \"b.\")",
            ]),
        };
        self.fill(template, depth - 1)
    }

    /// Replaces each capital that stands alone, outside quotes, by a value: an `I`nteger, a
    /// `F`loat, any `N`umber, a `S`tring, a `C`ondition, a small inde`X`, or a `D`ivisor.
    pub(super) fn fill(&mut self, template: &str, depth: u8) -> String {
        let is_letter = |at: usize| {
            template
                .as_bytes()
                .get(at)
                .is_some_and(u8::is_ascii_alphabetic)
        };
        let pieces = template.char_indices().map(|(at, symbol)| match symbol {
            _ if template[..at].matches('"').count() % 2 == 1 => symbol.to_string(),
            _ if is_letter(at.wrapping_sub(1)) || is_letter(at + 1) => symbol.to_string(),
            'I' => self.value(Kind::Int, depth),
            'F' => self.value(Kind::Float, depth),
            'N' => self.number(depth),
            'S' => self.value(Kind::Text, depth),
            'C' => self.condition(depth),
            'X' => self.index(9),
            'D' if self.chance(50) => self.pick(&["1", "2", "3", "7", "8", "2.5"]).to_owned(),
            'D' => self.index(9),
            _ => symbol.to_string(),
        });
        pieces.collect()
    }

    pub(super) fn condition(&mut self, depth: u8) -> String {
        let comparison = self.pick(&COMPARISONS);
        let template = match self.random.u8(..10) {
            0 | 1 => format!("(S {comparison} S)"),
            2 if depth > 0 => format!("(C {} C)", self.pick(&["And", "Or"])),
            3 => "N".to_owned(),
            _ => format!("(N {comparison} N)"),
        };
        self.fill(&template, depth.saturating_sub(1))
    }

    /// Writes an index, which is mostly from 1 to `highest`.
    pub(super) fn index(&mut self, highest: u8) -> String {
        if self.is_wild() {
            return self.number(0);
        }
        if self.counters.is_empty() || self.chance(30) {
            return self.random.u8(1..=highest).to_string();
        }
        let counter = self.pick(&self.counters.clone());
        match self.random.u8(..8) {
            6 => format!("({counter} - 1)"),
            7 if self.chance(40) => format!("(f{}! + {counter})", self.random.u8(..3)),
            0 => format!("({counter} + 1)"),
            1 => format!("({counter} / 2)"),
            2 | 3 => format!("(1 + {counter} Mod {highest})"),
            _ => counter,
        }
    }

    fn leaf(&mut self, kind: Kind) -> String {
        if self.is_wild() {
            let text = self.pick(&["String$(200, 65)", "\"\"", "\"1e400\"", "\"-0.0\"", "7"]);
            if kind == Kind::Text {
                return text.to_owned();
            }
            return self.pick(&WILD_NUMBERS).to_owned();
        }
        if self.chance(60) {
            return self.variable(kind);
        }
        match kind {
            Kind::Text => self
                .pick(&["\"a\"", "\"\"", "\"3\"", "\"2.5\"", "\"xyz\"", "T$"])
                .to_owned(),
            _ if !self.counters.is_empty() && self.chance(50) => self.pick(&self.counters.clone()),
            Kind::Int => self
                .pick(&["0", "1", "2", "3", "5", "100", "65537", "K%"])
                .to_owned(),
            Kind::Float => self
                .pick(&["0.5", "1.0", "2.0", "0.1", "1e10", "Pi", "H!"])
                .to_owned(),
        }
    }

    pub(super) fn variable(&mut self, kind: Kind) -> String {
        let locals: Vec<_> = self
            .locals
            .iter()
            .filter(|local| local.kind == kind)
            .cloned()
            .collect();
        if !locals.is_empty() && self.chance(65) {
            let Local { name, is_array, .. } = self.pick(&locals);
            return if is_array {
                format!("{name}({})", self.index(9))
            } else {
                name
            };
        }
        let letter = ["i", "f", "s"][kind as usize];
        let suffix = kind.suffix();
        match self.random.u8(..12) {
            0..=2 => format!("{}({})", Self::global_array(kind), self.index(9)),
            3 if kind == Kind::Float => format!("grid!({}, {})", self.index(3), self.index(4)),
            3 if kind == Kind::Int => format!("p.ma({})", self.index(3)),
            4 => format!("p.m{letter}"),
            5 => format!("ps({}).m{letter}", self.index(3)),
            // The fourth variable of each kind is not among the declarations.
            _ => format!("{letter}{}{suffix}", self.pick(&[0, 0, 1, 1, 2, 3])),
        }
    }

    fn global_array(kind: Kind) -> &'static str {
        ["ai%", "af!", "at$"][kind as usize]
    }

    pub(super) fn function_call(&mut self, kind: Kind, depth: u8) -> Option<String> {
        let number = self.callee(|result| result == Some(kind))?;
        let name = self.routines[number].name.clone();
        let arguments = self.arguments(number, depth);
        if self.themes.contains(&Theme::Texts) && !arguments.is_empty() && self.chance(20) {
            return Some(format!("Call(\"{name}\", {arguments})"));
        }
        Some(format!("{name}({arguments})"))
    }

    /// A routine mostly calls only later ones, so that it ends.
    pub(super) fn callee(&mut self, wanted: impl Fn(Option<Kind>) -> bool) -> Option<usize> {
        let first = if self.chance(15) {
            0
        } else {
            self.inside.map_or(0, |number| number + 1)
        };
        let numbers: Vec<_> = (first..self.routines.len())
            .filter(|&at| wanted(self.routines[at].result))
            .collect();
        (!numbers.is_empty()).then(|| self.pick(&numbers))
    }

    pub(super) fn arguments(&mut self, routine: usize, depth: u8) -> String {
        let mut parameters = self.routines[routine].parameters.clone();
        if self.chance(8) {
            parameters.pop();
        }
        let arguments = parameters.into_iter().map(|Parameter { kind, is_array }| {
            let arrays = self
                .locals
                .iter()
                .filter(|local| local.kind == kind && local.is_array);
            let array = arrays.map(|local| local.name.clone()).next_back();
            match self.random.u8(..10) {
                _ if is_array => {
                    format!("{}()", array.as_deref().unwrap_or(Self::global_array(kind)))
                }
                0..=4 => self.variable(kind),
                5 if kind != Kind::Text => self.number(0),
                // A SUB's first argument must not start with a bracket.
                _ => format!("+{}", self.value(kind, depth)),
            }
        });
        arguments.collect::<Vec<_>>().join(", ")
    }
}
