//! Character names and properties, normalization and folding.

mod fold;
mod name;
mod normalize;
mod property;
