//@ fix: string-dispatch
//@ has: enum Column
//@ has: |size| size.width
struct Row {
    low: i32,
    high: i32,
}

struct Size {
    width: i32,
    height: i32,
}

// Only this reads `high`, so its arm must stay.
fn pick(row: &Row, column: &str) -> i32 {
    match column { //~ string-dispatch:warning
        "low" => row.low,
        "high" => row.high,
        _ => panic!(),
    }
}

fn side(size: &Size, side: &str) -> i32 {
    match side { //~ string-dispatch:warning
        "width" => size.width,
        "height" => size.height,
        _ => panic!(),
    }
}

fn main() {
    let size = Size { width: 2, height: 3 };
    println!("{} {} {}", pick(&Row { low: 1, high: 2 }, "low"), side(&size, "width"), size.height);
}
