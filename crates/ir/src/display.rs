//! Functions as text, for people to read.

use crate::{
    BlockId, Cell, Function, Location, Math, Op, Operand, Reach, Reg, Slice, Terminator, Writes,
};
use std::fmt::{Display, Formatter, Result};

impl Display for Function {
    fn fmt(&self, f: &mut Formatter) -> Result {
        for (index, block) in self.blocks.iter().enumerate() {
            writeln!(f, "b{index}:{}", if block.cold { " (cold)" } else { "" })?;
            for op in &block.ops {
                match op.result() {
                    Some(to) => writeln!(f, "    {to}: {:?} = {op}", self.type_of(to.into()))?,
                    None => writeln!(f, "    {op}")?,
                }
            }
            writeln!(f, "    {}", block.terminator)?;
        }
        Ok(())
    }
}

/// Leaves out the register that is assigned.
impl Display for Op {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Move { from, .. } => write!(f, "{from}"),
            Self::Unary { op, a, .. } => write!(f, "{op:?} {a}"),
            Self::Binary { op, a, b, .. } => write!(f, "{op:?} {a}, {b}"),
            Self::Compare {
                condition, a, b, ..
            } => write!(f, "{condition:?} {a}, {b}"),
            Self::Select { test, a, b, .. } => write!(f, "Select {test}, {a}, {b}"),
            Self::Math {
                function: Math::One(_),
                a,
                ..
            } => write!(f, "Math {a}"),
            Self::Math { a, b, .. } => write!(f, "Math {a}, {b}"),
            Self::FrameAddress { offset, .. } => write!(f, "FrameAddress {offset}"),
            Self::Read { cell, .. } => write!(f, "Read {cell}"),
            Self::Write { cell, from } => write!(f, "Write {cell}, {from}"),
            Self::Load { width, from, .. } => write!(f, "Load {width:?} {from}"),
            Self::Store { to, width, from } => write!(f, "Store {width:?} {to}, {from}"),
            Self::CopyBytes { to, from } => write!(f, "CopyBytes {to}, {from}"),
            Self::CompareBytes { a, b, .. } => write!(f, "CompareBytes {a}, {b}"),
            Self::FindBytes { text, wanted, .. } => write!(f, "FindBytes {wanted} in {text}"),
            Self::FillBytes { to, length, byte } => write!(f, "FillBytes [{to}; {length}], {byte}"),
            Self::HostCall {
                number,
                frame,
                a,
                b,
                writes,
                ..
            } => {
                write!(f, "Service {number} at {frame}, {a}, {b}{writes}")
            }
            Self::Call {
                function,
                frame,
                writes,
                ..
            } => {
                write!(f, "Call f{} at {frame}{writes}", function.0)
            }
            Self::Forget { frame_from } => write!(f, "Forget from {frame_from}"),
            Self::Count { address } => write!(f, "Count {address}"),
            Self::Publish { slot, value } => write!(f, "Publish {slot}, {value}"),
        }
    }
}

impl Display for Terminator {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Jump(target) => write!(f, "Jump {target}"),
            Self::Branch {
                condition,
                a,
                b,
                then,
                otherwise,
            } => {
                write!(f, "If {condition:?} {a}, {b} then {then} else {otherwise}")
            }
            Self::Switch {
                index,
                targets,
                otherwise,
            } => {
                write!(f, "Switch {index}")?;
                for target in targets {
                    write!(f, ", {target}")?;
                }
                write!(f, " else {otherwise}")
            }
            Self::Poll {
                interrupted, next, ..
            } => write!(f, "Poll {interrupted} else {next}"),
            Self::Return(value) => write!(f, "Return {value}"),
            Self::Finish(value) => write!(f, "Finish {value}"),
        }
    }
}

impl Display for Writes {
    fn fmt(&self, f: &mut Formatter) -> Result {
        if self.all_globals {
            write!(f, " !globals")?;
        }
        if let Some(from) = self.frame_from {
            write!(f, " !frame[{from}..]")?;
        }
        for cell in self.listed.iter() {
            write!(f, " !{cell}")?;
        }
        Ok(())
    }
}

impl Display for Location {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let reach = if self.reach == Reach::GlobalCells {
            " or a global"
        } else {
            ""
        };
        write!(
            f,
            "[{} + {} * {} + {}{reach}]",
            self.base, self.index, self.scale, self.offset
        )
    }
}

impl Display for Slice {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "[{}; {}]", self.address, self.length)
    }
}

impl Display for Cell {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Global(address) => write!(f, "global[{address}]"),
            Self::Frame(offset) => write!(f, "frame[{offset}]"),
        }
    }
}

impl Display for Operand {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Reg(reg) => reg.fmt(f),
            Self::Int(value) => write!(f, "{value}"),
            Self::Float(value) => write!(f, "{value:?}"),
        }
    }
}

impl Display for Reg {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "r{}", self.0)
    }
}

impl Display for BlockId {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "b{}", self.0)
    }
}
