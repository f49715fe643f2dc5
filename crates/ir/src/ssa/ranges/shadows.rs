//! Integer shadows: a float that is sure to be integral and small is computed as an integer, and
//! converted only where the float itself is wanted.

use super::facts::Range;
use super::walk::Walk;
use crate::ssa::cfg::EdgeId;
use crate::ssa::node::{Node, Value};
use crate::{Binary, BlockId, Condition, Type, Unary};

const MAX_DEPTH: u32 = 3;

impl Walk<'_> {
    /// Whether `value` is built from conversions and constants by arithmetic that integers have
    /// too, with every part passing `fits`.
    fn is_built_from_integers(
        &self,
        value: Value,
        depth: u32,
        fits: &impl Fn(Value) -> bool,
    ) -> bool {
        let value = self.graph.resolve(value);
        let part = |part| depth > 0 && self.is_built_from_integers(part, depth - 1, fits);
        let has_form = match self.graph[value] {
            Node::Float(_) | Node::Unary(Unary::IntToFloat, _) | Node::Parameter(_) => true,
            Node::Unary(Unary::Negate | Unary::Abs, a) => part(a),
            Node::Binary(Binary::Add | Binary::Subtract | Binary::Multiply, a, b)
            | Node::Select(_, a, b) => part(a) && part(b),
            _ => false,
        };
        has_form && fits(value)
    }

    /// Whether [`Self::integer`] can give the value.
    pub(super) fn has_integer(&self, value: Value) -> bool {
        let fits = |part| {
            !matches!(self.graph[part], Node::Parameter(_)) && self.floats(part).is_integer()
        };
        self.is_built_from_integers(value, MAX_DEPTH, &fits)
    }

    /// Emits the integer that equals a float for which [`Self::has_integer`] holds.
    pub(super) fn integer(&mut self, value: Value) -> Value {
        let node = match self.graph[self.graph.resolve(value)] {
            Node::Float(bits) => return self.graph.int(f64::from_bits(bits) as i64),
            Node::Unary(Unary::IntToFloat, a) => return a,
            Node::Unary(op, a) => Node::Unary(op, self.integer(a)),
            Node::Binary(op, a, b) => Node::Binary(op, self.integer(a), self.integer(b)),
            Node::Select(test, a, b) => Node::Select(test, self.integer(a), self.integer(b)),
            other => unreachable!("{other:?} has no integer"),
        };
        self.emit(node)
    }

    /// Emits a float as a conversion of integer arithmetic, if that gives the same bits.
    pub(super) fn through_integers(&mut self, value: Value) -> Option<Value> {
        if self.graph.type_of(value) == Type::Int
            || self.floats(value).negative_zero
            || !self.has_integer(value)
        {
            return None;
        }
        let integer = self.integer(value);
        Some(self.emit(Node::Unary(Unary::IntToFloat, integer)))
    }

    pub(super) fn comparison_of_integers(
        &mut self,
        condition: Condition,
        a: Value,
        b: Value,
    ) -> Option<Value> {
        if !self.has_integer(a) {
            return None;
        }
        let b = if self.has_integer(b) {
            self.integer(b)
        } else {
            self.integer_limit(condition, b)?
        };
        let a = self.integer(a);
        Some(self.emit(Node::Compare(condition, a, b)))
    }

    /// The integer that a small integer compares with as it does with `limit`, if that can be
    /// worked out ahead of the loop.
    fn integer_limit(&mut self, condition: Condition, limit: Value) -> Option<Value> {
        let is_outside = |head| self.homes.is_outside(self.cfg, limit, head);
        let is_invariant = self.graph.constant(limit).is_some()
            || self.cfg.loop_of(self.block).is_some_and(is_outside);
        if !is_invariant {
            return None;
        }
        // No comparison with NaN holds, and none with the integer that stands for it does.
        let (rounds_up, for_nan) = match condition {
            Condition::Greater => (false, i64::MAX),
            Condition::LessOrEqual => (false, i64::MIN),
            Condition::GreaterOrEqual => (true, i64::MAX),
            Condition::Less => (true, i64::MIN),
            _ => return None,
        };
        let steps: &[Unary] = if rounds_up {
            &[Unary::Negate, Unary::Floor, Unary::Negate]
        } else {
            &[Unary::Floor]
        };
        let mut rounded = limit;
        for &op in steps {
            rounded = self.emit(Node::Unary(op, rounded));
        }
        let rounded = self.emit(Node::Unary(Unary::FloatToInt, rounded));
        if !self.floats(limit).nan {
            return Some(rounded);
        }
        let is_number = self.emit(Node::Compare(Condition::Equal, limit, limit));
        let for_nan = self.graph.int(for_nan);
        Some(self.emit(Node::Select(is_number, rounded, for_nan)))
    }

    /// Replaces a float parameter with an integer, if it is integral and its arguments are cheap to
    /// convert. A conversion on the way into a loop is cheap, but one in every iteration is not.
    pub(super) fn shadow_parameter(&mut self, block: BlockId, index: usize) {
        let parameter = self.graph[block].parameters[index];
        let range = self.floats(parameter);
        let is_cheap = |&(from, edge): &EdgeId| {
            let enters_loop = self.cfg.is_head(block) && !self.cfg.goes_back(from, block);
            let argument = self.graph.argument((from, edge), index);
            enters_loop
                || self.graph[from].cold
                || self.is_built_from_integers(argument, MAX_DEPTH, &|_| true)
        };
        if !range.is_integer()
            || range.negative_zero
            || !self.cfg.incoming(block).iter().all(is_cheap)
        {
            return;
        }
        let shadow = self.graph.add(Node::Parameter(Type::Int));
        let ints = range.to_ints(|bound| bound as i64);
        self.facts.define(self.graph, shadow, Range::Ints(ints));
        self.graph[block].parameters[index] = shadow;
        self.graph[parameter] = Node::Unary(Unary::IntToFloat, shadow);
        self.body.push(parameter);
        self.shadowed.push((block, index));
    }

    /// Passes integers to the parameters that have become integers.
    pub(super) fn pass_shadows(&mut self) {
        for (block, index) in std::mem::take(&mut self.shadowed) {
            for &(from, edge) in self.cfg.incoming(block) {
                let float = self.graph.resolve(self.graph.argument((from, edge), index));
                let conversion = Node::Unary(Unary::FloatToInt, float);
                let integer = match self.graph[float] {
                    Node::Unary(Unary::IntToFloat, integer) => integer,
                    _ => self.graph.append(from, conversion),
                };
                self.graph[from].edges[edge].arguments[index] = integer;
            }
        }
    }
}
