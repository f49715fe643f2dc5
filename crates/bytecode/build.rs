//! Lets handlers jump straight to one another where the compiler turns tail calls into jumps.

use std::env;

fn main() {
    let setting = |name| env::var(name).unwrap_or_default();
    let optimised = matches!(setting("OPT_LEVEL").as_str(), "2" | "3");
    let has_debug_assertions = env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_some();
    let architecture = setting("CARGO_CFG_TARGET_ARCH");
    let is_known = matches!(architecture.as_str(), "x86_64" | "aarch64");
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(tail_calls)");
    if optimised && is_known && !has_debug_assertions {
        println!("cargo::rustc-cfg=tail_calls");
    }
}
