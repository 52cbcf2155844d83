//! From the tree to bytecode.

use std::collections::HashMap;
use std::rc::Rc;

use super::bytecode::{Code, Op, Operand, Register};
use super::tree::{Binary, Expr, Function, Handler, Local, Target, Unary};
use crate::eval::closure::{Captured, Lambda};
use crate::eval::primitive::Arity;
use crate::prelude::*;

/// The function needs more registers, constants or instructions than the format can number.
pub(super) struct TooLarge;

type Generated<V = ()> = std::result::Result<V, TooLarge>;

/// How far to look for assignments before giving up and copying an operand.
const LOOK_DEPTH: u8 = 4;

pub(super) fn function(function: &Function) -> Generated<Code> {
    let mut generator = Generator { captures: &function.captures, ..Generator::default() };
    let first = generator.reserve(function.parameters.len())?;
    let bound = generator.bind_all(function.parameters.iter(), first)?;
    if bound == 0 {
        generator.tail(&function.body)?;
    } else {
        let out = generator.reserve(1)?;
        generator.value(&function.body, out)?;
        generator.ops.extend([Op::Unbind { count: bound }, Op::Return { from: out.into() }]);
    }
    generator.here()?;
    let positional = function.parameters.len() - usize::from(function.has_rest);
    Ok(Code {
        binds: generator.ops.iter().any(|op| matches!(op, Op::Bind { .. } | Op::Save { .. })),
        ops: generator.ops.into(),
        constants: generator.constants.into(),
        registers: generator.frame_size.into(),
        arity: Arity { min: function.required, max: (!function.has_rest).then_some(positional) },
        positional,
    })
}

#[derive(Default)]
struct Generator<'a> {
    captures: &'a [Rc<Local>],
    ops: Vec<Op>,
    constants: Vec<Value>,
    constant_indices: HashMap<usize, u16, foldhash::fast::FixedState>,
    /// Registers are allocated as a stack; this is its top.
    next_register: u16,
    frame_size: u16,
}

/// The instructions that wait to be told where to jump.
type Pending = smallvec::SmallVec<[usize; 4]>;

fn below_limit(index: usize) -> Generated<u16> {
    u16::try_from(index).ok().filter(|&index| index < Operand::CONSTANT).ok_or(TooLarge)
}

