//@ dep: actix-web = { version = "4", default-features = false }
#![allow(deprecated)]
use actix_web::web::{self, Data, ReqData, ThinData};
use actix_web::{dev::Service, test, App, HttpMessage, HttpRequest};
use std::sync::Arc;

struct Pool;
struct Old;
struct Bare;
struct Forgotten;
struct Admin;
#[derive(Clone)]
struct Thin;
#[derive(Clone)]
struct Visitor;

async fn pool(_: Data<Pool>) -> &'static str { "" } //~ key-type-mismatch:error
async fn forgotten(_: Data<Forgotten>) -> &'static str { "" } //~ unknown-key:error
async fn inside(_: Data<Admin>) -> &'static str { "" } //~ quiet
async fn outside(_: Data<Admin>) -> &'static str { "" } //~ unknown-key:error
async fn visitor(_: ReqData<Arc<Visitor>>) -> &'static str { "" } //~ key-type-mismatch:error
async fn sound(_: Data<Arc<Pool>>, _: Data<Old>, _: ThinData<Thin>, _: ReqData<Visitor>) -> &'static str { "" } //~ quiet

async fn bare(request: HttpRequest) -> &'static str {
    request.app_data::<Bare>().unwrap(); //~ quiet
    assert!(request.app_data::<Data<Forgotten>>().is_none()); //~ quiet
    request.app_data::<Old>().unwrap(); //~ key-type-mismatch:error
    ""
}

fn admin(config: &mut web::ServiceConfig) {
    config.route("/inside", web::get().to(inside));
}

fn succeeds(path: &str) {
    let _unused = Data::new(Forgotten);
    let shared = Data::new(Arc::new(Pool));
    actix_web::rt::System::new().block_on(async {
        let app = App::new()
            .wrap_fn(|request, service| {
                request.extensions_mut().insert(Visitor);
                service.call(request)
            })
            .app_data(Data::clone(&shared))
            .app_data(Bare)
            .app_data(ThinData(Thin))
            .data(Old)
            .service(web::scope("/admin").app_data(Data::new(Admin)).configure(admin))
            .route("/outside", web::get().to(outside))
            .route("/pool", web::get().to(pool))
            .route("/forgotten", web::get().to(forgotten))
            .route("/visitor", web::get().to(visitor))
            .route("/bare", web::get().to(bare))
            .route("/sound", web::get().to(sound));
        let app = test::init_service(app).await;
        let reply = test::call_service(&app, test::TestRequest::get().uri(path).to_request()).await;
        assert!(reply.status().is_success());
    });
}

fn bad_arc_inside_data() {
    succeeds("/pool");
}

fn bad_built_and_never_registered() {
    succeeds("/forgotten");
}

fn bad_outside_the_scope() {
    succeeds("/outside");
}

fn bad_request_data() {
    succeeds("/visitor");
}

fn bad_data_wraps() {
    succeeds("/bare");
}

fn good_routes() {
    succeeds("/sound");
    succeeds("/admin/inside");
}
