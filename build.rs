//! Links the command at a fixed address on Linux.
//!
//! Relocating it at each start would touch over a megabyte, which is an eighth of a short run's memory.

fn main() {
    let is = |setting: &str, value: &str| {
        std::env::var(format!("CARGO_CFG_TARGET_{setting}")).is_ok_and(|is| is == value)
    };
    let is_static = std::env::var("CARGO_CFG_TARGET_FEATURE")
        .is_ok_and(|features| features.contains("crt-static"));
    if is("OS", "linux") && is("ENV", "gnu") && !is_static {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
