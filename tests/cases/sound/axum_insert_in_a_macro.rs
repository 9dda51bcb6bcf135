//@ dep: axum = { version = "0.8", default-features = false }
//@ dep: tower = { version = "0.5", features = ["util"] }
//@ dep: pollster = "0.4"
use axum::{Extension, Router, body::Body, extract::Request, middleware::map_request, routing::get};
use tower::ServiceExt;

#[derive(Clone)]
struct Visitor;

macro_rules! put {
    ($map:expr, $value:expr) => {
        $map.insert($value)
    };
}

async fn greet(mut request: Request) -> Request {
    put!(request.extensions_mut(), Visitor);
    request
}

async fn page(_visitor: Extension<Visitor>) {} //~ quiet

fn good_request() {
    let app: Router = Router::new().route("/", get(page)).layer(map_request(greet));
    assert_eq!(pollster::block_on(app.oneshot(Request::new(Body::empty()))).unwrap().status(), 200);
}
