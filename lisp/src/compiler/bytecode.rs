//! The instructions of the register machine.

use std::cmp::Ordering;

use crate::eval::primitive::Arity;
use crate::prelude::*;

/// A compiled function.
///
/// The VM does not check indices, so the generator guarantees that every register is below `registers`, every
/// constant and capture exists, every jump stays inside `ops`, and every path ends in `Return`.
pub(crate) struct Code {
    pub ops: Box<[Op]>,
    pub constants: Box<[Value]>,
    /// The size of a frame. The parameters come first.
    pub registers: usize,
    pub arity: Arity,
    /// The number of parameters before any `&rest`.
    pub positional: usize,
    /// Whether the function may leave dynamic bindings to undo when it exits non-locally.
    pub binds: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Register(pub u16);

/// A register, or with the top bit set a constant.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Operand(pub u16);

impl Operand {
    pub const CONSTANT: u16 = 0x8000;
}

impl From<Register> for Operand {
    fn from(register: Register) -> Operand {
        Operand(register.0)
    }
}

/// A numeric comparison, as the set of orderings that satisfy it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Comparison {
    Less = 0b001,
    Equal = 0b010,
    AtMost = 0b011,
    Greater = 0b100,
    AtLeast = 0b110,
}

impl Comparison {
    #[inline(always)]
    pub fn accepts(self, ordering: Ordering) -> bool {
        self as u8 >> (ordering as i8 + 1) & 1 == 1
    }
}

/// One instruction. `to` and `end` are indices into the code; `when` is the outcome on which a branch jumps.
///
/// `Catch`, `Protect` and `Try` run the instructions that follow them as a region, which ends with its own `Return`.
#[derive(Clone, Copy)]
pub(crate) enum Op {
    Move {
        out: Register,
        from: Operand,
    },
    Capture {
        out: Register,
        index: u16,
    },
    GetVariable {
        out: Register,
        name: Operand,
    },
    SetVariable {
        name: Operand,
        from: Operand,
    },
    SetCell {
        cell: Operand,
        from: Operand,
    },
    Bind {
        name: Operand,
        from: Operand,
    },
    Save {
        form: Operand,
    },
    Unbind {
        count: u16,
    },
    Jump {
        to: u16,
    },
    /// A jump backwards, which is a safe point.
    Loop {
        to: u16,
    },
    BranchTrue {
        when: bool,
        test: Operand,
        to: u16,
    },
    BranchCons {
        when: bool,
        test: Operand,
        to: u16,
    },
    BranchEq {
        when: bool,
        left: Operand,
        right: Operand,
        to: u16,
    },
    BranchCompare {
        when: bool,
        comparison: Comparison,
        left: Operand,
        right: Operand,
        to: u16,
    },
    Call {
        out: Register,
        function: Operand,
        first: Register,
        count: u16,
    },
    MakeClosure {
        out: Register,
        lambda: Operand,
        first: Register,
        count: u16,
    },
    Catch {
        out: Register,
        tag: Operand,
        end: u16,
    },
    Protect {
        out: Register,
        cleanup: u16,
        end: u16,
    },
    /// Goes on at `table` with the value in `out`, or at `table + 1 + N` with the error if clause N applies.
    Try {
        out: Register,
        clauses: Operand,
        table: u16,
    },
    Return {
        from: Operand,
    },
    Car {
        out: Register,
        from: Operand,
    },
    Cdr {
        out: Register,
        from: Operand,
    },
    CarSafe {
        out: Register,
        from: Operand,
    },
    CdrSafe {
        out: Register,
        from: Operand,
    },
    Cons {
        out: Register,
        left: Operand,
        right: Operand,
    },
    Aref {
        out: Register,
        left: Operand,
        right: Operand,
    },
    Add {
        out: Register,
        left: Operand,
        right: Operand,
    },
    Subtract {
        out: Register,
        left: Operand,
        right: Operand,
    },
    Multiply {
        out: Register,
        left: Operand,
        right: Operand,
    },
    Divide {
        out: Register,
        left: Operand,
        right: Operand,
    },
    Remainder {
        out: Register,
        left: Operand,
        right: Operand,
    },
}
