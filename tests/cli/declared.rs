//! Stores that settings declare.

use crate::harness::*;

const BOARD: &str = "use std::any::Any;

#[derive(Default)]
struct Board(Vec<(String, Box<dyn Any>)>);

impl Board {
    fn post<T: Any>(&mut self, key: &str, value: T) {
        self.0.push((key.to_owned(), Box::new(value)));
    }

    fn fetch<T: Any>(&self, key: &str) -> Option<&T> {
        self.0.iter().find(|(known, _)| known == key)?.1.downcast_ref()
    }
}

fn main() {
    let mut board = Board::default();
    board.post(\"port\", 80_u16);
    board.fetch::<u32>(\"port\").unwrap();
}
";

const DECLARATION: &str = "name = \"the board\"
writes = [{ function = \"Board::post\", key = 0, value = 1 }]
reads = [{ function = \"Board::fetch\", key = 0, type-argument = 0 }]
";

#[test]
fn a_store_is_declared_in_a_settings_file_or_either_kind_of_metadata() {
    for (path, text) in [
        ("unerase.toml", "[[stores]]\n".to_string()),
        ("Cargo.toml", manifest("app") + "[[package.metadata.unerase.stores]]\n"),
        ("Cargo.toml", manifest("app") + "[workspace]\n[[workspace.metadata.unerase.stores]]\n"),
    ] {
        let project = package(&[("src/main.rs", BOARD)]);
        project.run("lint").exits(0);
        project.write(path, &(text + DECLARATION));
        project.run("lint").exits(1).prints("`port` is stored as `u16` but read as `u32`");
        project.run("stores").exits(0).prints("the board");
    }
}

#[test]
fn a_wrong_declaration_stops_the_command_and_says_why() {
    for (right, wrong, message) in [
        ("type-argument", "type_argument", "type-argument"),
        ("Board::post", "Board::post<T>", "is not a path such as `Context::get`"),
        ("key = 0, value", "value", "`Board::post` has no `key`, but another function has"),
        ("value = 1", "value = 0", "has the same argument as `key` and as `value`"),
        ("value = 1", "value = 2", "`Board::post` has no argument 2: it has 2, and they count from 0"),
        ("type-argument = 0", "type-argument = 1", "`Board::fetch` has no generic argument 1"),
        ("Board::post", "Board::pots", "`Board` has no function `pots`"),
        ("Board::fetch", "Bord::fetch", "`Bord` is nowhere in the project; did you mean `Board::fetch`?"),
    ] {
        let project = package(&[("src/main.rs", BOARD)]);
        project.write("unerase.toml", &format!("[[stores]]\n{}", DECLARATION.replace(right, wrong)));
        project.run("lint").exits(2).tells(message);
    }
}
