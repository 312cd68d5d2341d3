//! Interning: equal values share one small id, and stay borrowed while others are added.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::sync::Arc;

use elsa::FrozenVec;
use rustc_hash::FxHashMap;

/// Stands for a value of a [`Table`].
#[derive(PartialEq, Eq)]
pub(crate) struct Id<T: ?Sized>(pub(super) u32, PhantomData<fn(&T)>);

impl<T: ?Sized> Id<T> {
    /// The id of the value that was interned at this place in order.
    pub const fn nth(index: u32) -> Self {
        Id(index, PhantomData)
    }
}

// Deriving these would ask the same of `T`.
impl<T: ?Sized> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Id<T> {}

impl<T: ?Sized> Hash for Id<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

pub(crate) struct Table<T: ?Sized> {
    values: FrozenVec<Arc<T>>,
    ids: RefCell<FxHashMap<Arc<T>, u32>>,
}

impl<T: ?Sized> Default for Table<T> {
    fn default() -> Self {
        Table { values: FrozenVec::new(), ids: RefCell::default() }
    }
}

impl<T: ?Sized + Hash + Eq> Table<T> {
    pub fn intern(&self, value: impl std::borrow::Borrow<T> + Into<Arc<T>>) -> Id<T> {
        let mut ids = self.ids.borrow_mut();
        if let Some(&id) = ids.get(value.borrow()) {
            return Id::nth(id);
        }
        let (id, value) = (self.values.len() as u32, value.into());
        self.values.push(value.clone());
        ids.insert(value, id);
        Id::nth(id)
    }

    pub fn get(&self, id: Id<T>) -> &T {
        &self.values[id.0 as usize]
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }
}
