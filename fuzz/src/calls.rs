//! Writes calls of a built-in from its signature. They use the variables of `prelude.bas`.

use hotline_host::SplitMix64;
use hotline_runtime::{Action, Builtin, Returns};

pub const PRELUDE: &str = include_str!("prelude.bas");

/// Some typical numbers name these controls, and the others are free for new ones.
const CONTROLS: &str = "GUI Gauge 2, 50, 50, 40 : GUI Slider 3, 0, 0, 90, 20 : GUI TextBox 4, 0, 30 : \
    GUI LED 8, text$, 9, 99, 9 : GUI ListBox 16, words$(), 0, 60, 90, 20 : GUI BarGauge 100, 0, 90";

/// The start of a signature, and statements that give its built-ins something to work on.
const PREPARATIONS: &[(&str, &str)] = &[
    (
        "SPRITE LOADPNG",
        r#"Save PNG "new", 0, 0, 9, 9 : Save PNG "a", 0, 0, 1, 1"#,
    ),
    (
        "SPRITE",
        "For n = 1 To 3 : Sprite Read n, 0, 0, 8, 8 : Sprite Show n, n, n, 1 : Next",
    ),
    (
        "BLIT",
        "Blit Read 1, 0, 0, 8, 8 : Framebuffer Create : Framebuffer Layer",
    ),
    ("FRAMEBUFFER", "Framebuffer Create : Framebuffer Layer"),
    (
        "LOAD",
        r#"Save Image "new", 0, 0, 9, 9 : Save Image "a", 0, 0, 1, 1 : Save PNG "a", 0, 0, 5, 5"#,
    ),
    ("GUI ", CONTROLS),
    ("CTRLVAL", CONTROLS),
    ("PLAY BBC", "Play BBC Sound 1, 1, 100, 254"),
    ("PLAY SAMPLE", ""),
    (
        "PLAY RELEASE",
        "Play Sample ints%(), ints%(), 440, 9, 9, 9, 9",
    ),
    ("PLAY", "Play Tone 440, 440"),
    ("P", "SetPin GP0, DIn : SetPin GP1, DOut : SetPin GP26, AIn"),
    ("BITS", "SetPin GP1, DOut"),
    ("I2C", "SetPin GP0, GP1, I2C : I2C Open 100, 100"),
    ("SPI", "SetPin GP4, GP3, GP2, SPI : SPI Open 100000, 0"),
    (
        "TILEMAP",
        r#"Save Image "tiles", 0, 0, 9, 9 : Flash Load Image 1, "tiles" : Framebuffer Create
        Open "new.map" For Output As #2 : Print #2, "2 2 1 2 3 4" : Close #2
        Plan: Data 1, 0, 2, fixed%, 4, 65535, 1, 1, 1, 2, 3, 4, 1, 0, 0, 1
        For n = 1 To 3 : Tilemap Create Plan, n, 1, 3, 3, 3, 4, 4 : Tilemap Sprite Create n, n, n, n, n : Next"#,
    ),
    (
        "RAY",
        "Sprite Read 1, 0, 0, 8, 8 : sixteen%(3) = 16 : Ray Map 4, 4, sixteen%() : Ray Camera 1.5, 1.5, 0 : \
         Ray Sprite 1, 1, 2.5, 1.5",
    ),
    (
        "FRAME",
        "Frame Create : Frame Overlay 1, 9, 9 : Frame Box 0, 0, 20, 10, 2, 1 : Frame VBuf 2, 20, 20 : \
         Frame Show 1, 2, 2 : Frame Cursor On",
    ),
    ("TILE", "Mode 1"),
    ("MAP", "Mode 2"),
    (
        "DRAW3D",
        "Dim v!(base% + 2, base% + 2) = (0, 0, 0, 9, 0, 0, 0, 9, 0), n%(base% + 1) = (3, 3) : \
         Dim f%(base% + 5) = (0, 1, 2, 2, 1, 0) : Draw3D Camera 1, 100 : Draw3D Create 1, 3, 2, 1, v!(), n%(), f%(), ints%()",
    ),
    ("MATH PID", "Math PID Init 1, pid!(), Handler"),
    (
        "MATH(PID",
        "Math PID Init 1, pid!(), Handler : Math PID Start 1",
    ),
];

/// Returns the statements that must follow the prelude for a built-in to have something to work on.
pub fn preparation_for(signature: &str) -> &'static str {
    let found = PREPARATIONS
        .iter()
        .find(|(start, _)| signature.starts_with(start));
    found.map_or("", |(_, statements)| statements)
}