impl Generator<'_> {
    fn reserve(&mut self, count: usize) -> Generated<Register> {
        let first = Register(self.next_register);
        self.next_register = below_limit(usize::from(first.0) + count)?;
        self.frame_size = self.frame_size.max(self.next_register);
        Ok(first)
    }

    /// Runs `generate`, then frees the registers that it reserved.
    fn scoped<V>(&mut self, generate: impl FnOnce(&mut Self) -> Generated<V>) -> Generated<V> {
        crate::eval::stack::check().map_err(|_| TooLarge)?;
        let top = self.next_register;
        let result = generate(self);
        self.next_register = top;
        result
    }

    fn constant(&mut self, value: &Value) -> Generated<Operand> {
        let next = below_limit(self.constants.len())?;
        let index = *self.constant_indices.entry(value.bits()).or_insert(next);
        if index == next {
            self.constants.push(value.clone());
        }
        Ok(Operand(index | Operand::CONSTANT))
    }

    fn here(&self) -> Generated<u16> {
        u16::try_from(self.ops.len()).map_err(|_| TooLarge)
    }

    fn emit(&mut self, op: Op) -> usize {
        self.ops.push(op);
        self.ops.len() - 1
    }

    /// Points `jumps` at the next instruction.
    fn land(&mut self, jumps: impl IntoIterator<Item = usize>) -> Generated {
        let here = self.here()?;
        for jump in jumps {
            if let Op::Jump { to }
            | Op::BranchTrue { to, .. }
            | Op::BranchCons { to, .. }
            | Op::BranchEq { to, .. }
            | Op::BranchCompare { to, .. }
            | Op::Catch { end: to, .. }
            | Op::Protect { end: to, .. }
            | Op::Try { table: to, .. } = &mut self.ops[jump]
            {
                *to = here;
            }
        }
        Ok(())
    }

    fn copy(&mut self, out: Register, from: Operand) {
        if from != out.into() {
            self.emit(Op::Move { out, from });
        }
    }

    /// Where `local` is stored: its value, or its cell if it needs one.
    fn storage(&mut self, local: &Rc<Local>) -> Generated<Operand> {
        let Some(index) = self.captures.iter().position(|captured| Rc::ptr_eq(captured, local)) else {
            return Ok(Operand(local.register.get()));
        };
        let out = self.reserve(1)?;
        self.emit(Op::Capture { out, index: below_limit(index)? });
        Ok(out.into())
    }

    /// Binds `targets` to the values in the registers from `first` on, and counts the dynamic bindings.
    fn bind_all<'t>(&mut self, targets: impl Iterator<Item = &'t Target>, first: Register) -> Generated<u16> {
        let mut dynamic = 0;
        for (target, register) in targets.zip((first.0..).map(Register)) {
            match target {
                Target::Local(local) => {
                    local.register.set(register.0);
                    if local.needs_cell() {
                        let left = self.constant(&local.name)?;
                        self.emit(Op::Cons { out: register, left, right: register.into() });
                    }
                }
                Target::Dynamic(name) => {
                    let name = self.constant(name)?;
                    self.emit(Op::Bind { name, from: register.into() });
                    dynamic += 1;
                }
                Target::Cell(_) => return Err(TooLarge),
            }
        }
        Ok(dynamic)
    }

    fn unbind(&mut self, count: u16) {
        if count > 0 {
            self.emit(Op::Unbind { count });
        }
    }

    /// Evaluates `expr` to wherever is cheapest. The result may be a variable's own register.
    fn operand(&mut self, expr: &Expr) -> Generated<Operand> {
        match expr {
            Expr::Constant(value) => self.constant(value),
            Expr::Get(Target::Local(local)) if !local.needs_cell() => self.storage(local),
            Expr::CellOf(local) => self.storage(local),
            _ => self.temporary(expr).map(Operand::from),
        }
    }

    fn temporary(&mut self, expr: &Expr) -> Generated<Register> {
        let out = self.reserve(1)?;
        self.value(expr, out)?;
        Ok(out)
    }

    /// Like `operand`, for a value that must survive the evaluation of `later`.
    fn operand_before(&mut self, expr: &Expr, later: &[Expr]) -> Generated<Operand> {
        let may_change = matches!(expr, Expr::Get(Target::Local(local)) if local.is_assigned.get())
            && !later.iter().all(|expr| expr.leaves_registers_alone(LOOK_DEPTH));
        if may_change { self.temporary(expr).map(Operand::from) } else { self.operand(expr) }
    }

    fn operands(&mut self, pair: &[Expr; 2]) -> Generated<(Operand, Operand)> {
        Ok((self.operand_before(&pair[0], &pair[1..])?, self.operand(&pair[1])?))
    }

    /// Evaluates `exprs` into consecutive new registers.
    fn row<'e>(&mut self, exprs: impl Iterator<Item = &'e Expr>) -> Generated<Register> {
        let first = Register(self.next_register);
        exprs.into_iter().try_for_each(|expr| self.temporary(expr).map(drop))?;
        Ok(first)
    }

    /// Evaluates `expr` and returns its value from the function or region.
    fn tail(&mut self, expr: &Expr) -> Generated {
        self.scoped(|this| match expr {
            Expr::If(parts) => {
                let otherwise = this.branch(&parts[0], false)?;
                this.tail(&parts[1])?;
                this.land(otherwise)?;
                this.tail(&parts[2])
            }
            Expr::Sequence(exprs) if !exprs.is_empty() => {
                exprs[..exprs.len() - 1].iter().try_for_each(|expr| this.effect(expr))?;
                this.tail(&exprs[exprs.len() - 1])
            }
            _ => {
                let from = this.operand(expr)?;
                this.emit(Op::Return { from });
                Ok(())
            }
        })
    }

    fn effect(&mut self, expr: &Expr) -> Generated {
        self.scoped(|this| match expr {
            Expr::Constant(_) | Expr::Get(Target::Local(_)) => Ok(()),
            Expr::Set(target, value) => this.assign(target, value).map(drop),
            Expr::Sequence(exprs) => exprs.iter().try_for_each(|expr| this.effect(expr)),
            Expr::If(parts) => this.choose(&parts[0], |this, index| this.effect(&parts[index])),
            Expr::Let(bindings, body) => this.with_let(bindings, |this| this.effect(body)),
            Expr::While(parts) => this.repeat(parts),
            _ => this.temporary(expr).map(drop),
        })
    }

    /// Evaluates `expr` into `out`, which no variable that `expr` reads may occupy unless `expr` writes it last.
    fn value(&mut self, expr: &Expr, out: Register) -> Generated {
        self.scoped(|this| {
            let op = match expr {
                Expr::Constant(_) | Expr::CellOf(_) => Op::Move { out, from: this.operand(expr)? },
                Expr::Get(Target::Local(local)) if local.needs_cell() => {
                    Op::CdrSafe { out, from: this.storage(local)? }
                }
                Expr::Get(Target::Local(local)) => Op::Move { out, from: this.storage(local)? },
                Expr::Get(Target::Cell(cell)) => Op::CdrSafe { out, from: this.constant(cell)? },
                Expr::Get(Target::Dynamic(name)) => Op::GetVariable { out, name: this.constant(name)? },
                Expr::Set(target, value) => Op::Move { out, from: this.assign(target, value)? },
                Expr::Call(function, arguments) => {
                    let function = this.operand_before(function, arguments)?;
                    Op::Call { out, function, first: this.row(arguments.iter())?, count: below_limit(arguments.len())? }
                }
                Expr::Closure(inner) => this.closure(inner, out)?,
                Expr::Unary(Unary::Car, from) => Op::Car { out, from: this.operand(from)? },
                Expr::Unary(Unary::Cdr, from) => Op::Cdr { out, from: this.operand(from)? },
                Expr::Unary(Unary::CarSafe, from) => Op::CarSafe { out, from: this.operand(from)? },
                Expr::Unary(Unary::CdrSafe, from) => Op::CdrSafe { out, from: this.operand(from)? },
                Expr::Unary(Unary::Not | Unary::Consp, _) => return this.truth(expr, out),
                Expr::Binary(operation, pair) => return this.binary(expr, *operation, pair, out),
                _ => return this.control(expr, out),
            };
            this.emit(op);
            Ok(())
        })
    }

    fn binary(&mut self, expr: &Expr, operation: Binary, pair: &[Expr; 2], out: Register) -> Generated {
        let make: fn(Register, Operand, Operand) -> Op = match operation {
            Binary::Add => |out, left, right| Op::Add { out, left, right },
            Binary::Subtract => |out, left, right| Op::Subtract { out, left, right },
            Binary::Multiply => |out, left, right| Op::Multiply { out, left, right },
            Binary::Divide => |out, left, right| Op::Divide { out, left, right },
            Binary::Remainder => |out, left, right| Op::Remainder { out, left, right },
            Binary::Cons => |out, left, right| Op::Cons { out, left, right },
            Binary::Aref => |out, left, right| Op::Aref { out, left, right },
            Binary::Eq | Binary::Compare(_) => return self.truth(expr, out),
        };
        let (left, right) = self.operands(pair)?;
        self.emit(make(out, left, right));
        Ok(())
    }

    /// Puts t or nil in `out`, as `test` holds or not.
    fn truth(&mut self, test: &Expr, out: Register) -> Generated {
        self.choose(test, |this, index| this.value(&Expr::Constant((index == 1).into()), out))
    }

    fn control(&mut self, expr: &Expr, out: Register) -> Generated {
        match expr {
            Expr::Sequence(exprs) => {
                let Some((last, earlier)) = exprs.split_last() else { return self.value(&Expr::Constant(NIL), out) };
                earlier.iter().try_for_each(|expr| self.effect(expr))?;
                self.value(last, out)
            }
            Expr::Prog1(first, rest) => self.value(first, out).and_then(|()| self.effect(rest)),
            Expr::If(parts) => self.choose(&parts[0], |this, index| this.value(&parts[index], out)),
            Expr::And(exprs) | Expr::Or(exprs) => {
                let when = matches!(expr, Expr::Or(_));
                let Some((last, earlier)) = exprs.split_last() else {
                    return self.value(&Expr::Constant((!when).into()), out);
                };
                let mut exits = Pending::new();
                for expr in earlier {
                    self.value(expr, out)?;
                    exits.push(self.emit(Op::BranchTrue { when, test: out.into(), to: 0 }));
                }
                self.value(last, out)?;
                self.land(exits)
            }
            Expr::While(parts) => self.repeat(parts).and_then(|()| self.value(&Expr::Constant(NIL), out)),
            Expr::Let(bindings, body) => self.with_let(bindings, |this| this.value(body, out)),
            Expr::Saving(form, body) => {
                let form = self.constant(form)?;
                self.emit(Op::Save { form });
                self.value(body, out)?;
                self.unbind(1);
                Ok(())
            }
            Expr::Catch(parts) => {
                let tag = self.temporary(&parts[0])?.into();
                let start = self.emit(Op::Catch { out, tag, end: 0 });
                self.tail(&parts[1])?;
                self.land([start])
            }
            Expr::Protect(parts) => {
                let start = self.emit(Op::Jump { to: 0 });
                self.tail(&parts[0])?;
                self.ops[start] = Op::Protect { out, cleanup: self.here()?, end: 0 };
                self.tail(&parts[1])?;
                self.land([start])
            }
            Expr::Try { body, clauses, handlers } => self.condition_case(body, clauses, handlers, out),
            _ => self.value(expr, out),
        }
    }

    /// Generates `test`, then `arm(1)` for when it holds and `arm(2)` for when it does not.
    fn choose(&mut self, test: &Expr, mut arm: impl FnMut(&mut Self, usize) -> Generated) -> Generated {
        let otherwise = self.branch(test, false)?;
        arm(self, 1)?;
        let exit = self.emit(Op::Jump { to: 0 });
        arm(self, 2)?;
        if exit + 1 == self.ops.len() {
            self.ops.pop();
            return self.land(otherwise);
        }
        let second_arm = self.ops.split_off(exit + 1);
        self.land(otherwise)?;
        self.ops.extend(second_arm);
        self.land([exit])
    }

    /// Generates code that jumps if the truth of `test` is `when`, and otherwise falls through.
    fn branch(&mut self, test: &Expr, when: bool) -> Generated<Pending> {
        self.scoped(|this| {
            let op = match test {
                Expr::Constant(value) if value.is_true() == when => Op::Jump { to: 0 },
                Expr::Constant(_) => return Ok(Pending::new()),
                Expr::Unary(Unary::Not, inner) => return this.branch(inner, !when),
                Expr::Unary(Unary::Consp, inner) => Op::BranchCons { when, test: this.operand(inner)?, to: 0 },
                Expr::Binary(Binary::Eq, pair) => {
                    let (left, right) = this.operands(pair)?;
                    Op::BranchEq { when, left, right, to: 0 }
                }
                &Expr::Binary(Binary::Compare(comparison), ref pair) => {
                    let (left, right) = this.operands(pair)?;
                    Op::BranchCompare { when, comparison, left, right, to: 0 }
                }
                Expr::And(exprs) | Expr::Or(exprs) if !exprs.is_empty() => {
                    let decisive = matches!(test, Expr::Or(_));
                    let mut early = Pending::new();
                    for expr in &exprs[..exprs.len() - 1] {
                        early.extend(this.branch(expr, decisive)?);
                    }
                    let mut jumps = this.branch(&exprs[exprs.len() - 1], when)?;
                    if decisive == when {
                        jumps.extend(early)
                    } else {
                        this.land(early)?
                    }
                    return Ok(jumps);
                }
                _ => Op::BranchTrue { when, test: this.operand(test)?, to: 0 },
            };
            Ok(smallvec::smallvec![this.emit(op)])
        })
    }

    fn repeat(&mut self, [test, body]: &[Expr; 2]) -> Generated {
        let to = self.here()?;
        let exits = self.branch(test, false)?;
        self.effect(body)?;
        self.emit(Op::Loop { to });
        self.land(exits)
    }

    fn with_let(&mut self, bindings: &[(Target, Expr)], body: impl FnOnce(&mut Self) -> Generated) -> Generated {
        let first = self.row(bindings.iter().map(|(_, value)| value))?;
        let dynamic = self.bind_all(bindings.iter().map(|(target, _)| target), first)?;
        body(self)?;
        self.unbind(dynamic);
        Ok(())
    }

    /// Assigns `value` to `target`, and says where the value is.
    fn assign(&mut self, target: &Target, value: &Expr) -> Generated<Operand> {
        if let Target::Local(local) = target
            && !local.needs_cell()
            && matches!(value, Expr::Call(..) | Expr::Unary(..) | Expr::Binary(..))
        {
            let out = Register(local.register.get());
            return self.value(value, out).map(|()| out.into());
        }
        let from = self.operand(value)?;
        let op = match target {
            Target::Local(local) if local.needs_cell() => Op::SetCell { cell: self.storage(local)?, from },
            Target::Local(local) => Op::Move { out: Register(local.register.get()), from },
            Target::Cell(cell) => Op::SetCell { cell: self.constant(cell)?, from },
            Target::Dynamic(name) => Op::SetVariable { name: self.constant(name)?, from },
        };
        self.emit(op);
        Ok(from)
    }

    fn closure(&mut self, inner: &Function, out: Register) -> Generated<Op> {
        let describe = |local: &Rc<Local>| match local.needs_cell() {
            true => Captured::Cell,
            false => Captured::Value(local.name.clone()),
        };
        let captured = inner.captures.iter().map(describe).collect();
        let lambda = Lambda::new(inner.source.clone(), inner.environment.clone(), captured, Some(function(inner)?));
        let first = self.reserve(inner.captures.len())?;
        for (local, register) in inner.captures.iter().zip((first.0..).map(Register)) {
            let from = self.storage(local)?;
            self.copy(register, from);
        }
        Ok(Op::MakeClosure {
            out,
            lambda: self.constant(lambda.value())?,
            first,
            count: below_limit(inner.captures.len())?,
        })
    }

    fn condition_case(&mut self, body: &Expr, clauses: &Value, handlers: &[Handler], out: Register) -> Generated {
        let caught = self.reserve(1)?;
        let op = Op::Try { out: caught, clauses: self.constant(clauses)?, table: 0 };
        let start = self.emit(op);
        self.tail(body)?;
        self.land([start])?;
        let table: Vec<usize> = (0..=handlers.len()).map(|_| self.emit(Op::Jump { to: 0 })).collect();
        let success = clauses.iter().position(|clause| clause.starts_with(&sym!(":success")));
        let mut exits = Pending::new();
        for (index, handler) in handlers.iter().enumerate() {
            self.land(std::iter::once(table[index + 1]).chain((success == Some(index)).then_some(table[0])))?;
            let dynamic = self.bind_all(handler.variable.iter(), caught)?;
            self.value(&handler.body, out)?;
            self.unbind(dynamic);
            exits.push(self.emit(Op::Jump { to: 0 }));
        }
        if success.is_none() {
            self.land([table[0]])?;
            self.copy(out, caught.into());
        }
        self.land(exits)
    }
}
