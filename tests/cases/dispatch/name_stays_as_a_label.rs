//@ fix: string-dispatch
//@ has: show(&row, "low", |row| row.low)
//@ gone: no such column
struct Row {
    low: i32,
    high: i32,
    log: Vec<String>,
}

fn show(row: &Row, column: &str) {
    let value = match column { //~ string-dispatch:warning
        "low" => row.low,
        "high" => row.high,
        _ => panic!("no such column"),
    };
    println!("{column}: {value}");
}

fn describe(row: &Row, column: &str) -> String {
    match column { //~ string-dispatch:warning
        "low" => format!("{column} is {}", row.low),
        "high" => format!("at most {}", row.high),
        _ => panic!("no such column"),
    }
}

impl Row {
    fn bump(&mut self, column: &str, step: i32) {
        match column { //~ string-dispatch:warning
            "low" => self.low += step,
            "high" => self.high += step,
            _ => panic!("no such column"),
        }
        self.log.push(column.to_string());
    }
}

fn main() {
    let mut row = Row { low: 1, high: 9, log: Vec::new() };
    row.bump("low", 2);
    row.bump("high", 3);
    show(&row, "low");
    show(&row, "high");
    println!("{} {} {:?}", describe(&row, "low"), describe(&row, "high"), row.log);
}
