//! Hover, outlines, and the search for symbols.

use serde_json::{Value, json};

use super::client::Client;
use crate::support::Project;

const ERLANG: &str = r#"%% Licence text.

%% @doc Knows the tides.
-module(tide).
-record(ship, {name :: atom(),
               %% In metres.
               draught = 1}).
-define(DEEP(X), X > 9).
-spec ebb({a, b}, <<_:8, _:_*8>>) -> ok.

%%--------------------
%% @doc The depth.
%% @end
%%--------------------
-spec ebb(Hours) -> integer().
ebb(Hours) when Hours > 0 ->
    9 - Hours;
ebb(_) -> 9.

ebb(_, _) -> ok. % Not about flood.
flood() -> ok.

-doc """
    Neither *in* nor out.
    """.
-doc #{since => "1"}.
slack() -> ok.
-type depth() :: 0..9.
"#;

/// The hover on the first `needle` of the project's one file.
fn hover(client: &mut Client, file: &str, text: &str, needle: &str) -> String {
    let lines: Vec<&str> = text[..text.find(needle).unwrap()].split('\n').collect();
    let place = format!("{file}:{}:{}", lines.len(), lines.last().unwrap().len() + 1);
    client.ask("hover", &place)["contents"]["value"].as_str().unwrap_or_default().into()
}

/// `name(child child)`, for each symbol.
fn outline(file: &str, text: &str) -> String {
    fn show(symbols: &Value) -> String {
        let each = symbols.as_array().unwrap().iter().map(|symbol| match show(&symbol["children"]) {
            children if children.is_empty() => symbol["name"].as_str().unwrap().into(),
            children => format!("{}({children})", symbol["name"].as_str().unwrap()),
        });
        each.collect::<Vec<String>>().join(" ")
    }
    let project = Project::new(&[(file, text)]);
    let capabilities = json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}});
    let mut client = Client::with_capabilities(&project, capabilities);
    show(&client.request("textDocument/documentSymbol", client.document(file)))
}

#[test]
fn erlang_hover_shows_the_spec_the_head_and_the_comment() {
    let project = Project::new(&[("tide.erl", ERLANG)]);
    let mut client = Client::start(&project);
    for (needle, expected) in [
        ("tide)", "tide\n\n-module(tide).\n\nKnows the tides."),
        ("ebb(_) ", "tide:ebb/1\n\n-spec ebb(Hours) -> integer().\nebb(Hours) when Hours > 0\n\nThe depth."),
        ("ebb(_, _)", "tide:ebb/2\n\n-spec ebb({a, b}, <<_:8, _:_*8>>) -> ok.\nebb(_, _)"),
        ("flood()", "tide:flood/0\n\nflood()"),
        ("slack()", "tide:slack/0\n\nslack()\n\nNeither *in* nor out."),
        ("draught", "#ship.draught\n\ndraught = 1\n\nIn metres."),
        ("DEEP", "?DEEP/1\n\n-define(DEEP(X), X > 9)."),
        ("Hours;", "Hours\n\nebb(Hours) when Hours > 0 ->"),
    ] {
        assert_eq!(hover(&mut client, "tide.erl", ERLANG, needle), expected);
    }
    let mut client =
        Client::with_capabilities(&project, json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}}}));
    assert_eq!(hover(&mut client, "tide.erl", ERLANG, "flood()"), "`tide:flood/0`\n\n```erlang\nflood()\n```");
}

#[test]
fn an_outline_is_nested_or_flat_as_the_client_can_take() {
    assert_eq!(outline("tide.erl", ERLANG), "tide #ship(name draught) ?DEEP/1 ebb/1 ebb/2 flood/0 slack/0 depth/0");
    let project = Project::new(&[("tide.erl", ERLANG)]);
    let mut client = Client::start(&project);
    let flat = client.request("textDocument/documentSymbol", client.document("tide.erl"));
    assert_eq!(
        (&flat[2]["name"], &flat[2]["containerName"], &flat[2]["kind"]),
        (&json!("name"), &json!("#ship"), &json!(8))
    );
    assert_eq!(flat[5]["location"]["range"]["end"]["line"], 17);
}

