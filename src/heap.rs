//! Allocation that fails with an error, where the standard containers would abort the C caller.

use std::collections::TryReserveError;
use std::fmt::{self, Display, Write};
use std::ops::{Deref, DerefMut};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::{Cause, Error, Result};

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Cause::OutOfMemory.into()
    }
}

pub(crate) fn push<T>(list: &mut Vec<T>, item: T) -> Result<()> {
    list.try_reserve(1)?;
    list.push(item);
    Ok(())
}

/// An empty list with room for `length` items.
pub(crate) fn room<T>(length: usize) -> Result<Vec<T>> {
    let mut list = Vec::new();
    list.try_reserve_exact(length)?;
    Ok(list)
}

pub(crate) fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut list = room(items.len())?;
    list.extend(items);
    Ok(list)
}

pub(crate) fn try_collect<T>(items: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut list = Vec::new();
    for item in items {
        push(&mut list, item?)?;
    }
    Ok(list)
}

pub(crate) fn zeros<T: Clone + Default>(length: usize) -> Result<Vec<T>> {
    collect(std::iter::repeat_n(T::default(), length))
}

pub(crate) fn string(text: impl Display) -> Result<String> {
    struct Growing(String);
    impl Write for Growing {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            self.0.try_reserve(piece.len()).map_err(|_| fmt::Error)?;
            self.0.write_str(piece)
        }
    }
    let mut string = Growing(String::new());
    write!(string, "{text}").map_err(|_| Cause::OutOfMemory)?;
    Ok(string.0)
}

/// A box whose allocation can fail. It reads and writes as what it holds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Boxed<T>(Box<[T; 1]>);

impl<T> Boxed<T> {
    pub(crate) fn new(item: T) -> Result<Self> {
        let list = collect([item].into_iter())?;
        Ok(Self(list.try_into().map_err(|_| Cause::OutOfMemory)?))
    }
}

impl<T> Deref for Boxed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0[0]
    }
}

impl<T> DerefMut for Boxed<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0[0]
    }
}

impl<T: Serialize> Serialize for Boxed<T> {
    fn serialize<S: Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
        T::serialize(self, to)
    }
}

impl<'a, T: Deserialize<'a>> Deserialize<'a> for Boxed<T> {
    fn deserialize<D: Deserializer<'a>>(from: D) -> std::result::Result<Self, D::Error> {
        Ok(Self(Box::new([T::deserialize(from)?])))
    }
}
