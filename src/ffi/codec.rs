//! Encoders and decoders.

use core::ffi::{c_char, c_void};

use super::convert::convert;
use super::handle::{Block, Resident};
use super::pointer::{Output, bytes, check_apart, construct, extent, extent_of};
use super::scheme::solution_at;
use super::sized::sized_input;
use super::status::*;
use crate::codec::{Decoder, Encoder, Options};
use crate::scheme::Profile;

/// A flag of lpbus_options: leave the vector registers alone. The words are the same.
pub const LPBUS_NO_SIMD: u32 = 1;

/// What an encoder, a decoder or a port takes besides its scheme. Zero it, then set `size`.
#[repr(C)]
pub struct lpbus_options {
    /// `sizeof(lpbus_options)`.
    pub size: u32,
    /// 0 or LPBUS_NO_SIMD.
    pub flags: u32,
    /// The bytes of the profile that the scheme names, or NULL. `_new_with` copies them. `_init`
    /// does not, so they must then stay as they are for as long as the handle is used.
    pub profile: *const c_void,
    pub profile_size: usize,
}

#[cfg(feature = "std")]
impl lpbus_options {
    pub(super) fn of_profile(profile: *const c_void, profile_size: usize) -> Self {
        Self {
            size: size_of::<Self>() as u32,
            flags: 0,
            profile,
            profile_size,
        }
    }
}

/// Turns a stream of values into words.
pub struct lpbus_encoder;

/// Turns a stream of words back into values.
pub struct lpbus_decoder;

type EncoderBlock = Block<Encoder<'static>>;
type DecoderBlock = Block<Decoder<'static>>;

/// The lifetime of the profile is the one that `lpbus_options` documents.
unsafe fn options_at(options: *const lpbus_options) -> Outcome<Options<'static>> {
    if options.is_null() {
        return Ok(Options::default());
    }
    // SAFETY: promised by the caller.
    let options = unsafe { sized_input(options) }?;
    if options.flags & !LPBUS_NO_SIMD != 0 {
        return Err(Failure(LPBUS_ERROR_ARGUMENT));
    }
    // SAFETY: promised by the caller.
    let profile = unsafe { bytes(options.profile, options.profile_size) }?;
    let profile = (!options.profile.is_null())
        .then(|| Profile::new(profile))
        .transpose()?;
    Ok(Options {
        profile,
        no_simd: options.flags & LPBUS_NO_SIMD != 0,
    })
}

#[cfg(feature = "std")]
pub(super) unsafe fn new<T: Resident, H>(
    scheme: *const c_char,
    options: *const lpbus_options,
    handle: *mut *mut H,
) -> lpbus_status {
    // SAFETY: promised by the caller.
    export(|| unsafe {
        construct(handle, || {
            Ok(Block::<T>::allocate(&solution_at(scheme)?, options_at(options)?)?.cast())
        })
    })
}

pub(super) unsafe fn init<T: Resident, H>(
    scheme: *const c_char,
    options: *const lpbus_options,
    memory: *mut c_void,
    size: usize,
    handle: *mut *mut H,
) -> lpbus_status {
    // SAFETY: promised by the caller.
    export(|| unsafe {
        construct(handle, || {
            check_apart(&extent(memory, size)?, &extent_of(handle))?;
            Ok(Block::<T>::init(&solution_at(scheme)?, options_at(options)?, memory, size)?.cast())
        })
    })
}

pub(super) unsafe fn full_size<T: Resident>(
    scheme: *const c_char,
    size: *mut usize,
) -> lpbus_status {
    // SAFETY: promised by the caller.
    export(|| unsafe {
        Output::new(size)?.put(Block::<T>::full_size(&solution_at(scheme)?.scheme()))
    })
}

/// Allocates an encoder for a scheme string, at rest.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_encoder_new(
    scheme: *const c_char,
    encoder: *mut *mut lpbus_encoder,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe { new::<Encoder, _>(scheme, core::ptr::null(), encoder) }
}

/// Frees an encoder from `_new`; one from `_init` needs no freeing.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_encoder_free(encoder: *mut lpbus_encoder) {
    // SAFETY: the header's conventions.
    unsafe { EncoderBlock::free(encoder) }
}

/// Encodes whole beats. Splitting a stream over calls never changes the result. After a bad value,
/// every lane's state is as before that beat, and the output from there on is unspecified.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_encode(
    encoder: *mut lpbus_encoder,
    values: *const c_void,
    values_size: usize,
    words: *mut c_void,
    words_size: usize,
    beats: *mut usize,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe { convert::<Encoder, _>(encoder, values, values_size, words, words_size, beats) }
}

/// Goes back to rest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_encoder_reset(encoder: *mut lpbus_encoder) -> lpbus_status {
    // SAFETY: the header's conventions.
    export(|| unsafe { EncoderBlock::open(encoder) }.map(|(encoder, _)| encoder.reset()))
}

/// Makes every earlier value count as 0, and starts the count of `restart=N` again. Unlike a reset, it
/// leaves the wires and phases alone, and so keeps the bound. Call it at both ends between the same two
/// beats, such as at the start of a frame. For `stored`, it starts a new line.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_encoder_restart(encoder: *mut lpbus_encoder) -> lpbus_status {
    // SAFETY: the header's conventions.
    export(|| unsafe { EncoderBlock::open(encoder) }.map(|(encoder, _)| encoder.restart()))
}

