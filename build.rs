//! Links the command at a fixed address on Linux.
//!
//! Relocating it at each start would touch over a megabyte, which is an eighth of a short run's
//! memory.

use std::env;

fn main() {
    let target =
        |setting: &str| env::var(format!("CARGO_CFG_TARGET_{setting}")).unwrap_or_default();
    let is_static = target("FEATURE").contains("crt-static");
    if target("OS") == "linux" && target("ENV") == "gnu" && !is_static {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
