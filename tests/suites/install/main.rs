//! Writing, installing and reloading plugins, outside the checkout.

mod bad_input;
mod compatibility;
mod registry;
mod round;
mod safety;
mod sdk;
mod user;
