//@ dep: sqlx = "0.8"
//@ dep: tokio-postgres = "0.7"
//@ not-built: the database drivers take minutes to build
//@ fix: unchecked-lookup
//@ has: let id: i64 = row.try_get("id")?;
//@ has: row.try_get::<_, String>("name")?
use sqlx::{PgPool, Row, postgres::PgRow};
use std::collections::HashMap;

async fn first(pool: &PgPool) -> Result<i64, sqlx::Error> {
    let row = sqlx::query("select id from users").bind(1).fetch_one(pool).await?;
    let id: i64 = row.get("id"); //~ unchecked-lookup:warning
    Ok(id)
}

fn name(row: &PgRow) -> Option<String> {
    let _: i32 = row.get(0); //~ quiet
    let _: Option<i32> = row.try_get("age").ok(); //~ quiet
    Some(row.try_get("name").unwrap()) //~ unchecked-lookup:warning
}

async fn names(client: &tokio_postgres::Client, seen: &HashMap<String, u8>) -> Result<(), tokio_postgres::Error> {
    for row in client.query("select name from users", &[]).await? {
        seen.get("name"); //~ quiet
        println!("{}", row.get::<_, String>("name")); //~ unchecked-lookup:warning
    }
    Ok(())
}

fn main() {}
