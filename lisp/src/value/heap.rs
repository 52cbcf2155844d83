//! Allocation and freeing: slabs of conses, and the registry of objects that can be part of a cycle.

use std::alloc::Layout;
use std::cell::{Cell, RefCell};
use std::ptr::null_mut;

use super::cons::ConsCell;
use super::object::Header;
use super::{NIL, TAG_CONS, TAG_MASK, Value, ValueCell};
use crate::error::{Error, Result};
use crate::interrupt::{self, Chore};

pub(super) const SLAB_CELLS: usize = 2048;
/// The fewest conses and containers at which looking for cycles is worth a pass.
pub(super) const FIRST_COLLECTION: usize = 400_000;
/// How deeply frees nest before the rest is queued.
const FREE_DEPTH: u32 = 100;
/// The largest single string, vector or list, in bytes.
const ALLOCATION_LIMIT: usize = 1 << 31;
/// Address space held back so that running out of memory can be reported as a Lisp error.
const RESERVE_BYTES: usize = 32 << 20;

/// The start of every cons and object.
#[repr(C)]
pub(super) struct Counts {
    pub(super) references: Cell<u32>,
    /// For a cons, the collector's scratch count. For an object, one more than its index in the registry, or zero.
    pub(super) mark: Cell<u32>,
}

impl Counts {
    pub(super) const fn new(references: u32) -> Counts {
        Counts { references: Cell::new(references), mark: Cell::new(0) }
    }

    #[inline(always)]
    pub(super) fn retain(&self) {
        let (count, overflowed) = self.references.get().overflowing_add(1);
        if overflowed {
            std::process::abort();
        }
        self.references.set(count);
    }

    /// Drops a reference, and says whether it was the last.
    #[inline(always)]
    pub(super) fn release(&self) -> bool {
        let count = self.references.get().wrapping_sub(1);
        self.references.set(count);
        count == 0
    }
}

/// A free cons has no references, and its car holds the address of the next free one.
pub(super) struct Heap {
    free_conses: Cell<*mut ConsCell>,
    pub(super) slabs: RefCell<Vec<*mut ConsCell>>,
    pub(super) tracked: RefCell<Vec<*const Header>>,
    pub(super) threshold: Cell<usize>,
    free_depth: Cell<u32>,
    postponed: RefCell<Vec<usize>>,
    reserve: Cell<Vec<u8>>,
}

crate::per_thread! {
    pub(super) fn heap() -> Heap = Heap {
        free_conses: Cell::new(null_mut()),
        slabs: RefCell::new(Vec::new()),
        tracked: RefCell::new(Vec::new()),
        threshold: Cell::new(FIRST_COLLECTION),
        free_depth: Cell::new(0),
        postponed: RefCell::new(Vec::new()),
        reserve: Cell::new(Vec::new()),
    };
}

/// Refuses to make `count` items of `size` bytes if that is absurd or the system cannot supply it.
pub fn check_allocation(count: usize, size: usize) -> Result<()> {
    match count.checked_mul(size) {
        Some(bytes) if bytes < 1 << 24 => Ok(()),
        Some(bytes) if bytes <= ALLOCATION_LIMIT && Vec::<u8>::new().try_reserve_exact(bytes).is_ok() => Ok(()),
        _ => Err(Error::memory_full()),
    }
}

impl Heap {
    #[inline(always)]
    pub(super) fn allocate_cons(&self, car: Value, cdr: Value) -> *mut ConsCell {
        let mut cell = self.free_conses.get();
        if cell.is_null() {
            cell = self.add_slab();
        }
        // SAFETY: `cell` is a free cons in a slab, so nothing refers to it and its fields own nothing.
        unsafe {
            self.free_conses.set((&raw const (*cell).car).cast::<*mut ConsCell>().read());
            cell.write(ConsCell { counts: Counts::new(1), car: ValueCell::new(car), cdr: ValueCell::new(cdr) });
        }
        cell
    }

