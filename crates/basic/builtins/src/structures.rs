//! The STRUCT command and function.

use crate::arrays::copy_elements;
use crate::state::State;
use hotline_board::{Builds, Change};
use hotline_memory::Address;
use hotline_runtime::Returns::Int;
use hotline_runtime::number_text::{Digits, Style, write_float, write_int};
use hotline_runtime::storage::MemberLayout;
use hotline_runtime::{
    Arg, Arguments, Array, Builtin, Command, Inline, Place, Result, Runtime, Type, Value, command,
    fail, fault, function, pure,
};
use hotline_syntax::StructureId;
use std::rc::Rc;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    existing("STRUCT COPY &source TO &target", "Copies a structure, or an array of them.", copy)
        .inline(Inline::CopyStructure).only_on(Builds::NotMinimal),
    existing("STRUCT CLEAR &structure", "Sets every member to zero or to empty.", clear)
        .inline(Inline::ClearStructure).only_on(Builds::NotMinimal),
    existing("STRUCT SWAP &first, &second", "Exchanges two structures.", swap)
        .inline(Inline::SwapStructures).only_on(Builds::NotMinimal),
    existing("STRUCT PRINT &structure", "Lists the members of a structure, or of an array of them.",
        print)
        .only_on(Builds::NotMinimal),
    existing("STRUCT SAVE #file%, &structure",
        "Writes the bytes of a structure, or of an array, to a file.", save)
        .only_on(Builds::NotMinimal),
    existing("STRUCT LOAD #file%, &structure", "Reads what STRUCT SAVE wrote.", load)
        .only_on(Builds::NotMinimal),
    command("STRUCT EXTRACT array_member(), target()",
        "Copies a member of each element to an array.", |runtime, args| {
            let (members, plain) = members_and_plain(args, 0, 1)?;
            copy_elements(runtime, members, plain)
        }).only_on(Builds::NotMinimal),
    command("STRUCT INSERT source(), array_member()",
        "Copies an array to a member of each element.", |runtime, args| {
            let (members, plain) = members_and_plain(args, 1, 0)?;
            copy_elements(runtime, plain, members)
        }).only_on(Builds::NotMinimal),
    pure("STRUCT(FIND array_member(), value [, start%])", Int,
        "The first index whose member has a value, or -1.", find)
        .only_on(Builds::NotMinimal),
    function("STRUCT(FIND array_member(), pattern$ [, start%, &size])", Int,
        "The same for a regular expression.", find_pattern)
        .with_pattern_at(1).only_on(Builds::NotMinimal),
    pure("STRUCT(SIZEOF type$)", Int, "The bytes that a TYPE takes.", |runtime, args| {
        let ty = Type::Structure(named_type(runtime, args)?);
        Ok(i64::from(runtime.structures().size_of(ty)).into())
    }).only_on(Builds::NotMinimal),
    pure("STRUCT(OFFSET type$, member$)", Int, "Where a member starts in its TYPE.",
        |runtime, args| Ok(i64::from(named_member(runtime, args)?.offset).into()))
        .only_on(Builds::NotMinimal),
    pure("STRUCT(TYPE type$, member$)", Int,
        "1 for a float member, 2 for a string, 4 for an integer.", type_code)
        .only_on(Builds::NotMinimal),
];

const fn existing(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    command(signature, help, run).of_existing_variables()
}

/// One structure, or a whole array of them.
#[derive(Clone, Copy)]
struct Operand {
    id: StructureId,
    /// A single structure has no dimensions.
    array: Array,
    size: usize,
}

impl Operand {
    fn of(runtime: &Runtime, args: &Arguments, at: usize, error: &str) -> Result<Self> {
        let array = match *args.get(at) {
            Arg::Array(array) => array,
            _ => {
                let Place { address, ty, .. } = args.place(at)?;
                Array {
                    address,
                    element: ty,
                    stride: 0,
                    rank: 0,
                    counts: Default::default(),
                }
            }
        };
        let Type::Structure(id) = array.element else {
            fail!("{error}")
        };
        Ok(Self {
            id,
            array,
            size: runtime.structures().size_of(array.element) as usize,
        })
    }

    /// Returns this operand, or fails if it differs from the other in type or in being an array.
    fn like(self, other: Self) -> Result<Self> {
        if self.id != other.id {
            fail!("Structure types must match");
        }
        if (self.array.rank == 0) != (other.array.rank == 0) {
            fail!("Both source and destination must be arrays or both must be single structs");
        }
        Ok(self)
    }

