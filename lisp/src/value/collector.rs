//! The cycle collector.
//!
//! It subtracts, from each count, the references that come from other heap values. Whatever has some left is held
//! from outside (by a symbol, a register or Rust code), and whatever those cannot reach is garbage.

use std::cell::Cell;
use std::marker::PhantomData;

use super::heap::{FIRST_COLLECTION, SLAB_CELLS, heap};
use super::{Gc, TAG_CONS, TAG_OBJECT, Tracer, Value};
use crate::data::hash_table::HashTable;

const REACHED: u32 = u32::MAX;

/// Frees unreachable cycles and the dead entries of weak tables. Returns how many conses and containers remain.
pub fn collect() -> usize {
    let heap = heap();
    let pass = Pass { objects: heap.tracked.borrow().iter().map(|_| Cell::new(0)).collect() };
    let mut weak_tables = Vec::new();
    for_each_container(|value| {
        if let (Some(outside), Some(counts)) = (pass.scratch(value), value.counts()) {
            // One reference is the walk's own.
            outside.set(counts.references.get() - 1);
        }
        weak_tables.extend(value.downcast::<HashTable>().filter(|table| table.is_weak()).cloned());
    });
    let mut subtract = |child: &Value| {
        if let Some(outside) = pass.scratch(child) {
            outside.set(outside.get().saturating_sub(1));
        }
    };
    for_each_container(|value| children(value, &mut subtract));
    for table in &weak_tables {
        table.trace_entries(&mut Tracer(&mut subtract));
    }
    for_each_container(|value| {
        if pass.scratch(value).is_some_and(|outside| outside.get() != 0) {
            pass.reach(value);
        }
    });
    pass.settle_weak_tables(&weak_tables);

    let (mut garbage, mut live) = (Vec::new(), 0);
    for_each_container(|value| if pass.is_reached(value) { live += 1 } else { garbage.push(value.clone()) });
    let dead_entries: Vec<_> = weak_tables.iter().map(|table| table.sweep(&|value| pass.is_reached(value))).collect();
    garbage.iter().for_each(clear);
    drop((garbage, dead_entries));
    heap.threshold.set((2 * live).max(FIRST_COLLECTION).max(heap.size() + SLAB_CELLS));
    heap.renew_reserve();
    live
}

struct Pass {
    /// The scratch count of each registered object. A cons carries its own.
    objects: Vec<Cell<u32>>,
}

impl Pass {
    fn scratch<'a>(&'a self, value: &'a Value) -> Option<&'a Cell<u32>> {
        let mark = &value.counts()?.mark;
        if value.is_cons() { Some(mark) } else { self.objects.get((mark.get() as usize).checked_sub(1)?) }
    }

    fn is_reached(&self, value: &Value) -> bool {
        self.scratch(value).is_none_or(|scratch| scratch.get() == REACHED)
    }

    /// Marks `root` and all that it reaches, and says whether it was new.
    fn reach(&self, root: &Value) -> bool {
        let mark = |value: &Value| self.scratch(value).is_some_and(|scratch| scratch.replace(REACHED) != REACHED);
        if !mark(root) {
            return false;
        }
        let mut pending = smallvec::SmallVec::<[Value; 16]>::new();
        pending.push(root.clone());
        while let Some(value) = pending.pop() {
            children(&value, &mut |child| {
                if mark(child) {
                    pending.push(child.clone());
                }
            });
        }
        true
    }

    /// A surviving entry keeps its key and value alive, which may in turn save other entries.
    fn settle_weak_tables(&self, tables: &[Gc<HashTable>]) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for table in tables {
                table.trace_survivors(&|value| self.is_reached(value), &mut |value| changed |= self.reach(value));
            }
        }
    }
}

fn children(value: &Value, visit: &mut dyn FnMut(&Value)) {
    if let Some(cell) = value.as_cons() {
        visit(&cell.cdr());
        visit(&cell.car());
    } else if let Some(object) = value.as_object() {
        object.trace(&mut Tracer(visit));
    }
}

fn clear(value: &Value) {
    if let Some(cell) = value.as_cons() {
        cell.cell().car.take();
        cell.cell().cdr.take();
    } else if let Some(object) = value.as_object() {
        object.clear();
    }
}

/// Visits every live cons and registered object. `visit` must not allocate or free any.
fn for_each_container(mut visit: impl FnMut(&Value)) {
    let mut visit_word = |bits: usize| {
        let borrowed = std::mem::ManuallyDrop::new(Value(bits, PhantomData));
        visit(&Value::clone(&borrowed));
    };
    for &slab in heap().slabs.borrow().iter() {
        for cell in (0..SLAB_CELLS).map(|index| slab.wrapping_add(index)) {
            // SAFETY: slabs are never freed, and the count of every cell is initialised.
            if unsafe { (*cell).counts.references.get() } > 0 {
                visit_word(cell as usize | TAG_CONS);
            }
        }
    }
    heap().tracked.borrow().iter().for_each(|&header| visit_word(header as usize | TAG_OBJECT));
}

#[cfg(test)]
mod tests {
    use super::collect;
    use crate::testing::{check, run};

    #[test]
    fn cycles_are_freed_and_live_data_is_kept() {
        run("(setq kept (let ((ring (list 1 2))) (setcdr (cdr ring) ring) ring))");
        let churn = "(dotimes (_ 1000)
                       (let ((ring (list 1 2)) (vector (vector 0)) (again nil))
                         (setcdr (cdr ring) ring)
                         (aset vector 0 vector)
                         (setq again (lambda () again))))";
        run(churn);
        run(churn);
        let before = collect();
        run(churn);
        assert_eq!(collect(), before);
        check("(nth 5 kept)", "2");
    }

    #[test]
    fn weak_entries_go_with_their_keys() {
        check(
            "(let ((table (make-hash-table :weakness 'key)) (held (list 1)))
               (puthash held 'a table)
               (puthash (list 2) 'b table)
               (puthash (string ?c) 'c table)
               (garbage-collect)
               (list (hash-table-count table) (gethash held table)))",
            "(1 a)",
        );
    }

    #[test]
    fn deep_nesting_is_freed_without_recursion() {
        check("(let (deep) (dotimes (_ 300000) (setq deep (vector (list deep)))) (setq deep nil))", "nil");
    }
}
