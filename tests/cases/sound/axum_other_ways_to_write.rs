//@ dep: axum = { version = "0.8", default-features = false }
//@ dep: tower = { version = "0.5", features = ["util"] }
//@ dep: pollster = "0.4"
//@ dep: tokio = { version = "1", features = ["sync"] }
use axum::middleware::{map_request, map_response};
use axum::{Extension, Router, body::Body, extract::Request, http::Extensions, response::Response, routing::get};
use std::cell::{RefCell, RefMut};
use std::sync::{Arc, Mutex};
use tower::ServiceExt;

#[derive(Clone)] struct ByPath;
#[derive(Clone)] struct ByCell;
#[derive(Clone)] struct ByLock;
#[derive(Clone)] struct ByOwnedGuard;
#[derive(Clone)] struct ByNewtype;
#[derive(Clone)] struct ByClosure;
#[derive(Clone)] struct ByCommas;
#[derive(Clone)] struct Wrapped;
#[derive(Clone, Default)] struct ByField;
#[derive(Clone, Default)] struct ByAnnotation;
#[derive(Clone, Default)] struct InTuple;
#[derive(Clone)] struct Cost;
#[derive(Clone)] struct Never;

type Locals = Extensions;

#[derive(Default)]
struct Pending {
    cell: RefCell<Locals>,
    lock: Mutex<Locals>,
    shared: Arc<tokio::sync::Mutex<Locals>>,
    bag: Bag,
}

#[derive(Default)]
struct Bag(Locals);

impl std::ops::Deref for Bag {
    type Target = Locals;
    fn deref(&self) -> &Locals { &self.0 }
}

impl std::ops::DerefMut for Bag {
    fn deref_mut(&mut self) -> &mut Locals { &mut self.0 }
}

impl Pending {
    fn open(&self) -> RefMut<'_, Locals> {
        self.cell.borrow_mut()
    }

    fn change(&self, how: impl FnOnce(&mut Locals)) {
        how(&mut self.open())
    }
}

fn fill(pending: &mut Pending) {
    pending.open().insert(ByCell);
    pending.lock.lock().unwrap().insert(ByLock);
    pending.shared.clone().try_lock_owned().unwrap().insert(ByOwnedGuard);
    pending.bag.insert(ByNewtype);
    pending.change(|all| _ = all.insert(ByClosure));
    pending.open().insert(Arc::new(Wrapped));
}

fn with_commas(pending: &Pending) {
    pending.open().insert(Result::<ByCommas, ()>::Ok(ByCommas),);
}

async fn prepare(mut request: Request) -> Request {
    let mut pending = Pending::default();
    fill(&mut pending);
    with_commas(&pending);
    let shared = pending.shared.try_lock().unwrap().clone();
    for each in [pending.cell.take(), pending.lock.into_inner().unwrap(), shared, pending.bag.0] {
        request.extensions_mut().extend(each);
    }
    Extensions::insert(request.extensions_mut(), ByPath);
    request
}

#[derive(Default)]
struct Layers {
    field: Extension<ByField>,
}

async fn guarded(_: Extension<ByCell>, _: Extension<ByLock>, _: Extension<ByOwnedGuard>) {} //~ quiet
async fn indirect(_: Extension<ByPath>, _: Extension<ByNewtype>, _: Extension<ByClosure>) {} //~ quiet
async fn defaulted(_: Extension<ByField>, _: Extension<ByAnnotation>, _: Extension<InTuple>) {} //~ quiet
async fn commas(_: Extension<Result<ByCommas, ()>>) {} //~ quiet
async fn wrapped(_: Extension<Wrapped>) {} //~ key-type-mismatch:error
async fn never(_: Extension<Never>) {} //~ unknown-key:error
async fn outside(_: Extension<ByField>) {} //~ unknown-key:error

async fn priced() -> (Extension<Cost>, &'static str) {
    (Extension(Cost), "")
}

async fn early(request: Request) {
    request.extensions().get::<Cost>().unwrap(); //~ unknown-key:error
}

async fn bill(response: Response) -> Response {
    let (parts, body) = response.into_parts();
    parts.extensions.get::<Cost>().unwrap(); //~ quiet
    Response::from_parts(parts, body)
}

fn succeeds(path: &str) {
    let layers = Layers::default();
    let annotated: Extension<ByAnnotation> = Default::default();
    let app: Router = Router::new()
        .route("/guarded", get(guarded))
        .route("/indirect", get(indirect))
        .route("/defaulted", get(defaulted))
        .route("/commas", get(commas))
        .route("/wrapped", get(wrapped))
        .route("/never", get(never))
        .route("/early", get(early))
        .route("/priced", get(priced).layer(map_response(bill)))
        .layer(map_request(prepare))
        .layer(layers.field.clone())
        .layer((annotated, Extension::<InTuple>::default()))
        .route("/outside", get(outside));
    let request = Request::get(path).body(Body::empty()).unwrap();
    assert_eq!(pollster::block_on(app.oneshot(request)).unwrap().status(), 200);
}

fn good_routes() {
    ["/guarded", "/indirect", "/defaulted", "/commas", "/priced"].into_iter().for_each(succeeds);
}

fn bad_other_wrapper() {
    succeeds("/wrapped");
}

fn bad_never_registered() {
    succeeds("/never");
}

fn bad_only_on_the_response() {
    succeeds("/early");
}

fn bad_added_after_the_layer() {
    succeeds("/outside");
}
