//! Adding to what other functions do.

use crate::ownership::Registration;
use crate::prelude::*;

/// How advice is combined with a function.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Advice {
    Before,
    After,
    /// It gets the function before the arguments, and calls it as it sees fit.
    Around,
    Override,
    /// It gets the list of the arguments, and returns the list to use.
    FilterArguments,
    /// It gets the result, and returns the one to use.
    FilterResult,
}

impl Editor {
    /// Puts `advice` on the function `name`, until it is removed or the plugin is unloaded.
    pub fn add_advice(&self, name: &'static str, how: Advice, advice: impl IntoLisp) -> Result<()> {
        let how = match how {
            Advice::Before => ":before",
            Advice::After => ":after",
            Advice::Around => ":around",
            Advice::Override => ":override",
            Advice::FilterArguments => ":filter-args",
            Advice::FilterResult => ":filter-return",
        };
        let (target, function) = (self.symbol(name), advice.into_lisp(self));
        self.run("advice-add", (&target, sym(how), &function))?;
        Registration::Advice { target, function }.record(self)
    }

    pub fn remove_advice(&self, name: &'static str, advice: impl IntoLisp) -> Result<()> {
        let (target, function) = (self.symbol(name), advice.into_lisp(self));
        self.run("advice-remove", (&target, &function))?;
        Registration::Advice { target, function }.forget(self)
    }
}
