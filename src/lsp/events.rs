//! What the threads send to the one that handles messages.

use std::io::Write;
use std::sync::Arc;

use crossbeam_channel::Sender;
use lsp_server::{Notification, Request};
use serde_json::Value;

use super::client::{Client, Failure};
use super::gate::Gate;

pub(super) enum Event {
    Request(Request),
    Notification(Notification),
    /// With the id, if it could be read.
    Malformed(Value, Failure),
    /// A file has changed, or indexing has ended.
    Wake,
    Closed,
}

/// What every thread holds.
#[derive(Clone)]
pub(super) struct Shared {
    pub client: Arc<Client>,
    pub gate: Arc<Gate>,
    pub events: Sender<Event>,
}

impl Shared {
    pub fn new(output: impl Write + Send + 'static, events: Sender<Event>) -> Shared {
        Shared { client: Arc::new(Client::new(output)), gate: Arc::default(), events }
    }
}
