//! The built-in scenarios and maps are compiled in, so a new file there must trigger a build.

fn main() {
    println!("cargo::rerun-if-changed=scenarios");
    println!("cargo::rerun-if-changed=maps");
}
