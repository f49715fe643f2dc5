//! The commands that define and call macros.

use super::{Builtin, Call, Reply, Stop, command, error, loops};
use crate::run::{Definition, Handler, LogLevel, Macro, Outcome, Task};
use crate::value::{Named, Text, Value};
use std::cell::OnceCell;
use std::mem;
use std::rc::Rc;

pub static MACROS: &[Builtin] = &[
    command("macro [name], (body)", 1, define),
    command("macro_forward <name>", 1, declare),
    command("call <macro | command>, [arguments...]", 1, call).pure_in_frame(),
    command("macro_list", 0, list),
    command("macro_delete <name>", 1, delete),
    command("macro_clear", 0, clear),
    command("command_ref <name>", 1, reference),
];

impl Task<'_> {
    fn known_macro(&self, name: &str) -> Option<Rc<Macro>> {
        self.frame.environment.macros.borrow().get(name).cloned()
    }

    pub fn anonymous_macro(&self, body: &Value) -> Rc<Macro> {
        let definition = Definition::new(loops::code(body), self.capture_environment(), self.at);
        Rc::new(Macro {
            name: "".into(),
            definition: definition.into(),
        })
    }

    /// Returns the handler of a value that is a macro, a command or a macro's name.
    pub fn callable(&self, value: &Value) -> Result<Handler, Stop> {
        match value {
            Value::Macro(callee) => Ok(Handler::Macro(callee.clone())),
            Value::Command(handler) => Ok((**handler).clone()),
            _ => match self.look_up(&value.text()) {
                Some(handler @ Handler::Macro(_)) => Ok(handler),
                _ => Err(error(
                    "macro",
                    format!("Macro \"{}\" not found", value.text()),
                )),
            },
        }
    }

    /// Calls a handler. Unlike a call by name, this lets a macro see the caller's commands and
    /// macros.
    pub fn call_here(
        &mut self,
        handler: &Handler,
        values: &mut Vec<Value>,
        named: Named,
    ) -> Outcome {
        match handler {
            Handler::Macro(callee) => {
                self.call_macro(callee, Some(self.capture_environment()), values, named)
            }
            _ if self.is_short_of_stack() => {
                self.on_new_stack(|task| task.call_here(handler, values, named))
            }
            _ => self.nested(|task| task.invoke(handler, values, named, &[])),
        }
    }

    fn refuse_name(&mut self, message: &str) -> Reply {
        let message = format!("{message} (use macro_delete first)");
        self.log(LogLevel::Error, &["macro"], &message, None);
        Ok(false)
    }

    fn add_macro(&mut self, name: Text, definition: OnceCell<Definition>) -> Reply {
        self.environment_mut()
            .macros
            .edit()
            .insert(name.clone(), Rc::new(Macro { name, definition }));
        Ok(true)
    }
}

fn define(task: &mut Task, call: &Call) -> Reply {
    let [name, body, ..] = call.args else {
        return task.give(Value::Macro(task.anonymous_macro(&call.args[0])));
    };
    let name = name.to_text();
    let definition = Definition::new(loops::code(body), task.capture_environment(), task.at);
    let Some(declared) = task.known_macro(&name) else {
        return task.add_macro(name, definition.into());
    };
    if declared.definition.set(definition).is_err() {
        return task.refuse_name(&format!("Cannot define macro '{name}': already exists"));
    }
    task.shared.generation.update(|generation| generation + 1);
    Ok(true)
}

fn declare(task: &mut Task, call: &Call) -> Reply {
    let name = call.args[0].to_text();
    match task.known_macro(&name) {
        Some(_) => task.refuse_name(&format!(
            "Cannot create forward declaration for '{name}': macro already exists"
        )),
        None => task.add_macro(name, OnceCell::new()),
    }
}

fn call(task: &mut Task, call: &Call) -> Reply {
    let handler = task.callable(&call.args[0])?;
    let mut values = call.args[1..].to_vec();
    Ok(task.call_here(&handler, &mut values, call.named.clone())?)
}

fn list(task: &mut Task, _: &Call) -> Reply {
    let macros = &task.frame.environment.macros;
    let mut names: Vec<String> = macros.borrow().keys().map(Text::to_string).collect();
    names.sort();
    task.give(format!("[{}]", names.join(" ")))
}

fn delete(task: &mut Task, call: &Call) -> Reply {
    let name = call.text(0);
    if task.known_macro(&name).is_none() {
        return Err(error("macro", format!("Macro \"{name}\" not found")));
    }
    let _removed = task.environment_mut().macros.edit().remove(&*name);
    Ok(true)
}

fn clear(task: &mut Task, _: &Call) -> Reply {
    let count = mem::take(&mut task.environment_mut().macros).borrow().len();
    task.give(format!("Cleared {count} PawScript macros"))
}

fn reference(task: &mut Task, call: &Call) -> Reply {
    let name = call.text(0);
    let environment = &task.frame.environment;
    let mut handler = environment.commands.borrow().get(&*name).cloned();
    if handler.is_none() && name.contains("::") {
        handler = environment.handler(&name);
    }
    let Some(handler) = handler else {
        return Err(error("macro", format!("Command \"{name}\" not found")));
    };
    task.give(Value::Command(Rc::new(handler)))
}
