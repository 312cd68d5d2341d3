//! Reading a file, whatever it turns out to be.

use std::fs::{self, Metadata};
use std::io::{self, Read};
use std::path::Path;

use super::{DecodeError, Source, never_was_text};

pub(crate) const MAX_FILE_BYTES: u64 = 16 << 20;

/// Enough for most sources, and all that is read of a binary.
const FIRST_READ_BYTES: u64 = 32 << 10;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ReadError {
    #[error("cannot be read: {0}")]
    Io(#[from] io::Error),
    #[error("is not a regular file")]
    NotAFile,
    #[error("is a binary file")]
    Binary,
    #[error("is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error(transparent)]
    Decode(#[from] DecodeError),
}

impl ReadError {
    pub fn is_missing(&self) -> bool {
        matches!(self, ReadError::Io(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory))
    }

    /// Whether source code may be hidden behind the error.
    pub fn hides_code(&self) -> bool {
        !self.is_missing() && !matches!(self, ReadError::NotAFile | ReadError::Binary)
    }
}

impl Source {
    /// The file's text, and its metadata from before it was read.
    pub fn read(path: &Path) -> Result<(Source, Metadata), ReadError> {
        // Opening a FIFO would block.
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(ReadError::NotAFile);
        }
        // The files of /proc have no length, and reading some of them never ends.
        let most = if metadata.len() == 0 { 0 } else { MAX_FILE_BYTES + 1 };
        let (mut file, mut bytes) = (fs::File::open(path)?.take(most), Vec::new());
        bytes.resize(metadata.len().min(FIRST_READ_BYTES) as usize, 0);
        let count = file.read(&mut bytes)?;
        bytes.truncate(count);
        if never_was_text(&bytes) {
            return Err(ReadError::Binary);
        }
        if metadata.len() > MAX_FILE_BYTES {
            return Err(ReadError::TooLarge);
        }
        bytes.reserve_exact((metadata.len() as usize).saturating_sub(count));
        file.read_to_end(&mut bytes)?;
        // It may have grown since.
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(ReadError::TooLarge);
        }
        Ok((Source::decode(bytes)?, metadata))
    }
}
