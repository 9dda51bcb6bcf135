//@ dep: axum = { version = "0.8", default-features = false }
//@ dep: tower = { version = "0.5", default-features = false, features = ["util"] }
//@ dep: pollster = "0.4"
// A returned `Extension` goes into the response's extensions, where a middleware finds it.
use axum::{Extension, Router, body::Body, extract::Request, middleware::map_response, response::Response, routing::get};
use tower::ServiceExt;

#[derive(Clone)]
struct Cost(u32);

async fn page() -> (Extension<Cost>, &'static str) {
    (Extension(Cost(3)), "hello")
}

async fn bill(response: Response) -> Response {
    let cost = response.extensions().get::<Cost>().expect("every page has a cost"); //~ quiet
    assert_eq!(cost.0, 3);
    response
}

fn good_request() {
    let app: Router = Router::new().route("/", get(page)).layer(map_response(bill));
    let response = pollster::block_on(app.oneshot(Request::new(Body::empty()))).unwrap();
    assert_eq!(response.status(), 200);
}
