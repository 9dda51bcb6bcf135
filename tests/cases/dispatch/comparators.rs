//@ fix: string-dispatch
//@ gone: "age"
//@ has: people.sort_by(compare)
use std::cmp::Ordering;

#[derive(Debug)]
struct Person {
    name: String,
    age: u32,
}

fn sort(people: &mut [Person], by: &str) {
    people.sort_by(|a, b| match by { //~ string-dispatch:warning
        "name" => a.name.cmp(&b.name),
        "age" => b.age.cmp(&a.age),
        _ => panic!("cannot sort by {by}"),
    });
}

fn order(left: &Person, right: &Person, by: &str) -> Ordering {
    if by == "name" { //~ string-dispatch:warning
        left.name.cmp(&right.name)
    } else if by == "age" {
        left.age.cmp(&right.age).then_with(|| left.name.cmp(&right.name))
    } else {
        unreachable!()
    }
}

fn sort_in_arms(people: &mut Vec<Person>, by: String) {
    match by.as_str() { //~ string-dispatch:warning
        "name" => people.sort_by(|a, b| a.name.cmp(&b.name)),
        "age" => people.sort_by_key(|person| person.age),
        _ => panic!(),
    }
    people.reverse();
}

fn oldest<'a>(people: &'a [Person], by: &str) -> Option<&'a Person> {
    people.iter().max_by(|a, b| match by { //~ string-dispatch:warning
        "name" => a.name.len().cmp(&b.name.len()),
        "age" => a.age.cmp(&b.age),
        _ => panic!(),
    })
}

fn main() {
    let mut people = vec![Person { name: "Ines".into(), age: 30 }, Person { name: "Al".into(), age: 41 }];
    sort(&mut people, "name");
    println!("{people:?}");
    sort(&mut people, "age");
    println!("{:?} {:?}", order(&people[0], &people[1], "name"), order(&people[0], &people[1], "age"));
    sort_in_arms(&mut people, "name".to_string());
    sort_in_arms(&mut people, String::from("age"));
    println!("{people:?} {:?} {:?}", oldest(&people, "name"), oldest(&people, "age"));
}
