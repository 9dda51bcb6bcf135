//@ fix: unknown-key
//- unerase.toml
[[stores]]
name = "the blackboard"
writes = [{ function = "Board::post", key = 0, value = 1 }]
reads = [
    { function = "board::Board::fetch", key = 0, type-argument = 0 },
    { function = "Board::has", key = 0 },
]
//- src/board.rs
use std::any::Any;

#[derive(Default)]
pub struct Board(Vec<(String, Box<dyn Any>)>);

impl Board {
    pub fn post<T: Any>(&mut self, key: &str, value: T) {
        self.0.push((key.to_owned(), Box::new(value)));
    }

    pub fn fetch<T: Any>(&self, key: &str) -> Option<&T> {
        self.0.iter().find(|(known, _)| known == key)?.1.downcast_ref()
    }

    pub fn has(&self, key: &str) -> bool {
        self.0.iter().any(|(known, _)| known == key)
    }
}
//- src/main.rs
mod board;
use board::Board;

const PORT: &str = "port";

fn post_flag(board: &mut Board, name: &str) {
    board.post(name, true);
}

fn need<T: Copy + 'static>(board: &Board, key: &str) -> T {
    *board.fetch::<T>(key).unwrap()
}

fn filled() -> Board {
    let mut board = Board::default();
    board.post(PORT, 8080_u16);
    Board::post(&mut board, "host", "north");
    post_flag(&mut board, "verbose");
    board
}

fn bad_type() {
    filled().fetch::<String>("host").unwrap(); //~ key-type-mismatch:error
}

fn bad_type_through_a_helper() {
    let _: u32 = need(&filled(), PORT); //~ key-type-mismatch:error
}

fn bad_key() {
    filled().fetch::<bool>("verbos").unwrap(); //~ unknown-key:error
}

fn good_reads() {
    assert!(need::<bool>(&filled(), "verbose")); //~ quiet
    assert_eq!(filled().fetch::<u16>("port"), Some(&8080)); //~ quiet
    assert!(!filled().has("colour")); //~ quiet
}