    fn addresses(self) -> impl Iterator<Item = Address> {
        self.array.places().map(|place| place.address)
    }
}

const NOT_A_STRUCTURE: &str = "Expected a structure variable";

/// Reads an argument that is written as `array().member`.
pub(super) fn members(args: &Arguments, at: usize) -> Result<Array> {
    let members = args.array(at)?;
    if members.element.scalar().is_none() {
        fail!("Expected structarray().membername syntax");
    }
    Ok(members)
}

fn copy(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let source = Operand::of(runtime, args, 0, "Source must be a structure variable")?;
    let target =
        Operand::of(runtime, args, 1, "Destination must be a structure variable")?.like(source)?;
    if target.array.count() < source.array.count() {
        fail!("Destination array too small");
    }
    for (to, from) in target.addresses().zip(source.addresses()) {
        runtime.memory_mut().copy(to, from, source.size);
    }
    Ok(())
}

fn clear(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let operand = Operand::of(runtime, args, 0, NOT_A_STRUCTURE)?;
    for place in operand.array.places() {
        runtime.reset(place);
    }
    Ok(())
}

fn swap(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let operand = |at, error| Operand::of(runtime, args, at, error);
    let first = operand(0, "First argument must be a structure variable")?;
    operand(1, "Second argument must be a structure variable")?.like(first)?;
    let first = args.place(0)?;
    let second = args.place(1)?;
    let kept = runtime.snapshot(runtime.load(first))?;
    runtime.store(first, runtime.load(second))?;
    runtime.store(second, kept)
}

fn save(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let operand = Operand::of(runtime, args, 1, NOT_A_STRUCTURE)?;
    let (files, memory) = runtime.files_and_memory();
    let file = files.get(args.int(0))?;
    for address in operand.addresses() {
        file.write(memory.bytes(address, operand.size))?;
    }
    Ok(())
}

/// What a short file does not reach is left as it was.
fn load(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let operand = Operand::of(runtime, args, 1, NOT_A_STRUCTURE)?;
    let needs_all = runtime.firmware().has(Change::StructLoadNeedsAllData);
    let (files, memory) = runtime.files_and_memory();
    let file = files.get(args.int(0))?;
    for address in operand.addresses() {
        let count = file.read(memory.bytes_mut(address, operand.size))?;
        if needs_all && count < operand.size {
            fail!("Not enough data in the file");
        }
    }
    Ok(())
}

fn members_and_plain(
    args: &Arguments,
    members_at: usize,
    plain_at: usize,
) -> Result<(Array, Array)> {
    let members = members(args, members_at)?;
    let plain = args.array(plain_at)?;
    if members.rank != 1 || plain.rank != 1 {
        fail!("Only 1-dimensional structure arrays are supported");
    }
    if members.count() != plain.count() {
        let source = args.array(0)?.count();
        let target = args.array(1)?.count();
        fail!("Arrays must have the same size (source={source}, dest={target})");
    }
    if !members.element.is_like(plain.element) {
        fail!("Type mismatch: structure member and array must have same type");
    }
    if members.element != plain.element {
        fail!("String length mismatch: member and array must have same length");
    }
    Ok((members, plain))
}

/// Returns the members from the starting index on, each with its index.
fn searched(
    runtime: &Runtime,
    args: &Arguments,
) -> Result<impl Iterator<Item = (i64, Place)> + use<>> {
    let members = members(args, 0)?;
    let base = i64::from(runtime.options().base);
    let start = args.int_in_or(2, base, base + members.count() as i64, base)?;
    let positions = (start - base) as usize..members.count();
    let places = positions.map(move |position| members.place(position));
    Ok((start..).zip(places))
}

fn find(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let wanted = args.value(1)?;
    for (index, place) in searched(runtime, args)? {
        let is_equal = match (runtime.load(place), wanted) {
            (Value::Int(a), Value::Int(b)) => a == b,
            (Value::Text(a), Value::Text(b)) => runtime.bytes(a) == runtime.bytes(b),
            (Value::Text(_), _) => fail!("Type mismatch: expected string value"),
            (_, Value::Text(_)) => fail!("Type mismatch: expected numeric value"),
            (a, b) => a.float()? == b.float()?,
        };
        if is_equal {
            return Ok(index.into());
        }
    }
    Ok(Value::Int(-1))
}

