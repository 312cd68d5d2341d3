//! The loop that handles messages in order, and does the rest when there are none.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use crossbeam_channel::Receiver;
use lsp_server::{ErrorCode, Request};
use lsp_types::MessageType;
use serde_json::{Value, json};

use super::client::{Failure, Reply, parameters, reply};
use super::events::Event;
use super::gate::Job;
use super::state::{Phase, SETTLE, Server};
use crate::{Engine, Error};

impl Server {
    /// Returns whether the end came after a shutdown.
    pub fn run(&mut self, events: &Receiver<Event>) -> bool {
        loop {
            let event = match self.due.filter(|_| self.phase == Phase::Serving) {
                Some(due) => events.recv_deadline(due).ok(),
                None => Some(events.recv().unwrap_or(Event::Closed)),
            };
            match event {
                Some(Event::Closed) => break,
                Some(Event::Notification(note)) if note.method == "exit" => break,
                Some(Event::Notification(note)) => {
                    let method = note.method.clone();
                    let take_note = |server: &mut Server| {
                        if server.phase == Phase::Serving { server.take_note(note) } else { Ok(()) }
                    };
                    if let Err(failure) = self.guarded(Job::Notification, take_note) {
                        self.client.show(MessageType::ERROR, format!("{method}: {}", failure.message()));
                    }
                }
                Some(Event::Request(Request { id, method, params })) => {
                    let reply = self.guarded(Job::Request(id.clone()), |server| server.answer(&method, params));
                    self.client.respond(&json!(id), reply);
                    // More requests are likely to follow at once.
                    self.due = self.due.map(|due| due.max(Instant::now() + SETTLE / 4));
                }
                Some(Event::Malformed(id, failure)) => {
                    let reply = self.guarded(Job::Notification, |_| Err(failure));
                    self.client.respond(&id, reply);
                }
                Some(Event::Wake) => {
                    self.diagnostics.checked.clear();
                    self.due = self.due.or(Some(Instant::now() + SETTLE));
                }
                None => self.work_in_background(),
            }
            self.projects.flush();
        }
        self.phase == Phase::ShutDown
    }

    fn answer(&mut self, method: &str, params: Value) -> Reply {
        let refuse = |code, message: &str| Err(Failure::new(code, message));
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Serving;
                self.initialize(&params)
            }
            (Phase::Starting, _) => refuse(ErrorCode::ServerNotInitialized, "the first request must be initialize"),
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has been shut down"),
            (_, "initialize") => refuse(ErrorCode::InvalidRequest, "the server is initialized already"),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                self.projects.close_all();
                reply(())
            }
            (_, "textDocument/definition") => self.jump(&parameters(params)?, Engine::definitions),
            (_, "textDocument/declaration") => self.jump(&parameters(params)?, Engine::declarations),
            (_, "textDocument/implementation") => self.search(&parameters(params)?, Engine::implementations),
            (_, "textDocument/references") => self.references(parameters(params)?),
            (_, "xstitch/undecidedReferences") => self.undecided_references(&parameters(params)?),
            (_, "textDocument/documentHighlight") => self.highlights(parameters(params)?),
            (_, "textDocument/hover") => self.hover(parameters(params)?),
            (_, "textDocument/documentSymbol") => self.document_symbols(parameters(params)?),
            (_, "workspace/symbol") => self.workspace_symbols(parameters(params)?),
            (_, "textDocument/prepareRename") => self.prepare_rename(parameters(params)?),
            (_, "textDocument/rename") => self.rename(parameters(params)?),
            (_, "textDocument/prepareCallHierarchy") => self.prepare_calls(parameters(params)?),
            (_, "callHierarchy/incomingCalls") => self.incoming_calls(parameters(params)?),
            (_, "callHierarchy/outgoingCalls") => self.outgoing_calls(parameters(params)?),
            (_, "textDocument/codeAction") => self.code_actions(parameters(params)?),
            (_, "workspace/executeCommand") => self.execute_command(&params),
            _ => refuse(ErrorCode::MethodNotFound, &format!("{method} is not supported")),
        }
    }

    fn work_in_background(&mut self) {
        self.due = None;
        match self.guarded(Job::Background, Server::catch_up) {
            Ok(()) => {}
            Err(failure) if failure.is_cancellation() => self.schedule(SETTLE),
            Err(failure) => self.complain(failure.message()),
        }
    }

    fn catch_up(&mut self) -> Result<(), Failure> {
        for root in self.projects.roots() {
            match self.projects.at(&root, &self.documents) {
                Ok(project) => project.index(self.abilities.progress),
                Err(error) => self.complain(&error.to_string()),
            }
        }
        self.diagnose()?;
        for root in self.projects.roots() {
            if let Ok(project) = self.projects.at(&root, &self.documents) {
                project.preload()?;
            }
        }
        Ok(())
    }

    /// Runs `work` under the gate. A panic fails it alone.
    fn guarded<T>(&mut self, job: Job, work: impl FnOnce(&mut Server) -> Result<T, Failure>) -> Result<T, Failure> {
        let result = match self.gate.start(job) {
            true => catch_unwind(AssertUnwindSafe(|| work(self))),
            false => Ok(Err(Error::Cancelled.into())),
        };
        self.gate.finish();
        result.unwrap_or_else(|panic| {
            // An engine may have been left half changed.
            self.projects.close_all();
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            Err(Failure::new(ErrorCode::InternalError, format!("internal error: {}", cause.unwrap_or("a panic"))))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::events::Shared;
    use super::super::uri;
    use super::*;
    use crate::Options;

    #[test]
    fn a_panic_fails_one_request_and_keeps_the_buffers() {
        let folder = tempfile::tempdir().unwrap();
        let shared = Shared::new(std::io::sink(), crossbeam_channel::unbounded().0);
        let mut server = Server::new(shared, Some(folder.path().into()), Options::new().in_memory());
        let uri = uri::from_path(&folder.path().join("a.erl"));
        assert!(server.answer("initialize", json!({})).is_ok());
        let document = json!({"uri": uri, "text": "-module(a).\nf() -> f().\n"});
        server.documents.open(serde_json::from_value(document).unwrap());
        let cursor = json!({"textDocument": {"uri": uri}, "position": {"line": 1, "character": 7}});
        let ask = |server: &mut Server| server.answer("textDocument/definition", cursor.clone());
        let before = server.guarded(Job::Request(1.into()), ask).ok().unwrap();
        assert!(before.contains("a.erl"));

        let failure = server.guarded::<()>(Job::Request(2.into()), |_| panic!("on purpose")).err().unwrap();
        assert_eq!(failure.message(), "internal error: on purpose");
        assert_eq!(server.guarded(Job::Request(3.into()), ask).ok(), Some(before));
    }
}
