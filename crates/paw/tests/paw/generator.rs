//! Makes up programs. The awkward ones probe where passing a value differs from writing it.

pub struct Generator {
    state: u64,
    /// Only what machine code can do, mostly.
    numeric: bool,
    macros: usize,
    in_macro: bool,
}

const NUMBERS: &[&str] =
    &["0", "1", "2", "3", "7", "-1", "-4", "0.5", "2.0", "-0.0", "999999", "1e6", "40503", "true"];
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
/// `_` takes a value and `%` a block's commands.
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

impl Generator {
    pub fn new(seed: u64, numeric: bool) -> Self {
        Self { state: seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1, numeric, macros: 0, in_macro: false }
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
        self.below(if self.numeric { 150 } else { 3 }) == 0
    }

    fn value(&mut self, depth: usize) -> String {
        let pattern = match (self.is_awkward(), self.below(if depth == 0 { 4 } else { 9 })) {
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
            1 => format!("{} _", self.pick(&["floor", "abs", "round", "trunc", "sin", "if", "set_result"])),
            2 => format!("{}{} _, _", self.pick(&["", "", "!"]), self.pick(COMPARISONS)),
            3 => self.pick(&["add _, _, _", "get_result", "false", "y: _"]).into(),
            _ => format!("{} _, _", self.pick(OPERATORS)),
        }
    }

    fn command(&mut self, depth: usize) -> String {
        let pattern = match (self.is_awkward() && depth > 0, self.below(if depth == 0 { 5 } else { 11 })) {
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
            (_, 8) => self.pick(&["for 3, 0, y, (%), by: -0.75", "for {imodulo _, 4}, 2, z, (%)"]).into(),
            (_, 9) => format!("n{depth}: 0; while (lt ~n{depth}, 3), (n{depth}: {{add ~n{depth}, 1}}; %)"),
            _ => "!(%)".into(),
        };
        self.filled(&pattern, depth.saturating_sub(1))
    }

    fn commands(&mut self, depth: usize) -> String {
        let first = self.command(depth);
        (0..self.below(3)).fold(first, |so_far, _| {
            so_far + self.pick(&["; ", "; ", "\n", " & ", " | "]) + &self.command(depth)
        })
    }

    pub fn program(mut self) -> String {
        let start =
            if self.numeric { "x: 1; y: 2.5; z: 3" } else { "x: 1; y: 2.5; z: 3; items: {list 7, 8, k: 9}" };
        let mut text = format!("IMPORT math; IMPORT bitwise; macro_forward unused\n{start}\n");
        self.in_macro = true;
        for index in 0..3 {
            text += &format!("macro m{index}, ({start}\n{})\n", self.commands(3));
            self.macros += 1;
        }
        self.in_macro = false;
        let report =
            "echo {get_status}, {get_substatus}, {get_result}, ~x, {type x}, ~y, {type y}, ~z, {type z}";
        for index in 0..3 {
            text += &self.filled(&format!("for 1, 3, turn, (%)\n{report}\n"), 2);
            for _ in 0..4 {
                text += &self.filled(&format!("m{index} _, _\n{report}\n"), 0);
            }
        }
        text
    }
}
