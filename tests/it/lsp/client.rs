//! A client of the real server. Places are written `file:line:col`, both from 1, as on the command line.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use url::Url;

use crate::support::Project;

/// Only so that a hang fails the test.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    server: Child,
    input: Option<ChildStdin>,
    output: Receiver<Value>,
    /// What paths are relative to.
    pub root: PathBuf,
    /// Messages that have come and have not been asked for.
    pub unread: Vec<Value>,
    /// Whether it answers the server's requests with an error.
    pub refuses: bool,
    last_id: i64,
    version: i64,
}

impl Client {
    /// An initialized server on the project, for a client with no capabilities.
    pub fn start(project: &Project) -> Client {
        Client::with_capabilities(project, json!({}))
    }

    pub fn with_capabilities(project: &Project, capabilities: Value) -> Client {
        let mut client = Client::spawn(project);
        client.initialize(json!({"rootUri": uri(&project.root()), "capabilities": capabilities}));
        client
    }

    /// A server that has been told nothing.
    pub fn spawn(project: &Project) -> Client {
        let mut server = project.command(&["lsp"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut stdout, (sender, output)) = (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while stdout.read_line(&mut header).unwrap() > 0 && stdout.read_line(&mut header).unwrap() > 0 {
                let length = header.strip_prefix("Content-Length: ").expect("only protocol is on stdout").trim();
                let mut body = vec![0; length.parse().unwrap()];
                if stdout.read_exact(&mut body).is_err() || sender.send(serde_json::from_slice(&body).unwrap()).is_err()
                {
                    return;
                }
                header.clear();
            }
        });
        let input = server.stdin.take();
        Client {
            server,
            input,
            output,
            root: project.root(),
            unread: Vec::new(),
            refuses: false,
            last_id: 0,
            version: 0,
        }
    }

    pub fn initialize(&mut self, params: Value) -> Value {
        let result = self.request("initialize", params);
        self.notify("initialized", json!({}));
        result
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.input.as_ref().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.write(frame(json!({"jsonrpc": "2.0", "method": method, "params": params})));
    }

    /// Sends a request without waiting, and returns its id.
    pub fn send(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        self.write(frame(json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params})));
        self.last_id
    }

    /// The first message, old or new, for which `is_wanted` holds.
    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(index);
            }
            let next = self.output.recv_timeout(PATIENCE);
            let next = next.unwrap_or_else(|error| panic!("{error}; unread: {:#?}", self.unread));
            if next["method"].is_string() && !next["id"].is_null() && self.input.is_some() {
                let (key, value) =
                    if self.refuses { ("error", json!({"code": 1, "message": "no"})) } else { ("result", Value::Null) };
                self.write(frame(json!({"jsonrpc": "2.0", "id": next["id"], key: value})));
            }
            self.unread.push(next);
        }
    }

    pub fn response(&mut self, id: impl Into<Value>) -> Value {
        let id = id.into();
        self.wait_for(|message| message["id"] == id && message["method"].is_null())
    }

    /// The result of a request that must succeed.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        let response = self.response(id);
        response.get("result").unwrap_or_else(|| panic!("{method}: {response}")).clone()
    }

    /// The error of a request that must fail.
    pub fn error(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        let response = self.response(id);
        response.get("error").unwrap_or_else(|| panic!("{method}: {response}")).clone()
    }

    pub fn uri(&self, file: &str) -> String {
        uri(&self.root.join(file))
    }

    pub fn document(&self, file: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(file)}})
    }

    /// The parameters of a request at `place`.
    pub fn cursor(&self, place: &str) -> Value {
        let file = place.rsplitn(3, ':').last().unwrap();
        let at = &place[file.len() + 1..];
        json!({"textDocument": {"uri": self.uri(file)}, "position": position(at)})
    }

    pub fn open(&mut self, file: &str, text: &str) {
        self.version += 1;
        let document = json!({"uri": self.uri(file), "languageId": "", "version": self.version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// Puts `text` between two positions, each written `line:col`.
    pub fn edit(&mut self, file: &str, from: &str, to: &str, text: &str) {
        self.change(file, json!([{"range": {"start": position(from), "end": position(to)}, "text": text}]));
    }

    pub fn change(&mut self, file: &str, changes: Value) {
        self.version += 1;
        let document = json!({"uri": self.uri(file), "version": self.version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
    }

    /// Only on Linux does the server see a change by itself between requests.
    pub fn report_if_unwatched(&mut self, file: &str) {
        if !cfg!(target_os = "linux") {
            self.notify("workspace/didChangeWatchedFiles", json!({"changes": [{"uri": self.uri(file), "type": 2}]}));
        }
    }

    pub fn close(&mut self, file: &str) {
        self.notify("textDocument/didClose", self.document(file));
    }

    /// The result of `textDocument/METHOD` at `place`.
    pub fn ask(&mut self, method: &str, place: &str) -> Value {
        self.request(&format!("textDocument/{method}"), self.cursor(place))
    }

    /// The places that `textDocument/METHOD` lists.
    pub fn jump(&mut self, method: &str, place: &str) -> Vec<String> {
        let result = self.ask(method, place);
        self.places(&result)
    }

    pub fn definition(&mut self, place: &str) -> Vec<String> {
        self.jump("definition", place)
    }

    pub fn references(&mut self, place: &str, include_declaration: bool) -> Vec<String> {
        let mut params = self.cursor(place);
        params["context"] = json!({"includeDeclaration": include_declaration});
        let result = self.request("textDocument/references", params);
        self.places(&result)
    }

    pub fn places(&self, locations: &Value) -> Vec<String> {
        let place = |location: &Value| format!("{}:{}", self.file(&location["uri"]), start(&location["range"]));
        locations.as_array().into_iter().flatten().map(place).collect()
    }

    /// The file that `uri` names: relative to the root, or absolute outside it.
    pub fn file(&self, uri: &Value) -> String {
        let path = Url::parse(uri.as_str().unwrap()).unwrap().to_file_path().unwrap();
        xstitch::platform::spelled(path.strip_prefix(&self.root).unwrap_or(&path))
    }

    /// Waits for the server to end by itself, and returns its exit status.
    pub fn status(&mut self) -> Option<i32> {
        self.server.wait().unwrap().code()
    }

    pub fn hang_up(&mut self) {
        self.input = None;
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

pub fn uri(path: &Path) -> String {
    Url::from_file_path(path).unwrap().into()
}

pub fn frame(body: impl ToString) -> String {
    let body = body.to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

/// The protocol's position for `line:col`.
pub fn position(at: &str) -> Value {
    let (line, col) = at.split_once(':').unwrap();
    json!({"line": line.parse::<u32>().unwrap() - 1, "character": col.parse::<u32>().unwrap() - 1})
}

/// Where `range` starts, as `line:col`.
pub fn start(range: &Value) -> String {
    let number = |name: &str| range["start"][name].as_u64().unwrap() + 1;
    format!("{}:{}", number("line"), number("character"))
}
