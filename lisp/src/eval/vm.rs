//! The register machine that runs bytecode.

use std::cell::Cell;
use std::ptr::null_mut;

use super::call::funcall_inline;
use super::closure::{Closure, Lambda};
use super::control::{self, Outcome};
use super::special_form::{Form, SpecialForm};
use crate::compiler::{Code, Comparison, Op, Operand, Register};
use crate::prelude::*;
use crate::primitives::{arithmetic, sequence};
use crate::symbol::{binding_depth, unbind_to};

/// The registers of all calls in progress. Only the pages that deep recursion reaches are ever touched.
const STACK_REGISTERS: usize = 4 << 20;

/// The register stack, which never moves. Every register from `top` on is nil.
struct Registers {
    top: Cell<*mut Value>,
    end: Cell<*mut Value>,
}

per_thread! {
    fn registers() -> Registers = Registers { top: Cell::new(null_mut()), end: Cell::new(null_mut()) };
}

impl Registers {
    /// Allocates the stack at its first use; any later shortage is an overflow.
    #[cold]
    fn make_room(&self) -> Result<*mut Value> {
        if !self.end.get().is_null() {
            return Err(super::stack::too_deep());
        }
        let stack = vec![0_usize; STACK_REGISTERS].leak().as_mut_ptr_range();
        self.end.set(stack.end.cast());
        Ok(stack.start.cast())
    }
}

/// One call of compiled code.
#[derive(Clone, Copy)]
struct Frame<'a> {
    code: &'a Code,
    constants: *const Value,
    captures: &'a [Value],
    base: *mut Value,
}

/// Clears and frees the registers of a frame when it is dropped.
struct Release<'a>(&'a Frame<'a>);

impl Drop for Release<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        let frame = *self.0;
        for index in 0..frame.code.registers {
            frame.set(Register(index as u16), NIL);
        }
        registers().top.set(frame.base);
    }
}

/// Calls `code` with a number of arguments that its arity admits.
#[inline(always)]
pub(super) fn run(code: &Code, captures: &[Value], arguments: &[Value]) -> Result<Value> {
    let registers = registers();
    let mut base = registers.top.get();
    if base.wrapping_add(code.registers) >= registers.end.get() {
        base = registers.make_room()?;
    }
    registers.top.set(base.wrapping_add(code.registers));
    let frame = Frame { code, constants: code.constants.as_ptr(), captures, base };
    let _release = Release(&frame);
    for (index, argument) in arguments.iter().take(code.positional).enumerate() {
        // SAFETY: parameters are the frame's first registers, and hold nil, which needs no drop.
        unsafe { base.add(index).write(argument.clone()) };
    }
    if arguments.len() > code.positional && code.arity.max.is_none() {
        frame.set(Register(code.positional as u16), Value::list(&arguments[code.positional..]));
    }
    if code.binds { with_bindings(|| frame.execute(0)) } else { frame.execute(0) }
}

