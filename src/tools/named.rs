//! The schemes that a user names to `compare` or `recommend`, and their profiles.

use super::{Error, Result, Setup};
use crate::scheme::{Profile, Scheme};

/// A scheme, and the profile that it names.
type Loaded = (Scheme, Option<Profile<'static>>);

impl Setup {
    /// Each scheme on a bus of `width` bits, and that of any address lines. No profile may be left over.
    /// A scheme that is to be `retrained` comes last.
    pub(super) fn named(
        &self,
        width: u32,
        retrained: Option<&str>,
    ) -> Result<(Vec<Loaded>, Option<Loaded>)> {
        let (profiles, mut unused) = (&self.profiles, Vec::from_iter(&self.profiles));
        let mut with_profile = |scheme: Scheme| {
            let is_named = |profile: &Profile| scheme.profile() == Some(profile.checksum());
            // With the wrong profile, the error can say which it is.
            let wrong = profiles.first().filter(|_| scheme.profile().is_some());
            let profile = profiles.iter().find(|profile| is_named(profile)).or(wrong);
            scheme.check_profile(profile)?;
            unused.retain(|profile| !is_named(profile));
            Ok((scheme, profile.cloned()))
        };
        let mut named = Vec::new();
        let schemes = self.schemes.iter().map(|text| ("--scheme", &**text));
        for (flag, text) in schemes.chain(retrained.map(|text| ("--retrain", text))) {
            let place = format!("{flag} {text}, on a --width of {width}");
            let loaded = Scheme::for_width(text, width).and_then(&mut with_profile);
            named.push(loaded.map_err(|error| Error::at(place, error))?);
        }
        let address = self.address_lines()?.map(with_profile).transpose();
        let mut address = address.map_err(|error| Error::at("--address-scheme", error))?;
        let named = give_out(named, &mut address, &unused)?;
        Ok((named, address))
    }
}

/// Gives each profile that no scheme names to every scheme that has none and is of its shape.
/// The `address` lines take one only if no scheme can.
fn give_out(
    named: Vec<Loaded>,
    address: &mut Option<Loaded>,
    spare: &[&Profile<'static>],
) -> Result<Vec<Loaded>> {
    let mut taken = vec![Vec::new(); named.len()];
    for &profile in spare {
        let (bits, lanes) = (profile.bits(), profile.lanes());
        let fits = |(scheme, own): &Loaded| {
            own.is_none() && (scheme.bits(), scheme.lanes()) == (bits, lanes)
        };
        let take = |(scheme, _): &Loaded| (scheme.naming(profile), Some(profile.clone()));
        let mut takers = Vec::from_iter(named.iter().zip(&mut taken));
        takers.retain(|(loaded, _)| fits(loaded));
        if takers.is_empty() {
            let Some(lines) = address.as_mut().filter(|lines| fits(lines)) else {
                let advice = format!(
                    "no scheme takes this profile; it needs one with bits={bits},lanes={lanes} \
                     that names no other"
                );
                return Err(Error::at(
                    format_args!("--profile {}", profile.checksum()),
                    advice,
                ));
            };
            *lines = take(lines);
        }
        for (loaded, taken) in takers {
            taken.push(take(loaded));
        }
    }
    let rows = named.into_iter().zip(taken);
    let rows = rows.flat_map(|(plain, taken)| if taken.is_empty() { vec![plain] } else { taken });
    Ok(rows.collect())
}
