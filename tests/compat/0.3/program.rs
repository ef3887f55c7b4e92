//! A Rust program written against release 0.3.

use lpbus::tools::{
    self, CircuitInterface, Format, HeaderOptions, ImageOptions, Limits, Setup, Source, Trace,
    VerilogOptions,
};
use lpbus::{Encoder, Options, Profile, Scheme};

pub const SCHEME: &str = "stored:bits=8,lanes=4,width=4,line=32,profile=1550221849";
const PLAIN: &[u8] = include_bytes!("plain.bin");
const CODED: &[u8] = include_bytes!("coded.bin");

type Outcome = Result<(), Box<dyn std::error::Error>>;

#[test]
fn an_image() -> Outcome {
    let scheme: Scheme = SCHEME.parse()?;
    let profile = Profile::new(include_bytes!("stream.lpbp"))?;
    assert_eq!(scheme.line(), Some(32));
    let mut words = [0u8; 256];
    Encoder::with_options(&scheme, Options::from(profile.clone()))?.encode(PLAIN, &mut words)?;
    assert_eq!(words, CODED);

    let file = format!("{}/release-0.3", env!("CARGO_TARGET_TMPDIR"));
    let (input, output) = (format!("{file}-coded.bin"), format!("{file}-plain.bin"));
    std::fs::write(&input, CODED)?;
    let mut options = ImageOptions::default();
    options.decode = true;
    let report = tools::image(&scheme, Some(&profile), &input, &output, &options)?;
    assert_eq!((report.converted_bytes, report.filled_bytes), (256, 0));
    assert_eq!(std::fs::read(output)?, PLAIN);
    Ok(())
}

#[test]
fn the_tools() -> Outcome {
    let source = || Source::new("plain", PLAIN);
    let mut setup = Setup::default();
    setup.reading.format = Some(Format::Raw);
    let mut beats = 0;
    Trace::open(source(), &setup.reading)?.read(|_| beats += 1)?;
    assert_eq!(beats, 256);

    setup.bus = "qspi".into();
    let compared = tools::compare(source(), &setup)?;
    assert_eq!(compared.report.beats, 512);
    assert!(compared.page()?.contains("<svg"));

    let answer = tools::recommend([Ok(source())], &setup, Limits::default())?;
    let (scheme, profile) = (answer.scheme(), answer.profile());
    assert!(answer.brief().to_string().contains("qspi") && !answer.report().summary.is_empty());
    assert!(tools::header(scheme, profile, &HeaderOptions::default())?.contains("bus_encode"));
    let mut options = VerilogOptions::default();
    options.interface = CircuitInterface::Stream;
    assert!(tools::verilog(scheme, profile, &options)?.contains("lpbus_stream_decoder"));
    Ok(())
}
