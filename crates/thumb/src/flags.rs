//! The four condition flags, and the arithmetic that sets them.

/// Each flag is kept in the form that is cheapest to set, since most are never read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flags {
    /// N is its top bit.
    negative: u32,
    /// Z is set if it is 0.
    nonzero: u32,
    pub carry: bool,
    overflow: bool,
}

/// Returns a bit for each [`Flags::state`] in which a branch with this condition is taken.
pub(crate) fn states_that_pass(condition: u32) -> u16 {
    let mut states = 0;
    for state in 0..16 {
        let [negative, zero, carry, overflow] = [8, 4, 2, 1].map(|bit| state & bit != 0);
        let holds = match condition / 2 {
            0 => zero,
            1 => carry,
            2 => negative,
            3 => overflow,
            4 => carry && !zero,
            5 => negative == overflow,
            _ => negative == overflow && !zero,
        };
        // An odd condition is the opposite of the one before it.
        let is_opposite = condition % 2 == 1;
        states |= u16::from(holds != is_opposite) << state;
    }
    states
}

impl Flags {
    /// Makes the flags from the four bits N, Z, C and V, of which N is the highest.
    pub fn of_state(state: u32) -> Self {
        Self {
            negative: (state & 8) << 28,
            nonzero: !state & 4,
            carry: state & 2 != 0,
            overflow: state & 1 != 0,
        }
    }

    #[inline]
    pub fn state(&self) -> u32 {
        (self.negative >> 31) << 3
            | u32::from(self.is_zero()) << 2
            | u32::from(self.carry) << 1
            | u32::from(self.overflow)
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.nonzero == 0
    }

    /// Sets N and Z from a result, and returns it.
    #[inline]
    pub fn test(&mut self, result: u32) -> u32 {
        self.negative = result;
        self.nonzero = result;
        result
    }

    #[inline]
    pub fn add(&mut self, a: u32, b: u32) -> u32 {
        let (sum, carry) = a.overflowing_add(b);
        self.carry = carry;
        self.overflow = (a as i32).overflowing_add(b as i32).1;
        self.test(sum)
    }

    /// C is set if there is no borrow.
    #[inline]
    pub fn subtract(&mut self, a: u32, b: u32) -> u32 {
        self.carry = a >= b;
        self.overflow = (a as i32).overflowing_sub(b as i32).1;
        self.test(a.wrapping_sub(b))
    }

    #[inline]
    pub fn add_with_carry(&mut self, a: u32, b: u32) -> u32 {
        let wide = u64::from(a) + u64::from(b) + u64::from(self.carry);
        let sum = wide as u32;
        self.carry = wide >> 32 != 0;
        self.overflow = ((a ^ sum) & (b ^ sum)) >> 31 != 0;
        self.test(sum)
    }

    /// In this shift and those below, C takes the last bit to be shifted out, if there is one.
    #[inline]
    pub fn shift_left(&mut self, value: u32, places: u8) -> u32 {
        let wide = u64::from(value) << places.min(33);
        if places != 0 {
            self.carry = wide >> 32 & 1 != 0;
        }
        self.test(wide as u32)
    }

    #[inline]
    pub fn shift_right(&mut self, value: u32, places: u8) -> u32 {
        self.shift_wide_right(value.into(), places)
    }

    #[inline]
    pub fn shift_signed(&mut self, value: u32, places: u8) -> u32 {
        self.shift_wide_right((value as i32).into(), places)
    }

    #[inline]
    fn shift_wide_right(&mut self, value: i64, places: u8) -> u32 {
        // One more bit at the bottom catches the carry.
        let wide = (value << 1) >> places.min(33);
        if places != 0 {
            self.carry = wide & 1 != 0;
        }
        self.test((wide >> 1) as u32)
    }

    #[inline]
    pub fn rotate(&mut self, value: u32, places: u8) -> u32 {
        let result = value.rotate_right(places.into());
        if places != 0 {
            self.carry = result >> 31 != 0;
        }
        self.test(result)
    }
}
