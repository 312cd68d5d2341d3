//! `xstitch mcp`, through the official client SDK.

use rmcp::model::CallToolRequestParams;
use rmcp::service::RunningService;
use rmcp::transport::TokioChildProcess;
use rmcp::{RoleClient, ServiceExt};
use serde_json::{Value, json};

use crate::support::{BINARY, Project};

const CART: &str = "export interface Priced { total(): number }\n\
    export class Cart implements Priced {\n  total() { return 1; }\n}\n\
    export function pay(cart: Cart, loose: any) {\n  return cart.total() + loose.total();\n}\n";
const SHOP: &str = "import { pay as charge, Cart } from './cart';\n\
    export class Shop {\n  close() { charge(new Cart(), 0); }\n}\n";

struct Agent {
    // Dropped before the runtime that it runs on.
    client: RunningService<RoleClient, ()>,
    runtime: tokio::runtime::Runtime,
}

impl Agent {
    fn start(project: &Project, flags: &[&str]) -> Agent {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let mut command = tokio::process::Command::new(BINARY);
        command.args(["mcp", "--project", ".", "--db", "../index.db"]).args(flags).current_dir(project.root());
        let client = runtime.block_on(async { ().serve(TokioChildProcess::new(command).unwrap()).await.unwrap() });
        Agent { client, runtime }
    }

    fn tools(&self) -> Vec<String> {
        self.runtime.block_on(self.client.list_all_tools()).unwrap().into_iter().map(|tool| tool.name.into()).collect()
    }

    fn call(&self, tool: &'static str, arguments: Value) -> Result<String, String> {
        let request = CallToolRequestParams::new(tool).with_arguments(arguments.as_object().unwrap().clone());
        let result = self.runtime.block_on(self.client.call_tool(request)).map_err(|error| error.to_string())?;
        let text = result.content[0].as_text().unwrap().text.clone();
        if result.is_error == Some(true) { Err(text) } else { Ok(text) }
    }

    fn ask(&self, tool: &'static str, target: &str) -> String {
        self.call(tool, json!({"target": target})).unwrap()
    }
}

impl Drop for Agent {
    fn drop(&mut self) {
        let _ = self.runtime.block_on(self.client.close());
    }
}

fn shop() -> Project {
    Project::new(&[("cart.ts", CART), ("shop.ts", SHOP)])
}

#[test]
fn answers_have_the_line_the_function_around_it_and_what_is_undecided() {
    let project = shop();
    let agent = Agent::start(&project, &[]);
    assert_eq!(
        agent.ask("references", "cart.ts:3:total"),
        "1 reference to Cart.total, in 1 file.\n\
         1 more place may refer to it, and could not be decided. Those come last, marked `undecided`.\n\
         cart.ts:6:15 (in pay): return cart.total() + loose.total();\n\
         cart.ts:6:31 (undecided; in pay): return cart.total() + loose.total();"
    );
    assert!(agent.ask("references", "pay").contains("shop.ts:3:13 (in Shop.close; via charge): close()"));
    assert!(agent.ask("definition", "shop.ts:3:charge").contains("cart.ts:5:17 (function pay; via charge)"));
    assert!(agent.ask("implementations", "Priced").contains("cart.ts:2:14 (class Cart)"));
    assert!(agent.ask("callees", "pay").contains("cart.ts:6:15 (Cart.total)"));
    let callers = agent.call("callers", json!({"target": "Cart.total", "depth": 2})).unwrap();
    assert!(callers.contains("shop.ts:3:13 (Shop.close, caller of pay; via charge)"), "{callers}");
    assert!(agent.call("symbols", json!({"query": "clos"})).unwrap().contains("shop.ts:3:3 (method Shop.close)"));
}

#[test]
fn pages_say_that_they_are_cut_off_and_changes_on_disk_are_seen() {
    let project = shop();
    let agent = Agent::start(&project, &[]);
    assert!(agent.ask("references", "Shop").starts_with("0 references."));
    project.write("main.ts", format!("import {{ Shop }} from './shop';\n{}", "new Shop();\n".repeat(59)));
    let first = agent.ask("references", "Shop");
    assert!(first.starts_with("60 references") && first.ends_with("Ask again with offset=50 for more."), "{first}");
    let second = agent.call("references", json!({"target": "Shop", "offset": 50})).unwrap();
    assert_eq!((second.lines().count(), second.lines().last()), (11, Some("main.ts:60:5: new Shop();")));
    let symbols = agent.call("symbols", json!({"query": "c", "limit": 1})).unwrap();
    assert!(symbols.starts_with("More than 1 symbol.") && symbols.contains("offset=1"), "{symbols}");
}

#[test]
fn nothing_is_written_unless_the_server_was_told_that_it_may() {
    let (project, rename) = (shop(), json!({"target": "cart.ts:5:pay", "new_name": "settle"}));
    let agent = Agent::start(&project, &[]);
    assert_eq!(agent.tools().join(" "), "definition references implementations callers callees symbols rename_preview");
    assert!(agent.call("rename_preview", rename.clone()).unwrap().contains("+import { settle as charge"));
    assert!(agent.call("rename", rename.clone()).unwrap_err().contains("--allow-write"));
    assert_eq!(project.read("shop.ts"), SHOP);
    let agent = Agent::start(&project, &["--allow-write"]);
    assert!(agent.call("rename", rename).unwrap().starts_with("Made 2 edits in 2 files."));
    assert!(agent.ask("references", "settle").contains("shop.ts:3:13"));
}

#[test]
fn a_bad_call_is_explained_and_no_file_outside_is_read() {
    let project = shop();
    std::fs::write(project.outside("private.ts"), "export const secret = 1;\n").unwrap();
    let agent = Agent::start(&project, &[]);
    for path in ["../private.ts".into(), project.outside("private.ts").display().to_string()] {
        let error = agent.call("definition", json!({"target": format!("{path}:1:secret")})).unwrap_err();
        assert!(error.contains("neither in the project"), "{error}");
    }
    assert!(agent.call("references", json!({})).unwrap_err().contains("missing field `target`"));
    let choices = agent.call("references", json!({"target": "total"})).unwrap_err();
    assert!(choices.contains("cart.ts:1:27 (method Priced.total)"), "{choices}");
}
