//! Opening, creating and deleting an index, without ever harming a file that is not one.

use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rusqlite::{Connection, ErrorCode, TransactionBehavior};

use super::handle::Handle;
use super::{Result, Store};
use crate::platform::is_on_network;

const SCHEMA: &str = include_str!("../../storage/schema.sql");
const SCHEMA_VERSION: i32 = 2;
const APPLICATION_ID: i32 = i32::from_be_bytes(*b"xsti");
const SQLITE_MAGIC: &[u8] = b"SQLite format 3\0";
const WRITE_AHEAD: &str = "WAL";
const ROLLBACK: &str = "DELETE";
const BUSY_TIMEOUT: Duration = Duration::from_secs(10);
const LOCK_TIMEOUT: Duration = Duration::from_secs(2);
const RETRY_DELAY: Duration = Duration::from_millis(2);

#[derive(Debug, thiserror::Error)]
pub(crate) enum OpenError {
    #[error("it is another program's database")]
    Foreign,
    #[error("it is not a database")]
    Unrecognised,
    #[error("it has another schema version")]
    OtherVersion,
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Sqlite(#[from] rusqlite::Error),
}

impl OpenError {
    /// Whether deleting the file would cure it.
    pub fn is_damage(&self) -> bool {
        match self {
            OpenError::Sqlite(error) => match error.sqlite_error_code() {
                Some(code) => matches!(
                    code,
                    ErrorCode::DatabaseCorrupt
                        | ErrorCode::NotADatabase
                        | ErrorCode::Unknown
                        | ErrorCode::ConstraintViolation
                ),
                // A column of the wrong type.
                None => true,
            },
            OpenError::Unrecognised | OpenError::OtherVersion => true,
            OpenError::Foreign | OpenError::Io(_) => false,
        }
    }
}

impl Store {
    pub fn open(path: &Path) -> std::result::Result<Store, OpenError> {
        // SQLite would read a relative `:memory:` or `file:x` as something other than a path.
        let path = std::path::absolute(path)?;
        path.parent().map(std::fs::create_dir_all).transpose()?;
        let _lock = lock_folder(&path, File::try_lock_shared);
        Store::connect(&path)
    }

    /// A new index in place of the one at `path`, which the caller knows to be ours.
    pub fn replace(path: &Path) -> std::result::Result<Store, OpenError> {
        let path = std::path::absolute(path)?;
        let _lock = lock_folder(&path, File::try_lock);
        remove_files(&path)?;
        Store::connect(&path)
    }

    fn connect(path: &Path) -> std::result::Result<Store, OpenError> {
        // A write-ahead log needs memory that all its users share, which two machines cannot.
        Store::connect_in_mode(path, if path.parent().is_some_and(is_on_network) { ROLLBACK } else { WRITE_AHEAD })
    }

    fn connect_in_mode(path: &Path, mode: &str) -> std::result::Result<Store, OpenError> {
        let mut connection = Connection::open(path)?;
        let handle = Some(Handle::of(path)?);
        connection.busy_timeout(BUSY_TIMEOUT)?;
        // Losing the last writes to a power cut only means building them again.
        connection.execute_batch("PRAGMA synchronous = OFF; PRAGMA foreign_keys = ON")?;
        if pragma(&connection, "application_id")? != APPLICATION_ID {
            create(&mut connection)?;
        }
        if pragma(&connection, "user_version")? != SCHEMA_VERSION {
            return Err(OpenError::OtherVersion);
        }
        match set_journal_mode(&connection, mode) {
            Err(error) if error.sqlite_error_code() == Some(ErrorCode::SystemIoFailure) => {
                set_journal_mode(&connection, ROLLBACK)?
            }
            result => result?,
        }
        // The first read opens the log, which must happen while the folder is locked.
        pragma(&connection, "user_version")?;
        Ok(Store { connection, path: Some(path.into()), handle })
    }

