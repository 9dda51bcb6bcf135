//@ dep: axum = { version = "0.8", default-features = false }
//@ dep: tower = { version = "0.5", features = ["util"] }
//@ dep: tokio = { version = "1", features = ["rt"] }
use axum::extract::{Extension as Shared, NestedPath, Request};
use axum::{body::Body, http::StatusCode, routing::get, Router};
use std::sync::{Arc, Mutex};
use tower::{ServiceBuilder, ServiceExt};

trait Clock: Send + Sync {}
struct Wall;
impl Clock for Wall {}

#[derive(Clone, Default)]
struct Cart;
#[derive(Clone)]
struct Stock;
#[derive(Clone)]
struct Receipt;
#[derive(Clone)]
struct Given;
#[derive(Clone)]
struct Stacked;

type Stocked = Shared<Stock>;

impl Cart {
    fn new() -> Arc<Mutex<Self>> {
        Arc::default()
    }
}

fn provide<T: Clone + Send + Sync + 'static>(router: Router, value: T) -> Router {
    router.layer(Shared(value))
}

fn require<T: Clone + Send + Sync + 'static>(request: &Request) -> T {
    request.extensions().get::<T>().cloned().unwrap()
}

async fn cart(_: Shared<Arc<Mutex<Cart>>>) {} //~ key-type-mismatch:error
async fn stock(_: Stocked) {} //~ key-type-mismatch:error
async fn receipt(_: Shared<Receipt>) {} //~ unknown-key:error
async fn sound(_: Shared<Arc<dyn Clock>>, _: Shared<Arc<Stock>>, _: Shared<Stacked>) {} //~ quiet
async fn nested(_: Shared<NestedPath>) {} //~ quiet
async fn inner(_: Shared<Given>) {} //~ quiet

async fn pay() -> (Shared<Receipt>, StatusCode) {
    inner(Shared(Given)).await;
    (Shared(Receipt), StatusCode::OK)
}

async fn by_hand(request: Request) -> Result<(), StatusCode> {
    assert!(request.extensions().get::<Receipt>().is_none()); //~ quiet
    if let Some(Stock) = request.extensions().get() {} //~ key-type-mismatch:warning
    if let Some(Receipt) = request.extensions().get() {} //~ quiet
    let (parts, _) = request.into_parts();
    parts.extensions.get::<Shared<Stacked>>().ok_or(StatusCode::INTERNAL_SERVER_ERROR)?; //~ key-type-mismatch:error
    Ok(())
}

async fn by_helper(request: Request) {
    require::<Arc<Stock>>(&request); //~ quiet
    require::<Stock>(&request); //~ key-type-mismatch:error
}

fn app() -> Router {
    let clock: Arc<dyn Clock> = Arc::new(Wall);
    let router = Router::new()
        .route("/cart", get(cart))
        .route("/stock", get(stock))
        .route("/receipt", get(receipt))
        .route("/sound", get(sound))
        .nest("/shop", Router::new().route("/path", get(nested)))
        .route("/pay", get(pay))
        .route("/hand", get(by_hand))
        .route("/helper", get(by_helper))
        .route("/closure", get(|_: Shared<Arc<Stacked>>| async {})) //~ key-type-mismatch:error
        .layer(ServiceBuilder::new().layer(Shared(Stacked)).layer(Shared(clock)))
        .layer(Shared(Arc::new(Cart::new())));
    provide(router, Arc::new(Stock))
}

fn succeeds(path: &str) {
    let request = Request::get(path).body(Body::empty()).unwrap();
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    assert!(runtime.block_on(app().oneshot(request)).unwrap().status().is_success());
}

fn bad_wrapped_once_too_often() {
    succeeds("/cart");
}

fn bad_alias() {
    succeeds("/stock");
}

fn bad_returned_from_a_handler() {
    succeeds("/receipt");
}

fn bad_extension_is_not_the_key() {
    succeeds("/hand");
}

fn bad_generic_helper() {
    succeeds("/helper");
}

fn bad_closure() {
    succeeds("/closure");
}

fn good_routes() {
    succeeds("/sound");
    succeeds("/pay");
    succeeds("/shop/path");
}
