use std::any::Any;

#[derive(Default)]
struct Server {
    host: String,
    port: u16,
}

impl Server {
    fn set<T: Any>(&mut self, field: &str, value: T) {
        let value: Box<dyn Any> = Box::new(value);
        match field { //~ string-dispatch:warning
            "host" => self.host = *value.downcast().unwrap(),
            "port" => self.port = *value.downcast().unwrap(),
            _ => panic!("no such field"),
        }
    }
}

fn bad_literal() {
    Server::default().set("port", 80); //~ key-type-mismatch:error
}

fn good_literal() {
    Server::default().set("port", 80_u16); //~ quiet
}
