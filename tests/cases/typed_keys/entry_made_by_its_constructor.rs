//@ fix: erased-store
//@ rejects: 1_u8 => 1_u16
use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

struct Content {
    inner: Arc<dyn Any + Send + Sync>,
}

impl Content {
    fn new<H: Send + Sync + 'static>(value: H) -> Self {
        Self { inner: Arc::new(value) }
    }

    fn get<H: 'static>(&self) -> Option<&H> {
        self.inner.downcast_ref::<H>()
    }
}

type Variable = Content;

#[derive(Default)]
struct Scope {
    variables: HashMap<String, Variable>, //~ erased-store:warning
}

impl Scope {
    #[allow(unused)]
    fn set<H: Send + Sync + 'static>(&mut self, name: &str, value: H) {
        let mut variable = Variable::new(value);
        self.variables.insert(name.to_owned(), variable);
    }

    fn get<H: 'static>(&self, name: &str) -> Option<&H> {
        if let Some(content) = self.variables.get(name) { content.get() } else { None }
    }
}

fn main() {
    let mut scope = Scope::default();
    scope.set("base", 1_u8);
    println!("{:?}", scope.get::<u8>("base"));
}
