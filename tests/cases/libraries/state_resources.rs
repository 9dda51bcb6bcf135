//@ dep: axum = "0.8"
//@ dep: jsonwebtoken = "9"
//@ dep: tera = "1"
//@ dep: reqwest = "0.12"
//@ dep: sqlx = "0.8"
//@ dep: tokio = "1"
//@ not-built: the dependencies are not among the test libraries
// State that comes from the libraries which most applications use.
use axum::{Extension, Router, extract::Request, middleware::map_request, routing::get};
use std::sync::Arc;
use tokio::sync::{broadcast, mpsc};

#[derive(Clone)] struct Claims { id: u64 }
#[derive(Clone)] struct Account { id: u64 }
#[derive(Clone)] struct Visitor;
#[derive(Clone)] struct Event;

async fn sign_in(Extension(pool): Extension<sqlx::Pool<sqlx::Postgres>>, mut request: Request) -> Request { //~ quiet
    let token = jsonwebtoken::decode::<Claims>("", &key(), &Default::default()).unwrap();
    let account = sqlx::query_as!(Account, "", token.claims.id).fetch_optional(&pool).await.unwrap().unwrap();
    request.extensions_mut().insert(token.claims);
    request.extensions_mut().insert(account);
    request
}

async fn page(
    _: Extension<Claims>, //~ quiet
    _: Extension<Arc<Claims>>, //~ key-type-mismatch:error
    _: Extension<Account>, //~ quiet
    _: (Extension<Claims>, Extension<Arc<Account>>), //~ key-type-mismatch:warning
    _: Extension<Visitor>, //~ unknown-key:error
    _: Extension<Arc<sqlx::PgPool>>, //~ key-type-mismatch:warning
    _: Extension<reqwest::Client>, //~ quiet
    _: Extension<Arc<reqwest::Client>>, //~ key-type-mismatch:warning
    _: Extension<tera::Tera>, //~ quiet
    _: Extension<broadcast::Sender<Event>>, //~ quiet
    _: Extension<mpsc::Sender<Event>>, //~ unknown-key:error
    _: Extension<String>, //~ quiet
) {
}

fn main() {
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let pool = runtime.block_on(sqlx::postgres::PgPoolOptions::new().max_connections(4).connect("")).unwrap();
    let app = Router::new()
        .route("/", get(page))
        .layer(map_request(sign_in))
        .layer(Extension(pool))
        .layer(Extension(reqwest::Client::new()))
        .layer(Extension(broadcast::channel::<Event>(8).0));
    axum::serve(listener(), app);
}
