//@ dep: axum = { version = "0.8", default-features = false }
//@ dep: tower = { version = "0.5", features = ["util"] }
//@ dep: pollster = "0.4"
use axum::{Extension, Router, body::Body, extract::Request, routing::get};
use tower::ServiceExt;

#[derive(Clone, Default)]
struct User;

macro_rules! fresh {
    ($ty:ty) => { <Extension<$ty>>::default() };
}

async fn page(_: Extension<User>) {} //~ quiet

fn main() {
    let app: Router = Router::new().route("/", get(page)).layer(fresh!(User));
    assert_eq!(pollster::block_on(app.oneshot(Request::new(Body::empty()))).unwrap().status(), 200);
}
