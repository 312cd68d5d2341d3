//! Why a name resolves as it does.
