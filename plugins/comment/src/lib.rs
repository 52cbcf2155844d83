//! Insert, align and remove comments.

mod align;
mod commands;
mod continuation;
mod delimiters;
mod layout;
mod options;
mod region;
mod search;
mod uncomment;
