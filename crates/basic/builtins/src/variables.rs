//! Removing and listing variables, and asking about arrays.

use hotline_board::Change;
use hotline_board::costs::{Cost, Term};
use hotline_runtime::storage::{Binding, ShapeId};
use hotline_runtime::{
    Arguments, Builtin, Cached, Effect, Inline, Result, Returns, Role, Runtime, Type, Value,
    command, fail, number_text, pure,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("ERASE ^name, ...", "Removes global variables and arrays.", erase)
        .effect(Effect::Rebinds).cached(Cached::Invalidates).cost(Cost::of(Term::Erase))
        .role(Role::RemovesVariables),
    command("CLEAR", "Removes every variable, and returns OPTION BASE to 0.", clear)
        .effect(Effect::Rebinds).cached(Cached::Invalidates).role(Role::RemovesVariables),
    command("LIST VARIABLES", "Shows the global variables and constants.", list)
        .effect(Effect::Rebinds).role(Role::ShowsProgram),
    pure("BOUND(array() [, dimension%])", Returns::Int,
        "An array's highest index; for 0, its lowest.", bound)
        .inline(Inline::Bound).cost(Cost::of(Term::Bound))
        .affected_by(Change::BoundOfMissingDimension),
];

fn erase(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    for name in args.names() {
        runtime.erase(name)?;
    }
    Ok(())
}

fn clear(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if args.scope.shape != ShapeId::TOP {
        fail!("Invalid in a subroutine");
    }
    runtime.clear_variables()?;
    let mut options = *runtime.options();
    options.base = 0;
    runtime.set_options(options);
    Ok(())
}

fn list(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    let mut lines: Vec<_> = runtime
        .globals()
        .all()
        .map(|(name, binding)| (runtime.program().names.text(name), binding))
        .collect();
    lines.sort_by(|a, b| a.0.cmp(&b.0));
    let lines: Vec<_> = lines
        .into_iter()
        .map(|(name, binding)| declaration(runtime, &name, binding))
        .collect();
    runtime.print_lines(lines)
}

/// Returns the statement that would make a variable as it is, without the contents of an array or a
/// structure.
fn declaration(runtime: &Runtime, name: &str, binding: Binding) -> Vec<u8> {
    let word = if binding.kind.constant {
        "CONST"
    } else {
        "DIM"
    };
    let highest = |&count: &u32| (count - 1 + u32::from(runtime.options().base)).to_string();
    let bounds: Vec<_> = runtime
        .array_of(binding, 0)
        .dimensions()
        .iter()
        .map(highest)
        .collect();
    let bounds = if bounds.is_empty() {
        String::new()
    } else {
        format!("({})", bounds.join(", "))
    };
    let head = match binding.kind.ty {
        Type::Int => format!("{word} {name}%{bounds}"),
        Type::Float => format!("{word} {name}!{bounds}"),
        Type::Text(_) => format!("{word} {name}${bounds}"),
        Type::Structure(id) => {
            let structure = runtime.program().structures[usize::from(id.0)].name;
            format!(
                "{word} {name}{bounds} AS {}",
                runtime.program().names.text(structure)
            )
        }
    };
    let mut line = head.into_bytes();
    if !bounds.is_empty() {
        return line;
    }
    match runtime.load(runtime.place_of(binding, 0)) {
        Value::Structure(..) => {}
        Value::Text(text) => line.extend([b" = \"", runtime.bytes(text), b"\""].concat()),
        number => {
            let mut digits = number_text::Digits::new();
            number_text::write_printed(&mut digits, number);
            line.extend([b" = ", digits.trim_ascii_start()].concat());
        }
    }
    line
}

fn bound(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let array = args.array(0)?;
    let base = i64::from(runtime.options().base);
    // The limit is at least 5, which is the one that boards with five dimensions report.
    let bound = match args.int_in_or(1, 0, array.rank.max(5).into(), 1)? as usize {
        0 => base,
        dimension => match array.dimensions().get(dimension - 1) {
            Some(&count) => i64::from(count) - 1 + base,
            None if runtime.firmware().has(Change::BoundOfMissingDimension) => fail!("Dimensions"),
            None => 0,
        },
    };
    Ok(bound.into())
}
