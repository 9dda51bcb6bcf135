//@ dep: axum = { version = "0.8", default-features = false }
//@ dep: tower = { version = "0.5", features = ["util"] }
//@ dep: pollster = "0.4"
use axum::middleware::AddExtension;
use axum::routing::{Route, get};
use axum::{Extension, Router, body::Body, extract::Request};
use tower::{Layer, ServiceExt};

#[derive(Clone, Default)] struct ByTurbofish;
#[derive(Clone, Default)] struct ByAlias;
#[derive(Clone, Default)] struct ByCaller;
#[derive(Clone, Default)] struct ByInsert;
#[derive(Clone)] struct Never;

type Aliased = Extension<ByAlias>;

async fn page(_: Extension<ByTurbofish>, _: Extension<ByAlias>) {} //~ quiet
async fn other(_: Extension<ByCaller>, _: Extension<ByInsert>) {} //~ quiet
async fn never(_: Extension<Never>) {} //~ unknown-key:error

fn with_default<L>(app: Router) -> Router
where
    L: Layer<Route, Service = AddExtension<Route, ByCaller>> + Default + Clone + Send + Sync + 'static,
{
    app.layer(L::default())
}

fn succeeds(path: &str) {
    let app = Router::new()
        .route("/page", get(page))
        .route("/other", get(other))
        .route("/never", get(never))
        .layer::<Extension<ByTurbofish>>(Default::default())
        .layer::<Aliased>(Default::default());
    let mut request: Request = Request::get(path).body(Body::empty()).unwrap();
    request.extensions_mut().insert::<ByInsert>(Default::default());
    let app = with_default::<Extension<ByCaller>>(app);
    assert_eq!(pollster::block_on(app.oneshot(request)).unwrap().status(), 200);
}

fn good_routes() {
    ["/page", "/other"].into_iter().for_each(succeeds);
}

fn bad_never_registered() {
    succeeds("/never");
}
