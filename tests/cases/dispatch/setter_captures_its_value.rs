//@ fix: string-dispatch
//@ gone: downcast
//@ gone: Any
use std::any::Any;

#[derive(Debug, Default)]
struct Profile {
    city: String,
    age: u8,
    score: i32,
}

impl Profile {
    fn set(&mut self, field: &str, value: Box<dyn Any>) -> &mut Self {
        match field { //~ string-dispatch:warning
            "city" => self.city = *value.downcast::<String>().expect("a city"),
            "age" => {
                let age = value.downcast::<u8>().unwrap();
                self.age = (*age).min(120);
            }
            "score" => {
                if let Some(score) = value.downcast_ref::<i32>() {
                    self.score = *score;
                }
            }
            _ => panic!("no field {field}"),
        }
        self
    }

    fn with(mut self, field: &str, value: &dyn Any) -> Self {
        if field == "city" { //~ string-dispatch:warning
            self.city = value.downcast_ref::<String>().unwrap().clone();
        } else if field == "age" {
            self.age = *value.downcast_ref::<u8>().unwrap();
        } else {
            unreachable!();
        }
        self
    }
}

fn assign(profile: &mut Profile, field: &str, value: Box<dyn Any + Send>) -> Result<(), String> {
    match field { //~ string-dispatch:warning
        "city" => profile.city = *value.downcast::<String>().map_err(|_| "not text".to_string())?,
        "age" => profile.age = *value.downcast::<u8>().map_err(|_| "not a number".to_string())?,
        _ => return Err(format!("no field {field}")),
    }
    Ok(())
}

fn main() {
    let home = String::from("Oslo");
    let mut profile = Profile::default().with("city", &home).with("age", &3_u8);
    println!("{home} {profile:?}");
    profile.set("city", Box::new(home)).set("score", Box::new(-4));
    profile.set("age", Box::new(profile.age + 1));
    println!("{profile:?}");
    assign(&mut profile, "city", Box::new("Bergen".to_string())).unwrap();
    assign(&mut profile, "age", Box::new(7_u8)).unwrap();
    println!("{profile:?}");
}
