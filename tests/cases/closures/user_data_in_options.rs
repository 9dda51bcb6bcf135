//@ fix: erased-callback
//@ gone: Box<dyn Any>
//@ has: describe(&
use std::any::Any;

struct Download {
    done: u32,
    progress: Option<fn(u32, &mut dyn Any)>, //~ erased-callback:hint
    context: Option<Box<dyn Any>>,
}

impl Download {
    fn on_progress(&mut self, callback: fn(u32, &mut dyn Any), context: Box<dyn Any>) {
        self.progress = Some(callback);
        self.context = Some(context);
    }

    fn silence(&mut self) {
        self.progress = None;
        self.context = None;
    }

    fn step(&mut self) {
        self.done += 10;
        if let (Some(callback), Some(context)) = (self.progress, self.context.as_mut()) {
            callback(self.done, context.as_mut());
        }
    }

    fn finish(&mut self) {
        if let Some(callback) = self.progress {
            if let Some(context) = &mut self.context {
                // keep: always the last
                callback(100, &mut **context);
            }
        }
    }
}

fn collect(percent: u32, context: &mut dyn Any) {
    let Some(seen) = context.downcast_mut::<Vec<u32>>() else { return };
    seen.push(percent);
    println!("{seen:?}");
}

struct Label {
    text: Option<Box<dyn Fn(&dyn Any) -> String>>,
    model: Box<dyn Any>,
}

/// It tries two types, so it keeps its erased parameter.
fn describe(model: &dyn Any) -> String {
    match model.downcast_ref::<u8>() {
        Some(number) => number.to_string(),
        None => format!("{:?}", model.downcast_ref::<bool>()),
    }
}

fn main() {
    let mut download = Download { done: 0, progress: None, context: None };
    download.on_progress(collect, Box::new(Vec::<u32>::new()));
    download.step();
    download.finish();
    download.silence();
    download.step();
    let blank = Label { text: None, model: Box::new(()) };
    let number = Label { text: Some(Box::new(describe)), model: Box::new(1_u8 + 1) };
    let flag = Label { text: Some(Box::new(describe)), model: Box::new(download.progress.is_some()) };
    for label in [blank, number, flag] {
        if let Some(text) = label.text.as_ref() {
            println!("{}", text(label.model.as_ref()));
        }
    }
}
