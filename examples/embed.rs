//! Lists the uses of a name, then asks again with an unsaved edit.
//!
//!     cargo run --example embed

use xstitch::{Engine, Options, ReferenceOptions, Result, Target};

fn main() -> Result<()> {
    // Without `in_memory`, the index is kept in the user's cache folder and shared with the command.
    let mut engine =
        Engine::open(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/harbour"), Options::new().in_memory())?;
    let target: Target = "tide:ebb/1".parse()?;
    print_uses(&mut engine, &target)?;

    println!("\nwith an editor's buffer:");
    engine.set_overlay("src/buoy.erl", "-module(buoy).\ndepth() -> tide:ebb(3).\n")?;
    print_uses(&mut engine, &target)
}

fn print_uses(engine: &mut Engine, target: &Target) -> Result<()> {
    let answer = engine.references(target, &ReferenceOptions::new())?;
    for place in &answer.items {
        println!("{}: {}", place.target(), place.source_line().trim());
    }
    // A file that could not be read does not fail the request, so check before relying on the list.
    if !answer.is_complete() {
        answer.warnings.iter().for_each(|warning| eprintln!("{warning}"));
    }
    Ok(())
}
