//! Arguments and printing. Uses only the library's public interface.

mod context;
mod explain;
mod export;
mod graph;
mod index;
mod languages;
mod listing;
mod manual;
mod markup;
mod navigate;
mod output;
mod progress;
mod refactor;
mod search;
mod servers;
mod symbols;
mod test;
mod warnings;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use context::{Context, Globals};

/// Precise go-to-definition and find-references for Erlang, Python, Rust, Solidity and TypeScript, with no build.
#[derive(Parser)]
#[command(
    name = "xstitch",
    version,
    after_help = "Exit status: 0 if there are results, 1 if there are none, 2 on an error or a refusal."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    globals: Globals,
}

#[derive(Subcommand)]
enum Command {
    /// Show where a name is defined
    Def(navigate::Def),
    /// Show everywhere a name is used, through aliases too
    Refs(navigate::Refs),
    /// Show the implementations of a behaviour, callback, interface, trait or virtual function
    Impls(navigate::Impls),
    #[command(flatten)]
    Refactor(refactor::Command),
    #[command(flatten)]
    Search(search::Command),
    /// Find definitions by a fuzzy match on their names
    Symbols(symbols::Symbols),
    /// Serve an editor over the Language Server Protocol, on stdin and stdout
    Lsp(servers::Lsp),
    /// Serve a coding agent over the Model Context Protocol, on stdin and stdout
    Mcp(servers::Mcp),
    /// Build ahead of time what queries would build on demand
    Index,
    /// Show how the index stands against the files
    Status,
    /// Delete the project's index
    Clean {
        /// Delete the index of every project
        #[arg(long)]
        all: bool,
    },
    /// Undo a --write that was cut short, if xstitch does not do so by itself
    Recover,
    /// Show why a name resolves as it does; has the formats dot and html too
    Explain(explain::Explain),
    /// Write the whole project as a SCIP index
    Export(export::Export),
    /// Run source files that have assertions in their comments, to check a language's rules
    Test(test::Test),
    /// Show a file's stack graph; has the formats dot and html too
    Graph(graph::Graph),
    #[command(flatten)]
    Manual(manual::Command),
}

/// How a command that did its work ends.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Success,
    /// No results, or a check that reports something.
    Failure,
}

impl Outcome {
    fn success_if(holds: bool) -> Outcome {
        if holds { Outcome::Success } else { Outcome::Failure }
    }
}

pub fn main() -> ExitCode {
    let Cli { command, globals } = Cli::parse();
    let context = Context::new(globals);
    let result = match command {
        Command::Def(command) => command.run(&context),
        Command::Refs(command) => command.run(&context),
        Command::Impls(command) => command.run(&context),
        Command::Refactor(command) => command.run(&context),
        Command::Search(command) => command.run(&context),
        Command::Symbols(command) => command.run(&context),
        Command::Lsp(command) => command.run(&context),
        Command::Mcp(command) => command.run(&context),
        Command::Explain(command) => command.run(&context),
        Command::Export(command) => command.run(&context),
        Command::Test(command) => command.run(&context),
        Command::Graph(command) => command.run(&context),
        Command::Manual(command) => command.run(),
        Command::Index => index::index(&context),
        Command::Status => index::status(&context),
        Command::Clean { all } => index::clean(&context, all),
        Command::Recover => index::recover(&context),
    };
    drop(context);
    ExitCode::from(match result {
        Ok(Outcome::Success) => 0,
        Ok(Outcome::Failure) => 1,
        Err(error) => output::report_error(&error),
    })
}
