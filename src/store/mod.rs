//! The index in SQLite: files, their names, graphs, root paths and alias paths. Knows no language.

mod handle;
mod names;
mod open;
mod packing;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rusqlite::{Connection, OptionalExtension, TransactionBehavior, params};
use xxhash_rust::xxh3::xxh3_64_with_seed;

pub(crate) use names::NameFilter;
pub(crate) use open::{OpenError, delete, size_on_disk};
pub(crate) use packing::Packed;

use crate::graph::{AliasPath, FileGraph, NodeId, Outward, Symbol};
use crate::source::LineCounts;

pub(crate) type Result<T> = rusqlite::Result<T>;

/// A stored version of a file. An id is never used for another version.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RowId(i64);

#[derive(Clone)]
pub(crate) struct Row {
    pub id: RowId,
    pub content: u64,
    pub stamp: u64,
    pub names: NameFilter,
    pub lines: LineCounts,
}

/// A graph that is ready to be stored.
pub(crate) struct Record {
    pub path: Arc<str>,
    pub content: u64,
    pub stamp: u64,
    pub graph: Arc<FileGraph>,
    pub packed: Packed,
    /// What [`FileGraph::outward`] gave.
    pub outward: Option<Vec<u8>>,
    pub names: NameFilter,
    pub lines: LineCounts,
}

pub(crate) struct Store {
    connection: Connection,
    /// `None` in memory.
    path: Option<PathBuf>,
    /// After the connection, so that it is closed last.
    handle: Option<Arc<handle::Handle>>,
}

impl Store {
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Whether its path now leads to another file, or to none.
    pub fn was_deleted(&self) -> bool {
        self.handle.as_ref().zip(self.path()).is_some_and(|(handle, path)| !handle.is_at(path))
    }

    /// Changes whenever another connection has written.
    pub fn version(&self) -> Result<i64> {
        self.connection.prepare_cached("PRAGMA data_version")?.query_row([], |row| row.get(0))
    }

    /// Every stored file. A damaged row is left out, so its file is built again.
    pub fn rows(&self) -> Result<Vec<(Arc<str>, Row)>> {
        self.connection.prepare(SELECT_ROWS)?.query_map([], read_row)?.filter_map(Result::transpose).collect()
    }

    /// `None` if the row has been replaced.
    pub fn graph(&self, id: RowId) -> Result<Option<Packed>> {
        // The open row keeps one snapshot for all three reads.
        let read = |found: &rusqlite::Row<'_>| {
            let blob = self.connection.blob_open(rusqlite::MAIN_DB, c"graphs", c"data", id.0, true)?;
            let mut packed = Packed::blank(blob.len(), self.aliases(id)?, found.get(0)?);
            blob.read_at_exact(packed.data_mut(), 0).map(|()| packed)
        };
        self.connection.prepare_cached("SELECT checksum FROM graphs WHERE file = ?")?.query_row([id.0], read).optional()
    }

    fn aliases(&self, id: RowId) -> Result<Vec<AliasPath>> {
        let select = "SELECT reference, definition FROM alias_paths WHERE file = ? ORDER BY 1, 2";
        let alias = |found: &rusqlite::Row<'_>| {
            Ok(AliasPath { reference: NodeId(found.get(0)?), definition: NodeId(found.get(1)?) })
        };
        self.connection.prepare_cached(select)?.query_map([id.0], alias)?.collect()
    }

    /// For each of `rows`, what [`Outward::named`] gives. It is `None` too if that is lost or damaged.
    pub fn outward(&mut self, rows: &[&Row], name: &str) -> Result<Vec<Option<Vec<Outward>>>> {
        // One transaction takes the lock once.
        let transaction = self.connection.transaction()?;
        let mut select = transaction.prepare("SELECT checksum, data FROM outward WHERE file = ?")?;
        let read = |row: &&Row| {
            let found = select.query_row([row.id.0], |found| {
                let data = found.get_ref(1)?.as_blob()?;
                let is_sound = found.get::<_, i64>(0)? == xxh3_64_with_seed(data, row.content) as i64;
                Ok(is_sound.then(|| Outward::named(data, name)).flatten())
            });
            Ok(found.optional()?.flatten())
        };
        rows.iter().map(read).collect()
    }

    /// The files with a path from the root that pops `symbol` first.
    pub fn with_root_path(&self, symbol: Symbol) -> Result<Vec<String>> {
        let mut select =
            self.connection.prepare_cached("SELECT path FROM root_paths JOIN files ON file = id WHERE symbol = ?")?;
        select.query_map([symbol.0 as i64], |row| row.get(0))?.collect()
    }

    /// Fails if rows of `root_paths` are lost or changed, which no lookup would show.
    pub fn check_root_paths(&self) -> Result<()> {
        let sums = "SELECT 1 WHERE (SELECT total(symbol & 0xFFFFFF) FROM root_paths NOT INDEXED) = (SELECT total(root_sum) FROM files)";
        self.connection.query_row(sums, [], |_| Ok(()))
    }

    /// Stores all of `records` or none, each in place of what its path had.
    pub fn write(&mut self, records: &[Record]) -> Result<Vec<Row>> {
        let transaction = self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let rows = records.iter().map(|record| insert(&transaction, record)).collect::<Result<_>>()?;
        transaction.commit()?;
        Ok(rows)
    }

    /// Records new stamps for files whose content has not changed.
    pub fn restamp(&mut self, stamps: &[(RowId, u64)]) -> Result<()> {
        let transaction = self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        for (id, stamp) in stamps {
            transaction.prepare_cached("UPDATE files SET stamp = ? WHERE id = ?")?.execute([*stamp as i64, id.0])?;
        }
        transaction.commit()
    }

    pub fn remove(&mut self, ids: &[RowId]) -> Result<()> {
        let transaction = self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        for id in ids {
            transaction.prepare_cached("DELETE FROM files WHERE id = ?")?.execute([id.0])?;
        }
        transaction.commit()
    }
}

