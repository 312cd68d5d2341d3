//! Reading a file, whatever it turns out to be.

use std::fs::{self, Metadata};
use std::io::{self, Read};
use std::path::Path;

use super::{DecodeError, Source};

pub(crate) const MAX_FILE_BYTES: u64 = 16 << 20;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ReadError {
    #[error("cannot be read: {0}")]
    Io(#[from] io::Error),
    #[error("is not a regular file")]
    NotAFile,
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
        !self.is_missing() && !matches!(self, ReadError::NotAFile)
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
        if metadata.len() > MAX_FILE_BYTES {
            return Err(ReadError::TooLarge);
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
        fs::File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        // It may have grown since.
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(ReadError::TooLarge);
        }
        Ok((Source::decode(bytes)?, metadata))
    }
}
