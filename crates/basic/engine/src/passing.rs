//! How arguments meet parameters. The interpreter and the lowering both follow these rules.

use hotline_board::Change;
use hotline_runtime::storage::layout::frame;
use hotline_runtime::storage::{Binding, Holding, Home, Kind, ShapeId};
use hotline_runtime::{Result, Runtime, Type, fail};
use hotline_syntax::{Parameter, Passing, Routine, RoutineKind, Span, TypeName};

/// What a FUNCTION that returns an array gives its caller: a word that says where the elements are
/// and how many. It has no name, and is 0 until the array is made.
///
/// The array is a local, and so is freed by the return. Its elements stay as they are until the
/// next allocation, and the caller copies them before that.
const ARRAY_RESULT: Binding = Binding {
    kind: Kind {
        ty: Type::Int,
        rank: 0,
        constant: false,
        implied: true,
    },
    home: Home::Frame(frame::RESULT),
};

/// What a call has in an argument's place.
#[derive(Clone, Copy)]
pub(crate) enum Offered {
    Nothing,
    Value(Type),
    Variable(Type),
    /// An array, with its element type and its rank.
    Array(Type, u8),
}

/// The type that a declaration gives, or else OPTION DEFAULT.
pub(crate) fn declared_type(runtime: &Runtime, written: Option<TypeName>) -> Result<Type> {
    match written.or(runtime.options().default_type.map(TypeName::Scalar)) {
        Some(name) => Ok(name.into()),
        None => fail!("Variable type not specified"),
    }
}

/// Adds a parameter to a call's shape. `written` is the argument's text, for messages.
pub(crate) fn add_parameter(
    runtime: &mut Runtime,
    shape: ShapeId,
    parameter: &Parameter,
    offered: Offered,
    written: Span,
) -> Result<(ShapeId, Binding)> {
    let declared = declared_type(runtime, parameter.type_name)?;
    let text = || String::from_utf8_lossy(runtime.program().source.text(written));
    let is_marked = parameter.passing == Passing::ByReference;
    let (ty, rank, holding) = match (offered, parameter.is_array) {
        (Offered::Array(..), _) if parameter.passing == Passing::ByValue => {
            fail!("Array as BYVAL not allowed {}", text())
        }
        (Offered::Value(_), _) if is_marked => fail!("Variable required for BYREF {}", text()),
        (Offered::Nothing, true) if runtime.firmware().has(Change::OmittedArray) => {
            fail!("Incompatible type: ")
        }
        (Offered::Nothing, true) => (declared, 1, Holding::Borrowed),
        (Offered::Nothing, false) => (declared, 0, Holding::Own),
        (Offered::Array(ty, rank), true) if ty.is_like(declared) => (ty, rank, Holding::Borrowed),
        (Offered::Value(_) | Offered::Variable(_), true) => fail!("Expected an array"),
        // An array stands for its first element.
        (Offered::Variable(ty) | Offered::Array(ty, _), false) if ty.is_like(declared) => {
            (ty, 0, Holding::Borrowed)
        }
        (Offered::Variable(_), _) if is_marked => fail!("BYREF requires same types: {}", text()),
        (Offered::Value(ty) | Offered::Variable(ty), _)
            if ty.is_like(declared) || (ty.is_number() && declared.is_number()) =>
        {
            (declared, 0, Holding::Own)
        }
        (Offered::Variable(ty) | Offered::Array(ty, _), _)
            if declared.scalar().is_none() && ty.scalar().is_none() =>
        {
            fail!("Structure type mismatch: {}", text())
        }
        _ => fail!("Incompatible type: {}", text()),
    };
    let kind = Kind {
        ty,
        rank,
        constant: false,
        implied: parameter.implied,
    };
    runtime.add_local(shape, parameter.name, kind, holding)
}

/// Adds a FUNCTION's result to the shape that its parameters have made.
pub(crate) fn add_result(
    runtime: &mut Runtime,
    shape: ShapeId,
    routine: &Routine,
) -> Result<(ShapeId, Option<Binding>)> {
    if routine.kind != RoutineKind::Function {
        return Ok((shape, None));
    }
    if routine.returns_array {
        return Ok((shape, Some(ARRAY_RESULT)));
    }
    let implied = routine.suffix.is_none() && routine.type_name.is_some();
    let kind = Kind::scalar(declared_type(runtime, routine.type_name)?, implied);
    let (shape, binding) = runtime.add_local(shape, routine.name, kind, Holding::Result)?;
    Ok((shape, Some(binding)))
}

/// The result variable of a call that starts with this shape, if it is a FUNCTION's.
pub(crate) fn result_of(runtime: &Runtime, shape: ShapeId) -> Option<Binding> {
    let routine = runtime
        .program()
        .routine(runtime.shapes().get(shape).routine?);
    let is_function = routine.kind == RoutineKind::Function;
    if !is_function {
        return None;
    }
    if routine.returns_array {
        return Some(ARRAY_RESULT);
    }
    runtime.shapes().find(shape, routine.name).copied()
}

/// Whether a call with this shape is ended by END FUNCTION (`true`) or by RETURN and END SUB
/// (`false`).
pub(crate) fn ends_as_function(runtime: &Runtime, shape: ShapeId) -> Option<bool> {
    match runtime.shapes().get(shape).routine {
        Some(routine) => Some(runtime.program().routine(routine).kind == RoutineKind::Function),
        None => (shape != ShapeId::TOP).then_some(false),
    }
}
