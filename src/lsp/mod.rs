//! The language server.

// One thread reads messages, one handles them in order, and one more for each project builds its index.
mod abilities;
mod calls;
mod client;
mod diagnostics;
mod documents;
mod edits;
mod events;
mod gate;
mod indexer;
mod lifecycle;
mod navigate;
mod outline;
mod parent;
mod positions;
mod project;
mod projects;
mod server;
mod state;
mod transport;
mod uri;
mod watcher;

use std::io;
use std::path::Path;

use crate::platform::RealPath;
use crate::{Error, Options, Result};

/// Speaks the Language Server Protocol on stdin and stdout until the client exits or goes away.
///
/// `root` is the project's folder, in place of those that the client names.
/// Returns whether the client asked for a shutdown first, as it should.
pub fn serve(root: Option<&Path>, options: Options) -> Result<bool> {
    serve_for(None, root, options)
}

/// As [`serve`], and ends too when the process with the id `client_process` does.
pub fn serve_for(client_process: Option<u32>, root: Option<&Path>, options: Options) -> Result<bool> {
    let root = root.map(|root| root.real_path().and(std::path::absolute(root)).map_err(Error::io(root)));
    let (sender, events) = crossbeam_channel::unbounded();
    let shared = events::Shared::new(io::stdout(), sender);
    client_process.into_iter().for_each(|process| parent::follow(process, shared.events.clone()));
    let mut server = state::Server::new(shared.clone(), root.transpose()?, options);
    std::thread::Builder::new()
        .spawn(move || transport::listen(io::stdin().lock(), &shared))
        .map_err(Error::io("stdin"))?;
    Ok(server.run(&events))
}
