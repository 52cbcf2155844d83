//! The copies from which lost work is recovered: backups and auto-save files.

pub mod auto_save;
pub mod backup;
pub mod session;
pub mod transform;
