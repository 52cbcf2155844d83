//! A function after macro expansion, with its variables resolved.

use std::cell::Cell;
use std::rc::Rc;

use super::bytecode::Comparison;
use crate::eval::Environment;
use crate::prelude::*;

pub(super) struct Function {
    pub source: Value,
    pub environment: Environment,
    pub parameters: Vec<Target>,
    pub required: usize,
    pub has_rest: bool,
    /// The variables of enclosing functions that this one uses.
    pub captures: Vec<Rc<Local>>,
    pub body: Expr,
}

/// A lexical variable.
pub(super) struct Local {
    pub name: Symbol,
    /// How many functions enclose the one that binds it.
    pub level: usize,
    pub is_assigned: Cell<bool>,
    pub is_captured: Cell<bool>,
    pub register: Cell<u16>,
}

impl Local {
    /// Whether the value must live in a `(NAME . VALUE)` cell, so that all who share it see assignments.
    pub fn needs_cell(&self) -> bool {
        self.is_assigned.get() && self.is_captured.get()
    }
}

/// A variable as something to read, set or bind.
#[derive(Clone)]
pub(super) enum Target {
    Local(Rc<Local>),
    /// A cell of the interpreter's environment.
    Cell(Cons),
    Dynamic(Symbol),
}

pub(super) enum Expr {
    Constant(Value),
    Get(Target),
    Set(Target, Box<Expr>),
    /// The cell that holds a variable, for handing to the interpreter.
    CellOf(Rc<Local>),
    Sequence(Vec<Expr>),
    Prog1(Box<Expr>, Box<Expr>),
    If(Box<[Expr; 3]>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    While(Box<[Expr; 2]>),
    /// Computes all the values, then binds the targets.
    Let(Vec<(Target, Expr)>, Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<[Expr; 2]>),
    Closure(Box<Function>),
    Catch(Box<[Expr; 2]>),
    Protect(Box<[Expr; 2]>),
    /// `clauses` is the source, which holds the conditions; `handlers` has the code of each.
    Try {
        body: Box<Expr>,
        clauses: Value,
        handlers: Vec<Handler>,
    },
    /// The special form that saves some state, and its body.
    Saving(Value, Box<Expr>),
}

pub(super) struct Handler {
    pub variable: Option<Target>,
    pub body: Expr,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unary {
    Car,
    Cdr,
    CarSafe,
    CdrSafe,
    Not,
    Consp,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Cons,
    Aref,
    Eq,
    Compare(Comparison),
}

impl Expr {
    /// Whether evaluating this certainly assigns to no variable in a register. It looks only so deep.
    pub fn leaves_registers_alone(&self, depth: u8) -> bool {
        let is_harmless = |expr: &Expr| depth > 0 && expr.leaves_registers_alone(depth - 1);
        match self {
            Expr::Constant(_) | Expr::Get(_) | Expr::CellOf(_) | Expr::Closure(_) => true,
            Expr::Unary(_, operand) => is_harmless(operand),
            Expr::Binary(_, operands) => operands.iter().all(is_harmless),
            Expr::Call(function, arguments) => is_harmless(function) && arguments.iter().all(is_harmless),
            _ => false,
        }
    }
}
