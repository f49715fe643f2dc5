//! What each operation reads and defines, and where each block may go.

use crate::{BlockId, Math, Op, Operand, Reg, Terminator};

impl Op {
    /// The register that this assigns.
    pub fn result(&self) -> Option<Reg> {
        match *self {
            Self::Move { to, .. }
            | Self::Unary { to, .. }
            | Self::Binary { to, .. }
            | Self::Compare { to, .. }
            | Self::Select { to, .. }
            | Self::Math { to, .. }
            | Self::FrameAddress { to, .. }
            | Self::Read { to, .. }
            | Self::Load { to, .. }
            | Self::CompareBytes { to, .. }
            | Self::FindBytes { to, .. }
            | Self::HostCall { to, .. }
            | Self::Call { to, .. } => Some(to),
            Self::Write { .. }
            | Self::Store { .. }
            | Self::CopyBytes { .. }
            | Self::FillBytes { .. }
            | Self::Forget { .. }
            | Self::Count { .. }
            | Self::Publish { .. } => None,
        }
    }

    #[inline]
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        let operands: &[Operand] = match *self {
            Self::Move { from: a, .. }
            | Self::Unary { a, .. }
            | Self::Write { from: a, .. }
            | Self::Math {
                function: Math::One(_),
                a,
                ..
            } => &[a],
            Self::Binary { a, b, .. }
            | Self::Compare { a, b, .. }
            | Self::Math { a, b, .. }
            | Self::HostCall { a, b, .. }
            | Self::Publish { slot: a, value: b } => &[a, b],
            Self::Select { test, a, b, .. } => &[test, a, b],
            Self::Load { from, .. } => &[from.base, from.index],
            Self::Store { to, from, .. } => &[to.base, to.index, from],
            Self::CopyBytes { to, from } => &[to, from.address, from.length],
            Self::CompareBytes { a, b, .. }
            | Self::FindBytes {
                text: a, wanted: b, ..
            } => &[a.address, a.length, b.address, b.length],
            Self::FillBytes { to, length, byte } => &[to, length, byte],
            Self::FrameAddress { .. }
            | Self::Read { .. }
            | Self::Call { .. }
            | Self::Forget { .. }
            | Self::Count { .. } => &[],
        };
        for &operand in operands {
            visit(operand);
        }
    }
}

impl Terminator {
    #[inline]
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        match *self {
            Self::Branch { a, b, .. } => {
                visit(a);
                visit(b);
            }
            Self::Switch { index: a, .. } | Self::Return(a) | Self::Finish(a) => visit(a),
            Self::Jump(_) | Self::Poll { .. } => {}
        }
    }

    /// The target of each edge, so a block may come more than once.
    pub fn successors(&self) -> impl Iterator<Item = BlockId> {
        let (listed, others): (&[BlockId], _) = match *self {
            Self::Jump(target) => (&[], [Some(target), None]),
            Self::Branch {
                then, otherwise, ..
            } => (&[], [Some(then), Some(otherwise)]),
            Self::Switch {
                ref targets,
                otherwise,
                ..
            } => (targets, [Some(otherwise), None]),
            Self::Poll {
                interrupted, next, ..
            } => (&[], [Some(next), Some(interrupted)]),
            Self::Return(_) | Self::Finish(_) => (&[], [None, None]),
        };
        listed.iter().copied().chain(others.into_iter().flatten())
    }

    pub fn map_successors(&mut self, mut map: impl FnMut(BlockId) -> BlockId) {
        let (listed, others): (&mut [BlockId], _) = match self {
            Self::Jump(target) => (&mut [], [Some(target), None]),
            Self::Branch {
                then: a,
                otherwise: b,
                ..
            }
            | Self::Poll {
                next: a,
                interrupted: b,
                ..
            } => (&mut [], [Some(a), Some(b)]),
            Self::Switch {
                targets, otherwise, ..
            } => (targets, [Some(otherwise), None]),
            Self::Return(_) | Self::Finish(_) => return,
        };
        for target in listed.iter_mut().chain(others.into_iter().flatten()) {
            *target = map(*target);
        }
    }
}
