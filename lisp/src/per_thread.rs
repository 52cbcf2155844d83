//! State that belongs to the thread's Lisp world.

/// Defines `fn NAME() -> &'static TYPE`, a per-thread value that is never dropped.
///
/// The type must not be `Sync`, which holds for anything that contains a `Cell` or a `Value`.
#[macro_export]
macro_rules! per_thread {
    ($(#[$meta:meta])* $visibility:vis fn $name:ident() -> $ty:ty = $initial:expr;) => {
        $(#[$meta])*
        #[inline(always)]
        $visibility fn $name() -> &'static $ty {
            ::std::thread_local! {
                static STATE: ::std::mem::ManuallyDrop<$ty> = const { ::std::mem::ManuallyDrop::new($initial) };
            }
            let pointer = STATE.with(|state| ::std::ptr::from_ref::<$ty>(state));
            // SAFETY: the state has no destructor, so it lasts as long as the thread, and it is not `Sync`, so the
            // reference cannot reach another thread.
            unsafe { &*pointer }
        }
    };
}
