//! Writing to the client, from any thread.

use std::fmt::Display;
use std::io::Write;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, PoisonError};

use lsp_server::{ErrorCode, ResponseError};
use lsp_types::MessageType;
use serde::Serialize;
use serde_json::{Value, json};

use crate::{Answer, Error, Warning};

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
}

impl Client {
    pub fn new(output: impl Write + Send + 'static) -> Client {
        Client { output: Mutex::new(Box::new(output)), last_id: AtomicU32::new(0) }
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

    /// Asks for a progress token, and returns it.
    pub fn create_progress(&self) -> String {
        let token = format!("xstitch/{}", self.last_id.fetch_add(1, Ordering::Relaxed));
        let method = "window/workDoneProgress/create";
        self.write(&json!({"jsonrpc": "2.0", "id": token, "method": method, "params": {"token": token}}).to_string());
        token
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
        answer.items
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
