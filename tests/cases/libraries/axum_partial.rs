//@ dep: axum = "0.8"
//@ dep: sqlx = "0.8"
//@ dep: tera = "1"
//@ dep: tower = "0.5"
//@ dep: sessions = "1"
//@ not-built: most of its modules are missing, as in a partial checkout
//- src/lib.rs
pub mod auth;
pub mod handlers;
pub mod state;

use auth::{optional, required};
use axum::{middleware::from_fn_with_state, Extension, Router};
use state::Shared;
use std::sync::Arc;

pub async fn run(url: &str, state: Shared) -> Result<(), state::Failure> {
    let pool = sqlx::postgres::PgPoolOptions::new().connect(url).await?;
    let templates = tera::Tera::new("pages")?;
    let anyone = from_fn_with_state(state.clone(), optional);
    let app = Router::new()
        .nest("/search", handlers::search::router().layer(anyone.clone()))
        .nest("/orders", handlers::orders::router().layer(from_fn_with_state(state.clone(), required)))
        .layer(tower::ServiceBuilder::new().layer(sessions::Layer::new(sessions::Memory::new())))
        .layer(Extension(Arc::new(pool)))
        .with_state((state, templates));
    axum::serve(state::listener().await?, app).await
}
//- src/auth.rs
use axum::{extract::Request, middleware::Next, response::Response};

#[derive(Clone)]
pub struct Account;

async fn identify(request: &Request) -> Option<Account> {
    request.headers().get("token").map(|_| Account)
}

pub async fn required(mut request: Request, next: Next) -> Response {
    match identify(&request).await {
        Some(account) => _ = request.extensions_mut().insert(account),
        None => return Response::default(),
    }
    next.run(request).await
}

pub async fn optional(mut request: Request, next: Next) -> Response {
    let account = identify(&request).await;
    request.extensions_mut().insert(account);
    next.run(request).await
}
//- src/handlers/orders.rs
use crate::auth::Account;
use axum::{routing::get, Extension, Router};
use sqlx::PgPool;
use std::sync::Arc;

pub fn router() -> Router {
    Router::new().route("/", get(list).post(create).put(count).patch(page).delete(cancel))
}

pub async fn list(_: Extension<Option<Account>>) {} //~ key-type-mismatch:warning
pub async fn create(_: Extension<Account>, _: Extension<Arc<PgPool>>) {} //~ quiet
pub async fn count(_: Extension<PgPool>) {} //~ key-type-mismatch:warning
pub async fn page(_: Extension<tera::Tera>) {} //~ unknown-key:warning
pub async fn cancel(_: Extension<sessions::Memory>, _: Extension<crate::state::Tenant>) {} //~ quiet
