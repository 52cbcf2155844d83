//! The region, as the command loop and redisplay need it. The commands that set the mark are a plugin's.

use tenon_buffer::{Buffer, current};
use tenon_lisp::prelude::*;

variables! {
    /// Non-nil means that the mark, and so the region, is active in this buffer.
    pub static MARK_ACTIVE: PerBuffer("mark-active") = NIL;
    /// Non-nil means that the region is highlighted while the mark is active, and that changes deactivate it.
    pub static TRANSIENT_MARK_MODE: Global("transient-mark-mode") = NIL;
    /// Non-nil lets commands use the region even when the mark is not active.
    static MARK_EVEN_IF_INACTIVE: Global("mark-even-if-inactive") = T;
}

pub fn mark() -> Result<usize> {
    if TRANSIENT_MARK_MODE.is_true() && !MARK_ACTIVE.is_true() && !MARK_EVEN_IF_INACTIVE.is_true() {
        return Err(signal!("mark-inactive"));
    }
    let mark =
        current().mark.position().ok_or_else(|| Error::message("The mark is not set now, so there is no region"))?;
    Ok(current().clip(mark))
}

/// The mark of `buffer`, if its region is to be highlighted.
pub fn active_mark(buffer: &Buffer) -> Option<usize> {
    let is_active =
        TRANSIENT_MARK_MODE.get_in(&buffer.locals).is_true() && MARK_ACTIVE.get_in(&buffer.locals).is_true();
    buffer.mark.position().filter(|_| is_active)
}

/// Return the lesser of point and the mark.
#[primitive]
pub fn region_beginning() -> Result<usize> {
    Ok(mark()?.min(current().point()))
}

/// Return the greater of point and the mark.
#[primitive]
pub fn region_end() -> Result<usize> {
    Ok(mark()?.max(current().point()))
}

/// Return t if Transient Mark mode is on and the mark is active.
#[primitive]
fn region_active_p() -> bool {
    active_mark(&current()).is_some()
}
