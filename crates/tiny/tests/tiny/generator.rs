//! Generates random programs, which are mostly valid but have some errors and some damaged text.

/// A linear congruential generator, with its state.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, limit: usize) -> usize {
        let product = self.0.wrapping_mul(2_862_933_555_777_941_757);
        self.0 = product.wrapping_add(3_037_000_493);
        (self.0 >> 33) as usize % limit
    }

    pub fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }

    /// Replaces `E` by an expression, `V` by a variable, `C` by a comparison, `L` by a later line
    /// and `S` by a statement.
    fn fill(&mut self, pattern: &str, line: usize, depth: usize) -> String {
        let part = |c| match c {
            'E' => {
                let pattern = if depth == 0 || self.below(3) == 0 {
                    self.pick(LEAVES)
                } else {
                    self.pick(EXPRESSIONS)
                };
                self.fill(pattern, line, depth.saturating_sub(1))
            }
            'V' => self.pick(&["a", "b", "c", "d", "x"]).into(),
            'C' => self.pick(&["=", "<", ">", "<=", ">=", "<>", "><"]).into(),
            'L' => (32 * (line + 1 + self.below(3)).min(LINES + 1)).to_string(),
            'S' => self.statement(line),
            _ => c.to_string(),
        };
        pattern.chars().map(part).collect()
    }

    fn statement(&mut self, line: usize) -> String {
        let pattern = match self.below(40) {
            0 => self.pick(RISKY),
            1 | 2 => self.pick(&["goto L+0*V", "gosub 1000+n%2"]),
            _ => self.pick(STATEMENTS),
        };
        self.fill(pattern, line, 2)
    }

    /// Makes a program. Its generated lines have numbers that share one entry of the IL cache.
    pub fn program(&mut self) -> String {
        let mut text = String::from("1 s=256: for n=1 to 5\n");
        for line in 1..=LINES {
            let pattern = self.pick(&["S", "S", "S: S", "S :S:S"]);
            let mut statements = self.fill(pattern, line, 0);
            if self.below(60) == 0 {
                let at = self.below(statements.len());
                let damage = self.pick(&[":", "::", "(", "\"", ",", " ", "-", "9"]);
                statements.insert_str(at, damage);
            }
            statements.truncate(255);
            text += &format!("{} {statements}\n", line * 32);
        }
        let subroutine = self.fill("V=E: ?E", 0, 1);
        text + &format!(
            "{} next n\n900 ?a;b;c;d;x;rnd(999): end\n1000 x=x+1\n1001 {subroutine}: return\n",
            32 * (LINES + 1)
        )
    }
}

const LINES: usize = 8;

const LEAVES: &[&str] = &[
    "V",
    "V",
    "V",
    "n",
    "0",
    "1",
    "2",
    "7",
    "255",
    "32767",
    "32768",
    "2147483648",
    "free",
];

#[rustfmt::skip]
const EXPRESSIONS: &[&str] = &[
    "E+E", "E-E", "E*E", "(E)*(E)", "(-E)", "E*-V", "(E)/7", "(E)/-1", "(E)%5", "(E)/(usr(4,E,1))", "abs(E)",
    "rnd(100)", "@(usr(3,E,7))", "peek(usr(3,E,255))", "usr(s+20,5000+n)", "usr(21,5001)", "usr(22,5000)",
    "usr(1,E,E)", "usr(6,E)", "usr(n,E,E)", "usr(27,E,9)", "usr(280,5002,E)", "usr(s+24,5001,E)",
];

#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "V=E", "let V=E, V=E", "V=E, @(n)=E, V=E", "@(usr(3,E,7))=E", "?E", "print E;\"x:\",E;", "pr", "?E,",
    "if ECE S", "if ECE then S", "if E then L", "if ECE goto L", "goto L", "gosub 1000", "gosub 1001",
    "for i=1 to n: S: next i", "for j=n to 2 step -1: ?j;: next j", "for k=0 to rnd(4) step n: S: next k",
    "poke 5000+n,E", "V=usr(s+24,5000,E)", "V=usr(26,5000,E)", "push E,E: pop V,V", "rem S", "input V", "V=usr(28,65)",
];

/// These statements are likely to fail, or to change the program's text.
#[rustfmt::skip]
const RISKY: &[&str] = &[
    "V=E/E", "?rnd(9);rnd(9)%V", "?@(E)", "poke E,E", "goto E", "return", "next i", "for i=E to 0", "pop V", "end",
    "list 32", "V=usr(E,E,E)", "poke usr(29)-rnd(250),48+rnd(9)", "poke usr(29)-rnd(250),E", "poke 131,E",
];
