//! Generates random programs. The awkward ones probe where passing a value differs from
//! substituting its text.

#[derive(Clone, Copy, PartialEq)]
pub enum Flavour {
    /// These programs are mostly what machine code can do by itself.
    Numbers,
    /// These are mostly what machine code can do with host calls.
    Objects,
    Awkward,
}

pub struct Generator {
    state: u64,
    flavour: Flavour,
    macros: usize,
    in_macro: bool,
}

const NUMBERS: &[&str] = &[
    "0", "1", "2", "3", "7", "-1", "-4", "0.5", "2.0", "-0.0", "999999", "1e6", "40503", "true",
];
const ODDITIES: &[&str] = &[
    "nil",
    "undefined",
    "false",
    "word",
    "add",
    "\"12\"",
    "\"007\"",
    "\"two words\"",
    "\"\"",
    "\"a.b\"",
    "\"then\"",
    "'~x'",
    "'{add 1, 2}'",
    "\"\\$1\"",
    "\"it's\"",
    "\"a; echo b\"",
    "\"\\\\\"",
    "\"x\"",
    "\"k\"",
    "(1, 2)",
    "(echo inner)",
    "(~x)",
    "{list 4, 5, k: 6}",
    "{list \"a\"}",
    "{bytes 1, 2}",
    "{symbol \"a b\"}",
    "{block \"echo \\$1\"}",
    "9007199254740993",
    "nan",
    "~items",
    "~items 1",
    "~items.k",
    "~missing",
    "?x",
    "a b",
    "\"a\" b",
];
const OPERATORS: &[&str] = &[
    "add",
    "add",
    "sub",
    "sub",
    "mul",
    "idiv",
    "fdiv",
    "imodulo",
    "iremainder",
    "fmodulo",
    "fremainder",
    "min",
    "max",
    "pow",
    "atan2",
    "bitwise_and",
    "bitwise_xor",
    "bitwise_shl",
    "bitwise_shr",
];
const COMPARISONS: &[&str] = &["lt", "gt", "lte", "gte", "eq", "neq", "eqs"];
/// In these patterns and those below, `_` stands for a value and `%` for a block's commands.
const AWKWARD_VALUES: &[&str] = &[
    "\"<_>\"",
    "\"~x_\"",
    "\"~x;_?\"",
    "'_'",
    "~items _",
    "~items._",
    "_ 0",
    "_.k",
    "v_",
    "_5",
    "$*",
    "$#",
    "$@ 0",
    "${set_result _}",
    "\"$${set_result 1}\"",
    "{list _, _: _}",
    "{concat _, _}",
    "{infer _}",
    "{len _}",
    "{_ _, _}",
    "(_, _)",
    "{get_status}",
    "{get_substatus}",
    "{append ~items, _}",
    "{repeat (%), 2}",
    "{%}",
];
const AWKWARD_COMMANDS: &[&str] = &[
    "echo _, _",
    "echo {list _}",
    "_: _",
    "(x, y): _",
    "\"v_\": _",
    "_ _",
    "(%) _",
    "add _, 1 ~> echo _",
    "mul _, 2 => y",
    "for (1, b, 3), z, (%)",
    "for ~items, z, (%)",
    "repeat (%), 2, z",
    "z: (%); {~z}",
    "call {macro (%)}, _",
    "macro max, (ret _)",
    "macro_delete max",
    "REMOVE \"basicmath::min\"",
    "IMPORT \"basicmath::min\"",
    "bubble note, _",
    "fizz note, z, (%; burst)",
    "z: {generator m0, _}; resume ~z",
    "yield _",
    "z: {fiber m0, _, _}; fiber_wait ~z",
    "x: undefined",
    "suspend",
    "echo {sort {list 2, 1}, (%)}",
];

