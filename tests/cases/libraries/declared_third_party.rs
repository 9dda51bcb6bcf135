//@ dep: flow = "1"
//@ not-built: it stands for a dependency of which nothing is known
//- unerase.toml
[[stores]]
name = "the job context"
writes = [{ function = "flow::Context::set", key = 0, value = 1 }]
reads = [{ function = "flow::Context::get", key = 0, type-argument = 0 }]

[[stores]]
name = "the injector"
writes = [{ function = "flow::Injector::provide", value = 0 }]
reads = [
    { function = "flow::Injector::resolve", type-argument = 0 },
    { function = "flow::Injector::find", type-argument = 0, optional = true },
]
extractors = [{ type = "flow::Inject", failure = "the job never starts" }]

[[stores]]
name = "the headers"
writes = [{ function = "flow::set_header", key = 0, value = 1 }]
reads = [{ function = "flow::header", key = 0, type-argument = 0 }]
open = true
//- src/main.rs
use flow::{Context, Inject, Injector};
use std::sync::Arc;

struct Clock;
struct Mailer;

fn step(context: &Context, other: &flow::Cache) {
    context.get::<u64>("retries").unwrap(); //~ key-type-mismatch:error
    context.get::<u32>("retries").unwrap(); //~ quiet
    Context::get::<u32>(context, "retires").unwrap(); //~ unknown-key:error
    other.get::<u64>("retries").unwrap(); //~ quiet
}

fn job(_: Inject<Clock>) {} //~ key-type-mismatch:error

fn main() {
    let mut context = Context::new();
    context.set("retries", 3_u32);
    context.get::<String>("retries"); //~ key-type-mismatch:error

    let mut injector = Injector::new();
    injector.provide(Arc::new(Clock));
    injector.resolve::<Arc<Clock>>(); //~ quiet
    injector.resolve::<Mailer>(); //~ unknown-key:error
    injector.find::<Mailer>(); //~ quiet
    flow::run(job);

    flow::set_header("size", 1_u8);
    flow::header::<u64>("size"); //~ key-type-mismatch:warning
    flow::header::<u64>("date"); //~ quiet
}
