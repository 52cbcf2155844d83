//! Containers other than lists and strings.

pub mod bool_vector;
pub mod char_table;
pub mod hash_table;
pub mod vector;
