//! The call hierarchy.

use lsp_types::Range;
use serde::Deserialize;
use serde_json::{Value, json};

use super::abilities::Abilities;
use super::client::{Reply, reply};
use super::documents::{Identifier, PositionParams};
use super::navigate::none_if_no_name;
use super::project::Project;
use super::state::Server;
use crate::calls::{Call, Function};
use crate::source::Span;

#[derive(Deserialize)]
pub(super) struct ItemParams {
    item: Item,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Item {
    uri: String,
    selection_range: Range,
}

impl From<ItemParams> for PositionParams {
    fn from(ItemParams { item }: ItemParams) -> PositionParams {
        let text_document = Identifier { uri: item.uri, version: None, text: None };
        PositionParams { text_document, position: item.selection_range.start }
    }
}

impl Server {
    pub(super) fn prepare_calls(&mut self, params: PositionParams) -> Reply {
        let abilities = self.abilities;
        let Some((project, target)) = self.cursor(&params)? else { return reply(()) };
        let roots = none_if_no_name(project.engine.callers(&target, 0))?.map(|answer| answer.items.roots);
        let items = |roots: Vec<Function>| roots.iter().map(|root| item(project, root, abilities)).collect::<Vec<_>>();
        reply(roots.filter(|roots| !roots.is_empty()).map(items))
    }

    pub(super) fn incoming_calls(&mut self, params: ItemParams) -> Reply {
        let (client, abilities) = (self.client.clone(), self.abilities);
        let Some((project, target)) = self.cursor(&params.into())? else { return reply(()) };
        let Some(answer) = none_if_no_name(project.engine.callers(&target, 1))? else { return reply(()) };
        let mut found: Vec<_> =
            client.unpack(answer).calls.iter().map(|call| link(project, "from", call, abilities)).collect();
        let root = project.engine.root().to_owned();
        self.ask_elsewhere(&root, &target, |project, target| {
            let calls = client.unpack(project.engine.callers(target, 1)?).calls;
            let own = calls.iter().filter(|call| project.owns(call.function.name.file.as_ref()));
            let links = own.map(|call| link(project, "from", call, abilities));
            let new: Vec<_> = links.filter(|link| !found.contains(link)).collect();
            found.extend(new);
            Ok(())
        })?;
        reply(found)
    }

    pub(super) fn outgoing_calls(&mut self, params: ItemParams) -> Reply {
        let (client, abilities) = (self.client.clone(), self.abilities);
        let Some((project, target)) = self.cursor(&params.into())? else { return reply(()) };
        let Some(answer) = none_if_no_name(project.engine.callees(&target, 1))? else { return reply(()) };
        reply(client.unpack(answer).calls.iter().map(|call| link(project, "to", call, abilities)).collect::<Vec<_>>())
    }
}

fn link(project: &Project, side: &str, call: &Call, abilities: Abilities) -> Value {
    let sites: Vec<Range> = call.calls.iter().map(|site| abilities.columns.range(&site.source, site.span)).collect();
    json!({side: item(project, &call.function, abilities), "fromRanges": sites})
}

fn item(project: &Project, Function { name, extent }: &Function, abilities: Abilities) -> Value {
    let whole = Span { start: extent.start.min(name.span.start), end: extent.end.max(name.span.end) };
    json!({
        "name": name.symbol,
        "kind": abilities.kind(&name.kind),
        "uri": *project.uri(&name.file),
        "range": abilities.columns.range(&name.source, whole),
        "selectionRange": abilities.columns.range(&name.source, name.span),
    })
}