fn insert(connection: &Connection, record: &Record) -> Result<Row> {
    let Record { path, content, stamp, graph, packed, outward, names, lines } = record;
    // Another process may have stored the whole graph in the meantime.
    if let Some(whole) = names.is_of_excerpt().then(|| whole_row(connection, path, *content)).transpose()?.flatten() {
        return Ok(whole);
    }
    connection.prepare_cached("DELETE FROM files WHERE path = ?")?.execute([&**path])?;
    let checksum = row_checksum(path, *content, [names.bytes(), &lines.0]);
    let root_symbols = graph.root_symbols();
    let root_sum: i64 = root_symbols.iter().map(|symbol| symbol.0 as i64 & 0xFF_FFFF).sum();
    let id = connection
        .prepare_cached(
            "INSERT INTO files (path, content, stamp, names, lines, checksum, root_sum) VALUES (?, ?, ?, ?, ?, ?, ?)",
        )?
        .insert(params![&**path, *content as i64, *stamp as i64, names.bytes(), &*lines.0, checksum, root_sum])?;
    connection.prepare_cached("INSERT INTO graphs VALUES (?, ?, ?)")?.execute(params![
        id,
        packed.checksum,
        packed.data()
    ])?;
    if let Some(data) = outward {
        let checksum = xxh3_64_with_seed(data, *content) as i64;
        connection.prepare_cached("INSERT INTO outward VALUES (?, ?, ?)")?.execute(params![id, checksum, data])?;
    }
    let mut add_root = connection.prepare_cached("INSERT INTO root_paths VALUES (?, ?)")?;
    for symbol in root_symbols {
        add_root.execute([symbol.0 as i64, id])?;
    }
    let mut add_alias = connection.prepare_cached("INSERT INTO alias_paths VALUES (?, ?, ?)")?;
    for alias in graph.aliases() {
        add_alias.execute(params![id, alias.reference.0, alias.definition.0])?;
    }
    Ok(Row { id: RowId(id), content: *content, stamp: *stamp, names: names.clone(), lines: lines.clone() })
}

fn whole_row(connection: &Connection, path: &str, content: u64) -> Result<Option<Row>> {
    let mut select = connection.prepare_cached(&format!("{SELECT_ROWS} WHERE path = ?"))?;
    let row = select.query_row([path], read_row).optional()?.flatten().map(|(_, row)| row);
    Ok(row.filter(|row| row.content == content && !row.names.is_of_excerpt()))
}

const SELECT_ROWS: &str = "SELECT path, id, content, stamp, names, lines, checksum FROM files";

/// `None` if it is damaged.
fn read_row(row: &rusqlite::Row<'_>) -> Result<Option<(Arc<str>, Row)>> {
    let (path, content, names) = (row.get_ref(0)?.as_str()?, row.get::<_, i64>(2)? as u64, row.get_ref(4)?.as_blob()?);
    let (id, stamp) = (RowId(row.get(1)?), row.get::<_, i64>(3)? as u64);
    let lines = row.get_ref(5)?.as_blob()?;
    let is_sound = row.get::<_, i64>(6)? == row_checksum(path, content, [names, lines]);
    let (names, lines) = (NameFilter::from_bytes(names), LineCounts(lines.into()));
    Ok(is_sound.then(|| (path.into(), Row { id, content, stamp, names, lines })))
}

fn row_checksum(path: &str, content: u64, blobs: [&[u8]; 2]) -> i64 {
    blobs.iter().fold(xxh3_64_with_seed(path.as_bytes(), content), |seed, blob| xxh3_64_with_seed(blob, seed)) as i64
}
