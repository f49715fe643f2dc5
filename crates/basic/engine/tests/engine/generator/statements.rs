//! Writes random statements and blocks.

use super::{Generator, Kind};

const MAX_DEPTH: u8 = 3;

impl Generator {
    pub(super) fn statement(&mut self, depth: u8) {
        self.budget = self.budget.saturating_sub(1);
        match self.random.u8(..if depth < MAX_DEPTH { 100 } else { 70 }) {
            0..60 => {
                let statement = self.simple();
                self.line(statement);
            }
            60..70 => {
                let condition = self.condition(2);
                let then = self.simple_or_leaving();
                let otherwise = if self.chance(30) {
                    format!(" Else {}", self.simple())
                } else {
                    String::new()
                };
                self.line(format!("If {condition} Then {then}{otherwise}"));
            }
            70..80 => self.for_loop(depth),
            80..84 => self.do_loop(depth),
            84..90 => self.block_if(depth),
            90..95 => self.select(depth),
            _ => self.jump(depth),
        }
    }

    fn block(&mut self, depth: u8) {
        self.statement(depth + 1);
        while self.budget > 0 && (depth == 0 || self.chance(50)) {
            self.statement(depth + 1);
        }
    }

    fn simple(&mut self) -> String {
        let kind = self.pick(&[Kind::Int, Kind::Int, Kind::Float, Kind::Float, Kind::Text]);
        let target = self.variable(kind);
        match self.random.u8(..100) {
            0..15 if let Some(routine) = self.callee(|result| result.is_none()) => {
                format!(
                    "{} {}",
                    self.routines[routine].name.clone(),
                    self.arguments(routine, 1)
                )
            }
            15..22 if self.gosubs > 0 => match self.random.usize(..self.gosubs) {
                0 => "GoSub part0".to_owned(),
                last => format!("On {} GoSub part0, part{last}", self.index(3)),
            },
            22..34 | 78..92 if !self.themes.is_empty() => self.themed_statement(kind, &target),
            34..46 => format!("Inc {target}, {}", self.value(kind, 2)),
            46..54 => format!("{target} = {target} + {}", self.value(kind, 1)),
            54..57 => self.fill("Print N; S, N", 1),
            57..60 => self.fill("Print S; Tab(X); N;", 1),
            72..74 => format!("Read {target}, {}", self.variable(kind)),
            74..76 => self.pick(&["Restore", "Restore items"]).to_owned(),
            76..78 => self.fill("Mid$(s0$, X) = S", 1),
            60..62 => self.fill("ps(1 + X Mod 3) = p", 0),
            62..64 => self.fill("Mid$(s0$, 1, 1) = S", 1),
            64..72 if kind != Kind::Text => format!("{target} = {}", self.number(2)),
            _ => {
                let depth = self.scaled(&[1, 2], &[3]);
                format!("{target} = {}", self.value(kind, depth))
            }
        }
    }

    fn simple_or_leaving(&mut self) -> String {
        match (
            self.random.u8(..10),
            self.loops.last().copied(),
            self.inside,
        ) {
            (0 | 1, Some(word), _) => format!("Exit {word}"),
            (2, Some(word), _) => format!("Continue {word}"),
            (3, _, Some(routine)) if self.routines[routine].result.is_some() => {
                "Exit Function".to_owned()
            }
            (3, _, Some(_)) => "Exit Sub".to_owned(),
            _ => self.simple().split(" : ").next().unwrap().to_owned(),
        }
    }

    fn new_name(&mut self, stem: &str) -> String {
        self.labels += 1;
        format!("{stem}{}", self.labels)
    }

    fn counter(&mut self) -> String {
        let name = self.new_name("n") + self.number_kind().suffix();
        if self.inside.is_some() && self.loops.is_empty() && self.chance(70) {
            self.line(format!("Local {name}"));
        }
        self.implicit.push(name.clone());
        name
    }

    fn loop_body(&mut self, word: &'static str, counter: &str, depth: u8) {
        self.loops.push(word);
        self.counters.push(counter.to_owned());
        self.block(depth);
        if self.chance(5) {
            let step = self.pick(&["1", "0.5"]);
            self.line(format!("Inc {counter}, {step}"));
        }
        self.counters.pop();
        self.loops.pop();
    }

