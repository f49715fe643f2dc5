//! The instructions that read the BASIC text: BC, BV, BN, BE and SA.

use super::{Machine, Step};
use crate::il::opcode::LAST;
use crate::text::{CR, Scan};

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn match_string(&mut self, offset: u8) -> Step {
        let from = self.pc;
        let mut at = self.pointer;
        loop {
            let wanted = self.fetch();
            match self.memory.after_char(at, wanted & !LAST) {
                Some(next) => at = next,
                None => return self.branch(from, offset.into()),
            }
            if wanted & LAST != 0 {
                self.pointer = at;
                return Ok(());
            }
        }
    }

    #[inline(always)]
    pub(super) fn match_variable(&mut self, offset: u8) -> Step {
        let Some((variable, next)) = self.memory.variable(self.pointer) else {
            return self.mismatch(offset);
        };
        self.pointer = next;
        Ok(self.stack.push_byte(variable.0)?)
    }

    #[inline(always)]
    pub(super) fn match_number(&mut self, offset: u8) -> Step {
        let Some((number, next)) = self.memory.number(self.pointer) else {
            return self.mismatch(offset);
        };
        self.pointer = next;
        Ok(self.push(number)?)
    }

    #[inline(always)]
    pub(super) fn match_end(&mut self, offset: u8) -> Step {
        self.pointer = self.memory.skip_blanks(self.pointer);
        if self.memory.byte(self.pointer) == CR {
            Ok(())
        } else {
            self.mismatch(offset)
        }
    }

    #[inline(always)]
    fn mismatch(&mut self, offset: u8) -> Step {
        self.pointer = self.memory.skip_blanks(self.pointer);
        self.branch(self.pc, offset.into())
    }

    /// Runs SA, which a table of 26 two-byte jumps follows. A hit in the IL cache skips both the
    /// table and the keyword.
    pub(super) fn switch_on_alpha(&mut self) {
        let default_offset = self.fetch();
        self.cache.forget_miss();
        let opens_line = self.statement.opens_line && self.pointer == self.statement.at;
        if self.cache_is_on
            && opens_line
            && !self.program.is_poked()
            && let Some(entry) = self.cache.look_up(self.line)
        {
            self.pc = entry.pc;
            self.pointer = entry.pointer;
            return;
        }
        self.pointer = self.memory.skip_blanks(self.pointer);
        let offset = match self.memory.byte(self.pointer).to_ascii_uppercase() {
            letter @ b'A'..=b'Z' => 2 * (letter - b'A'),
            _ => default_offset,
        };
        self.pc += usize::from(offset);
    }
}
