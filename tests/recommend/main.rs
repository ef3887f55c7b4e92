//! Profiles, `lpbus recommend` and the HTML page, as a user meets them.

mod commands;
mod data;
mod interface;
mod keys;
mod net;
mod page;
mod profiles;
#[path = "../command/rig.rs"]
mod rig;
mod saving;
mod search;
mod stored;
mod verdict;
mod whole;
mod workspace;