/// The arguments for one kind of parameter, with `|` between the choices.
struct Pool {
    /// Arguments that are likely to be accepted, so that a call gets past its checks.
    typical: &'static str,
    extreme: &'static str,
}

const NUMBERS: Pool = Pool {
    typical: "1|1|1|1|0|2|3|4|8|16|100|0.5|whole%|plain|at%",
    extreme: "0|-1|-2|255|256|32767|-32768|65536|1000000|2147483647|-2147483648|4294967296|most%|least%|\
              most% - 1|&H8000000000000000|9007199254740993|1e15|-1e18|9.223372036854775807e18|1e308|-1e308|\
              1e-320|-0.0|-0.5|inf!|-inf!|nan!",
};
const STRINGS: Pool = Pool {
    typical: r#""data.txt"|"new"|"a"|"L"|"CM"|"%5.2f"|"01-02-2003"|"1-2-3 4:5:6"|"Point"|"a[1]"|"0123456789abcdef"|text$"#,
    extreme: r#"""|none$|full$|" "|Chr$(0)|String$(255, 255)|"é"|"."|".."|"/"|"B:"|"*"|"(("|"[z-a"|"\"|"a{99999}"|"%"|"%999.999e"|"%.30f"|"99999999999999999999-1-1"|"-1:-1"|"a[-1]"|Chr$(13) + Chr$(10)"#,
};
const ARRAYS: Pool = Pool {
    typical: "floats!()|floats!()|more!()|ints%()|ints%()|long%()|long%()|square!()|other!()|three!()|five!()",
    extreme: "wild!()|wild!()|wildints%()|wildints%()|wildsquare!()|pairs!()|cube%()|words$()|grid$()|sixteen%()|\
              pid!()|spots()|spots().x|spots().y|spots().tag|spot.pair()|missing()|\
              loneint%()|loneint%()|lonefloat!()|lonefloat!()|lonesquare!()|loneword$()",
};
const VARIABLES: Pool = Pool {
    typical: "whole%|real!|text$|plain|spot|spots(1)",
    extreme: "fixed%|brief$|bare|fresh|ints%(2)|ints%(most%)|words$(1)|spot.tag|spots()|long%()|wild!()|spots().x",
};
const NAMES: Pool = Pool {
    typical: "whole%|text$|floats!()",
    extreme: "fixed%|spot|spots()|wild!()|missing|Handler",
};
const LABELS: Pool = Pool {
    typical: "Plan",
    extreme: "Plan|Plan|missing|Handler",
};
const HANDLERS: Pool = Pool {
    typical: "Handler",
    extreme: "0|Table",
};
const WORDS: Pool = Pool {
    typical: "Input|Output|Append|Random|All|Table|O|GP1",
    extreme: "Nonsense|bare",
};
const PINS: Pool = Pool {
    typical: "GP0|GP1|GP1|GP26",
    extreme: "GP47|GP48|GP99999999999999999999|text$",
};
const RESTS: Pool = Pool {
    typical: "1|On",
    extreme: "|640x480|99999999999999999999|1, 2, , 3",
};

/// Generates random calls of built-ins. The same seed gives the same calls.
pub struct CallGenerator {
    random: SplitMix64,
    /// How many arguments in a hundred are extreme.
    pub extreme_percent: u64,
    /// The choices for a typical number, with `|` between them.
    pub typical_numbers: &'static str,
}

impl CallGenerator {
    pub fn new(seed: u64) -> Self {
        Self {
            random: SplitMix64::new(seed),
            extreme_percent: 0,
            typical_numbers: NUMBERS.typical,
        }
    }

    pub fn chance(&mut self, percent: u64) -> bool {
        self.random.bits() % 100 < percent
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.random.bits() as usize % count
    }

    pub fn one_of<T>(&mut self, choices: impl IntoIterator<Item = T>) -> T {
        let mut choices: Vec<T> = choices.into_iter().collect();
        choices.swap_remove(self.below(choices.len()))
    }

    /// Returns a statement that calls a built-in. A function's value is assigned where its type is
    /// known, since PRINT is compiled only if its items have no effects.
    pub fn statement(&mut self, builtin: &Builtin) -> String {
        let target = match builtin.action {
            Action::Command(_) | Action::Request(_) => "",
            Action::Function(Returns::Int, _) => "gotint% = ",
            Action::Function(Returns::Float, _) => "gotfloat! = ",
            Action::Function(Returns::Text, _) => "gottext$ = ",
            Action::Function(Returns::Number | Returns::Any, _) => "Print ",
        };
        target.to_owned() + &self.call(builtin)
    }

