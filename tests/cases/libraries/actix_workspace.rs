//@ not-built: it would listen on a port
//- Cargo.toml
[workspace]
members = ["server", "domain"]

[workspace.dependencies]
actix-web = "4"
//- domain/Cargo.toml
[package]
name = "domain"
version = "0.1.0"
edition = "2021"
//- domain/src/lib.rs
use std::sync::{Arc, Mutex};

pub struct Orders;
pub struct Mailer;
pub struct Metrics;
pub struct Cache<K>(pub Vec<K>);
pub type Shared<T> = Arc<Mutex<T>>;

impl Orders {
    pub async fn connect() -> Result<Shared<Self>, std::io::Error> {
        Ok(Arc::new(Mutex::new(Orders)))
    }
}
//- server/Cargo.toml
[package]
name = "server"
version = "0.1.0"
edition = "2021"

[dependencies]
actix = "0.13"
actix-cors = "0.7"
actix-web.workspace = true
domain = { path = "../domain" }
keys = "1"
//- server/src/main.rs
fn main() {
    actix_web::rt::System::new().block_on(server::run()).unwrap();
}
//- server/src/lib.rs
use actix_web::{web, App, HttpServer};
use domain::*;
use std::sync::Arc;

pub mod api;

macro_rules! reply {
    ($data:expr) => {
        $data.data().len()
    };
}

pub async fn run() -> std::io::Result<()> {
    let orders = Orders::connect().await.unwrap_or_else(|error| panic!("{error}"));
    let cache = web::Data::new(Arc::new(Cache(keys::load())));
    let _mailer = Mailer;
    let admin = HttpServer::new(|| App::new().app_data(web::Data::new(Metrics)).service(api::metrics));
    let public = HttpServer::new(move || {
        App::new()
            .wrap(actix_cors::Cors::permissive())
            .app_data(web::JsonConfig::default().limit(1024))
            .app_data(web::Data::new(orders.clone()))
            .app_data(cache.clone())
            .configure(api::routes)
    });
    admin.bind("localhost:1")?.run().await?;
    public.bind("localhost:2")?.run().await
}
//- server/src/api.rs
use actix_web::{get, web, HttpRequest};
use domain::*;
use std::sync::Mutex;

pub fn routes(config: &mut web::ServiceConfig) {
    config.service(web::scope("/api").service(list).service(sound)).service(mail).service(health).service(cached);
}

#[get("/list")]
async fn list(_: web::Data<Mutex<Orders>>) {} //~ key-type-mismatch:error

#[get("/sound")]
async fn sound(_: web::Data<Shared<Orders>>, _: web::Data<keys::Ring>) {} //~ quiet

#[get("/mail")]
async fn mail(_: web::Data<Mailer>) {} //~ unknown-key:error

#[get("/cached")]
async fn cached(_: web::Data<Cache<String>>) {} //~ key-type-mismatch:error

#[get("/metrics")]
pub async fn metrics(_: web::Data<Metrics>) {} //~ quiet

#[get("/health")]
async fn health(_: web::Data<Metrics>) {} //~ unknown-key:error

pub fn is_ready(request: &HttpRequest) -> bool {
    request.app_data::<Shared<Orders>>().is_some() //~ key-type-mismatch:warning
}

pub fn is_ready_either_way(request: &HttpRequest) -> bool {
    request.app_data::<Metrics>().is_some() || request.app_data::<web::Data<Metrics>>().is_some() //~ quiet
}
