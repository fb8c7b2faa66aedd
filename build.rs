//! The migrations are embedded, and Cargo does not know that a new one calls for a rebuild.

fn main() {
    println!("cargo:rerun-if-changed=migrations");
}