    pub fn call(&mut self, builtin: &Builtin) -> String {
        let mut rest = builtin.signature;
        self.part(&mut rest)
    }

    /// Follows the signature to its end, or to the `]` that ends an optional part.
    fn part(&mut self, rest: &mut &str) -> String {
        let mut text = String::new();
        let mut last_parameter = "";
        while let Some(first) = rest.chars().next() {
            let token = take_token(rest, first);
            text += &match first {
                ']' => break,
                '[' => self.optional(rest),
                '{' => {
                    let choices = token.trim_matches(['{', '}']).split('|');
                    format!(" {} ", self.one_of(choices))
                }
                '#' => "#".into(),
                '.' => {
                    let count = self.one_of([1, 1, 2, 3, 6]);
                    let arguments: Vec<_> =
                        (0..count).map(|_| self.repeat(last_parameter)).collect();
                    arguments.join(", ")
                }
                _ if is_parameter(token) => {
                    last_parameter = token;
                    self.argument(token).into()
                }
                _ => token.into(),
            };
        }
        text
    }

    /// Generates an optional part: all of it, or as far as one of its commas, or none of it.
    fn optional(&mut self, rest: &mut &str) -> String {
        let mut text = self.part(rest);
        if self.chance(40) {
            let is_outside_brackets =
                |&at: &usize| text[..at].matches(['(', ')']).count().is_multiple_of(2);
            let commas = text.match_indices(", ").map(|(at, _)| at);
            let end = self.one_of(commas.filter(is_outside_brackets).chain([0]));
            text.truncate(end);
        }
        text
    }

    fn repeat(&mut self, parameter: &str) -> &'static str {
        if self.chance(15) {
            ""
        } else {
            self.argument(parameter)
        }
    }

    fn argument(&mut self, parameter: &str) -> &'static str {
        let is_wrong_type = self.chance(self.extreme_percent / 10);
        let first = parameter.as_bytes()[0];
        let last = parameter.as_bytes()[parameter.len() - 1];
        let pools: &[&Pool] = match (first, last) {
            _ if parameter == "^label" => &[&LABELS],
            (b'^', _) => &[&NAMES],
            (b'@', _) => &[&HANDLERS],
            (b'*', _) => &[&RESTS],
            _ if is_wrong_type => &[&NUMBERS, &STRINGS, &ARRAYS, &VARIABLES],
            (b'+', _) => &[&PINS, &PINS, &NUMBERS],
            (b'~', _) => &[&WORDS, &WORDS, &NUMBERS, &STRINGS],
            (_, b')') => &[&ARRAYS],
            (b'&', _) => &[&VARIABLES],
            (_, b'?') => &[&ARRAYS, &ARRAYS, &NUMBERS, &NUMBERS, &STRINGS],
            (_, b'%' | b'!') => &[&NUMBERS],
            (_, b'$') => &[&STRINGS],
            _ => &[&NUMBERS, &NUMBERS, &STRINGS],
        };
        let pool = self.one_of(pools);
        let typical = if pool.typical == NUMBERS.typical {
            self.typical_numbers
        } else {
            pool.typical
        };
        let choices = if self.chance(self.extreme_percent) {
            pool.extreme
        } else {
            typical
        };
        self.one_of(choices.split('|'))
    }
}

/// The characters that can precede a parameter's name in a signature, to give its kind.
const SIGILS: [char; 6] = ['&', '^', '@', '~', '*', '+'];

fn is_parameter(token: &str) -> bool {
    let name = token.trim_start_matches(SIGILS);
    name.starts_with(|c: char| c.is_ascii_lowercase())
}

/// Takes the next token of a signature: a parameter, a word, a choice or a punctuation mark.
fn take_token<'a>(rest: &mut &'a str, first: char) -> &'a str {
    let is_in_name =
        |c: char| c.is_ascii_alphanumeric() || "_.%!$?".contains(c) || SIGILS.contains(&c);
    let mut length = match first {
        '{' => rest.find('}').unwrap() + 1,
        '#' => rest.find(|c| c != '#').unwrap(),
        _ => rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()).max(1),
    };
    if rest[..length].contains(|c: char| c.is_ascii_lowercase()) && rest[length..].starts_with("()")
    {
        length += 2;
    }
    let (token, after) = rest.split_at(length);
    *rest = after;
    token
}
