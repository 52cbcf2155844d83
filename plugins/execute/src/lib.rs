//! Run commands by name, evaluate Lisp, and give prefix arguments.

mod by_name;
mod disabled;
mod escape;
mod expression;
mod keypad;
mod prefix;
mod repeat;
mod repeat_mode;