/// Says what the wires now carry, after the other end of a half-duplex bus has driven them.
/// `words` is one beat. Call it on the encoder and on the decoder that it feeds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_encoder_set_wires(
    encoder: *mut lpbus_encoder,
    words: *const c_void,
    words_size: usize,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let (encoder, words) = unsafe { EncoderBlock::open_with(encoder, words, words_size) }?;
        Ok(encoder.set_wires_bytes(words)?)
    })
}

/// lpbus_encoder_new with options, which may be NULL.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_encoder_new_with(
    scheme: *const c_char,
    options: *const lpbus_options,
    encoder: *mut *mut lpbus_encoder,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe { new::<Encoder, _>(scheme, options, encoder) }
}

/// lpbus_encoder_new_with for callers that cannot put a pointer in a struct, such as SystemVerilog.
/// `profile` may be NULL.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_encoder_new_with_profile(
    scheme: *const c_char,
    profile: *const c_void,
    profile_size: usize,
    encoder: *mut *mut lpbus_encoder,
) -> lpbus_status {
    let options = lpbus_options::of_profile(profile, profile_size);
    // SAFETY: the header's conventions.
    unsafe { new::<Encoder, _>(scheme, &options, encoder) }
}

/// Builds an encoder in the caller's 8-aligned memory, of at least LPBUS_ENCODER_MIN_SIZE(lanes)
/// bytes, which must not move while it is used. `options` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_encoder_init(
    scheme: *const c_char,
    options: *const lpbus_options,
    memory: *mut c_void,
    memory_size: usize,
    encoder: *mut *mut lpbus_encoder,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe { init::<Encoder, _>(scheme, options, memory, memory_size, encoder) }
}

/// The memory with which lpbus_encoder_init is at full speed. Less gives the same words.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_encoder_size(
    scheme: *const c_char,
    size: *mut usize,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe { full_size::<Encoder>(scheme, size) }
}

/// Allocates a decoder for a scheme string, at rest.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_decoder_new(
    scheme: *const c_char,
    decoder: *mut *mut lpbus_decoder,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe { new::<Decoder, _>(scheme, core::ptr::null(), decoder) }
}

/// Frees a decoder from `_new`; one from `_init` needs no freeing.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_decoder_free(decoder: *mut lpbus_decoder) {
    // SAFETY: the header's conventions.
    unsafe { DecoderBlock::free(decoder) }
}

/// As lpbus_encode. It refuses any word that the encoder cannot send, except that the flag schemes
/// accept all words of their width. Only `parity=true` and `constant-weight` catch every single flip.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_decode(
    decoder: *mut lpbus_decoder,
    words: *const c_void,
    words_size: usize,
    values: *mut c_void,
    values_size: usize,
    beats: *mut usize,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe { convert::<Decoder, _>(decoder, words, words_size, values, values_size, beats) }
}

/// Goes back to rest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_decoder_reset(decoder: *mut lpbus_decoder) -> lpbus_status {
    // SAFETY: the header's conventions.
    export(|| unsafe { DecoderBlock::open(decoder) }.map(|(decoder, _)| decoder.reset()))
}

/// As lpbus_encoder_restart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_decoder_restart(decoder: *mut lpbus_decoder) -> lpbus_status {
    // SAFETY: the header's conventions.
    export(|| unsafe { DecoderBlock::open(decoder) }.map(|(decoder, _)| decoder.restart()))
}

/// As lpbus_encoder_set_wires.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_decoder_set_wires(
    decoder: *mut lpbus_decoder,
    words: *const c_void,
    words_size: usize,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let (decoder, words) = unsafe { DecoderBlock::open_with(decoder, words, words_size) }?;
        Ok(decoder.set_wires_bytes(words)?)
    })
}

/// Consumes one refused beat: the phase advances, and its levels become the previous wires.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_decoder_skip(
    decoder: *mut lpbus_decoder,
    words: *const c_void,
    words_size: usize,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let (decoder, words) = unsafe { DecoderBlock::open_with(decoder, words, words_size) }?;
        Ok(decoder.skip_bytes(words)?)
    })
}

/// lpbus_decoder_new with options, which may be NULL.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_decoder_new_with(
    scheme: *const c_char,
    options: *const lpbus_options,
    decoder: *mut *mut lpbus_decoder,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe { new::<Decoder, _>(scheme, options, decoder) }
}

/// lpbus_decoder_new_with for callers that cannot put a pointer in a struct, such as SystemVerilog.
/// `profile` may be NULL.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_decoder_new_with_profile(
    scheme: *const c_char,
    profile: *const c_void,
    profile_size: usize,
    decoder: *mut *mut lpbus_decoder,
) -> lpbus_status {
    let options = lpbus_options::of_profile(profile, profile_size);
    // SAFETY: the header's conventions.
    unsafe { new::<Decoder, _>(scheme, &options, decoder) }
}

/// As lpbus_encoder_init.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_decoder_init(
    scheme: *const c_char,
    options: *const lpbus_options,
    memory: *mut c_void,
    memory_size: usize,
    decoder: *mut *mut lpbus_decoder,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe { init::<Decoder, _>(scheme, options, memory, memory_size, decoder) }
}

/// As lpbus_encoder_size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_decoder_size(
    scheme: *const c_char,
    size: *mut usize,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe { full_size::<Decoder>(scheme, size) }
}
