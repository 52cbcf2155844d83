//! A plugin written straight on ABI 1.0. The tests make a crate of this file and `abi.rs`.

mod abi;

use abi::{Declaration, Handle, HostRef, Outcome, Plugin, PluginRef};
use abi_stable::prefix_type::PrefixTypeTrait;
use abi_stable::std_types::{RSlice, RStr, RVec, Tuple2};

static HOST: std::sync::OnceLock<HostRef> = std::sync::OnceLock::new();

#[abi_stable::export_root_module]
fn root_module() -> PluginRef {
    Plugin { declarations, attach, resolve, invoke }.leak_into_prefix()
}

extern "C" fn declarations() -> RVec<Declaration> {
    let fields = [("min", "0"), ("max", "0"), ("doc", "Return point.")].map(|(k, v)| Tuple2(k.into(), v.into()));
    vec![Declaration { kind: "function".into(), name: "frozen-point".into(), fields: fields.to_vec().into() }].into()
}

extern "C" fn attach(host: HostRef) {
    HOST.get_or_init(|| host);
}

extern "C" fn resolve(name: RStr<'_>) -> usize {
    if name.as_str() == "frozen-point" { 0 } else { usize::MAX }
}

unsafe extern "C" fn invoke(_: usize, _: RSlice<'_, Handle>) -> Outcome {
    // SAFETY: the host calls this on the editor's thread.
    let point = HOST.get().map(|host| unsafe { host.buffer().point()() });
    Outcome { handle: point.and_then(|point| Handle::fixnum(point as i64)).unwrap_or(Handle::NIL), is_exit: false }
}