    pub fn in_memory() -> Result<Store> {
        let connection = Connection::open_in_memory()?;
        connection.execute_batch("PRAGMA foreign_keys = ON")?;
        connection.execute_batch(SCHEMA)?;
        Ok(Store { connection, path: None, handle: None })
    }

    /// Checks by its header alone that `path` is an index, empty or missing.
    pub fn check_header(path: &Path) -> std::result::Result<(), OpenError> {
        let header = match std::fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
            Ok(metadata) if !metadata.is_file() => return Err(OpenError::Foreign),
            _ => Handle::of(path)?.head(72)?,
        };
        match header.get(68..72) {
            _ if header.is_empty() => Ok(()),
            Some(id) if header.starts_with(SQLITE_MAGIC) && id == APPLICATION_ID.to_be_bytes() => Ok(()),
            Some(_) if header.starts_with(SQLITE_MAGIC) => Err(OpenError::Foreign),
            _ => Err(OpenError::Unrecognised),
        }
    }
}

/// The mark is written with the schema and before the log is on, so that the header shows it at once.
fn create(connection: &mut Connection) -> std::result::Result<(), OpenError> {
    connection.execute_batch("PRAGMA page_size = 8192")?;
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    if pragma(&transaction, "application_id")? == APPLICATION_ID {
        return Ok(());
    }
    if pragma(&transaction, "schema_version")? != 0 {
        return Err(OpenError::Foreign);
    }
    transaction.execute_batch(SCHEMA)?;
    transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
    transaction.pragma_update(None, "user_version", SCHEMA_VERSION)?;
    Ok(transaction.commit()?)
}

/// SQLite does not wait for this lock by itself.
fn set_journal_mode(connection: &Connection, mode: &str) -> Result<()> {
    let start = Instant::now();
    loop {
        match connection.pragma_update(None, "journal_mode", mode) {
            Err(error)
                if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) && start.elapsed() < BUSY_TIMEOUT =>
            {
                std::thread::sleep(RETRY_DELAY);
            }
            result => return result,
        }
    }
}

fn pragma(connection: &Connection, name: &str) -> Result<i32> {
    connection.pragma_query_value(None, name, |row| row.get(0))
}

/// Deletes the index at `path`, which the caller knows to be ours.
pub(crate) fn delete(path: &Path) -> io::Result<()> {
    let _lock = lock_folder(&std::path::absolute(path)?, File::try_lock);
    remove_files(path)
}

/// An index is several files. Whoever opens them locks out whoever deletes them, so that no process
/// pairs one index with another's log. Where a folder cannot be locked, the checksums remain.
fn lock_folder(path: &Path, try_lock: fn(&File) -> std::result::Result<(), TryLockError>) -> Option<File> {
    let (folder, start) = (File::open(path.parent().filter(|folder| folder.is_dir())?).ok()?, Instant::now());
    while matches!(try_lock(&folder), Err(TryLockError::WouldBlock)) && start.elapsed() < LOCK_TIMEOUT {
        std::thread::sleep(RETRY_DELAY);
    }
    Some(folder)
}

fn remove_files(path: &Path) -> io::Result<()> {
    files(path).try_for_each(|file| match crate::platform::remove(&file) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        result => result,
    })
}

pub(crate) fn size_on_disk(path: &Path) -> u64 {
    files(path).filter_map(|file| std::fs::metadata(file).ok()).map(|metadata| metadata.len()).sum()
}

fn files(path: &Path) -> impl Iterator<Item = PathBuf> {
    ["-wal", "-shm", "-journal", ""].into_iter().map(|suffix| {
        let mut name = path.as_os_str().to_owned();
        name.push(suffix);
        name.into()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_that_moves_to_a_network_folder_drops_its_log() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("index.db");
        for (mode, has_log) in [(WRITE_AHEAD, true), (ROLLBACK, false)] {
            let mut store = Store::connect_in_mode(&path, mode).unwrap();
            store.remove(&[]).unwrap();
            assert_eq!(folder.path().join("index.db-wal").exists(), has_log);
        }
    }
}
