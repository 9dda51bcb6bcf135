//@ dep: axum = "0.8"
//@ dep: pollster = "0.4"
//@ dep: tower = "0.5"
// A function that is declared in a macro's argument may write to any store.
use axum::{Extension, Router, body::Body, extract::Request, middleware::map_request, routing::get};
use std::{any::Any, collections::HashMap};
use tower::ServiceExt;

#[derive(Default)]
struct Bag {
    slots: HashMap<String, Box<dyn Any>>, //~ erased-store:warning
}

impl Bag {
    fn put<T: Any>(&mut self, key: &str, value: T) {
        self.slots.insert(key.into(), Box::new(value));
    }
    fn get<T: Any>(&self, key: &str) -> Option<&T> {
        self.slots.get(key)?.downcast_ref()
    }
}

fn good_own_store() {
    let mut bag = Bag::default();
    bag.put("retries", 1_u8);
    assert!({
        fn fill(other: &mut Bag) {
            other.put("port", 1_u16);
        }
        fill(&mut bag);
        true
    });
    bag.get::<u16>("port").unwrap(); //~ quiet
}

#[derive(Clone)]
struct User;

async fn page(_: Extension<User>) {} //~ quiet

fn good_middleware() {
    let apps: Vec<Router> = vec![{
        async fn tag(mut request: Request) -> Request {
            request.extensions_mut().insert(User);
            request
        }
        Router::new().route("/", get(page)).layer(map_request(tag))
    }];
    for app in apps {
        assert_eq!(pollster::block_on(app.oneshot(Request::new(Body::empty()))).unwrap().status(), 200);
    }
}
