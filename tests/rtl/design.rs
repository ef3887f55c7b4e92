//! Generated modules in a directory of their own, and the tools that read them.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};
use std::sync::atomic::{AtomicU32, Ordering};

use lpbus::{Profile, Scheme};

pub const MODULES: &str = "codec.v";

pub struct Design {
    pub scheme: Scheme,
    /// The clocks of latency beyond the first.
    pub pipeline: u32,
    arguments: Vec<String>,
    directory: PathBuf,
}

impl Design {
    /// `line` is a scheme and flags. A scheme that ends in `profile=` gets a random profile,
    /// which for several lanes of `stored` has a wiring unless it is to be loaded.
    pub fn new(line: &str) -> Self {
        Self::of(line.split(' ').map(String::from).collect())
    }

    pub fn of(arguments: Vec<String>) -> Self {
        let plain = arguments[0].strip_suffix(",profile=");
        let may_wire = !arguments.contains(&"--style=loadable".into());
        let profile = plain.map(|plain| random_profile(&plain.parse().unwrap(), may_wire));
        Self::with_profile(arguments, profile)
    }

    /// If there is a profile, the scheme ends in `profile=`.
    pub fn with_profile(mut arguments: Vec<String>, profile: Option<Profile>) -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let name = format!(
            "rtl-{}-{}",
            std::process::id(),
            COUNT.fetch_add(1, Ordering::Relaxed)
        );
        let directory = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::create_dir_all(&directory).unwrap();
        if let Some(profile) = profile {
            fs::write(directory.join("profile"), profile.as_bytes()).unwrap();
            arguments[0] += &profile.checksum().to_string();
            arguments.push("--profile=profile".into());
        }
        let stages = |argument: &String| argument.strip_prefix("--pipeline=")?.parse().ok();
        let design = Self {
            scheme: arguments[0].parse().unwrap(),
            pipeline: arguments.iter().find_map(stages).unwrap_or(0)
                + u32::from(arguments.contains(&"--style=memory".into())),
            arguments,
            directory,
        };
        design.write(MODULES, design.print(&[]));
        design
    }

    pub fn is_duplex(&self) -> bool {
        self.arguments.contains(&"--interface=duplex".into())
    }

    pub fn is_combinational(&self) -> bool {
        self.arguments.contains(&"--interface=combinational".into())
    }

    pub fn sets_wires(&self) -> bool {
        self.arguments.contains(&"--set-wires".into())
    }

    /// The profile that the scheme names.
    pub fn options(&self) -> lpbus::Options<'static> {
        let bytes = fs::read(self.directory.join("profile")).ok();
        let profile = bytes.map(|bytes| Profile::new(&bytes).unwrap().to_static().unwrap());
        profile.map(Into::into).unwrap_or_default()
    }

    /// The scheme's row of what `lpbus compare` says about a trace in the design's directory.
    pub fn compared(&self, trace: &str, bus: &[&str]) -> serde_json::Value {
        let mut arguments = vec!["compare", trace, "--json", "--scheme", &self.arguments[0]];
        arguments.extend(bus);
        arguments.extend(self.scheme.profile().map(|_| "--profile=profile"));
        let output = self.output(Command::new(env!("CARGO_BIN_EXE_lpbus")).args(arguments));
        assert!(output.status.success(), "{self}: {output:?}");
        serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["schemes"][0].take()
    }

    /// What the command prints with `more` flags.
    pub fn print(&self, more: &[&str]) -> String {
        let mut lpbus = Command::new(env!("CARGO_BIN_EXE_lpbus"));
        let output = self.output(lpbus.arg("rtl").args(&self.arguments).args(more));
        // Only the account of how a trace was read goes to standard error.
        let is_quiet = output.stderr.is_empty() || more.contains(&"--trace");
        assert!(output.status.success() && is_quiet, "{self}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn read(&self, file: &str) -> Vec<u8> {
        fs::read(self.directory.join(file)).unwrap()
    }

    pub fn write(&self, file: &str, text: impl AsRef<[u8]>) {
        fs::write(self.directory.join(file), text).unwrap();
    }

    /// Plants a fault in the modules.
    pub fn broken(self, good: &str, bad: &str) -> Self {
        let text = self.print(&[]);
        assert!(text.contains(good), "{self} has no {good}");
        self.write(MODULES, text.replacen(good, bad, 1));
        self
    }

    /// Everything that a tool printed, as an error if it failed.
    pub fn run(&self, tool: &str, arguments: &[&str]) -> Result<String, String> {
        let output = self.output(Command::new(tool).args(arguments));
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        if output.status.success() {
            Ok(text)
        } else {
            Err(text)
        }
    }

    /// Runs a tool that has nothing to say unless something is wrong.
    pub fn run_quietly(&self, tool: &str, arguments: &[&str]) -> Result<(), String> {
        let text = self.run(tool, arguments)?;
        if text.is_empty() { Ok(()) } else { Err(text) }
    }

    fn output(&self, command: &mut Command) -> Output {
        let output = command.current_dir(&self.directory).output();
        output.unwrap_or_else(|error| panic!("{command:?}: {error}; use make test-rtl"))
    }

    #[track_caller]
    pub fn passes(&self, check: impl FnOnce(&Self) -> Result<(), String>) {
        if let Err(text) = check(self) {
            panic!("{self}:\n{text}");
        }
    }

    #[track_caller]
    pub fn fails(&self, check: impl FnOnce(&Self) -> Result<(), String>, message: &str) {
        let text = check(self).expect_err("the check cannot fail");
        assert!(text.contains(message), "{self}:\n{text}");
    }
}

