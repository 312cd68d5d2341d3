//! `upstream index|query|test ...`, with the rules of the language that `UPSTREAM_LANGUAGE` names.

use anyhow::bail;
use clap::Parser;
use tree_sitter_stack_graphs::NoCancellation;
use tree_sitter_stack_graphs::cli::provided_languages::Subcommands;

#[derive(Parser)]
struct Cli {
    #[command(subcommand)]
    command: Subcommands,
}

fn main() -> anyhow::Result<()> {
    let language = match std::env::var("UPSTREAM_LANGUAGE")?.as_str() {
        "java" => tree_sitter_stack_graphs_java::language_configuration(&NoCancellation),
        "javascript" => tree_sitter_stack_graphs_javascript::language_configuration(&NoCancellation),
        "python" => tree_sitter_stack_graphs_python::language_configuration(&NoCancellation),
        other => bail!("there are no rules for {other}"),
    };
    Cli::parse().command.run("upstream.sqlite".into(), vec![language])
}
