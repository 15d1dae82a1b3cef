//! Names the shared library so that a program on macOS finds it by its own search path.

fn main() {
    if std::env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-install_name,@rpath/libwavesmith.dylib");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