const OBJECT_VALUES: &[&str] = &[
    "{len ~l}",
    "{len ~s}",
    "~l 0",
    "~l {imodulo _, 3}",
    "~m.grid 1 0",
    "~m.k",
    "?m.other",
    "{argv ~l, 2}",
    "{index ~l, _}",
    "{add {list _, _}}",
    "{eq ~s, _}",
    "{lt ~s, \"b\"}",
    "{if ~s}",
    "{lte _, _, _}",
    "{len {list _, _: _}, keys: true}",
    "{maplen ~m}",
    "{contains \"~s;_\", 1}",
];
const OBJECT_COMMANDS: &[&str] = &[
    "l: {slice {append ~l, _}, 0, 5}",
    "l: {slice {prepend ~l, _}, 0, 4}",
    "l: {sort {list _, 2, _}}",
    "s: {slice \"_<~x>~s\", 0, 6}",
    "s: {upper {concat _, \"a b\"}}",
    "s: word",
    "m: {replace ~m, other: _, {~s}: ~l}",
    "(x, y): ~l",
    "(grid: l, k: z): ~m; (l, z): ~l; z: ~z 0",
    "for ~l, z, (%), index: y",
    "for (4, 5), x, (%; gt _, 4 then break), iter: z",
    "for ~m.grid, (x, y), (%)",
    "for {list a: _, b: 2}, s, y, (%)",
    "for 1, 40, y, (l: {list ~y, ~l 0, 3}; s: {concat ~y, x}; ~l 2)",
    "?m.other then x: 4",
    "s: {show ~s, ~l}",
    "s: {show \"12\", {upper a}}",
    "s: {show \"a; b\", _}",
    "l: {wrap ~l, ~m}",
    "l: {wrap ~s, _}",
];
const OBJECT_MACROS: &str =
    "macro show, (t: $2; for 1, 2, i, (u: {list $1}; v: \"$1\"); slice \"{infer $1}~v~u~t\", 0, 30)
