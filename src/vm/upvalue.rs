//! Upvalues: shared references to a variable that stays in its frame while the frame lives.

use std::cell::Cell;

use super::{Fault, Kind, Outcome, Runtime, Value};

/// Zero for one that is closed.
fn address(upvalue: Value) -> usize {
    upvalue.slots(Kind::Upvalue).and_then(<[_]>::first).map_or(0, |slot| slot.get().0 as usize)
}

impl Runtime {
    /// An upvalue that holds its value itself.
    pub fn closed_upvalue(&mut self, value: Value) -> Outcome {
        self.object(Kind::Upvalue, &[Value::ZERO, value])
    }

    pub fn read_upvalue(&self, upvalue: Value) -> Outcome {
        content(upvalue).map(|(slot, _)| slot.get())
    }

    pub fn write_upvalue(&mut self, upvalue: Value, value: Value) -> Outcome<()> {
        content(upvalue)
            .map(|(slot, is_open)| if is_open { slot.set(value) } else { self.store(slot, value) })
    }

    /// The one open upvalue for a cell of the running frame.
    ///
    /// # Safety
    ///
    /// `cell` is a slot of the stack, and its upvalue is closed before the frame ends.
    pub(super) unsafe fn open_upvalue(&mut self, cell: *mut Value) -> Outcome {
        match self.open_upvalues.binary_search_by_key(&(cell as usize), |&it| address(it)) {
            Ok(position) => Ok(self.open_upvalues[position]),
            Err(position) => {
                let upvalue = self.object(Kind::Upvalue, &[Value(cell as u64), Value::ZERO])?;
                self.open_upvalues.insert(position, upvalue);
                Ok(upvalue)
            }
        }
    }

    /// Closes the upvalues of a range of addresses.
    pub(super) fn close_upvalues(&mut self, cells: std::ops::Range<usize>) {
        let [start, end] = [cells.start, cells.end]
            .map(|bound| self.open_upvalues.partition_point(|&it| address(it) < bound));
        for upvalue in self.open_upvalues.drain(start..end) {
            if let (Ok((register, _)), Some([address, closed])) =
                (content(upvalue), upvalue.slots(Kind::Upvalue))
            {
                self.heap.store(closed, register.get());
                address.set(Value::ZERO);
            }
        }
    }
}

/// Where the value is, and whether that is on the stack.
fn content(upvalue: Value) -> Outcome<(&'static Cell<Value>, bool)> {
    match (upvalue.slots(Kind::Upvalue), address(upvalue)) {
        (Some([_, closed]), 0) => Ok((closed, false)),
        // SAFETY: verified code closes its upvalues before its frame ends, and the machine closes
        // them when it drops frames itself, so the address is a cell of a live frame.
        (Some(_), address @ 1..) => Ok((unsafe { &*(address as *const Cell<Value>) }, true)),
        _ => Err(Fault::expected("an upvalue", upvalue)),
    }
}
