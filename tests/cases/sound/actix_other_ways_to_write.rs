//@ dep: actix-web = { version = "4", default-features = false }
use actix_web::dev::{Extensions, Service, ServiceRequest};
use actix_web::{App, HttpMessage, Scope, guard, rt::System, test, web};
use std::cell::RefMut;

struct OnApp;
struct OnScope;
struct OnConfig;
#[derive(Clone)] struct ByHelper;
#[derive(Clone)] struct ByPath;
#[derive(Clone)] struct ByGuard;
struct OnRequest;
struct Bare;

fn locals(request: &ServiceRequest) -> RefMut<'_, Extensions> {
    request.extensions_mut()
}

fn greet(request: &ServiceRequest) {
    locals(request).insert(ByHelper);
    Extensions::insert(&mut locals(request), ByPath);
    locals(request).insert(web::Data::new(OnRequest));
}

fn admit(context: &guard::GuardContext<'_>) -> bool {
    context.req_data_mut().insert(ByGuard);
    true
}

fn configure(config: &mut web::ServiceConfig) {
    web::ServiceConfig::app_data(config, web::Data::new(OnConfig));
}

async fn data(_: web::Data<OnApp>, _: web::Data<OnScope>, _: web::Data<OnConfig>) -> &'static str { "" } //~ quiet
async fn local(_: web::ReqData<ByHelper>, _: web::ReqData<ByPath>, _: web::ReqData<ByGuard>) -> &'static str { "" } //~ quiet
async fn misplaced(_: web::Data<OnRequest>) -> &'static str { "" } //~ unknown-key:error
async fn bare(_: web::Data<Bare>) -> &'static str { "" } //~ key-type-mismatch:error

fn succeeds(path: &str) {
    let scope = web::scope("")
        .guard(guard::fn_guard(admit))
        .route("/data", web::get().to(data))
        .route("/local", web::get().to(local))
        .route("/misplaced", web::get().to(misplaced))
        .route("/bare", web::get().to(bare));
    let scope = Scope::app_data(scope, web::Data::new(OnScope));
    let app = App::app_data(App::app_data(App::new(), Bare), web::Data::new(OnApp));
    let app = app.configure(configure).service(scope).wrap_fn(|request, next| {
        greet(&request);
        next.call(request)
    });
    System::new().block_on(async {
        let service = test::init_service(app).await;
        assert_eq!(test::call_service(&service, test::TestRequest::with_uri(path).to_request()).await.status(), 200);
    });
}

fn good_routes() {
    succeeds("/data");
    succeeds("/local");
}

fn bad_extensions_are_no_app_data() {
    succeeds("/misplaced");
}

fn bad_without_data() {
    succeeds("/bare");
}
