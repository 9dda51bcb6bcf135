//@ fix: string-dispatch
//@ gone: panic
//@ has: fn largest(files: &[File], measure: impl Fn(&File) -> u64)
//@ has: sort(&mut files, by_name)
//@ has: total(&files, |file| file.blocks)
//@ has: Kept::Size
use std::cmp::Ordering;

#[derive(Debug)]
struct File {
    name: String,
    size: u64,
    blocks: u64,
}

fn by_name(a: &File, b: &File) -> Ordering {
    a.name.cmp(&b.name)
}

fn by_size(a: &File, b: &File) -> Ordering {
    a.size.cmp(&b.size)
}

fn sort(files: &mut [File], order: &str) {
    files.sort_by(match order { //~ string-dispatch:warning
        "name" => by_name,
        "size" => by_size,
        _ => panic!("no such order"),
    });
}

fn largest(files: &[File], column: &str) -> Option<u64> {
    // keep: above the pick
    let measure: fn(&File) -> u64 = match column { //~ string-dispatch:warning
        "size" => |file| file.size, // keep: in bytes
        "blocks" => |file| file.blocks,
        _ => panic!("no such column"),
    };
    files.iter().map(measure).max()
}

fn smallest(files: &[File], column: &str) -> u64 {
    let measure: Box<dyn Fn(&File) -> u64> = match column { //~ string-dispatch:warning
        "size" => Box::new(|file| file.size),
        "blocks" => Box::new(|file| file.blocks),
        _ => panic!("no such column"),
    };
    measure(&files[0]).min(measure(&files[1]))
}

// The pick outlives the call.
fn getter(kept: &str) -> fn(&File) -> u64 {
    match kept { //~ string-dispatch:warning
        "size" => |file| file.size,
        "blocks" => |file| file.blocks,
        _ => panic!("no such column"),
    }
}

// The pick goes to another thread.
fn in_thread(file: &File, shared: &str) -> u64 {
    let measure: fn(&File) -> u64 = match shared { //~ string-dispatch:warning
        "size" => |file| file.size,
        "blocks" => |file| file.blocks,
        _ => panic!("no such column"),
    };
    std::thread::scope(|scope| scope.spawn(|| measure(file)).join().unwrap())
}

fn total(files: &[File], column: &str) -> u64 {
    let cell = |file: &File| match column.trim().to_lowercase().as_str() { //~ string-dispatch:warning
        "size" => file.size,
        "blocks" => file.blocks,
        _ => panic!("no such column"),
    };
    files.iter().map(cell).sum()
}

fn main() {
    let mut files = [File { name: "b".into(), size: 1, blocks: 4 }, File { name: "a".into(), size: 2, blocks: 3 }];
    sort(&mut files, "size");
    sort(&mut files, "name");
    println!("{files:?} {:?} {:?}", largest(&files, "size"), largest(&files, "blocks"));
    println!("{} {}", smallest(&files, "size"), smallest(&files, "blocks"));
    println!("{} {}", getter("size")(&files[0]), getter("blocks")(&files[0]));
    println!("{} {}", in_thread(&files[0], "size"), in_thread(&files[0], "blocks"));
    println!("{} {}", total(&files, "size"), total(&files, "blocks"));
}
