//@ no-fix: string-dispatch
struct Point {
    x: i32,
    y: i32,
}

fn lowered(point: &Point, axis: &str) -> i32 {
    match axis.to_lowercase().as_str() { //~ string-dispatch:warning
        "x" => point.x,
        "y" => point.y,
        _ => panic!("no such axis"),
    }
}

fn compared(point: &Point, axis: &str) -> i32 {
    if axis.eq_ignore_ascii_case("x") { //~ string-dispatch:warning
        point.x
    } else if axis.eq_ignore_ascii_case("y") {
        point.y
    } else {
        panic!("no such axis")
    }
}

fn main() {
    let (point, computed) = (Point { x: 1, y: 2 }, "y".to_uppercase());
    println!("{} {}", lowered(&point, "X"), compared(&point, &computed)); //~ quiet
}
