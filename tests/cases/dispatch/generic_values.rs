//@ fix: string-dispatch
//@ gone: Any
//@ has: fn set(&mut self, set: impl FnOnce(&mut Self))
//@ has: |jobs| jobs.iter().map(|job| job.cost).sum()
use std::any::Any;

#[derive(Debug, Default)]
struct Job {
    name: String,
    cost: u32,
    retries: u32,
}

impl Job {
    fn set<T: Any>(&mut self, field: &str, value: T) {
        let value: Box<dyn Any> = Box::new(value);
        match field { //~ string-dispatch:warning
            "name" => self.name = *value.downcast().unwrap(),
            "cost" => self.cost = *value.downcast().unwrap(),
            _ => panic!("no such field"),
        }
    }

    fn put(&mut self, field: &str, value: impl Any) {
        let value = &value as &dyn Any;
        match field { //~ string-dispatch:warning
            "name" => self.name = value.downcast_ref::<String>().unwrap().clone(),
            "retries" => self.retries = *value.downcast_ref::<u32>().unwrap(),
            _ => panic!("no such field"),
        }
    }
}

fn total(jobs: &[Job], column: &str) -> u32 {
    match column { //~ string-dispatch:warning
        "cost" => jobs.iter().map(|job| job.cost).sum(),
        "retries" => jobs.iter().map(|job| job.retries).sum(),
        _ => panic!("no such column"),
    }
}

fn main() {
    let (mut job, name) = (Job::default(), String::from("b"));
    job.set("name", String::from("a"));
    job.set("cost", 2_u32);
    job.put("name", name);
    job.put("retries", 3_u32);
    let jobs = [job];
    println!("{jobs:?} {} {}", total(&jobs, "cost"), total(&jobs, "retries"));
}
