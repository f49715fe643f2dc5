//! Lists, evaluates and sets the variables of a stopped program.

use super::stopped::message_of;
use super::wire::Answer;
use hotline_engine::debugger::{Description, Inspector, Item};
use serde_json::{Value, json};

/// A client that does not ask for an array in pages gets no more elements than this.
const MAX_LISTED: usize = 10_000;

/// Something whose parts the client may ask for. It is found again each time, since a routine that
/// the user calls may erase or move an array.
#[derive(Clone)]
struct Container {
    frame: usize,
    contents: Contents,
}

#[derive(Clone)]
enum Contents {
    Locals,
    Globals,
    /// The parts of what this expression names.
    Parts(String),
}

/// The containers that have been given a number during this stop.
#[derive(Default)]
pub(super) struct Variables(Vec<Container>);

/// Returns the frame that a request names, or else the innermost.
fn frame_in(inspector: &Inspector, arguments: &Value) -> usize {
    let id = arguments["frameId"].as_u64().map(|id| id as usize);
    id.unwrap_or(inspector.frames().len()).saturating_sub(1)
}

fn text_in<'a>(arguments: &'a Value, key: &str) -> Result<&'a str, String> {
    let text = arguments[key].as_str();
    text.ok_or_else(|| format!("The request has no {key}"))
}

impl Container {
    /// Returns the names and the items of some of its parts.
    fn parts(
        &self,
        inspector: &mut Inspector,
        start: usize,
        count: usize,
    ) -> Result<Vec<(String, Item)>, String> {
        let all = match &self.contents {
            Contents::Locals => inspector.locals(self.frame),
            Contents::Globals => inspector.globals(),
            Contents::Parts(expression) => {
                let item = find(inspector, self.frame, expression)?;
                let runtime = inspector.runtime();
                let positions = (start..item.count(runtime)).take(count);
                return Ok(positions.filter_map(|it| item.part(runtime, it)).collect());
            }
        };
        Ok(all
            .map_err(message_of)?
            .into_iter()
            .skip(start)
            .take(count)
            .collect())
    }

    /// Returns the expression that names one of its parts.
    fn expression_of(&self, name: &str) -> String {
        match &self.contents {
            Contents::Parts(whole) if name.starts_with('(') => {
                format!("{}{name}", whole.trim().trim_end_matches("()"))
            }
            Contents::Parts(whole) => format!("{whole}.{name}"),
            Contents::Locals | Contents::Globals => name.to_owned(),
        }
    }
}

fn find(inspector: &mut Inspector, frame: usize, expression: &str) -> Result<Item, String> {
    let item = inspector.find(frame, expression).map_err(message_of)?;
    item.ok_or_else(|| format!("{expression} is not a variable"))
}

impl Variables {
    fn number(&mut self, frame: usize, contents: Contents) -> usize {
        self.0.push(Container { frame, contents });
        self.0.len()
    }

    fn container(&self, arguments: &Value) -> Result<Container, String> {
        let number = arguments["variablesReference"].as_u64().unwrap_or(0) as usize;
        let container = self.0.get(number.wrapping_sub(1)).cloned();
        container.ok_or_else(|| "The program has moved on since that was listed".into())
    }

    pub fn scopes(&mut self, inspector: &Inspector, arguments: &Value) -> Value {
        let locals = self.number(frame_in(inspector, arguments), Contents::Locals);
        let globals = self.number(0, Contents::Globals);
        json!({ "scopes": [
            { "name": "Locals", "presentationHint": "locals", "variablesReference": locals, "expensive": false },
            { "name": "Globals", "variablesReference": globals, "expensive": false },
        ] })
    }

    /// Returns the fields that a variable and the result of an evaluation have in common.
    fn fields(
        &mut self,
        inspector: &Inspector,
        frame: usize,
        expression: &str,
        description: &Description,
    ) -> Value {
        let mut fields = json!({ "type": description.type_name, "variablesReference": 0 });
        if let Some(item) = description.parts {
            let mut expression = expression.to_owned();
            if let Item::Array(_) = item {
                fields["indexedVariables"] = item.count(inspector.runtime()).into();
                // A member that is an array is named with its brackets.
                if !expression.trim_end().ends_with(')') {
                    expression += "()";
                }
            }
            fields["variablesReference"] = self.number(frame, Contents::Parts(expression)).into();
        }
        fields
    }

    pub fn list(&mut self, inspector: &mut Inspector, arguments: &Value) -> Answer {
        let container = self.container(arguments)?;
        let start = arguments["start"].as_u64().unwrap_or(0) as usize;
        let count = arguments["count"].as_u64().filter(|&count| count > 0);
        let count = count.map_or(MAX_LISTED, |count| MAX_LISTED.min(count as usize));
        let mut listed = Vec::new();
        for (name, item) in container.parts(inspector, start, count)? {
            let kind = if name.starts_with('(') {
                "indexed"
            } else {
                "named"
            };
            if arguments["filter"]
                .as_str()
                .is_some_and(|filter| filter != kind)
            {
                break;
            }
            let expression = container.expression_of(&name);
            let description = item.describe(inspector.runtime());
            let mut variable = self.fields(inspector, container.frame, &expression, &description);
            variable["name"] = name.into();
            variable["value"] = description.value.into();
            variable["evaluateName"] = expression.into();
            listed.push(variable);
        }
        Ok(json!({ "variables": listed }))
    }

    /// In the debug console, a statement is run as at the board's prompt.
    pub fn evaluate(&mut self, inspector: &mut Inspector, arguments: &Value) -> Answer {
        let frame = frame_in(inspector, arguments);
        let text = text_in(arguments, "expression")?;
        if arguments["context"] == "repl" && inspector.execute(frame, text).map_err(message_of)? {
            return Ok(json!({ "result": "", "variablesReference": 0 }));
        }
        if arguments["context"] == "hover" {
            // Pointing at a FUNCTION, or at INKEY$, must not run it.
            find(inspector, frame, text)?;
        }
        let description = inspector.evaluate(frame, text).map_err(message_of)?;
        let mut result = self.fields(inspector, frame, text, &description);
        result["result"] = description.value.into();
        Ok(result)
    }

    pub fn set_variable(&mut self, inspector: &mut Inspector, arguments: &Value) -> Answer {
        let container = self.container(arguments)?;
        let expression = container.expression_of(text_in(arguments, "name")?);
        self.set(inspector, container.frame, &expression, arguments)
    }

    pub fn set_expression(&mut self, inspector: &mut Inspector, arguments: &Value) -> Answer {
        let frame = frame_in(inspector, arguments);
        self.set(
            inspector,
            frame,
            text_in(arguments, "expression")?,
            arguments,
        )
    }

    fn set(
        &mut self,
        inspector: &mut Inspector,
        frame: usize,
        expression: &str,
        arguments: &Value,
    ) -> Answer {
        let target = find(inspector, frame, expression)?;
        let value = text_in(arguments, "value")?;
        inspector.assign(frame, target, value).map_err(message_of)?;
        let description = target.describe(inspector.runtime());
        let mut result = self.fields(inspector, frame, expression, &description);
        result["value"] = description.value.into();
        Ok(result)
    }
}