    pub(super) fn for_loop(&mut self, depth: u8) {
        let counter = match self.random.u8(..40) {
            0 if depth > 0 => self
                .pick(&["p.mi", "p.mf", "ai%(1)", "ps(2).ma(1)"])
                .to_owned(),
            _ => self.counter(),
        };
        let ranges: &[&str] = match depth {
            // Most of these stay inside the arrays, or leave them late.
            0 if !self.is_large => &[
                "1 To 3",
                "1 To 3",
                "1 To 8",
                "1 To 9",
                "1 To 12",
                "1 To 40",
                "3 To 1 Step -0.125",
            ],
            0 => &[
                "1 To 9",
                "0 To 12",
                "1 To 3",
                "1 To 50",
                "9 To 1 Step -1",
                "1 To 300",
            ],
            _ => &[
                "1 To 3",
                "1 To K%",
                "1 To 9",
                "-1 To 1",
                "X To 9 Step D",
                "3 To 0 Step -1",
                "1 To X",
                "X To X Step -D",
                "0 To 2 Step 0.75",
                "N To 4",
                "1 To Min(N, 4)",
            ],
        };
        let range = self.pick(ranges).replace("K%", "k%");
        let range = self.fill(&range, 1);
        self.line(format!("For {counter} = {range}"));
        self.loop_body("For", &counter, depth);
        self.line(if counter.starts_with('n') {
            format!("Next {counter}")
        } else {
            "Next".to_owned()
        });
    }

    fn do_loop(&mut self, depth: u8) {
        let counter = self.counter();
        self.line(format!("{counter} = 0"));
        let limit = self.index(5);
        let also = self.condition(1);
        let (top, bottom) = match self.random.u8(..3) {
            0 => (format!("While {counter} < {limit}"), String::new()),
            1 => (
                format!("While {counter} < {limit} And {also}"),
                String::new(),
            ),
            _ => (String::new(), format!("Until {counter} >= {limit}")),
        };
        self.line(format!("Do {top}"));
        self.line(format!("{counter} = {counter} + 1"));
        self.loop_body("Do", &counter, depth);
        self.line(format!("Loop {bottom}"));
    }

    fn block_if(&mut self, depth: u8) {
        for (percent, template) in [(100, "If C Then"), (30, "ElseIf C Then"), (50, "Else")] {
            if self.chance(percent) {
                let line = self.fill(template, 2);
                self.line(line);
                self.block(depth);
            }
        }
        self.line("EndIf");
    }

    fn select(&mut self, depth: u8) {
        let (selector, cases): (_, &[&str]) = match self.random.u8(..5) {
            4 => (
                "S",
                &[
                    "\"a\", \"3\", \"xyz\"",
                    "\"\", t$",
                    "\"abc\", \"12\", \"2.5\", \"aa\"",
                    "\"abcabcabc\", \"abca\"",
                ],
            ),
            0 => (
                "S",
                &["\"a\"", "\"\", \"3\"", "\"1\" To \"b\"", "Is > S", "S"],
            ),
            1 => ("N", &["N", "N To N", "Is < N", "0.5", "1, 2"]),
            2 => (
                "N",
                &["1", "2, 3", "4 To 6", "Is > 7", "0, 5, 9", "k%", "Is <= -1"],
            ),
            _ => (
                "X",
                &["1", "2, 3", "4 To 6", "Is > 7", "0, 5, 9", "2.5", "Is <> 2"],
            ),
        };
        let selector = self.fill(selector, 1);
        self.line(format!("Select Case {selector}"));
        for _ in 0..self.random.u8(1..5) {
            let case = self.pick(cases);
            let case = self.fill(case, 1);
            let body = self.simple_or_leaving();
            self.line(format!("Case {case} : {body}"));
        }
        if self.chance(50) {
            self.line("Case Else");
            self.block(depth);
        }
        self.line("End Select");
    }

    /// Writes a jump forward over a block, back around one, or into the middle of a loop.
    fn jump(&mut self, depth: u8) {
        let label = self.new_name("place");
        let counter = self.counter();
        let (before, after) = match self.random.u8(..4) {
            0 => (
                format!("If {} Then GoTo {label}", self.condition(1)),
                format!("{label}:"),
            ),
            1 => (
                format!("On {} GoTo {label}, {label}", self.index(3)),
                format!("{label}:"),
            ),
            2 => (
                format!("{label}: Inc {counter}"),
                format!("If {counter} Mod 3 Then GoTo {label}"),
            ),
            _ => (
                format!(
                    "If {} Then GoTo {label}\nFor {counter} = 1 To 2",
                    self.condition(1)
                ),
                format!("{label}: Next {counter}"),
            ),
        };
        self.line(before);
        self.block(depth);
        self.line(after);
    }
}
