//! The signatures of real libraries, in the form that [`Library`] describes, and the packages that each covers.

use unerase_analysis::Library;

macro_rules! libraries {
    ($($name:literal: $packages:expr,)*) => {
        static ALL: [Library; [$($name),*].len()] =
            [$(Library::new($name, &$packages, include_str!(concat!($name, ".rsi")))),*];
    };
}

// A package's own names belong to the first library that covers it. A later one is a library that it re-exports.
libraries! {
    "actix_web": ["actix_web", "actix_http"],
    "anyhow": ["anyhow"],
    "arrow": ["arrow", "arrow_*", "datafusion", "datafusion_common", "deltalake", "deltalake_core", "duckdb", "lancedb"],
    "async_graphql": ["async_graphql"],
    "axum": ["axum", "axum_core"],
    "clap": ["clap", "clap_builder"],
    "crossbeam": ["crossbeam", "crossbeam_utils"],
    "dashmap": ["dashmap"],
    "eyre": ["eyre", "color_eyre"],
    "futures": ["futures", "futures_util", "futures_lite"],
    "hashbrown": ["hashbrown"],
    "http": ["http", "hyper", "axum"],
    "indexmap": ["indexmap"],
    "jsonwebtoken": ["jsonwebtoken"],
    "once_cell": ["once_cell"],
    "parking_lot": ["parking_lot"],
    "postgres": ["postgres", "tokio_postgres"],
    "rayon": ["rayon", "rayon_core"],
    "rocket": ["rocket"],
    "serde_json": ["serde_json"],
    "serde_yaml": ["serde_yaml", "serde_yml", "serde_yaml_ng", "serde_norway"],
    "sqlx": ["sqlx", "sqlx_core"],
    "tauri": ["tauri"],
    "tokio": ["tokio", "tauri"],
    "toml": ["toml"],
}

/// What [`Program::new`](unerase_analysis::Program::new) needs to know of the libraries that the rules understand.
pub static LIBRARIES: &[Library] = &ALL;