fn find_pattern(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let pattern = runtime.buffer(args.text(1));
    let size = args.number_place(3)?;
    for (index, place) in searched(runtime, args)? {
        let Value::Text(text) = runtime.load(place) else {
            fail!("Regex search only works with string members")
        };
        let (state, memory) = runtime.builtin_state_and_memory::<State>();
        let text = memory.bytes(text.address, text.length.into());
        if let Some(found) = state.patterns.find(&pattern, text)? {
            runtime.store(size, found.len() as i64)?;
            return Ok(index.into());
        }
    }
    runtime.store(size, 0)?;
    Ok(Value::Int(-1))
}

fn named_type(runtime: &Runtime, args: &Arguments) -> Result<StructureId> {
    let name = runtime.program().names.find(&runtime.string(args.text(0)));
    let found = runtime
        .program()
        .structures
        .iter()
        .position(|structure| Some(structure.name) == name);
    found
        .map(|id| StructureId(id as u16))
        .ok_or_else(|| fault("Structure type not found"))
}

fn named_member(runtime: &Runtime, args: &Arguments) -> Result<MemberLayout> {
    let id = named_type(runtime, args)?;
    let name = runtime.program().names.find(&runtime.string(args.text(1)));
    let member = name.and_then(|name| runtime.structures().member(id, name));
    member
        .copied()
        .ok_or_else(|| fault("Member not found in structure"))
}

fn type_code(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    Ok(Value::Int(match named_member(runtime, args)?.ty {
        Type::Structure(_) => 0,
        Type::Float => 1,
        Type::Text(_) => 2,
        Type::Int => 4,
    }))
}

fn type_name(runtime: &Runtime, id: StructureId) -> Rc<str> {
    let program = runtime.program();
    let structure = &program.structures[usize::from(id.0)];
    program.names.text(structure.name)
}

fn print(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let operand = Operand::of(runtime, args, 0, NOT_A_STRUCTURE)?;
    let name = type_name(runtime, operand.id);
    if operand.array.rank == 0 {
        runtime.print(format!("{name}:\r\n").as_bytes())?;
        return print_members(runtime, operand.id, operand.array.address, false);
    }
    runtime.print(format!("{name} array ({} elements):\r\n", operand.array.count()).as_bytes())?;
    for (address, index) in operand.addresses().zip(u32::from(runtime.options().base)..) {
        runtime.check_break()?;
        runtime.print(format!("[{index}]:\r\n").as_bytes())?;
        print_members(runtime, operand.id, address, false)?;
    }
    Ok(())
}

/// As on the board, only one level of nested structures is opened.
fn print_members(
    runtime: &mut Runtime,
    id: StructureId,
    address: Address,
    is_nested: bool,
) -> Result<()> {
    for member in runtime.structures().members(id).to_vec() {
        let values = member.array_in(address);
        let name = runtime.program().names.text(member.name);
        let indent = if is_nested { "    " } else { "  " };
        let brackets = if member.rank > 0 && member.ty.scalar().is_some() {
            "()"
        } else {
            ""
        };
        runtime.print(format!("{indent}.{name}{brackets} = ").as_bytes())?;
        match member.ty {
            Type::Structure(_) if is_nested => {
                runtime.print(b"(nested struct - use deeper access)\r\n")?
            }
            Type::Structure(inner) => {
                runtime.print(format!("{}:\r\n", type_name(runtime, inner)).as_bytes())?;
                print_members(runtime, inner, values.address, true)?;
            }
            _ => {
                for (position, place) in values.places().enumerate() {
                    runtime.print(if position > 0 { b", " } else { b"" })?;
                    runtime.print(&shown(runtime, place))?;
                }
                runtime.print(b"\r\n")?;
            }
        }
    }
    Ok(())
}

fn shown(runtime: &Runtime, place: Place) -> Digits {
    let mut text = Digits::new();
    match runtime.load(place) {
        Value::Int(number) => write_int(&mut text, number, Style::default()),
        Value::Float(number) => write_float(&mut text, number, Style::default()),
        Value::Text(string) => text.extend([b"\"", runtime.bytes(string), b"\""].concat()),
        Value::Structure(..) => {}
    }
    text
}