#[test]
fn symbols_are_matched_fuzzily_and_ranked() {
    let project = Project::new(&[
        ("a.erl", "-module(a).\n-import(b, [rev/1]).\nremove_every(Rev) -> Rev.\nreverse(_) -> ok.\n"),
        ("b.erl", "-module(b).\nrev(_) -> ok.\nreverse(_, _) -> ok.\n"),
    ]);
    let mut client = Client::start(&project);
    let mut names = |query: &str| {
        let found = client.request("workspace/symbol", json!({"query": query}));
        found.as_array().unwrap().iter().map(|symbol| symbol["name"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(names("REV"), ["b:rev/1", "a:reverse/1", "b:reverse/2", "a:remove_every/1"]);
    assert_eq!(names("b:rvs"), ["b:reverse/2"]);
    assert_eq!(names("reverse/2"), ["b:reverse/2"]);
    assert_eq!(names("b:"), ["b:rev/1", "b:reverse/2"]);
    assert_eq!(names("").len(), 6);

    assert_eq!(project.run(&["symbols", "rev", "--limit", "2"]).places(), ["b.erl:2:1", "a.erl:4:1"]);
    let rows = project.run(&["symbols", "rev", "--limit", "2", "--format", "json"]).json();
    assert_eq!((&rows[0]["symbol"], &rows[1]["class"]), (&json!("a:reverse/1"), &json!("definition")));
    assert_eq!(project.run(&["symbols", "zzz"]).status, 1);
}

const TYPESCRIPT: &str = "import { far } from './far';
/**
 * Knows the tides.
 * @see far
 */
export class Tide {
  /** In metres. */
  @logged
  depth(hours: number): { metres: number } {
    const local = far({ key: hours });
    return local;
  }
}
// Rises.
const flood = (hours: number) => hours + 1; /* Not about Phase. */
export enum Phase { Ebb, Flood }
";

#[test]
fn typescript_has_heads_comments_and_an_outline() {
    let project = Project::new(&[("tide.ts", TYPESCRIPT)]);
    let mut client = Client::start(&project);
    for (needle, expected) in [
        ("Tide {", "Tide\n\nexport class Tide\n\nKnows the tides.\n\n@see far"),
        ("depth", "Tide.depth\n\ndepth(hours: number): { metres: number }\n\nIn metres."),
        ("flood", "flood\n\nconst flood = (hours: number) =>\n\nRises."),
        ("Phase {", "Phase\n\nexport enum Phase { Ebb, Flood }"),
        ("hours }", "hours\n\nhours: number"),
    ] {
        assert_eq!(hover(&mut client, "tide.ts", TYPESCRIPT, needle), expected);
    }
    assert_eq!(outline("tide.ts", TYPESCRIPT), "Tide(depth(metres)) flood Phase(Ebb Flood)");
}

const PYTHON: &str = "class Tide:
    '''Knows the tides.

    And the moon.
    '''
    # In metres.
    level: int = 0
    def ebb(self, time: int) -> int:
        '''The depth.'''
        fallen = time
        return self.level - fallen
";

#[test]
fn python_has_heads_docstrings_and_an_outline() {
    let project = Project::new(&[("sea.py", PYTHON)]);
    let mut client = Client::start(&project);
    for (needle, expected) in [
        ("Tide:", "sea.Tide\n\nclass Tide\n\nKnows the tides.\n\nAnd the moon."),
        ("ebb", "sea.Tide.ebb\n\ndef ebb(self, time: int) -> int\n\nThe depth."),
        ("level -", "sea.Tide.level\n\nlevel: int = 0\n\nIn metres."),
    ] {
        assert_eq!(hover(&mut client, "sea.py", PYTHON, needle), expected);
    }
    assert_eq!(outline("sea.py", PYTHON), "Tide(level ebb)");
}

const RUST: &str = "/// Knows the tides.
#[derive(Debug)]
pub struct Tide {
    level: u8,
}
impl Tide {
    /// The depth.
    #[inline]
    pub fn ebb(&self, time: u8) -> u8 {
        self.level - time
    }
}
mod moon {
    enum Phase { New }
}
";

#[test]
fn rust_has_heads_comments_and_an_outline() {
    let project = Project::new(&[("lib.rs", RUST)]);
    let mut client = Client::start(&project);
    for (needle, expected) in [
        ("Tide {", "Tide\n\npub struct Tide {\n    level: u8,\n}\n\nKnows the tides."),
        ("ebb", "Tide::ebb\n\npub fn ebb(&self, time: u8) -> u8\n\nThe depth."),
        ("level -", "Tide::level\n\nlevel: u8"),
    ] {
        assert_eq!(hover(&mut client, "lib.rs", RUST, needle), expected);
    }
    assert_eq!(outline("lib.rs", RUST), "Tide(level) impl Tide(ebb) moon(Phase(New))");
}

const SOLIDITY: &str = "import {Far} from './Far.sol';
/// @title Knows the tides
contract Tide {
    struct Ship { uint draught; }
    uint public level;
    /**
     * @notice The depth.
     * @param time Since high water.
     */
    // solhint-disable-next-line
    function ebb(
        uint time
    ) public view returns (uint) {
        uint fallen = time;
        return level - fallen;
    }
}
";

#[test]
fn solidity_has_heads_comments_and_an_outline() {
    let project = Project::new(&[("Tide.sol", SOLIDITY)]);
    let mut client = Client::start(&project);
    let ebb = "function ebb(\n    uint time\n) public view returns (uint)\n\n@notice The depth.\n\n@param time Since high water.";
    for (needle, expected) in [
        ("Tide {", "Tide\n\ncontract Tide\n\n@title Knows the tides"),
        ("ebb", &format!("Tide.ebb\n\n{ebb}")),
        ("level -", "Tide.level\n\nuint public level;"),
        ("time;", "time\n\nuint time"),
    ] {
        assert_eq!(hover(&mut client, "Tide.sol", SOLIDITY, needle), expected);
    }
    assert_eq!(outline("Tide.sol", SOLIDITY), "Tide(Ship(draught) level ebb)");
}
