//! Writing to the client, from any thread.

use std::fmt::Display;
use std::io::Write;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Mutex, PoisonError};

use crossbeam_channel::{Receiver, Sender};
use lsp_server::{ErrorCode, ResponseError};
use lsp_types::MessageType;
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::{Answer, Error, Occurrence, Warning};

/// So many undecided places of one search go into the log.
const MAX_LOGGED: usize = 50;

/// Why a request has no result.
pub(super) struct Failure(ResponseError);

impl Failure {
    pub fn new(code: ErrorCode, message: impl Display) -> Failure {
        Failure(ResponseError { code: code as i32, message: message.to_string(), data: None })
    }

    pub fn is_cancellation(&self) -> bool {
        self.0.code == ErrorCode::RequestCanceled as i32
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        let is_cancelled = matches!(error, Error::Cancelled);
        Failure::new(if is_cancelled { ErrorCode::RequestCanceled } else { ErrorCode::RequestFailed }, error)
    }
}

/// A result as JSON text. Thousands of locations are written far faster without a tree of values between.
pub(super) type Reply = Result<String, Failure>;

pub(super) fn reply(result: impl Serialize) -> Reply {
    serde_json::to_string(&result).map_err(|error| Failure::new(ErrorCode::InternalError, error))
}

pub(super) struct Client {
    output: Mutex<Box<dyn Write + Send>>,
    last_id: AtomicU32,
    /// Our requests that have no response yet, by id.
    waiting: Mutex<FxHashMap<String, Sender<bool>>>,
    /// Whether the user has been shown a message about undecided places.
    has_explained: AtomicBool,
}

impl Client {
    pub fn new(output: impl Write + Send + 'static) -> Client {
        let (last_id, waiting, has_explained) = Default::default();
        Client { output: Mutex::new(Box::new(output)), last_id, waiting, has_explained }
    }

    pub fn respond(&self, id: &Value, reply: Reply) {
        self.write(&match reply {
            Ok(result) => format!(r#"{{"jsonrpc":"2.0","id":{id},"result":{result}}}"#),
            Err(Failure(error)) => json!({"jsonrpc": "2.0", "id": id, "error": error}).to_string(),
        });
    }

    pub fn notify(&self, method: &str, params: Value) {
        self.write(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// A name that no other request or token of this server has.
    pub fn new_id(&self) -> String {
        format!("xstitch/{}", self.last_id.fetch_add(1, Ordering::Relaxed))
    }

    /// Sends a request. The result tells, when the response has come, whether it succeeded.
    pub fn request(&self, method: &str, params: Value) -> Receiver<bool> {
        let (id, (sender, response)) = (self.new_id(), crossbeam_channel::bounded(1));
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner).insert(id.clone(), sender);
        self.write(&json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string());
        response
    }

    pub fn take_response(&self, id: &Value, is_success: bool) {
        let mut waiting = self.waiting.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(sender) = id.as_str().and_then(|id| waiting.remove(id)) {
            let _ = sender.send(is_success);
        }
    }

    pub fn show(&self, level: MessageType, message: impl Display) {
        self.notify("window/showMessage", json!({"type": level, "message": format!("xstitch: {message}")}));
    }

    pub fn log(&self, message: impl Display) {
        self.notify("window/logMessage", json!({"type": MessageType::WARNING, "message": message.to_string()}));
    }

    /// The results of something the user asked for, who must be told if they may be incomplete.
    pub fn unpack<T>(&self, answer: Answer<T>) -> T {
        answer.warnings.iter().for_each(|warning| self.log(warning));
        self.tell(MessageType::WARNING, answer.warnings.iter().filter(|warning| warning.incomplete));
        self.tell_undecided(&answer.undecided);
        answer.items
    }

    /// Every search logs its undecided places, and the first says so in a message too.
    fn tell_undecided(&self, places: &[Occurrence]) {
        let Some(first) = places.first() else { return };
        let count = match places.len() {
            1 => format!("1 more place may refer to `{}`", first.symbol),
            count => format!("{count} more places may refer to `{}`", first.symbol),
        };
        let listed: String = places.iter().take(MAX_LOGGED).map(|place| format!("\n{}", place.target())).collect();
        self.log(format!("{count}; `xstitch refs --fuzzy` lists them{listed}"));
        if !self.has_explained.swap(true, Ordering::Relaxed) {
            self.show(MessageType::INFO, format!("{count}. This and later searches list such places in the log"));
        }
    }

    /// Shows the first of `warnings`, and how many follow.
    pub fn tell<'a>(&self, level: MessageType, mut warnings: impl Iterator<Item = &'a Warning>) {
        match (warnings.next(), warnings.count()) {
            (None, _) => {}
            (Some(first), 0) => self.show(level, first),
            (Some(first), more) => self.show(level, format!("{first} ({more} more in the log)")),
        }
    }

    /// If the client has gone, the end of its input stops the server.
    fn write(&self, body: &str) {
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        let mut output = self.output.lock().unwrap_or_else(PoisonError::into_inner);
        let _ = output.write_all(frame.as_bytes()).and_then(|()| output.flush());
    }
}

pub(super) fn parameters<T: DeserializeOwned>(params: Value) -> Result<T, Failure> {
    serde_json::from_value(params)
        .map_err(|error| Failure::new(ErrorCode::InvalidParams, format!("invalid parameters: {error}")))
}
