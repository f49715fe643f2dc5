//! Removing variables, and asking about arrays.

use crate::storage::ShapeId;
use crate::*;

pub const BUILTINS: &[Builtin] = &[
    command("ERASE ^name, ...", "Removes global variables and arrays.", erase).effect(Effect::Rebinds),
    command("CLEAR", "Removes every variable.", clear).effect(Effect::Rebinds),
    pure(
        "BOUND(array() [, dimension%])",
        Returns::Int,
        "An array's highest index; for 0, its lowest.",
        bound,
    ),
];

fn erase(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    args.names().try_for_each(|name| runtime.erase(name))
}

fn clear(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if args.scope.shape != ShapeId::TOP {
        fail!("Invalid in a subroutine");
    }
    runtime.clear_variables()
}

fn bound(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let (array, base) = (args.array(0)?, i64::from(runtime.options.base));
    // Boards with five dimensions name 5 as the most.
    let bound = match args.int_in_or(1, 0, array.rank.max(5).into(), 1)? as usize {
        0 => base,
        dimension => array.dimensions().get(dimension - 1).map_or(0, |&count| i64::from(count) - 1 + base),
    };
    Ok(bound.into())
}
