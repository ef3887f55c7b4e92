//! `lpbus rtl`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::cli::args::output::doubts;
use crate::cli::args::{SchemeArgs, SourceOutput};
use crate::cli::{CommandResult, Failure, files, tell};
use crate::generate::verilog::bench::{MAX_REPLAYED_BEATS, Traffic};
use crate::scheme::Scheme;
use crate::tools::{BusOptions, CircuitInterface, ReadOptions, Setup, VerilogOptions};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    scheme: SchemeArgs,
    #[command(flatten)]
    output: SourceOutput,
    #[command(flatten)]
    options: VerilogOptions,
    /// Print a self-checking test bench for the modules, instead of them
    #[arg(long)]
    testbench: bool,
    /// Make the test bench replay this trace, in any format that `compare` reads
    #[arg(long, value_name = "FILE", requires = "testbench")]
    trace: Option<PathBuf>,
    /// Replay only the trace's first N beats [default: all]
    #[arg(long, value_name = "N", requires = "trace")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_REPLAYED_BEATS)))]
    beats: Option<u32>,
    #[command(flatten)]
    reading: ReadOptions,
    #[command(flatten)]
    bus: BusOptions,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> CommandResult {
    let is_plain = args.reading == ReadOptions::default() && args.bus == BusOptions::default();
    if args.trace.is_none() && !is_plain {
        let advice = "the flags that describe a trace or its bus need --testbench --trace FILE";
        return Err(Failure::Usage(advice.into()));
    }
    let (scheme, options) = args.scheme.load()?;
    let inputs = args.scheme.file().into_iter().chain(args.trace.as_deref());
    args.output.write(inputs, out, || {
        args.options
            .print::<Failure>(&scheme, options.profile.as_ref(), |circuit| {
                let traffic = args.trace.as_deref().map(|file| read(args, file, &scheme));
                match args.testbench {
                    true => Ok(circuit.testbench(traffic.transpose()?.as_ref())?),
                    false => Ok(circuit.modules()),
                }
            })
    })
}

/// Reads the beats to replay, and says on standard error how they were read.
fn read<'a>(args: &Args, file: &Path, scheme: &'a Scheme) -> CommandResult<Traffic<'a>> {
    let setup = Setup {
        reading: args.reading.clone(),
        bus: args.bus.clone(),
        ..Setup::default()
    };
    let (trace, bus, _) = setup.open(files::open_trace(file)?)?;
    let (width, bits) = (trace.width(), scheme.bus_bits());
    if width != bits {
        let cause = format!(
            "it has {width} bits a beat, and {scheme} has {bits}; change the scheme's lanes, or \
             give --width {bits}"
        );
        return Err(Failure::at(&trace.name, cause));
    }
    let mut traffic = Traffic::new(scheme, args.beats, &bus);
    let description = trace.send(&mut traffic)?;
    doubts([&description]).iter().for_each(tell);
    // If standard error is closed, there is no one to tell.
    let _ = write!(io::stderr(), "{description}");
    // `stored` has neither ports nor parks.
    if scheme.line().is_some() {
        return Ok(traffic);
    }
    if args.options.interface != CircuitInterface::Duplex && traffic.needs_duplex() {
        tell(
            "warning: the trace has both directions or unused lanes, and this bench sends \
                     every lane one way; --interface duplex makes the toggles that `compare` counts",
        );
    }
    if traffic.parked_level().is_some() && !args.options.set_wires {
        tell(
            "warning: the bus parks, and in this bench the wires hold; --set-wires makes \
                     the toggles that `compare` counts",
        );
    }
    Ok(traffic)
}
