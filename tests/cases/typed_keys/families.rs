//@ fix: erased-store
//@ rejects: 1_u8 => 1_u16
//@ rejects: 2_u8 => 2_u16
//@ rejects: 3_u8 => 3_u16
//@ rejects: 4_u8 => 4_u16
//@ rejects: 6_u8 => 6_u16
//@ has: Key::named(format!("{CACHED}{team}"))
//@ has: fn score_key(round: u32) -> Key<u8> {
//@ has: fn lap_name(lap: usize) -> Key<u8> {
//@ has: let key = team_rank(&team, &Side::Home);
//@ has: session.set(&format!("{}.{}", team, round), 'x');
//@ has: session.set(&noted, 5_u8);
//@ has: session.set(&format!("mixed/{round}"), true);
use std::any::Any;
use std::collections::HashMap;

#[derive(Default)]
struct Session {
    values: HashMap<String, Box<dyn Any>>, //~ erased-store:warning
}

impl Session {
    fn set<T: Any>(&mut self, name: &str, value: T) {
        self.values.insert(name.to_string(), Box::new(value));
    }

    fn get<T: Any>(&self, name: &str) -> Option<&T> {
        self.values.get(name)?.downcast_ref()
    }
}

const CACHED: &str = "cached:";

#[derive(Debug)]
enum Side {
    Home,
}

fn lap_name(lap: usize) -> String {
    format!("lap-{lap:02}")
}

fn main() {
    let (mut session, round, team) = (Session::default(), 3_u32, String::from("red"));
    session.set(&format!("score/{round}"), 1_u8);
    let score = [round].iter().map(|round| session.get::<u8>(format!("score/{}", round).as_str()).copied()).next();
    println!("{score:?}");

    session.set(&lap_name(1), 2_u8);
    println!("{:?} {:?}", session.get::<u8>(&lap_name(1)), session.get::<u8>(&format!("lap-{:02}", team.len() - 2)));

    let key = format!("team/{}/rank/{:?}", team, Side::Home);
    session.set(&key, 3_u8);
    println!("{key} {:?}", session.get::<u8>(&key));

    session.set(&format!("{{cell}} {x}:{y:x}:{x}", x = round, y = round + 9), 4_u8);

    session.set(&format!("{}{}", CACHED, team), 6_u8);
    println!("{:?}", session.get::<u8>(&format!("{CACHED}{team}")));

    // These stay: a name with no word of its own, a variable that is also used as a text, and two types.
    session.set(&format!("{}.{}", team, round), 'x');
    let noted = format!("noted/{round}");
    session.set(&noted, 5_u8);
    println!("{}", noted.len());
    session.set(&format!("mixed/{round}"), true);
    session.set(&format!("mixed/{}", round + 1), 'y');
    let mut names: Vec<_> = session.values.keys().collect();
    names.sort();
    println!("{names:?}");
}
