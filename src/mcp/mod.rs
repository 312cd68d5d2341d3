//! A Model Context Protocol server, through which a coding agent asks one warm engine.

mod report;
mod tools;

use std::path::Path;
use std::sync::Arc;

use rmcp::model::{
    CallToolRequestParams, CallToolResponse, CallToolResult, ContentBlock, Implementation, ListToolsResult,
    PaginatedRequestParams, ServerCapabilities, ServerConfig,
};
use rmcp::service::{RequestContext, ServerInitializeError};
use rmcp::{ErrorData, RoleServer, ServerHandler, ServiceExt};
use tokio::sync::Mutex;

use crate::{Engine, Error, Options, Result};

const INSTRUCTIONS: &str = "Precise navigation in Erlang, Python, Rust, Solidity and TypeScript, with no build. \
    Prefer `references` to a text search: it follows renamed imports and tells namesakes apart. \
    Files are checked before each call, so your edits are seen. An answer is whole unless it says otherwise.";

/// Whether the server may change the project's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// It writes nothing but the index.
    ReadOnly,
    /// It has the tool `rename` too.
    Write,
}

/// Serves the project at `root` on stdin and stdout, until the client goes away.
pub fn serve(root: &Path, options: Options, access: Access) -> Result<()> {
    let mut options = options.manual_refresh();
    options.leaves_journal = access == Access::ReadOnly;
    let server = Server { engine: Arc::new(Mutex::new(Engine::open(root, options)?)), access };
    let mut builder = tokio::runtime::Builder::new_current_thread();
    let runtime = builder.enable_all().thread_stack_size(16 << 20).build().map_err(Error::io("stdin"))?;
    let served = runtime.block_on(async {
        match server.serve(rmcp::transport::stdio()).await {
            Ok(running) => running.waiting().await.map(drop).map_err(|error| error.to_string()),
            Err(ServerInitializeError::ConnectionClosed(_)) => Ok(()),
            Err(error) => Err(error.to_string()),
        }
    });
    // A thread may still be blocked on stdin.
    runtime.shutdown_background();
    served.map_err(Error::Invalid)
}

struct Server {
    engine: Arc<Mutex<Engine>>,
    access: Access,
}

impl ServerHandler for Server {
    fn get_info(&self) -> ServerConfig {
        ServerConfig::new(ServerCapabilities::builder().enable_tools().build())
            .with_server_info(Implementation::new("xstitch", env!("CARGO_PKG_VERSION")))
            .with_instructions(INSTRUCTIONS)
    }

    async fn list_tools(
        &self,
        _request: Option<PaginatedRequestParams>,
        _context: RequestContext<RoleServer>,
    ) -> Result<ListToolsResult, ErrorData> {
        Ok(ListToolsResult::with_all_items(tools::offered(self.access).map(tools::Tool::describe).collect()))
    }

    async fn call_tool(
        &self,
        request: CallToolRequestParams,
        context: RequestContext<RoleServer>,
    ) -> Result<CallToolResponse, ErrorData> {
        let tool = tools::offered(self.access).find(|tool| tool.name == request.name).ok_or_else(|| {
            let hint = if request.name == "rename" { "; the server was not started with --allow-write" } else { "" };
            ErrorData::invalid_params(format!("there is no tool `{}`{hint}", request.name), None)
        })?;
        let mut engine = self.engine.clone().lock_owned().await;
        let (canceller, arguments) = (engine.canceller(), request.arguments.unwrap_or_default());
        canceller.reset();
        // The engine stays locked until the result is taken, so that a late cancellation cannot hit the next call.
        let mut job = tokio::task::spawn_blocking(move || (tool.call(&mut engine, arguments), engine));
        let done = match context.ct.run_until_cancelled(&mut job).await {
            Some(done) => done,
            None => {
                canceller.cancel();
                job.await
            }
        };
        Ok(match done.map_err(|error| ErrorData::internal_error(error.to_string(), None))?.0 {
            Ok(text) => CallToolResult::success(vec![ContentBlock::text(text)]),
            Err(error) => CallToolResult::error(vec![ContentBlock::text(report::error(&error))]),
        }
        .into())
    }
}
