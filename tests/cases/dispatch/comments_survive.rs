//@ fix: string-dispatch
//@ gone: panic
struct Row {
    low: i32,
    high: i32,
}

fn pick(row: &Row, /* keep: before */ column: &str /* keep: after */) -> i32 {
    1 + match /* keep: head */ column { //~ string-dispatch:warning
        // keep: above the first
        "low" /* keep: pattern */ => /* keep: arrow */ row.low, // keep: trailing
        "high" => {
            // keep: inside
            row /* keep: dot */ .high
        }
        // keep: above the last
        _ => panic!("never"), // keep: after the last
    }
}

fn ladder(row: &Row, column: &str) -> i32 {
    // keep: first
    if column == "low" { //~ string-dispatch:warning
        return row.low; // keep: returned
    }
    // keep: second
    if column == "high" {
        return row.high;
    }
    // keep: third
    panic!("never")
}

fn main() {
    let row = Row { low: 1, high: 9 };
    println!("{} {}", pick(&row, /* keep: argument */ "low"), pick(&row, "high"));
    println!("{} {}", ladder(&row, "low"), ladder(&row, "high"));
}