macro wrap, (for 1, 30, i, (kept: {list $1, ~i}); t: $2; ret {list {len ~kept}, {len {string ~t}}, $#})
";

impl Generator {
    pub fn new(seed: u64, flavour: Flavour) -> Self {
        Self {
            state: seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1,
            flavour,
            macros: 0,
            in_macro: false,
        }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.state ^= self.state << 13;
        self.state ^= self.state >> 7;
        self.state ^= self.state << 17;
        (self.state >> 20) as usize % bound
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len())]
    }

    fn filled(&mut self, pattern: &str, depth: usize) -> String {
        let is_blank = |at: usize| !pattern[at + 1..].starts_with(char::is_alphabetic);
        let piece = |(at, character)| match character {
            '_' if is_blank(at) => self.value(depth),
            '%' => self.commands(depth),
            other => other.to_string(),
        };
        pattern.char_indices().map(piece).collect()
    }

    fn is_awkward(&mut self) -> bool {
        let odds = match self.flavour {
            Flavour::Awkward => 3,
            Flavour::Numbers | Flavour::Objects => 150,
        };
        self.below(odds) == 0
    }

    fn of_objects(&mut self, patterns: &[&'static str], depth: usize) -> Option<String> {
        let wanted = self.flavour == Flavour::Objects && depth > 0 && self.below(2) == 0;
        if !wanted {
            return None;
        }
        let pattern = self.pick(patterns);
        Some(self.filled(pattern, depth - 1))
    }

    fn value(&mut self, depth: usize) -> String {
        if let Some(value) = self.of_objects(OBJECT_VALUES, depth) {
            return value;
        }
        let is_awkward = self.is_awkward();
        let choice = self.below(if depth == 0 { 4 } else { 9 });
        let pattern = match (is_awkward, choice) {
            (true, ..4) => return self.pick(ODDITIES).into(),
            (true, _) => self.pick(AWKWARD_VALUES).into(),
            (_, 0) => return self.pick(NUMBERS).into(),
            (_, 1 | 2) if self.in_macro => return self.pick(&["$1", "$2"]).into(),
            (_, ..4) => return self.pick(&["~x", "~y", "~z"]).into(),
            _ => format!("{{{}}}", self.calculation()),
        };
        self.filled(&pattern, depth - 1)
    }

    fn calculation(&mut self) -> String {
        match self.below(10) {
            0 if self.macros > 0 => format!("m{} _, _", self.below(self.macros)),
            1 => format!(
                "{} _",
                self.pick(&["floor", "abs", "round", "trunc", "sin", "if", "set_result"])
            ),
            2 => format!(
                "{}{} _, _",
                self.pick(&["", "", "!"]),
                self.pick(COMPARISONS)
            ),
            3 => self
                .pick(&["add _, _, _", "get_result", "false", "y: _"])
                .into(),
            _ => format!("{} _, _", self.pick(OPERATORS)),
        }
    }

    fn command(&mut self, depth: usize) -> String {
        if let Some(command) = self.of_objects(OBJECT_COMMANDS, depth) {
            return command;
        }
        let is_awkward = self.is_awkward() && depth > 0;
        let choice = self.below(if depth == 0 { 5 } else { 11 });
        let pattern = match (is_awkward, choice) {
            (true, _) => self.pick(AWKWARD_COMMANDS).into(),
            (_, 0..=2) => format!("{}: _", self.pick(&["x", "y", "z"])),
            (_, 3) => self.calculation(),
            (_, 4) if self.in_macro => self.pick(&["ret _", "ret", "!ret _", "true"]).into(),
            (_, 4) => self.pick(&["true", "false", "~x"]).into(),
            (_, 5 | 6) => format!("{} _, _ then (%) else (%)", self.pick(COMPARISONS)),
            (_, 7) => format!(
                "for 1, 4, z, (%; gt _, _ then {}; %)",
                self.pick(&["break", "continue", "break 2", "x: 1"])
            ),
            (_, 8) => self
                .pick(&[
                    "for 3, 0, y, (%), by: -0.75",
                    "for {imodulo _, 4}, 2, z, (%)",
                ])
                .into(),
            (_, 9) => {
                format!("n{depth}: 0; while (lt ~n{depth}, 3), (n{depth}: {{add ~n{depth}, 1}}; %)")
            }
            _ => "!(%)".into(),
        };
        self.filled(&pattern, depth.saturating_sub(1))
    }

    fn commands(&mut self, depth: usize) -> String {
        let mut text = self.command(depth);
        for _ in 0..self.below(3) {
            text += self.pick(&["; ", "; ", "\n", " & ", " | "]);
            text += &self.command(depth);
        }
        text
    }

    pub fn program(mut self) -> String {
        let (objects, macros, shown) = match self.flavour {
            Flavour::Numbers => ("", "", ""),
            Flavour::Objects => (
                "l: {list 3, 1, 2}; s: \"a b\"; m: {list k: 9, grid: {list {list 1, 2}, {list 3, 4}}}",
                OBJECT_MACROS,
                ", ~l, {list ~s}, ~m",
            ),
            Flavour::Awkward => ("items: {list 7, 8, k: 9}", "", ""),
        };
        let start = format!("x: 1; y: 2.5; z: 3; {objects}");
        let mut text =
            format!("IMPORT math; IMPORT bitwise; macro_forward unused\n{macros}{start}\n");
        self.in_macro = true;
        for index in 0..3 {
            text += &format!("macro m{index}, ({start}\n{})\n", self.commands(3));
            self.macros += 1;
        }
        self.in_macro = false;
        let report =
            "echo {get_status}, {get_substatus}, {get_result}, ~x, {type x}, ~y, {type y}, ~z, {type z}"
                .to_owned()
                + shown;
        for index in 0..3 {
            text += &self.filled(&format!("for 1, 3, turn, (%)\n{report}\n"), 2);
            for _ in 0..4 {
                text += &self.filled(&format!("m{index} _, _\n{report}\n"), 0);
            }
        }
        text
    }
}
