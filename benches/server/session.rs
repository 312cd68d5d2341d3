//! A running server, and how long its answers take.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, anyhow};
use serde_json::{Value, json};
use url::Url;

/// A file relative to the root, and a line and a column from 0.
#[derive(Clone)]
pub struct Place {
    pub file: String,
    pub line: u64,
    pub character: u64,
}

pub struct Session {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    root: PathBuf,
    /// Serves as request id and as buffer version.
    counter: u32,
}

impl Session {
    pub fn start(mut command: Command, root: &Path) -> Result<Session> {
        let mut server = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = server.stdin.take().zip(server.stdout.take()).context("no pipes")?;
        let mut session = Session { server, input, output: BufReader::new(output), root: root.into(), counter: 0 };
        session.request("initialize", json!({"rootUri": session.uri("")?, "capabilities": {}}))?;
        session.send(json!({"method": "initialized", "params": {}}))?;
        Ok(session)
    }

    /// The result, and the milliseconds until its last byte had come.
    pub fn request(&mut self, method: &str, params: Value) -> Result<(Value, f64)> {
        self.counter += 1;
        let start = Instant::now();
        self.send(json!({"id": self.counter, "method": method, "params": params}))?;
        loop {
            let (mut message, elapsed) = self.receive(start)?;
            if message["id"] == self.counter {
                let result = message.get_mut("result").map(Value::take);
                return Ok((result.with_context(|| format!("{method}: {message}"))?, elapsed));
            }
        }
    }

    /// Edits `file`, and gives the milliseconds until its diagnostics have come.
    pub fn diagnose(&mut self, file: &str) -> Result<f64> {
        let start = Instant::now();
        self.edit(file)?;
        loop {
            let (message, elapsed) = self.receive(start)?;
            if message["method"] == "textDocument/publishDiagnostics" && message["params"]["version"] == self.counter {
                return Ok(elapsed);
            }
        }
    }

    pub fn ask(&mut self, method: &str, place: &Place) -> Result<(Value, f64)> {
        let position = json!({"line": place.line, "character": place.character});
        let params = json!({"textDocument": {"uri": self.uri(&place.file)?}, "position": position});
        self.request(&format!("textDocument/{method}"), params)
    }

    pub fn open(&mut self, file: &str) -> Result<()> {
        let text = String::from_utf8_lossy(&std::fs::read(self.root.join(file))?).into_owned();
        let document = json!({"uri": self.uri(file)?, "version": 0, "text": text});
        self.send(json!({"method": "textDocument/didOpen", "params": {"textDocument": document}}))
    }

    /// Adds a function at the end, so that no place moves.
    pub fn edit(&mut self, file: &str) -> Result<()> {
        self.counter += 1;
        let end = json!({"line": i32::MAX, "character": 0});
        let text = format!("\nadded_{}(List) -> [List].\n", self.counter);
        let params = json!({
            "textDocument": {"uri": self.uri(file)?, "version": self.counter},
            "contentChanges": [{"range": {"start": end, "end": end}, "text": text}],
        });
        self.send(json!({"method": "textDocument/didChange", "params": params}))
    }

    pub fn close(&mut self, file: &str) -> Result<()> {
        self.send(json!({"method": "textDocument/didClose", "params": {"textDocument": {"uri": self.uri(file)?}}}))
    }

    /// A figure of the server's `/proc/PID/status` in MiB, where there is such a file.
    pub fn memory(&self, field: &str) -> Option<u64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.server.id())).ok()?;
        let kib: u64 = status.lines().find(|line| line.starts_with(field))?.split_whitespace().nth(1)?.parse().ok()?;
        Some(kib / 1024)
    }

    fn uri(&self, file: &str) -> Result<String> {
        Ok(Url::from_file_path(self.root.join(file)).map_err(|()| anyhow!("{file} has no URI"))?.into())
    }

    /// The next message, and the milliseconds from `start` until its last byte had come.
    fn receive(&mut self, start: Instant) -> Result<(Value, f64)> {
        let mut header = String::new();
        self.output.read_line(&mut header)?;
        let length = header.strip_prefix("Content-Length:").context("the server has stopped")?.trim().parse()?;
        self.output.read_line(&mut header)?;
        let mut body = vec![0; length];
        self.output.read_exact(&mut body)?;
        let elapsed = start.elapsed().as_secs_f64() * 1e3;
        Ok((serde_json::from_slice(&body)?, elapsed))
    }

    fn send(&mut self, mut message: Value) -> Result<()> {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        Ok(self.input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
