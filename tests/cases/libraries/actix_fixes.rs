//@ dep: actix-web = { version = "4", default-features = false }
//@ fix: key-type-mismatch
//@ mends: bad_each_handler
//@ has: .app_data(web::Data::new(Limits(1)))
//@ has: .app_data(web::Data::from(pool.clone()))
//@ has: cache: web::Data<Arc<Cache>>
use actix_web::{test, web, App};
use std::sync::Arc;

struct Limits(u8);
struct Pool(u8);
struct Cache(u8);

async fn show(
    limits: web::Data<Limits>, //~ key-type-mismatch:error
    pool: web::Data<Pool>, //~ key-type-mismatch:error
    cache: web::Data<Cache>, //~ key-type-mismatch:error
    same_cache: web::Data<Arc<Cache>>, //~ quiet
) -> String {
    format!("{}", limits.0 + pool.0 + cache.0 + same_cache.0)
}

fn bad_each_handler() {
    let pool = Arc::new(Pool(1));
    actix_web::rt::System::new().block_on(async {
        let app = App::new()
            .app_data(Limits(1))
            .app_data(web::Data::new(pool.clone()))
            .app_data(web::Data::new(Arc::new(Cache(1))))
            .route("/", web::get().to(show));
        let app = test::init_service(app).await;
        assert!(test::call_service(&app, test::TestRequest::get().to_request()).await.status().is_success());
    });
}
