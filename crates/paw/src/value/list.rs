//! Immutable lists. Slices and appended lists share one buffer, so both take constant time.

use super::memory::{self, Charge};
use super::{Text, Value};
use std::cell::{Ref, RefCell};
use std::mem;
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone)]
pub struct List(Rc<View>);

struct View {
    buffer: Rc<RefCell<Buffer>>,
    range: Range<usize>,
    named: Named,
}

/// A buffer only ever grows at its end, so no view of it changes.
struct Buffer {
    items: Vec<Value>,
    charge: Charge,
}

/// Named items, sorted by key. It allocates nothing while it is empty.
#[derive(Clone, Default)]
pub struct Named(Option<Rc<Entries>>);

#[derive(Clone, Default)]
struct Entries {
    sorted: Vec<(Text, Value)>,
    charge: Charge,
}

impl List {
    pub fn new(items: Vec<Value>, named: Named) -> Self {
        let range = 0..items.len();
        let charge = Charge::new(size_of_val(&items[..]));
        Self(Rc::new(View {
            buffer: Rc::new(RefCell::new(Buffer { items, charge })),
            range,
            named,
        }))
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.0.range.len()
    }

    #[inline]
    pub fn items(&self) -> Ref<'_, [Value]> {
        Ref::map(self.0.buffer.borrow(), |buffer| {
            &buffer.items[self.0.range.clone()]
        })
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<Value> {
        self.items().get(index).cloned()
    }

    pub fn named(&self) -> &Named {
        &self.0.named
    }

    /// Returns a number that is the same for two handles on one list, and different otherwise.
    pub fn identity(&self) -> usize {
        Rc::as_ptr(&self.0) as usize
    }

    fn view(&self, range: Range<usize>, named: Named) -> Self {
        Self(Rc::new(View {
            buffer: self.0.buffer.clone(),
            range,
            named,
        }))
    }

    pub fn with_named(&self, named: Named) -> Self {
        self.view(self.0.range.clone(), named)
    }

    /// Returns a view of `part`, which must lie within the list.
    pub fn slice(&self, part: Range<usize>) -> Self {
        let start = self.0.range.start;
        self.view(start + part.start..start + part.end, self.named().clone())
    }

    /// Returns this list with `more` at its end. The buffer grows in place if no other list has
    /// extended it.
    pub fn extended(&self, more: &[Value]) -> Self {
        let Range { start, end } = self.0.range;
        // A buffer that held a view of itself would never be freed.
        let holds_itself = |item: &Value| match item {
            Value::List(list) => Rc::ptr_eq(&list.0.buffer, &self.0.buffer),
            _ => false,
        };
        // A queue that has left most of its buffer behind starts a new one.
        if start <= self.len()
            && !more.iter().any(holds_itself)
            && let Ok(mut buffer) = self.0.buffer.try_borrow_mut()
            && buffer.items.len() == end
        {
            match more {
                [item] => buffer.items.push(item.clone()),
                _ => buffer.items.extend_from_slice(more),
            }
            buffer.charge.add(size_of_val(more));
            return self.view(start..end + more.len(), self.named().clone());
        }
        Self::new([&self.items()[..], more].concat(), self.named().clone())
    }
}

impl From<Vec<Value>> for List {
    fn from(items: Vec<Value>) -> Self {
        Self::new(items, Named::default())
    }
}

impl From<Named> for List {
    fn from(named: Named) -> Self {
        Self::new(Vec::new(), named)
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        memory::release(mem::take(&mut self.items));
    }
}

impl Drop for Entries {
    fn drop(&mut self) {
        memory::release(mem::take(&mut self.sorted));
    }
}

impl Named {
    #[inline]
    pub fn entries(&self) -> &[(Text, Value)] {
        self.0.as_ref().map_or(&[], |entries| &entries.sorted)
    }

    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.entries().iter().map(|(_, value)| value)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.entries().is_empty()
    }

    #[inline]
    fn find(&self, key: &str) -> Result<usize, usize> {
        // Keys are short and mostly differ early, so this is quicker than a call of `memcmp`.
        self.entries()
            .binary_search_by(|(held, _)| held.bytes().cmp(key.bytes()))
    }

    #[inline]
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.find(key).ok().map(|index| &self.entries()[index].1)
    }

    pub fn insert(&mut self, key: Text, value: Value) {
        let place = self.find(&key);
        let entries = Rc::make_mut(self.0.get_or_insert_default());
        match place {
            Ok(index) => entries.sorted[index].1 = value,
            Err(index) => entries.sorted.insert(index, (key, value)),
        }
        entries.charge = Charge::new(size_of_val(&entries.sorted[..]));
    }

    pub fn remove(&mut self, key: &str) {
        if let (Ok(index), Some(entries)) = (self.find(key), &mut self.0) {
            Rc::make_mut(entries).sorted.remove(index);
        }
    }
}

impl<K: Into<Text>> Extend<(K, Value)> for Named {
    fn extend<I: IntoIterator<Item = (K, Value)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key.into(), value);
        }
    }
}

impl<K: Into<Text>> FromIterator<(K, Value)> for Named {
    fn from_iter<I: IntoIterator<Item = (K, Value)>>(entries: I) -> Self {
        let mut named = Self::default();
        named.extend(entries);
        named
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn appending_twice_to_one_list_leaves_each_result_its_own_end() {
        let base = List::from(vec![Value::Int(1)]);
        let first = base.extended(&[Value::Int(2)]);
        let second = base.extended(&[Value::Int(3)]);
        let shown = [base, first, second].map(|list| Value::List(list).text().into_owned());
        assert_eq!(shown, ["(1)", "(1, 2)", "(1, 3)"]);
    }

    #[test]
    fn a_long_chain_is_freed_whole() {
        let before = memory::held();
        let chain = (0..200_000).fold(Value::Nil, |rest, _| vec![rest].into());
        assert!(memory::held() > before);
        drop(chain);
        assert_eq!(memory::held(), before);
    }
}