impl Frame<'_> {
    /// Borrows an operand. The borrow must end before that register is set.
    #[inline(always)]
    fn get(&self, operand: Operand) -> &Value {
        let base = if operand.0 & Operand::CONSTANT == 0 { self.base.cast_const() } else { self.constants };
        // SAFETY: `Code` guarantees that the index is in range, and only this frame writes its registers.
        unsafe { &*base.add(usize::from(operand.0 & !Operand::CONSTANT)) }
    }

    #[inline(always)]
    fn set(&self, register: Register, value: Value) {
        // SAFETY: `Code` guarantees that the register is in the frame, and instructions write after they read.
        drop(unsafe { self.base.add(register.0.into()).replace(value) });
    }

    #[inline(always)]
    fn row(&self, first: Register, count: u16) -> &[Value] {
        // SAFETY: as for `get`.
        unsafe { std::slice::from_raw_parts(self.base.add(first.0.into()), count.into()) }
    }

    #[inline(always)]
    fn arithmetic(
        &self,
        (out, left, right): (Register, Operand, Operand),
        fast: impl FnOnce(i64, i64) -> Option<i64>,
        general: fn(&Value, &Value) -> Result<Value>,
    ) -> Result<()> {
        let (left, right) = (self.get(left), self.get(right));
        let value = match left.as_fixnum().zip(right.as_fixnum()).and_then(|(left, right)| fast(left, right)) {
            Some(result) => result.into(),
            None => general(left, right)?,
        };
        self.set(out, value);
        Ok(())
    }

    #[inline(always)]
    fn compare(&self, comparison: Comparison, left: Operand, right: Operand) -> Result<bool> {
        let (left, right) = (self.get(left), self.get(right));
        Ok(match left.as_fixnum().zip(right.as_fixnum()) {
            Some((left, right)) => comparison.accepts(left.cmp(&right)),
            None => arithmetic::compare(left, right)?.is_some_and(|ordering| comparison.accepts(ordering)),
        })
    }

    /// Runs from instruction `start` until a `Return`.
    fn execute(&self, start: usize) -> Result<Value> {
        // A copy whose address is never taken stays in the processor's registers.
        let frame = *self;
        let ops = frame.code.ops.as_ptr();
        let mut next = ops.wrapping_add(start);
        loop {
            // SAFETY: `Code` guarantees that control never leaves the instructions.
            let op = unsafe { &*next };
            next = next.wrapping_add(1);
            match *op {
                Op::Move { out, from } => frame.set(out, frame.get(from).clone()),
                Op::Capture { out, index } => frame.set(out, frame.captures[usize::from(index)].clone()),
                Op::GetVariable { out, name } => frame.set(out, frame.get(name).to::<&Symbol>()?.value()?),
                Op::SetVariable { name, from } => frame.get(name).to::<&Symbol>()?.set(frame.get(from).clone())?,
                Op::SetCell { cell, from } => frame.get(cell).to::<&Cons>()?.set_cdr(frame.get(from).clone()),
                Op::Jump { to } => next = ops.wrapping_add(to.into()),
                Op::Loop { to } => {
                    maybe_quit()?;
                    next = ops.wrapping_add(to.into());
                }
                Op::BranchTrue { when, test, to } => {
                    if frame.get(test).is_true() == when {
                        next = ops.wrapping_add(to.into());
                    }
                }
                Op::BranchCons { when, test, to } => {
                    if frame.get(test).is_cons() == when {
                        next = ops.wrapping_add(to.into());
                    }
                }
                Op::BranchEq { when, left, right, to } => {
                    if (frame.get(left) == frame.get(right)) == when {
                        next = ops.wrapping_add(to.into());
                    }
                }
                Op::BranchCompare { when, comparison, left, right, to } => {
                    if frame.compare(comparison, left, right)? == when {
                        next = ops.wrapping_add(to.into());
                    }
                }
                Op::Call { out, function, first, count } => {
                    frame.set(out, funcall_inline(frame.get(function), frame.row(first, count))?);
                }
                Op::Return { from } => return Ok(frame.get(from).clone()),
                Op::Car { out, from } => frame.set(out, frame.get(from).check_list()?.car()),
                Op::Cdr { out, from } => frame.set(out, frame.get(from).check_list()?.cdr()),
                Op::CarSafe { out, from } => frame.set(out, frame.get(from).car()),
                Op::CdrSafe { out, from } => frame.set(out, frame.get(from).cdr()),
                Op::Cons { out, left, right } => frame.set(out, cons(frame.get(left), frame.get(right))),
                Op::Aref { out, left, right } => frame.set(out, sequence::aref(frame.get(left), frame.get(right))?),
                Op::Add { out, left, right } => {
                    frame.arithmetic((out, left, right), i64::checked_add, arithmetic::add)?
                }
                Op::Subtract { out, left, right } => {
                    frame.arithmetic((out, left, right), i64::checked_sub, arithmetic::subtract)?;
                }
                Op::Multiply { out, left, right } => {
                    frame.arithmetic((out, left, right), i64::checked_mul, arithmetic::multiply)?;
                }
                Op::Divide { out, left, right } => {
                    frame.arithmetic((out, left, right), i64::checked_div, arithmetic::divide)?;
                }
                Op::Remainder { out, left, right } => {
                    frame.arithmetic((out, left, right), i64::checked_rem, arithmetic::remainder)?;
                }
                _ => {
                    let index = (next.addr() - ops.addr()) / size_of::<Op>();
                    next = ops.wrapping_add(self.execute_uncommon(op, index)?);
                }
            }
        }
    }

    /// Runs an instruction that is kept out of the main loop to keep its stack frame small. Returns the next index.
    #[inline(never)]
    fn execute_uncommon(&self, op: &Op, next: usize) -> Result<usize> {
        match *op {
            Op::Bind { name, from } => bind(self.get(name).to()?, self.get(from).clone())?,
            Op::Unbind { count } => unbind_to(binding_depth().saturating_sub(count.into()))?,
            Op::Save { form } => {
                if let Form::Saving(saving) = self.get(form).to::<&Gc<SpecialForm>>()?.form {
                    saving.enter();
                }
            }
            Op::MakeClosure { out, lambda, first, count } => {
                let lambda = self.get(lambda).to::<Gc<Lambda>>()?;
                self.set(out, Gc::new(Closure { lambda, captures: self.row(first, count).into() }).into());
            }
            Op::Catch { out, tag, end } => {
                super::stack::check()?;
                self.set(out, control::catch(&self.get(tag).clone(), || self.execute(next))?);
                return Ok(end.into());
            }
            Op::Protect { out, cleanup, end } => {
                super::stack::check()?;
                self.set(
                    out,
                    control::unwind_protect(|| self.execute(next), || self.execute(cleanup.into()).map(drop))?,
                );
                return Ok(end.into());
            }
            Op::Try { out, clauses, table } => {
                super::stack::check()?;
                let (entry, value) = match control::condition_case(self.get(clauses), || self.execute(next))? {
                    Outcome::Finished(value) => (0, value),
                    Outcome::Caught(clause, signal) => (1 + clause, signal.object),
                };
                self.set(out, value);
                return Ok(usize::from(table) + entry);
            }
            _ => {}
        }
        Ok(next)
    }
}
