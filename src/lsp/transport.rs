//! Reading messages. The reader of `lsp-server` ends at the first malformed one, which this one does not.

use std::io::{BufRead, Read};

use lsp_server::{ErrorCode, Notification, Request};
use serde_json::Value;

use super::client::{Client, Failure};
use super::events::{Event, Shared};

/// Passes on each message of `input`. Cancellations take effect here, ahead of the queue.
pub(super) fn listen(mut input: impl BufRead, shared: &Shared) {
    while let Some(body) = read_frame(&mut input) {
        let event = match parse(&body, &shared.client) {
            None => continue,
            Some(Event::Notification(note)) if note.method == "$/cancelRequest" => {
                serde_json::from_value(note.params["id"].clone()).into_iter().for_each(|id| shared.gate.cancel(id));
                continue;
            }
            Some(event) => event,
        };
        let is_last = matches!(&event, Event::Notification(note) if note.method == "exit");
        shared.gate.arrive(if let Event::Request(request) = &event { Some(&request.id) } else { None });
        if shared.events.send(event).is_err() || is_last {
            return;
        }
    }
    let _ = shared.events.send(Event::Closed);
}

/// The next body, skipping whatever comes before a `Content-Length` header.
fn read_frame(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let (mut length, mut line) = (None, Vec::new());
    loop {
        line.clear();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = header.rsplit_once("content-length:") {
            length = value.trim().parse::<u64>().ok();
        } else if let Some(length) = length.filter(|_| header.trim().is_empty()) {
            let mut body = Vec::new();
            let count = input.take(length).read_to_end(&mut body).ok()?;
            return (count as u64 == length).then_some(body);
        }
    }
}

/// `None` for a response, which goes straight to whoever waits for it.
fn parse(body: &[u8], client: &Client) -> Option<Event> {
    let malformed = |id, code, message: String| Some(Event::Malformed(id, Failure::new(code, message)));
    let mut message = match serde_json::from_slice(body) {
        Ok(Value::Object(message)) => message,
        Ok(_) => return malformed(Value::Null, ErrorCode::InvalidRequest, "a message must be an object".into()),
        Err(error) => return malformed(Value::Null, ErrorCode::ParseError, format!("invalid JSON: {error}")),
    };
    let params = message.remove("params").unwrap_or_default();
    match (message.remove("method"), message.remove("id")) {
        (Some(Value::String(method)), None) => Some(Event::Notification(Notification { method, params })),
        (Some(Value::String(method)), Some(id)) => match serde_json::from_value(id.clone()) {
            Ok(id) => Some(Event::Request(Request { id, method, params })),
            Err(_) => malformed(id, ErrorCode::InvalidRequest, "an id must be a string or a 32-bit integer".into()),
        },
        (None, id) if message.contains_key("result") || message.contains_key("error") => {
            client.take_response(&id.unwrap_or_default(), message.get("error").is_none_or(Value::is_null));
            None
        }
        (_, id) => malformed(id.unwrap_or_default(), ErrorCode::InvalidRequest, "the message has no method".into()),
    }
}
