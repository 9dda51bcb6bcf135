//@ dep: axum = { version = "0.8", default-features = false }
//@ dep: tower = { version = "0.5", features = ["util"] }
//@ dep: tokio = { version = "1", features = ["rt"] }
use axum::middleware::{from_fn, Next};
use axum::{body::Body, extract::Request, response::Response, routing::get, Extension, Router};
use std::sync::Arc;
use tower::ServiceExt;

#[derive(Clone)]
struct Account;
#[derive(Clone)]
struct Config;
#[derive(Clone)]
struct Late;

async fn sign_in(mut request: Request, next: Next) -> Response {
    request.extensions_mut().insert(Account);
    request.extensions_mut().insert(Config);
    next.run(request).await
}

async fn profile(_: Extension<Account>, _: Extension<Config>) {} //~ quiet
async fn both(_: Extension<Account>) {} //~ quiet
async fn welcome(_: Extension<Account>) {} //~ unknown-key:error
async fn about(_: Extension<Config>) {} //~ key-type-mismatch:error
async fn early(_: Extension<Late>) {} //~ quiet
async fn late(_: Extension<Late>) {} //~ unknown-key:error

fn private() -> Router {
    Router::new().route("/profile", get(profile)).route("/both", get(both))
}

fn app() -> Router {
    let mut signed_in = Router::new();
    signed_in = signed_in.merge(private());
    Router::new()
        .route("/early", get(early))
        .layer(Extension(Late))
        .route("/late", get(late))
        .route("/welcome", get(welcome))
        .route("/about", get(about))
        .route("/anonymous", get(both))
        .merge(signed_in.route_layer(from_fn(sign_in)))
        .layer(Extension(Arc::new(Config)))
}

fn succeeds(path: &str) {
    let request = Request::get(path).body(Body::empty()).unwrap();
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    assert!(runtime.block_on(app().oneshot(request)).unwrap().status().is_success());
}

fn bad_inserted_on_other_routes() {
    succeeds("/welcome");
}

fn bad_right_type_only_on_other_routes() {
    succeeds("/about");
}

fn bad_added_after_the_layer() {
    succeeds("/late");
}

fn good_routes() {
    ["/profile", "/both", "/early"].into_iter().for_each(succeeds);
}
