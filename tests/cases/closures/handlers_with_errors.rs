//@ no-fix: erased-callback
use std::any::Any;

type Command = Box<dyn Fn(Box<dyn Any>) -> Result<String, String>>;

fn register(commands: &mut Vec<Command>, command: Command) { //~ erased-callback:hint
    commands.push(command);
}

fn main() {
    let mut commands = Vec::new();
    register(&mut commands, Box::new(|input| Ok(input.downcast::<u8>().map_err(|_| "no byte")?.to_string())));
    println!("{:?}", commands[0](Box::new(1_u8)));
}
