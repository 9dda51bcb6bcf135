//@ fix: erased-callback
//@ gone: Any
mod in_a_map {
    use std::any::Any;
    use std::collections::BTreeMap;

    type Command = fn(&[i32], &dyn Any) -> i32;
    type UserData = Box<dyn Any>;

    #[derive(Default)]
    struct Shell {
        commands: BTreeMap<String, (Command, UserData)>, //~ erased-callback:hint
    }

    impl Shell {
        fn define(&mut self, name: &str, command: Command, data: UserData) -> &mut Self {
            self.commands.insert(name.into(), (command, data));
            self
        }

        fn define_default(&mut self, command: Command, data: UserData) {
            self.define("default", command, data);
        }

        fn run(&self, name: &str, values: &[i32]) -> Option<i32> {
            let (command, data) = self.commands.get(name)?;
            Some(command(values, &**data))
        }
    }

    fn scale(values: &[i32], data: &dyn Any) -> i32 {
        let factor = *data.downcast_ref::<i32>().unwrap(); //~ unchecked-downcast:warning
        values.iter().sum::<i32>() * factor
    }

    fn pick(values: &[i32], data: &dyn Any) -> i32 {
        match data.downcast_ref::<usize>() { //~ unchecked-downcast:warning
            Some(index) => values[*index],
            None => panic!("no index"),
        }
    }

    pub fn run() {
        let (mut shell, factor) = (Shell::default(), 5);
        shell.define("double", scale, Box::new(2)).define("triple", scale, Box::new(3));
        let index: UserData = Box::new(1_usize);
        shell.define_default(pick, index);
        println!("{:?} {factor}", ["double", "triple", "default", "none"].map(|name| shell.run(name, &[1, 2])));
    }
}

mod with_an_id {
    use std::any::Any;

    type Entry = (Box<dyn Any>, Box<dyn Fn(&mut dyn Any)>, u32);

    struct Hooks {
        entries: Vec<Entry>,
    }

    impl Hooks {
        fn add<F>(&mut self, state: impl Any, id: u32, hook: F)
        where
            F: Fn(&mut dyn Any) + 'static,
        {
            self.entries.push((Box::new(state), Box::new(hook), id));
        }

        fn remove(&mut self, id: u32) {
            self.entries.retain(|entry| entry.2 != id);
        }

        fn fire(&mut self) {
            for (state, hook, _) in self.entries.iter_mut() {
                hook(state.as_mut());
            }
        }
    }

    pub fn run() {
        let mut hooks = Hooks { entries: Vec::new() };
        let seen = vec!['a'];
        hooks.add(seen, 1, |state| {
            // keep: grows each time
            let seen = state.downcast_mut::<Vec<char>>().unwrap(); //~ unchecked-downcast:warning
            seen.push('b');
            println!("{seen:?}");
        });
        hooks.add(1.5, 2, |state| println!("{}", state.downcast_ref::<f64>().unwrap().floor())); //~ unchecked-downcast:warning
        hooks.fire();
        hooks.remove(2);
        hooks.fire();
    }
}

mod shared {
    use std::any::Any;
    use std::cell::Cell;
    use std::rc::Rc;

    #[derive(Clone, Default)]
    struct Signal {
        slot: Option<(fn(&dyn Any, u8), Rc<dyn Any>)>,
    }

    fn add(data: &dyn Any, amount: u8) {
        let total = data.downcast_ref::<Cell<u8>>().unwrap(); //~ unchecked-downcast:warning
        total.set(total.get() + amount);
    }

    pub fn run() {
        let (mut signal, total) = (Signal::default(), Rc::new(Cell::new(0_u8)));
        signal.slot = Some((add, total.clone()));
        for copy in [signal.clone(), signal] {
            if let Some(slot) = &copy.slot {
                (slot.0)(&*slot.1, 4);
            }
        }
        println!("{}", total.get());
    }
}

mod deferred {
    use std::any::Any;

    fn greet(data: Box<dyn Any>) {
        let name = *data.downcast::<String>().unwrap(); //~ unchecked-downcast:warning
        println!("hello {name}");
    }

    pub fn run() {
        let mut later: Vec<(fn(Box<dyn Any>), Box<dyn Any>)> = Vec::new();
        for name in ["a", "b"] {
            later.push((greet, Box::new(name.to_string())));
        }
        for (action, data) in later.drain(..).rev() {
            action(data);
        }
    }
}

fn main() {
    in_a_map::run();
    with_an_id::run();
    shared::run();
    deferred::run();
}
