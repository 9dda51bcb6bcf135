//@ fix: erased-store
//@ gone: downcast
//@ has: fn has<T>(&self, name: Key<T>) -> bool
//@ rejects: 7_i64 => 7_i32
use std::any::Any;
use std::collections::BTreeMap;

type Slot = Box<dyn Any + Send>;

#[derive(Debug)]
enum Fault {
    Missing { name: String },
}

#[derive(Debug, Default)]
struct Board {
    cells: BTreeMap<String, Slot>, //~ erased-store:warning
}

impl Board {
    fn put(&mut self, name: impl Into<String>, value: Slot) {
        let name = name.into();
        self.cells.insert(name, value);
    }

    fn set(&mut self, name: &str, value: impl Any + Send) {
        println!("setting {name:>8} {:?} {}", name, name.len());
        self.put(name, Box::new(value));
    }

    fn with<K, V>(mut self, name: K, value: V) -> Self
    where
        K: AsRef<str>,
        V: Any + Send,
    {
        self.set(name.as_ref(), value);
        self
    }

    fn replace<T: Any + Send>(&mut self, name: String, value: T) -> Option<Box<dyn Any + Send>> {
        self.cells.insert(name, Box::new(value))
    }

    fn raw(&self, name: &str) -> Option<&(dyn Any + Send)> {
        self.cells.get(name).map(|cell| cell.as_ref())
    }

    fn has(&self, name: &str) -> bool {
        self.cells.contains_key(name)
    }

    fn typed<T: 'static>(&self, name: &str) -> Result<&T, Fault> {
        match self.raw(name) {
            Some(cell) => Ok(cell.downcast_ref().unwrap_or_else(|| panic!("{name} has another type"))),
            None => Err(Fault::Missing { name: name.to_owned() }),
        }
    }

    fn list<T: Any>(&self, name: &str) -> &[T] {
        self.typed::<Vec<T>>(name).unwrap()
    }

    fn text(&self, name: &str) -> Option<&str> {
        self.cells.get(name)?.downcast_ref::<String>().map(String::as_str)
    }

    fn take<T: Any>(&mut self, name: &str) -> Option<T> {
        self.cells.remove(name)?.downcast().ok().map(|cell| *cell)
    }

    fn names(&self) -> Vec<&String> {
        self.cells.keys().collect()
    }
}

trait Counting {
    fn count(&mut self, name: &str) -> u32;
}

impl Counting for Board {
    fn count(&mut self, name: &str) -> u32 {
        let count = self.cells.entry(name.to_owned()).or_insert(Box::new(0_u32)).downcast_mut::<u32>().unwrap();
        *count += 1;
        *count
    }
}

struct Names;

impl Names {
    const TURN: &'static str = "turn";
}

const TITLE: &str = "title";

fn main() {
    let mut board = Board::default().with::<_, Vec<u8>>("moves", vec![4]).with(TITLE, String::from("draw"));
    board.put(Names::TURN, Box::new(1_u16));
    let name = "clock";
    board.set(name, 7_i64);
    let old = board.replace("turn".to_string(), 2_u16).unwrap();
    println!("{TITLE}: {:?} {:?}", board.text(TITLE), old.downcast_ref::<u16>());
    println!("{:?} {:?} {}", board.list::<u8>("moves"), board.typed::<u16>(Names::TURN), board.has("clock"));
    println!("{:?} {}", board.take::<i64>("clock"), board.count("2nd try"));
    if let Err(Fault::Missing { name }) = board.typed::<i64>("clock") {
        println!("{name} {:?} {board:?}", board.names());
    }
}
