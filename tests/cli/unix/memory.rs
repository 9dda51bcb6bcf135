//! Running under a limit on memory.

use crate::harness::*;
use crate::limits::project_of;
use unerase_analysis::limits::{CHAIN, NESTING};

/// With 2 GiB of what `limit`, a flag of `ulimit`, stands for.
fn run_limited(project: &Project, limit: &str, threads: &str, arguments: &str) -> Ran {
    let script = format!("ulimit {limit} {}; exec \"$0\" {arguments}", 2 << 20);
    run(command("sh", project.root()).args(["-c", &script, UNERASE]).env("RAYON_NUM_THREADS", threads))
}

#[test]
fn any_number_of_threads_fits_in_two_gibibytes() {
    for limit in ["-v", "-d"] {
        for threads in ["1", "2", "64", "256"] {
            let project = package(&STORE);
            project.write("src/lib.rs", WARNING);
            run_limited(&project, limit, threads, "stores").exits(0).prints("port");
            run_limited(&project, limit, threads, "lint").exits(0).prints("unchecked-downcast");
            run_limited(&project, limit, threads, "lint --only unchecked-downcast --fix --unsafe-fixes").exits(0);
            assert_eq!(project.read("src/lib.rs"), WARNING_FIXED);
        }
    }
}

/// The shapes that take the most stack in the parser, in inference and in `syn`.
#[test]
fn the_deepest_files_are_linted_and_fixed_together_in_two_gibibytes() {
    let (chain, nesting) = (CHAIN - 20, NESTING - 10);
    let deepest = [
        format!("{}x{}", "match ".repeat(chain), " { _ => 1 }".repeat(chain)),
        format!("{}1", "break ".repeat(chain)),
        format!("x{}", "[0]".repeat(chain)),
        format!("None::<{}u8>", "&".repeat(chain)),
        format!("{}1{}", format!("f({}", "return ".repeat(chain / nesting)).repeat(nesting), ")".repeat(nesting)),
    ];
    for (limit, threads) in [("-v", "256"), ("-d", "1")] {
        let arguments = "lint --format json --only unchecked-downcast --fix --unsafe-fixes";
        let report = run_limited(&project_of(&deepest), limit, threads, arguments).exits(0);
        assert_eq!(report.problems(), [""; 0]);
        assert_eq!(report.json()["summary"]["fixed"], deepest.len() + 1);
    }
}
