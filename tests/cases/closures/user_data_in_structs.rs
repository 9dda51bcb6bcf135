//@ fix: erased-callback
//@ gone: Any
//@ rejects: 40_u64 => 40_u8
mod alarms;
mod jobs;

use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;

struct Button {
    label: String,
    on_click: fn(&mut dyn Any, &str), //~ erased-callback:hint
    // keep: goes back to the callback
    user_data: Box<dyn Any>,
}

impl Button {
    fn new(label: &str, on_click: fn(&mut dyn Any, &str), user_data: Box<dyn Any>) -> Self {
        Self { label: label.to_string(), on_click, user_data }
    }

    fn click(&mut self) {
        (self.on_click)(&mut *self.user_data, &self.label);
    }
}

struct Tally {
    clicks: u32,
}

fn count(data: &mut dyn Any, label: &str) {
    let tally = data.downcast_mut::<Tally>().expect("a tally"); //~ unchecked-downcast:warning
    tally.clicks += 1;
    println!("{label}: {}", tally.clicks);
}

fn record(data: &mut dyn Any, label: &str) {
    if let Some(log) = data.downcast_ref::<Rc<RefCell<Vec<String>>>>() {
        log.borrow_mut().push(label.to_owned());
    }
}

fn beep(_data: &mut dyn Any, label: &str) {
    println!("beep {label}");
}

fn buttons() {
    let log = Rc::new(RefCell::new(Vec::<String>::new()));
    let mut ok = Button::new("ok", count, Box::new(Tally { clicks: 0 }));
    let tally = Tally { clicks: 7 };
    let mut others = vec![
        Button::new("again", count, Box::new(tally)),
        Button::new("log", record, Box::new(Rc::clone(&log))),
        Button::new("beep", beep, Box::new(())),
        Button::new(
            "inline",
            |data, label| {
                let total = data.downcast_mut::<i32>().unwrap(); //~ unchecked-downcast:warning
                *total += 2;
                println!("{label} {total}");
            },
            Box::new(0),
        ),
    ];
    for _ in 0..2 {
        ok.click();
        others.iter_mut().for_each(Button::click);
    }
    println!("{:?}", log.borrow());
}

fn late(data: &(dyn Any + Send), now: u64) -> bool {
    now > *data.downcast_ref::<u64>().unwrap() //~ unchecked-downcast:warning
}

fn main() {
    buttons();
    let mut clock = alarms::Clock::default();
    clock.set("late", late, 40_u64);
    clock.set("never", |_, _| false, ());
    println!("{:?}", std::thread::spawn(move || clock.ringing(50)).join());
    jobs::run();
}
//- src/alarms.rs
use std::any::Any;

/// Says whether an alarm rings.
pub type Test = fn(&(dyn Any + Send), u64) -> bool;

struct Alarm {
    name: &'static str,
    test: Test,
    state: Box<dyn Any + Send>,
}

#[derive(Default)]
pub struct Clock {
    alarms: Vec<Alarm>,
}

impl Clock {
    pub fn set<T: Any + Send>(&mut self, name: &'static str, test: Test, state: T) {
        self.alarms.push(Alarm {
            name,
            test,
            state: Box::new(state),
        });
    }

    pub fn ringing(&self, now: u64) -> Vec<&'static str> {
        self.alarms.iter().filter(|Alarm { test, state, .. }| test(state.as_ref(), now)).map(|alarm| alarm.name).collect()
    }
}
//- src/jobs.rs
use std::any::Any;
use std::collections::VecDeque;

struct Job(u8, Box<dyn Any>, Box<dyn FnOnce(Box<dyn Any>) -> usize>, &'static str);

fn measure(input: Box<dyn Any>) -> usize {
    let text = input.downcast::<String>().unwrap(); //~ unchecked-downcast:warning
    text.len()
}

pub fn run() {
    let mut queue = VecDeque::new();
    let bonus = 3;
    queue.push_back(Job(1, Box::new(String::from("four")), Box::new(measure), "measure"));
    queue.push_back(Job(2, Box::new(vec![1_usize, 2]), Box::new(move |input| input.downcast::<Vec<usize>>().unwrap().len() + bonus), "sum")); //~ unchecked-downcast:warning
    while let Some(job) = queue.pop_front() {
        println!("{} {} {}", job.0, job.3, (job.2)(job.1));
    }
}
