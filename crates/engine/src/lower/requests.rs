//! Calls of the runtime, with the arguments stored in the frame.

use super::numbers::Overflow;
use super::places::{At, Bound};
use super::{Lower, Lowered, Lowering};
use crate::tiers::{Request, Site, Slot, Work};
use hotline_ir::{Cell, Location, Operand, Reach, Slice, Type as IrType, Width, Writes};
use hotline_runtime::storage::layout;
use hotline_runtime::{Arg, Effect, Returns, Text};
use std::rc::Rc;

/// An evaluated argument.
#[derive(Clone)]
pub(super) enum Given {
    Fixed(Arg),
    Value(Lowered),
    Bound(Bound),
    /// A TAB among the items of a PRINT.
    Column(Operand),
}

impl Lowering<'_> {
    /// Has the engine do work of its own.
    pub(super) fn request_of_values(
        &mut self,
        work: Work,
        values: Vec<Lowered>,
        returns: Option<Returns>,
    ) -> Lower<Lowered> {
        let effect = if matches!(work, Work::Power) { Effect::Pure } else { Effect::Devices };
        self.request(work, effect, values.into_iter().map(Given::Value).collect(), returns)
    }

    /// Stores the arguments in the frame, and calls the runtime. The result comes back over them.
    pub(super) fn request(
        &mut self,
        work: Work,
        effect: Effect,
        given: Vec<Given>,
        returns: Option<Returns>,
    ) -> Lower<Lowered> {
        let writes = self.writes_of(effect, &given);
        let mut words = Vec::new();
        let slots = given.into_iter().map(|one| self.slot(one, &mut words)).collect::<Lower<_>>()?;
        let result_size = if returns == Some(Returns::Text) { 256 } else { 16 };
        let room = self.temporary(result_size.max(8 * words.len() as u32))?;
        let address = self.ir.frame_address(room);
        for (at, word) in (0..).zip(words) {
            self.ir.store(Location::at(address, 8 * at), Width::Word, word);
        }
        let request = Request::new(work, slots, returns, self.now.blame);
        let site = self.tiers.add_site(Site::Request(Rc::new(request)));
        if effect > Effect::Pure {
            self.note_effect();
        }
        let status = self.ir.service_at(room, site, 0, 0, writes);
        self.check_status(status);
        let mut word = |ty, offset| self.ir.load(ty, Width::Word, Location::at(address, offset));
        Ok(match returns {
            None | Some(Returns::Any) => Lowered::Int(Operand::Int(0)),
            Some(Returns::Int) => Lowered::Int(word(IrType::Int, 0)),
            Some(Returns::Float) => Lowered::Float(word(IrType::Float, 0), Overflow::RuledOut),
            Some(Returns::Number) => {
                Lowered::Either { is_float: status, int: word(IrType::Int, 8), float: word(IrType::Float, 0) }
            }
            Some(Returns::Text) => Lowered::Text(Slice { address, length: status }.into()),
        })
    }

    fn writes_of(&self, effect: Effect, given: &[Given]) -> Writes {
        if effect != Effect::Devices {
            return if effect == Effect::Pure { Writes::default() } else { Writes::everything() };
        }
        let (mut listed, mut all_globals) = (vec![Cell::Global(layout::FUEL)], false);
        for one in given {
            match one {
                Given::Bound(Bound::Place(place)) => match place.at {
                    At::Cell(cell) => listed.push(cell),
                    At::Memory(location) => all_globals |= location.reach == Reach::GlobalCells,
                },
                _ => continue,
            }
        }
        listed.sort_unstable();
        Writes { all_globals, frame_from: None, listed: listed.into() }
    }

    /// Adds an argument's words, as [`Slot`] describes them.
    fn slot(&mut self, given: Given, words: &mut Vec<Operand>) -> Lower<Slot> {
        let (slot, parts) = match given {
            Given::Fixed(arg) => (Slot::Fixed(arg), vec![]),
            Given::Column(column) => (Slot::Column, vec![column]),
            Given::Value(Lowered::Int(Operand::Int(value))) => {
                (Slot::Fixed(Arg::Value(value.into())), vec![])
            }
            Given::Value(value @ (Lowered::Int(_) | Lowered::Whole(_))) => {
                (Slot::Int, vec![self.int(value)?])
            }
            Given::Value(value @ Lowered::Float(..)) => (Slot::Float, vec![self.float(value)?]),
            Given::Value(Lowered::Either { is_float, int, float }) => {
                (Slot::Either, vec![is_float, int, float])
            }
            Given::Value(Lowered::Text(rope)) => match self.flattened(rope)? {
                Slice { address: Operand::Int(address), length: Operand::Int(length) } => {
                    let text = Text { address: address as u32, length: length as u8 };
                    (Slot::Fixed(Arg::Value(text.into())), vec![])
                }
                slice => (Slot::Text, vec![slice.address, slice.length]),
            },
            Given::Value(Lowered::Structure(id, address)) => (Slot::Structure(id), vec![address]),
            Given::Bound(Bound::Place(place)) => {
                (Slot::Place { ty: place.ty, constant: place.constant }, vec![self.address_of(&place)])
            }
            Given::Bound(Bound::Array(array)) => {
                let slot = Slot::Array { element: array.element, rank: array.counts.len() as u8 };
                (slot, [array.address].into_iter().chain(array.counts).collect())
            }
        };
        words.extend(parts);
        Ok(slot)
    }
}
