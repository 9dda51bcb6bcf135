//@ dep: axum = { version = "0.8", default-features = false }
//@ not-built: it is a library, with nothing to run
//- Cargo.toml
[package]
name = "shop"
version = "0.1.0"
edition = "2021"

[dependencies]
axum = "0.8"
//- src/lib.rs
use axum::{routing::get, Extension, Router};
use std::sync::Arc;

#[derive(Clone)]
pub struct Backend;
#[derive(Clone)]
pub struct Theme;
#[derive(Clone)]
struct Secret;

async fn backend(_: Extension<Backend>) {} //~ quiet
async fn theme(_: Extension<Theme>) {} //~ key-type-mismatch:warning
async fn secret(_: Extension<Secret>) {} //~ unknown-key:error

pub fn routes() -> Router {
    Router::new().route("/", get(backend).post(theme).put(secret)).layer(Extension(Arc::new(Theme)))
}
