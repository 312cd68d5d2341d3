-- The index of one project. It is derived from the sources, so an index with another
-- `user_version` is rebuilt, not migrated. Hashes are XXH3, stored as signed integers.

CREATE TABLE files (
    id       INTEGER PRIMARY KEY AUTOINCREMENT,
    path     TEXT NOT NULL UNIQUE,  -- relative to the root; absolute outside it
    content  INTEGER NOT NULL,      -- hash of the text and the rules
    stamp    INTEGER NOT NULL,      -- hash of size, times and inode; 0 if too recent to trust
    names    BLOB NOT NULL,         -- the name index: a Bloom filter of whole identifiers; empty for an excerpt
    lines    BLOB NOT NULL,         -- how many lines end in each block of the text (src/source/line_counts.rs)
    checksum INTEGER NOT NULL,      -- of path, content, names and lines
    root_sum INTEGER NOT NULL       -- of the low 24 bits of the file's symbols in root_paths
);

-- Apart from `files`, so that listing the files reads no graph.
CREATE TABLE graphs (
    file     INTEGER PRIMARY KEY REFERENCES files ON DELETE CASCADE,
    checksum INTEGER NOT NULL,      -- of data, the file's alias paths and its content
    data     BLOB NOT NULL          -- tokens and partial paths (src/graph/file_graph/), packed (src/store/packing.rs)
);

-- The references that lead straight out of a file, with which a search can do without its graph.
CREATE TABLE outward (
    file     INTEGER PRIMARY KEY REFERENCES files ON DELETE CASCADE,
    checksum INTEGER NOT NULL,      -- of data and the file's content
    data     BLOB NOT NULL          -- by name (src/graph/outward.rs)
);

-- The first symbol that each path from the root pops.
CREATE TABLE root_paths (
    symbol INTEGER NOT NULL,
    file   INTEGER NOT NULL REFERENCES files ON DELETE CASCADE,
    PRIMARY KEY (symbol, file)
) WITHOUT ROWID;

CREATE INDEX root_paths_by_file ON root_paths (file);

-- Paths from a definition to a reference with empty conditions, by final reference.
CREATE TABLE alias_paths (
    file       INTEGER NOT NULL REFERENCES files ON DELETE CASCADE,
    reference  INTEGER NOT NULL,
    definition INTEGER NOT NULL,
    PRIMARY KEY (file, reference, definition)
) WITHOUT ROWID;