impl std::fmt::Display for Design {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            formatter,
            "{} in {}",
            self.arguments.join(" "),
            self.directory.display()
        )
    }
}

impl Drop for Design {
    /// A failed test leaves its files to be looked at.
    fn drop(&mut self) {
        if !std::thread::panicking() {
            fs::remove_dir_all(&self.directory).unwrap();
        }
    }
}

fn random_profile(scheme: &Scheme, may_wire: bool) -> Profile<'static> {
    let mut rng = fastrand::Rng::with_seed(2);
    let size = 1 << scheme.bits();
    let mut tables: Vec<_> = (0..scheme.lanes())
        .flat_map(|_| (0..size).map(|value| value as u8))
        .collect();
    tables.chunks_mut(size).for_each(|table| rng.shuffle(table));
    let mut wiring = Vec::from_iter(0..scheme.bus_bits() as u16);
    rng.shuffle(&mut wiring);
    match may_wire && scheme.name() == "stored" && scheme.lanes() > 1 {
        true => Profile::from_wiring(scheme.bits(), &wiring, &tables).unwrap(),
        false => Profile::from_permutations(scheme.bits(), &tables).unwrap(),
    }
}

/// Every scheme, map and style, and the shapes at which the generator changes course.
pub const VARIED: &[&str] = &[
    "raw:bits=1,map=delta,lanes=3 --pipeline=2",
    "raw:bits=64,map=delta,invert=true",
    "gray:bits=1,map=zigzag",
    "gray:bits=5,map=xor,lanes=3,profile= --pipeline=1",
    "bus-invert:bits=1",
    "bus-invert:bits=8,map=delta,invert=true,lanes=2 --pipeline=3",
    "dbi-ddr4:bits=1,invert=true",
    "dbi-lpddr4:bits=7,map=zigzag,profile=",
    "optimal:bits=1,wires=1 --style=logic",
    "optimal:bits=4,wires=4 --style=logic",
    "optimal:bits=3,wires=200,toggles=3 --style=logic",
    "optimal:bits=8,wires=255 --pipeline=1",
    "optimal:bits=8,wires=12 --style=rom --pipeline=1 --name=_my$bus",
    "optimal:bits=8,toggles=5,map=xor,lanes=2,profile= --pipeline=64",
    "optimal:bits=16,wires=25 --pipeline=4 --name=verilator",
    "constant-weight:bits=1,wires=2 --style=logic",
    "constant-weight:bits=4,wires=6,map=delta,lanes=2",
    "constant-weight:wires=16,ones=8,toggles=6 --pipeline=2",
    "constant-weight:wires=14,ones=7,toggles=10,invert=true --pipeline=1",
    "constant-weight:wires=70,ones=68,toggles=4",
    "constant-weight:wires=60,ones=30,toggles=40 --pipeline=5",
    "two-state:bits=4,wires=7,toggles=4 --style=rom --pipeline=1",
    "two-state:bits=9,wires=13,map=xor,invert=true,lanes=2 --pipeline=3",
    "limited-weight:bits=4,wires=7,map=zigzag,invert=true",
    "limited-weight:bits=8,wires=12,map=delta,lanes=2,profile= --pipeline=2",
    "limited-weight:bits=2,wires=3,lanes=4,profile=",
    "limited-weight:bits=4,wires=4,map=delta,profile=",
    "limited-weight:bits=5,wires=7,map=delta,lanes=2,profile= --style=logic",
    "optimal:bits=3,wires=130,profile=",
    "two-state:bits=5,wires=8,map=zigzag,lanes=2,profile=",
    "raw:bits=3 --style=memory",
    "bus-invert:bits=4,map=delta,lanes=2,profile= --style=memory",
    "limited-weight:bits=8,wires=9,map=delta,lanes=2,profile= --style=memory",
    "two-state:bits=4,wires=7,toggles=4,lanes=2 --style=memory --pipeline=2",
    "optimal:bits=8,wires=12,order=compact --pipeline=2",
    "limited-weight:bits=8,wires=17,order=compact,parity=true,map=delta,stride=8,restart=1",
    "limited-weight:bits=8,wires=13,order=compact,parity=true,lanes=2,profile= --style=memory",
    "gray:bits=4,lanes=4,map=delta,stride=2,parity=true --pipeline=1",
    "dbi-ddr4:bits=3,lanes=5,map=xor,stride=3,restart=4294967295,parity=true,profile=",
    "raw:bits=1 --interface=duplex",
    "gray:bits=4,lanes=3,map=delta,stride=7,parity=true --interface=duplex",
    "bus-invert:bits=8,lanes=4,map=delta,stride=1,restart=6,invert=true --interface=duplex",
    "optimal:bits=8,wires=16,order=compact,lanes=2,map=xor --interface=duplex --name=end",
    "two-state:bits=7,wires=11,lanes=2,parity=true --interface=duplex",
    "limited-weight:bits=4,wires=5,lanes=4,map=delta,stride=3,profile= --interface=duplex",
    "gray:bits=3 --set-wires --pipeline=1",
    "bus-invert:bits=4,lanes=2,map=xor --set-wires --pipeline=2",
    "limited-weight:bits=4,wires=6,invert=true --set-wires --style=memory",
    "two-state:bits=4,wires=7,toggles=4,invert=true --set-wires --pipeline=1",
    "two-state:bits=3,wires=5,toggles=3,lanes=2 --set-wires --interface=duplex",
    "two-state:bits=3,wires=6,lanes=2,parity=true --set-wires --interface=duplex",
    "limited-weight:bits=8,wires=10,lanes=2,map=delta,stride=1 --set-wires --interface=duplex",
    "raw:bits=8 --interface=stream",
    "two-state:bits=5,wires=8,lanes=3,map=xor,stride=2,restart=7 --interface=stream --pipeline=3",
    "limited-weight:bits=8,wires=10,map=delta,parity=true,profile= --interface=stream --style=memory",
    "stored:bits=4,lanes=8,width=4,line=32,profile=",
    "stored:bits=8,lanes=1,width=1,line=2,map=delta,invert=true,profile= --pipeline=2",
    "stored:bits=8,lanes=2,width=16,line=2,map=delta,stride=1",
    "stored:bits=8,lanes=3,map=zigzag,invert=true,profile= --style=memory",
    "stored:bits=4,lanes=4,width=8,line=16,map=delta,stride=3,profile= --interface=stream --pipeline=3",
    "stored:bits=4,lanes=2,line=8,map=xor,stride=5 --interface=stream --style=memory",
    "stored:bits=4,lanes=4,width=2,line=8,map=zigzag,invert=true,profile= --interface=combinational",
    "stored:bits=4,lanes=2,width=4,line=1,map=xor,stride=1 --interface=combinational",
    "constant-weight:bits=4,wires=6,lanes=2,invert=true --interface=combinational",
    "dbi-ddr4:bits=8,parity=true --interface=combinational",
    "stored:bits=4,lanes=2,width=2,line=4,map=delta,invert=true,profile= --style=loadable --pipeline=2",
    "gray:bits=4,map=zigzag,parity=true,profile= --style=loadable --interface=combinational",
    "two-state:bits=4,wires=7,lanes=3,map=xor,profile= --style=loadable --interface=duplex --set-wires",
    "bus-invert:bits=4,lanes=2 --style=loadable --interface=stream",
];
