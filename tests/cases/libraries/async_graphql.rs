//@ dep: async-graphql = "7"
//@ not-built: async-graphql takes minutes to build
use async_graphql::dataloader::{DataLoader, HashMapCache};
use async_graphql::{Context, Data, EmptyMutation, EmptySubscription, Object, Request, Result, Schema};
use std::sync::Arc;

struct Query;
struct Books;
struct Authors;
struct Shelf;
struct Viewer;
struct Token;
struct Mailer;

#[Object]
impl Query {
    async fn sound(&self, ctx: &Context<'_>) -> Result<bool> {
        ctx.data::<DataLoader<Books>>()?; //~ quiet
        ctx.data_unchecked::<Viewer>(); //~ quiet
        let _: &Token = ctx.data()?; //~ quiet
        Ok(ctx.data_opt::<Mailer>().is_some() || ctx.data::<Mailer>().is_ok()) //~ quiet
    }

    async fn wrong(&self, ctx: &Context<'_>) -> Result<bool> {
        ctx.data_unchecked::<DataLoader<Authors>>(); //~ key-type-mismatch:error
        ctx.data::<Books>()?; //~ key-type-mismatch:error
        let _: &Shelf = ctx.data()?; //~ key-type-mismatch:error
        ctx.data::<Mailer>()?; //~ unknown-key:error
        Ok(true)
    }
}

fn session() -> Data {
    let mut data = Data::default();
    data.insert(Token);
    data
}

fn main() {
    let schema = Schema::build(Query, EmptyMutation, EmptySubscription)
        .data(DataLoader::new(Books, std::thread::spawn))
        .data(DataLoader::with_cache(Authors, std::thread::spawn, HashMapCache::default()))
        .data(Arc::new(Shelf))
        .finish();
    schema.execute(Request::new("{ sound }").data(Viewer));
}
