//@ dep: axum = "0.8"
//@ dep: db = "1"
//@ dep: login = "1"
//@ dep: settings = "1"
//@ not-built: it stands for dependencies of which nothing is known
use axum::{routing::get, Extension, Router};
use std::sync::Arc;

#[derive(Clone)]
struct Config {
    url: String,
}
#[derive(Clone)]
struct Mailer;
#[derive(Clone)]
struct Claims;
#[derive(Clone)]
struct Catalog;

async fn connect() -> db::Pool {
    db::Pool::open()
}

async fn configured(_: Extension<Config>, _: Extension<Claims>, _: Extension<login::Session>) {} //~ quiet
async fn mail(_: Extension<Mailer>) {} //~ unknown-key:error
async fn catalog(_: Extension<Catalog>) {} //~ key-type-mismatch:error
async fn query(_: Extension<db::Pool>) {} //~ key-type-mismatch:warning

fn check(_: &Config) {}

async fn app() -> Router {
    let config = settings::load().unwrap();
    check(&config);
    let client = db::Client::builder().url(&config.url).build().await.unwrap();
    Router::new()
        .route("/", get(configured).post(mail).put(catalog).delete(query))
        .layer(login::Layer::<Claims>::new())
        .layer(Extension(Arc::new(connect().await)))
        .layer(Extension(Arc::new(Catalog)))
        .layer(Extension(client))
        .layer(Extension(config))
}

fn main() {}