    #[cold]
    fn add_slab(&self) -> *mut ConsCell {
        let layout = Layout::new::<[ConsCell; SLAB_CELLS]>();
        // SAFETY: the layout is not empty.
        let allocate = || unsafe { std::alloc::alloc(layout) }.cast::<ConsCell>();
        let mut slab = allocate();
        if slab.is_null() {
            drop(self.reserve.take());
            interrupt::request(Chore::ReportMemoryFull);
            slab = allocate();
        }
        if slab.is_null() {
            std::alloc::handle_alloc_error(layout);
        }
        for index in (0..SLAB_CELLS).rev() {
            // SAFETY: the index is within the new slab, whose cells own nothing.
            unsafe { self.recycle(slab.add(index)) };
        }
        self.slabs.borrow_mut().push(slab);
        self.consider_collecting();
        slab
    }

    /// Puts `cell` on the free list.
    ///
    /// # Safety
    /// `cell` must be in a slab and unreferenced, and its fields must own nothing.
    #[inline(always)]
    unsafe fn recycle(&self, cell: *mut ConsCell) {
        // SAFETY: the caller vouches for the cell.
        unsafe {
            cell.write(ConsCell { counts: Counts::new(0), car: ValueCell::new(NIL), cdr: ValueCell::new(NIL) });
            (&raw mut (*cell).car).cast::<*mut ConsCell>().write(self.free_conses.replace(cell));
        }
    }

    /// Sets address space aside, if there is any. The pages are never touched.
    pub(super) fn renew_reserve(&self) {
        let mut reserve = self.reserve.take();
        if reserve.try_reserve_exact(RESERVE_BYTES).is_ok() {
            self.reserve.set(reserve);
        }
    }

    pub(super) fn size(&self) -> usize {
        self.slabs.borrow().len() * SLAB_CELLS + self.tracked.borrow().len()
    }

    fn consider_collecting(&self) {
        if self.size() > self.threshold.get() {
            interrupt::request(Chore::Collect);
        }
    }

    #[inline]
    pub(super) fn track(&self, header: &Header) {
        if header.counts.mark.get() == 0 {
            let mut tracked = self.tracked.borrow_mut();
            tracked.push(header);
            let count = tracked.len();
            drop(tracked);
            header.counts.mark.set(count as u32);
            if count.is_multiple_of(SLAB_CELLS) {
                self.consider_collecting();
            }
        }
    }

    #[inline]
    fn untrack(&self, header: &Header) {
        let Some(index) = (header.counts.mark.get() as usize).checked_sub(1) else { return };
        let mut tracked = self.tracked.borrow_mut();
        tracked.swap_remove(index);
        if let Some(&moved) = tracked.get(index) {
            // SAFETY: objects leave the registry before they are freed.
            unsafe { (*moved).counts.mark.set(index as u32 + 1) };
        }
    }

    /// Frees a cons and, in a loop, the cdrs that only it kept alive; or frees an object.
    ///
    /// # Safety
    /// As for [`free`].
    #[inline(always)]
    unsafe fn free_chain(&self, mut bits: usize) {
        while bits & TAG_MASK == TAG_CONS {
            let cell = (bits & !TAG_MASK) as *mut ConsCell;
            // SAFETY: the cell is unreferenced, and its fields are emptied before it is recycled.
            let (car, cdr) = unsafe {
                let fields = ((*cell).car.take(), (*cell).cdr.take());
                self.recycle(cell);
                fields
            };
            drop(car);
            let last = cdr.counts().is_some_and(Counts::release);
            bits = cdr.into_bits();
            if !last {
                return;
            }
        }
        let header = (bits & !TAG_MASK) as *mut Header;
        // SAFETY: the word is an unreferenced object, whose class knows how it was allocated.
        unsafe {
            self.untrack(&*header);
            ((*header).class.free)(header);
        }
    }
}

/// Frees the cons or object `bits`, using bounded stack however deeply it nests.
///
/// # Safety
/// Its count must have just reached zero.
#[inline(never)]
pub(super) unsafe fn free(bits: usize) {
    let heap = heap();
    let depth = heap.free_depth.get();
    if depth >= FREE_DEPTH {
        return heap.postponed.borrow_mut().push(bits);
    }
    heap.free_depth.set(depth + 1);
    let mut next = Some(bits);
    while let Some(bits) = next {
        // SAFETY: the caller vouches for the first, and only such words are postponed.
        unsafe { heap.free_chain(bits) };
        next = if depth == 0 { heap.postponed.borrow_mut().pop() } else { None };
    }
    heap.free_depth.set(depth);
}
